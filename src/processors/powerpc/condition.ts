// The data keeps four conditions in each byte of the condition register. Here each is a boolean of its own.
import { Op } from "../../pcode/opcode.ts";
import { type RawOp, SpaceKind, type Varnode } from "../../pcode/raw.ts";
import type { Emitter } from "../emitter.ts";
import { extraRegister, rewriteOps } from "../idioms.ts";
import { fieldA, fieldB, fieldC, fieldD, type Semantics } from "./fields.ts";

const FIELDS = [0, 1, 2, 3, 4, 5, 6, 7];
const PLACES = [0, 1, 2, 3];

/** Bit 0 is the "less" of `cr0`. */
export function conditionBit(e: Emitter, number: number): Varnode {
  return extraRegister(e, 1 + number, 1);
}

export function conditionField(e: Emitter, field: number): Varnode[] {
  return PLACES.map((place) => conditionBit(e, field * 4 + place));
}

/** From the top bit down; those not given are cleared. */
export function setConditionField(e: Emitter, field: number, bits: readonly Varnode[]): void {
  for (const [place, bit] of conditionField(e, field).entries()) e.copy(bit, bits[place] ?? 0);
}

/** Leaves out the summary-overflow bit, which compiled C never reads. */
export function compare(e: Emitter, field: number, less: Op, a: Varnode, b: Varnode): void {
  setConditionField(e, field, [e.test(less, a, b), e.test(less, b, a), e.test(Op.INT_EQUAL, a, b)]);
}

/**
 * The bits side by side, the last of them `shift` bits up. The test says that a flag from the caller is one bit too.
 */
function packed(e: Emitter, bits: readonly Varnode[], size: number, shift: number): Varnode {
  return bits
    .map((bit, index) =>
      e.binary(Op.INT_LEFT, e.resize(e.test(Op.INT_NOTEQUAL, bit, 0), size), shift + bits.length - 1 - index),
    )
    .reduce((all, bit) => e.binary(Op.INT_OR, all, bit));
}

export function unpackField(e: Emitter, field: number, value: Varnode, shift: number): void {
  const isSet = (place: number): Varnode =>
    e.test(Op.INT_NOTEQUAL, e.binary(Op.INT_AND, value, (8 >> place) << shift), 0);
  setConditionField(e, field, PLACES.map(isSet));
}

/** Makes the data's own p-code, with its constants folded, use the separate bits. */
export function withSeparateBits(e: Emitter, ops: readonly RawOp[]): readonly RawOp[] {
  const first = e.register("cr0");
  const fieldsIn = (varnode: Varnode | null): number[] => {
    const start = varnode?.space === first.space ? Number(varnode.offset - first.offset) : -1;
    return varnode !== null && start >= 0 && start < FIELDS.length ? FIELDS.slice(start, start + varnode.size) : [];
  };
  let lowBit: Varnode | undefined;
  return rewriteOps(e, ops, (op) => {
    const { opcode, output, inputs } = op;
    if (lowBit !== undefined && output !== null) {
      e.copy(output, lowBit);
      lowBit = undefined;
      return true;
    }
    const read = inputs.flatMap(fieldsIn);
    const written = fieldsIn(output);
    if (read.length + written.length === 0) return false;
    const following = ops[ops.indexOf(op) + 1];
    const isShifted = opcode === Op.INT_RIGHT && inputs[1].space.kind === SpaceKind.Constant && inputs[1].offset < 4n;
    const isMasked =
      following?.opcode === Op.INT_AND && following.inputs[0] === output && following.inputs[1].offset === 1n;
    if (read.length === 1 && isShifted && isMasked) {
      lowBit = conditionBit(e, read[0] * 4 + 3 - Number(inputs[1].offset));
      return true;
    }
    for (const field of read) e.copy(e.register(`cr${field}`), packed(e, conditionField(e, field), 1, 0));
    e.ops.push(op);
    for (const field of written) unpackField(e, field, e.register(`cr${field}`), 0);
    return true;
  });
}

/** Bits 6 to 9 of the word are the operation's truth table. */
const conditionLogic: Semantics = (e, word) => {
  const table = (word >> 6) & 15;
  const [a, b] = [fieldA, fieldB].map((field) => conditionBit(e, field(word)));
  const to = conditionBit(e, fieldD(word));
  if (a === b) {
    e.copy(to, (table & 1) === table >> 3 ? table & 1 : table & 1 ? e.not(a) : a);
    return;
  }
  const forms: Record<number, () => Varnode> = {
    8: () => e.test(Op.BOOL_AND, a, b),
    14: () => e.test(Op.BOOL_OR, a, b),
    6: () => e.test(Op.BOOL_XOR, a, b),
    4: () => e.test(Op.BOOL_AND, a, e.not(b)),
    2: () => e.test(Op.BOOL_AND, e.not(a), b),
  };
  e.copy(to, table & 1 ? e.not(forms[table ^ 15]()) : forms[table]());
};

export const isSelect = (word: number) => (word & 0xfc00003e) === 0x7c00001e;

export const select: Semantics = (e, word) => {
  const [to, a, b] = [fieldD, fieldA, fieldB].map((field) => e.register(`r${field(word)}`));
  e.copy(to, e.select(conditionBit(e, fieldC(word)), fieldA(word) === 0 ? e.constant(0, a.size) : a, b));
};

export function addConditions(table: Map<string, Semantics>): void {
  const chosenFields = (word: number): number[] => FIELDS.filter((field) => (word >> (19 - field)) & 1);
  const moveFrom = (e: Emitter, word: number, fields: readonly number[]): void => {
    const to = e.register(`r${fieldD(word)}`);
    const parts = fields.map((field) => packed(e, conditionField(e, field), to.size, 28 - 4 * field));
    e.copy(
      to,
      parts.reduce((all, part) => e.binary(Op.INT_OR, all, part), e.constant(0, to.size)),
    );
  };
  const moveTo: Semantics = (e, word) => {
    const from = e.part(e.register(`r${fieldD(word)}`), 0, 4);
    for (const field of chosenFields(word)) unpackField(e, field, from, 28 - 4 * field);
  };
  table.set("mfcr", (e, word) => moveFrom(e, word, FIELDS));
  table.set("mfocrf", (e, word) => moveFrom(e, word, chosenFields(word)));
  table.set("mtcrf", moveTo).set("mtocrf", moveTo);
  table.set("setb", (e, word) => {
    const [isLess, isGreater] = conditionField(e, fieldA(word) >> 2);
    const to = e.register(`r${fieldD(word)}`);
    e.copy(to, e.select(isLess, e.constant(-1, to.size), e.resize(isGreater, to.size)));
  });
  table.set("mcrf", (e, word) => setConditionField(e, fieldD(word) >> 2, conditionField(e, fieldA(word) >> 2)));
  for (const name of "and nand or nor xor eqv andc orc set clr move not".split(" "))
    table.set(`cr${name}`, conditionLogic);
  for (const [letter, size] of Object.entries({ w: 4, d: 8 })) {
    const set = (name: string, less: Op, other: (e: Emitter, word: number) => Varnode) =>
      table.set(name, (e, word) => compare(e, fieldD(word) >> 2, less, low(e, fieldA(word)), other(e, word)));
    const low = (e: Emitter, number: number): Varnode => e.resize(e.register(`r${number}`), size);
    set(`cmp${letter}`, Op.INT_SLESS, (e, word) => low(e, fieldB(word)));
    set(`cmpl${letter}`, Op.INT_LESS, (e, word) => low(e, fieldB(word)));
    set(`cmp${letter}i`, Op.INT_SLESS, (e, word) => e.constant((word << 16) >> 16, size));
    set(`cmpl${letter}i`, Op.INT_LESS, (e, word) => e.constant(word & 0xffff, size));
  }
}
