// For 32-bit registers only.

import { Op } from "../../pcode/opcode.ts";
import type { Varnode } from "../../pcode/raw.ts";
import type { Emitter } from "../emitter.ts";
import { callOther, loadLinked, storeConditional, trapIf } from "../idioms.ts";
import { compare, setConditionField, unpackField } from "./condition.ts";
import { fieldA, fieldB, fieldC, fieldD, type Semantics } from "./fields.ts";

const SYSTEM_CALL_REGISTERS = ["r0", "r3", "r4", "r5", "r6", "r7", "r8"];

const general = (e: Emitter, number: number) => e.register(`r${number}`);
const signedImmediate = (e: Emitter, word: number) => e.constant((word << 16) >> 16, 4);

function indexedAddress(e: Emitter, word: number): Varnode {
  const index = general(e, fieldB(word));
  return fieldA(word) === 0 ? index : e.binary(Op.INT_ADD, general(e, fieldA(word)), index);
}

function rotationMask(word: number): number {
  const fromFirst = -1 >>> fieldC(word);
  const upToLast = -1 << (31 - ((word >> 1) & 31));
  return fieldC(word) <= ((word >> 1) & 31) ? fromFirst & upToLast : fromFirst | upToLast;
}

/** A plain shift, where the mask keeps the bits of only one side of the rotation. */
function rotatedAndMasked(e: Emitter, word: number): Varnode {
  const value = general(e, fieldD(word));
  const count = fieldB(word);
  const mask = rotationMask(word);
  const wrapped = ~(-1 << count);
  const masked = (shifted: Varnode, live: number) =>
    mask === live && mask !== 1 ? shifted : e.binary(Op.INT_AND, shifted, mask);
  if ((mask & wrapped) === 0) return masked(e.binary(Op.INT_LEFT, value, count), ~wrapped);
  if ((mask & ~wrapped) === 0) return masked(e.binary(Op.INT_RIGHT, value, 32 - count), wrapped);
  return masked(e.binary(Op.INT_ROTATE, value, count), -1);
}

/** `tw` and `twi` under all their names. */
export function trap(e: Emitter, word: number): void {
  const a = general(e, fieldA(word));
  const b = word >>> 26 === 3 ? signedImmediate(e, word) : general(e, fieldB(word));
  const tests = [
    [Op.INT_LESS, b, a],
    [Op.INT_LESS, a, b],
    [Op.INT_EQUAL, a, b],
    [Op.INT_SLESS, b, a],
    [Op.INT_SLESS, a, b],
  ] as const;
  const chosen = tests.filter((_, bit) => (fieldD(word) >> bit) & 1);
  if (chosen.length === tests.length || (a === b && fieldD(word) & 4)) {
    e.emit(Op.TRAP, null);
  } else if (chosen.length > 0) {
    const results = chosen.map(([opcode, left, right]) => e.test(opcode, left, right));
    trapIf(
      e,
      results.reduce((any, result) => e.test(Op.BOOL_OR, any, result)),
    );
  }
}

export const isTrap = (word: number) => word >>> 26 === 3 || (word & 0xfc0007ff) === 0x7c000008;

function addMemory(table: Map<string, Semantics>): void {
  for (const [letter, size] of Object.entries({ h: 2, w: 4 })) {
    table.set(`l${letter}brx`, (e, word) =>
      e.copy(general(e, fieldD(word)), e.resize(e.unary(Op.BYTE_SWAP, e.load(indexedAddress(e, word), size)), 4)),
    );
    table.set(`st${letter}brx`, (e, word) =>
      e.store(indexedAddress(e, word), e.unary(Op.BYTE_SWAP, e.resize(general(e, fieldD(word)), size))),
    );
  }
  table.set("lwarx", (e, word) => e.copy(general(e, fieldD(word)), loadLinked(e, indexedAddress(e, word), 4)));
  table.set("stwcx.", (e, word) => {
    const succeeded = storeConditional(e, indexedAddress(e, word), general(e, fieldD(word)));
    setConditionField(e, 0, [e.constant(0, 1), e.constant(0, 1), succeeded]);
  });
  for (const name of ["sync", "lwsync", "isync", "eieio"]) table.set(name, (e) => e.emit(Op.FENCE, null));
  for (const name of ["dcbt", "dcbtst"]) table.set(name, () => {});
}

export function addInteger(table: Map<string, Semantics>): void {
  const setRotation = (name: string, compute: (e: Emitter, word: number) => Varnode) => {
    const semantics: Semantics = (e, word) => {
      const to = general(e, fieldA(word));
      e.copy(to, compute(e, word));
      if (word & 1) compare(e, 0, Op.INT_SLESS, to, e.constant(0, 4));
    };
    table.set(name, semantics).set(`${name}.`, semantics);
  };
  setRotation("rlwinm", rotatedAndMasked);
  setRotation("rlwimi", (e, word) =>
    e.binary(Op.INT_OR, e.binary(Op.INT_AND, general(e, fieldA(word)), ~rotationMask(word)), rotatedAndMasked(e, word)),
  );
  setRotation("rlwnm", (e, word) => {
    const rotated = e.binary(Op.INT_ROTATE, general(e, fieldD(word)), general(e, fieldB(word)));
    return e.binary(Op.INT_AND, rotated, rotationMask(word));
  });

  table.set("sc", (e) => {
    // The op has one output, so it holds both the result and, above it, the failure flag that Linux puts in cr0.
    const inputs = SYSTEM_CALL_REGISTERS.map((name) => e.register(name));
    const results = callOther(e, "syscall", 8, inputs);
    e.copy(e.register("r3"), e.resize(results, 4));
    unpackField(e, 0, e.op(Op.SUBPIECE, 1, results, e.constant(4, 4)), 0);
  });
  addMemory(table);
}
