// Rotations with a mask, which are also how the processor shifts by a constant and extracts a field. The data always
// rotates, and works the mask out at run time.
import { Op } from "../../pcode/opcode.ts";
import type { Varnode } from "../../pcode/raw.ts";
import type { Emitter } from "../emitter.ts";
import { compare } from "./condition.ts";
import { fieldA, fieldB, fieldC, fieldD, general, type Semantics, setGeneral } from "./fields.ts";

/** Ones from bit `first` to bit `last`, counted from the top. They may wrap around. */
function maskOf(first: number, last: number, bits: number): bigint {
  const all = (1n << BigInt(bits)) - 1n;
  const fromFirst = all >> BigInt(first);
  const upToLast = all & (all << BigInt(bits - 1 - last));
  return first <= last ? fromFirst & upToLast : fromFirst | upToLast;
}

/** A plain shift, where the mask keeps the bits of only one side of the rotation. */
function rotatedAndMasked(e: Emitter, value: Varnode, count: number, mask: bigint): Varnode {
  const bits = value.size * 8;
  const all = (1n << BigInt(bits)) - 1n;
  const wrapped = (1n << BigInt(count)) - 1n;
  const masked = (shifted: Varnode, live: bigint) =>
    mask === live && mask !== 1n ? shifted : e.binary(Op.INT_AND, shifted, mask);
  // This is how an unsigned word is widened, and perhaps scaled.
  if (bits === 64 && mask === 0xffffffffn << BigInt(count))
    return e.binary(Op.INT_LEFT, e.resize(e.resize(value, 4), 8), count);
  if ((mask & wrapped) === 0n) return masked(e.binary(Op.INT_LEFT, value, count), all ^ wrapped);
  if ((mask & ~wrapped) === 0n) return masked(e.binary(Op.INT_RIGHT, value, bits - count), wrapped);
  return masked(e.binary(Op.INT_ROTATE, value, count), all);
}

function setRecording(e: Emitter, word: number, value: Varnode): void {
  const to = general(e, fieldA(word));
  setGeneral(e, fieldA(word), value);
  if (word & 1) compare(e, 0, Op.INT_SLESS, to, e.constant(0, to.size));
}

function inserted(e: Emitter, word: number, value: Varnode, mask: bigint): Varnode {
  const old = general(e, fieldA(word));
  return e.binary(Op.INT_OR, e.binary(Op.INT_AND, old, ~mask), e.resize(value, old.size));
}

/** In a 64-bit register, a mask that wraps around also lets through a copy of the word in the upper half. */
const rotateWord: Semantics = (e, word) => {
  const [first, last] = [fieldC(word), (word >> 1) & 31];
  const source = general(e, fieldD(word));
  const low = e.resize(source, 4);
  const mask = maskOf(first, last, 32);
  const isByRegister = word >>> 26 === 23;
  const rotated = () =>
    e.binary(Op.INT_ROTATE, low, isByRegister ? e.resize(general(e, fieldB(word)), 4) : fieldB(word));
  let value = isByRegister ? e.binary(Op.INT_AND, rotated(), mask) : rotatedAndMasked(e, low, fieldB(word), mask);
  if (source.size === 8 && first > last) value = e.op(Op.PIECE, 8, rotated(), value);
  const isInsertion = word >>> 26 === 20;
  setRecording(e, word, isInsertion ? inserted(e, word, value, maskOf(first + 32, last + 32, 64)) : value);
};

const rotateDoubleword: Semantics = (e, word) => {
  const source = general(e, fieldD(word));
  const count = fieldB(word) | ((word & 2) << 4);
  const bound = fieldC(word) | (word & 32);
  const form = (word >> 2) & 7;
  if (form === 4) {
    const rotated = e.binary(Op.INT_ROTATE, source, general(e, fieldB(word)));
    setRecording(e, word, e.binary(Op.INT_AND, rotated, word & 2 ? maskOf(0, bound, 64) : maskOf(bound, 63, 64)));
    return;
  }
  // `rldicl`, `rldicr`, `rldic` and `rldimi`.
  const mask = form === 1 ? maskOf(0, bound, 64) : maskOf(bound, form === 0 ? 63 : 63 - count, 64);
  const value = rotatedAndMasked(e, source, count, mask);
  setRecording(e, word, form === 3 ? inserted(e, word, value, mask) : value);
};

/** By the major opcode, since the data has many names for each. */
export function rotationFor(word: number, registerSize: number): Semantics | undefined {
  const major = word >>> 26;
  if (major === 20 || major === 21 || major === 23) return rotateWord;
  return major === 30 && registerSize === 8 && ((word >> 2) & 7) <= 4 ? rotateDoubleword : undefined;
}
