// C cannot return every set of registers: there is no type for `rdx` without `rax`. This finds the nearest set that it
// can.
//
// Layer: signatures. It may import frame and the layers before that.

import { roundUpToPowerOfTwo } from "../../pcode/sizes.ts";
import { type Location, type Locations, registerLocation } from "../../state/locations.ts";
import { locationsIn } from "../../state/prototype.ts";
import { complexShapes, resultShape } from "../result-types.ts";
import type { LocationUse } from "../signature.ts";
import { Need, type ResultRead } from "./demands.ts";

/** These results, with those before them in their class, which a C type cannot skip. */
export function expressibleResults(uses: readonly LocationUse[], locations: Locations): LocationUse[] | undefined {
  const { integerResults, floatResults } = locations.convention;
  const used = new Set(uses.map(({ location }) => location));
  const upToLast = (registers: typeof integerResults): Location[] => {
    const all = registers.map(registerLocation);
    return all.slice(0, all.findLastIndex((location) => used.has(location)) + 1);
  };
  const complex = complexShapes(locations)
    .map(({ results }) => locationsIn(results))
    .find((halves) => uses.every(({ location }) => halves.includes(location)));
  const plain = [...upToLast(integerResults), ...upToLast(floatResults)];
  const isPlain =
    uses.every(({ location }) => plain.includes(location)) ||
    (uses.length === 1 && (locations.bitOf(uses[0].location) & locations.firstResultMask) !== 0);
  const all = complex !== undefined && !isPlain ? complex : [...new Set([...plain, ...used])];
  const filled = all.map(
    (location) => uses.find((use) => use.location === location) ?? { location, size: locations.sizeOf(location) },
  );
  return resultShape(filled, locations, true) === undefined ? undefined : filled;
}

/**
 * The results of an unknown callee, from what its calls read. If no C type returns them all, the least sure are left
 * out first.
 */
export function unknownResults(read: readonly ResultRead[], locations: Locations): LocationUse[] {
  const { integerResults, floatResults, longDoubleResult } = locations.convention;
  const possible = [...integerResults, ...floatResults, ...(longDoubleResult === null ? [] : [longDoubleResult])].map(
    registerLocation,
  );
  // A register that only a complex number comes back in counts only if the caller surely reads it.
  const complex = complexShapes(locations).flatMap(({ results }) => locationsIn(results));
  for (const { location, need } of read)
    if (need === Need.Certain && complex.includes(location)) possible.push(location);
  const uses = locations.results.map(registerLocation).flatMap((location): LocationUse[] => {
    const size = read.reduce((most, use) => (use.location === location ? Math.max(most, use.size) : most), 0);
    if (size === 0 || (!possible.includes(location) && locations.abi.model.longDouble.valueSize !== 16)) return [];
    const least = locations.isFloat(location) && locations.widensFloats ? Infinity : locations.abi.model.intSize;
    return [{ location, size: Math.min(Math.max(roundUpToPowerOfTwo(size), least), locations.sizeOf(location)) }];
  });
  const firsts = uses.filter(({ location }) => (locations.bitOf(location) & locations.firstResultMask) !== 0);
  const usual = uses.filter(({ location }) => possible.includes(location));
  const readWith = (least: Need, among: readonly LocationUse[]): LocationUse[] =>
    among.filter(({ location }) => read.some((use) => use.location === location && use.need >= least));
  const ifAny = (some: readonly LocationUse[]): LocationUse[] | undefined =>
    some.length > 0 ? expressibleResults(some, locations) : undefined;
  const certain = readWith(Need.Certain, usual);
  const needsSecond = certain.some((use) => !firsts.includes(use));
  return (
    expressibleResults(uses, locations) ??
    expressibleResults(usual, locations) ??
    (needsSecond ? ifAny(certain) : undefined) ??
    expressibleResults(firsts, locations) ??
    ifAny(readWith(Need.Merged, firsts)) ??
    ifAny(readWith(Need.Certain, firsts)) ??
    uses
  );
}
