import { Op } from "../../pcode/opcode.ts";
import type { Varnode } from "../../pcode/raw.ts";
import type { Emitter } from "../emitter.ts";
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

/** The data puts the predicate in the mnemonic; `CMP` stands for them all. */
export function withoutPredicate(mnemonic: string): string {
  if (mnemonic.length < 6) return mnemonic;
  return mnemonic.replace(/^(V?CMP)\w+([PS][SD])$/, "$1$2");
}

type Conversion = (e: Emitter, value: Varnode, size: number) => Varnode;

const fromInteger: Conversion = (e, value, size) => e.op(Op.FLOAT_INT2FLOAT, size, value);
const resized: Conversion = (e, value, size) => e.op(Op.FLOAT_FLOAT2FLOAT, size, value);
const truncated: Conversion = (e, value, size) => e.op(Op.FLOAT_TRUNC, size, value);
const rounded: Conversion = (e, value, size) => truncated(e, e.unary(Op.FLOAT_ROUND_EVEN, value), size);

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
  both("ROUND", ({ e, immediate }, _, b) => e.unary(ROUNDINGS[immediate & 4 ? 0 : immediate & 3], b));
  both("CMP", ({ e, immediate, isAvx }, a, b) => e.mask(holds(e, immediate & (isAvx ? 15 : 7), a, b), size));
  const alternating: LaneOperation = (e, a, b, index) => e.binary(index & 1 ? Op.FLOAT_ADD : Op.FLOAT_SUB, a, b);
  define(`ADDSUBP${suffix}`, lanewise(size, alternating));
  define(`HADDP${suffix}`, horizontal(size, operation(Op.FLOAT_ADD)));
  define(`HSUBP${suffix}`, horizontal(size, operation(Op.FLOAT_SUB)));
  define(`COMIS${suffix} UCOMIS${suffix}`, compareToFlags(size));
}

function converting(from: number, to: number, convert: Conversion): VectorSemantics {
  return (v) => {
    const count = from > to ? Math.max(v.width, v.b.size) / from : v.width / to;
    return v.write(range(count).map((index) => convert(v.e, v.lane(v.b, from, index), to)));
  };
}

function defineConversions(define: Define, suffix: string, size: number): void {
  const other = suffix === "S" ? "D" : "S";
  const otherSize = FLOAT_SIZES[other];
  define(`CVTDQ2P${suffix}`, converting(4, size, fromInteger));
  define(`CVTP${suffix}2DQ`, converting(size, 4, rounded));
  define(`CVTTP${suffix}2DQ`, converting(size, 4, truncated));
  define(`CVTP${suffix}2P${other}`, converting(size, otherSize, resized));
  define(`CVTS${suffix}2S${other}`, (v) => v.merge(resized(v.e, v.b.read(size), otherSize), 0, v.a));
  define(`CVTSI2S${suffix}`, (v) => v.merge(fromInteger(v.e, v.b.read(), size), 0, v.a));
  define(`CVTS${suffix}2SI`, (v) => v.writeScalar(rounded(v.e, v.b.read(size), v.to.size)));
  define(`CVTTS${suffix}2SI`, (v) => v.writeScalar(truncated(v.e, v.b.read(size), v.to.size)));
}

export function defineFloatLanes(define: Define): void {
  for (const [suffix, size] of Object.entries(FLOAT_SIZES)) {
    defineArithmetic(define, suffix, size);
    defineFused(define, suffix, size);
    defineConversions(define, suffix, size);
  }
  define("CVTPH2PS", converting(2, 4, resized));
  define("CVTPS2PH", (v) => ((v.immediate & 3) === 0 || v.immediate & 4 ? converting(4, 2, resized)(v) : false));
}
