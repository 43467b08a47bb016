// Integers in as few bytes as each needs: seven bits to a byte, low ones first, with the sign moved to the lowest bit.
// Most of what a stored function holds is small, so it takes a third of the room.

import type { IntList } from "./int-list.ts";

const MAX_BYTES = 5;

// One list is converted at a time, so these serve all.
let bytes = new Uint8Array(4096);
let words = new Int32Array(4096);

export function toVarints(list: IntList): Uint8Array {
  if (bytes.length < list.length * MAX_BYTES) bytes = new Uint8Array(2 * list.length * MAX_BYTES);
  let length = 0;
  for (let at = 0; at < list.length; at++) {
    let bits = (list.get(at) << 1) ^ (list.get(at) >> 31);
    for (; bits >>> 7 !== 0; bits >>>= 7) bytes[length++] = bits | 0x80;
    bytes[length++] = bits;
  }
  return bytes.slice(0, length);
}

/** The result starts with the integers, and holds only until the next call. */
export function fromVarints(given: Uint8Array): Int32Array {
  if (words.length < given.length) words = new Int32Array(2 * given.length);
  for (let at = 0, count = 0; at < given.length; count++) {
    let bits = given[at] & 0x7f;
    for (let shift = 7; given[at++] >= 0x80; shift += 7) bits |= (given[at] & 0x7f) << shift;
    words[count] = (bits >>> 1) ^ -(bits & 1);
  }
  return words;
}
