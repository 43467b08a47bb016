// Shares a whole file's functions out among workers, each on a thread of its own or all on the caller's.
//
// A function stays with the worker that first analysed it, since its graph lives there. Requests go in chunks, so that
// messages cost little and no thread waits long for work.
//
// Layer: pipeline. It may import verify and the layers before that.

import type { Analysis } from "../program/discover/analysis.ts";
import type { Program } from "../program/program.ts";
import type { View } from "../program/view.ts";
import type { SearchSettings } from "../verify/subject.ts";
import type { FunctionVerdict } from "../verify/verifier.ts";
import type { Job } from "./analyse.ts";
import type { Decided } from "./decide.ts";
import type { Stage } from "./function-worker.ts";
import type { TypeReport } from "./prepare.ts";
import { ProgressMeter } from "./progress.ts";
import { runAsync, stages, type Workers } from "./stages.ts";
import { AnalysisWaves } from "./waves.ts";
import type { WorkerHandle, WrittenPiece } from "./worker.ts";

const CHUNK_BYTES = 6000;
const CHUNK_LENGTH = 24;
const UNKNOWN_SIZE = 300;
/** How many chunks of results may wait for their reader. */
const CHUNKS_AHEAD = 16;

function chunksOf<Item>(items: readonly Item[], sizeOf: (item: Item) => number): Item[][] {
  const chunks: Item[][] = [];
  let bytes = Infinity;
  for (const item of items) {
    if (bytes >= CHUNK_BYTES || chunks[chunks.length - 1].length === CHUNK_LENGTH) {
      chunks.push([]);
      bytes = 0;
    }
    chunks[chunks.length - 1].push(item);
    bytes += sizeOf(item);
  }
  return chunks;
}

export class WorkerPool<Result> implements Workers {
  readonly #program: Program;
  readonly #workers: readonly WorkerHandle<Result>[];
  readonly #signal: AbortSignal | undefined;
  readonly #progress: ProgressMeter;
  readonly #owners = new Map<bigint, WorkerHandle<Result>>();
  /** Rejects when the signal comes. */
  readonly #stopped: Promise<never>;
  readonly #onAbort: () => void;
  /** The one that the workers have. */
  #view: View | undefined;

  constructor(
    program: Program,
    workers: readonly WorkerHandle<Result>[],
    signal?: AbortSignal,
    progress = new ProgressMeter(undefined, false),
  ) {
    this.#program = program;
    this.#workers = workers;
    this.#signal = signal;
    this.#progress = progress;
    let stop: (reason: unknown) => void = () => {};
    this.#stopped = new Promise((_, reject) => {
      stop = reject;
    });
    this.#stopped.catch(() => {});
    this.#onAbort = () => stop(signal?.reason);
    signal?.addEventListener("abort", this.#onAbort);
  }

  close(): void {
    this.#signal?.removeEventListener("abort", this.#onAbort);
    for (const worker of this.#workers) worker.close();
  }

  /** Takes the file up to the last stage, which is `write` or `verify`. */
  runStages(reach: "file" | "each", main: bigint | null): Promise<Decided> {
    return runAsync(stages(new AnalysisWaves(this.#program, reach, main), this));
  }

  async analyse(view: View, jobs: readonly Job[]): Promise<Analysis[]> {
    await this.#share(view);
    const sizeOfJob = ({ pointer }: Job): number => this.#sizeOf(pointer);
    const fresh = jobs.filter(({ pointer }) => !this.#owners.has(pointer));
    for (const job of fresh) this.#progress.addFunction(sizeOfJob(job));
    // The largest go first, so that no thread is left with one at the end. Chunks are taken from a list's end.
    const unowned = chunksOf(
      fresh.sort((a, b) => (b.sizeHint ?? 0) - (a.sizeHint ?? 0)),
      sizeOfJob,
    ).reverse();
    const owned = this.#workers.map((worker) =>
      chunksOf(
        jobs.filter(({ pointer }) => this.#owners.get(pointer) === worker),
        sizeOfJob,
      ),
    );

    const analyses: Analysis[] = [];
    const feed = async (worker: WorkerHandle<Result>, chunks: Job[][]): Promise<void> => {
      for (let chunk = chunks.pop() ?? unowned.pop(); chunk !== undefined; chunk = chunks.pop() ?? unowned.pop()) {
        const isFirstTime = !this.#owners.has(chunk[0].pointer);
        for (const { pointer } of chunk) this.#owners.set(pointer, worker);
        analyses.push(...(await this.#wait(worker.call("analyze", chunk))));
        if (isFirstTime) this.#progress.advance("analyze", chunk.map(sizeOfJob));
      }
    };
    // Two requests at a time keep a thread busy while its answer is read.
    await Promise.all(this.#workers.flatMap((worker, at) => [feed(worker, owned[at]), feed(worker, owned[at])]));
    return analyses;
  }

  async prepare({ view, pointers, interfaces, plans }: Decided): Promise<TypeReport[]> {
    await this.#share(view);
    this.#progress.total = pointers.length;
    const reports = new Map<bigint, TypeReport>();
    const prepareChunk = async (worker: WorkerHandle<Result>, chunk: readonly bigint[]): Promise<void> => {
      const planned = chunk.map((pointer) => [pointer, plans.get(pointer)] as const);
      for (const report of await worker.call("prepare", planned)) reports.set(report.mentions.pointer, report);
      this.#advance("prepare", chunk);
    };
    const requests = this.#workers.flatMap((worker) => {
      const chunks = chunksOf(this.#ownedBy(worker, pointers), (pointer) => this.#sizeOf(pointer));
      return [worker.call("setInterfaces", interfaces), ...chunks.map((chunk) => prepareChunk(worker, chunk))];
    });
    await this.#wait(Promise.all(requests));
    return pointers.flatMap((pointer) => reports.get(pointer) ?? []);
  }

  /** A failure shows in the answer to the next request. */
  solve(reports: readonly TypeReport[]): void {
    for (const worker of this.#workers) worker.call("solve", reports).catch(() => {});
  }

  write(pointers: readonly bigint[]): AsyncGenerator<WrittenPiece<Result>> {
    return this.#inOrder(pointers, (worker, share) => worker.call("write", share));
  }

  verify(pointers: readonly bigint[], search: SearchSettings): AsyncGenerator<FunctionVerdict> {
    this.#progress.total = pointers.length;
    return this.#inOrder(pointers, (worker, share) => worker.call("verify", share, search));
  }

  /** The sections that stand before the functions, once all are written. */
  async head(pointers: readonly bigint[]): Promise<string[]> {
    const needs = await this.#wait(Promise.all(this.#workers.map((worker) => worker.call("needs"))));
    return this.#wait(this.#workers[0].call("head", pointers, needs));
  }

  /** Waits, unless the signal comes first. */
  #wait<Answer>(work: Promise<Answer>): Promise<Answer> {
    work.catch(() => {});
    this.#signal?.throwIfAborted();
    return this.#signal === undefined ? work : Promise.race([work, this.#stopped]);
  }

  async #share(view: View): Promise<void> {
    if (view === this.#view) return;
    this.#view = view;
    await this.#wait(Promise.all(this.#workers.map((worker) => worker.call("setView", view.found))));
  }

  /** Runs the last stage a few chunks ahead of its reader, and gives the answers in the order of the pointers. */
  async *#inOrder<Answer>(
    pointers: readonly bigint[],
    ask: (worker: WorkerHandle<Result>, share: readonly bigint[]) => Promise<Answer[]>,
  ): AsyncGenerator<Answer> {
    const windows = chunksOf(pointers, (pointer) => this.#sizeOf(pointer) / this.#workers.length);
    const askAll = async (window: readonly bigint[]): Promise<Answer[]> => {
      const answers = new Map<bigint, Answer>();
      const askOne = async (worker: WorkerHandle<Result>): Promise<void> => {
        const share = this.#ownedBy(worker, window);
        if (share.length > 0)
          for (const [at, answer] of (await ask(worker, share)).entries()) answers.set(share[at], answer);
      };
      await Promise.all(this.#workers.map(askOne));
      return window.flatMap((pointer) => answers.get(pointer) ?? []);
    };

    const pending: Promise<Answer[]>[] = [];
    let asked = 0;
    for (const window of windows) {
      while (asked < windows.length && pending.length <= CHUNKS_AHEAD) {
        const request = askAll(windows[asked++]);
        // It may fail before its turn to be awaited.
        request.catch(() => {});
        pending.push(request);
      }
      const answers = await this.#wait(pending.splice(0, 1)[0]);
      this.#advance("write", window);
      for (const answer of answers) {
        this.#signal?.throwIfAborted();
        yield answer;
      }
    }
  }

  #ownedBy(worker: WorkerHandle<Result>, pointers: readonly bigint[]): bigint[] {
    return pointers.filter((pointer) => this.#owners.get(pointer) === worker);
  }

  #sizeOf(pointer: bigint): number {
    return this.#program.functions.of(pointer)?.size ?? UNKNOWN_SIZE;
  }

  #advance(stage: Stage, pointers: readonly bigint[]): void {
    this.#progress.advance(
      stage,
      pointers.map((pointer) => this.#sizeOf(pointer)),
    );
  }
}
