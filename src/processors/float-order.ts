// The outcome of a float comparison as four booleans, for processors that test any set of them.
import { Op } from "../pcode/opcode.ts";
import type { Varnode } from "../pcode/raw.ts";
import type { Emitter } from "./emitter.ts";
import { extraRegister } from "./idioms.ts";

export const ORDERS = ["equal", "less", "greater", "unordered"] as const;
type Order = (typeof ORDERS)[number];

/** Takes four extra registers, from number `first`. */
export function setOrder(e: Emitter, first: number, a: Varnode, b: Varnode): void {
  const tests = [
    e.test(Op.FLOAT_EQUAL, a, b),
    e.test(Op.FLOAT_LESS, a, b),
    e.test(Op.FLOAT_LESS, b, a),
    e.isUnordered(a, b),
  ];
  for (const [index, test] of tests.entries()) e.copy(extraRegister(e, first + index, 1), test);
}

/** A set with `unordered` is said as the negation of the rest, as C says it. */
export function anyOrder(e: Emitter, first: number, wanted: Readonly<Partial<Record<Order, boolean>>>): Varnode {
  const flag = (index: number): Varnode => extraRegister(e, first + index, 1);
  const isNegated = wanted.unordered === true;
  const chosen = [0, 1, 2].filter((index) => (wanted[ORDERS[index]] === true) !== isNegated);
  if (chosen.length === 3) return isNegated ? flag(3) : e.not(flag(3));
  const any =
    chosen.length === 0 ? e.constant(0, 1) : chosen.map(flag).reduce((all, one) => e.test(Op.BOOL_OR, all, one));
  return isNegated ? e.not(any) : any;
}
