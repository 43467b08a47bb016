// With no caller to ask, a function's results are judged by its own code. A needless one does no harm; a lost one does.

import type { Varnode } from "../../pcode/raw.ts";
import { type Ports, registerPort } from "../../state/locations.ts";
import { Evidence, type ResultClues } from "../local/results.ts";
import { type PortUse, resultShape } from "../signature.ts";
import type { Member, Members } from "./call-graph.ts";

interface Candidate extends PortUse {
  readonly evidence: Evidence;
  readonly latest: number;
}

/** The width of what a function leaves in a port, its callees' results included. */
export function widthOf(member: Member, clues: ResultClues, members: Members, ports: Ports): PortUse {
  const { port } = clues;
  const uses: PortUse[] = clues.hasOwn ? [clues] : [];
  for (const index of clues.calls) {
    const callee = members.get(member.summary.calls[index]?.target ?? null);
    if (callee === member) continue;
    uses.push(
      callee?.offered?.find((use) => use.port === port) ?? { port, size: ports.sizeOf(port), extension: "none" },
    );
  }
  const whole: PortUse = { port, size: ports.sizeOf(port), extension: "none" };
  const partial = uses.filter(({ size, extension }) => extension === "none" && size < whole.size);
  if (partial.length > 0) return { port, size: Math.min(...partial.map(({ size }) => size)), extension: "none" };
  const isAlike =
    uses.length > 0 && uses.every(({ size, extension }) => size === uses[0].size && extension === uses[0].extension);
  return isAlike ? { port, size: uses[0].size, extension: uses[0].extension } : whole;
}

function weigh(member: Member, clues: ResultClues, members: Members, ports: Ports): Evidence {
  const isFirst = (ports.bitOf(clues.port) & ports.firstResultMask) !== 0;
  let { evidence, hasGap } = clues;
  for (const index of clues.calls) {
    const call = member.summary.calls[index];
    const callee = members.get(call?.target ?? null);
    if (call === null || callee?.offered === null) continue;
    // An unknown function that is given floats may give one back.
    const mayGive =
      isFirst && (!ports.isFloat(clues.port) || (ports.bitOf(clues.port) & call.filled & ~call.untouched) !== 0);
    const gives = callee === undefined ? mayGive : callee.offered.some(({ port }) => port === clues.port);
    // Its own path shows that the function returns both halves, so a callee that leaves one there means it.
    const inner = callee?.summary.clues.find(({ port }) => port === clues.port);
    const leaves = !isFirst && clues.evidence === Evidence.OnPurpose && inner?.hasOwn === true && !inner.hasGap;
    if (gives || leaves) evidence = Math.max(evidence, isFirst ? Evidence.Written : Evidence.OnPurpose);
    else hasGap = true;
  }
  if (!hasGap) return evidence;
  return isFirst && evidence === Evidence.OnPurpose ? Evidence.Written : Evidence.None;
}

export function offeredResults(member: Member, members: Members, ports: Ports): PortUse[] {
  const { integerResults, floatResults, longDoubleResult } = ports.convention;
  const { clues, inputs, demand } = member.summary;
  /** The first register if it may be returned, with those after it up to the last that was set on purpose. */
  const leading = (registers: readonly (Varnode | null)[]): Candidate[] => {
    const candidates: Candidate[] = [];
    for (const register of registers) {
      const own = register ? clues.find(({ port }) => port === registerPort(register)) : undefined;
      const evidence = own === undefined ? Evidence.None : weigh(member, own, members, ports);
      if (own === undefined || evidence === Evidence.None) break;
      candidates.push({ ...widthOf(member, own, members, ports), evidence, latest: own.latest });
    }
    return candidates.slice(
      0,
      Math.max(1, candidates.findLastIndex(({ evidence }) => evidence === Evidence.OnPurpose) + 1),
    );
  };
  const best = (candidates: readonly Candidate[]): Evidence =>
    Math.max(Evidence.None, ...candidates.map(({ evidence }) => evidence));
  const integers = leading(integerResults);
  const floats = leading(floatResults);
  const extended =
    longDoubleResult?.size === 16 ? leading([floatResults[0], ports.upperHalves[0]]) : leading([longDoubleResult]);

  const options: Candidate[][] = [];
  if (best(extended) >= Evidence.Written && extended.length === Math.ceil((longDoubleResult?.size ?? 0) / 10))
    options.push(extended);
  const isUsedArgument = inputs.some(({ port, node }) => port === floats[0]?.port && demand[node] > 0);
  if (best(floats) >= Evidence.Written || (isUsedArgument && integers.length === 0)) {
    if (best(floats) === best(integers)) options.push([integers[0], floats[0]]);
    const floatWins =
      best(floats) > best(integers) || (best(floats) === best(integers) && floats[0].latest >= integers[0].latest);
    if (floatWins) options.push(floats, floats.slice(0, 1));
  }
  options.push(integers, integers.slice(0, 2), integers.slice(0, 1));
  const chosen = options.find((option) => resultShape(option, ports, true) !== undefined) ?? [];
  return chosen.map(({ port, size, extension }) => ({ port, size, extension }));
}
