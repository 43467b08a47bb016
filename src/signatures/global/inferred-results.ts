// What a function returns, to judge by its own code and by its callees. That decides for a function whose callers are
// unknown, such as a library's export.
//
// A needless result does no harm and a lost one does, so a register that may be meant is returned. Of the sets that C
// can express, the one with the strongest evidence is taken.
//
// Layer: signatures. It may import frame and the layers before that.

import type { Varnode } from "../../pcode/raw.ts";
import { type Locations, registerLocation } from "../../state/locations.ts";
import { locationsIn } from "../../state/prototype.ts";
import { type ResultEvidence, Strength } from "../local/results.ts";
import { complexShapes, resultShape } from "../result-types.ts";
import type { LocationUse } from "../signature.ts";
import type { CallGraph, CallGraphNode } from "./call-graph.ts";

interface Candidate extends LocationUse {
  readonly strength: Strength;
  readonly latest: number;
}

/** The width of what a function leaves in a location, its callees' results included. */
export function widthOf(
  node: CallGraphNode,
  evidence: ResultEvidence,
  callGraph: CallGraph,
  locations: Locations,
): LocationUse {
  const { location } = evidence;
  const uses: LocationUse[] = evidence.hasOwn ? [evidence] : [];
  for (const index of evidence.calls) {
    const callee = callGraph.get(node.summary.calls[index]?.target ?? null);
    if (callee === node) continue;
    uses.push(
      callee?.inferredResults?.find((use) => use.location === location) ?? {
        location,
        size: locations.sizeOf(location),
        extension: "none",
      },
    );
  }
  const whole: LocationUse = { location, size: locations.sizeOf(location), extension: "none" };
  const partial = uses.filter(({ size, extension }) => extension === "none" && size < whole.size);
  if (partial.length > 0) return { location, size: Math.min(...partial.map(({ size }) => size)), extension: "none" };
  const isAlike =
    uses.length > 0 && uses.every(({ size, extension }) => size === uses[0].size && extension === uses[0].extension);
  return isAlike ? { location, size: uses[0].size, extension: uses[0].extension } : whole;
}

/** The strength of a register's evidence, once the callees whose results it holds are counted in. */
function weigh(node: CallGraphNode, evidence: ResultEvidence, callGraph: CallGraph, locations: Locations): Strength {
  const isFirst = (locations.bitOf(evidence.location) & locations.firstResultMask) !== 0;
  let { strength, hasGap } = evidence;
  for (const index of evidence.calls) {
    const call = node.summary.calls[index];
    const callee = callGraph.get(call?.target ?? null);
    if (call === null || callee?.inferredResults === null) continue;
    // An unknown function that is given floats may give one back.
    const mayGive =
      isFirst &&
      (!locations.isFloat(evidence.location) ||
        (locations.bitOf(evidence.location) & call.filled & ~call.untouched) !== 0);
    const gives =
      callee === undefined ? mayGive : callee.inferredResults.some(({ location }) => location === evidence.location);
    // Its own path shows that the function returns both halves, so a callee that leaves one there means it.
    const inner = callee?.evidenceOn(evidence.location);
    const leaves = !isFirst && evidence.strength === Strength.OnPurpose && inner?.hasOwn === true && !inner.hasGap;
    if (gives || leaves) strength = Math.max(strength, isFirst ? Strength.Written : Strength.OnPurpose);
    else hasGap = true;
  }
  if (!hasGap) return strength;
  return isFirst && strength === Strength.OnPurpose ? Strength.Written : Strength.None;
}

export function inferResults(node: CallGraphNode, callGraph: CallGraph, locations: Locations): LocationUse[] {
  const { integerResults, floatResults, longDoubleResult } = locations.convention;
  const { evidence, inputs, demand } = node.summary;
  /** The first register if it may be returned, with those after it up to the last that was set on purpose. */
  const leading = (registers: readonly (Varnode | null)[], least = Strength.OnPurpose): Candidate[] => {
    const candidates: Candidate[] = [];
    for (const register of registers) {
      const local = register ? evidence.find(({ location }) => location === registerLocation(register)) : undefined;
      const strength = local === undefined ? Strength.None : weigh(node, local, callGraph, locations);
      if (local === undefined || strength === Strength.None) break;
      candidates.push({ ...widthOf(node, local, callGraph, locations), strength, latest: local.latest });
    }
    return candidates.slice(0, Math.max(1, candidates.findLastIndex(({ strength }) => strength >= least) + 1));
  };
  const best = (candidates: readonly Candidate[]): Strength =>
    Math.max(Strength.None, ...candidates.map(({ strength }) => strength));
  const integers = leading(integerResults);
  const floats = leading(floatResults);
  // A function that works on a `long double` of 16 bytes, and leaves a whole register filled, most likely gives one.
  const takesQuad = inputs.some(
    ({ location, valueId }) => locations.lowerHalfOf(location) !== undefined && demand[valueId] > 0,
  );
  const extended =
    longDoubleResult?.size === 16
      ? leading([floatResults[0], locations.upperHalves[0]], takesQuad ? Strength.Written : Strength.OnPurpose)
      : leading([longDoubleResult]);

  // From the likeliest down: a complex number, a `long double`, an integer with a float, floats, integers.
  const options: Candidate[][] = [];
  for (const { results } of complexShapes(locations)) {
    const registers = locationsIn(results).map((location) => locations.register(location));
    const halves = leading(registers);
    if (halves.length === registers.length) options.push(halves);
  }
  if (best(extended) >= Strength.Written && extended.length === Math.ceil((longDoubleResult?.size ?? 0) / 10))
    options.push(extended);
  const isUsedArgument = inputs.some(
    ({ location, valueId }) => location === floats[0]?.location && demand[valueId] > 0,
  );
  if (best(floats) >= Strength.Written || (isUsedArgument && integers.length === 0)) {
    if (best(floats) === best(integers)) options.push([integers[0], floats[0]]);
    // What a callee has left says less than what the function has set itself.
    const meant = (candidates: readonly Candidate[]): number =>
      candidates.filter(({ location }) => node.evidenceOn(location)?.strength === Strength.OnPurpose).length;
    const winsTie = (): boolean =>
      meant(floats) > meant(integers) || floats.some(({ latest }) => latest >= integers[0].latest);
    const floatWins = best(floats) > best(integers) || (best(floats) === best(integers) && winsTie());
    if (floatWins) options.push(floats, floats.slice(0, 1));
  }
  options.push(integers, integers.slice(0, 2), integers.slice(0, 1));
  const chosen = options.find((option) => resultShape(option, locations, true) !== undefined) ?? [];
  return chosen.map(({ location, size, extension }) => ({ location, size, extension }));
}
