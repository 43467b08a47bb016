import type { CallTarget } from "../../state/environment.ts";
import type { Location } from "../../state/locations.ts";
import type { Prototype } from "../../state/prototype.ts";
import { type CallSummary, NO_SOURCE, Role, type Summary } from "../local/summary.ts";
import type { LocationUse } from "../signature.ts";

export interface Caller {
  readonly node: CallGraphNode;
  readonly call: CallSummary;
}

/** The location that a value id came in: as an input, or as a result of a call. */
export interface Source {
  readonly location: Location;
  readonly call: CallSummary | null;
}

/** An analysed function, while the program's signatures are worked out. */
export class CallGraphNode {
  readonly pointer: bigint;
  readonly summary: Summary;
  /** Code that is not among the call graph may call it. */
  readonly isExternallyCallable: boolean;
  /** What a header or debug information says of it. */
  readonly declaration: Prototype | undefined;
  readonly callers: Caller[] = [];
  /** Those that are reached. */
  readonly calls: readonly CallSummary[];
  /** What it returns, to judge by its own code; null until that is decided. */
  inferredResults: LocationUse[] | null = null;
  /** The argument registers that may hold an argument on entry. */
  holds = 0;
  /** It is variadic, and these locations carry an argument only where a caller fills them. */
  isUnnamed: (location: Location) => boolean = () => false;
  /** The bytes of each location that it reads, and that its callers read. */
  readonly inputDemand = new Map<Location, number>();
  readonly resultDemand = new Map<Location, number>();

  constructor(pointer: bigint, summary: Summary, isExternallyCallable: boolean, declaration: Prototype | undefined) {
    this.pointer = pointer;
    this.summary = summary;
    this.isExternallyCallable = isExternallyCallable;
    this.declaration = declaration;
    this.calls = summary.calls.filter((call) => call !== null);
  }

  /** Undefined for a value id that is neither an input nor a result. */
  sourceOf(valueId: number): Source | undefined {
    const { sources, calls } = this.summary;
    const call = sources[2 * valueId];
    return call === NO_SOURCE ? undefined : { location: sources[2 * valueId + 1], call: call < 0 ? null : calls[call] };
  }

  /** The inputs and results that reach a value id through merges alone. */
  mergedInto(start: number): Source[] {
    const { roles, edgeStarts, edges } = this.summary;
    const valueIds = new Set([start]);
    for (const valueId of valueIds) {
      if (roles[valueId] !== Role.Merging) continue;
      for (let at = edgeStarts[valueId]; at < edgeStarts[valueId + 1]; at += 3) valueIds.add(edges[at]);
    }
    return [...valueIds].map((valueId) => this.sourceOf(valueId)).filter((source) => source !== undefined);
  }

  /** Whether a register that it reads is only a variable that may be unset, since a caller has nothing there. */
  isUnset(location: Location, bit: number): boolean {
    return (
      !this.isExternallyCallable &&
      this.summary.inputs.some(
        (input) => input.location === location && this.summary.roles[input.valueId] === Role.Merging,
      ) &&
      this.callers.some(({ call }) => (call.clobbered & bit) !== 0)
    );
  }
}

export type CallGraph = ReadonlyMap<CallTarget | null, CallGraphNode>;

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
