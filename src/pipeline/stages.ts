// The sequence of stages, for one function, a whole file and `verify` alike.
//
//     analyse    each function    lifting, the local passes, a summary        analyse.ts
//     decide     the program      which functions there are; signatures       waves.ts, decide.ts
//     prepare    each function    the bound passes, the schedule              prepare.ts
//     solve      the program      types, and the layout of the data           solve.ts
//     write      each function    the C                                       write.ts
//
// The first two take turns, since an analysis finds further functions, and a decision may outdate an analysis. The
// last is left to the caller, who knows which functions it wants and what to do with each.
//
// One function is decompiled synchronously, and a file on threads. So the sequence is a generator that yields each
// request's answer: `runNow` hands that straight back, and `runAsync` waits for it first.
//
// Layer: pipeline. It may import verify and the layers before that.

import type { Analysis } from "../program/discover/analysis.ts";
import type { View } from "../program/view.ts";
import type { Job } from "./analyse.ts";
import type { Decided } from "./decide.ts";
import type { TypeReport } from "./prepare.ts";
import type { AnalysisWaves } from "./waves.ts";

type Eventually<Answer> = Answer | Promise<Answer>;

/** Whoever does the work on each function. */
export interface Workers {
  analyse(view: View, jobs: readonly Job[]): Eventually<Analysis[]>;
  /** The reports are in the order of the pointers. */
  prepare(decided: Decided): Eventually<TypeReport[]>;
  solve(reports: readonly TypeReport[]): void;
}

export type Steps<Result> = Generator<unknown, Result, unknown>;

/** Takes the program up to the last stage. */
export function* stages(waves: AnalysisWaves, workers: Workers): Steps<Decided> {
  const decided = yield* analyseAll(waves, workers);
  workers.solve(yield* answerTo(workers.prepare(decided)));
  return decided;
}

/** The first two stages. A list of functions needs no more. */
export function* analyseAll(waves: AnalysisWaves, workers: Workers): Steps<Decided> {
  for (let jobs = waves.next(); jobs.length > 0; jobs = waves.next()) {
    waves.accept(yield* answerTo(workers.analyse(waves.view, jobs)));
  }
  return waves.decided;
}

function* answerTo<Answer>(request: Eventually<Answer>): Steps<Answer> {
  return (yield request) as Answer;
}

/** The workers must answer at once. */
export function runNow<Result>(steps: Steps<Result>): Result {
  let step = steps.next();
  while (!step.done) step = steps.next(step.value);
  return step.value;
}

export async function runAsync<Result>(steps: Steps<Result>): Promise<Result> {
  let step = steps.next();
  while (!step.done) step = steps.next(await step.value);
  return step.value;
}
