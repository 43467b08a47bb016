import { Op } from "../../pcode/opcode.ts";
import type { Varnode } from "../../pcode/raw.ts";
import type { Emitter } from "../emitter.ts";
import type { Operand } from "./operands.ts";

/** Emits an instruction's p-code. False: this form needs no correction, and what was emitted is dropped. */
export type Semantics = (e: Emitter, operands: readonly Operand[], word: number) => boolean | undefined;
export type Table = Map<string, Semantics>;

export function lane(e: Emitter, register: number, size: number, index: number): Varnode {
  return e.part(e.register(`q${register}`), index * size, size);
}

/** The value of an operand that has just one. An immediate takes the given size. */
export function read(e: Emitter, operand: Operand, size = operand.size): Varnode {
  if (operand.kind === "immediate") return e.constant(operand.value, size);
  if (operand.kind !== "general") return lane(e, operand.register, operand.size, operand.value);
  return operand.register === 31 ? e.constant(0, operand.size) : e.register(operand.text);
}

/** The lanes of a vector. Any other operand is repeated to match `shape`. */
export function readLanes(e: Emitter, operand: Operand, shape: Operand = operand): Varnode[] {
  if (operand.kind !== "vector") return new Array(shape.laneCount).fill(read(e, operand, shape.size));
  return Array.from({ length: operand.laneCount }, (_, index) => lane(e, operand.register, operand.size, index));
}

/** The same register, seen as 8-byte lanes. */
export function inPieces(operand: Operand): Operand {
  return { ...operand, kind: "vector", size: 8, laneCount: (operand.size * operand.laneCount) / 8 };
}

/** Clears the rest of the register, unless the operand is an element. */
export function write(e: Emitter, operand: Operand, value: Varnode): undefined {
  if (operand.kind === "element") e.copy(read(e, operand), value);
  else if (operand.kind !== "general") writeLanes(e, operand, [value]);
  else if (operand.text === "sp") e.copy(e.register("sp"), value);
  else if (operand.register !== 31) e.copy(e.register(`x${operand.register}`), e.resize(value, 8));
}

/** Fills the register from `firstByte` on, and clears what is left above. */
export function writeLanes(e: Emitter, { register }: Operand, lanes: readonly Varnode[], firstByte = 0): undefined {
  const values = lanes.length === 1 ? [e.resize(lanes[0], 8)] : lanes.map((value) => e.snapshot(value));
  const size = values[0].size;
  for (const [index, value] of values.entries()) e.copy(lane(e, register, size, firstByte / size + index), value);
  if (firstByte + values.length * size === 8) e.emit(Op.COPY, lane(e, register, 8, 1), e.constant(0, 8));
}
