// The call graph over which signatures are decided: one node for each analysed function, with its summary and with what
// has been worked out for it so far.
//
// Layer: signatures. It may import frame and the layers before that.

import { SparseSet } from "../../containers/sparse-set.ts";
import type { CallTarget } from "../../state/environment.ts";
import type { Location } from "../../state/locations.ts";
import type { Prototype } from "../../state/prototype.ts";
import type { ResultEvidence } from "../local/results.ts";
import type { LocationUse } from "../signature.ts";
import { type CallSummary, FROM_CALLER, NO_SOURCE, Role, type Summary } from "../summary.ts";

export interface Caller {
  readonly node: CallGraphNode;
  readonly call: CallSummary;
}

/** Where a value came in: as an input of the function, or as a result of `call`. */
export interface Source {
  readonly location: Location;
  readonly call: CallSummary | null;
}

const reached = new SparseSet();

export class CallGraphNode {
  readonly pointer: bigint;
  readonly summary: Summary;
  /** Code outside the call graph may call it: it is exported, or its address is taken. */
  readonly isExternallyCallable: boolean;
  /** What a header or debug information says of it. */
  readonly declaration: Prototype | undefined;
  readonly callers: Caller[] = [];
  /** The registers in which some caller has only what an earlier call left. */
  clobberedByCallers = 0;
  /** Those of its calls that are reached. */
  readonly calls: readonly CallSummary[];
  /** What it returns, to judge by its own code; null until that is decided. */
  inferredResults: LocationUse[] | null = null;
  /** The argument registers that may hold an argument on entry. */
  holds = 0;
  /** If it is variadic: whether a location carries an argument only where a caller fills it. */
  isUnnamed: (location: Location) => boolean = () => false;
  /** The bytes of each location that it reads, and that its callers read. */
  readonly inputDemand = new Map<Location, number>();
  readonly resultDemand = new Map<Location, number>();

  /** If a pointer reaches its stack arguments: whether it is variadic, and how many slots the C copies. */
  varargs: { readonly isVariadic: boolean; readonly slots: number } | null = null;

  constructor(pointer: bigint, summary: Summary, isExternallyCallable: boolean, declaration: Prototype | undefined) {
    this.pointer = pointer;
    this.summary = summary;
    this.isExternallyCallable = isExternallyCallable;
    this.declaration = declaration;
    this.calls = summary.calls.filter((call) => call !== null);
  }

  /** A function that nothing here calls must be called from elsewhere, if at all. */
  get hasUnknownCallers(): boolean {
    return this.isExternallyCallable || this.callers.length === 0;
  }

  get isVariadic(): boolean {
    return this.varargs?.isVariadic ?? false;
  }

  /** What its own code says about a register at its returns. */
  evidenceOn(location: Location): ResultEvidence | undefined {
    return this.summary.evidence.find((evidence) => evidence.location === location);
  }

  /** Undefined for a value that is neither an input nor a result. */
  sourceOf(valueId: number): Source | undefined {
    const { sources, calls } = this.summary;
    const call = sources[2 * valueId];
    if (call === NO_SOURCE) return undefined;
    return { location: sources[2 * valueId + 1], call: call === FROM_CALLER ? null : calls[call] };
  }

  /** The inputs and results that reach a value through phis alone. */
  mergedInto(start: number): Source[] {
    const { roles, edgeStarts, edges } = this.summary;
    const sources: Source[] = [];
    reached.clear();
    reached.add(start);
    for (let number = 0; number < reached.size; number++) {
      const valueId = reached.member(number);
      const source = this.sourceOf(valueId);
      if (source !== undefined) sources.push(source);
      if (roles[valueId] !== Role.Merging) continue;
      for (let at = edgeStarts[valueId]; at < edgeStarts[valueId + 1]; at += 3) reached.add(edges[at]);
    }
    return sources;
  }

  /** Whether a register that it reads is only a variable that may be unset, since a caller has nothing there. */
  isUnset(location: Location, bit: number): boolean {
    if (this.isExternallyCallable || (this.clobberedByCallers & bit) === 0) return false;
    const { inputs, roles } = this.summary;
    for (const input of inputs) if (input.location === location && roles[input.valueId] === Role.Merging) return true;
    return false;
  }
}

/** By code pointer. A call's target may be null or an import, and finds nothing then. */
export type CallGraph = ReadonlyMap<CallTarget | null, CallGraphNode>;

export function connectCalls(nodes: readonly CallGraphNode[]): CallGraph {
  const callGraph: CallGraph = new Map(nodes.map((node) => [node.pointer, node]));
  for (const node of nodes) {
    for (const call of node.calls) {
      const callee = callGraph.get(call.target);
      if (callee === undefined) continue;
      callee.callers.push({ node, call });
      callee.clobberedByCallers |= call.clobbered;
    }
  }
  // What one caller sets on purpose is an argument, though another has no need to set it.
  for (const node of nodes) for (const { call } of node.callers) node.clobberedByCallers &= ~call.deliberate;
  return callGraph;
}

/** Callees before their callers, as far as recursion allows. */
export function calleesFirst(callGraph: CallGraph): CallGraphNode[] {
  const order: CallGraphNode[] = [];
  const seen = new Set<CallGraphNode>();
  for (const root of callGraph.values()) {
    if (seen.has(root)) continue;
    seen.add(root);
    const path = [{ node: root, next: 0 }];
    while (path.length > 0) {
      const top = path[path.length - 1];
      if (top.next === top.node.summary.calls.length) {
        order.push(top.node);
        path.pop();
        continue;
      }
      const callee = callGraph.get(top.node.summary.calls[top.next++]?.target ?? null);
      if (callee === undefined || seen.has(callee)) continue;
      seen.add(callee);
      path.push({ node: callee, next: 0 });
    }
  }
  return order;
}
