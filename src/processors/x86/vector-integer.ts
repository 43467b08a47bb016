import { Op } from "../../pcode/opcode.ts";
import type { Varnode } from "../../pcode/raw.ts";
import type { Emitter } from "../emitter.ts";
import { setFlags } from "./operands.ts";
import {
  type Define,
  horizontal,
  INTEGER_SIZES,
  type LaneOperation,
  lanewise,
  operation,
  range,
  type Vector,
  type VectorSemantics,
} from "./vector.ts";

const SHIFTS = { SLL: Op.INT_LEFT, SRL: Op.INT_RIGHT, SRA: Op.INT_SRIGHT };

/** Clamps a signed value to a narrower lane. */
function saturate(e: Emitter, value: Varnode, size: number, isSigned: boolean): Varnode {
  const highest = e.constant(2 ** (size * 8 - Number(isSigned)) - 1, value.size);
  const lowest = e.constant(isSigned ? -(2 ** (size * 8 - 1)) : 0, value.size);
  const raised = e.select(e.test(Op.INT_SLESS, value, lowest), lowest, value);
  return e.resize(e.select(e.test(Op.INT_SLESS, highest, value), highest, raised), size);
}

function widened(e: Emitter, opcode: Op, a: Varnode, b: Varnode, isSigned: boolean): Varnode {
  return e.binary(opcode, e.resize(a, 4, isSigned), e.resize(b, 4, isSigned));
}

function saturating(opcode: Op, isSigned: boolean): LaneOperation {
  return (e, a, b) => saturate(e, widened(e, opcode, a, b, isSigned), a.size, isSigned);
}

function highProduct(isSigned: boolean): LaneOperation {
  return (e, a, b) => e.resize(e.binary(Op.INT_RIGHT, widened(e, Op.INT_MULT, a, b, isSigned), 16), 2);
}

function halvedUpwards(e: Emitter, value: Varnode, size: number): Varnode {
  return e.resize(e.binary(Op.INT_RIGHT, e.binary(Op.INT_ADD, value, 1), 1), size);
}

const average: LaneOperation = (e, a, b) => halvedUpwards(e, widened(e, Op.INT_ADD, a, b, false), a.size);

const roundedProduct: LaneOperation = (e, a, b) =>
  halvedUpwards(e, e.binary(Op.INT_RIGHT, widened(e, Op.INT_MULT, a, b, true), 14), 2);

const withSignOf: LaneOperation = (e, a, b) =>
  e.select(e.isNegative(b), e.unary(Op.INT_2COMP, a), e.select(e.test(Op.INT_NOTEQUAL, b, 0), a, 0));

function extreme(less: Op, isMaximum: boolean): LaneOperation {
  return (e, a, b) => e.select(e.test(less, a, b), isMaximum ? b : a, isMaximum ? a : b);
}

/** With one register for both sources, the result does not depend on it. */
export function orConstant(value: number, semantics: VectorSemantics): VectorSemantics {
  return (v) => (v.hasOneSource ? v.fill(8, () => v.e.constant(value, 8)) : semantics(v));
}

/** Tests the second source against the first. AVX-512 gives a bit for each lane, and the others a whole lane. */
function comparing(size: number, test: Op): VectorSemantics {
  return (v) => {
    const holds = (index: number): Varnode => v.e.test(test, v.lane(v.b, size, index), v.lane(v.a, size, index));
    if (v.evex !== null) return v.fillMask(size, holds);
    if (v.hasOneSource && test === Op.INT_EQUAL) return v.fill(8, () => v.e.constant(-1, 8));
    return v.fill(size, (index) => v.e.mask(holds(index), size));
  };
}

function evenProducts(isSigned: boolean): VectorSemantics {
  return (v) =>
    v.fill(8, (index) => {
      const [a, b] = [v.a, v.b].map((source) => v.e.resize(v.lane(source, 4, index * 2), 8, isSigned));
      return v.e.binary(Op.INT_MULT, a, b);
    });
}

/** Sums of two products. Of bytes, the first factor is unsigned and the sum saturates. */
function sumsOfProducts(size: number): VectorSemantics {
  return (v) =>
    v.fill(size * 2, (index) => {
      const { e } = v;
      const [low, high] = [index * 2, index * 2 + 1].map((at) =>
        e.binary(Op.INT_MULT, e.resize(v.lane(v.a, size, at), 4, size === 2), e.resize(v.lane(v.b, size, at), 4, true)),
      );
      const sum = e.binary(Op.INT_ADD, low, high);
      return size === 2 ? sum : saturate(e, sum, 2, true);
    });
}

/** The sum of the distances between `count` bytes of the sources, from these places on. */
function distance(v: Vector, inFirst: number, inSecond: number, count: number, size: number): Varnode {
  const { e } = v;
  return range(count)
    .map((place) => {
      const [a, b] = [v.lane(v.a, 1, inFirst + place), v.lane(v.b, 1, inSecond + place)];
      const isLess = e.test(Op.INT_LESS, a, b);
      return e.resize(e.select(isLess, e.binary(Op.INT_SUB, b, a), e.binary(Op.INT_SUB, a, b)), size);
    })
    .reduce((sum, each) => e.binary(Op.INT_ADD, sum, each));
}

const sumOfDistances: VectorSemantics = (v) => v.fill(8, (index) => distance(v, index * 8, index * 8, 8, 8));

/** Three bits of the immediate for each block say where the windows start. */
const slidingDistances: VectorSemantics = (v) =>
  v.fillBlocks(2, (first, place) => {
    const control = v.immediate >> ((first / 8) * 3);
    return distance(v, first * 2 + (control & 4) + place, first * 2 + (control & 3) * 4, 4, 2);
  });

const leastWithPlace: VectorSemantics = (v) => {
  const { e } = v;
  const words = v.lanes(v.b, 2);
  let least = words[0];
  let place = e.constant(0, 2);
  for (let index = 1; index < words.length; index++) {
    const isLess = e.test(Op.INT_LESS, words[index], least);
    place = e.select(isLess, e.constant(index, 2), place);
    least = e.select(isLess, words[index], least);
  }
  return v.write([least, place]);
};

/** Every lane shifts by the immediate, or by the low 64 bits of the last operand. */
function shifting(opcode: Op, size: number): VectorSemantics {
  return (v) => {
    const count = v.hasImmediate ? v.e.constant(v.immediate, 1) : v.b.read(8);
    return v.fill(size, (index) => v.e.binary(opcode, v.lane(v.hasImmediate ? v.b : v.a, size, index), count));
  };
}

function packing(size: number, isSigned: boolean): VectorSemantics {
  return (v) =>
    v.fillBlocks(size, (first, place, count) => {
      const wide = v.lane(place < count / 2 ? v.a : v.b, size * 2, first / 2 + (place % (count / 2)));
      return saturate(v.e, wide, size, isSigned);
    });
}

function extending(from: number, to: number, isSigned: boolean): VectorSemantics {
  return (v) => v.fill(to, (index) => v.e.resize(v.lane(v.b, from, index), to, isSigned));
}

function signBits(size: number): VectorSemantics {
  return (v) => {
    const { e } = v;
    const bits = v
      .lanes(v.b, size, v.b.size / size)
      .map((lane, index) => e.binary(Op.INT_LEFT, e.resize(e.isNegative(lane), 4), index));
    return v.writeScalar(bits.reduce((all, bit) => e.binary(Op.INT_OR, all, bit)));
  };
}

export const andNot: LaneOperation = (e, a, b) => e.binary(Op.INT_AND, e.unary(Op.INT_NEGATE, a), b);

/** Tests the bits that the mask has in each 8 bytes. */
function testing(mask: bigint): VectorSemantics {
  return (v) => {
    const { e } = v;
    const others = v.lanes(v.b, 8);
    const isClear = (combine: LaneOperation): Varnode => {
      const lanes = v.lanes(v.a, 8).map((lane, index) => combine(e, lane, others[index], index));
      const any = lanes.reduce((all, lane) => e.binary(Op.INT_OR, all, lane));
      return e.test(Op.INT_EQUAL, e.binary(Op.INT_AND, any, mask), 0);
    };
    return setFlags(e, { ZF: isClear(operation(Op.INT_AND)), CF: isClear(andNot), OF: 0, SF: 0, PF: 0, AF: 0 });
  };
}

function defineBitwise(define: Define): void {
  for (const [pattern, size] of Object.entries({ "P*": 8, "*PD": 8, "*PS": 4 })) {
    define(pattern.replace("*", "AND"), lanewise(size, operation(Op.INT_AND)));
    define(pattern.replace("*", "OR"), lanewise(size, operation(Op.INT_OR)));
    define(pattern.replace("*", "XOR"), orConstant(0, lanewise(size, operation(Op.INT_XOR))));
    define(pattern.replace("*", "ANDN"), lanewise(size, andNot));
  }
  define("PTEST", testing(-1n));
  define("TESTPS", testing(0x8000_0000_8000_0000n));
  define("TESTPD", testing(0x8000_0000_0000_0000n));
  define("PMOVMSKB", signBits(1));
  define("MOVMSKPS", signBits(4));
  define("MOVMSKPD", signBits(8));
}

function defineForSize(define: Define, suffix: string, size: number): void {
  const each = (name: string, compute: LaneOperation): void => define(`P${name}${suffix}`, lanewise(size, compute));
  define(`PCMPEQ${suffix}`, comparing(size, Op.INT_EQUAL));
  define(`PCMPGT${suffix}`, comparing(size, Op.INT_SLESS));
  each("MINS", extreme(Op.INT_SLESS, false));
  each("MAXS", extreme(Op.INT_SLESS, true));
  each("MINU", extreme(Op.INT_LESS, false));
  each("MAXU", extreme(Op.INT_LESS, true));
  each("MULL", operation(Op.INT_MULT));
  each("AVG", average);
  each("SIGN", withSignOf);
  each("ABS", (e, _, b) => e.select(e.isNegative(b), e.unary(Op.INT_2COMP, b), b));
  for (const [name, opcode] of Object.entries({ ADD: Op.INT_ADD, SUB: Op.INT_SUB })) {
    each(name, operation(opcode));
    each(`${name}S`, saturating(opcode, true));
    each(`${name}US`, saturating(opcode, false));
    define(`PH${name}${suffix}`, horizontal(size, operation(opcode)));
    define(`PH${name}S${suffix}`, horizontal(size, saturating(opcode, true)));
  }
  for (const [name, opcode] of Object.entries(SHIFTS)) {
    define(`P${name}${suffix}`, shifting(opcode, size));
    each(`${name}V`, operation(opcode));
  }
  for (const [wider, to] of Object.entries(INTEGER_SIZES).filter(([, to]) => to > size)) {
    define(`PMOVSX${suffix}${wider}`, extending(size, to, true));
    define(`PMOVZX${suffix}${wider}`, extending(size, to, false));
  }
}

export function defineIntegerLanes(define: Define): void {
  defineBitwise(define);
  for (const [suffix, size] of Object.entries(INTEGER_SIZES)) defineForSize(define, suffix, size);
  define("PMULHW", lanewise(2, highProduct(true)));
  define("PMULHUW", lanewise(2, highProduct(false)));
  define("PMULHRSW", lanewise(2, roundedProduct));
  define("PMULDQ", evenProducts(true));
  define("PMULUDQ", evenProducts(false));
  define("PMADDWD", sumsOfProducts(2));
  define("PMADDUBSW", sumsOfProducts(1));
  define("PSADBW", sumOfDistances);
  define("MPSADBW", slidingDistances);
  define("PHMINPOSUW", leastWithPlace);
  define("PACKSSWB", packing(1, true));
  define("PACKSSDW", packing(2, true));
  define("PACKUSWB", packing(1, false));
  define("PACKUSDW", packing(2, false));
}
