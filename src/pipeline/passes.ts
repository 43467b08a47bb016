import { forwardBases } from "../frame/bases.ts";
import { checkStackPointer, findAllocations, type StackMove, skipStackProbes } from "../frame/dynamic.ts";
import { dropUnsetStores, layOutFrame, settleFrame } from "../frame/layout.ts";
import { checkBalance, findPoppingCalls } from "../frame/pops.ts";
import { separateArms } from "../idioms/arms.ts";
import { restoreTestedValues } from "../idioms/constants.ts";
import { widenClassLoads } from "../idioms/ctype.ts";
import { recoverDivisions } from "../idioms/division.ts";
import { anchorEnds } from "../idioms/ends.ts";
import { sinkLoads, testSteppedCounters, unrotateLoops } from "../idioms/loops.ts";
import { joinCarries, joinPhis } from "../idioms/pairs.ts";
import { markPolledLoads } from "../idioms/polls.ts";
import { splitReturns } from "../idioms/returns.ts";
import { makeSelects } from "../idioms/selects.ts";
import { gatherSwitches } from "../idioms/switches.ts";
import { joinFloatTests } from "../idioms/unordered.ts";
import type { Graph } from "../ir/graph.ts";
import { type Flow, type FlowFacts, type FlowRequest, followFlow } from "../lift/flow.ts";
import {
  findJumpSites,
  findReturns,
  followFragments,
  type JumpSite,
  resolveCallees,
  resolveJumps,
} from "../lift/jumps.ts";
import { recogniseAddresses, resolveThreadLocals } from "../lift/linkage.ts";
import { buildSsa } from "../lift/ssa.ts";
import { bind, type Plan } from "../signatures/apply/bind.ts";
import { readFormats, saveFloatsAlways } from "../signatures/local/formats.ts";
import { narrowLoads, narrowPhis } from "../simplify/narrow.ts";
import { joinBlocks, simplify } from "../simplify/simplify.ts";
import type { CallTarget, Environment, FunctionState } from "../state/environment.ts";
import type { ProblemCode } from "../state/problems.ts";
import type { Prototype } from "../state/prototype.ts";

/** Each round can find the switches nested in those of the round before. */
const MAX_FLOW_ROUNDS = 24;

/** Runs a step of the work, so that one place can time it, and dump and verify the graph after it. */
export interface Observer {
  time<Result>(name: string, run: () => Result): Result;
  inspect(name: string, state: FunctionState): void;
}

interface Round {
  readonly state: FunctionState;
  readonly request: FlowRequest;
  readonly flow: Flow;
  readonly facts: FlowFacts;
  readonly moves: readonly StackMove[];
  readonly mayGrow: boolean;
  jumps: JumpSite[];
}

interface Pass<State> {
  readonly name: string;
  /** True if it has learnt something for which the function must be decoded anew. */
  readonly run: (state: State) => boolean;
}

/** A change that answers false has left the graph as it was. */
function simplifying(...changes: ((state: FunctionState) => boolean)[]): Pass<{ state: FunctionState }>["run"] {
  return ({ state }) => {
    if (changes.filter((change) => change(state)).length > 0) simplify(state);
    return false;
  };
}

/** These need nothing from the analysis of another function, so functions can take them in any order. */
const LOCAL_PASSES: readonly Pass<Round>[] = [
  { name: "simplify", run: simplifying(() => true) },
  { name: "prologue", run: simplifying(forwardBases, saveFloatsAlways, skipStackProbes) },
  {
    name: "tail-calls",
    run: (round) => {
      const { state, flow, facts, request, moves } = round;
      round.jumps = findJumpSites(state, flow);
      if (!round.mayGrow) return false;
      if (findReturns(state, round.jumps, facts)) return true;
      // An unknown callee that never returns, or that pops, makes the stack pointer look lost.
      if (resolveCallees(state, round.jumps, facts) || findPoppingCalls(state, flow.instructions, facts)) return true;
      return followFragments(state, round.jumps, request, facts) || findAllocations(state, moves, facts);
    },
  },
  {
    name: "frame",
    run: ({ state, request, facts, jumps, mayGrow }) => {
      layOutFrame(state, request.calleeUpdates, facts);
      return mayGrow && resolveCallees(state, jumps, facts);
    },
  },
  { name: "addresses", run: simplifying(resolveThreadLocals, recogniseAddresses) },
  // After the frame: a table's index may pass through a stack slot.
  {
    name: "jump-tables",
    run: ({ state, jumps, flow, request, facts, moves, mayGrow }) => {
      if (resolveJumps(state, jumps, flow, request, facts, mayGrow) || (readFormats(state, facts) && mayGrow))
        return true;
      checkStackPointer(state, moves, facts);
      checkBalance(state);
      state.fn.stackChecks = [];
      if (jumps.length > 0) simplify(state);
      return false;
    },
  },
  // Before the summary, which tells from joined halves that two locations are one parameter.
  { name: "carries", run: simplifying(joinCarries) },
];

export interface Binding {
  readonly state: FunctionState;
  readonly own: Prototype;
  readonly plan: Plan;
  prototypeOf(target: CallTarget): Prototype | undefined;
}

/** These follow once the program has decided what each function takes and gives. */
const BOUND_PASSES: readonly Pass<Binding>[] = [
  {
    name: "calls",
    run: ({ state, own, plan, prototypeOf }) => {
      bind(state, own, plan, prototypeOf);
      simplify(state);
      return false;
    },
  },
  { name: "objects", run: simplifying(dropUnsetStores, settleFrame) },
  { name: "pairs", run: simplifying(joinPhis) },
  { name: "narrow", run: simplifying(narrowPhis, narrowLoads) },
  { name: "polls", run: simplifying(markPolledLoads) },
  { name: "switches", run: simplifying(gatherSwitches) },
  { name: "selects", run: simplifying(joinFloatTests, makeSelects) },
  // After the selects: some compilers round towards zero with a branch.
  {
    name: "divisions",
    run: ({ state }) => {
      // One division may work on the result of another.
      for (let round = 0; round < 3 && recoverDivisions(state); round++) simplify(state);
      return false;
    },
  },
  { name: "constants", run: simplifying(restoreTestedValues, joinBlocks) },
  { name: "loops", run: simplifying(unrotateLoops) },
  { name: "loads", run: simplifying(widenClassLoads, sinkLoads) },
  // After the loops, whose two ways out must still meet.
  { name: "returns", run: simplifying(splitReturns) },
  // Last, since simplifying would undo it.
  {
    name: "counters",
    run: ({ state }) => {
      if (!joinBlocks(state)) testSteppedCounters(state);
      anchorEnds(state);
      separateArms(state);
      return false;
    },
  },
];

/** `arguments` and `results` are older names for `calls`. */
export const PASS_NAMES: readonly string[] = [
  "ssa",
  ...[...LOCAL_PASSES, ...BOUND_PASSES].map(({ name }) => name),
  "arguments",
  "results",
];

/** False if a pass has asked for another round. */
function runPasses<State extends { state: FunctionState }>(
  passes: readonly Pass<State>[],
  state: State,
  observer: Observer,
): boolean {
  for (const { name, run } of passes) {
    if (observer.time(name, () => run(state))) return false;
    observer.inspect(name, state.state);
    state.state.checkTime();
  }
  return true;
}

export function analyze(
  environment: Environment,
  request: FlowRequest,
  graph: Graph,
  observer: Observer,
): { state: FunctionState; flow: Flow } {
  const facts: FlowFacts = {
    jumpTargets: new Map(),
    followed: new Set(),
    callees: new Map(),
    allocations: new Set(),
    slotCounts: new Map(),
    pops: new Map(),
    returns: new Map(),
  };
  for (let count = 1; ; count++) {
    graph.reset();
    const flow = observer.time("flow", () => followFlow(environment, request, facts));
    const { state, moves } = observer.time("ssa", () => buildSsa(environment, request, flow, facts, graph));
    observer.inspect("ssa", state);
    const round: Round = { state, request, flow, facts, moves, mayGrow: count < MAX_FLOW_ROUNDS, jumps: [] };
    if (runPasses(LOCAL_PASSES, round, observer)) return { state, flow };
  }
}

export function finish(binding: Binding, observer: Observer): void {
  const { fn, findings } = binding.state;
  runPasses(BOUND_PASSES, binding, observer);
  for (const { ops } of fn.blocks) {
    for (const missing of fn.missingCode.size === 0 ? [] : ops.flatMap((op) => fn.missingCode.get(op) ?? [])) {
      findings.add(missing.code as ProblemCode, missing.reason, missing.address);
    }
  }
}
