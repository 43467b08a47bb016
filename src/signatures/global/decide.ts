// Decides, for the whole program at once, what each function takes and gives and what each call passes.

import type { CalleeUpdate, CallTarget } from "../../state/environment.ts";
import { type Location, type Locations, overlaps, registerLocation, stackLocation } from "../../state/locations.ts";
import { type Carried, slotCountOf } from "../../state/prototype.ts";
import { roundUpToPowerOfTwo } from "../../state/scalars.ts";
import type { CallPlan, Plan } from "../apply/bind.ts";
import { Strength } from "../local/results.ts";
import type { CallSummary } from "../local/summary.ts";
import { LEAST_BUFFER_SIZE, type LocationUse, resultShape, type Signature } from "../signature.ts";
import { type CallGraph, type CallGraphNode, calleesFirst } from "./call-graph.ts";
import { Demands, Need } from "./demands.ts";
import { Guesses } from "./guesses.ts";
import { inferResults, widthOf } from "./inferred-results.ts";
import { expressibleResults, unknownResults } from "./returnable.ts";

/** C promises that a call can have 127 arguments. */
const OPEN_VARIADIC_SLOTS = 128;
const OPEN_POINTED_SLOTS = 32;
const MAX_PLAIN_SLOTS = 16;

/** Plain data. */
export interface Decisions {
  /** For the call graph, and for the imports without a prototype. Null: the node's hint holds. */
  readonly signatures: Map<CallTarget, Signature | null>;
  readonly plans: Map<bigint, Plan>;
}

export function decide(
  callGraph: CallGraph,
  locations: Locations,
  isCallback: (node: CallGraphNode) => boolean,
): Decisions & { calleeUpdates: Map<CallTarget, CalleeUpdate> } {
  return new Decider(callGraph, locations, isCallback).decide();
}

function locationsOf(carried: readonly Carried[]): { location: Location; size: number }[] {
  return carried.flatMap(({ parts }) =>
    parts.map(({ location, size, extension }) => ({ location, size: extension === "none" ? size : Infinity })),
  );
}

class Decider {
  readonly #callGraph: CallGraph;
  readonly #locations: Locations;
  readonly #guesses: Guesses;
  readonly #demands: Demands;
  readonly #passed = new Map<CallSummary, Location[]>();
  readonly #varargsAreas = new Map<CallGraphNode, { isVariadic: boolean; slots: number }>();

  constructor(callGraph: CallGraph, locations: Locations, isCallback: (node: CallGraphNode) => boolean) {
    this.#callGraph = callGraph;
    this.#locations = locations;
    for (const node of calleesFirst(callGraph)) {
      node.inferredResults =
        node.declaration?.results.flatMap(({ parts }) => parts) ?? inferResults(node, callGraph, locations);
    }
    this.#guesses = new Guesses(callGraph, locations, isCallback);
    this.#demands = new Demands(callGraph, locations);
  }

  decide(): ReturnType<typeof decide> {
    for (const node of this.#callGraph.values()) this.#startDemands(node);
    const undeclaredImports = this.#guessCalls();
    this.#demands.propagate();
    const signatures = new Map<CallTarget, Signature | null>();
    const plans = new Map<bigint, Plan>();
    const calleeUpdates = new Map<CallTarget, CalleeUpdate>();
    for (const node of this.#callGraph.values()) {
      const doubts: string[] = [];
      const needs = this.#needs(node);
      signatures.set(node.pointer, this.#fitsDeclaration(node, needs) ? null : this.#signature(node, needs, doubts));
      const calls = node.summary.calls.map((call) => (call === null ? null : this.#callPlan(node, call)));
      plans.set(node.pointer, { calls, needs, varargsSlots: this.#varargsAreas.get(node)?.slots ?? 0, doubts });
      const calleeUpdate = this.#calleeUpdate(node, needs);
      if (calleeUpdate !== undefined) calleeUpdates.set(node.pointer, calleeUpdate);
    }
    for (const [target, callers] of undeclaredImports) {
      const signature = this.#undeclaredImportSignature(callers);
      signatures.set(target, signature);
      if (resultShape(signature.results, this.#locations, true) !== undefined) continue;
      for (const { node, call } of callers) {
        const plan = plans.get(node.pointer);
        if (plan === undefined || this.#demands.resultsRead(node, call).length === 0) continue;
        const doubt = "a callee's callers read registers that no one C type returns; give its prototype";
        plans.set(node.pointer, { ...plan, doubts: [...plan.doubts, doubt] });
      }
    }
    return { signatures, plans, calleeUpdates };
  }

  #isExternallyCallable(node: CallGraphNode): boolean {
    return node.isExternallyCallable || node.callers.length === 0;
  }

  /** With no declaration, a result that is set on one path may be only a leftover on another. */
  #needOfResult({ declaration, summary, inferredResults }: CallGraphNode, location: Location): Need {
    if (declaration !== undefined) return Need.Certain;
    const evidence = summary.evidence.find((own) => own.location === location);
    const isSure =
      evidence?.strength === Strength.OnPurpose || (inferredResults?.length === 1 && evidence?.calls.length === 0);
    return isSure ? Need.Merged : Need.Guessed;
  }

  #startDemands(node: CallGraphNode): void {
    const locations = this.#locations;
    const { declaration, summary } = node;
    if (this.#isExternallyCallable(node) || declaration !== undefined) {
      for (const { location, size, extension } of node.inferredResults ?? []) {
        const isWhole = extension === "float" || (node.inferredResults?.length ?? 0) > 1;
        this.#demands.askResult(
          node,
          location,
          isWhole ? locations.sizeOf(location) : size,
          this.#needOfResult(node, location),
        );
      }
    }
    for (const { location, size } of locationsOf(declaration?.parameters ?? [])) {
      for (const caller of node.callers)
        this.#demands.askArgument(
          caller.node,
          caller.call,
          location,
          Math.min(size, locations.sizeOf(location)),
          Need.Certain,
        );
    }
    const { varargs } = summary;
    if (varargs === null) return;
    const supplied = node.callers.map(({ node: caller, call }) => this.#guesses.passedSlots(caller, call));
    const most = supplied.reduce((a, b) => Math.max(a, b), varargs.leastSlots);
    const shapes = new Set(node.callers.map(({ node: caller, call }) => this.#guesses.passed(caller, call, []).join()));
    const isFloat = (location: Location): boolean => locations.isFloat(location);
    // Some conventions give a variadic function its floats in other places.
    const hasFloats =
      summary.inputs.some(({ location, valueId }) => isFloat(location) && summary.demand[valueId] > 0) ||
      (node.inferredResults ?? []).some(({ location }) => isFloat(location));
    const mayBeVariadic = !(locations.movesVariadicFloats && hasFloats) && summary.stackPop === 0;
    const savesRegisters =
      varargs.firstRegister < locations.integers.length - 1 || varargs.firstFloat < locations.floats.length;
    const isExternallyCallable = this.#isExternallyCallable(node);
    const isVariadic =
      declaration === undefined
        ? mayBeVariadic &&
          (isExternallyCallable ||
            shapes.size > 1 ||
            (savesRegisters && !locations.convention.variadic.isContiguous) ||
            most > MAX_PLAIN_SLOTS)
        : declaration.namedCount !== null;
    let slots = most;
    if (declaration?.namedCount === null) slots = Math.max(slotCountOf(declaration), varargs.leastSlots);
    else if (summary.stackPop > 0 && summary.resultBuffer === null)
      slots = Math.max(summary.stackPop / locations.convention.stackSlotSize, most);
    else if (isExternallyCallable) slots = Math.max(most, isVariadic ? OPEN_VARIADIC_SLOTS : OPEN_POINTED_SLOTS);
    this.#varargsAreas.set(node, { isVariadic, slots });
    const unnamed = [...locations.integers.slice(varargs.firstRegister), ...locations.floats.slice(varargs.firstFloat)];
    if (isVariadic) node.isUnnamed = (location) => location >= 0 && unnamed.includes(locations.register(location));
    for (let slot = varargs.firstSlot; slot < slots && !isVariadic; slot++)
      this.#demands.askInput(node, stackLocation(slot), locations.convention.stackSlotSize, Need.Certain);
  }

  /** Returns the calls of each fixed target that is neither a node nor declared. */
  #guessCalls(): Map<CallTarget, { node: CallGraphNode; call: CallSummary }[]> {
    const locations = this.#locations;
    const undeclaredImports = new Map<CallTarget, { node: CallGraphNode; call: CallSummary }[]>();
    for (const node of this.#callGraph.values()) {
      for (const call of node.calls) {
        const callee = this.#callGraph.get(call.target);
        if (call.isExact || (callee !== undefined && !this.#varargsAreas.get(callee)?.isVariadic)) continue;
        const named = call.declared ?? (callee === undefined ? [] : this.#namedRegisters(callee));
        this.#passed.set(call, this.#guesses.passed(node, call, named));
        if (call.target === null || callee !== undefined || call.declared !== null) continue;
        const callers = undeclaredImports.get(call.target) ?? [];
        undeclaredImports.set(call.target, callers);
        callers.push({ node, call });
      }
    }
    for (const callers of undeclaredImports.values()) {
      // Where callers announce a variadic call and none does, all pass the same: what the most sparing one passes.
      if (locations.convention.variadic.floatCountRegister === null || callers.some(({ call }) => call.announced >= 0))
        continue;
      const isCommon = (location: Location): boolean =>
        location < 0 || callers.every(({ call }) => this.#passed.get(call)?.includes(location));
      const common = (this.#passed.get(callers[0].call) ?? []).filter(isCommon);
      for (const { call } of callers) {
        const own = this.#passed.get(call) ?? [];
        const last = own.findLastIndex(
          (location) => !locations.isFloat(location) && (locations.bitOf(location) & call.deliberate) !== 0,
        );
        this.#passed.set(
          call,
          own.filter(
            (location, at) =>
              location < 0 ||
              at <= last ||
              common.includes(location) ||
              (locations.bitOf(location) & call.deliberate) !== 0,
          ),
        );
      }
    }
    for (const node of this.#callGraph.values()) {
      for (const call of node.calls) {
        for (const location of this.#passed.get(call) ?? [])
          this.#demands.askArgument(node, call, location, locations.sizeOf(location), this.#needAt(call, location));
      }
    }
    return undeclaredImports;
  }

  /** What the caller has put in a location it has put there for some reason. */
  #needAt({ inherited, handedOn, deliberate }: CallSummary, location: Location): Need {
    const bit = this.#locations.bitOf(location);
    if (bit & deliberate) return Need.Certain;
    return bit & (inherited | handedOn) ? Need.Guessed : Need.Merged;
  }

  #namedRegisters({ summary, declaration }: CallGraphNode): Location[] {
    if (declaration !== undefined) return locationsOf(declaration.parameters).map(({ location }) => location);
    return this.#locations.integers.slice(0, summary.varargs?.firstRegister).map(registerLocation);
  }

  #needs(node: CallGraphNode): Plan["needs"] {
    const needed = node.summary.inputs.filter(({ valueId }) => this.#demands.of(node, valueId) > 0);
    // A local function may only keep, or hand on, the upper half of a vector that it is given.
    const takesVectors = !this.#isExternallyCallable(node) && node.summary.varargs === null;
    const mayTakeQuads = this.#locations.abi.model.longDouble.valueSize === 16 && node.summary.varargs === null;
    return needed.flatMap(({ location, valueId, isReliedOn }) => {
      const isUpperHalf = this.#locations.lowerHalfOf(location) !== undefined;
      // A path that leaves a result register alone shows only that the result is a wrong guess.
      if (this.#isExternallyCallable(node) && !isReliedOn && !isUpperHalf && node.summary.demand[valueId] === 0)
        return [];
      const bit = this.#locations.bitOf(location);
      if (node.isUnset(location, bit)) return [];
      const isOfQuad = mayTakeQuads && this.#demands.isCertainInput(node, location);
      if (isUpperHalf) return isReliedOn || takesVectors || isOfQuad ? [{ location, isReliedOn: true }] : [];
      // A compiler gives a local function registers of its choice, which that may only keep or hand on.
      const mayBeChosen =
        !this.#varargsAreas.get(node)?.isVariadic &&
        (bit === 0 || this.#locations.integers.length === 0) &&
        this.#canPass(location);
      const isTaken = this.#isKeptForCaller(node, location) || (!this.#isExternallyCallable(node) && mayBeChosen);
      return [{ location, isReliedOn: isReliedOn || isTaken }];
    });
  }

  /** A compiler may have given a local function other parameters than the source's. */
  #fitsDeclaration(node: CallGraphNode, needs: Plan["needs"]): boolean {
    const { declaration, summary } = node;
    if (
      declaration === undefined ||
      (declaration.namedCount !== null &&
        summary.varargs !== null &&
        slotCountOf(declaration) > summary.varargs.firstSlot + 1)
    )
      return false;
    const locations = this.#locations;
    const isUnnamed = (location: Location): boolean =>
      declaration.namedCount !== null && (location < 0 || locations.bitOf(location) !== 0);
    const taken = locationsOf(declaration.parameters);
    const given = locationsOf(declaration.results);
    // Code may work on a whole register of which only the declared bytes matter.
    const takesAll = needs.every(
      ({ location, isReliedOn }) =>
        !isReliedOn || isUnnamed(location) || taken.some((own) => own.location === location),
    );
    return (
      takesAll &&
      [...node.resultDemand.keys()].every(
        (location) => this.#isEmpty(node, location) || given.some((own) => own.location === location),
      )
    );
  }

  /** Whether a function leaves nothing in a location, so that a caller which reads it has no use for what it gets. */
  #isEmpty(node: CallGraphNode, location: Location): boolean {
    const evidence = node.summary.evidence.find((own) => own.location === location);
    if (this.#isKeptForCaller(node, location)) return false;
    return (
      evidence === undefined || (evidence.strength === Strength.None && evidence.calls.length === 0 && !evidence.hasOwn)
    );
  }

  /** A compiler that sees a callee may count on it to leave a scratch register alone. */
  #isKeptForCaller(node: CallGraphNode, location: Location): boolean {
    const evidence = node.summary.evidence.find((own) => own.location === location);
    return (
      !this.#isExternallyCallable(node) && evidence?.isKept === true && this.#demands.isCertainResult(node, location)
    );
  }

  #canPass(location: Location): boolean {
    const { convention, abi, argumentMask } = this.#locations;
    if (location < 0 || this.#locations.bitOf(location) & argumentMask) return true;
    const register = this.#locations.register(location);
    const kept = [
      ...convention.preserved,
      abi.stackPointer,
      ...(abi.returnAddress?.kind === "register" ? [abi.returnAddress.register] : []),
    ];
    return !kept.some((own) => overlaps(own, register));
  }

  #signature(node: CallGraphNode, needs: Plan["needs"], doubts: string[]): Signature {
    const locations = this.#locations;
    const { summary } = node;
    const varargs = this.#varargsAreas.get(node);
    const isExternallyCallable = this.#isExternallyCallable(node);
    const isVariadic = varargs?.isVariadic ?? false;
    const sizes = new Map<Location, number>();
    for (const { location, isReliedOn } of needs)
      if (isReliedOn && this.#canPass(location)) sizes.set(location, node.inputDemand.get(location) ?? 1);
    const { stackSlotSize } = locations.convention;
    const pointer = summary.resultBuffer?.location ?? 0;
    const buffer =
      (isExternallyCallable || isVariadic) && (pointer < 0 || sizes.has(pointer)) ? summary.resultBuffer : null;
    if (isExternallyCallable && buffer === null)
      for (let slot = 0; slot < summary.stackPop / stackSlotSize; slot++)
        sizes.set(stackLocation(slot), sizes.get(stackLocation(slot)) ?? 1);
    if (summary.varargs !== null && varargs !== undefined) {
      const { firstSlot, firstRegister, firstFloat } = summary.varargs;
      const named = isVariadic
        ? Math.max(firstSlot, locations.integers.length === 0 ? 1 + Number(buffer !== null) : 0)
        : varargs.slots;
      for (let slot = isVariadic ? 0 : firstSlot; slot < named; slot++)
        sizes.set(stackLocation(slot), slot < firstSlot ? (sizes.get(stackLocation(slot)) ?? 1) : stackSlotSize);
      if (isVariadic) {
        for (const location of this.#namedRegisters(node)) sizes.set(location, sizes.get(location) ?? 1);
        for (const register of [...locations.integers.slice(firstRegister), ...locations.floats.slice(firstFloat)])
          sizes.delete(registerLocation(register));
      }
    }
    const parameters = this.#inOrder([...sizes.keys()]).map((location) => ({
      location,
      size: this.#parameterSize(location, sizes.get(location) ?? 0, isExternallyCallable),
    }));
    if (buffer?.isExact === false) doubts.push("the size of the struct that the function returns is a guess");
    return {
      parameters: this.#paired(node, parameters),
      results: buffer === null ? this.#results(node, isExternallyCallable, doubts) : [],
      isExternallyCallable,
      isVariadic,
      stackPop: summary.stackPop,
      resultBuffer:
        buffer === null
          ? null
          : { location: buffer.location, size: Math.max(buffer.size, buffer.location < 0 ? 1 : LEAST_BUFFER_SIZE) },
    };
  }

  /** Registers as the convention takes them, then any others, then the stack. */
  #inOrder(list: readonly Location[]): Location[] {
    const rank = (location: Location): number => {
      const lower = this.#locations.lowerHalfOf(location);
      const bit = this.#locations.bitOf(lower ?? location);
      return location < 0 ? 2 ** 40 - location : bit === 0 ? 2 ** 32 + location : bit * (lower === undefined ? 1 : 1.5);
    };
    return list.toSorted((a, b) => rank(a) - rank(b));
  }

  #parameterSize(location: Location, demand: number, isExternallyCallable: boolean): number {
    const locations = this.#locations;
    const whole = locations.sizeOf(location);
    if (locations.isFloat(location))
      return demand <= 4 && !locations.widensFloats && (whole === 8 || !isExternallyCallable) ? 4 : whole;
    // A compiler relies on the caller to extend what is narrower, and the true type may not be ours.
    const least = !isExternallyCallable ? 1 : locations.wordExtension === "sign" ? whole : locations.abi.model.intSize;
    return Math.min(Math.max(roundUpToPowerOfTwo(demand), least), whole);
  }

  #paired({ summary }: CallGraphNode, uses: readonly LocationUse[]): LocationUse[] {
    const locations = this.#locations;
    const paired = [...uses];
    for (let at = 0; at + 1 < uses.length; at++) {
      const [first, second] = [uses[at], uses[at + 1]];
      const isNext =
        first.location < 0
          ? second.location === first.location - 1
          : locations.bitOf(second.location) === 2 * locations.bitOf(first.location);
      const isQuad =
        locations.lowerHalfOf(second.location) === first.location && locations.abi.model.longDouble.valueSize === 16;
      const pair = isQuad
        ? "float"
        : isNext
          ? summary.inputs.find(({ location }) => location === first.location)?.pair
          : undefined;
      if (pair !== undefined) paired[at++] = { ...first, pair };
    }
    return paired;
  }

  #results(node: CallGraphNode, isExternallyCallable: boolean, doubts: string[]): LocationUse[] {
    const locations = this.#locations;
    const read = node.summary.evidence.filter(
      ({ location }) => node.resultDemand.has(location) && !this.#isEmpty(node, location),
    );
    const uses = read.map((evidence): LocationUse => {
      const width = widthOf(node, evidence, this.#callGraph, locations);
      const demand = roundUpToPowerOfTwo(node.resultDemand.get(evidence.location) ?? 0);
      const whole: LocationUse = { location: evidence.location, size: locations.sizeOf(evidence.location) };
      if (isExternallyCallable) return evidence.isCut && width.extension === "zero" ? whole : width;
      if (locations.isFloat(evidence.location))
        return width.extension !== "none"
          ? width
          : demand <= 4 && !locations.widensFloats
            ? { ...whole, size: 4 }
            : whole;
      return width.size <= demand && width.extension !== "none"
        ? width
        : { ...whole, size: Math.min(demand, whole.size) };
    });
    if (!isExternallyCallable || resultShape(uses, locations, true) !== undefined) return uses;
    const inferredResults = uses.filter(({ location }) =>
      node.inferredResults?.some((use) => use.location === location),
    );
    const certain = uses.filter(
      (use) => inferredResults.includes(use) || this.#demands.isCertainResult(node, use.location),
    );
    const expressible = expressibleResults(uses, locations) ?? expressibleResults(certain, locations);
    if (expressible !== undefined) return expressible;
    const isReal = ({ location }: LocationUse): boolean =>
      node.summary.evidence.some(
        (own) => own.location === location && !own.hasGap && own.strength > Strength.Inherited,
      );
    if (certain.some((use) => !inferredResults.includes(use) && isReal(use)))
      doubts.push("no C type returns all the registers that its callers read");
    return inferredResults;
  }

  #callPlan(node: CallGraphNode, call: CallSummary): CallPlan | null {
    const passed = this.#passed.get(call);
    if (passed === undefined) return null;
    const results = call.target === null ? unknownResults(this.#demands.resultsRead(node, call), this.#locations) : [];
    return { passed, results, isVariadic: call.announced > 0 || (call.announced === 0 && passed.length > 1) };
  }

  #undeclaredImportSignature(callers: readonly { node: CallGraphNode; call: CallSummary }[]): Signature {
    const locations = this.#locations;
    const passed = this.#inOrder([...new Set(callers.flatMap(({ call }) => this.#passed.get(call) ?? []))]);
    const isVariadic =
      passed.length > 0 && !locations.isFloat(passed[0]) && callers.some(({ call }) => call.announced >= 0);
    return {
      parameters: (isVariadic ? passed.slice(0, 1) : passed).map((location) => ({
        location,
        size: locations.sizeOf(location),
      })),
      results: unknownResults(
        callers.flatMap(({ node, call }) => this.#demands.resultsRead(node, call)),
        locations,
      ),
      isExternallyCallable: true,
      isVariadic,
      stackPop: callers[0].call.popped,
      resultBuffer: null,
    };
  }

  #calleeUpdate(node: CallGraphNode, needs: Plan["needs"]): CalleeUpdate | undefined {
    const locations = this.#locations;
    const { varargs, isNoreturn } = node.summary;
    const wanted = needs
      .filter(({ location, isReliedOn }) => isReliedOn && this.#canPass(location))
      .map(({ location }) => location);
    const slots = wanted.reduce((most, location) => Math.max(most, -location), varargs?.leastSlots ?? 0);
    const registers = wanted.filter(
      (location) => location >= 0 && (locations.bitOf(location) & locations.argumentMask) === 0,
    );
    const inputs = [...registers, ...(slots > 0 ? [stackLocation(slots - 1)] : [])];
    if (inputs.length === 0 && !isNoreturn) return undefined;
    return { inputs, isNoreturn };
  }
}

/** Whether a call was analysed without something that its callee turns out to need. */
export function isOutdatedBy(call: CallSummary, { inputs, isNoreturn }: CalleeUpdate): boolean {
  const isSupplied = (location: Location): boolean =>
    location < 0 ? -location <= call.slotCount : call.arguments.some((own, at) => at % 2 === 0 && own === location);
  return (isNoreturn && !call.isFinal) || !inputs.every(isSupplied);
}
