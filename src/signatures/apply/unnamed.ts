// The arguments that follow a variadic function's named ones. With no format to go by, each register or stack slot is
// passed as one word or one float.
//
// Layer: signatures. It may import frame and the layers before that.

import { type CType, DOUBLE, functionType, VOID } from "../../abi/types.ts";
import { type Location, type Locations, registerLocation, upperHalfOf } from "../../state/locations.ts";
import { type Carried, locationsIn, partsIn, wordType } from "../../state/prototype.ts";
import { carryAll } from "../carry.ts";

/** Integer registers, then float registers, then stack slots, each up to the last that is `passed`. */
export function unnamedArguments(
  named: readonly Carried[],
  passed: readonly Location[],
  locations: Locations,
): Carried[] {
  const taken = new Set(locationsIn(named));
  const type = functionType(
    VOID,
    named.map((carried) => carried.type),
    true,
  );
  const word = wordType(locations);
  const firstPlace = (extra: CType): Location | undefined => {
    const placed = locations.convention.place(type, [extra]).parameters.at(-1);
    return placed === undefined ? undefined : partsIn(extra, placed, locations)[0]?.location;
  };
  // A word reaches the stack only once all the integer registers are full, so `isWhole` takes them all.
  const run = (all: readonly Location[], first: Location | undefined, isWhole: boolean): Location[] => {
    const rest = first !== undefined && all.includes(first) ? all.slice(all.indexOf(first)) : [];
    return isWhole ? rest : rest.slice(0, rest.findLastIndex((location) => passed.includes(location)) + 1);
  };
  const firstWord = firstPlace(word) ?? 0;
  const lastSlot = passed.reduce((lowest, location) => (taken.has(location) ? lowest : Math.min(lowest, location)), 0);
  const slots: Location[] = [];
  for (let location = Math.min(firstWord, -1); location >= lastSlot; location--) slots.push(location);
  const integers = run(locations.integers.map(registerLocation), firstWord, slots.length > 0);
  const floats = run(locations.floats.map(registerLocation), firstPlace(DOUBLE), false);
  const withUpperHalves = floats.flatMap((location) =>
    locations.hasQuadFloats && passed.includes(upperHalfOf(location)) ? [location, upperHalfOf(location)] : [location],
  );
  return carryAll(
    [...integers, ...withUpperHalves, ...slots].map((location) => ({ location, size: locations.sizeOf(location) })),
    locations,
  );
}
