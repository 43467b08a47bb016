// NEON's transfers to and from memory and the general registers.
import { Op } from "../../pcode/opcode.ts";
import type { Varnode } from "../../pcode/raw.ts";
import type { Emitter } from "../emitter.ts";
import { bits, fieldD, fieldN, general, lane, readLanes, writeLanes } from "./registers.ts";

/** By the type field: members of a structure, registers for each member, and the distance between members. */
const LAYOUTS = [
  [4, 1, 1],
  [4, 1, 2],
  [1, 4, 1],
  [2, 2, 2],
  [3, 1, 1],
  [3, 1, 2],
  [1, 3, 1],
  [1, 1, 1],
  [2, 1, 1],
  [2, 1, 2],
  [1, 2, 1],
];

/** For each element of memory in turn, the lanes that it goes to or comes from. */
function elementLanes(e: Emitter, word: number): Varnode[][] | undefined {
  const first = fieldD(word);
  if (!bits(word, 23)) {
    const layout = LAYOUTS[bits(word, 8, 4)];
    if (layout === undefined) return undefined;
    const [members, registers, distance] = layout;
    const size = members === 1 && !e.language.isBigEndian ? 8 : 1 << bits(word, 6, 2);
    return Array.from({ length: (members * registers * 8) / size }, (_, at) => [
      lane(e, first + (at % members) * distance, size, Math.floor(at / members)),
    ]);
  }
  const members = { length: bits(word, 8, 2) + 1 };
  const sizeLog = bits(word, 10, 2);
  if (sizeLog < 3) {
    const distance = sizeLog > 0 ? 1 + bits(word, 4 + sizeLog) : 1;
    const index = bits(word, 4, 4) >> (sizeLog + 1);
    return Array.from(members, (_, member) => [lane(e, first + member * distance, 1 << sizeLog, index)]);
  }
  const size = Math.min(4, 1 << bits(word, 6, 2));
  const spread = 1 + bits(word, 5);
  return Array.from(members, (_, member) =>
    readLanes(e, first + member * spread, size, members.length === 1 ? 8 * spread : 8),
  );
}

/** `vld1` to `vst4`. */
export function emitStructures(e: Emitter, word: number): boolean {
  const elements = elementLanes(e, word);
  if (elements === undefined) return false;
  const base = general(e, bits(word, 16, 4));
  const { size } = elements[0][0];
  for (const [at, lanes] of elements.entries()) {
    const address = e.offset(base, at * size);
    if (bits(word, 21)) {
      const value = e.load(address, size);
      for (const to of lanes) e.copy(to, value);
    } else {
      e.store(address, lanes[0]);
    }
  }
  const step = bits(word, 0, 4);
  if (step !== 15)
    e.emit(Op.INT_ADD, base, base, step === 13 ? e.constant(elements.length * size, 4) : general(e, step));
  return true;
}

/** `vdup` and `vmov` between a general register and lanes. */
export function emitLaneMove(e: Emitter, word: number): true {
  const register = general(e, bits(word, 12, 4));
  const size = bits(word, 22) ? 1 : bits(word, 5) ? 2 : 4;
  const element = lane(e, fieldN(word), size, Math.floor((bits(word, 21) * 4 + bits(word, 5, 2)) / size));
  if (bits(word, 20)) e.copy(register, e.resize(element, 4, !bits(word, 23)));
  else if (!bits(word, 23)) e.copy(element, e.resize(register, size));
  else writeLanes(e, fieldN(word), new Array((8 << bits(word, 21)) / size).fill(e.resize(register, size)));
  return true;
}
