// Sets of unsigned numbers, as lists of ranges.
//
// Layer: idioms. It may import signatures and the layers before that.
import { larger, smaller } from "../ir/linear.ts";

/** Both ends of a range are included. */
export type Ranges = (readonly [bigint, bigint])[];

export function intersect(first: Ranges, second: Ranges): Ranges {
  return first.flatMap(([a, b]) =>
    second.map(([c, d]) => [larger(a, c), smaller(b, d)] as const).filter(([low, high]) => low <= high),
  );
}

/** `count` numbers from `start` on, which wrap round after `ones`. */
export function circular(start: bigint, count: bigint, ones: bigint): Ranges {
  if (count <= 0n) return [];
  const first = start & ones;
  const last = first + count - 1n;
  if (last <= ones) return [[first, last]];
  return [
    [0n, last & ones],
    [first, ones],
  ];
}

/** How many numbers there are. */
export function measure(ranges: Ranges): bigint {
  return ranges.reduce((sum, [low, high]) => sum + high - low + 1n, 0n);
}

/** In order. */
export function numbersIn(ranges: Ranges): bigint[] {
  const numbers: bigint[] = [];
  for (const [low, high] of ranges) for (let number = low; number <= high; number++) numbers.push(number);
  return numbers.sort((a, b) => Number(a - b));
}
