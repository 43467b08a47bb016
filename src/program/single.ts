import { Linker, type Reach } from "./link/linker.ts";
import { Prototypes } from "./naming.ts";
import type { Program } from "./program.ts";
import { Shard, type ShardOptions } from "./shard.ts";
import { type WriteOptions, Writer, type Written } from "./writer.ts";

/** Analyses, on this thread, all that a linker asks for. */
export function link(
  program: Program,
  reach: Reach,
  main: bigint | null,
  shard: Shard,
  roots?: ReadonlyMap<bigint, number | null>,
): Linker {
  const linker = new Linker(program, reach, main, roots);
  for (let jobs = linker.next(); jobs.length > 0; jobs = linker.next()) {
    for (const job of jobs) linker.accept(shard.analyze(linker.view, job));
  }
  return linker;
}

/** One function as a translation unit of its own. In a file, its callees are analysed as far as they matter to it. */
export function decompileOne(
  program: Program,
  main: bigint | null,
  pointer: bigint,
  sizeHint: number | null,
  options: ShardOptions & WriteOptions,
): Written {
  const shard = new Shard({ ...options, keepsInstructions: options.isDetailed });
  const { view, interfaces, plans } = link(program, "one", main, shard, new Map([[pointer, sizeHint]])).linked;
  const prototypes = new Prototypes(view, interfaces);
  const sketching = shard.prepare(pointer, plans.get(pointer), prototypes);
  const writer = shard.observer.time("types", () => new Writer(view, prototypes, [sketching], false));
  return writer.write(shard, pointer, options);
}
