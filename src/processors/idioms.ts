// Pieces of p-code that the corrections of several processors share.
import { Op } from "../pcode/opcode.ts";
import type { RawOp, Varnode } from "../pcode/raw.ts";
import type { Language } from "../sleigh/language.ts";
import type { Emitter } from "./emitter.ts";
import { spliceOps } from "./splice.ts";

/** Above every register of the processors that need more. */
const EXTRA_REGISTERS = 0x20000;
const LINKED_VALUE = 63;

/** A register that the data lacks. Families number theirs from 0 to 62. */
export function extraRegister(e: Emitter, number: number, size: number): Varnode {
  const { language } = e;
  return language.varnode(language.registerSpace, BigInt(EXTRA_REGISTERS + number * 8), size);
}

/** Those of the names, set apart by spaces, that the language has. */
export function registerSet(language: Language, names: string): Set<Varnode> {
  return new Set(names.split(" ").flatMap((name) => language.register(name) ?? []));
}

export function wordAt(bytes: Uint8Array, isBigEndian: boolean): number {
  const [a, b, c, d] = bytes;
  return (isBigEndian ? (a << 24) | (b << 16) | (c << 8) | d : (d << 24) | (c << 16) | (b << 8) | a) >>> 0;
}

/** An address in the code, as a value. */
export function codeAddress({ language }: Emitter, address: bigint): Varnode {
  const size = language.codeSpace.addressSize;
  return language.varnode(language.constantSpace, BigInt.asUintN(size * 8, address), size, true);
}

/** An address in the code, as the target of a branch or a call. */
export function codeLocation({ language }: Emitter, address: bigint): Varnode {
  const size = language.codeSpace.addressSize;
  return language.varnode(language.codeSpace, BigInt.asUintN(size * 8, address), size, true);
}

export function threadPointer(e: Emitter): Varnode {
  return e.op(Op.THREAD_POINTER, e.language.dataSpace.addressSize);
}

/** A division that does not trap. */
export function guardedDivision(e: Emitter, opcode: Op, a: Varnode, b: Varnode, byZero: Varnode): Varnode {
  const isZero = e.test(Op.INT_EQUAL, b, 0);
  return e.select(isZero, byZero, e.binary(opcode, a, b));
}

/**
 * Rounds by the operation that a mode register picks from the list. We take that register to start at the default, 0,
 * and do not see a callee change it. So 0 stands for whatever mode the machine is in.
 */
export function roundByMode(e: Emitter, value: Varnode, mode: Varnode, roundings: readonly Op[]): Varnode {
  let result = e.unary(Op.FLOAT_ROUND_CURRENT, value);
  for (let number = 1; number < roundings.length; number++) {
    result = e.select(e.test(Op.INT_EQUAL, mode, number), e.unary(roundings[number], value), result);
  }
  return result;
}

export function trapIf(e: Emitter, condition: Varnode): void {
  e.when(condition, () => e.emit(Op.TRAP, null));
}

/** Remembers the value, for `storeConditional` to check that memory still holds it. */
export function loadLinked(e: Emitter, pointer: Varnode, size: number): Varnode {
  const value = e.load(pointer, size);
  e.copy(extraRegister(e, LINKED_VALUE, size), value);
  return value;
}

/** Gives whether the value was stored. */
export function storeConditional(e: Emitter, pointer: Varnode, value: Varnode): Varnode {
  const expected = extraRegister(e, LINKED_VALUE, value.size);
  return e.test(Op.INT_EQUAL, e.op(Op.ATOMIC_COMPARE_EXCHANGE, value.size, pointer, expected, value), expected);
}

export function callOther(e: Emitter, name: string, size: number, inputs: readonly Varnode[]): Varnode {
  return e.op(Op.CALLOTHER, size, e.constant(e.language.userOpNumber(name), 4), ...inputs);
}

/** An opaque operation with no result. */
export function effect(e: Emitter, name: string, ...inputs: Varnode[]): void {
  e.emit(Op.CALLOTHER, null, e.constant(e.language.userOpNumber(name), 4), ...inputs);
}

export function systemCall(e: Emitter, name: string, result: string, registers: readonly string[]): undefined {
  const output = e.register(result);
  const inputs = registers.map((register) => e.register(register));
  e.copy(output, callOther(e, name, output.size, inputs));
}

export function userOpName(e: Emitter, { opcode, inputs }: RawOp): string | undefined {
  return opcode === Op.CALLOTHER ? e.language.userOps[Number(inputs[0].offset)] : undefined;
}

/** Replaces each op for which `emit` answers true by what it emitted. */
export function rewriteOps(e: Emitter, ops: readonly RawOp[], emit: (op: RawOp) => boolean): readonly RawOp[] {
  return spliceOps(ops, (op) => (emit(op) ? e.take() : undefined));
}

/** Reads of a register that holds the thread pointer become THREAD_POINTER. */
export function readingThreadPointer(e: Emitter, ops: readonly RawOp[], register: Varnode): readonly RawOp[] {
  if (!ops.some(({ inputs }) => inputs.includes(register))) return ops;
  return rewriteOps(e, ops, ({ opcode, output, inputs }) => {
    if (!inputs.includes(register)) return false;
    const pointer = e.op(Op.THREAD_POINTER, register.size);
    e.emit(opcode, output, ...inputs.map((input) => (input === register ? pointer : input)));
    return true;
  });
}

export function substitute(ops: readonly RawOp[], replace: (varnode: Varnode) => Varnode): RawOp[] {
  return ops.map(({ opcode, output, inputs }) => ({
    opcode,
    output: output && replace(output),
    inputs: inputs.map(replace),
  }));
}

/** The data passes the target of an indirect jump through the program counter; a temporary leaves no trace. */
export function withoutProgramCounter(e: Emitter, ops: readonly RawOp[], counter: Varnode): readonly RawOp[] {
  if (!ops.some(({ output }) => output === counter)) return ops;
  const temporary = e.snapshot(counter);
  e.take();
  return substitute(ops, (varnode) => (varnode === counter ? temporary : varnode));
}
