// Searches in lists that are in order of address.
//
// Layer: program. It may import c/print and the layers before that.
import { contains } from "../formats/spans.ts";

export interface Span {
  readonly address: bigint;
  readonly size: number;
}

/** The index of the last item that starts at or before an address; -1 if there is none. The items are in order. */
export function indexBefore<Item>(items: readonly Item[], address: bigint, startOf: (item: Item) => bigint): number {
  let low = -1;
  let high = items.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (startOf(items[middle]) <= address) low = middle;
    else high = middle - 1;
  }
  return low;
}

export function spanAt<Item extends Span>(spans: readonly Item[], address: bigint): Item | undefined {
  const span = spans[indexBefore(spans, address, (item) => item.address)];
  return span !== undefined && contains(span, address) ? span : undefined;
}

export function inOrder(addresses: Iterable<bigint>): bigint[] {
  return [...addresses].sort((a, b) => Number(a - b));
}

/** Those of the addresses that lie in `[from, to)`. */
export function between(addresses: readonly bigint[], from: bigint, to: bigint): bigint[] {
  const countBelow = (limit: bigint): number => indexBefore(addresses, limit - 1n, (address) => address) + 1;
  return addresses.slice(countBelow(from), countBelow(to));
}
