import type { Location } from "../abi/convention.ts";
import type { CType } from "../abi/types.ts";
import type { Memory } from "../pcode/memory.ts";
import type { Target } from "../processors/target.ts";
import type { Context } from "../sleigh/language.ts";

export interface Budget {
  readonly maxInstructions: number;
  readonly timeoutMs: number | null;
}

export interface DebugOptions {
  /** Checks the graph after every pass. */
  readonly verify?: boolean;
  readonly dump?: (pass: string, text: string) => void;
  readonly time?: (pass: string, milliseconds: number) => void;
}

export interface NamedAddress {
  readonly address: bigint;
  readonly name: string;
  readonly kind: "function" | "data";
  readonly isNoreturn: boolean;
}

/** One function in bare memory. */
export interface BareRequest {
  readonly target: Target;
  readonly memory: Memory;
  readonly entry: bigint;
  readonly context: Context;
  readonly sizeHint: number | null;
  readonly symbols: readonly NamedAddress[];
  readonly budget: Budget;
  readonly debug?: DebugOptions;
}

export interface Problem {
  readonly code: string;
  readonly message: string;
  readonly phase: "analyze" | "emit";
  readonly address: bigint | null;
  /** `note`: the promise holds. `inexact`: it may not. `missing`: code is left out, so the result has an error. */
  readonly severity: "note" | "inexact" | "missing";
}

export interface Variable {
  readonly name: string;
  readonly type: CType;
  readonly location: Location | null;
}

/** What the engine says of one function. Plain data. */
export interface Outcome {
  readonly name: string;
  readonly entry: bigint;
  readonly size: number;
  readonly cCode: string;
  readonly functionCode: string;
  readonly convention: string;
  readonly parameters: readonly Variable[];
  readonly returnType: CType;
  readonly isNoreturn: boolean;
  readonly locals: readonly Variable[];
  readonly callSites: readonly { readonly address: bigint; readonly target: bigint | null }[];
  readonly jumpTables: readonly { readonly address: bigint; readonly targets: readonly bigint[] }[];
  readonly valueCount: number;
  readonly hasUnreachableBlocks: boolean;
  readonly problems: readonly Problem[];
}
