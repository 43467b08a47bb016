import { Op } from "../../pcode/opcode.ts";
import type { Varnode } from "../../pcode/raw.ts";
import { condition, integerFlags, setFlagsIf } from "../arm/flags.ts";
import { reverseBits } from "../arm/lane-arithmetic.ts";
import type { Emitter } from "../emitter.ts";
import { guardedDivision } from "../idioms.ts";
import { read, type Semantics, type Table, write } from "./registers.ts";

type Change = (e: Emitter, value: Varnode) => Varnode;

const increment: Change = (e, value) => e.binary(Op.INT_ADD, value, 1);
const invert: Change = (e, value) => e.unary(Op.INT_NEGATE, value);
const negate: Change = (e, value) => e.unary(Op.INT_2COMP, value);

export const conditionalSelect =
  (change?: Change): Semantics =>
  (e, [to, a, b], word) => {
    const otherwise = change ? change(e, read(e, b)) : read(e, b);
    return write(e, to, e.select(condition(e, (word >> 12) & 15), read(e, a), otherwise));
  };

/** These aliases show the opposite of the condition that is encoded. */
const aliasCondition = (e: Emitter, word: number) => condition(e, ((word >> 12) & 15) ^ 1);

const conditionalChange =
  (change: Change): Semantics =>
  (e, [to, a], word) =>
    write(e, to, e.select(aliasCondition(e, word), change(e, read(e, a)), read(e, a)));

const conditionalCompare =
  (isSubtraction: boolean): Semantics =>
  (e, [a, b], word) => {
    const flags = integerFlags(e, read(e, a), read(e, b, a.size), isSubtraction);
    return setFlagsIf(e, condition(e, (word >> 12) & 15), flags, word & 15);
  };

const divide =
  (opcode: Op): Semantics =>
  (e, [to, a, b]) =>
    write(e, to, guardedDivision(e, opcode, read(e, a), read(e, b), e.constant(0, to.size)));

const lowBits = (count: number) => (1n << BigInt(count)) - 1n;

const insertField: Semantics = (e, [to, from], word) => {
  if (to.kind !== "general" || from.kind !== "general") return false;
  const rotation = (word >> 16) & 63;
  const top = (word >> 10) & 63;
  const position = top < rotation ? to.size * 8 - rotation : 0;
  const mask = lowBits(top < rotation ? top + 1 : top - rotation + 1) << BigInt(position);
  const moved = e.binary(position ? Op.INT_LEFT : Op.INT_RIGHT, read(e, from), position || rotation);
  const kept = e.binary(Op.INT_AND, read(e, to), ~mask);
  return write(e, to, e.binary(Op.INT_OR, kept, e.binary(Op.INT_AND, moved, mask)));
};

export function addInteger(table: Table): void {
  table.set("csel", conditionalSelect());
  table.set("csinc", conditionalSelect(increment));
  table.set("csinv", conditionalSelect(invert));
  table.set("csneg", conditionalSelect(negate));
  table.set("cinc", conditionalChange(increment));
  table.set("cinv", conditionalChange(invert));
  table.set("cneg", conditionalChange(negate));
  table.set("csetm", (e, [to], word) => write(e, to, e.mask(aliasCondition(e, word), to.size)));
  table.set("ccmp", conditionalCompare(true));
  table.set("ccmn", conditionalCompare(false));
  table.set("sdiv", divide(Op.INT_SDIV));
  table.set("udiv", divide(Op.INT_DIV));
  table.set("rev", (e, [to, a]) => write(e, to, e.unary(Op.BYTE_SWAP, read(e, a))));
  table.set("rbit", (e, [to, a]) => write(e, to, reverseBits(e, read(e, a))));
  table.set("ror", (e, [to, a, count]) => {
    const isConstant = count.kind === "immediate";
    const left = isConstant ? e.constant(to.size * 8 - count.value, to.size) : negate(e, read(e, count));
    return write(e, to, e.binary(Op.INT_ROTATE, read(e, a), left));
  });

  // The data builds these from a rotation and two masks, which hides the field.
  table.set("ubfx", (e, [to, a, position, width]) =>
    write(e, to, e.binary(Op.INT_AND, e.binary(Op.INT_RIGHT, read(e, a), position.value), lowBits(width.value))),
  );
  table.set("ubfiz", (e, [to, a, position, width]) =>
    write(e, to, e.binary(Op.INT_LEFT, e.binary(Op.INT_AND, read(e, a), lowBits(width.value)), position.value)),
  );
  for (const name of ["bfm", "bfi", "bfxil"]) table.set(name, insertField);
}
