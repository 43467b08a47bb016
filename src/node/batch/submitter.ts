import { hostname } from "node:os";
import { resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Queue } from "bullmq";
import { FlatlineError } from "../../api/errors.ts";
import { failedProduct, type Job, MAX_TRIES, type Product, type Runner, sha256 } from "./job.ts";
import {
  type Connection,
  connect,
  KEEP_SECONDS,
  keysOf,
  MAX_VALUE_BYTES,
  PREFIX,
  type QueueOptions,
  redisFailure,
  unpackProduct,
} from "./queue.ts";

const FIRST_POLL_MS = 50;
const LAST_POLL_MS = 2000;
const WORKER_CHECK_MS = 2000;

export interface SubmitterOptions extends QueueOptions {
  readonly outDir: string;
  readonly limits: Runner["limits"];
}

export async function openSubmitter(options: SubmitterOptions): Promise<Runner> {
  return new Submitter(await connect(options), options);
}

/**
 * A job's id comes from its content and its output folder, so a run that is started again takes up the jobs of the
 * one that was killed. Each job is polled: that needs no event to arrive, and finds a job that Redis has lost.
 */
class Submitter implements Runner {
  readonly limits: Runner["limits"];
  readonly #connection: Connection;
  readonly #queue: Queue<Job>;
  /** The key of the set of this output folder's jobs. */
  readonly #runKey: string;
  readonly #workerCheck: NodeJS.Timeout;

  constructor(connection: Connection, { outDir, limits, log }: SubmitterOptions) {
    const { bullmq, redis, queueName } = connection;
    this.limits = limits;
    this.#connection = connection;
    this.#runKey = `${PREFIX}:run:${sha256(`${queueName}\n${hostname()}\n${resolve(outDir)}`)}`;
    this.#queue = new bullmq.Queue(queueName, {
      connection: redis,
      prefix: PREFIX,
      streams: { events: { maxLen: 100 } },
    });
    // The connection reports its own loss, and a command that fails rejects.
    this.#queue.on("error", () => {});
    this.#workerCheck = setTimeout(async () => {
      const workers = await this.#queue.getWorkersCount().catch(() => null);
      if (workers === 0) log(`no worker serves the queue ${queueName} yet: start \`flatline worker\`, of this version`);
    }, WORKER_CHECK_MS);
  }

  async run(job: Job, bytes: Uint8Array, keep: (product: Product) => void): Promise<void> {
    if (bytes.length > MAX_VALUE_BYTES) {
      const message = "the file is larger than the 512 MiB that Redis takes; decompile it without --queue";
      return keep(failedProduct(job, { category: "invalid_argument", message, retryable: true }));
    }
    const id = sha256(JSON.stringify([this.#runKey, job]));
    try {
      keep(await this.#collect(id, job, bytes));
      await this.#forget(id);
    } catch (error) {
      throw error instanceof FlatlineError ? error : redisFailure(this.#connection.server, error as Error);
    }
  }

  async close(isFinished: boolean): Promise<void> {
    const { redis } = this.#connection;
    clearTimeout(this.#workerCheck);
    // What is still listed comes from a killed run, and is either stored already or no longer wanted.
    if (isFinished) for (const id of await redis.smembers(this.#runKey)) await this.#forget(id);
    await this.#queue.close();
    redis.disconnect();
  }

  async #collect(id: string, job: Job, bytes: Uint8Array): Promise<Product> {
    for (let delay = FIRST_POLL_MS; ; delay = Math.min(delay * 1.5, LAST_POLL_MS)) {
      // A worker stores the product before its job ends, so the state is read first.
      const state = await this.#queue.getJobState(id);
      const packed = await this.#connection.redis.getBuffer(keysOf(id).product);
      if (packed !== null) return unpackProduct(packed);
      if (state === "failed") await this.#fail(id);
      if (state === "unknown") await this.#submit(id, job, bytes);
      await sleep(delay);
    }
  }

  async #submit(id: string, job: Job, bytes: Uint8Array): Promise<void> {
    const { redis } = this.#connection;
    await redis.sadd(this.#runKey, id);
    await redis.expire(this.#runKey, KEEP_SECONDS);
    await redis.set(keysOf(id).input, Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), "EX", KEEP_SECONDS);
    await this.#queue.add("file", job, {
      jobId: id,
      attempts: MAX_TRIES,
      removeOnComplete: true,
      removeOnFail: { age: KEEP_SECONDS },
    });
  }

  /** A fault of the file comes as a product. This is one of the queue, so the next run starts the job afresh. */
  async #fail(id: string): Promise<never> {
    const reason = (await this.#queue.getJob(id))?.failedReason;
    await this.#forget(id);
    throw new Error(`a worker could not finish a job (${reason})`);
  }

  async #forget(id: string): Promise<void> {
    const { redis } = this.#connection;
    await this.#queue.remove(id);
    await redis.del(Object.values(keysOf(id)));
    await redis.srem(this.#runKey, id);
  }
}
