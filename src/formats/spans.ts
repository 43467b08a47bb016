import type { Section } from "./image.ts";

export interface Span {
  readonly address: bigint;
  readonly size: number;
}

export function byAddress(left: { readonly address: bigint }, right: { readonly address: bigint }): number {
  return left.address < right.address ? -1 : left.address > right.address ? 1 : 0;
}

export function lower(left: bigint, right: bigint): bigint {
  if (left < right) return left;
  return right;
}

export function higher(left: bigint, right: bigint): bigint {
  return left + right - lower(left, right);
}

export function endOf(span: Span): bigint {
  return span.address + BigInt(span.size);
}

export function contains(span: Span, address: bigint): boolean {
  return address >= span.address && address - span.address < span.size;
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

/** In address order, without the empty spans and those that overlap an earlier one. */
export function disjoint<Item extends Span>(spans: readonly Item[]): Item[] {
  const kept: Item[] = [];
  let end = 0n;
  for (const span of spans.toSorted(byAddress)) {
    if (span.size <= 0 || span.address < end) continue;
    kept.push(span);
    end = endOf(span);
  }
  return kept;
}

/** Gives a stretch of the sections a name and role of its own. */
export function carve(sections: readonly Section[], part: Omit<Section, "alignment">): Section[] {
  return sections.flatMap((section) => {
    const start = higher(part.address, section.address);
    const end = lower(endOf(part), endOf(section));
    if (start >= end) return [section];
    const pieces = [
      { ...section, size: Number(start - section.address) },
      { ...section, ...part, address: start, size: Number(end - start) },
      { ...section, address: end, size: Number(endOf(section) - end) },
    ];
    return pieces
      .filter((piece) => piece.size > 0)
      .map((piece) => ({ ...piece, alignment: alignmentAt(piece.address, section.alignment) }));
  });
}

/** The largest power of two, up to `limit`, that divides an address. */
export function alignmentAt(address: bigint, limit: number): number {
  let alignment = 1;
  while (alignment * 2 <= limit && address % BigInt(alignment * 2) === 0n) alignment *= 2;
  return alignment;
}

export function alignUp(value: number, alignment: number): number {
  return Math.ceil(value / alignment) * alignment;
}
