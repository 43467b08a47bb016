import type { Varnode } from "../../pcode/raw.ts";
import type { Emitter } from "../emitter.ts";

export type Semantics = (e: Emitter, word: number) => void;

export const rd = (word: number) => (word >> 7) & 31;
export const rs1 = (word: number) => (word >> 15) & 31;
export const rs2 = (word: number) => (word >> 20) & 31;

/** The registers of a file lie in order after its first. */
export function numbered(e: Emitter, first: string, number: number): Varnode {
  const { space, offset, size } = e.register(first);
  return e.language.varnode(space, offset + BigInt(number * size), size);
}

export function read(e: Emitter, number: number, size?: number): Varnode {
  const register = numbered(e, "zero", number);
  return number === 0 ? e.constant(0, size ?? register.size) : e.resize(register, size ?? register.size);
}

/** A 32-bit result is sign-extended, whatever its type. */
export function writeResult(e: Emitter, word: number, value: Varnode): void {
  const register = numbered(e, "zero", rd(word));
  if (rd(word) !== 0) e.copy(register, e.resize(value, register.size, true));
}
