// Takes a whole file through the stages, on any number of threads.

import type { Program } from "../program/program.ts";
import type { FunctionVerdict } from "../verify/verifier.ts";
import type { Search } from "./checker.ts";
import type { Job, TypeReport } from "./store.ts";
import { type Linked, Linker } from "./waves.ts";
import type { Piece, Stage, WorkerHandle } from "./worker.ts";

export interface Progress {
  /** Between 0 and 1: an estimate of the share of the work that is done. */
  readonly fraction: number;
  /** The functions that are written, and all that are known so far. */
  readonly done: number;
  readonly total: number;
}

const CHUNK_BYTES = 6000;
const CHUNK_LENGTH = 24;
const UNKNOWN_SIZE = 300;
/** How many chunks of results may wait for their reader. */
const CHUNKS_AHEAD = 16;
/** The stages' shares of the time. */
const WRITING_SHARES = { analyze: 0.55, prepare: 0.2, write: 0.25 };
const VERIFYING_SHARES = { analyze: 0.07, prepare: 0.03, write: 0.9 };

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

export class Run {
  readonly #program: Program;
  readonly #workers: readonly WorkerHandle[];
  readonly #signal: AbortSignal | undefined;
  readonly #onProgress: ((progress: Progress) => void) | undefined;
  readonly #owners = new Map<bigint, WorkerHandle>();
  readonly #stopped: Promise<never>;
  readonly #onAbort: () => void;
  readonly #bytes = { analyze: 0, prepare: 0, write: 0 };
  #totalBytes = 0;
  #total = 0;
  #done = 0;
  #fraction = 0;
  #shares = WRITING_SHARES;

  constructor(
    program: Program,
    workers: readonly WorkerHandle[],
    signal: AbortSignal | undefined,
    onProgress: ((progress: Progress) => void) | undefined,
  ) {
    this.#program = program;
    this.#workers = workers;
    this.#signal = signal;
    this.#onProgress = onProgress;
    let stop: (reason: unknown) => void = () => {};
    this.#stopped = new Promise((_, reject) => {
      stop = reject;
    });
    this.#stopped.catch(() => {});
    this.#onAbort = () => stop(signal?.reason);
    signal?.addEventListener("abort", this.#onAbort);
  }

  /** For the progress: the last stage will be `verify`. */
  expectVerifying(): void {
    this.#shares = VERIFYING_SHARES;
  }

  close(): void {
    this.#signal?.removeEventListener("abort", this.#onAbort);
    for (const worker of this.#workers) worker.close();
  }

  /** Waits, unless the signal comes first. */
  wait<Result>(work: Promise<Result>): Promise<Result> {
    work.catch(() => {});
    this.#signal?.throwIfAborted();
    return this.#signal === undefined ? work : Promise.race([work, this.#stopped]);
  }

  async link(isWholeFile: boolean, main: bigint | null): Promise<Linked> {
    const linker = new Linker(this.#program, isWholeFile ? "file" : "each", main);
    let told: Linker["view"] | undefined;
    for (let jobs = linker.next(); ; jobs = linker.next()) {
      if (told !== linker.view)
        await this.wait(Promise.all(this.#workers.map((worker) => worker.call("look", linker.view.found))));
      told = linker.view;
      if (jobs.length === 0) return linker.linked;
      const fresh = jobs.filter(({ pointer }) => !this.#owners.has(pointer));
      this.#total += fresh.length;
      for (const { pointer } of fresh) this.#totalBytes += this.#sizeOf(pointer);
      // The largest go first, so that no thread is left with one at the end.
      const shared = chunksOf(
        fresh.sort((a, b) => (b.sizeHint ?? 0) - (a.sizeHint ?? 0)),
        ({ pointer }) => this.#sizeOf(pointer),
      ).reverse();
      const own = this.#workers.map((worker) =>
        chunksOf(
          jobs.filter(({ pointer }) => this.#owners.get(pointer) === worker),
          ({ pointer }) => this.#sizeOf(pointer),
        ),
      );
      const work = async (worker: WorkerHandle, mine: Job[][]): Promise<void> => {
        for (let chunk = mine.pop() ?? shared.pop(); chunk !== undefined; chunk = mine.pop() ?? shared.pop()) {
          const isFirst = !this.#owners.has(chunk[0].pointer);
          for (const { pointer } of chunk) this.#owners.set(pointer, worker);
          for (const analysis of await this.wait(worker.call("analyze", chunk))) linker.accept(analysis);
          if (isFirst)
            this.#advance(
              "analyze",
              chunk.map(({ pointer }) => pointer),
            );
        }
      };
      // Two requests at a time keep a thread busy while its answer is read.
      await Promise.all(this.#workers.flatMap((worker, at) => [work(worker, own[at]), work(worker, own[at])]));
    }
  }

  async prepare({ pointers, interfaces, plans }: Linked): Promise<void> {
    this.#total = pointers.length;
    const reports = new Map<bigint, TypeReport>();
    const work = this.#workers.flatMap((worker) => {
      const mine = pointers.filter((pointer) => this.#owners.get(pointer) === worker);
      const agreed = worker.call("agree", interfaces);
      const prepared = chunksOf(mine, (pointer) => this.#sizeOf(pointer)).map(async (chunk) => {
        for (const own of await worker.call(
          "prepare",
          chunk.map((pointer) => [pointer, plans.get(pointer)] as const),
        ))
          reports.set(own.mentions.pointer, own);
        this.#advance("prepare", chunk);
      });
      return [agreed, ...prepared];
    });
    await this.wait(Promise.all(work));
    const ordered = pointers.flatMap((pointer) => reports.get(pointer) ?? []);
    for (const worker of this.#workers) worker.call("solve", ordered).catch(() => {});
  }

  write(pointers: readonly bigint[]): AsyncGenerator<Piece> {
    return this.#inOrder(pointers, (worker, share) => worker.call("write", share));
  }

  verify(pointers: readonly bigint[], search: Search): AsyncGenerator<FunctionVerdict> {
    this.#total = pointers.length;
    return this.#inOrder(pointers, (worker, share) => worker.call("verify", share, search));
  }

  /** The sections that stand before the functions, once all are written. */
  async head(pointers: readonly bigint[]): Promise<string[]> {
    const needs = await this.wait(Promise.all(this.#workers.map((worker) => worker.call("needs"))));
    return this.wait(this.#workers[0].call("head", pointers, needs));
  }

  /** Starts the last stage at once; its results come in the order of the pointers. */
  #inOrder<Result>(
    pointers: readonly bigint[],
    ask: (worker: WorkerHandle, share: readonly bigint[]) => Promise<Result[]>,
  ): AsyncGenerator<Result> {
    const windows = chunksOf(pointers, (pointer) => this.#sizeOf(pointer) / this.#workers.length);
    const start = async (window: readonly bigint[]): Promise<Result[]> => {
      const shares = this.#workers.map((worker) => window.filter((pointer) => this.#owners.get(pointer) === worker));
      const written = await Promise.all(
        shares.map((share, at) => (share.length === 0 ? [] : ask(this.#workers[at], share))),
      );
      return window.map(
        (pointer) => written[this.#workers.indexOf(this.#owners.get(pointer) ?? this.#workers[0])].shift() as Result,
      );
    };
    const started: Promise<Result[]>[] = [];
    const startUpTo = (count: number): void => {
      while (started.length < Math.min(count, windows.length)) {
        started.push(start(windows[started.length]));
        started[started.length - 1].catch(() => {});
      }
    };
    startUpTo(CHUNKS_AHEAD);
    return this.#collect(windows, started, startUpTo);
  }

  async *#collect<Result>(
    windows: readonly bigint[][],
    started: Promise<Result[]>[],
    startUpTo: (count: number) => void,
  ): AsyncGenerator<Result> {
    for (const [at, window] of windows.entries()) {
      const results = await this.wait(started[at]);
      started[at] = Promise.resolve([]);
      startUpTo(at + 1 + CHUNKS_AHEAD);
      this.#done += window.length;
      this.#advance("write", window);
      for (const result of results) {
        this.#signal?.throwIfAborted();
        yield result;
      }
    }
  }

  #sizeOf(pointer: bigint): number {
    return this.#program.functions.get(this.#program.addressOf(pointer))?.size ?? UNKNOWN_SIZE;
  }

  #advance(stage: Stage, pointers: readonly bigint[]): void {
    if (this.#onProgress === undefined) return;
    for (const pointer of pointers) this.#bytes[stage] += this.#sizeOf(pointer);
    const { analyze, prepare, write } = this.#bytes;
    const shares = this.#shares;
    const estimate =
      (analyze * shares.analyze + prepare * shares.prepare + write * shares.write) / Math.max(this.#totalBytes, 1);
    this.#fraction = this.#done === this.#total ? 1 : Math.max(this.#fraction, Math.min(estimate, 0.99));
    this.#onProgress({ fraction: this.#fraction, done: this.#done, total: this.#total });
  }
}
