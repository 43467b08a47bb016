// Decides a function's parameters, once the demands are known: which of its inputs are passed to it, in what order,
// and how wide each is. A demanded input is not always a parameter. It may be a variable that is unset on some path.
//
// Layer: signatures. It may import frame and the layers before that.

import { overlaps, type Varnode } from "../../pcode/raw.ts";
import { roundUpToPowerOfTwo } from "../../pcode/sizes.ts";
import {
  isInRegister,
  isOnStack,
  type Location,
  type Locations,
  registerLocation,
  slotIndexOf,
  stackLocation,
} from "../../state/locations.ts";
import { unnamedRegisters } from "../../state/stack-facts.ts";
import type { ResultBuffer } from "../local/result-buffer.ts";
import type { LocationUse, NeededInput } from "../signature.ts";
import type { InputSummary, Summary } from "../summary.ts";
import type { CallGraph, CallGraphNode } from "./call-graph.ts";
import { isKeptForCaller } from "./results.ts";
import type { Solver } from "./solver.ts";
import { namedLocations } from "./variadic.ts";

/** The inputs that anything reads. */
export function neededInputs(solver: Solver, node: CallGraphNode): NeededInput[] {
  const demanded = node.summary.inputs.filter(({ valueId }) => solver.demands.of(node, valueId) > 0);
  return demanded.flatMap((input) => judgeInput(solver, node, input) ?? []);
}

function judgeInput(
  solver: Solver,
  node: CallGraphNode,
  { location, valueId, isReliedOn, isOnlySaved }: InputSummary,
): NeededInput | undefined {
  const { locations, demands } = solver;
  const { summary, hasUnknownCallers } = node;
  const bit = locations.bitOf(location);
  const isUpperHalf = locations.lowerHalfOf(location) !== undefined;
  // A path that leaves a result register alone shows only that the result is a wrong guess.
  if (hasUnknownCallers && !isReliedOn && !isUpperHalf && summary.demand[valueId] === 0) return undefined;
  if (node.isUnset(location, bit)) return undefined;
  // `push rax` only makes room for a local.
  if (hasUnknownCallers && isOnlySaved && !isReliedOn && (bit & locations.firstResultMask) !== 0) return undefined;
  // Where two registers share a position, and the code computes with one, the other is a variable not yet set.
  const rival = locations.sharesPositions && hasUnknownCallers ? rivalOf(locations, location) : undefined;
  if (rival !== undefined && demands.isCertainInput(node, rival) && !demands.isCertainInput(node, location))
    return undefined;

  if (isUpperHalf) {
    // The upper half of a vector register is passed to a local function, or as a part of a 16-byte `long double`.
    const isOfQuad = locations.hasQuadFloats && demands.isCertainInput(node, location);
    const isPassed = summary.varargs === null && (!hasUnknownCallers || isOfQuad);
    return isReliedOn || isPassed ? { location, isReliedOn: true } : undefined;
  }
  // A compiler may give a local function registers of its own choice, which that may only store or hand on.
  const isOutsideConvention = bit === 0 || locations.integers.length === 0;
  const mayBeChosen = !hasUnknownCallers && !node.isVariadic && isOutsideConvention && canPass(locations, location);
  return { location, isReliedOn: isReliedOn || mayBeChosen || isKeptForCaller(solver, node, location) };
}

/** The register of the other class that has the same position among the arguments. */
function rivalOf({ integers, floats }: Locations, location: Location): Location | undefined {
  const indexIn = (registers: readonly Varnode[]): number =>
    registers.findIndex((register) => registerLocation(register) === location);
  const rival = floats[indexIn(integers)] ?? integers[indexIn(floats)];
  return rival && registerLocation(rival);
}

/** Whether a location can carry an argument at all. The registers that a callee must preserve cannot. */
export function canPass(locations: Locations, location: Location): boolean {
  const { convention, abi, argumentMask } = locations;
  if (isOnStack(location) || locations.bitOf(location) & argumentMask) return true;
  const kept = [...convention.preserved, abi.stackPointer];
  if (abi.returnAddress?.kind === "register") kept.push(abi.returnAddress.register);
  return !kept.some((register) => overlaps(register, locations.register(location)));
}

/** `buffer` is set if one of the parameters is a hidden result pointer that C cannot name. */
export function decideParameters(
  { locations, callGraph }: Solver,
  node: CallGraphNode,
  needs: readonly NeededInput[],
): { parameters: LocationUse[]; buffer: ResultBuffer | null } {
  const { summary, hasUnknownCallers } = node;
  /** The bytes that are read of each parameter. */
  const sizes = new Map<Location, number>();
  for (const { location, isReliedOn } of needs) {
    if (isReliedOn && canPass(locations, location)) sizes.set(location, node.inputDemand.get(location) ?? 1);
  }
  const resultBuffer = wholeBufferOf(node, callGraph);
  const usesBuffer = resultBuffer !== null && (isOnStack(resultBuffer.location) || sizes.has(resultBuffer.location));
  const buffer = usesBuffer && (hasUnknownCallers || node.isVariadic) ? resultBuffer : null;

  // A function that pops must declare all that it pops, read or not.
  if (hasUnknownCallers && buffer === null) {
    const popped = summary.stackPop / locations.convention.stackSlotSize;
    for (let slot = 0; slot < popped; slot++) keep(sizes, stackLocation(slot));
  }
  addVarargs(locations, node, sizes, buffer !== null);

  const parameters = inParameterOrder([...sizes.keys()], locations).map((location) => ({
    location,
    size: parameterSize(locations, location, sizes.get(location) ?? 0, hasUnknownCallers),
  }));
  return { parameters: markPairs(locations, summary, parameters), buffer };
}

/** What a function writes through its hidden result pointer, together with the callees that it hands that on to. */
function wholeBufferOf(start: CallGraphNode, callGraph: CallGraph): ResultBuffer | null {
  const own = start.summary.resultBuffer;
  if (own === null) return null;
  let { size, isExact } = own;
  const reached = new Set(own.forwardedTo);
  for (const pointer of reached) {
    const summary = callGraph.get(pointer)?.summary;
    isExact &&= summary !== undefined && (summary.resultBuffer?.isExact ?? true);
    size = Math.max(size, summary?.resultBuffer?.size ?? 0);
    for (const callee of summary?.resultBuffer?.forwardedTo ?? []) reached.add(callee);
  }
  return { ...own, size, isExact: isExact && size > 0 };
}

function keep(sizes: Map<Location, number>, location: Location): void {
  if (!sizes.has(location)) sizes.set(location, 1);
}

/** Adds the slots that a pointer reaches. A variadic function has all its named parameters, and no others. */
function addVarargs(locations: Locations, node: CallGraphNode, sizes: Map<Location, number>, hasBuffer: boolean): void {
  const area = node.summary.varargs;
  if (area === null || node.varargs === null) return;
  const { stackSlotSize } = locations.convention;
  if (!node.isVariadic) {
    for (let slot = area.firstSlot; slot < node.varargs.slots; slot++) sizes.set(stackLocation(slot), stackSlotSize);
    return;
  }
  for (let slot = 0; slot < area.firstSlot; slot++) keep(sizes, stackLocation(slot));
  // C wants one named parameter at least.
  if (locations.integers.length === 0) {
    const leastSlots = hasBuffer ? 2 : 1;
    for (let slot = area.firstSlot; slot < leastSlots; slot++) sizes.set(stackLocation(slot), stackSlotSize);
  }
  for (const location of namedLocations(node, locations)) keep(sizes, location);
  for (const register of unnamedRegisters(area, locations)) sizes.delete(registerLocation(register));
}

/** The convention's registers in its order, each with its upper half; then any other registers; then the stack. */
export function inParameterOrder(list: readonly Location[], locations: Locations): Location[] {
  const bitOf = (location: Location): number => locations.bitOf(locations.lowerHalfOf(location) ?? location);
  const registers = list.filter(isInRegister);
  const conventional = registers
    .filter((location) => bitOf(location) !== 0)
    .sort((a, b) => bitOf(a) - bitOf(b) || a - b);
  const others = registers.filter((location) => bitOf(location) === 0).sort((a, b) => a - b);
  const slots = list.filter(isOnStack).sort((a, b) => slotIndexOf(a) - slotIndexOf(b));
  return [...conventional, ...others, ...slots];
}

function parameterSize(locations: Locations, location: Location, demand: number, hasUnknownCallers: boolean): number {
  const whole = locations.sizeOf(location);
  if (locations.isFloat(location)) {
    const isSingle = demand <= 4 && !locations.widensFloats && (whole === 8 || !hasUnknownCallers);
    return isSingle ? 4 : whole;
  }
  // A compiler relies on the caller to extend what is narrower, and an unknown caller does so for the true type.
  let least = 1;
  if (hasUnknownCallers) least = locations.wordExtension !== "zero" ? whole : locations.abi.model.intSize;
  return Math.min(Math.max(roundUpToPowerOfTwo(demand), least), whole);
}

/** Marks each parameter that is one value together with the next. */
function markPairs(locations: Locations, summary: Summary, uses: readonly LocationUse[]): LocationUse[] {
  const pairOf = (first: Location, second: Location): LocationUse["pair"] => {
    const isNext = isOnStack(first)
      ? slotIndexOf(second) === slotIndexOf(first) + 1
      : locations.bitOf(second) === 2 * locations.bitOf(first);
    return isNext ? summary.inputs.find(({ location }) => location === first)?.pair : undefined;
  };
  const marked = [...uses];
  for (let at = 0; at + 1 < uses.length; at++) {
    const pair = pairOf(uses[at].location, uses[at + 1].location);
    if (pair === undefined) continue;
    marked[at] = { ...uses[at], pair };
    at++;
  }
  return marked;
}
