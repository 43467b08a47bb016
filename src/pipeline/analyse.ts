// The stage `analyse`, for one function: decodes it, lifts it, runs the local passes and summarises it.
//
// Layer: pipeline. It may import verify and the layers before that.

import { EMPTY } from "../containers/arrays.ts";
import { Graph } from "../ir/graph.ts";
import { followFlow, orderBlocks } from "../lift/flow.ts";
import { type Flow, type FlowFacts, type FlowRequest, noFlowFacts } from "../lift/flow-types.ts";
import { buildSsa, clockFor } from "../lift/ssa.ts";
import type { Analysis } from "../program/discover/analysis.ts";
import type { View } from "../program/view.ts";
import { findRegisterUses } from "../signatures/local/register-use.ts";
import { summarise } from "../signatures/local/summarise.ts";
import type { CalleeUpdates, Environment } from "../state/environment.ts";
import { type FunctionState, type PackedState, packState } from "../state/function-state.ts";
import type { RegisterUse } from "../state/register-use.ts";
import { type CodeFacts, codeFactsOf, spansOf } from "./code-facts.ts";
import type { Observer } from "./observer.ts";
import type { StageOptions } from "./options.ts";
import { runPasses } from "./passes/driver.ts";
import { LOCAL_PASSES, type Round } from "./passes/local.ts";

/** One function to analyse. Plain data. */
export interface Job {
  readonly pointer: bigint;
  readonly sizeHint: number | null;
  readonly calleeUpdates: CalleeUpdates;
}

export interface Analysed {
  /** For the rest of the program. */
  readonly analysis: Analysis;
  /** For the function's own later stages. */
  readonly state: PackedState;
  readonly facts: CodeFacts;
}

/** Each round can find the switches that are nested in those of the round before. */
const MAX_ROUNDS = 24;

/** Functions are lifted one at a time, all in this graph, and each is then packed. */
let scratch: Graph | undefined;

export function analyseFunction(
  view: View,
  job: Job,
  options: StageOptions,
  observer: Observer,
  deadline: number,
): Analysed {
  const { pointer, sizeHint, calleeUpdates } = job;
  const { address: entry, context } = view.program.target.codeAt(pointer, view.program.context);
  const request = {
    entry,
    context,
    sizeHint,
    maxInstructions: options.budget.maxInstructions,
    deadline,
    calleeUpdates,
  };
  scratch ??= new Graph();
  view.environment.code.trim();
  const { state: lifted, flow, useAtExit, absorbed } = liftUntilSettled(view.environment, request, scratch, observer);

  const facts = codeFactsOf(view.environment, flow, scratch, options.isEnriched ?? false);
  const summary = observer.time("summary", () => summarise(lifted, useAtExit));
  lifted.clock.check();
  const state = observer.time("pack", () => packState(lifted).packed);
  const isClean = lifted.fn.missingCode.size === 0 && lifted.findings.all.length === 0;
  return {
    analysis: { pointer, summary, spans: spansOf(flow), boundaries: facts.boundaries, absorbed, isClean },
    state,
    facts,
  };
}

/** Lifts the function and runs the local passes, again and again while one of them learns more of its code. */
function liftUntilSettled(
  environment: Environment,
  request: FlowRequest,
  graph: Graph,
  observer: Observer,
): { state: FunctionState; flow: Flow; useAtExit: RegisterUse; absorbed: bigint[] } {
  const facts = noFlowFacts();
  for (let count = 1; ; count++) {
    const { round, useAtExit } = liftRound(environment, request, facts, graph, observer, count < MAX_ROUNDS);
    if (!runPasses(LOCAL_PASSES, round, observer)) continue;
    const absorbed = new Set(facts.followed);
    for (const { template } of round.flow.outlines)
      for (const helper of template?.spliced?.helpers ?? EMPTY) absorbed.add(helper);
    return { state: round.state, flow: round.flow, useAtExit, absorbed: [...absorbed] };
  }
}

/** Decodes and lifts the function with what is known so far, into an emptied graph. */
export function liftRound(
  environment: Environment,
  request: FlowRequest,
  facts: FlowFacts,
  graph: Graph,
  observer: Observer,
  mayStartAgain: boolean,
): { round: Round; useAtExit: RegisterUse } {
  graph.reset();
  const flow = observer.time("flow", () => followFlow(environment, request, facts));
  const clock = clockFor(flow, request);
  clock.check();
  const blocks = observer.time("flow", () => orderBlocks(flow));
  clock.check();
  const uses = observer.time("register-use", () => findRegisterUses(flow, blocks, environment.locations));
  const code = { request, flow, facts, blocks, uses };
  const { state, moves, exits } = observer.time("ssa", () => buildSsa(environment, code, graph));
  observer.inspect("ssa", state);
  return {
    round: { state, request, flow, facts, moves, exits, mayStartAgain, probes: [], jumps: [] },
    useAtExit: uses.atExit,
  };
}
