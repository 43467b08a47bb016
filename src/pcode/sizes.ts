// Sizes of values, in bytes.

export function roundUpToPowerOfTwo(size: number): number {
  return size <= 1 ? 1 : 1 << (32 - Math.clz32(size - 1));
}

/** Of the x87's extended float: the one value wider than a word that is neither a vector nor a pair. */
export const EXTENDED_FLOAT_SIZE = 10;
