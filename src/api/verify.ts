// `Binary.verify`: checks the options, runs the verifier and adds up its verdicts. Named functions are decompiled one
// by one on this thread; a whole file is decompiled and checked by the worker pool.

import { Checker } from "../pipeline/checker.ts";
import { decompileOne } from "../pipeline/single.ts";
import type { Program } from "../program/program.ts";
import type { SearchSettings } from "../verify/subject.ts";
import type { FunctionVerdict } from "../verify/verifier.ts";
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
import type { ResultPool } from "./workers.ts";

export type { FunctionVerdict, VerifyDifference, VerifyInput } from "../verify/verifier.ts";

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
  /** How many threads check a whole file. The report is the same for any number. */
  readonly jobs?: number | null;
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

/** What verifying needs of a binary. */
export interface VerifiedFile {
  readonly program: Program;
  readonly main: bigint | null;
  find(nameOrAddress: string | Address): bigint;
  start(): ResultPool;
}

const OPTIONS = ["functions", "wholeFile", "seed", "effort", "analysisBudget", "jobs", "signal", "onProgress"];

export async function verify(file: VerifiedFile, options: VerifyOptions): Promise<VerifyReport> {
  let signal: AbortSignal | null = null;
  try {
    signal = optional(checkObject(options, "the options", OPTIONS).signal, "signal", checkSignal);
    signal?.throwIfAborted();
    const search = {
      seed: optional(options.seed, "seed", checkPositive) ?? 1,
      effort: optional(options.effort, "effort", checkPositive) ?? 1,
    };
    const named = optional(options.functions, "functions", (list, name) => [
      ...new Set(checkList(list, name, (entry) => file.find(entry as Address))),
    ]);
    const isWholeFile = optional(options.wholeFile, "wholeFile", checkFlag) ?? false;
    const isEach = named !== null && !isWholeFile;
    return summarise(await (isEach ? verifyEach(file, named, search, options) : verifyInFile(file, named, search)));
  } catch (error) {
    throw signal?.aborted ? signal.reason : asFlatlineError(error);
  }
}

async function verifyEach(
  { program, main }: VerifiedFile,
  pointers: readonly bigint[],
  search: SearchSettings,
  options: VerifyOptions,
): Promise<FunctionVerdict[]> {
  const onProgress = optional(options.onProgress, "onProgress", checkFunction);
  const budget = new AnalysisBudget(options.analysisBudget ?? {});
  const checker = new Checker(program, search, () => options.signal?.aborted ?? false);
  const verdicts: FunctionVerdict[] = [];
  for (const pointer of pointers) {
    options.signal?.throwIfAborted();
    const written = decompileOne(program, main, { pointer, sizeHint: null }, { budget });
    const done = verdicts.push(await checker.check(pointer, written, written.solution));
    onProgress?.({ fraction: done / pointers.length, done, total: pointers.length });
  }
  return verdicts;
}

async function verifyInFile(
  file: VerifiedFile,
  named: readonly bigint[] | null,
  search: SearchSettings,
): Promise<FunctionVerdict[]> {
  const pool = file.start();

  try {
    const { pointers } = await pool.runStages("file", file.main);
    const absent = named?.find((pointer) => !pointers.includes(pointer));
    if (absent !== undefined)
      throw new InvalidArgumentError(`the whole file's C has no function at 0x${absent.toString(16)}`);

    const verdicts: FunctionVerdict[] = [];
    for await (const verdict of pool.verify(named ?? pointers, search)) verdicts.push(verdict);
    return verdicts;
  } finally {
    pool.close();
  }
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
