// The local passes. They need nothing from the analysis of another function, so functions can take them in any order.
//
// Some of them find out more about the code itself. They note that in `FlowFacts` and answer `StartAgain`, and the next
// round lifts the function with what they have learnt.
//
// Layer: pipeline. It may import verify and the layers before that.

import { addProbedPages, findAllocations } from "../../frame/allocas.ts";
import { forwardBaseSpills } from "../../frame/bases.ts";
import { saveFloatsAlways } from "../../frame/float-saves.ts";
import { checkBalance, findPoppingCalls } from "../../frame/pops.ts";
import { type ProbeLoop, skipStackProbes } from "../../frame/probes.ts";
import { type FrameSurvey, promoteLateArguments, promotePrivateSlots, surveyFrame } from "../../frame/slots.ts";
import { StackArguments } from "../../frame/stack-arguments.ts";
import { checkStackPointer, markReusedAllocas } from "../../frame/stack-pointer.ts";
import { joinCarries } from "../../idioms/carries.ts";
import { replaceOperatorCalls } from "../../idioms/operator-calls.ts";
import { recogniseAddresses } from "../../lift/absolute-addresses.ts";
import { settleBitScans } from "../../lift/bit-scans.ts";
import { resolveCallees } from "../../lift/callees.ts";
import { cutFallOffs, followColdParts } from "../../lift/cold-parts.ts";
import { callDescriptors } from "../../lift/descriptors.ts";
import type { Flow, FlowFacts, FlowRequest } from "../../lift/flow-types.ts";
import { findJumpSites, type JumpSite } from "../../lift/jump-sites.ts";
import { makeSwitches, noteNewTargets, readTables } from "../../lift/jump-tables/resolve.ts";
import { type ExitSite, findFalseReturns, findPlantedReturns } from "../../lift/return-addresses.ts";
import { findReturns } from "../../lift/return-jumps.ts";
import type { StackMove } from "../../lift/stack-pointer.ts";
import { nameSystemCalls } from "../../lift/system-calls.ts";
import { resolveThreadLocals } from "../../lift/thread-locals.ts";
import { readFormats } from "../../signatures/local/formats.ts";
import { findReadLeftovers } from "../../signatures/local/leftovers.ts";
import { settleBranches } from "../../simplify/settled-branches.ts";
import type { FunctionState } from "../../state/function-state.ts";
import { changedIf, type Pass, PassResult, Simplify } from "./driver.ts";

/** One round over one function. */
export interface Round {
  readonly state: FunctionState;
  readonly request: FlowRequest;
  readonly flow: Flow;
  readonly facts: FlowFacts;
  readonly moves: readonly StackMove[];
  readonly exits: readonly ExitSite[];
  /** False in the last round, which must make do with what is known. */
  readonly mayStartAgain: boolean;
  // What one pass finds for later ones.
  probes: readonly ProbeLoop[];
  jumps: readonly JumpSite[];
  survey?: FrameSurvey;
  stackArguments?: StackArguments;
}

/** A pass that changes nothing in this round, and only learns for the next. `learn` is true if it has. */
function learning(learn: (round: Round) => boolean): Pass<Round>["run"] {
  return (round) => (round.mayStartAgain && learn(round) ? PassResult.StartAgain : PassResult.Unchanged);
}

/** A pass that changes nothing, and only notes what it finds. */
function noting(note: (round: Round) => void): Pass<Round>["run"] {
  return (round) => {
    note(round);
    return PassResult.Unchanged;
  };
}

function given<Found>(found: Found | undefined): Found {
  if (found === undefined) throw new Error("a pass has run before the one that it needs");
  return found;
}

export const LOCAL_PASSES: readonly Pass<Round>[] = [
  // Lifting places more phis and keeps more loads than are needed, so there is always something to do.
  { name: "simplify", run: () => PassResult.Changed },
  { name: "system-calls", run: ({ state }) => changedIf(nameSystemCalls(state, false)) },
  { name: "operator-calls", run: ({ state }) => changedIf(replaceOperatorCalls(state)) },

  { name: "settled-branches", run: ({ state }) => changedIf(settleBranches(state)), rounds: 2 },

  // The prologue.
  // Unoptimised code moves a base from slot to slot.
  { name: "base-spills", run: ({ state }) => changedIf(forwardBaseSpills(state)), rounds: 4 },
  { name: "float-saves", run: ({ state }) => changedIf(saveFloatsAlways(state)), simplify: Simplify.Later },
  {
    name: "stack-probes",
    run: (round) => {
      round.probes = skipStackProbes(round.state, round.moves);
      return changedIf(round.probes.length > 0);
    },
  },

  // Jumps, callees and the stack pointer.
  {
    name: "jump-sites",
    run: noting((round) => {
      round.jumps = findJumpSites(round.state, round.flow);
    }),
    after: { "stack-probes": "it judges by the stack pointer, which a probe's loop hides" },
  },
  {
    name: "return-jumps",
    run: learning(({ state, jumps, facts }) => findReturns(state, jumps, facts)),
    after: { "jump-sites": "it looks at the jumps listed there" },
  },
  {
    name: "planted-returns",
    run: learning(({ state, flow, jumps, exits, facts }) => findPlantedReturns(state, flow, jumps, exits, facts)),
    after: { "jump-sites": "it looks at the jumps listed there" },
  },
  {
    name: "callees",
    run: learning(({ state, jumps, request, facts }) => resolveCallees(state, jumps, request, facts)),
    after: {
      "base-spills": "a callee's address may come from the GOT",
      "jump-sites": "it looks at the jumps listed there",
    },
  },
  {
    name: "callee-pops",
    run: learning(({ state, flow, facts }) => findPoppingCalls(state, flow, facts)),
    after: { callees: "it guesses only for the callees that stay unknown" },
  },
  {
    name: "fall-offs",
    run: ({ state, jumps, request, mayStartAgain }) => changedIf(mayStartAgain && cutFallOffs(state, jumps, request)),
    simplify: Simplify.Never,
    after: { "callee-pops": "a callee that pops makes a frame look still in use" },
  },
  {
    name: "cold-parts",
    run: learning(({ state, jumps, request, facts }) => followColdParts(state, jumps, request, facts)),
    after: { "callee-pops": "a callee that pops makes a frame look still in use" },
  },
  {
    name: "allocas",
    run: learning(({ state, flow, moves, probes, facts }) => findAllocations(state, flow, moves, probes, facts)),
    after: { "callee-pops": "a callee that pops, or never returns, makes the stack pointer look variable" },
  },
  {
    name: "probed-allocas",
    run: ({ state, moves, probes }) => changedIf(addProbedPages(state, moves, probes)),
    after: { allocas: "the room must be an ALLOCA" },
  },

  // The frame.
  {
    name: "frame-survey",
    run: noting((round) => {
      round.survey = surveyFrame(round.state);
    }),
    after: { allocas: "the stack pointer must be known" },
  },
  {
    name: "stack-arguments",
    run: (round) => {
      const { state, request, facts } = round;
      const { accesses, escapes } = given(round.survey);
      round.stackArguments = new StackArguments(state, accesses, escapes, request.calleeUpdates, facts);
      return changedIf(round.stackArguments.add());
    },
    simplify: Simplify.Later,
    after: { "frame-survey": "a slot that the function uses itself is no argument" },
  },
  {
    name: "stack-slots",
    run: ({ state, survey, stackArguments }) => {
      promotePrivateSlots(state, given(survey), given(stackArguments));
      return PassResult.Changed;
    },
    after: { "stack-arguments": "a store that only a callee reads would be dropped" },
  },
  {
    name: "late-arguments",
    run: ({ state, survey }) => changedIf(promoteLateArguments(state, given(survey))),
    after: { "stack-slots": "it looks for accesses through a pointer that was kept in a slot" },
  },
  {
    name: "late-callees",
    run: learning(({ state, jumps, request, facts }) => resolveCallees(state, jumps, request, facts)),
    after: { "stack-slots": "it looks for targets that were kept in a slot" },
  },
  {
    name: "late-system-calls",
    run: ({ state }) => changedIf(nameSystemCalls(state, true)),
    after: { "stack-slots": "the number may pass through a slot" },
  },
  {
    name: "bit-scans",
    run: ({ state }) => changedIf(settleBitScans(state)),
    after: { "stack-slots": "a value that was tested for 0 may pass through a slot" },
  },

  {
    name: "false-returns",
    run: learning(({ state, exits, facts }) => findFalseReturns(state, exits, facts)),
    after: { "stack-slots": "a return takes its address from a slot" },
  },

  // Addresses.
  {
    name: "thread-locals",
    run: ({ state }) => changedIf(resolveThreadLocals(state)),
    simplify: Simplify.Later,
    after: { "stack-slots": "the argument of a lookup may pass through a slot" },
  },
  { name: "addresses", run: ({ state }) => changedIf(recogniseAddresses(state)) },

  // Tables and formats.
  {
    name: "jump-tables",
    run: ({ state, jumps, flow, request, facts, mayStartAgain }) => {
      const tables = readTables(state, jumps, flow, request);
      if (noteNewTargets(tables, facts) && mayStartAgain) return PassResult.StartAgain;
      makeSwitches(state, tables);
      return changedIf(jumps.length > 0);
    },
    simplify: Simplify.Later,
    after: {
      "stack-slots": "a table's index may pass through a slot",
      addresses: "a label's address may be a plain number",
    },
  },
  {
    name: "descriptors",
    run: ({ state }) => changedIf(callDescriptors(state)),
    after: { "jump-tables": "a jump through a table is no call" },
  },
  {
    name: "format-strings",
    run: ({ state, facts, mayStartAgain }) =>
      readFormats(state, facts) && mayStartAgain ? PassResult.StartAgain : PassResult.Unchanged,
    simplify: Simplify.Later,
    after: { addresses: "the format must be known for an address" },
  },

  // What is left of the stack pointer.
  {
    name: "stack-pointer",
    run: noting(({ state, moves, probes, facts }) => checkStackPointer(state, moves, probes, facts)),
    simplify: Simplify.Later,
    after: { "jump-tables": "nothing is flagged while a further round may mend it" },
  },
  {
    name: "alloca-reuse",
    run: ({ state, moves, facts }) => changedIf(markReusedAllocas(state, moves, facts)),
    simplify: Simplify.Never,
    after: { "stack-slots": "the stack pointer that frees the room may be kept in a slot" },
  },
  {
    name: "stack-balance",
    run: noting(({ state }) => {
      checkBalance(state);
      // This was their last reader, so they need no longer be kept alive.
      state.fn.stackChecks = [];
    }),
    after: { "stack-pointer": "it reads `stackChecks`", "alloca-reuse": "it reads `stackChecks`" },
  },

  // The summary tells from joined halves that two locations are one parameter, so this cannot wait for the bound
  // passes.
  { name: "carries", run: ({ state }) => changedIf(joinCarries(state)) },
  {
    name: "leftovers",
    run: learning(({ state, facts }) => findReadLeftovers(state, facts)),
    after: { "stack-slots": "a register that is only pushed, to align the stack, is not read" },
  },
];
