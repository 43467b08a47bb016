import { resolve } from "node:path";
import { setImmediate } from "node:timers/promises";
import { DECOMPILER_VERSION } from "../../api/constants.ts";
import { asErrorItem } from "../error-item.ts";
import { DecompilerSession, openRuntimeData } from "../session.ts";
import { Gate } from "./gate.ts";
import { failedTally, type Job, type Runner, type Settings, sha256, type Tally } from "./job.ts";
import { fileName } from "./names.ts";
import { Store } from "./store.ts";
import { Summary, statusOf } from "./summary.ts";
import { readUnits, type Unit } from "./units.ts";
import { type Found, listInputs } from "./walk.ts";

export interface BatchOptions {
  readonly outDir: string;
  readonly settings: Settings;
  readonly runtimeDataDir?: string;
  readonly retryFailed: boolean;
  openRunner(): Promise<Runner>;
  /** `done` of `total` inputs are dealt with. The total grows when an archive is opened. */
  onFile(name: string, tally: Tally, done: number, total: number): void;
}

export async function runBatch(paths: readonly string[], options: BatchOptions): Promise<Summary> {
  const { outDir, settings, runtimeDataDir } = options;
  checkSettings(settings, runtimeDataDir);
  const { files, skipped, unreadable } = listInputs(paths, outDir);
  const runner = await options.openRunner();
  let isFinished = false;
  try {
    const run = new Run(options, runner, files.length + unreadable.length);
    run.summary.files.skipped = skipped;
    for (const { name, error } of unreadable) run.count(name, failedTally(asErrorItem(error)));
    await run.decompile(files);
    isFinished = true;
    return run.summary;
  } finally {
    await runner.close(isFinished);
  }
}

/** A mistake in the options would fail every file: say so once, before anything is written. */
function checkSettings({ languageId, compilerSpec, declarations }: Settings, runtimeDataDir?: string): void {
  const session = new DecompilerSession({ runtimeDataDir });
  if (languageId === undefined && declarations === undefined) return;
  const target = languageId === undefined ? { languageId: "x86:LE:64:default" } : { languageId, compilerSpec };
  session.loadBinary(new Uint8Array(16), { ...target, declarations });
}

function hashSettings({ settings, runtimeDataDir }: BatchOptions): string {
  const data = [openRuntimeData({ runtimeDataDir }).catalog.version, runtimeDataDir && resolve(runtimeDataDir)];
  return sha256(JSON.stringify([DECOMPILER_VERSION, data, settings]));
}

class Run {
  readonly summary = new Summary();
  readonly #options: BatchOptions;
  readonly #runner: Runner;
  readonly #store: Store;
  #done = 0;
  #total: number;

  constructor(options: BatchOptions, runner: Runner, total: number) {
    this.#options = options;
    this.#runner = runner;
    this.#store = new Store(options.outDir, hashSettings(options));
    this.#total = total;
  }

  count(name: string, tally: Tally): void {
    this.summary.add(tally);
    this.#options.onFile(name, tally, ++this.#done, this.#total);
  }

  /** Several lanes draw on one list of jobs, which reads a file only when a lane is free for it. */
  async decompile(files: readonly Found[]): Promise<void> {
    const jobs = this.#unfinished(files, new Gate(this.#runner.limits.bytes));
    const lane = async (): Promise<void> => {
      for await (const { job, bytes, leave } of jobs) {
        await this.#runner.run(job, bytes, (product) => {
          this.#store.keep(job, product);
          this.count(job.name, product.tally);
        });
        leave();
      }
    };
    await Promise.all(Array.from({ length: this.#runner.limits.files }, lane));
  }

  async *#unfinished(
    files: readonly Found[],
    room: Gate,
  ): AsyncGenerator<{ job: Job; bytes: Uint8Array; leave(): void }> {
    const { settings, retryFailed } = this.#options;
    for (const found of files) {
      // A long stretch of skipped or finished files must not hold up the jobs that are under way.
      await setImmediate();
      for (const { name, bytes } of this.#units(found)) {
        const job = { name, sha256: sha256(bytes), settings };
        const earlier = this.#store.finished(job);
        if (earlier === null || (retryFailed && (earlier.error?.retryable || statusOf(earlier) === "failed"))) {
          yield { job, bytes, leave: await room.enter(bytes.length) };
        } else {
          this.summary.add(earlier);
          this.summary.files.doneEarlier++;
          this.#done++;
        }
      }
    }
  }

  #units(found: Found): Unit[] {
    try {
      const units = readUnits(found, this.#options.settings.languageId !== undefined);
      if (units.length === 0) this.summary.files.skipped++;
      this.#total += units.length - 1;
      return units;
    } catch (error) {
      this.count(found.folder + fileName(found.name), failedTally(asErrorItem(error)));
      return [];
    }
  }
}
