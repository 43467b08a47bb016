import type { DeclaredFunction } from "../../abi/declarations/declared.ts";
import type { CType } from "../../abi/types.ts";

/** From `start` up to, and without, `end`. */
export interface AddressRange {
  readonly start: bigint;
  readonly end: bigint;
}

export type DebugPlace =
  /** In memory, at this distance from the stack pointer before the call (the canonical frame address). */
  | { readonly kind: "frame"; readonly offset: number }
  /** In a register, by the language's name for the whole of it. */
  | { readonly kind: "register"; readonly register: string }
  /** In memory, at a distance from what the register holds there: used where that is no known distance from the CFA. */
  | { readonly kind: "relative"; readonly register: string; readonly offset: number };

export type DebugLocation = AddressRange &
  DebugPlace & {
    /** Set if the place holds only these bytes of the variable. */
    readonly part?: { readonly offset: number; readonly size: number };
  };

export interface DebugLocal {
  readonly name: string;
  readonly type: CType;
  /** Its position among the parameters, or null for a variable. */
  readonly parameterIndex: number | null;
  /** It belongs to a function that was inlined here. */
  readonly isInlined: boolean;
  /** Empty where the compiler dropped it, or computes it from other values. */
  readonly locations: readonly DebugLocation[];
}

export interface DebugFunction {
  /** As in the source: two functions may share one, and in C++ it is not qualified. */
  readonly name: string;
  /** The mangled name, where the language has one. */
  readonly linkageName: string | null;
  readonly ranges: readonly AddressRange[];
  readonly declared: DeclaredFunction;
  /**
   * Whether the code takes its arguments and gives its result as the ABI places those of `declared`. If not, that is
   * good for names and types only: compilers change the parameters of the functions whose callers they all see.
   */
  readonly followsAbi: boolean;
  /** The parameters, then the variables of every block. */
  readonly locals: readonly DebugLocal[];
}

export interface DebugGlobal {
  readonly name: string;
  /** For a thread-local variable, its offset in the block. */
  readonly address: bigint;
  readonly isThreadLocal: boolean;
  /** Read on first use. Null if its size is not known. */
  readonly type: CType | null;
}

/** Each part is read on first use, and the answers do not depend on the order of the questions. */
export interface DebugInfo {
  /** The function that is entered at this code pointer. */
  functionAt(address: bigint): DebugFunction | undefined;
  /** The name of every function, by entry address. No address is marked as Thumb. */
  readonly functionNames: ReadonlyMap<bigint, string>;
  /** In address order, with the static variables of functions. */
  readonly globals: readonly DebugGlobal[];
  /** Grows as damaged parts are met. Nothing here throws on them. */
  readonly warnings: readonly string[];
}
