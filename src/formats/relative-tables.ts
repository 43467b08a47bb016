// Clang makes a table of strings into a table of distances, so that the loader has nothing to relocate:
//
//     table:  .long zero - table, one - table            return (char *)table + table[i];
//
// The C keeps such distances only within one object. A linker puts both ends into one section, and in an object file
// they lie in two. So those are joined here.

import type { Image, Section } from "./image.ts";
import { alignmentAt, byAddress, contains, endOf, higher, lower, spanAt } from "./spans.ts";

/** A place in the data that holds a distance to a target. */
export interface Distance {
  readonly place: bigint;
  readonly target: bigint;
}

export function withRelativeTables(image: Image, distances: readonly Distance[]): Image {
  const constants = image.sections.filter(({ role }) => role === "constant");
  const sectionAt = (address: bigint): Section | undefined => spanAt(constants, address);
  const places: bigint[] = [];
  let [start, end] = [1n << 64n, 0n];
  for (const { place, target } of distances) {
    const [from, to] = [sectionAt(place), sectionAt(target)];
    if (from === undefined || to === undefined) continue;
    places.push(place);
    start = lower(start, lower(from.address, to.address));
    end = higher(end, higher(endOf(from), endOf(to)));
  }
  if (places.length === 0) return image;
  const whole = { address: start, size: Number(end - start) };
  const parts = image.sections.filter(({ address }) => contains(whole, address));
  const isOneRegion = image.regions.some((region) => contains(region, start) && end <= endOf(region));
  if (!isOneRegion || parts.some(({ role }) => role !== "constant" && role !== "metadata"))
    return {
      ...image,
      warnings: [...image.warnings, "the C does not keep the distances that a table of the data holds"],
    };

  const alignment = parts.reduce((most, part) => Math.max(most, part.alignment), 1);
  const joined = { ...parts[0], ...whole, alignment: alignmentAt(start, alignment) };
  const isPart = new Set(parts);
  // With a size of its own, a table would pass for an object that nothing leads out of.
  const sized = image.symbols.filter(({ kind, isExported }) => kind === "data" && !isExported);
  const tables = new Set(places.map((place) => spanAt(sized, place)));
  return {
    ...image,
    sections: [...image.sections.filter((section) => !isPart.has(section)), joined].sort(byAddress),
    symbols: image.symbols.map((symbol) => (tables.has(symbol) ? { ...symbol, size: 0 } : symbol)),
  };
}
