import type { Emitter } from "../emitter.ts";

export type Semantics = (e: Emitter, word: number) => void;

export const fieldD = (word: number) => (word >> 21) & 31;
export const fieldA = (word: number) => (word >> 16) & 31;
export const fieldB = (word: number) => (word >> 11) & 31;
export const fieldC = (word: number) => (word >> 6) & 31;
