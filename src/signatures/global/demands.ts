// Liveness across the whole program: which bytes of each argument and each result anything reads.
//
//     f calls g with its own rsi, and g reads esi.       So f takes four bytes of rsi, and its callers pass them.
//
// Demand flows backwards along the edges of each summary, from a callee's inputs to its callers' arguments, and from a
// call's results into the callee. A worklist runs it to a fixed point.
//
// Each demand has a `Need`, which says how sure it is. One guess could give half of a program a needless parameter, so
// an unsure demand stops where `Supplies` finds that nothing is supplied.
//
// Layer: signatures. It may import frame and the layers before that.
import type { Location, Locations } from "../../state/locations.ts";
import { type CallSummary, Role } from "../summary.ts";
import type { CallGraph, CallGraphNode } from "./call-graph.ts";
import { Supplies } from "./supplies.ts";

/** How sure a demand is, from least to most. */
export enum Need {
  None,
  /** The value is only passed to an unknown callee, or returned to an unknown caller. */
  Guessed,
  /** It comes back in a register that the function is not thought to return, and a caller reads it after a merge. */
  Doubted,
  /** It is read after a merge with others, as a variable is that is set on some paths only. */
  Merged,
  Certain,
}

export interface ResultRead {
  readonly location: Location;
  readonly size: number;
  readonly need: Need;
}

/** The demands within one function: by value id, and by location. */
interface NodeDemands {
  readonly node: CallGraphNode;
  readonly demand: Uint8Array;
  readonly needs: Uint8Array;
  readonly inputNeeds: Map<Location, Need>;
  readonly resultNeeds: Map<Location, Need>;
}

export class Demands {
  readonly #callGraph: CallGraph;
  readonly #locations: Locations;
  readonly #supplies: Supplies;
  readonly #states = new Map<CallGraphNode, NodeDemands>();
  readonly #pending: [NodeDemands, number][] = [];

  /** Starts from what each function reads for certain. */
  constructor(callGraph: CallGraph, locations: Locations) {
    this.#callGraph = callGraph;
    this.#locations = locations;
    this.#supplies = new Supplies(callGraph, locations);
    for (const node of callGraph.values()) {
      const { demand, roles, varargs } = node.summary;
      const state: NodeDemands = {
        node,
        demand: demand.slice(),
        needs: demand.map((bytes) => (bytes > 0 ? Need.Merged : Need.None)),
        inputNeeds: new Map(),
        resultNeeds: new Map(),
      };
      this.#states.set(node, state);
      for (let valueId = 1; valueId < demand.length; valueId++) {
        const call = demand[valueId] === 0 ? undefined : node.sourceOf(valueId)?.call;
        if (call === undefined) continue;
        // A variadic function saves registers that its callers need not fill.
        const mayBeUnset = roles[valueId] === Role.Merging || (call === null && varargs !== null);
        state.demand[valueId] = 0;
        this.#ask(state, valueId, demand[valueId], mayBeUnset ? Need.Merged : Need.Certain);
      }
    }
  }

  /** Demands what a call has in a location. */
  askArgument(node: CallGraphNode, call: CallSummary, location: Location, bytes: number, need: Need): void {
    this.#askAll(node, call.arguments, location, bytes, need);
  }

  /** Demands an input of a function, and so the argument of each call of it. */
  askInput(node: CallGraphNode, location: Location, bytes: number, need: Need): void {
    const needs = this.#states.get(node)?.inputNeeds;
    if (needs === undefined || !raise(node.inputDemand, needs, location, bytes, need) || node.isUnnamed(location))
      return;
    if (node.isUnset(location, this.#locations.bitOf(location))) return;
    for (const caller of node.callers) this.askArgument(caller.node, caller.call, location, bytes, need);
  }

  /** Demands a result of a function, and so what each of its returns leaves there. */
  askResult(node: CallGraphNode, location: Location, bytes: number, need: Need): void {
    const needs = this.#states.get(node)?.resultNeeds;
    if (needs !== undefined && raise(node.resultDemand, needs, location, bytes, need))
      this.#askAll(node, node.summary.returned, location, bytes, need);
  }

  isCertainInput(node: CallGraphNode, location: Location): boolean {
    return this.#states.get(node)?.inputNeeds.get(location) === Need.Certain;
  }

  isCertainResult(node: CallGraphNode, location: Location): boolean {
    return this.#states.get(node)?.resultNeeds.get(location) === Need.Certain;
  }

  /** The results of a call that are read, with how many bytes of each. */
  resultsRead(node: CallGraphNode, { results }: CallSummary): ResultRead[] {
    const read: ResultRead[] = [];
    for (let at = 0; at < results.length; at += 2) {
      const size = this.of(node, results[at + 1]);
      if (size > 0)
        read.push({
          location: results[at],
          size,
          need: this.#states.get(node)?.needs[results[at + 1]] ?? Need.None,
        });
    }
    return read;
  }

  /** The bytes of a value that are read. */
  of(node: CallGraphNode, valueId: number): number {
    return this.#states.get(node)?.demand[valueId] ?? 0;
  }

  propagate(): void {
    for (let next = this.#pending.pop(); next !== undefined; next = this.#pending.pop()) {
      const [state, valueId] = next;
      const { edgeStarts, edges, roles } = state.node.summary;
      const bytes = state.demand[valueId];
      const need = state.needs[valueId];
      const passedOn = needOfOperands(roles[valueId], need);
      for (let at = edgeStarts[valueId]; at < edgeStarts[valueId + 1]; at += 3)
        this.#ask(state, edges[at], Math.min(bytes + edges[at + 1], edges[at + 2]), passedOn);
      const source = state.node.sourceOf(valueId);
      if (source === undefined) continue;
      const callee = source.call === null ? undefined : this.#callGraph.get(source.call.target);
      if (source.call === null) this.askInput(state.node, source.location, bytes, need);
      if (callee === undefined) continue;
      const isDoubted = need === Need.Merged && !this.#supplies.gives(callee, source.location);
      this.askResult(callee, source.location, bytes, isDoubted ? Need.Doubted : need);
    }
  }

  #askAll(node: CallGraphNode, pairs: readonly number[], location: Location, bytes: number, need: Need): void {
    const state = this.#states.get(node);
    for (let at = 0; state !== undefined && at < pairs.length; at += 2)
      if (pairs[at] === location) this.#ask(state, pairs[at + 1], bytes, need);
  }

  #ask(state: NodeDemands, valueId: number, bytes: number, asked: Need): void {
    if (valueId === 0 || bytes <= 0) return;
    if (bytes <= state.demand[valueId] && asked <= state.needs[valueId]) return;
    const source = state.node.sourceOf(valueId);
    const need = asked === Need.Doubted && source?.call === null ? Need.Guessed : asked;
    if (bytes <= state.demand[valueId] && need <= state.needs[valueId]) return;
    if (source !== undefined && need !== Need.Certain) {
      const isThere =
        need === Need.Guessed ? this.#supplies.isLikely(state.node, valueId) : this.#supplies.isPossible(source);
      if (!isThere) return;
    }
    state.demand[valueId] = Math.max(state.demand[valueId], bytes);
    state.needs[valueId] = Math.max(state.needs[valueId], need);
    this.#pending.push([state, valueId]);
  }
}

/** What code computes with must have been set. What it merges may be a variable that is unset on some path. */
function needOfOperands(role: Role, need: Need): Need {
  if (role === Role.Computing) return Need.Certain;
  return role === Role.Merging ? Math.min(need, Need.Merged) : need;
}

/** True if the demand on the location has grown. */
function raise(
  demands: Map<Location, number>,
  needs: Map<Location, Need>,
  location: Location,
  bytes: number,
  need: Need,
): boolean {
  const knownBytes = demands.get(location) ?? 0;
  const knownNeed = needs.get(location) ?? Need.None;
  demands.set(location, Math.max(knownBytes, bytes));
  needs.set(location, Math.max(knownNeed, need));
  return bytes > knownBytes || need > knownNeed;
}
