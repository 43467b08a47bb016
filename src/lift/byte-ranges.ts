// Cuts byte-addressed storage into SSA variables. Registers overlap (`al`, `ax`, `eax`, `rax`), and so do accesses to
// the stack, but an SSA variable must not overlap another. So all that overlaps becomes one variable, and a narrower
// access reads or writes a part of it.
//
// Layer: lift. It may import state and the layers before that.
import { EXTENDED_FLOAT_SIZE } from "../pcode/sizes.ts";

export interface ByteRange {
  readonly start: number;
  readonly size: number;
}

const LANE = 8;

/**
 * The range of each variable, in order. A vector is cut into eight-byte lanes, so that its scalar uses leave no trace
 * of it.
 */
export function cutIntoVariables(ranges: readonly ByteRange[]): ByteRange[] {
  const sorted = ranges.toSorted((a, b) => a.start - b.start);
  const variableRanges: ByteRange[] = [];
  for (let index = 0; index < sorted.length; ) {
    const first = sorted[index];
    const { start } = first;
    let end = start + sorted[index].size;
    for (index++; index < sorted.length && sorted[index].start < end; index++) {
      end = Math.max(end, sorted[index].start + sorted[index].size);
    }
    const step = end - start === EXTENDED_FLOAT_SIZE ? EXTENDED_FLOAT_SIZE : LANE;
    if (first.size === end - start && first.size <= step) variableRanges.push(first);
    else for (let at = start; at < end; at += step) variableRanges.push({ start: at, size: Math.min(step, end - at) });
  }
  return variableRanges;
}

/** The index of the variable that holds this byte. */
export function variableAt(variableRanges: readonly ByteRange[], position: number): number {
  let low = 0;
  let high = variableRanges.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (variableRanges[middle].start <= position) low = middle;
    else high = middle - 1;
  }
  return low;
}

export function overlapInBytes(a: ByteRange, b: ByteRange): boolean {
  return a.start < b.start + b.size && b.start < a.start + a.size;
}
