// A 64-bit number as two signed 32-bit halves, which unlike a `bigint` need no allocation.

const scratch = new DataView(new ArrayBuffer(8));

export function lowHalf(number: bigint): number {
  scratch.setBigUint64(0, number, true);
  return scratch.getInt32(0, true);
}

export function highHalf(number: bigint): number {
  scratch.setBigUint64(0, number, true);
  return scratch.getInt32(4, true);
}

const SMALL_NUMBERS = Array.from({ length: 1024 }, (_, number) => BigInt(number));

/** Without sign. */
export function fromHalves(low: number, high: number): bigint {
  if (high === 0 && low >= 0 && low < SMALL_NUMBERS.length) return SMALL_NUMBERS[low];
  scratch.setInt32(0, low, true);
  scratch.setInt32(4, high, true);
  return scratch.getBigUint64(0, true);
}

/** 1 if adding two low halves carries into the high ones, else 0. */
export function carryOf(first: number, second: number): number {
  return ((first & second) | ((first | second) & ~((first + second) | 0))) >>> 31;
}

/** Of a whole number with its sign. Most are small, and need no allocation. */
export function toBigint(number: number): bigint {
  return number >= 0 && number < SMALL_NUMBERS.length ? SMALL_NUMBERS[number] : BigInt(number);
}
