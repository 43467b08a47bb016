import { Op } from "../../pcode/opcode.ts";
import type { Varnode } from "../../pcode/raw.ts";
import type { Emitter } from "../emitter.ts";

export type Semantics = (e: Emitter, word: number) => void;
export type Field = (word: number) => number;

export const fieldD = (word: number) => (word >> 21) & 31;
export const fieldA = (word: number) => (word >> 16) & 31;
export const fieldB = (word: number) => (word >> 11) & 31;
export const fieldC = (word: number) => (word >> 6) & 31;

export const general = (e: Emitter, number: number) => e.register(`r${number}`);

/** Writes a general register, with zeros or copies of the sign above a narrower value. */
export function setGeneral(e: Emitter, number: number, value: Varnode, isSigned = false): void {
  const register = general(e, number);
  e.copy(register, e.resize(value, register.size, isSigned));
}

/** `rA + rB`, where `r0` as the first stands for zero. */
export function indexedAddress(e: Emitter, word: number): Varnode {
  const index = general(e, fieldB(word));
  const sum = fieldA(word) === 0 ? index : e.binary(Op.INT_ADD, general(e, fieldA(word)), index);
  return e.resize(sum, e.language.dataSpace.addressSize);
}
