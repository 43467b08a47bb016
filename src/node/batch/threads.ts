import { once } from "node:events";
import { setFlagsFromString } from "node:v8";
import { Worker } from "node:worker_threads";
import type { ErrorItem } from "../../api/result-types.ts";
import { asErrorItem } from "../error-item.ts";
import { deservesRetry, failedProduct, type Job, type Product, type Runner } from "./job.ts";

const STACK_MB = 8;
const MAX_TIMER_MS = 2 ** 31 - 1;

export interface ThreadOptions {
  readonly jobs: number;
  readonly maxMemory: number;
  readonly runtimeDataDir?: string;
}

/** Runs each job on a thread of its own, so that one that hangs or fills its heap can be ended alone. */
export class Threads implements Runner {
  readonly limits: Runner["limits"];
  readonly #options: ThreadOptions;
  readonly #idle: Worker[] = [];
  readonly #all = new Set<Worker>();

  constructor(options: ThreadOptions) {
    this.#options = options;
    this.limits = { files: options.jobs, bytes: Number.MAX_SAFE_INTEGER };
    dropHeapFlags();
  }

  async run(job: Job, bytes: Uint8Array, keep: (product: Product) => void): Promise<void> {
    for (let tries = 1; ; tries++) {
      const product = await this.tryOnce(job, bytes);
      if (!deservesRetry(product, tries)) return keep(product);
    }
  }

  async tryOnce(job: Job, bytes: Uint8Array): Promise<Product> {
    const thread = this.#idle.pop() ?? this.#start();
    // A member is a view of its archive, and sending the view would copy all of that.
    const copy = new Uint8Array(bytes);
    thread.postMessage({ job, bytes: copy }, [copy.buffer]);
    try {
      const signal = AbortSignal.timeout(Math.min(job.settings.fileTimeoutMs, MAX_TIMER_MS));
      const [product] = await once(thread, "message", { signal });
      this.#idle.push(thread);
      return product;
    } catch (error) {
      this.#all.delete(thread);
      await thread.terminate();
      return failedProduct(job, describeEnd(error as NodeJS.ErrnoException));
    }
  }

  async close(): Promise<void> {
    await Promise.all([...this.#all].map((thread) => thread.terminate()));
  }

  #start(): Worker {
    const thread = new Worker(new URL("./batch-thread.js", import.meta.url), {
      workerData: { runtimeDataDir: this.#options.runtimeDataDir },
      resourceLimits: { maxOldGenerationSizeMb: this.#options.maxMemory, stackSizeMb: STACK_MB },
    });
    // A job that is under way hears of the error itself; an idle thread that fails is only dropped.
    thread.on("error", () => {
      if (this.#idle.includes(thread)) this.#idle.splice(this.#idle.indexOf(thread), 1);
    });
    this.#all.add(thread);
    return thread;
  }
}

/**
 * V8's own flags, as from `NODE_OPTIONS`, hold for every thread and beat the limit that one is started with. The main
 * thread's heap is set up by now, and keeps its size.
 */
function dropHeapFlags(): void {
  setFlagsFromString("--max-old-space-size=0");
  setFlagsFromString("--max-heap-size=0");
}

function describeEnd(error: NodeJS.ErrnoException): ErrorItem {
  if (error.code === "ABORT_ERR") {
    return { category: "decompile_failed", message: "the file took longer than --file-timeout", retryable: true };
  }
  if (error.code === "ERR_WORKER_OUT_OF_MEMORY") {
    return { category: "decompile_failed", message: "the file needs more memory than --max-memory", retryable: true };
  }
  return asErrorItem(error);
}
