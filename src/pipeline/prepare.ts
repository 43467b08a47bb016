// The stage `prepare`, for one function: runs the bound passes, schedules the values, and collects what they say about
// types.
//
// Layer: pipeline. It may import verify and the layers before that.

import type { Prepared } from "../c/lower/scope.ts";
import { returnsTwice } from "../frame/accesses.ts";
import { Exit } from "../ir/function.ts";
import type { Mentions } from "../program/emit/file-naming.ts";
import type { Parts } from "../state/function-state.ts";
import type { ProblemCode } from "../state/problems.ts";
import { collectConstraints } from "../types/collect.ts";
import type { TypeConstraints } from "../types/constraints.ts";
import { scheduleValues } from "../variables/schedule.ts";
import type { CodeFacts } from "./code-facts.ts";
import type { Observer } from "./observer.ts";
import { type Binding, BOUND_PASSES } from "./passes/bound.ts";
import { runPasses } from "./passes/driver.ts";

const NO_CONSTRAINTS: TypeConstraints = {
  sizes: new Uint8Array(1),
  hints: new Uint8Array(1),
  votes: new Int16Array(1),
  constraints: new Int32Array(0),
  parameterUses: new Int32Array(0),
  callees: [],
  indirectCalls: [],
  objects: [],
  frame: [],
};

/** What one function hands in for solving. Plain data. */
export interface TypeReport {
  readonly mentions: Mentions;
  readonly typeConstraints: TypeConstraints;
}

export function prepareFunction(
  pointer: bigint,
  binding: Binding,
  { boundaries }: CodeFacts,
  observer: Observer,
): { prepared: Prepared; report: TypeReport } {
  const { state, prototype } = binding;
  runPasses(BOUND_PASSES, binding, observer);
  reportMissingCode(state);
  const schedule = observer.time("schedule", () => scheduleValues(state.fn, !returnsTwice(state)));
  state.clock.check();
  const { valueTypes, typeConstraints } = observer.time("types", () =>
    collectConstraints(state, schedule, pointer, prototype),
  );
  // The cases of a computed `goto` are the addresses of its labels.
  const switches = state.fn.blocks.filter(({ exit }) => exit === Exit.Switch);
  const labels = switches.flatMap(({ cases }) => cases.flat()).filter((value) => value >= pointer);
  const mentions = { pointer, references: typeConstraints.objects, boundaries, labels };
  return { prepared: { state, pointer, schedule, valueTypes }, report: { typeConstraints, mentions } };
}

/** Only now is it sure which of the missing code can be reached. */
function reportMissingCode({ fn, findings }: Parts<"fn" | "findings">): void {
  if (fn.missingCode.size === 0) return;
  for (const op of fn.blocks.flatMap(({ ops }) => ops)) {
    const missing = fn.missingCode.get(op);
    if (missing !== undefined) findings.add(missing.code as ProblemCode, missing.reason, missing.address);
  }
}

/** Of a function that has failed. */
export function emptyReport(pointer: bigint, { boundaries }: CodeFacts): TypeReport {
  return { typeConstraints: NO_CONSTRAINTS, mentions: { pointer, references: [], boundaries, labels: [] } };
}
