import { type Block, Exit } from "../ir/function.ts";
import type { Graph } from "../ir/graph.ts";
import { Op } from "../pcode/opcode.ts";
import { chooseArguments, keepUnchangedRegisters } from "./calls.ts";
import type { Environment, Unit } from "./environment.ts";
import { type Flow, type FlowFacts, type FlowRequest, followFlow } from "./flow.ts";
import { layOutFrame } from "./frame.ts";
import { findJumpSites, followFragments, type JumpSite, resolveJumps } from "./jumps.ts";
import { narrowPhis } from "./narrow.ts";
import { Findings } from "./problems.ts";
import { chooseResults } from "./results.ts";
import { makeSelects } from "./selects.ts";
import { simplify } from "./simplify.ts";
import { buildSsa } from "./ssa.ts";

/** Each round can find the switches nested in those of the round before. */
const MAX_FLOW_ROUNDS = 16;

/** Runs a step of the work, so that one place can time it, and dump and verify the graph after it. */
export interface Observer {
  time<Result>(name: string, run: () => Result): Result;
  inspect(name: string, unit: Unit): void;
}

interface Round {
  readonly unit: Unit;
  readonly flow: Flow;
  readonly facts: FlowFacts;
  readonly mayGrow: boolean;
  jumps: JumpSite[];
  /** More code has come to light, so the function must be decoded anew. */
  hasGrown: boolean;
}

interface Pass {
  readonly name: string;
  readonly run: (round: Round) => void;
}

/** A change that answers false has left the graph as it was. */
function simplifying(change: (unit: Unit) => unknown): Pass["run"] {
  return ({ unit }) => {
    if (change(unit) !== false) simplify(unit);
  };
}

const PASSES: readonly Pass[] = [
  { name: "simplify", run: ({ unit }) => simplify(unit) },
  {
    name: "tail-calls",
    run: (round) => {
      round.jumps = findJumpSites(round.unit, jumpAddresses(round.flow));
      round.hasGrown = followFragments(round.unit, round.jumps, round.facts);
    },
  },
  { name: "frame", run: simplifying(layOutFrame) },
  // After the frame: a table's index may pass through a stack slot.
  {
    name: "jump-tables",
    run: (round) => {
      round.hasGrown = resolveJumps(round.unit, round.jumps, round.facts, round.mayGrow);
      if (!round.hasGrown && round.jumps.some(({ isDirect }) => !isDirect)) simplify(round.unit);
    },
  },
  // Both tell what was set on purpose from what a call left, which `calls` then erases.
  { name: "arguments", run: ({ unit }) => chooseArguments(unit) },
  { name: "results", run: simplifying(chooseResults) },
  { name: "calls", run: simplifying((unit) => unit.fn.calls.length > 0 && keepUnchangedRegisters(unit)) },
  { name: "narrow", run: simplifying(narrowPhis) },
  { name: "selects", run: simplifying(makeSelects) },
];

export const PASS_NAMES: readonly string[] = ["ssa", ...PASSES.map(({ name }) => name)];

export function analyze(
  environment: Environment,
  request: FlowRequest,
  graph: Graph,
  observer: Observer,
): { unit: Unit; flow: Flow } {
  const facts: FlowFacts = { jumpTargets: new Map(), followed: new Set() };
  for (let count = 1; ; count++) {
    graph.reset();
    const flow = observer.time("flow", () => followFlow(environment, request, facts));
    const unit = observer.time("ssa", () => buildSsa(environment, flow, graph, new Findings()));
    observer.inspect("ssa", unit);
    const mayGrow = count < MAX_FLOW_ROUNDS && performance.now() < request.deadline;
    const round: Round = { unit, flow, facts, mayGrow, jumps: [], hasGrown: false };
    for (const { name, run } of PASSES) {
      observer.time(name, () => run(round));
      if (round.hasGrown) break;
      observer.inspect(name, unit);
    }
    if (!round.hasGrown) return { unit, flow };
  }
}

/** The blocks that end in an indirect jump or in a jump to another function, with that instruction's address. */
function jumpAddresses(flow: Flow): Map<Block, { address: bigint; isDirect: boolean }> {
  const addresses = new Map<Block, { address: bigint; isDirect: boolean }>();
  for (const { block, runs, site, tailTarget } of flow.blocks) {
    const last = runs.at(-1);
    if (tailTarget !== null) addresses.set(block, { address: site.address, isDirect: true });
    else if (block.exit !== Exit.Jump && last?.site.ops[last.to - 1]?.opcode === Op.BRANCHIND) {
      addresses.set(block, { address: last.site.address, isDirect: false });
    }
  }
  return addresses;
}
