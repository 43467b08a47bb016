// Stores terms byte by byte, for registers and memory. A byte refers to the term that it is part of, so a value that is
// stored and loaded again keeps its link to the inputs. A read across several writes joins the pieces.
//
// Layer: verify. It may import program and the layers before that.

import { join, slice, type TracedTerm } from "./terms.ts";

/** One byte of a register or of memory: byte number `index` of a term, counted from the least significant. */
export interface TermByte {
  term: TracedTerm | null;
  index: number;
}

/** The bytes come least significant first, and all are filled. What was written whole is read back as the same term. */
export function readBytes(bytes: readonly TermByte[]): TracedTerm {
  let whole: TracedTerm | undefined;
  for (let start = 0, end = 1; start < bytes.length; start = end++) {
    const { term, index } = bytes[start];
    while (end < bytes.length && bytes[end].term === term && bytes[end].index === index + end - start) end++;
    const part = slice(term as TracedTerm, index, end - start);
    whole = whole === undefined ? part : join(part, whole);
  }
  return whole as TracedTerm;
}

export function writeBytes(bytes: readonly TermByte[], term: TracedTerm): void {
  for (let index = 0; index < bytes.length; index++) {
    bytes[index].term = term;
    bytes[index].index = index;
  }
}

export function isFilled(bytes: readonly TermByte[]): boolean {
  for (const byte of bytes) if (byte.term === null) return false;
  return true;
}

/** Like `writeBytes`, but only for the bytes that are still empty. */
export function fillBytes(bytes: readonly TermByte[], term: TracedTerm): void {
  bytes.forEach((byte, index) => {
    if (byte.term !== null) return;
    byte.term = term;
    byte.index = index;
  });
}

export function byteOf(bits: bigint, index: number): number {
  return Number(BigInt.asUintN(8, bits >> BigInt(index * 8)));
}
