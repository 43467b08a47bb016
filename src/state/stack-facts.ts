// What lifting and the frame passes find out about a function's use of the stack. Offsets count from FRAME.
//
// Layer: state. It may import simplify and the layers before that.

import type { Block } from "../ir/function.ts";
import type { Varnode } from "../pcode/raw.ts";
import type { Locations } from "./locations.ts";

/** The arguments that came on the stack, in a function that keeps a pointer to them, as a `va_list` does. */
export interface VarargsArea {
  /** Of the first stack slot, where the code asks for more than the convention gives. */
  readonly alignment: number;
  /** The first stack slot that the pointer can reach. */
  readonly firstSlot: number;
  /** The slots up to the last that the code names. */
  readonly leastSlots: number;
  /** The integer argument registers from this one on are saved for `va_arg`. */
  readonly firstRegister: number;
  /** Likewise for the float registers. */
  readonly firstFloat: number;
}

/** The registers that a variadic function saves for `va_arg`. */
export function unnamedRegisters({ firstRegister, firstFloat }: VarargsArea, locations: Locations): Varnode[] {
  return [...locations.integers.slice(firstRegister), ...locations.floats.slice(firstFloat)];
}

export class StackFacts {
  /** Bytes that the function pops beyond its return address. */
  stackPop = 0;
  /** Every variable lives in the frame, as at `-O0`, so no register carries a value from one statement to the next. */
  isUnoptimised = false;
  varargs: VarargsArea | null = null;
  /** The instructions, by index, that may save the caller's stack pointer in the frame. */
  chainStores: ReadonlySet<number> = new Set();
  /** The instructions, by index, that add to the stack pointer. One that also loads is a pop. */
  readonly stackIncrements = new Set<number>();
  /** Where code reaches an offset in two steps (`&array`, then `+ 8`): the first, which starts an object at `-O0`. */
  readonly objectStarts = new Map<number, number>();
  /** For each return instruction: its block, and the index in `fn.stackChecks` of the stack pointer after it. */
  readonly returnChecks: { readonly block: Block; readonly at: number }[] = [];
}

/** A jump is taken to hand on this many of the function's own slots, unless its callers or its callee show more. */
export const USUAL_HANDED_ON_SLOTS = 6;
