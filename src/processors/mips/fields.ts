import { Op } from "../../pcode/opcode.ts";
import type { Varnode } from "../../pcode/raw.ts";
import type { Emitter } from "../emitter.ts";
import { extraRegister } from "../idioms.ts";

export type Semantics = (e: Emitter, word: number) => void;

export const major = (word: number) => word >>> 26;
export const rs = (word: number) => (word >> 21) & 31;
export const rt = (word: number) => (word >> 16) & 31;
export const rd = (word: number) => (word >> 11) & 31;
export const sa = (word: number) => (word >> 6) & 31;
export const immediate = (word: number) => (word << 16) >> 16;

/** The registers lie in order, whatever the ABI names them. */
function general(e: Emitter, number: number): Varnode {
  const { space, offset, size } = e.register("zero");
  return e.language.varnode(space, offset + BigInt(number * size), size);
}

export function read(e: Emitter, number: number, size?: number): Varnode {
  const register = general(e, number);
  return number === 0 ? e.constant(0, size ?? register.size) : e.resize(register, size ?? register.size);
}

export function write(e: Emitter, number: number, value: Varnode): void {
  const register = general(e, number);
  if (number !== 0) e.copy(register, e.resize(value, register.size, true));
}

export function readPointer(e: Emitter, number: number): Varnode {
  return read(e, number, e.language.dataSpace.addressSize);
}

export function effectiveAddress(e: Emitter, word: number): Varnode {
  return e.binary(Op.INT_ADD, readPointer(e, rs(word)), immediate(word));
}

/** The data keeps all eight condition codes in one bit of `fcsr`. */
export function conditionCode(e: Emitter, number: number): Varnode {
  return extraRegister(e, number, 1);
}

/** The condition that `bc1t`, `bc1f`, `movt` and `movf` test. */
export function testedCondition(e: Emitter, word: number): Varnode {
  const code = conditionCode(e, rt(word) >> 2);
  return rt(word) & 1 ? code : e.not(code);
}
