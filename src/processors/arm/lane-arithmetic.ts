// What NEON does to one lane. The 32-bit and the 64-bit instruction sets share it.
import { Op } from "../../pcode/opcode.ts";
import type { Varnode } from "../../pcode/raw.ts";
import type { Emitter } from "../emitter.ts";

export type LaneFunction = (e: Emitter, ...lanes: Varnode[]) => Varnode;

export const unary =
  (opcode: Op): LaneFunction =>
  (e, a) =>
    e.unary(opcode, a);

export const binary =
  (opcode: Op): LaneFunction =>
  (e, a, b) =>
    e.binary(opcode, a, b);

export const swapped =
  (compute: LaneFunction): LaneFunction =>
  (e, a, b) =>
    compute(e, b, a);

export const add = binary(Op.INT_ADD);
export const subtract = binary(Op.INT_SUB);
export const multiply = binary(Op.INT_MULT);

export const accumulating =
  (combine: LaneFunction, compute: LaneFunction): LaneFunction =>
  (e, total, ...lanes) =>
    combine(e, total, compute(e, ...lanes));

export function mapLanes(e: Emitter, sources: readonly Varnode[][], compute: LaneFunction): Varnode[] {
  return sources[0].map((_, index) => compute(e, ...sources.map((lanes) => lanes[index])));
}

export function pairs(e: Emitter, lanes: readonly Varnode[], compute: LaneFunction): Varnode[] {
  return Array.from({ length: lanes.length / 2 }, (_, index) => compute(e, lanes[2 * index], lanes[2 * index + 1]));
}

export const highHalf =
  (compute: LaneFunction): LaneFunction =>
  (e, a, b) =>
    e.binary(Op.INT_RIGHT, compute(e, a, b), a.size * 4);

export const onWidened =
  (widen: LaneFunction, compute: LaneFunction): LaneFunction =>
  (e, a, b) =>
    compute(e, widen(e, a), widen(e, b));

/** All ones where the comparison holds. */
export const comparison =
  (opcode: Op): LaneFunction =>
  (e, a, b) =>
    e.mask(e.test(opcode, a, b), a.size);

export const testBits: LaneFunction = (e, a, b) =>
  e.mask(e.test(Op.INT_NOTEQUAL, e.binary(Op.INT_AND, a, b), 0), a.size);

export const andNot: LaneFunction = (e, a, b) => e.binary(Op.INT_AND, a, e.unary(Op.INT_NEGATE, b));
export const orNot: LaneFunction = (e, a, b) => e.binary(Op.INT_OR, a, e.unary(Op.INT_NEGATE, b));

export const selectBits: LaneFunction = (e, mask, ones, zeros) =>
  e.binary(Op.INT_OR, e.binary(Op.INT_AND, ones, mask), andNot(e, zeros, mask));

export const insertIfSet: LaneFunction = (e, old, a, mask) => selectBits(e, mask, a, old);
export const insertIfClear: LaneFunction = (e, old, a, mask) => selectBits(e, mask, old, a);

export const absolute: LaneFunction = (e, a) => e.select(e.test(Op.INT_SLESS, a, 0), e.unary(Op.INT_2COMP, a), a);
export const leadingZeros: LaneFunction = (e, a) => e.unary(Op.LZCOUNT, a);

export const leadingSigns: LaneFunction = (e, a) => {
  const changes = e.binary(Op.INT_XOR, a, e.binary(Op.INT_LEFT, a, 1));
  return leadingZeros(e, e.binary(Op.INT_OR, changes, 1));
};

export const reverseBits: LaneFunction = (e, a) => {
  let value = a.size === 1 ? a : e.unary(Op.BYTE_SWAP, a);
  for (const [distance, pattern] of [
    [4, 0x0f0f0f0f0f0f0f0fn],
    [2, 0x3333333333333333n],
    [1, 0x5555555555555555n],
  ] as const) {
    const up = e.binary(Op.INT_LEFT, e.binary(Op.INT_AND, value, pattern), distance);
    value = e.binary(Op.INT_OR, up, e.binary(Op.INT_AND, e.binary(Op.INT_RIGHT, value, distance), pattern));
  }
  return value;
};

/** The operations whose meaning depends on signedness. */
export function integerLanes(isSigned: boolean) {
  const less = isSigned ? Op.INT_SLESS : Op.INT_LESS;
  const right = isSigned ? Op.INT_SRIGHT : Op.INT_RIGHT;
  const widen: LaneFunction = (e, a) => e.resize(a, a.size * 2, isSigned);

  const halved =
    (opcode: Op, rounding: number): LaneFunction =>
    (e, a, b) => {
      const exact = e.binary(opcode, widen(e, a), widen(e, b));
      return e.resize(e.binary(Op.INT_RIGHT, rounding ? e.binary(Op.INT_ADD, exact, 1) : exact, 1), a.size);
    };

  const saturating =
    (opcode: Op, signedOverflow: Op, unsignedOverflow: Op, unsignedLimit: number): LaneFunction =>
    (e, a, b) => {
      const bits = a.size * 8;
      const limit = isSigned
        ? e.binary(Op.INT_XOR, e.binary(Op.INT_SRIGHT, a, bits - 1), (1n << BigInt(bits - 1)) - 1n)
        : e.constant(unsignedLimit, a.size);
      return e.select(e.test(isSigned ? signedOverflow : unsignedOverflow, a, b), limit, e.binary(opcode, a, b));
    };

  return {
    widen,
    maximum: (e, a, b) => e.select(e.test(less, a, b), b, a),
    minimum: (e, a, b) => e.select(e.test(less, a, b), a, b),
    distance: (e, a, b) => e.select(e.test(less, a, b), e.binary(Op.INT_SUB, b, a), e.binary(Op.INT_SUB, a, b)),
    halvingAdd: halved(Op.INT_ADD, 0),
    roundingHalvingAdd: halved(Op.INT_ADD, 1),
    halvingSubtract: halved(Op.INT_SUB, 0),
    saturatingAdd: saturating(Op.INT_ADD, Op.INT_SCARRY, Op.INT_CARRY, -1),
    saturatingSubtract: saturating(Op.INT_SUB, Op.INT_SBORROW, Op.INT_LESS, 0),
    shiftRight: binary(right),
    roundingShiftRight: (e, a, count) => {
      const half = e.binary(Op.INT_AND, e.binary(right, a, e.binary(Op.INT_SUB, count, 1)), 1);
      return e.binary(Op.INT_ADD, e.binary(right, a, count), half);
    },
    /** The count is the lane's low byte, and a negative one shifts right. */
    shiftEitherWay: (e, a, b) => {
      const count = e.resize(b, 1);
      const shiftedRight = e.binary(right, a, e.unary(Op.INT_2COMP, count));
      return e.select(e.test(Op.INT_SLESS, count, 0), shiftedRight, e.binary(Op.INT_LEFT, a, count));
    },
  } satisfies Record<string, LaneFunction>;
}

/** Clamps a value to what `bits` bits can hold. */
export function saturate(e: Emitter, a: Varnode, bits: number, fromSigned: boolean, toSigned: boolean): Varnode {
  const highest = (1n << BigInt(toSigned ? bits - 1 : bits)) - 1n;
  const { minimum, maximum } = integerLanes(fromSigned);
  const capped = minimum(e, a, e.constant(highest, a.size));
  return fromSigned ? maximum(e, capped, e.constant(toSigned ? ~highest : 0, a.size)) : capped;
}

/** Shifts `a` into `old`, which keeps the bits that the shift leaves empty. */
export const shiftAndInsert =
  (shift: Op): LaneFunction =>
  (e, old, a, count) =>
    selectBits(e, e.binary(shift, e.constant(-1, a.size), count), e.binary(shift, a, count), old);

/** A NaN wins, and -0 is less than +0. */
export const floatExtreme =
  (isMaximum: boolean): LaneFunction =>
  (e, a, b) => {
    const ifEqual = e.binary(isMaximum ? Op.INT_AND : Op.INT_OR, a, b);
    const ifNeither = e.select(e.test(Op.FLOAT_EQUAL, a, b), ifEqual, e.binary(Op.FLOAT_ADD, a, b));
    const unlessLess = e.select(e.test(Op.FLOAT_LESS, b, a), isMaximum ? a : b, ifNeither);
    return e.select(e.test(Op.FLOAT_LESS, a, b), isMaximum ? b : a, unlessLess);
  };

const QUIET_NAN: Readonly<Record<number, bigint>> = { 2: 0x7e00n, 4: 0x7fc00000n, 8: 0x7ff8000000000000n };

/** Like `floatExtreme`, but a number wins over a quiet NaN. */
export const numberExtreme =
  (isMaximum: boolean): LaneFunction =>
  (e, a, b) => {
    const quiet = QUIET_NAN[a.size];
    const unlessQuiet = (value: Varnode, other: Varnode) =>
      e.select(e.test(Op.INT_EQUAL, e.binary(Op.INT_AND, value, quiet), quiet), other, value);
    return floatExtreme(isMaximum)(e, unlessQuiet(a, b), unlessQuiet(b, a));
  };

export const floatDistance: LaneFunction = (e, a, b) => e.unary(Op.FLOAT_ABS, e.binary(Op.FLOAT_SUB, a, b));

export const fused =
  (negatesProduct: boolean, negatesAddend: boolean): LaneFunction =>
  (e, addend, a, b) => {
    const factor = negatesProduct ? e.unary(Op.FLOAT_NEG, a) : a;
    return e.op(Op.FLOAT_FMA, a.size, factor, b, negatesAddend ? e.unary(Op.FLOAT_NEG, addend) : addend);
  };

/** Multiplies a float by a power of two, as fixed-point conversions do. */
export function scale(e: Emitter, value: Varnode, exponent: number): Varnode {
  if (exponent === 0) return value;
  const [bias, fractionBits] = value.size === 8 ? [1023, 52n] : [127, 23n];
  return e.binary(Op.FLOAT_MULT, value, BigInt(bias + exponent) << fractionBits);
}

/** The 64 bits that a "modified immediate" stands for, before the instruction inverts them. */
function expandImmediate(byte: number, mode: number, opBit: number): bigint {
  const value = BigInt(byte);
  const inWords = (word: bigint) => word * 0x100000001n;
  if (mode < 8) return inWords(value << BigInt(8 * (mode >> 1)));
  if (mode < 12) return (value << BigInt(4 * (mode & 2))) * 0x0001000100010001n;
  if (mode < 14) return inWords(((value + 1n) << (mode === 12 ? 8n : 16n)) - 1n);
  if (mode === 14 && !opBit) return value * 0x0101010101010101n;
  if (mode === 14) {
    let bytes = 0n;
    for (let bit = 7; bit >= 0; bit--) bytes = (bytes << 8n) | ((byte >> bit) & 1 ? 0xffn : 0n);
    return bytes;
  }
  const sign = value >> 7n;
  const low = value & 0x3fn;
  if (opBit) return (sign << 63n) | ((byte & 0x40 ? 0xffn : 0x100n) << 54n) | (low << 48n);
  return inWords((sign << 31n) | ((byte & 0x40 ? 0x1fn : 0x20n) << 25n) | (low << 19n));
}

/** What moving, inverting, setting or clearing a modified immediate leaves in 8-byte lanes. */
export function withImmediate(
  e: Emitter,
  old: readonly Varnode[],
  byte: number,
  mode: number,
  opBit: number,
): Varnode[] {
  const expanded = expandImmediate(byte, mode, opBit);
  const value = e.constant(opBit && mode < 14 ? ~expanded : expanded, 8);
  const combines = mode < 12 && mode & 1;
  return old.map((lane) => (combines ? e.binary(opBit ? Op.INT_AND : Op.INT_OR, lane, value) : value));
}

/** The byte of `table` that `index` picks, or `otherwise`. The table comes in 8-byte pieces. */
export function lookUp(e: Emitter, table: readonly Varnode[], index: Varnode, otherwise: Varnode): Varnode {
  let piece = table[0];
  for (let number = 1; number < table.length; number++) {
    piece = e.select(e.test(Op.INT_LESS, index, number * 8), piece, table[number]);
  }
  const shift = e.binary(Op.INT_LEFT, e.binary(Op.INT_AND, index, 7), 3);
  const byte = e.resize(e.binary(Op.INT_RIGHT, piece, shift), 1);
  return e.select(e.test(Op.INT_LESS, index, table.length * 8), byte, otherwise);
}

/** `count` 8-byte pieces, starting `byteOffset` bytes into the given ones. */
export function extractPieces(e: Emitter, pieces: readonly Varnode[], byteOffset: number, count: number): Varnode[] {
  const first = byteOffset >> 3;
  const shift = (byteOffset & 7) * 8;
  return pieces.slice(first, first + count).map((piece, at) => {
    if (shift === 0) return piece;
    const high = e.binary(Op.INT_LEFT, pieces[first + at + 1], 64 - shift);
    return e.binary(Op.INT_OR, high, e.binary(Op.INT_RIGHT, piece, shift));
  });
}

/** Which lane of two joined vectors of `count` lanes goes to lane `at` of the first (0) or second (1) result. */
export const PERMUTATIONS: Readonly<Record<string, (at: number, count: number, part: number) => number>> = {
  zip: (at, count, part) => (at & 1) * count + (at >> 1) + (part * count) / 2,
  uzp: (at, _count, part) => at * 2 + part,
  trn: (at, count, part) => (at & 1) * count + (at & ~1) + part,
};
