// Traps, system calls, and the memory accesses that are more than a load or a store.
import { Op } from "../../pcode/opcode.ts";
import type { Emitter } from "../emitter.ts";
import { callOther, loadLinked, storeConditional, trapIf } from "../idioms.ts";
import { setConditionField, unpackField } from "./condition.ts";
import { fieldA, fieldB, fieldD, general, indexedAddress, type Semantics, setGeneral } from "./fields.ts";

const SYSTEM_CALL_REGISTERS = ["r0", "r3", "r4", "r5", "r6", "r7", "r8"];

/** `tw`, `td` and their immediate forms, under all their names. */
export function trap(e: Emitter, word: number): void {
  const isImmediate = word >>> 26 !== 31;
  const size = (isImmediate ? word >>> 26 === 2 : word & 0x80) ? 8 : 4;
  const a = e.resize(general(e, fieldA(word)), size);
  const b = isImmediate ? e.constant((word << 16) >> 16, size) : e.resize(general(e, fieldB(word)), size);
  const tests = [
    [Op.INT_LESS, b, a],
    [Op.INT_LESS, a, b],
    [Op.INT_EQUAL, a, b],
    [Op.INT_SLESS, b, a],
    [Op.INT_SLESS, a, b],
  ] as const;
  const chosen = tests.filter((_, bit) => (fieldD(word) >> bit) & 1);
  if (chosen.length === tests.length || (!isImmediate && fieldA(word) === fieldB(word) && fieldD(word) & 4)) {
    e.emit(Op.TRAP, null);
  } else if (chosen.length > 0) {
    const results = chosen.map(([opcode, left, right]) => e.test(opcode, left, right));
    trapIf(
      e,
      results.reduce((any, result) => e.test(Op.BOOL_OR, any, result)),
    );
  }
}

export const isTrap = (word: number) => word >>> 27 === 1 || (word & 0xfc00077f) === 0x7c000008;

export function addMemory(table: Map<string, Semantics>): void {
  for (const [letter, size] of Object.entries({ b: 1, h: 2, w: 4, d: 8 })) {
    const stored = (e: Emitter, word: number) => e.resize(general(e, fieldD(word)), size);
    table.set(`l${letter}brx`, (e, word) =>
      setGeneral(e, fieldD(word), e.unary(Op.BYTE_SWAP, e.load(indexedAddress(e, word), size))),
    );
    table.set(`st${letter}brx`, (e, word) => e.store(indexedAddress(e, word), e.unary(Op.BYTE_SWAP, stored(e, word))));
    table.set(`l${letter}arx`, (e, word) => setGeneral(e, fieldD(word), loadLinked(e, indexedAddress(e, word), size)));
    table.set(`st${letter}cx.`, (e, word) => {
      const succeeded = storeConditional(e, indexedAddress(e, word), stored(e, word));
      setConditionField(e, 0, [e.constant(0, 1), e.constant(0, 1), succeeded]);
    });
  }
  for (const name of ["sync", "lwsync", "isync", "eieio"]) table.set(name, (e) => e.emit(Op.FENCE, null));
  for (const name of ["dcbt", "dcbtst"]) table.set(name, () => {});
}

/** For 32-bit registers only. */
export function addSystemCall(table: Map<string, Semantics>): void {
  table.set("sc", (e) => {
    // The op has one output, so it holds both the result and, above it, the failure flag that Linux puts in cr0.
    const inputs = SYSTEM_CALL_REGISTERS.map((name) => e.register(name));
    const results = callOther(e, "syscall", 8, inputs);
    e.copy(e.register("r3"), e.resize(results, 4));
    unpackField(e, 0, e.op(Op.SUBPIECE, 1, results, e.constant(4, 4)), 0);
  });
}
