// Local evidence on arguments: sorts the registers at one call by how they came to hold what they do.
//
// Layer: signatures. It may import frame and the layers before that.

import type { Value } from "../../ir/graph.ts";
import { callIndexOf } from "../../ir/match.ts";
import { nearestSource } from "../../ir/walk.ts";
import { Op } from "../../pcode/opcode.ts";
import { overlaps } from "../../pcode/raw.ts";
import type { CallSite } from "../../state/call-site.ts";
import type { Parts } from "../../state/function-state.ts";
import type { Location, Locations } from "../../state/locations.ts";
import type { RegisterUse } from "../../state/register-use.ts";
import type { CallSummary } from "../summary.ts";
import { heldRegister } from "./results.ts";

type RegisterClasses = Pick<
  CallSummary,
  "filled" | "inherited" | "untouched" | "clobbered" | "deliberate" | "handedOn" | "source" | "announced"
>;

/** `held` has the value in each of the `passed` locations. */
export function classifyRegisters(
  { fn, environment: { locations } }: Parts<"fn" | "environment">,
  { registerUse }: CallSite,
  passed: readonly Location[],
  held: readonly Value[],
  target: Value,
): RegisterClasses {
  const { graph } = fn;
  let supplied = 0;
  let handedOn = 0;
  let source = -1;
  let announced = -1;
  let holdsTarget = 0;
  passed.forEach((location, at) => {
    const bit = locations.bitOf(location);
    const value = held[at];
    if (bit === 0) return;
    if (locations.register(location) === locations.convention.variadic.floatCountRegister) {
      if (graph.isConstant(value) && (registerUse.unread & bit) !== 0) announced = graph.lowBits(value);
      return;
    }
    supplied |= bit;
    if (value === target) holdsTarget |= bit;
    if ((registerUse.written & bit) !== 0) return;
    const result = nearestSource(fn, value);
    const register = graph.opcode(result) === Op.RESULT ? heldRegister(fn, result) : null;
    if (register === null || !overlaps(register, locations.register(location))) return;
    handedOn |= bit;
    source = callIndexOf(graph, result);
  });
  const filled = supplied & ~registerUse.leftover & ~handedOn & ~movedVectors(registerUse, locations);
  // Unoptimised code leaves the pointer that it calls in the register after the last argument.
  const isLast =
    (holdsTarget & locations.integerMask) !== 0 && (registerUse.unread & locations.integerMask) < holdsTarget;
  return {
    filled: isLast ? filled & ~holdsTarget : filled,
    inherited: registerUse.inherited & supplied,
    untouched: registerUse.inherited & supplied & ~registerUse.written,
    clobbered: registerUse.clobbered,
    deliberate: registerUse.unread & supplied,
    handedOn,
    source,
    announced: announced <= locations.floats.length ? announced : -1,
  };
}

/** The float registers that were last used whole, to copy or clear memory. */
function movedVectors({ written, unread, consumed }: RegisterUse, locations: Locations): number {
  let mask = 0;
  for (const [at, upper] of locations.upperHalves.entries()) {
    const bit = locations.maskOf(locations.floats[at]);
    if ((written & ~unread & ~consumed & locations.maskOf(upper)) !== 0 && (unread & bit) === 0) mask |= bit;
  }
  return mask;
}
