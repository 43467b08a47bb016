import { floatToNumber, numberToFloat } from "../../pcode/float.ts";
import { Op } from "../../pcode/opcode.ts";
import type { Varnode } from "../../pcode/raw.ts";
import type { Emitter } from "../emitter.ts";
import { toHalf } from "../helpers/half-floats.ts";
import { assemblyHelper, callHelper, type Helper } from "../helpers/helper.ts";
import { setFlags } from "./operands.ts";
import {
  type Define,
  FLOAT_SIZES,
  horizontal,
  type LaneOperation,
  lanewise,
  operation,
  range,
  type Vector,
  type VectorSemantics,
} from "./vector.ts";

/** By the two bits that select them, in an immediate and in a control register. */
export const ROUNDINGS = [Op.FLOAT_ROUND_EVEN, Op.FLOAT_FLOOR, Op.FLOAT_CEIL, Op.FLOAT_ROUND_ZERO];

function roundingOf(immediate: number): Op {
  return immediate & 4 ? Op.FLOAT_ROUND_CURRENT : ROUNDINGS[immediate & 3];
}

/** The data puts the predicate in the mnemonic; `CMP` stands for them all. */
export function withoutPredicate(mnemonic: string): string {
  if (mnemonic.length < 6) return mnemonic;
  return mnemonic.replace(/^(V?CMP)\w+([PS][SD])$/, "$1$2").replace(/^(V?PCLMUL)[HL]Q[HL]QDQ$/, "$1QDQ");
}

type Conversion = (v: Vector, value: Varnode, size: number) => Varnode;

const by =
  (opcode: Op): Conversion =>
  ({ e }, value, size) =>
    e.op(opcode, size, value);
const resized = by(Op.FLOAT_FLOAT2FLOAT);

/** By the control register, unless the instruction has a rounding of its own. */
function afterRounding(truncate: Conversion): Conversion {
  return (v, value, size) => {
    const mode = v.evex?.rounding ?? null;
    return truncate(v, v.e.unary(mode === null ? Op.FLOAT_ROUND_CURRENT : ROUNDINGS[mode], value), size);
  };
}

/** Bit 2 negates a predicate, bit 3 turns its answer for NaN round, and bit 4 only concerns exceptions. */
function holds(e: Emitter, predicate: number, a: Varnode, b: Varnode): Varnode {
  const tests = [
    () => e.test(Op.FLOAT_EQUAL, a, b),
    () => e.test(Op.FLOAT_LESS, a, b),
    () => e.test(Op.FLOAT_LESSEQUAL, a, b),
    () => e.isUnordered(a, b),
    () => e.test(Op.BOOL_OR, e.test(Op.FLOAT_LESS, a, b), e.test(Op.FLOAT_LESS, b, a)),
    () => e.test(Op.FLOAT_LESSEQUAL, b, a),
    () => e.test(Op.FLOAT_LESS, b, a),
    () => e.constant(1, 1),
  ];
  const isTurned = (predicate & 8) !== 0;
  const result = tests[(predicate & 3) + (isTurned ? 4 : 0)]();
  return ((predicate & 4) !== 0) === isTurned ? result : e.not(result);
}

/** A bit of the immediate for each of: quiet NaN, 0, -0, infinity, -infinity, denormal, negative, signalling NaN. */
function isOfClass(e: Emitter, value: Varnode, classes: number): Varnode {
  const normal = 1n << (value.size === 8 ? 52n : 23n);
  const sign = 1n << BigInt(value.size * 8 - 1);
  const infinity = sign - normal;
  const magnitude = e.binary(Op.INT_AND, value, sign - 1n);
  const within = (bits: Varnode, first: bigint, end: bigint): Varnode =>
    e.test(Op.INT_LESS, e.binary(Op.INT_SUB, bits, first), end - first);
  const tests = [
    within(magnitude, infinity + normal / 2n, sign),
    ...[0n, sign, infinity, sign + infinity].map((bits) => e.test(Op.INT_EQUAL, value, bits)),
    within(magnitude, 1n, normal),
    within(value, sign + 1n, sign + infinity),
    within(magnitude, infinity + 1n, infinity + normal / 2n),
  ];
  return tests
    .filter((_, bit) => (classes >> bit) & 1)
    .reduce((any, test) => e.test(Op.BOOL_OR, any, test), e.constant(0, 1));
}

/** The high four bits of the immediate count the binary places that stay. A large number has none. */
function roundToFraction(e: Emitter, value: Varnode, immediate: number): Varnode {
  if (immediate < 16) return e.unary(roundingOf(immediate), value);
  const scale = numberToFloat(2 ** (immediate >> 4), value.size);
  const whole = e.unary(roundingOf(immediate), e.binary(Op.FLOAT_MULT, value, scale));
  const isSmall = e.test(Op.FLOAT_LESS, e.unary(Op.FLOAT_ABS, value), numberToFloat(2 ** 53, value.size));
  return e.select(isSmall, e.binary(Op.FLOAT_DIV, whole, scale), value);
}

/** Each maker has its own table for these, so only the instruction itself gives the same bits. */
function estimate(name: string): Helper {
  const instruction = `${name.toLowerCase()}ss`;
  const exact = (x: number): number => 1 / (name === "RCP" ? x : Math.sqrt(x));
  return assemblyHelper(`float ${instruction}(float x)`, `${instruction} %1, %0`, ["=x", "x"], {
    evaluate: (x) => numberToFloat(exact(floatToNumber(x, 4)), 4),
  });
}

/** The high bits of the immediate choose the products, and the low ones the lanes that get their sum. */
function dotProduct(size: number): VectorSemantics {
  return (v) => {
    const { e, immediate } = v;
    const zero = e.constant(0, size);
    const total = (first: number, place: number, count: number): Varnode => {
      if (count > 1)
        return e.binary(Op.FLOAT_ADD, total(first, place, count / 2), total(first, place + count / 2, count / 2));
      const index = first + place;
      return (immediate >> (4 + place)) & 1
        ? e.binary(Op.FLOAT_MULT, v.lane(v.a, size, index), v.lane(v.b, size, index))
        : zero;
    };
    return v.fillBlocks(size, (first, place, count) => ((immediate >> place) & 1 ? total(first, 0, count) : zero));
  };
}

function compareToFlags(size: number): VectorSemantics {
  return ({ e, a: first, b: second }) => {
    const [a, b] = [first.read(size), second.read(size)];
    const PF = e.isUnordered(a, b);
    const ZF = e.test(Op.INT_OR, PF, e.test(Op.FLOAT_EQUAL, a, b));
    const CF = e.test(Op.INT_OR, PF, e.test(Op.FLOAT_LESS, a, b));
    return setFlags(e, { PF, ZF, CF, OF: 0, AF: 0, SF: 0 });
  };
}

/** The digits of `order` name the two factors and the addend. `subtracts` has a bit for even lanes and one for odd. */
function fused(v: Vector, size: number, index: number, order: string, isNegated: boolean, subtracts: number): Varnode {
  const { e } = v;
  const [a, b, c] = [...order].map((digit) => v.lane(v.operands[Number(digit) - 1], size, index));
  const addend = (subtracts >> (index & 1)) & 1 ? e.unary(Op.FLOAT_NEG, c) : c;
  return e.op(Op.FLOAT_FMA, size, isNegated ? e.unary(Op.FLOAT_NEG, a) : a, b, addend);
}

function defineFused(define: Define, suffix: string, size: number): void {
  const kinds = { MADD: 0, MSUB: 3, NMADD: 0, NMSUB: 3, MADDSUB: 1, MSUBADD: 2 };
  for (const [name, subtracts] of Object.entries(kinds)) {
    for (const order of ["132", "213", "231"]) {
      const lane = (v: Vector, index: number): Varnode => fused(v, size, index, order, name[0] === "N", subtracts);
      define(`F${name}${order}P${suffix}`, (v) => v.fill(size, (index) => lane(v, index)));
      define(`F${name}${order}S${suffix}`, (v) => v.merge(lane(v, 0), 0, v.to));
    }
  }
}

function defineArithmetic(define: Define, suffix: string, size: number): void {
  const both = (name: string, compute: (v: Vector, a: Varnode, b: Varnode) => Varnode): void => {
    const lane = (v: Vector, index: number): Varnode => compute(v, v.lane(v.a, size, index), v.lane(v.b, size, index));
    define(`${name}P${suffix}`, (v) => v.fill(size, (index) => lane(v, index)));
    // The string instruction CMPSD shares its name.
    define(`${name}S${suffix}`, (v) => (v.width < 16 ? false : v.merge(lane(v, 0), 0, v.a)));
  };
  const opcodes = { ADD: Op.FLOAT_ADD, SUB: Op.FLOAT_SUB, MUL: Op.FLOAT_MULT, DIV: Op.FLOAT_DIV };
  for (const [name, opcode] of Object.entries(opcodes)) both(name, ({ e }, a, b) => e.binary(opcode, a, b));
  both("MIN", ({ e }, a, b) => e.select(e.test(Op.FLOAT_LESS, a, b), a, b));
  both("MAX", ({ e }, a, b) => e.select(e.test(Op.FLOAT_LESS, b, a), a, b));
  both("SQRT", ({ e }, _, b) => e.unary(Op.FLOAT_SQRT, b));
  both("ROUND", ({ e, immediate }, _, b) => e.unary(roundingOf(immediate), b));
  both("RNDSCALE", ({ e, immediate }, _, b) => roundToFraction(e, b, immediate));
  for (const name of size === 4 ? ["RCP", "RSQRT"] : []) both(name, ({ e }, _, b) => callHelper(e, estimate(name), b));
  const compare = (v: Vector, index: number): Varnode =>
    holds(v.e, v.immediate & (v.isAvx ? 15 : 7), v.lane(v.a, size, index), v.lane(v.b, size, index));
  define(`CMPP${suffix}`, (v) =>
    v.evex
      ? v.fillMask(size, (index) => compare(v, index))
      : v.fill(size, (index) => v.e.mask(compare(v, index), size)),
  );
  define(`CMPS${suffix}`, (v) => {
    if (v.evex) return v.fillMask(size, () => compare(v, 0), 1);
    return v.width < 16 ? false : v.merge(v.e.mask(compare(v, 0), size), 0, v.a);
  });
  define(`FPCLASSP${suffix}`, (v) => {
    const count = Math.max(v.width, v.b.size) / size;
    return v.fillMask(size, (index) => isOfClass(v.e, v.lane(v.b, size, index), v.immediate), count);
  });
  define(`FPCLASSS${suffix}`, (v) => v.fillMask(size, () => isOfClass(v.e, v.b.read(size), v.immediate), 1));
  define(`DPP${suffix}`, dotProduct(size));
  const alternating: LaneOperation = (e, a, b, index) => e.binary(index & 1 ? Op.FLOAT_ADD : Op.FLOAT_SUB, a, b);
  define(`ADDSUBP${suffix}`, lanewise(size, alternating));
  define(`HADDP${suffix}`, horizontal(size, operation(Op.FLOAT_ADD)));
  define(`HSUBP${suffix}`, horizontal(size, operation(Op.FLOAT_SUB)));
  define(`COMIS${suffix} UCOMIS${suffix}`, compareToFlags(size));
}

function converting(from: number, to: number, convert: Conversion): VectorSemantics {
  return (v) => {
    const count = from > to ? Math.max(v.width, v.b.size) / from : v.width / to;
    return v.write(range(count).map((index) => convert(v, v.lane(v.b, from, index), to)));
  };
}

/** `sign` is `U` for the conversions of unsigned integers. */
function defineIntegerConversions(define: Define, suffix: string, size: number, sign: string): void {
  const fromInteger = by(sign === "U" ? Op.FLOAT_UINT2FLOAT : Op.FLOAT_INT2FLOAT);
  const truncated = by(sign === "U" ? Op.FLOAT_TRUNC_UNSIGNED : Op.FLOAT_TRUNC);
  const rounded = afterRounding(truncated);
  for (const [name, integerSize] of Object.entries({ DQ: 4, QQ: 8 })) {
    define(`CVT${sign}${name}2P${suffix}`, converting(integerSize, size, fromInteger));
    define(`CVTP${suffix}2${sign}${name}`, converting(size, integerSize, rounded));
    define(`CVTTP${suffix}2${sign}${name}`, converting(size, integerSize, truncated));
  }
  define(`CVT${sign}SI2S${suffix}`, (v) => v.merge(fromInteger(v, v.b.read(), size), 0, v.a));
  define(`CVTS${suffix}2${sign}SI`, (v) => v.writeScalar(rounded(v, v.b.read(size), v.to.size)));
  define(`CVTTS${suffix}2${sign}SI`, (v) => v.writeScalar(truncated(v, v.b.read(size), v.to.size)));
}

function defineConversions(define: Define, suffix: string, size: number): void {
  const other = suffix === "S" ? "D" : "S";
  const otherSize = FLOAT_SIZES[other];
  for (const sign of ["", "U"]) defineIntegerConversions(define, suffix, size, sign);
  define(`CVTP${suffix}2P${other}`, converting(size, otherSize, resized));
  define(`CVTS${suffix}2S${other}`, (v) => v.merge(resized(v, v.b.read(size), otherSize), 0, v.a));
}

export function defineFloatLanes(define: Define): void {
  for (const [suffix, size] of Object.entries(FLOAT_SIZES)) {
    defineArithmetic(define, suffix, size);
    defineFused(define, suffix, size);
    defineConversions(define, suffix, size);
  }
  define("CVTPH2PS", converting(2, 4, resized));
  define("CVTPS2PH", (v) => converting(4, 2, ({ e }, value) => toHalf(e, value, roundingOf(v.immediate)))(v));
}
