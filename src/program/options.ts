// What the user says about a program, besides its bytes.
//
// Layer: program. It may import c/print and the layers before that.
import type { Declarations } from "../abi/declarations/declared.ts";
import type { DebugInfo } from "../formats/dwarf/debug-info.ts";
import type { Context } from "../sleigh/language.ts";

export interface ProgramOptions {
  /** The user's names, which go before the file's. */
  readonly symbols: readonly NamedAddress[];
  readonly declarations: Declarations | null;
  readonly debugInfo: DebugInfo | null;
  readonly keepsStackProtector: boolean;
  /** Only for bare memory. */
  readonly bare?: { readonly context: Context; readonly tailPadding: Uint8Array | null };
}

export interface NamedAddress {
  readonly address: bigint;
  readonly name: string;
  readonly kind: "function" | "data";
  readonly isNoreturn: boolean;
}
