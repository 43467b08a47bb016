// The public types of `Binary`: what it lists about a file, and the options and results of its methods.

import type { Progress } from "../pipeline/progress.ts";
import type { DecompileResult } from "./decompile-result.ts";
import type { AnalysisBudgetOptions } from "./request.ts";
import type { ErrorItem, WarningItem } from "./result-types.ts";

export type { Progress };

export interface BinaryRegion {
  readonly address: bigint;
  /** At least `bytes.length`; the rest reads as zeros. */
  readonly size: number;
  readonly bytes: Uint8Array;
  readonly readOnly: boolean;
  readonly executable: boolean;
}

export interface BinarySymbol {
  readonly name: string;
  readonly address: bigint;
  readonly size: number;
  readonly kind: "function" | "data" | "thread-local";
  readonly isExported: boolean;
}

export interface BinaryImport {
  readonly name: string;
  readonly kind: "function" | "data" | "thread-local" | "unknown";
  readonly library: string | null;
  readonly version: string | null;
}

export interface BinaryFunction {
  readonly name: string;
  readonly address: bigint;
  readonly size: number;
  /** For a C++, MSVC or Rust name: as the source spells it. */
  readonly demangledName: string | null;
}

export interface BinaryString {
  readonly address: bigint;
  readonly text: string;
}

export interface CallPartner {
  readonly name: string;
  /** Null for an import. */
  readonly address: bigint | null;
}

export interface DecompileOptions {
  readonly analysisBudget?: AnalysisBudgetOptions | null;
  readonly enriched?: boolean;
  readonly functionSizeHint?: number | null;
  /** New names for variables, by the names that they are printed with. */
  readonly variableNames?: Readonly<Record<string, string>>;
}

interface WholeFileOptions {
  /** For each function. */
  readonly analysisBudget?: AnalysisBudgetOptions | null;
  /** How many threads work. By default as many as the machine has, and one for a small file. */
  readonly jobs?: number | null;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

export interface DecompileAllOptions extends WholeFileOptions {
  /** Keeps the work on one thread. */
  readonly enriched?: boolean;
}

export interface ToCOptions extends WholeFileOptions {
  /** Called with each function, in order. Its `cCode` is the function alone, without the file's declarations. */
  readonly onFunction?: (result: DecompileResult) => void;
}

export interface TranslationUnit {
  readonly cCode: string;
  readonly error: ErrorItem | null;
  readonly warnings: readonly WarningItem[];
  /** Whether every function is complete: none has a problem worse than a note. */
  readonly isComplete: boolean;
}
