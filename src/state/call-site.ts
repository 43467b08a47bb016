// What is known of one call besides its operands. A function has one of these for each entry of `fn.calls`.
//
// Layer: state. It may import simplify and the layers before that.

import type { Varnode } from "../pcode/raw.ts";
import type { Callee } from "./environment.ts";
import type { Prototype } from "./prototype.ts";
import type { RegisterUse } from "./register-use.ts";

export interface CallSite {
  /** Null for a call through a pointer. */
  readonly callee: Callee | null;
  /** What the instructions before the call did with the argument registers. Not kept past the summary. */
  registerUse: RegisterUse;
  /** The registers that the callee is known to read. */
  readonly certain: readonly Varnode[];
  /** The stack slots up to the last that was seen to be filled for it. */
  filledSlots: number;
  /** For a tail call: the function's own stack arguments, up to the last that it reads or writes. */
  touchedSlots: number;
  /** Known from the start for a declared callee, and otherwise once the calls are bound. */
  prototype: Prototype | null;
  /** Bytes that the callee is taken to pop beyond its return address. */
  readonly popped: number;
  /** The prototype names every argument. */
  isExact: boolean;
}
