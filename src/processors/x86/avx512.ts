// The instructions that AVX-512 adds. Those that it shares with AVX are in the other `vector-` files, and `Vector`
// applies the mask to them all.
import { Op } from "../../pcode/opcode.ts";
import type { Varnode } from "../../pcode/raw.ts";
import type { Emitter } from "../emitter.ts";
import { isMaskedIn } from "./evex.ts";
import { MemoryOperand, type Operand } from "./operands.ts";
import {
  BLOCK,
  type Define,
  INTEGER_SIZES,
  type LaneOperation,
  lanewise,
  operation,
  range,
  type Vector,
  type VectorSemantics,
} from "./vector.ts";
import { andNot, orConstant } from "./vector-integer.ts";
import { choose } from "./vector-moves.ts";

/** The suffixes of lanes of each size, for integers and for floats. */
const SUFFIXES = { ...INTEGER_SIZES, PS: 4, PD: 8 };

/** By the immediate: bit 2 negates the test. */
function comparing(size: number, isSigned: boolean): VectorSemantics {
  const tests = [Op.INT_EQUAL, isSigned ? Op.INT_SLESS : Op.INT_LESS, isSigned ? Op.INT_SLESSEQUAL : Op.INT_LESSEQUAL];
  return (v) =>
    v.fillMask(size, (index) => {
      const { e, immediate } = v;
      const opcode = tests[immediate & 3];
      if (opcode === undefined) return e.constant((immediate >> 2) & 1, 1);
      const holds = e.test(opcode, v.lane(v.a, size, index), v.lane(v.b, size, index));
      return immediate & 4 ? e.not(holds) : holds;
    });
}

function testingLanes(size: number, test: Op): VectorSemantics {
  return (v) =>
    v.fillMask(size, (index) =>
      v.e.test(test, v.e.binary(Op.INT_AND, v.lane(v.a, size, index), v.lane(v.b, size, index)), 0),
    );
}

/** The function whose truth table this is. The first input gives the highest bit of the row's number. */
function fromTruthTable(e: Emitter, table: number, inputs: readonly Varnode[], size: number): Varnode {
  if (inputs.length === 0) return e.constant(-table, size);
  const [first, ...rest] = inputs;
  const rows = 1 << rest.length;
  const all = (1 << rows) - 1;
  const [whenSet, whenClear] = [table >> rows, table & all];
  const of = (part: number): Varnode => fromTruthTable(e, part, rest, size);
  if (whenSet === whenClear) return of(whenClear);
  if (whenSet === (whenClear ^ all)) return e.binary(Op.INT_XOR, first, of(whenClear));
  if (whenSet === all) return e.binary(Op.INT_OR, first, of(whenClear));
  return e.binary(Op.INT_OR, e.binary(Op.INT_AND, first, of(whenSet)), andNot(e, first, of(whenClear), 0));
}

function ternaryLogic(size: number): VectorSemantics {
  return (v) =>
    v.fill(size, (index) => {
      const inputs = v.operands.map((operand) => v.lane(operand, size, index));
      return fromTruthTable(v.e, v.immediate, inputs, size);
    });
}

/** Each lane is the lane of the tables, side by side, that `indexes` names. */
function lookingUp(v: Vector, size: number, indexes: Operand, tables: readonly Operand[]): undefined {
  const { e } = v;
  const wordSize = size < 4 ? 8 : size;
  const words = tables.flatMap((table) => v.lanes(table, wordSize));
  const inWord = wordSize / size;
  return v.fill(size, (index) => {
    const control = v.lane(indexes, size, index);
    const word = choose(e, words, control, inWord);
    if (inWord === 1) return word;
    const shift = e.binary(Op.INT_MULT, e.binary(Op.INT_AND, control, inWord - 1), size * 8);
    return e.resize(e.binary(Op.INT_RIGHT, word, shift), size);
  });
}

const shuffleBlocks: VectorSemantics = (v) => {
  const count = v.width / BLOCK;
  const bits = count / 2;
  return v.fill(BLOCK, (index) =>
    v.lane(index < count / 2 ? v.a : v.b, BLOCK, (v.immediate >> (index * bits)) % count),
  );
};

function aligning(size: number): VectorSemantics {
  return (v) => {
    const count = v.width / size;
    return v.fill(size, (index) => {
      const at = index + (v.immediate % count);
      return v.lane(at < count ? v.b : v.a, size, at % count);
    });
  };
}

function blendingByRegister(size: number): VectorSemantics {
  return (v) => {
    const { e, evex } = v;
    const lanes = range(v.width / size).map((index) => {
      const chosen = v.lane(v.b, size, index);
      if (!evex?.mask) return chosen;
      return e.select(isMaskedIn(e, evex.mask, index), chosen, evex.zeroes ? 0 : v.lane(v.a, size, index));
    });
    return v.writeUnmasked(lanes);
  };
}

/** `kind` is empty, or `S` or `US` for a saturation with or without sign. */
function narrowing(from: number, to: number, kind: string): VectorSemantics {
  const highest = (1n << BigInt(to * 8 - Number(kind === "S"))) - 1n;
  return (v) => {
    const { e } = v;
    const narrowed = v.lanes(v.b, from, v.b.size / from).map((lane) => {
      if (kind === "") return e.resize(lane, to);
      const less = kind === "S" ? Op.INT_SLESS : Op.INT_LESS;
      const lowered = e.select(e.test(less, lane, highest), lane, highest);
      const lowest = e.constant(kind === "S" ? ~highest : 0, from);
      return e.resize(e.select(e.test(less, lowest, lowered), lowered, lowest), to);
    });
    return v.write(narrowed);
  };
}

/** How many bits of the mask lie below this one. */
function placeOf(e: Emitter, mask: Varnode, index: number): Varnode {
  return e.op(Op.POPCOUNT, e.language.dataSpace.addressSize, e.binary(Op.INT_AND, mask, (1n << BigInt(index)) - 1n));
}

function packedPointer(e: Emitter, memory: MemoryOperand, mask: Varnode, index: number, size: number): Varnode {
  return e.binary(Op.INT_ADD, memory.pointer, e.binary(Op.INT_MULT, placeOf(e, mask, index), size));
}

/** The lanes that the mask has go to the low end, side by side. */
function compressing(size: number): VectorSemantics {
  return (v) => {
    const { e, to, evex } = v;
    const lanes = v.lanes(v.b, size);
    if (!evex?.mask) return v.write(lanes);
    const { mask } = evex;
    if (to instanceof MemoryOperand) {
      for (const [index, lane] of lanes.entries()) {
        const pointer = packedPointer(e, to, mask, index, size);
        e.when(isMaskedIn(e, mask, index), () => e.store(pointer, lane));
      }
      return undefined;
    }
    let rest = e.binary(Op.INT_AND, mask, (1n << BigInt(lanes.length)) - 1n);
    const packed = lanes.map((_, index) => {
      const next = choose(e, lanes, e.op(Op.TZCOUNT, 1, rest), 1);
      const value = e.select(e.test(Op.INT_NOTEQUAL, rest, 0), next, evex.zeroes ? 0 : v.lane(to, size, index));
      rest = e.binary(Op.INT_AND, rest, e.binary(Op.INT_SUB, rest, 1));
      return value;
    });
    return v.writeUnmasked(packed);
  };
}

function expanding(size: number): VectorSemantics {
  return (v) => {
    const { e, b: from, evex } = v;
    if (!evex?.mask) return v.write(v.lanes(from, size));
    const { mask } = evex;
    if (!(from instanceof MemoryOperand))
      return v.fill(size, (index) => choose(e, v.lanes(from, size), placeOf(e, mask, index), 1));
    return v.fill(size, (index) => {
      const pointer = packedPointer(e, from, mask, index, size);
      const value = e.snapshot(e.constant(0, size));
      e.when(isMaskedIn(e, mask, index), () => e.copy(value, e.load(pointer, size)));
      return value;
    });
  };
}

/** A gather or a scatter, which clears its mask. */
function throughIndexes(indexSize: number, size: number): VectorSemantics {
  return (v) => {
    const { e, to, b: from, evex } = v;
    const [memory, data] = to.kind === "memory" ? [to, from] : [from, to];
    if (!(memory instanceof MemoryOperand) || memory.indexes === undefined || !evex?.mask) return false;
    const { indexes } = memory;
    const { mask } = evex;
    const lanes = v.lanes(data, size, Math.min(data.size / size, indexes.size / indexSize)).map((lane, index) => {
      const value = e.snapshot(lane);
      const pointer = memory.pointerWith(e.part(indexes, index * indexSize, indexSize));
      const move = (): void => (memory === to ? e.store(pointer, value) : e.copy(value, e.load(pointer, size)));
      e.when(isMaskedIn(e, mask, index), move);
      return value;
    });
    e.copy(mask, 0);
    return memory === to ? undefined : v.writeUnmasked(lanes);
  };
}

/** A bit for each lane below that is equal. */
function conflicts(size: number): VectorSemantics {
  return (v) => {
    const { e } = v;
    const lanes = v.lanes(v.b, size);
    return v.fill(size, (index) =>
      lanes
        .slice(0, index)
        .map((lane, at) => e.binary(Op.INT_LEFT, e.resize(e.test(Op.INT_EQUAL, lane, lanes[index]), size), at))
        .reduce((all, bit) => e.binary(Op.INT_OR, all, bit), e.constant(0, size)),
    );
  };
}

/** Adds products of narrow lanes to the destination. Of bytes, the first factor is unsigned. */
function dotProducts(size: number): VectorSemantics {
  return (v) =>
    v.fill(4, (index) => {
      const { e } = v;
      const products = range(4 / size).map((place) => {
        const [a, b] = [v.a, v.b].map((source) => v.lane(source, size, (index * 4) / size + place));
        return e.binary(Op.INT_MULT, e.resize(a, 4, size === 2), e.resize(b, 4, true));
      });
      return products.reduce((sum, product) => e.binary(Op.INT_ADD, sum, product), v.lane(v.to, 4, index));
    });
}

/** Shifts a lane, and fills it from another. */
function doubleShift(size: number, isLeft: boolean, isVariable: boolean): VectorSemantics {
  const [opcode, opposite] = isLeft ? [Op.INT_LEFT, Op.INT_RIGHT] : [Op.INT_RIGHT, Op.INT_LEFT];
  return (v) =>
    v.fill(size, (index) => {
      const { e } = v;
      const [value, filler] = (isVariable ? [v.to, v.a] : [v.a, v.b]).map((source) => v.lane(source, size, index));
      const given = isVariable ? v.lane(v.b, size, index) : e.constant(v.immediate, size);
      const count = e.binary(Op.INT_AND, given, size * 8 - 1);
      const entering = e.binary(opposite, filler, e.binary(Op.INT_SUB, e.constant(size * 8, size), count));
      return e.binary(Op.INT_OR, e.binary(opcode, value, count), entering);
    });
}

function defineMaskOperations(define: Define, suffix: string, size: number): void {
  define(`PCMP${suffix}`, comparing(size, true));
  define(`PCMPU${suffix}`, comparing(size, false));
  define(`PTESTM${suffix}`, testingLanes(size, Op.INT_NOTEQUAL));
  define(`PTESTNM${suffix}`, testingLanes(size, Op.INT_EQUAL));
  define(`PMOV${suffix}2M`, (v) => v.fillMask(size, (index) => v.e.isNegative(v.lane(v.b, size, index))));
  define(`PMOVM2${suffix}`, (v) => v.fill(size, (index) => v.e.mask(isMaskedIn(v.e, v.b.read(), index), size)));
}

function defineArithmetic(define: Define, suffix: string, size: number): void {
  const rotateLeft: LaneOperation = operation(Op.INT_ROTATE);
  const rotateRight: LaneOperation = (e, a, b) => e.binary(Op.INT_ROTATE, a, e.unary(Op.INT_2COMP, b));
  for (const [name, rotate] of Object.entries({ PROL: rotateLeft, PROR: rotateRight })) {
    define(`${name}V${suffix}`, lanewise(size, rotate));
    define(`${name}${suffix}`, (v) =>
      v.fill(size, (index) => rotate(v.e, v.lane(v.b, size, index), v.e.constant(v.immediate, size), index)),
    );
  }
  for (const [name, opcode] of Object.entries({ PLZCNT: Op.LZCOUNT, POPCNT: Op.POPCOUNT })) {
    const count: VectorSemantics = (v) => v.fill(size, (index) => v.e.unary(opcode, v.lane(v.b, size, index)));
    define(name + suffix, count);
  }
  for (const [name, isLeft] of Object.entries({ PSHLD: true, PSHRD: false })) {
    define(`${name}${suffix}`, doubleShift(size, isLeft, false));
    define(`${name}V${suffix}`, doubleShift(size, isLeft, true));
  }
  for (const [narrower, to] of Object.entries(INTEGER_SIZES).filter(([, to]) => to < size)) {
    for (const kind of ["", "S", "US"]) define(`PMOV${kind}${suffix}${narrower}`, narrowing(size, to, kind));
  }
}

function defineForWords(define: Define, suffix: string, size: number): void {
  define(`PAND${suffix}`, lanewise(size, operation(Op.INT_AND)));
  define(`POR${suffix}`, lanewise(size, operation(Op.INT_OR)));
  define(`PXOR${suffix}`, orConstant(0, lanewise(size, operation(Op.INT_XOR))));
  define(`PANDN${suffix}`, lanewise(size, andNot));
  define(`PTERNLOG${suffix}`, ternaryLogic(size));
  define(`ALIGN${suffix}`, aligning(size));
  define(`PCONFLICT${suffix}`, conflicts(size));
}

function defineLaneMoves(define: Define, suffix: string, size: number): void {
  const prefix = suffix.length === 1 ? "P" : "";
  define(`PERM${suffix}`, (v) => !v.hasImmediate && lookingUp(v, size, v.a, [v.b]));
  define(`PERMI2${suffix}`, (v) => lookingUp(v, size, v.to, [v.a, v.b]));
  define(`PERMT2${suffix}`, (v) => lookingUp(v, size, v.a, [v.to, v.b]));
  define(`${prefix}BLENDM${suffix}`, blendingByRegister(size));
  define(`${prefix}COMPRESS${suffix}`, compressing(size));
  define(`${prefix}EXPAND${suffix}`, expanding(size));
  for (const [index, indexSize] of Object.entries({ D: 4, Q: 8 }))
    define(`${prefix}GATHER${index}${suffix} ${prefix}SCATTER${index}${suffix}`, throughIndexes(indexSize, size));
}

function defineBlockMoves(define: Define, shape: string, size: number): void {
  const named = (stem: string): string => `${stem}F${shape} ${stem}I${shape}`;
  define(named("EXTRACT"), (v) => v.write([v.lane(v.b, size, v.immediate % (v.b.size / size))]));
  define(named("INSERT"), (v) =>
    v.fill(size, (index) => (index === v.immediate % (v.width / size) ? v.b.read(size) : v.lane(v.a, size, index))),
  );
  define(named("BROADCAST"), (v) => {
    const value = v.b.read(size);
    return v.fill(size, () => value);
  });
  define(named("SHUF"), shuffleBlocks);
}

/** Each is defined with a V before its name, and holds only for the EVEX encoding. */
export function defineAvx512(define: Define): void {
  for (const [suffix, size] of Object.entries(INTEGER_SIZES)) {
    define(`MOVDQA${size * 8} MOVDQU${size * 8}`, (v) => v.move());
    defineMaskOperations(define, suffix, size);
    defineArithmetic(define, suffix, size);
    if (size >= 4) defineForWords(define, suffix, size);
  }
  for (const [suffix, size] of Object.entries(SUFFIXES)) defineLaneMoves(define, suffix, size);
  for (const [shape, size] of Object.entries({ "32X2": 8, "32X4": 16, "64X2": 16, "32X8": 32, "64X4": 32 }))
    defineBlockMoves(define, shape, size);
  define("PDPBUSD", dotProducts(1));
  define("PDPWSSD", dotProducts(2));
}
