// Each function is analysed without a look at the analysis of its callees, on the assumption that they follow the
// convention and return. Where a callee turns out to read another register, or more stack slots, or never to return,
// that is an update, and the callers that it concerns are analysed again.
//
// Layer: signatures. It may import frame and the layers before that.

import type { CalleeUpdate, CalleeUpdates, CallTarget } from "../../state/environment.ts";
import {
  isInRegister,
  isOnStack,
  type Location,
  type Locations,
  slotsUpTo,
  stackLocation,
} from "../../state/locations.ts";
import type { NeededInput } from "../signature.ts";
import type { CallSummary, Summary } from "../summary.ts";
import type { CallGraphNode } from "./call-graph.ts";
import { canPass } from "./parameters.ts";

export function calleeUpdateFor(
  locations: Locations,
  { summary, clobberedByCallers }: CallGraphNode,
  needs: readonly NeededInput[],
): CalleeUpdate | undefined {
  const { varargs, isNoreturn } = summary;
  const wanted = needs
    .filter(({ location, isReliedOn }) => isReliedOn && canPass(locations, location))
    .map(({ location }) => location);
  // Every call has the usual argument registers, but for those in which an earlier callee has left something.
  const usual = locations.argumentMask & (varargs === null ? ~clobberedByCallers : -1);
  const inputs = wanted.filter((location) => isInRegister(location) && (locations.bitOf(location) & usual) === 0);
  // The last slot stands for all those before it.
  const slots = wanted.reduce((most, location) => Math.max(most, slotsUpTo(location)), varargs?.leastSlots ?? 0);
  if (slots > 0) inputs.push(stackLocation(slots - 1));
  return inputs.length > 0 || isNoreturn ? { inputs, isNoreturn } : undefined;
}

/** All the updates so far. They only grow, so the analyses come to an end. */
export class UpdateLog {
  readonly #updates = new Map<CallTarget, CalleeUpdate>();
  readonly #trustsNoreturn: boolean;

  /** In bare memory, a function that seems never to return may only be cut short. */
  constructor(trustsNoreturn: boolean) {
    this.#trustsNoreturn = trustsNoreturn;
  }

  /** Those that concern a function with these calls. */
  concerning(calls: readonly (CallSummary | null)[]): CalleeUpdates {
    const relevant = new Map<CallTarget, CalleeUpdate>();
    for (const call of calls) {
      const target = call?.target ?? null;
      const update = target === null ? undefined : this.#updates.get(target);
      if (target !== null && update !== undefined) relevant.set(target, update);
    }
    return relevant;
  }

  /**
   * The update that one summary shows by itself, with no signatures, which take far longer to decide. In a chain of
   * functions that hand their stack arguments on, each would otherwise cost a decision on the whole program.
   */
  evidentIn(summary: Summary): CalleeUpdate | undefined {
    const handedOn: number[] = [];
    for (const call of summary.calls) {
      const read = call === null || call.target === null ? undefined : this.#updates.get(call.target)?.inputs;
      for (let at = 0; call !== null && read !== undefined && at < call.arguments.length; at += 2) {
        if (read.includes(call.arguments[at])) handedOn.push(call.arguments[at + 1]);
      }
    }
    const slots = summary.inputs
      .filter(({ valueId }) => summary.demand[valueId] > 0 || handedOn.includes(valueId))
      .reduce((most, { location }) => Math.max(most, slotsUpTo(location)), 0);
    const inputs = slots > 0 ? [stackLocation(slots - 1)] : [];
    return slots > 0 || summary.isNoreturn ? { inputs, isNoreturn: summary.isNoreturn } : undefined;
  }

  /** Returns those that say anything new, merged with what was known. */
  add(updates: CalleeUpdates): CalleeUpdates {
    const news = new Map<CallTarget, CalleeUpdate>();
    for (const [target, update] of updates) {
      const known = this.#updates.get(target);
      const inputs = [...new Set([...(known?.inputs ?? []), ...update.inputs])];
      const merged = { inputs, isNoreturn: update.isNoreturn && this.#trustsNoreturn };
      if (known?.inputs.length === inputs.length && known.isNoreturn === merged.isNoreturn) continue;
      this.#updates.set(target, merged);
      news.set(target, merged);
    }
    return news;
  }
}

/** Whether a function must be analysed again. */
export function isOutdated({ calls }: Summary, news: CalleeUpdates, locations: Locations): boolean {
  return calls.some((call) => {
    const update = call === null || call.target === null ? undefined : news.get(call.target);
    return call !== null && update !== undefined && isOutdatedBy(call, update, locations);
  });
}

/** Whether a call was analysed without something that its callee turns out to need. */
function isOutdatedBy(call: CallSummary, { inputs, isNoreturn }: CalleeUpdate, locations: Locations): boolean {
  const isSupplied = (location: Location): boolean => {
    if (isOnStack(location)) return slotsUpTo(location) <= call.slotCount;
    const bit = locations.bitOf(location);
    if (bit & locations.argumentMask) return (bit & call.clobbered) === 0;
    return call.arguments.some((entry, at) => at % 2 === 0 && entry === location);
  };
  return (isNoreturn && !call.isFinal) || !inputs.every(isSupplied);
}
