// The ways in which an instruction applies a lane function to its operands.
import { type LaneFunction, mapLanes, pairs } from "../arm/lane-arithmetic.ts";
import type { Emitter } from "../emitter.ts";
import type { Operand } from "./operands.ts";
import { read, readLanes, type Semantics, write, writeLanes } from "./registers.ts";

/** Lane by lane. If it `accumulates`, the destination is the first input. */
export const lanewise =
  (compute: LaneFunction, accumulates = false): Semantics =>
  (e, operands) => {
    const [to] = operands;
    const sources = operands.slice(accumulates ? 0 : 1).map((operand) => readLanes(e, operand, to));
    return writeLanes(e, to, mapLanes(e, sources, compute));
  };

/** Lane by lane, on the half of each narrow source that the instruction's `2` suffix, or its lack, picks. */
export const lengthening =
  (compute: LaneFunction, accumulates = false): Semantics =>
  (e, operands) => {
    const [to] = operands;
    const sources = operands
      .slice(accumulates ? 0 : 1)
      .map((operand) => readLanes(e, operand, to).slice(-to.laneCount));
    return writeLanes(e, to, mapLanes(e, sources, compute));
  };

/** Lane by lane into lanes of half the size. With a `2` suffix they go to the upper half. */
export const narrowing =
  (compute: LaneFunction): Semantics =>
  (e, [to, ...from]) => {
    const sources = from.map((operand) => readLanes(e, operand, from[0]));
    const lanes = mapLanes(e, sources, compute).map((value) => e.resize(value, to.size));
    return writeLanes(e, to, lanes, to.laneCount > lanes.length ? 8 : 0);
  };

export const pairwise =
  (compute: LaneFunction): Semantics =>
  (e, [to, ...from]) => {
    const lanes = from.flatMap((operand) => readLanes(e, operand));
    return writeLanes(e, to, pairs(e, lanes, compute));
  };

/** Reduces a vector to a scalar, as a tree: the order matters for floats. */
export const across =
  (compute: LaneFunction, isSigned = false): Semantics =>
  (e, [to, from]) => {
    let lanes = readLanes(e, from).map((value) => e.resize(value, to.size, isSigned));
    while (lanes.length > 1) lanes = pairs(e, lanes, compute);
    return write(e, to, lanes[0]);
  };

/** Converts a register of either file, or each lane of a vector. */
export function convert(e: Emitter, to: Operand, from: Operand, compute: LaneFunction): undefined {
  if (to.kind !== "vector") return write(e, to, compute(e, read(e, from)));
  return writeLanes(e, to, mapLanes(e, [readLanes(e, from)], compute));
}
