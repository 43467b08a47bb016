// Local evidence on arguments: sorts the registers at one call by how they came to hold what they do.
//
// Layer: signatures. It may import frame and the layers before that.

import type { Graph, Value } from "../../ir/graph.ts";
import { callIndexOf } from "../../ir/match.ts";
import { nearestSource } from "../../ir/walk.ts";
import { Op } from "../../pcode/opcode.ts";
import { isDivision } from "../../pcode/opcode-classes.ts";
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

/** `inputs` are the call's target, and then the value in each of the `passed` locations. */
export function classifyRegisters(
  { fn, environment: { locations } }: Parts<"fn" | "environment">,
  { registerUse }: CallSite,
  passed: readonly Location[],
  inputs: readonly Value[],
): RegisterClasses {
  const { graph } = fn;
  let supplied = 0;
  let handedOn = 0;
  let source = -1;
  let announced = -1;
  let holdsTarget = 0;
  let byProducts = 0;
  for (let at = 0; at < passed.length; at++) {
    const location = passed[at];
    const bit = locations.bitOf(location);
    const value = inputs[at + 1];
    if (bit === 0) continue;
    const passedIn = locations.registers[31 - Math.clz32(bit)];
    if (passedIn === locations.convention.variadic.floatCountRegister) {
      if (graph.isConstant(value) && (registerUse.unread & bit) !== 0) announced = graph.lowBits(value);
      continue;
    }
    supplied |= bit;
    if (bit & locations.alternateMask && isByProduct(graph, value)) byProducts |= bit;
    if (value === inputs[0]) holdsTarget |= bit;
    if ((registerUse.written & bit) !== 0) continue;
    const result = nearestSource(fn, value);
    const register = graph.opcode(result) === Op.RESULT ? heldRegister(fn, result) : null;
    if (register === null || (locations.maskOf(register) & bit) === 0) continue;
    handedOn |= bit;
    source = callIndexOf(graph, result);
  }
  const filled = supplied & ~registerUse.leftover & ~handedOn & ~movedVectors(registerUse, locations);
  // Unoptimised code leaves the pointer that it calls in the register after the last argument.
  const isLast =
    (holdsTarget & locations.integerMask) !== 0 && (registerUse.unread & locations.integerMask) < holdsTarget;
  return {
    filled: isLast ? filled & ~holdsTarget : filled,
    inherited: registerUse.inherited & supplied,
    untouched: registerUse.inherited & supplied & ~registerUse.written,
    clobbered: registerUse.clobbered,
    deliberate: registerUse.unread & supplied & ~byProducts,
    handedOn,
    source,
    announced: announced <= locations.floats.length ? announced : -1,
  };
}

/** The float registers that were last used whole, to copy or clear memory. */
function movedVectors({ written, unread, consumed }: RegisterUse, locations: Locations): number {
  let mask = 0;
  for (let at = 0; at < locations.upperHalves.length; at++) {
    const upper = locations.upperHalves[at];
    const bit = locations.maskOf(locations.floats[at]);
    if ((written & ~unread & ~consumed & locations.maskOf(upper)) !== 0 && (unread & bit) === 0) mask |= bit;
  }
  return mask;
}

/** A division or a wide product writes two registers, of which the code may want only one. */
function isByProduct(graph: Graph, value: Value): boolean {
  const opcode = graph.opcode(value);
  const source = opcode === Op.SUBPIECE ? graph.opcode(graph.left(value)) : opcode;
  return isDivision(source) || source === Op.INT_MULT;
}
