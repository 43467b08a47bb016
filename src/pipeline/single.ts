import { Prototypes } from "../program/emit/naming.ts";
import type { Program } from "../program/program.ts";
import { type Analysis, FunctionStore, type StageOptions } from "./store.ts";
import { Linker, type Reach } from "./waves.ts";
import { type WriteOptions, Writer, type Written } from "./writer.ts";

/** The callees that earlier requests have analysed. */
export type KeptAnalyses = Map<bigint, Analysis>;

const MAX_KEPT = 4000;

/** Analyses, on this thread, all that a linker asks for. */
export function link(
  program: Program,
  reach: Reach,
  main: bigint | null,
  store: FunctionStore,
  roots?: ReadonlyMap<bigint, number | null>,
  kept?: KeptAnalyses,
): Linker {
  const linker = new Linker(program, reach, main, roots);
  for (let jobs = linker.next(); jobs.length > 0; jobs = linker.next()) {
    // Only an analysis that owes nothing to this request can serve another.
    const isPlainView = linker.view.found.pointers.every((pointer) => pointer === main);
    for (const job of jobs) {
      const shared = isPlainView && job.calleeUpdates.size === 0 && !roots?.has(job.pointer) ? kept : undefined;
      const analysis = shared?.get(job.pointer) ?? store.analyze(linker.view, job);
      if (shared?.size === MAX_KEPT) shared.clear();
      if (analysis.isClean) shared?.set(job.pointer, analysis);
      linker.accept(analysis);
    }
  }
  return linker;
}

/** One function as a translation unit of its own. In a file, its callees are analysed as far as they matter to it. */
export function decompileOne(
  program: Program,
  main: bigint | null,
  pointer: bigint,
  sizeHint: number | null,
  options: StageOptions & WriteOptions,
  kept?: KeptAnalyses,
): Written {
  const store = new FunctionStore({ ...options, keepsInstructions: options.isDetailed });
  const { view, interfaces, plans } = link(program, "one", main, store, new Map([[pointer, sizeHint]]), kept).linked;
  const prototypes = new Prototypes(view, interfaces);
  const report = store.prepare(pointer, plans.get(pointer), prototypes);
  const writer = store.observer.time("types", () => new Writer(view, prototypes, [report], false));
  return writer.write(store, pointer, options);
}
