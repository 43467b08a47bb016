// NEON's integer arithmetic. Its float arithmetic flushes subnormals to zero, so compilers do not use it for C.
import { Op } from "../../pcode/opcode.ts";
import type { Varnode } from "../../pcode/raw.ts";
import type { Emitter } from "../emitter.ts";
import {
  accumulating,
  add,
  andNot,
  binary,
  comparison,
  highHalf,
  insertIfClear,
  insertIfSet,
  integerLanes,
  type LaneFunction,
  mapLanes,
  multiply,
  onWidened,
  orNot,
  pairs,
  selectBits,
  shiftAndInsert,
  subtract,
  swapped,
  testBits,
  withImmediate,
} from "./lane-arithmetic.ts";
import { emitRearranging, emitTwoRegisters } from "./neon-unary.ts";
import { bits, fieldD, fieldM, fieldN, lane, readLanes, writeLanes } from "./registers.ts";

/** Lane functions here take the destination's old lane first. */
const overwriting =
  (compute: LaneFunction): LaneFunction =>
  (e, _, ...lanes) =>
    compute(e, ...lanes);

const narrowed =
  (compute: LaneFunction): LaneFunction =>
  (e, old, ...lanes) =>
    e.resize(compute(e, ...lanes), old.size);

function apply(e: Emitter, word: number, size: number, sources: Varnode[][], compute?: LaneFunction): boolean {
  if (compute === undefined) return false;
  const old = readLanes(e, fieldD(word), size, sources[0].length * size);
  return writeLanes(e, fieldD(word), mapLanes(e, [old, ...sources], compute));
}

/** False: the instruction is left as the data has it. */
export function emitNeon(e: Emitter, word: number): boolean {
  if (!bits(word, 23)) return emitSameLength(e, word);
  if (bits(word, 4)) return bits(word, 7) || bits(word, 19, 3) ? emitShift(e, word) : emitImmediate(e, word);
  if (bits(word, 20, 2) < 3) return bits(word, 6) ? emitByElement(e, word) : emitMixedLength(e, word);
  return bits(word, 24) && !bits(word, 11) ? emitTwoRegisters(e, word) : emitRearranging(e, word);
}

function emitSameLength(e: Emitter, word: number): boolean {
  const isSigned = !bits(word, 24);
  const operation = bits(word, 8, 4) * 2 + bits(word, 4);
  const size = operation === 3 ? 8 : 1 << bits(word, 20, 2);
  const sources = [fieldN, fieldM].map((field) => readLanes(e, field(word), size, 8 << bits(word, 6)));
  const lanes = integerLanes(isSigned);

  const pairwise = { 20: lanes.maximum, 21: lanes.minimum, 23: isSigned ? add : undefined }[operation];
  if (pairwise !== undefined) return writeLanes(e, fieldD(word), pairs(e, sources.flat(), pairwise));
  if (operation === 3) {
    const logic = [binary(Op.INT_AND), andNot, binary(Op.INT_OR), orNot, binary(Op.INT_XOR)].map(overwriting);
    const choice = bits(word, 24) * 4 + bits(word, 20, 2);
    return apply(e, word, size, sources, [...logic, selectBits, insertIfSet, insertIfClear][choice]);
  }
  const plain = {
    0: lanes.halvingAdd,
    1: lanes.saturatingAdd,
    2: lanes.roundingHalvingAdd,
    4: lanes.halvingSubtract,
    5: lanes.saturatingSubtract,
    6: swapped(comparison(isSigned ? Op.INT_SLESS : Op.INT_LESS)),
    7: swapped(comparison(isSigned ? Op.INT_SLESSEQUAL : Op.INT_LESSEQUAL)),
    8: swapped(lanes.shiftEitherWay),
    12: lanes.maximum,
    13: lanes.minimum,
    14: lanes.distance,
    16: isSigned ? add : subtract,
    17: isSigned ? testBits : comparison(Op.INT_EQUAL),
    19: isSigned ? multiply : undefined,
  }[operation];
  const accumulates = { 15: accumulating(add, lanes.distance), 18: accumulating(isSigned ? add : subtract, multiply) };
  return apply(e, word, size, sources, plain ? overwriting(plain) : accumulates[operation as 15 | 18]);
}

function emitMixedLength(e: Emitter, word: number): boolean {
  const isSigned = !bits(word, 24);
  const size = 1 << bits(word, 20, 2);
  const operation = bits(word, 8, 4);
  const { widen, distance } = integerLanes(isSigned);
  const narrow = (field: number) => readLanes(e, field, size, 8);
  const wide = (field: number) => readLanes(e, field, size * 2, 16);
  const combine = operation & 2 ? subtract : add;
  if (operation === 4 || operation === 6) {
    return isSigned && apply(e, word, size, [wide(fieldN(word)), wide(fieldM(word))], narrowed(highHalf(combine)));
  }
  if (operation === 1 || operation === 3) {
    const sources = [wide(fieldN(word)), narrow(fieldM(word))];
    return apply(e, word, size * 2, sources, overwriting(accumulating(combine, widen)));
  }
  const compute = {
    0: overwriting(onWidened(widen, add)),
    2: overwriting(onWidened(widen, subtract)),
    5: accumulating(add, onWidened(widen, distance)),
    7: overwriting(onWidened(widen, distance)),
    8: accumulating(add, onWidened(widen, multiply)),
    10: accumulating(subtract, onWidened(widen, multiply)),
    12: overwriting(onWidened(widen, multiply)),
  }[operation];
  return apply(e, word, size * 2, [narrow(fieldN(word)), narrow(fieldM(word))], compute);
}

function emitByElement(e: Emitter, word: number): boolean {
  const size = 1 << bits(word, 20, 2);
  if (bits(word, 8) || size === 1) return false;
  const registerBits = size === 2 ? 3 : 4;
  const element = lane(e, bits(word, 0, registerBits), size, fieldM(word) >> registerBits);
  const isLong = bits(word, 9) === 1;
  const vector = readLanes(e, fieldN(word), size, isLong ? 8 : 8 << bits(word, 24));
  const product = isLong ? onWidened(integerLanes(!bits(word, 24)).widen, multiply) : multiply;
  const compute = [accumulating(add, product), accumulating(subtract, product), overwriting(product)][
    bits(word, 10, 2)
  ];
  return apply(e, word, isLong ? size * 2 : size, [vector, vector.map(() => element)], compute);
}

function emitShift(e: Emitter, word: number): boolean {
  const encoded = bits(word, 7) * 64 + bits(word, 16, 6);
  const laneBits = 1 << (31 - Math.clz32(encoded));
  const size = laneBits / 8;
  const isSigned = !bits(word, 24);
  const operation = bits(word, 8, 4);
  const count = e.constant(operation === 5 || operation === 10 ? encoded - laneBits : 2 * laneBits - encoded, 1);
  const sources = (laneSize: number, byteCount: number) => {
    const vector = readLanes(e, fieldM(word), laneSize, byteCount);
    return [vector, vector.map(() => count)];
  };
  const { widen, shiftRight, roundingShiftRight } = integerLanes(isSigned);
  if (operation === 8 && isSigned && size < 8) {
    return apply(e, word, size, sources(size * 2, 16), narrowed(bits(word, 6) ? roundingShiftRight : shiftRight));
  }
  if (operation === 10 && size < 8) {
    return apply(e, word, size * 2, sources(size, 8), (_, _old, a) => e.binary(Op.INT_LEFT, widen(e, a), count));
  }
  const compute = [
    overwriting(shiftRight),
    accumulating(add, shiftRight),
    overwriting(roundingShiftRight),
    accumulating(add, roundingShiftRight),
    shiftAndInsert(Op.INT_RIGHT),
    isSigned ? overwriting(binary(Op.INT_LEFT)) : shiftAndInsert(Op.INT_LEFT),
  ][operation];
  return apply(e, word, size, sources(size, 8 << bits(word, 6)), compute);
}

function emitImmediate(e: Emitter, word: number): boolean {
  const byte = bits(word, 24) * 128 + bits(word, 16, 3) * 16 + bits(word, 0, 4);
  const old = readLanes(e, fieldD(word), 8, 8 << bits(word, 6));
  return writeLanes(e, fieldD(word), withImmediate(e, old, byte, bits(word, 8, 4), bits(word, 5)));
}
