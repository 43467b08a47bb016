/** A run of bytes that is one SSA variable. */
export interface ByteRange {
  readonly start: number;
  readonly size: number;
}

const LANE = 8;

/**
 * Groups overlapping ranges into variables, in order of their start. A group wider than eight bytes is cut into
 * eight-byte lanes, unless it is an extended float.
 */
export function cutIntoVariables(ranges: readonly ByteRange[]): ByteRange[] {
  const sorted = [...ranges].sort((a, b) => a.start - b.start);
  const variableRanges: ByteRange[] = [];
  for (let index = 0; index < sorted.length; ) {
    const start = sorted[index].start;
    let end = start + sorted[index].size;
    for (index++; index < sorted.length && sorted[index].start < end; index++) {
      end = Math.max(end, sorted[index].start + sorted[index].size);
    }
    const step = end - start === 10 ? 10 : LANE;
    for (let at = start; at < end; at += step) variableRanges.push({ start: at, size: Math.min(step, end - at) });
  }
  return variableRanges;
}

/** The index of the chunk that holds this byte. */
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
