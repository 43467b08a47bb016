// On Windows and MIPS, integers and floats share the positions of an argument list: the second argument is in `rdx` or
// in `xmm1`, never both. So a guess at a call's arguments must pick one register for each position.
//
// Layer: signatures. It may import frame and the layers before that.

import { type CType, DOUBLE, functionType, VOID } from "../../abi/types.ts";
import type { Locations } from "../../state/locations.ts";
import { partsIn, wordType } from "../../state/prototype.ts";

/**
 * The mask of those `available` registers that make up one argument list. It prefers the `deliberate` one of a
 * position, and goes on past gaps as far as the `wanted` ones.
 */
export function pickSharedPositions(
  available: number,
  deliberate: number,
  wanted: number,
  locations: Locations,
): number {
  const types: CType[] = [];
  const bitAfter = (type: CType): number => {
    const placed = locations.convention.place(functionType(VOID, [...types, type])).parameters[types.length];
    const location = partsIn(type, placed, locations)[0]?.location ?? -1;
    return locations.isFloat(location) === (type.kind === "float") ? locations.bitOf(location) : 0;
  };
  const word = wordType(locations);
  let picked = 0;
  for (let integer = bitAfter(word); integer !== 0; integer = bitAfter(word)) {
    const float = bitAfter(DOUBLE) & available;
    const prefersFloat = (integer & available) === 0 || ((float & deliberate) !== 0 && (integer & deliberate) === 0);
    const next = float !== 0 && prefersFloat ? float : integer & available;
    if (next === 0 && (wanted & locations.integerMask) < integer) break;
    picked |= next;
    types.push(next === float && float !== 0 ? DOUBLE : word);
  }
  return picked;
}
