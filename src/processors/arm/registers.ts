// Fields and registers of VFP and NEON instructions, in their ARM encoding.
import type { Varnode } from "../../pcode/raw.ts";
import type { Emitter } from "../emitter.ts";

export const bits = (word: number, low: number, count = 1) => (word >>> low) & ((1 << count) - 1);

/** The numbers of the `d` registers that an instruction names. */
export const fieldD = (word: number) => bits(word, 22) * 16 + bits(word, 12, 4);
export const fieldN = (word: number) => bits(word, 7) * 16 + bits(word, 16, 4);
export const fieldM = (word: number) => bits(word, 5) * 16 + bits(word, 0, 4);

export function general(e: Emitter, number: number): Varnode {
  return e.register(["sp", "lr", "pc"][number - 13] ?? `r${number}`);
}

/** For an `s` register, the top bit of the field is the low bit of its number. */
export function float(e: Emitter, field: number, size: number): Varnode {
  return e.register(size === 8 ? `d${field}` : `s${(field & 15) * 2 + (field >> 4)}`);
}

/** Lanes past the end of one `d` register are in the next. */
export function lane(e: Emitter, first: number, size: number, index: number): Varnode {
  return e.part(e.register(`d${(first + ((index * size) >> 3)) & 31}`), (index * size) & 7, size);
}

export function readLanes(e: Emitter, first: number, size: number, byteCount: number): Varnode[] {
  return Array.from({ length: byteCount / size }, (_, index) => lane(e, first, size, index));
}

/** Gives true, for the caller to report the instruction as emitted. */
export function writeLanes(e: Emitter, first: number, lanes: readonly Varnode[]): true {
  const values = lanes.map((value) => e.snapshot(value));
  for (const [index, value] of values.entries()) e.copy(lane(e, first, value.size, index), value);
  return true;
}
