// What a call passes when its callee does not say: a call through a pointer, of an undeclared import, or of a variadic
// function.
//
// An argument too many does no harm, and one too few does. So a call passes every register, in the convention's order,
// that may hold an argument. That includes one that the caller got and never touched, if all of its own callers fill
// it.
//
// Layer: signatures. It may import frame and the layers before that.
import {
  type Location,
  type Locations,
  registerLocation,
  slotsUpTo,
  stackLocation,
  upperHalfOf,
} from "../../state/locations.ts";
import { locationsIn } from "../../state/prototype.ts";
import { USUAL_HANDED_ON_SLOTS, unnamedRegisters } from "../../state/stack-facts.ts";
import type { CallSummary } from "../summary.ts";
import type { CallGraph, CallGraphNode } from "./call-graph.ts";
import { pickSharedPositions } from "./shared-positions.ts";

/** Those bits of `within` that lie below its first bit that `mask` lacks. */
function lowestRun(mask: number, within: number): number {
  const gaps = within & ~mask;
  return gaps === 0 ? within : within & ((gaps & -gaps) - 1);
}

/** Those bits of `within` that lie at or below the highest that `mask` has. */
function upToHighest(mask: number, within: number): number {
  return (mask & within) === 0 ? 0 : within & (-1 >>> Math.clz32(mask & within));
}

/** The usable registers of a class up to the first gap. A gap below one that is surely an argument does not count. */
function upToGap(usable: number, sure: number, within: number): number {
  return lowestRun(usable | upToHighest(sure, within), within) & usable;
}

export class Guesses {
  readonly #callGraph: CallGraph;
  readonly #locations: Locations;
  readonly #picked = new Map<string, number>();

  /** The registers of other conventions that some function whose address is taken reads. */
  readonly #callbackAlternates: number = 0;
  /** The most stack slots that any call through a pointer fills. */
  readonly #indirectSlots: number = 0;
  readonly #certainMasks = new Map<CallGraphNode, number>();

  /**
   * Works out each node's `holds`, from the most that it could be downwards: a function holds only what all its callers
   * pass.
   */
  constructor(callGraph: CallGraph, locations: Locations, isCallback: (node: CallGraphNode) => boolean) {
    this.#callGraph = callGraph;
    this.#locations = locations;
    // An unknown caller is taken to pass floats only if some callback in the file takes any.
    let callbackFloats = 0;
    for (const node of callGraph.values())
      if (isCallback(node)) callbackFloats |= this.#certain(node) & locations.floatMask & ~this.#unnamed(node);
    for (const node of callGraph.values()) {
      if (isCallback(node)) this.#callbackAlternates |= this.#alternatesOf(node);
      for (const { target, filledSlots } of node.calls)
        if (target === null) this.#indirectSlots = Math.max(this.#indirectSlots, filledSlots);
    }
    for (const node of callGraph.values()) {
      const floats = node.hasUnknownCallers ? upToHighest(callbackFloats, locations.floatMask) : locations.floatMask;
      const possible =
        node.summary.isUnoptimised || node.declaration?.namedCount === null ? 0 : locations.integerMask | floats;
      node.holds = possible | this.#certain(node);
    }
    const pending = new Set(callGraph.values());
    for (const node of pending) {
      pending.delete(node);
      for (const call of node.calls) {
        const callee = callGraph.get(call.target);
        if (callee === undefined) continue;
        const passed = this.#passedMask(node, call, this.#certain(callee)) & ~(call.untouched & this.#unnamed(node));
        const holds = (callee.holds & passed) | this.#certain(callee);
        if (holds !== callee.holds) pending.add(callee);
        callee.holds = holds;
      }
    }
  }

  /** The locations that a call passes. `named` are those that its callee is known to take. */
  passed(node: CallGraphNode, call: CallSummary, named: readonly Location[]): Location[] {
    const locations = this.#locations;
    const certain = named.reduce((mask, location) => mask | locations.bitOf(location), 0);
    const slots = Array.from({ length: this.passedSlots(node, call) }, (_, slot) => stackLocation(slot));
    const registers = locations.locationsIn(this.#passedMask(node, call, certain) | this.#passedAlternates(node, call));
    if (!locations.hasQuadFloats) return [...registers, ...slots];
    return [...registers.flatMap((location) => this.#withUpperHalf(node, call, location)), ...slots];
  }

  /** A float register goes whole if the code has filled it so, or an earlier callee has. */
  #withUpperHalf(node: CallGraphNode, call: CallSummary, location: Location): Location[] {
    const locations = this.#locations;
    if (!locations.isFloat(location)) return [location];
    const upper = upperHalfOf(location);
    const at = call.arguments.findIndex((entry, index) => index % 2 === 0 && entry === upper);
    if (at < 0) return [location];
    const source = node.sourceOf(call.arguments[at + 1]);
    const isLeftover = source?.call && (this.#given(source.call) & locations.bitOf(source.location)) === 0;
    return isLeftover ? [location] : [location, upper];
  }

  /** The registers of other conventions that a function computes with. */
  #alternatesOf({ summary: { inputs } }: CallGraphNode): number {
    const locations = this.#locations;
    return (
      inputs.reduce((mask, { location, isReliedOn }) => (isReliedOn ? mask | locations.bitOf(location) : mask), 0) &
      locations.alternateMask
    );
  }

  /** A call through a pointer passes these if it fills one on purpose, or if a function that it may reach takes them. */
  #passedAlternates(node: CallGraphNode, call: CallSummary): number {
    const { alternateMask } = this.#locations;
    if (call.target !== null || alternateMask === 0) return 0;
    const wanted = call.deliberate & alternateMask ? alternateMask : this.#callbackAlternates;
    const empty = call.untouched & ~this.#alternatesOf(node) & ~(node.hasUnknownCallers ? 0 : this.#callbackAlternates);
    return wanted & ((call.filled & ~empty) | call.handedOn);
  }

  /** A tail call also hands on the slots that all of the function's own callers fill. */
  passedSlots(node: CallGraphNode, call: CallSummary): number {
    if (!call.isTail) return this.#withPushedRegisters(node, call);
    const supplied = node.callers.map((caller) =>
      caller.call.isTail ? this.#mostSlots(caller.node, caller.call) : caller.call.filledSlots,
    );
    const most = supplied.length === 0 ? this.#mostSlots(node, call) : call.slotCount;
    return Math.max(
      call.filledSlots,
      supplied.reduce((least, count) => Math.min(least, count), most),
    );
  }

  /** A push of a register that the convention leaves empty is padding, unless all callers put something there. */
  #withPushedRegisters(node: CallGraphNode, { filledSlots, slotCount, arguments: passed }: CallSummary): number {
    let count = filledSlots;
    for (let at = 0; slotCount > filledSlots && at < passed.length; at += 2) {
      if (slotsUpTo(passed[at]) > count && this.#isPrepared(node, passed[at + 1])) count = slotsUpTo(passed[at]);
    }
    return count;
  }

  /** Whether a value is an input in a register of the compiler's own choice, which every caller fills. */
  #isPrepared(node: CallGraphNode, valueId: number): boolean {
    const source = node.sourceOf(valueId);
    const bit = source?.call === null ? this.#locations.bitOf(source.location) & this.#locations.alternateMask : 0;
    return bit !== 0 && !node.hasUnknownCallers && node.callers.every(({ call }) => (call.prepared & bit) !== 0);
  }

  /**
   * The slots that a tail call may hand on, with no caller to ask. Where arguments come in registers first, it takes
   * some sign: the last of those is handed on too, and some other call through a pointer passes that many.
   */
  #mostSlots(node: CallGraphNode, { slotCount, touchedSlots, untouched }: CallSummary): number {
    const { integerMask } = this.#locations;
    if (integerMask === 0)
      return Math.min(slotCount, Math.max(touchedSlots, USUAL_HANDED_ON_SLOTS, this.#indirectSlots));
    const last = integerMask & ~(integerMask >> 1);
    return Math.min(slotCount, Math.max(touchedSlots, untouched & last & node.holds ? this.#indirectSlots : 0));
  }

  /** The registers that a variadic function saves for `va_arg`. C has no way to hand them on as they are. */
  #unnamed({ summary: { varargs } }: CallGraphNode): number {
    const locations = this.#locations;
    if (varargs === null || locations.convention.variadic.isContiguous) return 0;
    let mask = 0;
    for (const register of unnamedRegisters(varargs, locations)) mask |= locations.maskOf(register);
    return mask;
  }

  /** The registers up to the last that a function is sure to take. */
  #certain(node: CallGraphNode): number {
    return this.#certainMasks.get(node) ?? this.#findCertain(node);
  }

  #findCertain(node: CallGraphNode): number {
    const locations = this.#locations;
    const { inputs, demand } = node.summary;
    const read = inputs
      .filter(({ valueId, location }) => demand[valueId] > 0 && !node.isUnset(location, locations.bitOf(location)))
      .map(({ location }) => location);
    const declared = locationsIn(node.declaration?.parameters ?? []);
    let mask =
      [...read, ...declared].reduce((all, location) => all | locations.bitOf(location), 0) & locations.argumentMask;
    if (!locations.sharesPositions && node.summary.varargs === null)
      mask |= upToHighest(mask, locations.integerMask) | upToHighest(mask, locations.floatMask);
    this.#certainMasks.set(node, mask);
    return mask;
  }

  /** The registers that hold an earlier callee's result. */
  #handedOn(node: CallGraphNode, { handedOn, source }: CallSummary): number {
    const earlier = node.summary.calls[source];
    return handedOn === 0 || !earlier ? 0 : handedOn & this.#given(earlier);
  }

  /** The registers in which a call may give something back. */
  #given({ declared, target, filled, untouched }: CallSummary): number {
    const locations = this.#locations;
    if (declared !== null) return locations.resultMask;
    const inferredResults = this.#callGraph.get(target)?.inferredResults;
    if (!inferredResults) return locations.firstResultMask & (locations.integerMask | (filled & ~untouched));
    let mask = 0;
    for (let at = 0; at < inferredResults.length; at++) mask |= locations.bitOf(inferredResults[at].location);
    return mask;
  }

  /** The float registers that on some path hold only what an earlier callee happened to leave. */
  #stale(node: CallGraphNode, call: CallSummary): number {
    const locations = this.#locations;
    const doubtful = call.filled & ~call.deliberate & locations.floatMask & locations.firstResultMask;
    let stale = 0;
    for (let at = 0; doubtful !== 0 && at < call.arguments.length; at += 2) {
      const location = call.arguments[at];
      const bit = locations.bitOf(location) & doubtful;
      if (bit === 0) continue;
      for (const source of node.mergedInto(call.arguments[at + 1])) {
        if (source.location === location && source.call !== null && (this.#given(source.call) & bit) === 0)
          stale |= bit;
      }
    }
    return stale;
  }

  #passedMask(node: CallGraphNode, call: CallSummary, certain: number): number {
    const locations = this.#locations;
    const saved = call.untouched & this.#unnamed(node) & locations.floatMask;
    const empty = (call.inherited & ~node.holds) | saved | this.#stale(node, call);
    const available = (call.filled & ~empty) | this.#handedOn(node, call);
    const deliberate = call.deliberate & available;
    const usable = available | call.deliberate | certain;
    const hidden =
      locations.convention.hiddenPointerRegister === null
        ? 0
        : locations.bitOf(registerLocation(locations.convention.hiddenPointerRegister));
    if (locations.sharesPositions) {
      const wanted = deliberate | certain | (call.filledSlots > 0 ? available & locations.integerMask : 0);
      const key = `${usable} ${deliberate | certain} ${wanted}`;
      const picked = this.#picked.get(key) ?? pickSharedPositions(usable, deliberate | certain, wanted, locations);
      this.#picked.set(key, picked);
      return picked;
    }
    const sure = deliberate | certain;
    const firstFloat = locations.floatMask & -locations.floatMask;
    const announced = locations.floatMask & (firstFloat * (2 ** Math.max(call.announced, 0) - 1));
    // A call that has arguments on the stack has used up the integer registers.
    const integers =
      call.filledSlots > 0 ? usable & locations.integerMask : upToGap(usable, sure, locations.integerMask);
    const isCounted = call.announced === 0 || (call.announced > 0 && !locations.convention.variadic.isCountOneBit);
    const floats = isCounted ? announced : announced | upToGap(usable, sure | announced, locations.floatMask);
    return integers | floats | (deliberate & hidden);
  }
}
