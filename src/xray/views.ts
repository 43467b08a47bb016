// What the page and the engine's worker tell each other of a file. All of it survives a structured clone.
import type { BinaryFunction } from "../api/binary-types.ts";
import type { SymbolOptions } from "../api/request.ts";
import type { FileSettings } from "./site-config.ts";

export interface Source extends FileSettings {
  readonly bytes: Uint8Array;
  /** The bytes are a hex dump. */
  readonly isHex?: boolean;
  readonly debugFile?: Uint8Array;
  readonly symbols?: readonly SymbolOptions[];
}

export interface FileView {
  readonly sha256: string;
  readonly format: string;
  readonly languageId: string;
  readonly compilerSpec: string;
  readonly entryAddress: bigint | null;
  readonly functions: readonly BinaryFunction[];
  readonly warnings: readonly string[];
}

export interface Verdict {
  readonly tone: "good" | "bad" | "unsure";
  readonly message: string;
}
