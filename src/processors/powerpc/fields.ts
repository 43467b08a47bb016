import { Op } from "../../pcode/opcode.ts";
import type { Varnode } from "../../pcode/raw.ts";
import type { Emitter } from "../emitter.ts";

export type Semantics = (e: Emitter, word: number) => void;

export const fieldD = (word: number) => (word >> 21) & 31;
export const fieldA = (word: number) => (word >> 16) & 31;
export const fieldB = (word: number) => (word >> 11) & 31;
export const fieldC = (word: number) => (word >> 6) & 31;

/** Fills a field of the condition register with booleans, from its top bit down. */
export function setConditionField(e: Emitter, field: number, bits: readonly Varnode[]): void {
  const placed = bits.map((bit, index) => (index === 3 ? bit : e.binary(Op.INT_LEFT, bit, 3 - index)));
  e.copy(
    e.register(`cr${field}`),
    placed.reduce((all, bit) => e.binary(Op.INT_OR, all, bit)),
  );
}

/** Leaves out the summary-overflow bit, which compiled C never reads. */
export function compare(e: Emitter, field: number, less: Op, a: Varnode, b: Varnode): void {
  setConditionField(e, field, [e.test(less, a, b), e.test(less, b, a), e.test(Op.INT_EQUAL, a, b)]);
}
