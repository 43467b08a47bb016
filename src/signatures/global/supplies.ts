// Whether an input, or a callee's result, holds anything at all. `Demands` asks before it follows an unsure demand.
//
// A callee's register may hold what its own callee left, and so on through several tail calls, so the evidence of that
// whole trail counts.
//
// Layer: signatures. It may import frame and the layers before that.
import type { Location, Locations } from "../../state/locations.ts";
import { type ResultEvidence, Strength } from "../local/results.ts";
import { Role } from "../summary.ts";
import type { CallGraph, CallGraphNode, Source } from "./call-graph.ts";

/** A real result seldom comes up through more functions than these. */
const MAX_TAILS = 12;

/** What a function and those whose results it hands back say about one register. */
interface Trail {
  /** No path changes it, as a compiler that sees the function may know. */
  readonly isAlwaysKept: boolean;
  /** It holds nothing on some path, and no path sets it on purpose. */
  readonly isLeftover: boolean;
}

export class Supplies {
  readonly #callGraph: CallGraph;
  readonly #locations: Locations;
  readonly #trails = new Map<ResultEvidence, Trail>();

  constructor(callGraph: CallGraph, locations: Locations) {
    this.#callGraph = callGraph;
    this.#locations = locations;
  }

  /** Whether a function is thought to leave something in a location. The first integer register always may. */
  gives(callee: CallGraphNode, location: Location): boolean {
    const locations = this.#locations;
    if (locations.bitOf(location) & locations.firstResultMask && !locations.isFloat(location)) return true;
    return (
      (callee.inferredResults?.some((use) => use.location === location) ?? true) ||
      this.#trail(callee, location).isAlwaysKept
    );
  }

  /** Whether an input or a result is thought to hold something, with no reader to go by. */
  isLikely(node: CallGraphNode, valueId: number): boolean {
    const source = node.sourceOf(valueId);
    if (source === undefined) return true;
    if (source.call === null)
      return (
        this.#holds(node, source.location) ||
        (node.summary.isUnoptimised && node.summary.roles[valueId] === Role.Computing) ||
        node.isUnnamed(source.location)
      );
    const callee = this.#callGraph.get(source.call.target);
    return callee === undefined || this.gives(callee, source.location);
  }

  /** False for a result that its callee neither sets on purpose nor fills on every path. */
  isPossible({ call, location }: Source): boolean {
    const callee = call === null ? undefined : this.#callGraph.get(call.target);
    return callee === undefined || this.gives(callee, location) || !this.#trail(callee, location).isLeftover;
  }

  #holds({ holds }: CallGraphNode, location: Location): boolean {
    return (this.#locations.bitOf(location) & this.#locations.argumentMask & ~holds) === 0;
  }

  #trail(callee: CallGraphNode, location: Location): Trail {
    const evidence = callee.evidenceOn(location);
    if (evidence === undefined) return { isAlwaysKept: false, isLeftover: false };
    const trail = this.#trails.get(evidence) ?? this.#follow(callee, location);
    this.#trails.set(evidence, trail);
    return trail;
  }

  #follow(callee: CallGraphNode, location: Location): Trail {
    let isAlwaysKept = true;
    let hasGap = false;
    const tails = new Set([callee]);
    for (const node of tails) {
      const evidence = node.evidenceOn(location);
      if (evidence === undefined) continue;
      if (evidence.strength === Strength.OnPurpose) return { isAlwaysKept: false, isLeftover: false };
      isAlwaysKept &&=
        !evidence.hasGap && evidence.strength <= Strength.Inherited && evidence.hasOwn === evidence.isKept;
      hasGap ||= evidence.hasGap || (evidence.isKept && !this.#holds(node, location));
      for (const index of evidence.calls) {
        const tail = this.#callGraph.get(node.summary.calls[index]?.target ?? null);
        if (tail === undefined) isAlwaysKept = false;
        else tails.add(tail);
      }
      if (tails.size >= MAX_TAILS) return { isAlwaysKept: false, isLeftover: true };
    }
    return { isAlwaysKept, isLeftover: hasGap && !isAlwaysKept };
  }
}
