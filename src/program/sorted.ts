// Searches in lists that are in order of address.
//
// Layer: program. It may import c/print and the layers before that.
import { indexBefore } from "../formats/spans.ts";

export { indexBefore, type Span, spanAt } from "../formats/spans.ts";

export function inOrder(addresses: Iterable<bigint>): bigint[] {
  return [...addresses].sort((a, b) => Number(a - b));
}

/** Those of the addresses that lie in `[from, to)`. */
export function between(addresses: readonly bigint[], from: bigint, to: bigint): bigint[] {
  const countBelow = (limit: bigint): number => indexBefore(addresses, limit - 1n, (address) => address) + 1;
  return addresses.slice(countBelow(from), countBelow(to));
}
