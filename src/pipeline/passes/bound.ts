// The bound passes. They follow once the program has decided what each function takes and gives. The first binds the
// function to that, and the rest undo what its compiler did, so that the graph looks like source.
//
// Layer: pipeline. It may import verify and the layers before that.

import { dropUndefinedStores, settleFrame } from "../../frame/object.ts";
import { testSteppedCounters } from "../../idioms/counter-tests.ts";
import { widenClassLoads } from "../../idioms/ctype.ts";
import { recoverDivisions } from "../../idioms/division.ts";
import { joinFloatTests } from "../../idioms/float-tests.ts";
import { joinFloatLoads, joinFloatStores } from "../../idioms/float-words.ts";
import { unrotateLoops } from "../../idioms/loops.ts";
import { joinPhis } from "../../idioms/phi-pairs.ts";
import { markPolledLoads } from "../../idioms/polls.ts";
import { splitReturns } from "../../idioms/returns.ts";
import { makeSelects } from "../../idioms/selects.ts";
import { markSharedAccesses } from "../../idioms/shared-accesses.ts";
import { sinkLoads } from "../../idioms/sink-loads.ts";
import { separateArms } from "../../idioms/switch-arms.ts";
import { gatherSwitches } from "../../idioms/switches.ts";
import { anchorTableEnds } from "../../idioms/table-ends.ts";
import { restoreTestedValues } from "../../idioms/tested-values.ts";
import { bind } from "../../signatures/apply/bind.ts";
import type { PrototypeOf } from "../../signatures/apply/calls.ts";
import { reportMadeUpValues } from "../../signatures/apply/made-up.ts";
import type { Plan } from "../../signatures/signature.ts";
import { joinBlocks } from "../../simplify/join-blocks.ts";
import { narrowPhis } from "../../simplify/narrow.ts";
import { narrowLoads } from "../../simplify/narrow-loads.ts";
import type { FunctionState } from "../../state/function-state.ts";
import type { Prototype } from "../../state/prototype.ts";
import { changedIf, type Pass, PassResult, Simplify } from "./driver.ts";

export interface Binding {
  readonly state: FunctionState;
  /** The function's own. */
  readonly prototype: Prototype;
  readonly plan: Plan;
  readonly prototypeOf: PrototypeOf;
  readonly sharedData: ReadonlySet<bigint>;
}

export const BOUND_PASSES: readonly Pass<Binding>[] = [
  {
    name: "calls",
    run: ({ state, prototype, plan, prototypeOf }) => {
      bind(state, prototype, plan, prototypeOf);
      return PassResult.Changed;
    },
  },

  // Variables and their sizes.
  {
    name: "undefined-stores",
    run: ({ state }) => changedIf(dropUndefinedStores(state)),
    simplify: Simplify.Never,
    after: { calls: "only binding shows which registers hold nothing" },
  },
  {
    name: "frame-object",
    run: ({ state }) => changedIf(settleFrame(state)),
    after: { calls: "an address in a register that is no argument does not escape" },
  },
  {
    name: "pairs",
    run: ({ state }) => changedIf(joinPhis(state)),
    after: { "frame-object": "it makes the last phis" },
  },
  {
    name: "float-loads",
    run: ({ state }) => changedIf(joinFloatLoads(state)),
    after: { pairs: "the halves of a float may meet only in a phi" },
  },
  {
    name: "float-stores",
    run: ({ state }) => changedIf(joinFloatStores(state)),
    after: { "float-loads": "it shows which loads are of floats" },
  },
  {
    name: "shared-accesses",
    run: ({ state, sharedData }) => changedIf(markSharedAccesses(state.fn, sharedData)),
    simplify: Simplify.Never,
  },
  {
    name: "made-up-values",
    run: ({ state, prototype }) => {
      reportMadeUpValues(state, prototype);
      return PassResult.Unchanged;
    },
    after: { "frame-object": "a register that is only spilt is not read" },
  },
  {
    name: "narrow-phis",
    run: ({ state }) => changedIf(narrowPhis(state)),
    simplify: Simplify.Later,
    after: { calls: "an unbound call reads whole registers", pairs: "the halves of a pair must keep their size" },
  },
  { name: "narrow-loads", run: ({ state }) => changedIf(narrowLoads(state)) },
  { name: "polls", run: ({ state }) => changedIf(markPolledLoads(state.fn)), simplify: Simplify.Never },

  // Choices.
  { name: "switches", run: ({ state }) => changedIf(gatherSwitches(state)) },
  { name: "float-tests", run: ({ state }) => changedIf(joinFloatTests(state)), simplify: Simplify.Later },
  {
    name: "selects",
    run: ({ state }) => changedIf(makeSelects(state)),
    after: { switches: "it would take the last test of a tree for a choice" },
  },
  {
    name: "divisions",
    run: ({ state }) => changedIf(recoverDivisions(state)),
    // One division may work on the result of another.
    rounds: 3,
    after: { selects: "some compilers round towards zero with a branch" },
  },
  { name: "tested-values", run: ({ state }) => changedIf(restoreTestedValues(state.fn)), simplify: Simplify.Later },
  { name: "join-blocks", run: ({ state }) => changedIf(joinBlocks(state.fn)), simplify: Simplify.ForOthers },

  // Loops and returns.
  {
    name: "loops",
    run: ({ state }) => changedIf(unrotateLoops(state)),
    after: { "join-blocks": "a latch must hold its loads" },
  },
  { name: "ctype-loads", run: ({ state }) => changedIf(widenClassLoads(state)), simplify: Simplify.Later },
  {
    name: "sink-loads",
    run: ({ state }) => changedIf(sinkLoads(state)),
    after: { loops: "it sinks the loads of a guard and a latch into the new top block" },
  },
  {
    name: "returns",
    run: ({ state }) => changedIf(splitReturns(state)),
    after: { loops: "the two ways out of a rotated loop must still meet" },
  },

  // Last touches for the C, which simplifying would undo.
  { name: "rejoin-blocks", run: ({ state }) => changedIf(joinBlocks(state.fn)), simplify: Simplify.Never },
  {
    name: "counter-tests",
    run: ({ state }) => changedIf(testSteppedCounters(state)),
    simplify: Simplify.Never,
    isFinal: true,
  },
  {
    name: "table-ends",
    run: ({ state }) => changedIf(anchorTableEnds(state)),
    simplify: Simplify.Never,
    isFinal: true,
  },
  {
    name: "switch-arms",
    run: ({ state }) => changedIf(separateArms(state.fn)),
    simplify: Simplify.Never,
    isFinal: true,
    after: { "counter-tests": "it compares values by identity, which copies break" },
  },
];
