// The NZCV flags, which have the same names and meaning in the 32-bit and the 64-bit instruction sets.
import { Op } from "../../pcode/opcode.ts";
import type { Varnode } from "../../pcode/raw.ts";
import type { Emitter } from "../emitter.ts";

export const FLAG_NAMES = ["NG", "ZR", "CY", "OV"];

/** The truth of a 4-bit condition code. */
export function condition(e: Emitter, code: number): Varnode {
  if (code >= 14) return e.constant(1, 1);
  const holds = evenCondition(e, code >> 1);
  return code & 1 ? e.not(holds) : holds;
}

function evenCondition(e: Emitter, pair: number): Varnode {
  const [negative, zero, carry, overflow] = FLAG_NAMES.map((name) => e.register(name));
  if (pair < 4) return [zero, carry, negative, overflow][pair];
  if (pair === 4) return e.test(Op.BOOL_AND, carry, e.not(zero));
  const notLess = e.test(Op.INT_EQUAL, negative, overflow);
  return pair === 5 ? notLess : e.test(Op.BOOL_AND, e.not(zero), notLess);
}

export function integerFlags(e: Emitter, a: Varnode, b: Varnode, isSubtraction: boolean): Varnode[] {
  const result = e.binary(isSubtraction ? Op.INT_SUB : Op.INT_ADD, a, b);
  return [
    e.test(Op.INT_SLESS, result, 0),
    e.test(Op.INT_EQUAL, result, 0),
    isSubtraction ? e.test(Op.INT_LESSEQUAL, b, a) : e.test(Op.INT_CARRY, a, b),
    e.test(isSubtraction ? Op.INT_SBORROW : Op.INT_SCARRY, a, b),
  ];
}

export function floatFlags(e: Emitter, a: Varnode, b: Varnode): Varnode[] {
  const less = e.test(Op.FLOAT_LESS, a, b);
  return [less, e.test(Op.FLOAT_EQUAL, a, b), e.not(less), e.isUnordered(a, b)];
}

export function setFlags(e: Emitter, flags: readonly Varnode[]): undefined {
  for (const [index, name] of FLAG_NAMES.entries()) e.copy(e.register(name), flags[index]);
}

/** Sets the flags if the condition holds, and to the bits of `otherwise` if not. */
export function setFlagsIf(e: Emitter, holds: Varnode, flags: readonly Varnode[], otherwise: number): undefined {
  const chosen = flags.map((flag, index) => e.select(holds, flag, e.constant((otherwise >> (3 - index)) & 1, 1)));
  setFlags(e, chosen);
}
