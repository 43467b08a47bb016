// Decides a function's results. One whose callers are all known returns just what they read. Any other returns what
// its own code suggests (`inferred-results.ts`), and what its known callers read, as far as a C type can.
//
// Layer: signatures. It may import frame and the layers before that.

import { roundUpToPowerOfTwo } from "../../pcode/sizes.ts";
import type { Location } from "../../state/locations.ts";
import { type ResultEvidence, Strength } from "../local/results.ts";
import { resultShape } from "../result-types.ts";
import type { LocationUse } from "../signature.ts";
import type { CallGraphNode } from "./call-graph.ts";
import { Need } from "./demands.ts";
import { widthOf } from "./inferred-results.ts";
import { expressibleResults } from "./returnable.ts";
import type { Solver } from "./solver.ts";

/** Starts the demands for the results that unknown callers may read, or that a declaration names. */
export function demandKnownResults({ locations, demands }: Solver, node: CallGraphNode): void {
  if (!node.hasUnknownCallers && node.declaration === undefined) return;
  const results = node.inferredResults ?? [];
  for (const { location, size, extension } of results) {
    const isWhole = extension === "float" || results.length > 1;
    demands.askResult(node, location, isWhole ? locations.sizeOf(location) : size, needOfResult(node, location));
  }
}

/** With no declaration, a result that is set on one path may be only a leftover on another. */
function needOfResult(node: CallGraphNode, location: Location): Need {
  if (node.declaration !== undefined) return Need.Certain;
  const evidence = node.evidenceOn(location);
  const isOnlyAndOwn = node.inferredResults?.length === 1 && evidence?.calls.length === 0;
  return evidence?.strength === Strength.OnPurpose || isOnlyAndOwn ? Need.Merged : Need.Guessed;
}

/** A compiler that sees a callee may count on it to leave a scratch register alone. The C passes it in and out. */
export function isKeptForCaller({ demands }: Solver, node: CallGraphNode, location: Location): boolean {
  return (
    !node.hasUnknownCallers && node.evidenceOn(location)?.isKept === true && demands.isCertainResult(node, location)
  );
}

/** Whether a function leaves nothing in a location, so that a caller which reads it has no use for what it gets. */
export function leavesNothingIn(solver: Solver, node: CallGraphNode, location: Location): boolean {
  if (isKeptForCaller(solver, node, location)) return false;
  const evidence = node.evidenceOn(location);
  return (
    evidence === undefined || (evidence.strength === Strength.None && evidence.calls.length === 0 && !evidence.hasOwn)
  );
}

export function decideResults(solver: Solver, node: CallGraphNode, doubts: string[]): LocationUse[] {
  const { locations, demands } = solver;
  const uses = node.summary.evidence
    .filter(({ location }) => node.resultDemand.has(location) && !leavesNothingIn(solver, node, location))
    .map((evidence) => sizeResult(solver, node, evidence));
  if (!node.hasUnknownCallers || resultShape(uses, locations, true) !== undefined) return uses;

  // No C type returns just these. Try more, then fewer.
  const inferred = uses.filter(({ location }) => node.inferredResults?.some((use) => use.location === location));
  const certain = uses.filter((use) => inferred.includes(use) || demands.isCertainResult(node, use.location));
  const expressible = expressibleResults(uses, locations) ?? expressibleResults(certain, locations);
  if (expressible !== undefined) return expressible;
  const isReal = ({ location }: LocationUse): boolean => {
    const evidence = node.evidenceOn(location);
    return evidence !== undefined && !evidence.hasGap && evidence.strength > Strength.Inherited;
  };
  if (certain.some((use) => !inferred.includes(use) && isReal(use)))
    doubts.push("no C type returns all the registers that its callers read");
  return inferred;
}

function sizeResult({ callGraph, locations }: Solver, node: CallGraphNode, evidence: ResultEvidence): LocationUse {
  const { location } = evidence;
  const written = widthOf(node, evidence, callGraph, locations);
  const whole: LocationUse = { location, size: locations.sizeOf(location) };
  // An unknown caller may read the zeros above a cut value, which a C compiler would not write.
  if (node.hasUnknownCallers) return evidence.isCut && written.extension === "zero" ? whole : written;

  const read = roundUpToPowerOfTwo(node.resultDemand.get(location) ?? 0);
  const isExtended = written.extension !== "none";
  if (!locations.isFloat(location))
    return isExtended && written.size <= read ? written : { location, size: Math.min(read, whole.size) };
  if (isExtended) return written;
  return read <= 4 && !locations.widensFloats ? { location, size: 4 } : whole;
}
