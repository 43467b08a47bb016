// Checks a decompiled function by differential testing: its machine code and its C run on the same inputs, and must
// make the same calls, write the same memory and return the same result. Agreement is evidence, not proof.
//
//     search.ts        chooses the inputs of each run
//     machine-run.ts   emulates the machine code and records a trace
//     real-call.ts     runs a callee's own code in some of those runs, where the others have a stub
//     c-run.ts         interprets the C and compares it with that trace
//
// This file starts the search and turns what it found into a verdict: agreed, differed or undecided.
//
// Layer: verify. It may import program and the layers before that.

import { hex } from "../formats/error.ts";
import type { CallTarget } from "../state/environment.ts";
import { MachineCode } from "./code.ts";
import { Frame } from "./frame.ts";
import { RegisterBytes } from "./registers.ts";
import { type Found, Search } from "./search.ts";
import type { Decompiled, SearchSettings } from "./subject.ts";
import type { DifferenceKind } from "./trace.ts";
import { type Harness, USES_UNSET } from "./tracer.ts";
import type { World } from "./world.ts";

const MAX_LISTED = 64;
/** The C already warns of these problems, so a difference in a function that has one is no new finding. */
const INCONCLUSIVE_PROBLEMS = new Set(["lost_stack_pointer", "unsupported_operation"]);

/** What the run that shows a difference was given, up to the difference: at most 64 entries of each kind. */
export interface VerifyInput {
  readonly parameters: readonly { readonly name: string; readonly value: bigint }[];
  /** What it read before writing it. `afterCalls` counts the calls before the read. */
  readonly memory: readonly {
    readonly address: bigint;
    readonly size: number;
    readonly value: bigint;
    readonly afterCalls: number;
  }[];
  readonly calls: readonly { readonly callee: string; readonly results: readonly bigint[] }[];
}

export interface VerifyDifference {
  readonly kind: DifferenceKind;
  readonly message: string;
  /** Of the call or return at which it showed. */
  readonly instructionAddress: bigint;
  readonly input: VerifyInput;
}

export interface FunctionVerdict {
  readonly name: string;
  readonly address: bigint;
  readonly verdict: "agreed" | "differed" | "undecided";
  readonly runs: number;
  readonly blocks: number;
  /** The blocks that runs passed through before a point at which the two sides were compared. */
  readonly blocksReached: number;
  /** Why it is undecided. */
  readonly reason: string | null;
  readonly difference: VerifyDifference | null;
}

/** Yields after each run, so that the caller can cancel. */
export function* verifyFunction(
  world: World,
  { view, outcome, subject }: Decompiled,
  options: SearchSettings,
): Generator<void, FunctionVerdict> {
  const named = { name: outcome.name, address: outcome.entry, reason: null, difference: null };
  const missing = outcome.problems.find(({ severity }) => severity === "missing");
  if (subject === null) {
    return {
      ...named,
      verdict: "undecided",
      runs: 0,
      blocks: 0,
      blocksReached: 0,
      reason: `it has no C: ${missing?.message}`,
    };
  }
  const nameOf = (target: CallTarget): string => {
    if (typeof target === "string") return target;
    return view.isStart(view.program.addressOf(target)) ? view.nameOf(target) : hex(target);
  };
  const code = new MachineCode(view, subject);
  const harness = {
    world,
    view,
    registers: new RegisterBytes(),
    subject,
    code,
    frame: new Frame(world, subject),
    nameOf,
  };
  const search = new Search(harness, options);
  yield* search.run();
  const unpassed = outcome.problems.find((problem) => problem.code === "undefined_input");
  if (search.wholeRuns === 0 && search.found === null && search.cuts.has(USES_UNSET) && unpassed === undefined) {
    // No run finished, and some read an uninitialised register. That register is probably a parameter which the C
    // lacks without a warning, so search again with a value in every register.
    harness.registers.areAllPassed = true;
    yield* search.run();
  }
  if (missing === undefined) yield* search.runRealCallees();
  const { found, runs, wholeRuns, reached, cuts } = search;
  const facts = { ...named, runs, blocks: code.blockCount, blocksReached: reached.size };
  const incomplete =
    missing ?? outcome.problems.find((problem) => found !== null && INCONCLUSIVE_PROBLEMS.has(problem.code));
  if (incomplete !== undefined)
    return { ...facts, verdict: "undecided", reason: `the C is incomplete: ${incomplete.message}` };
  const { format, kind, entryAddress } = view.program.image;
  if (found !== null && format === "elf" && kind === "executable" && subject.pointer === entryAddress) {
    return { ...facts, verdict: "undecided", reason: "the loader enters it by no calling convention" };
  }
  if (found !== null) return { ...facts, verdict: "differed", difference: describe(harness, found) };
  if (unpassed !== undefined)
    return { ...facts, verdict: "undecided", reason: `the C is incomplete: ${unpassed.message}` };
  // A function that never ends, such as a server's loop, has no whole run.
  if (wholeRuns > 0 || reached.size === code.blockCount) return { ...facts, verdict: "agreed" };
  const [commonest] = [...cuts].sort((a, b) => b[1] - a[1])[0];
  return { ...facts, verdict: "undecided", reason: `no run came to an end: ${commonest}` };
}

function describe({ subject: { tree }, nameOf }: Harness, { mismatch, trace, step }: Found): VerifyDifference {
  const memory = trace.reads.filter((read) => read.step <= step).slice(0, MAX_LISTED);
  const calls = trace.steps.slice(0, Math.min(step, MAX_LISTED));
  return {
    kind: mismatch.kind,
    message: mismatch.message,
    instructionAddress: trace.steps[step].address,
    input: {
      parameters: trace.parameters.map(({ value }, at) => ({ name: tree.parameters[at].name, value })),
      memory: memory.map(({ address, size, value, step: afterCalls }) => ({ address, size, value, afterCalls })),
      calls: calls.map(({ target, answers }) => ({ callee: nameOf(target ?? ""), results: answers })),
    },
  };
}
