// Gives a location that is in use its first C type: an unsigned integer or a float of its size. Type inference may
// refine that later.
//
// Layer: signatures. It may import frame and the layers before that.

import { floatType } from "../abi/floats.ts";
import { type CType, intType } from "../abi/types.ts";
import { roundUpToPowerOfTwo } from "../pcode/sizes.ts";
import type { Locations } from "../state/locations.ts";
import { upperHalfOf } from "../state/locations.ts";
import type { Carried } from "../state/prototype.ts";
import type { LocationUse } from "./signature.ts";

function typeFor({ location, size, extension }: LocationUse, locations: Locations): CType {
  const real =
    locations.isFloat(location) || size === 10 ? floatType(Math.max(size, 4), locations.abi.model) : undefined;
  return real ?? intType(roundUpToPowerOfTwo(size), extension === "sign");
}

export function carry(use: LocationUse, locations: Locations): Carried {
  const type = typeFor(use, locations);
  const size = type.kind === "float" ? type.valueSize : type.size;
  const held = use.extension === "float" ? size : Math.min(size, locations.sizeOf(use.location));
  return { type, parts: [{ location: use.location, shift: 0, size: held, extension: use.extension ?? "none" }] };
}

function carryPair(first: LocationUse, second: LocationUse, locations: Locations): Carried {
  const size = locations.sizeOf(first.location);
  const order = locations.abi.stackPointer.space.isBigEndian ? [second, first] : [first, second];
  const real = first.pair === "float" ? floatType(2 * size, locations.abi.model) : undefined;
  return {
    type: real ?? intType(2 * size, false),
    parts: order.map(({ location }, at) => ({ location, shift: at * size, size, extension: "none" })),
  };
}

export function carryAll(uses: readonly LocationUse[], locations: Locations): Carried[] {
  const carried: Carried[] = [];
  for (let at = 0; at < uses.length; at++) {
    const isQuad =
      locations.hasQuadFloats &&
      uses[at + 1]?.location === upperHalfOf(uses[at].location) &&
      locations.isFloat(uses[at].location);
    const use: LocationUse = isQuad ? { ...uses[at], pair: "float" } : uses[at];
    carried.push(use.pair ? carryPair(use, uses[++at], locations) : carry(use, locations));
  }
  return carried;
}
