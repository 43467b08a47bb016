// The pipeline's workers as the API uses them: each turns the outcomes on its own thread into results.

import type { WorkerPool } from "../pipeline/pool.ts";
import { type WorkerHandle, type WorkerHooks, WorkerState, type WorkOptions } from "../pipeline/worker.ts";
import type { Program } from "../program/program.ts";
import type { DecompileResult } from "./decompile-result.ts";
import { toResult } from "./result.ts";
import type { WarningItem } from "./result-types.ts";

export type ResultWorker = WorkerHandle<DecompileResult>;
export type ResultPool = WorkerPool<DecompileResult>;

export function resultWorkerState(
  program: Program,
  options: WorkOptions,
  hooks: Omit<WorkerHooks<DecompileResult>, "describe">,
): WorkerState<DecompileResult> {
  const { language, abi } = program.target;
  return new WorkerState(program, options, {
    ...hooks,
    describe: (outcome) => toResult(outcome, language, abi.id, []),
  });
}

/** Hears of the warnings about the whole file that another thread has met. */
export type WarningListener = (warnings: readonly WarningItem[]) => void;
