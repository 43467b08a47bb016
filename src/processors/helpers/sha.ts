// The rounds and the message schedules of SHA-1 and SHA-256 (FIPS 180-4), in plain p-code on 32-bit words.
import { Op } from "../../pcode/opcode.ts";
import type { Varnode } from "../../pcode/raw.ts";
import type { Emitter } from "../emitter.ts";

export type Mixer = (e: Emitter, x: Varnode, y: Varnode, z: Varnode) => Varnode;

export function sum(e: Emitter, ...words: Varnode[]): Varnode {
  return words.reduce((total, word) => e.binary(Op.INT_ADD, total, word));
}

export function parity(e: Emitter, ...words: Varnode[]): Varnode {
  return words.reduce((total, word) => e.binary(Op.INT_XOR, total, word));
}

export const choice: Mixer = (e, x, y, z) => parity(e, e.binary(Op.INT_AND, parity(e, y, z), x), z);

export const majority: Mixer = (e, x, y, z) =>
  e.binary(Op.INT_OR, e.binary(Op.INT_AND, x, y), e.binary(Op.INT_AND, e.binary(Op.INT_OR, x, y), z));

function rotations(e: Emitter, word: Varnode, ...toTheRight: number[]): Varnode[] {
  return toTheRight.map((count) => e.binary(Op.INT_ROTATE, word, 32 - count));
}

export function sigma0(e: Emitter, word: Varnode): Varnode {
  return parity(e, ...rotations(e, word, 7, 18), e.binary(Op.INT_RIGHT, word, 3));
}

function sigma1(e: Emitter, word: Varnode): Varnode {
  return parity(e, ...rotations(e, word, 17, 19), e.binary(Op.INT_RIGHT, word, 10));
}

/** The next four words of SHA-256's schedule, from their other terms and the two words before them. */
export function finishSchedule(e: Emitter, partial: readonly Varnode[], before: readonly Varnode[]): Varnode[] {
  const words = [...before];
  for (const [at, word] of partial.entries()) words.push(sum(e, word, sigma1(e, words[at])));
  return words.slice(2);
}

/** The state is `a` to `h`. Each of `words` has its round's constant added already. */
export function sha256Rounds(e: Emitter, start: readonly Varnode[], words: readonly Varnode[]): readonly Varnode[] {
  return words.reduce(([a, b, c, d, fifth, f, g, h], word) => {
    const first = sum(e, h, parity(e, ...rotations(e, fifth, 6, 11, 25)), choice(e, fifth, f, g), word);
    const second = sum(e, parity(e, ...rotations(e, a, 2, 13, 22)), majority(e, a, b, c));
    return [sum(e, first, second), a, b, c, sum(e, d, first), fifth, f, g];
  }, start);
}

/** The same for the five words of SHA-1. */
export function sha1Rounds(
  e: Emitter,
  start: readonly Varnode[],
  words: readonly Varnode[],
  mix: Mixer,
): readonly Varnode[] {
  return words.reduce(([a, b, c, d, fifth], word) => {
    const next = sum(e, e.binary(Op.INT_ROTATE, a, 5), mix(e, b, c, d), fifth, word);
    return [next, a, e.binary(Op.INT_ROTATE, b, 30), c, d];
  }, start);
}

/** The next four words of SHA-1's schedule, from their other terms and the three words before them. */
export function finishSha1Schedule(e: Emitter, partial: readonly Varnode[], before: readonly Varnode[]): Varnode[] {
  const words = [...before];
  for (const [at, word] of partial.entries()) words.push(e.binary(Op.INT_ROTATE, parity(e, word, words[at]), 1));
  return words.slice(3);
}
