// Decides about a function that keeps a pointer to its stack arguments: whether it is variadic, and how many slots of
// them its C copies into the frame. One that is not variadic has merely taken the address of a parameter.
//
// Layer: signatures. It may import frame and the layers before that.

import { isInRegister, type Location, type Locations, registerLocation, stackLocation } from "../../state/locations.ts";
import { locationsIn, slotCountOf } from "../../state/prototype.ts";
import { unnamedRegisters, type VarargsArea } from "../../state/stack-facts.ts";
import type { CallGraphNode } from "./call-graph.ts";
import { Need } from "./demands.ts";
import type { Solver } from "./solver.ts";

/** C promises that a call can have 127 arguments. */
const SLOTS_OF_EXPORTED_VARIADIC = 128;
/** For an exported function that is not variadic, whose parameter may be a struct of any size. */
const SLOTS_OF_EXPORTED_STRUCT = 32;
/** More slots than this read better as unnamed arguments. */
const MAX_NAMED_SLOTS = 16;

export function decideVarargs(solver: Solver, node: CallGraphNode): void {
  const { locations, guesses, demands } = solver;
  const { declaration, summary } = node;
  const area = summary.varargs;
  if (area === null) return;
  const { stackSlotSize } = locations.convention;
  const supplied = node.callers.reduce(
    (most, caller) => Math.max(most, guesses.passedSlots(caller.node, caller.call)),
    area.leastSlots,
  );
  const isVariadic =
    declaration === undefined ? looksVariadic(solver, node, area, supplied) : declaration.namedCount !== null;

  let slots = supplied;
  if (declaration !== undefined && !isVariadic) {
    slots = Math.max(slotCountOf(declaration), area.leastSlots);
  } else if (summary.stackPop > 0 && summary.resultBuffer === null) {
    slots = Math.max(summary.stackPop / stackSlotSize, supplied);
  } else if (node.hasUnknownCallers) {
    slots = Math.max(supplied, isVariadic ? SLOTS_OF_EXPORTED_VARIADIC : SLOTS_OF_EXPORTED_STRUCT);
  }
  node.varargs = { isVariadic, slots };

  if (isVariadic) {
    const unnamed = unnamedRegisters(area, locations);
    node.isUnnamed = (location) => isInRegister(location) && unnamed.includes(locations.register(location));
    return;
  }
  for (let slot = area.firstSlot; slot < slots; slot++)
    demands.askInput(node, stackLocation(slot), stackSlotSize, Need.Certain);
}

function looksVariadic(
  { locations, guesses }: Solver,
  node: CallGraphNode,
  area: VarargsArea,
  supplied: number,
): boolean {
  const { summary } = node;
  const takesFloat = summary.inputs.some(
    ({ location, valueId }) => locations.isFloat(location) && summary.demand[valueId] > 0,
  );
  const givesFloat = node.inferredResults?.some(({ location }) => locations.isFloat(location)) ?? false;
  // Some conventions keep a variadic function's floats out of the float registers, and none has it pop.
  const usesFloatRegisters =
    (locations.movesVariadicFloats && takesFloat) || (locations.movesVariadicResults && givesFloat);
  if (usesFloatRegisters || summary.stackPop !== 0) return false;
  const argumentLists = new Set(node.callers.map((caller) => guesses.passed(caller.node, caller.call, []).join()));
  const savesRegisters =
    area.firstRegister < locations.integers.length - 1 || area.firstFloat < locations.floats.length;
  const hasSaveArea = savesRegisters && !locations.convention.variadic.isContiguous;
  return node.hasUnknownCallers || argumentLists.size > 1 || hasSaveArea || supplied > MAX_NAMED_SLOTS;
}

/** The registers of a variadic function's named parameters. */
export function namedLocations({ summary, declaration }: CallGraphNode, locations: Locations): Location[] {
  if (declaration !== undefined) return locationsIn(declaration.parameters);
  return locations.integers.slice(0, summary.varargs?.firstRegister).map(registerLocation);
}
