// Workers on threads of their own. A thread that dies is replaced, and its work redone without the function that it
// died on.
import { Worker } from "node:worker_threads";
import type { FileSettings } from "../api/file.ts";
import type { WarningItem } from "../api/result-types.ts";
import type { ResultWorker, WarningListener } from "../api/workers.ts";
import type { Stage } from "../pipeline/function-worker.ts";
import type { Method, WorkOptions } from "../pipeline/worker.ts";
import { packageFile } from "./runtime-data.ts";

export interface ThreadSetup {
  readonly runtimeDataDir: string | undefined;
  /** In memory that the threads share. */
  readonly bytes: Uint8Array;
  readonly settings: FileSettings;
  readonly options: WorkOptions;
  /** The pointer of the function at hand, and its stage counted from 1; 0 between functions. */
  readonly activity: BigUint64Array;
  /** Each as `${pointer} ${stage}`. */
  readonly givenUp: readonly string[];
}

/** What a request gave, and the thread's warnings about the whole file so far. */
export type Answer = readonly [output: unknown, warnings: readonly WarningItem[]];

export const STAGES: readonly Stage[] = ["analyze", "prepare", "write"];

interface Request {
  readonly method: Method;
  readonly input: readonly unknown[];
  resolve(output: unknown): void;
  reject(error: unknown): void;
}

const MAX_DEATHS = 20;
/** A young generation larger than the default saves most of the time that collecting garbage takes. */
const RESOURCE_LIMITS = { maxYoungGenerationSizeMb: 64, stackSizeMb: 8 };

export class ThreadWorker implements ResultWorker {
  readonly #setup: Omit<ThreadSetup, "activity" | "givenUp">;
  readonly #entry: string;
  readonly #activity = new BigUint64Array(new SharedArrayBuffer(16));
  readonly #givenUp: string[] = [];
  /** All of them, since a new thread must do them again. */
  readonly #requests: Request[] = [];
  #worker: Worker;
  #failure: unknown;
  onWarnings: WarningListener | undefined;

  constructor(setup: Omit<ThreadSetup, "activity" | "givenUp">, entry = packageFile("dist/thread.js")) {
    this.#setup = setup;
    this.#entry = entry;
    this.#worker = this.#spawn();
  }

  readonly call: ResultWorker["call"] = (method, ...input) =>
    new Promise((resolve, reject) => {
      if (this.#failure !== undefined) throw this.#failure;
      this.#requests.push({ method, input, resolve: resolve as Request["resolve"], reject });
      this.#worker.postMessage([method, input]);
    });

  close(): void {
    this.#fail(new Error("the work was stopped"));
  }

  #fail(error: unknown): void {
    this.#failure ??= error;
    for (const { reject } of this.#requests.splice(0)) reject(error);
    void this.#worker.terminate();
  }

  #spawn(): Worker {
    const workerData: ThreadSetup = { ...this.#setup, activity: this.#activity, givenUp: this.#givenUp };
    const worker = new Worker(this.#entry, { workerData, resourceLimits: RESOURCE_LIMITS, execArgv: [] });
    let answered = 0;
    let cause: unknown;
    worker.on("message", ([output, warnings]: Answer) => {
      this.onWarnings?.(warnings);
      const request = this.#requests[answered++];
      request?.resolve(output);
      // A settled promise holds its answer, which need not be kept.
      if (request !== undefined) Object.assign(request, { resolve() {}, reject() {} });
    });
    worker.on("error", (error) => {
      cause = error;
    });
    worker.on("exit", () => {
      if (this.#failure !== undefined) return;
      const [pointer, stage] = this.#activity;
      if (stage === 0n || this.#givenUp.length === MAX_DEATHS) {
        this.#fail(cause ?? new Error("a thread ended without a word"));
        return;
      }
      this.#givenUp.push(`${pointer} ${STAGES[Number(stage) - 1]}`);
      this.#activity.fill(0n);
      this.#worker = this.#spawn();
    });
    for (const { method, input } of this.#requests) worker.postMessage([method, input]);
    return worker;
  }
}

export function spawnThreads(
  count: number,
  setup: Omit<ThreadSetup, "activity" | "givenUp">,
  onWarnings: WarningListener,
): ResultWorker[] {
  const bytes = new Uint8Array(new SharedArrayBuffer(setup.bytes.length));
  bytes.set(setup.bytes);
  return Array.from({ length: count }, () => {
    const worker = new ThreadWorker({ ...setup, bytes });
    worker.onWarnings = onWarnings;
    return worker;
  });
}
