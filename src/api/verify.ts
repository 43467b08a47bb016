import type { Program } from "../program/program.ts";
import { inWholeFile, standingAlone } from "../program/verify/subjects.ts";
import { type FunctionVerdict, verifyFunction } from "../program/verify/verifier.ts";
import { World } from "../program/verify/world.ts";
import { WholeFile } from "../program/whole-file.ts";
import type { Progress } from "./binary-types.ts";
import {
  type Address,
  checkFlag,
  checkFunction,
  checkList,
  checkObject,
  checkPositive,
  checkSignal,
  optional,
} from "./checks.ts";
import { asFlatlineError, InvalidArgumentError } from "./errors.ts";
import { AnalysisBudget, type AnalysisBudgetOptions } from "./request.ts";

export type { FunctionVerdict, VerifyDifference, VerifyInput } from "../program/verify/verifier.ts";

export interface VerifyOptions {
  /** Names or addresses; each is checked as `decompileFunction` writes it. By default all, as `toC` writes them. */
  readonly functions?: readonly (string | Address)[] | null;
  /** Checks the named functions as `toC` writes them, which takes the analysis of the whole file. */
  readonly wholeFile?: boolean;
  /** A positive integer; the same one gives the same report. By default 1. */
  readonly seed?: number | null;
  /** A positive integer that multiplies the number of runs. By default 1. */
  readonly effort?: number | null;
  readonly analysisBudget?: AnalysisBudgetOptions | null;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

export interface VerifyReport {
  readonly agreed: number;
  readonly differed: number;
  readonly undecided: number;
  readonly blocks: number;
  readonly blocksReached: number;
  readonly functions: readonly FunctionVerdict[];
}

const OPTIONS = ["functions", "wholeFile", "seed", "effort", "analysisBudget", "signal", "onProgress"];
/** How long the work goes on before other tasks, and so a signal, get a turn. */
const TURN_MILLISECONDS = 100;

export async function verify(
  program: Program,
  main: bigint | null,
  find: (nameOrAddress: string | Address) => bigint,
  options: VerifyOptions,
): Promise<VerifyReport> {
  let signal: AbortSignal | null = null;
  try {
    signal = optional(checkObject(options, "the options", OPTIONS).signal, "signal", checkSignal);
    signal?.throwIfAborted();
    const work = verifyAll(program, main, find, options);
    for (let turnEnd = 0; ; ) {
      const step = work.next();
      if (step.done) return summarise(step.value);
      if (performance.now() < turnEnd) continue;
      await new Promise((resume) => setTimeout(resume));
      signal?.throwIfAborted();
      turnEnd = performance.now() + TURN_MILLISECONDS;
    }
  } catch (error) {
    throw signal?.aborted ? signal.reason : asFlatlineError(error);
  }
}

function* verifyAll(
  program: Program,
  main: bigint | null,
  find: (nameOrAddress: string | Address) => bigint,
  options: VerifyOptions,
): Generator<void, FunctionVerdict[]> {
  const seed = optional(options.seed, "seed", checkPositive) ?? 1;
  const effort = optional(options.effort, "effort", checkPositive) ?? 1;
  const onProgress = optional(options.onProgress, "onProgress", checkFunction);
  const budget = new AnalysisBudget(options.analysisBudget ?? {});
  const named = optional(options.functions, "functions", (list, name) =>
    checkList(list, name, (own) => find(own as Address)),
  );
  const isWholeFile = (optional(options.wholeFile, "wholeFile", checkFlag) ?? false) || named === null;
  const file = isWholeFile ? new WholeFile(program, main, { budget }) : null;
  const absent = file === null ? undefined : named?.find((pointer) => !file.pointers.includes(pointer));
  if (absent !== undefined)
    throw new InvalidArgumentError(`the whole file's C has no function at 0x${absent.toString(16)}`);

  const pointers = [...new Set(named ?? file?.pointers)];
  const world = new World(program);
  const verdicts: FunctionVerdict[] = [];
  for (const pointer of pointers) {
    const decompiled = file === null ? standingAlone(program, main, pointer, budget) : inWholeFile(file, pointer);
    const done = verdicts.push(yield* verifyFunction(world, decompiled, { seed, effort }));
    onProgress?.({ fraction: done / pointers.length, done, total: pointers.length });
  }
  return verdicts;
}

function summarise(functions: readonly FunctionVerdict[]): VerifyReport {
  const count = (wanted: FunctionVerdict["verdict"]): number =>
    functions.filter(({ verdict }) => verdict === wanted).length;
  return {
    agreed: count("agreed"),
    differed: count("differed"),
    undecided: count("undecided"),
    blocks: functions.reduce((sum, { blocks }) => sum + blocks, 0),
    blocksReached: functions.reduce((sum, { blocksReached }) => sum + blocksReached, 0),
    functions,
  };
}
