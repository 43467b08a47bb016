import type { Job as QueueJob } from "bullmq";
import type { Redis } from "ioredis";
import { Gate } from "./gate.ts";
import { deservesRetry, failedProduct, type Job, MAX_TRIES, type Product, type Tally } from "./job.ts";
import { connect, KEEP_SECONDS, keysOf, PREFIX, packProduct, type QueueOptions } from "./queue.ts";
import { type ThreadOptions, Threads } from "./threads.ts";

const RETRY_DELAY_MS = 1000;
/** Stores nothing for a job that was collected meanwhile, since nobody would remove it. */
const STORE_PRODUCT = `
  if redis.call("EXISTS", KEYS[1]) == 0 then return end
  redis.call("SET", KEYS[2], ARGV[1], "EX", ARGV[2])
  redis.call("DEL", KEYS[1], KEYS[3])`;

export interface WorkerOptions extends QueueOptions, ThreadOptions {
  /** How long after a worker's death its jobs count as abandoned. */
  readonly leaseMs: number;
  onFile(name: string, tally: Tally): void;
}

/** Gives the function that stops the worker, once the jobs under way are done. */
export async function startWorker(options: WorkerOptions): Promise<() => Promise<void>> {
  const { bullmq, redis, queueName, server } = await connect(options);
  const threads = new Threads(options);
  const context = { redis, threads, gate: new Gate(options.jobs), options };
  const worker = new bullmq.Worker<Job>(queueName, (entry) => work(entry, context), {
    connection: redis,
    prefix: PREFIX,
    concurrency: options.jobs,
    lockDuration: options.leaseMs,
    stalledInterval: options.leaseMs,
    runRetryDelay: RETRY_DELAY_MS,
    // BullMQ would also count a death against the jobs that only waited beside the culprit; `work` counts tries.
    maxStalledCount: Number.MAX_SAFE_INTEGER,
  });
  worker.on("error", (error) => {
    if (redis.status === "ready" && error.message) options.log(error.message);
  });
  await worker.waitUntilReady();
  options.log(`serving the queue ${queueName} at ${server}`);
  return async () => {
    await worker.close(redis.status !== "ready");
    await threads.close();
    redis.disconnect();
  };
}

interface Context {
  readonly redis: Redis;
  readonly threads: Threads;
  readonly gate: Gate;
  readonly options: WorkerOptions;
}

async function work({ id, data: job, stalledCounter }: QueueJob<Job>, context: Context): Promise<void> {
  const { redis, threads, gate, options } = context;
  const keys = keysOf(id ?? "");
  // A job that saw a worker die runs alone, so that the next death is surely its own.
  const leave = await gate.enter(stalledCounter > 0 ? Infinity : 1);
  try {
    const bytes = await redis.getBuffer(keys.input);
    // The job is done already, or Redis lost the input and the submitter will send it again.
    if (bytes === null) return;
    const tries = await redis.incr(keys.tries);
    await redis.expire(keys.tries, KEEP_SECONDS);
    if (tries <= MAX_TRIES) options.log(`${job.name}: started${tries > 1 ? `, try ${tries} of ${MAX_TRIES}` : ""}`);
    const product = tries > MAX_TRIES ? givenUp(job) : await threads.tryOnce(job, bytes);
    if (deservesRetry(product, tries)) throw new Error(product.tally.error?.message);
    await redis.eval(STORE_PRODUCT, 3, keys.input, keys.product, keys.tries, await packProduct(product), KEEP_SECONDS);
    options.onFile(job.name, product.tally);
  } finally {
    leave();
  }
}

function givenUp(job: Job): Product {
  const message = `given up after ${MAX_TRIES} tries: its worker died`;
  return failedProduct(job, { category: "decompile_failed", message, retryable: true });
}
