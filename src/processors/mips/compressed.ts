// MIPS16 and microMIPS. The data decodes both, and its p-code is mostly right. What is corrected for the standard
// instructions is corrected here by giving microMIPS's own their standard encoding.

import { Op } from "../../pcode/opcode.ts";
import type { RawOp } from "../../pcode/raw.ts";
import type { Emitter } from "../emitter.ts";
import { rewriteOps, substitute } from "../idioms.ts";
import { spliceOps } from "../splice.ts";
import { conditionCode, rd, read, readPointer, rs, rt, write } from "./fields.ts";

const CONDITION_BIT = 23;

/** A 32-bit instruction is two halfwords, the more significant first. */
export function compressedWord(stored: number, isBigEndian: boolean): number {
  return isBigEndian ? stored : ((stored << 16) | (stored >>> 16)) >>> 0;
}

function fields(source: number, target: number, destination = 0, shift = 0, low = 0): number {
  return (source << 21) | (target << 16) | (destination << 11) | (shift << 6) | low;
}

/** By microMIPS's function field. */
const UNALIGNED_MAJORS: Readonly<Record<number, number>> = { 0: 34, 1: 38, 8: 42, 9: 46 };

const shortOffset = (word: number) => ((word << 20) >> 20) & 0xffff;

/**
 * The operand fields of a microMIPS instruction, where the standard one of that name has them. Undefined if the data's
 * p-code is to be used.
 */
export function standardWord(name: string, word: number): number | undefined {
  // The two register fields have changed places.
  const [first, second, third] = [rs(word), rt(word), rd(word)];
  const condition = ((word >> 13) & 7) << 2;
  if (/^(mov[nz]|mul|rotrv|t(eq|ne|ltu?|geu?)|break|sync|prefx?|syscall)$/.test(name))
    return fields(second, first, third);
  if (/^t(eq|ne|lt|ge)iu?$/.test(name)) return fields(second, 0) | (word & 0xffff);
  if (name === "ll" || name === "sc") return fields(second, first) | shortOffset(word);
  if (name === "rdhwr") return fields(0, first, second);
  if (name === "wsbh") return fields(0, second, first);
  if (name === "rotr") return fields(0, second, first, third);
  if (name === "movt" || name === "movf") return fields(second, condition | Number(name === "movt"), first);
  if (/^mov[tf]\./.test(name)) return fields(0, condition | Number(name[3] === "t"), second, first);
  if (/^mov[nz]\./.test(name)) return fields(0, first, second, third);
  if (name.startsWith("c.")) return fields(0, first, second, condition, (word >> 6) & 15);
  if (/^(cvt|round)\.[wl]\./.test(name)) return fields(0, 0, second, first);
  if (/^nm(add|sub)\./.test(name)) return fields((word >> 6) & 31, first, second, third);
  return undefined;
}

/** The data takes the mode bit off the target of an indirect jump. It must stay, to say how the code there decodes. */
export function withModeBit(e: Emitter, ops: readonly RawOp[]): readonly RawOp[] {
  const [mode, counter] = ["ISAModeSwitch", "pc"].map((name) => e.register(name));
  const test = ops.findIndex(({ output }) => output === mode);
  if (test < 1) return ops;
  const pointer = e.snapshot(e.resize(ops[test - 1].inputs[0], counter.size));
  const reading = e.take();
  // The ops of the delay slot must stay the same objects, for their own correction.
  return spliceOps(ops, (op, at) => {
    if (at === test) return reading;
    if (op.output === counter) return [];
    return op.inputs[0] === counter ? [{ ...op, inputs: [pointer] }] : undefined;
  });
}

const SAVED_REGISTERS = [16, 17, 18, 19, 20, 21, 22, 23, 30];
const [STACK_POINTER, RETURN_ADDRESS] = [29, 31];

/** microMIPS's loads and stores of several registers, which the data reaches by their place in a loop. */
export function emitMultiple(e: Emitter, name: string, word: number, length: number): boolean {
  if (!/^[ls](w[pm](16|32)?|d[pm])$/.test(name)) return false;
  const size = name[1] === "d" ? 8 : 4;
  const list = rs(word);
  let registers = [list, list + 1];
  if (length === 2) registers = [...SAVED_REGISTERS.slice(0, ((word >> 20) & 3) + 1), RETURN_ADDRESS];
  else if (name[2] === "m")
    registers = [...SAVED_REGISTERS.slice(0, list & 15), ...(list & 16 ? [RETURN_ADDRESS] : [])];
  const base = e.snapshot(readPointer(e, length === 2 ? STACK_POINTER : rt(word)));
  const start = length === 2 ? ((word >> 16) & 15) * 4 : (word << 20) >> 20;
  for (const [index, register] of registers.entries()) {
    const address = e.offset(base, start + index * size);
    if (name[0] === "l") write(e, register, e.load(address, size));
    else e.store(address, read(e, register, size));
  }
  return true;
}

/** The standard form of a microMIPS `lwl`, `lwr`, `swl` or `swr`; undefined for any other instruction. */
export function unalignedWord(word: number): number | undefined {
  const standardMajor = word >>> 26 === 24 ? UNALIGNED_MAJORS[(word >> 12) & 15] : undefined;
  if (standardMajor === undefined) return undefined;
  return ((standardMajor << 26) | fields(rt(word), rs(word)) | shortOffset(word)) >>> 0;
}

/** For `bc1t` and `bc1f`, which in the data read one bit of `fcsr`, whichever condition they name. */
export function withOwnCondition(e: Emitter, ops: readonly RawOp[], word: number): readonly RawOp[] {
  const status = e.register("fcsr");
  const read = ops.find(({ inputs }) =>
    inputs.some(
      ({ space, offset }) => space === status.space && offset >= status.offset && offset < status.offset + 4n,
    ),
  );
  return rewriteOps(e, ops, (op) => {
    if (op !== read) return false;
    const bits = e.binary(Op.INT_LEFT, e.resize(conditionCode(e, rt(word) >> 2), status.size), CONDITION_BIT);
    const moved = (varnode: typeof status) =>
      e.language.varnode(bits.space, bits.offset + varnode.offset - status.offset, varnode.size);
    e.ops.push(...substitute([op], (varnode) => (varnode.space === status.space ? moved(varnode) : varnode)));
    return true;
  });
}
