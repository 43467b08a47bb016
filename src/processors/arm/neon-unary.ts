// NEON instructions with one source, and those that rearrange lanes.
import { Op } from "../../pcode/opcode.ts";
import type { Emitter } from "../emitter.ts";
import {
  absolute,
  add,
  comparison,
  extractPieces,
  integerLanes,
  type LaneFunction,
  leadingSigns,
  leadingZeros,
  lookUp,
  mapLanes,
  onWidened,
  PERMUTATIONS,
  pairs,
  saturate,
  swapped,
  unary,
} from "./lane-arithmetic.ts";
import { bits, fieldD, fieldM, fieldN, lane, readLanes, writeLanes } from "./registers.ts";

const againstZero =
  (compute: LaneFunction): LaneFunction =>
  (e, a) =>
    compute(e, a, e.constant(0, a.size));

function laneFunction(operation: number): LaneFunction | undefined {
  return {
    8: leadingSigns,
    9: leadingZeros,
    10: unary(Op.POPCOUNT),
    11: unary(Op.INT_NEGATE),
    16: againstZero(swapped(comparison(Op.INT_SLESS))),
    17: againstZero(swapped(comparison(Op.INT_SLESSEQUAL))),
    18: againstZero(comparison(Op.INT_EQUAL)),
    19: againstZero(comparison(Op.INT_SLESSEQUAL)),
    20: againstZero(comparison(Op.INT_SLESS)),
    22: absolute,
    23: unary(Op.INT_2COMP),
    60: unary(Op.FLOAT_INT2FLOAT),
    61: unary(Op.FLOAT_UINT2FLOAT),
    62: unary(Op.FLOAT_TRUNC),
    63: unary(Op.FLOAT_TRUNC_UNSIGNED),
  }[operation];
}

export function emitTwoRegisters(e: Emitter, word: number): boolean {
  const operation = bits(word, 16, 2) * 16 + bits(word, 7, 4);
  const size = operation === 11 ? 8 : 1 << bits(word, 18, 2);
  const byteCount = 8 << bits(word, 6);
  const to = fieldD(word);
  const from = readLanes(e, fieldM(word), size, byteCount);
  const compute = laneFunction(operation);
  if (compute !== undefined) return writeLanes(e, to, mapLanes(e, [from], compute));
  if (size === 8) return false;

  switch (operation) {
    case 0:
    case 1:
    case 2: {
      const flipped = (8 >> operation) / size - 1;
      const reversed = from.map((_, at) => from[at ^ flipped]);
      return flipped > 0 && writeLanes(e, to, reversed);
    }
    case 4:
    case 5:
    case 12:
    case 13: {
      const sums = pairs(e, from, onWidened(integerLanes(!(operation & 1)).widen, add));
      return writeLanes(e, to, operation < 8 ? sums : mapLanes(e, [readLanes(e, to, size * 2, byteCount), sums], add));
    }
    case 33:
    case 34:
    case 35: {
      const pick = PERMUTATIONS[["trn", "uzp", "zip"][operation - 33]];
      const joined = [...readLanes(e, to, size, byteCount), ...from].map((value) => e.snapshot(value));
      const [first, second] = [0, 1].map((part) => from.map((_, at) => joined[pick(at, from.length, part)]));
      return writeLanes(e, to, first) && writeLanes(e, fieldM(word), second);
    }
    case 36:
    case 37: {
      // Plain, signed to unsigned, signed, unsigned.
      const kind = bits(word, 6, 2);
      const narrow = readLanes(e, fieldM(word), size * 2, 16).map((value) =>
        e.resize(kind === 0 ? value : saturate(e, value, size * 8, kind < 3, kind === 2), size),
      );
      return writeLanes(e, to, narrow);
    }
    case 38: {
      const { widen } = integerLanes(false);
      const shifted = from.map((value) => e.binary(Op.INT_LEFT, widen(e, value), size * 8));
      return writeLanes(e, to, shifted);
    }
    default:
      return false;
  }
}

/** `vext`, `vtbl`, `vtbx`, and `vdup` of a lane. */
export function emitRearranging(e: Emitter, word: number): boolean {
  const to = fieldD(word);
  const byteCount = 8 << bits(word, 6);
  if (!bits(word, 24)) {
    const pieces = [fieldN, fieldM].flatMap((field) => readLanes(e, field(word), 8, byteCount));
    return bits(word, 8, 4) < byteCount && writeLanes(e, to, extractPieces(e, pieces, bits(word, 8, 4), byteCount / 8));
  }
  if (!bits(word, 10)) {
    const table = readLanes(e, fieldN(word), 8, 8 + 8 * bits(word, 8, 2));
    const bytes = readLanes(e, fieldM(word), 1, 8).map((index, at) =>
      lookUp(e, table, index, bits(word, 6) ? lane(e, to, 1, at) : e.constant(0, 1)),
    );
    return writeLanes(e, to, bytes);
  }
  const place = bits(word, 16, 4);
  const size = place & -place & 7;
  if (size === 0) return false;
  return writeLanes(e, to, new Array(byteCount / size).fill(lane(e, fieldM(word), size, Math.floor(place / size / 2))));
}
