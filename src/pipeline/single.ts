// Work that is done at once, on the caller's thread: one function, or the list of a file's functions.
//
// Layer: pipeline. It may import verify and the layers before that.
import type { Analysis } from "../program/discover/analysis.ts";
import { findMain } from "../program/discover/main.ts";
import type { Program } from "../program/program.ts";
import type { View } from "../program/view.ts";
import type { Job } from "./analyse.ts";
import type { Decided } from "./decide.ts";
import { FunctionWorker } from "./function-worker.ts";
import type { Budget, StageOptions } from "./options.ts";
import type { TypeReport } from "./prepare.ts";
import type { Solution } from "./solve.ts";
import { analyseAll, runNow, stages, type Workers } from "./stages.ts";
import { AnalysisWaves } from "./waves.ts";
import type { Written } from "./write.ts";

/** The callees that earlier requests have analysed, by code pointer. */
export type KeptAnalyses = Map<bigint, Analysis>;

const MAX_KEPT = 4000;
/** The entry point only sets up the call of the C library. */
const ENTRY_BUDGET: Budget = { maxInstructions: 200, timeoutMs: null };

/** One function to decompile. */
export interface Root {
  readonly pointer: bigint;
  readonly sizeHint: number | null;
}

class DirectWorkers implements Workers {
  readonly #worker: FunctionWorker;
  readonly #kept: KeptAnalyses | undefined;
  readonly #root: bigint | undefined;

  constructor(worker: FunctionWorker, root?: bigint, kept?: KeptAnalyses) {
    this.#worker = worker;
    this.#root = root;
    this.#kept = kept;
  }

  analyse({ found }: View, jobs: readonly Job[]): Analysis[] {
    this.#worker.setView(found);
    // Only an analysis that owes nothing to this request can serve another.
    const isPlainView = found.pointers.every((pointer) => pointer === found.main);
    return jobs.map((job) => {
      const kept = isPlainView && job.calleeUpdates.size === 0 && job.pointer !== this.#root ? this.#kept : undefined;
      const analysis = kept?.get(job.pointer) ?? this.#worker.analyze([job])[0];
      if (kept?.size === MAX_KEPT) kept.clear();
      if (analysis.isClean) kept?.set(job.pointer, analysis);
      return analysis;
    });
  }

  prepare({ view, pointers, interfaces, plans }: Decided): TypeReport[] {
    this.#worker.setView(view.found);
    this.#worker.setInterfaces(interfaces);
    return this.#worker.prepare(pointers.map((pointer) => [pointer, plans.get(pointer)]));
  }

  solve(reports: readonly TypeReport[]): void {
    this.#worker.solve(reports);
  }
}

/** One function as a translation unit of its own. In a file, its callees are analysed as far as they matter to it. */
export function decompileOne(
  program: Program,
  main: bigint | null,
  { pointer, sizeHint }: Root,
  options: StageOptions,
  kept?: KeptAnalyses,
): Written & { solution: Solution } {
  const worker = new FunctionWorker(program, options);
  const waves = new AnalysisWaves(program, "one", main, new Map([[pointer, sizeHint]]));
  runNow(stages(waves, new DirectWorkers(worker, pointer, kept)));
  return { ...worker.writeOne(pointer), solution: worker.solution };
}

/** Finds all of a file's functions. The waves then have them, and the analyses that it took. */
export function listFunctions(program: Program, main: bigint | null, budget: Budget): AnalysisWaves {
  const waves = new AnalysisWaves(program, "list", main);
  runNow(analyseAll(waves, new DirectWorkers(new FunctionWorker(program, { budget }))));
  return waves;
}

/** The first stage alone, with no look at other functions' analyses. */
export function analyseAlone(program: Program, main: bigint | null, pointer: bigint, budget: Budget): Analysis {
  const worker = new FunctionWorker(program, { budget });
  worker.setView({ pointers: [], main });
  return worker.analyze([
    { pointer, sizeHint: program.functions.of(pointer)?.size ?? null, calleeUpdates: new Map() },
  ])[0];
}

export function mainOf(program: Program): bigint | null {
  return findMain(program, (pointer) => {
    const worker = new FunctionWorker(program, { budget: ENTRY_BUDGET });
    worker.analyze([{ pointer, sizeHint: null, calleeUpdates: new Map() }]);
    return worker.graphOf(pointer);
  });
}
