// What the submitter and the workers share: the connection, and where things lie in Redis.
import { promisify } from "node:util";
import { gunzip, gzip } from "node:zlib";
import type { Redis } from "ioredis";
import { DECOMPILER_VERSION } from "../../api/constants.ts";
import { ConfigurationError } from "../../api/errors.ts";
import { openRuntimeData } from "../session.ts";
import type { Product } from "./job.ts";
import { parseRedisUrl } from "./redis-url.ts";

/** What an abandoned run left in Redis goes after a week. */
export const KEEP_SECONDS = 7 * 24 * 3600;
export const MAX_VALUE_BYTES = 512 << 20;
export const PREFIX = "flatline";
const MAX_RECONNECT_DELAY_MS = 2000;

export interface QueueOptions {
  readonly url: string;
  readonly runtimeDataDir?: string;
  log(message: string): void;
}

export interface Connection {
  readonly bullmq: typeof import("bullmq");
  readonly redis: Redis;
  /** It holds the versions, so only a worker that gives the same output takes a job. */
  readonly queueName: string;
  /** The host and port, fit for a log. */
  readonly server: string;
}

/** Fails at once if Redis is not there; from then on, every command waits for a lost connection to come back. */
export async function connect({ url, runtimeDataDir, log }: QueueOptions): Promise<Connection> {
  const address = parseRedisUrl(url);
  const server = `${address.host}:${address.port}`;
  const dataVersion = openRuntimeData({ runtimeDataDir }).catalog.version;
  const [bullmq, { Redis }] = await Promise.all([import("bullmq"), import("ioredis")]).catch((cause) => {
    throw new ConfigurationError(
      "--queue needs two optional packages: run `npm install bullmq@6 ioredis@6` beside flatline",
      { cause },
    );
  });
  let state: "starting" | "up" | "down" = "starting";
  let firstError: Error | undefined;
  const redis = new Redis({
    ...address,
    lazyConnect: true,
    disconnectTimeout: 100,
    maxRetriesPerRequest: null,
    retryStrategy: (tries) => (state === "starting" ? null : Math.min(tries * 100, MAX_RECONNECT_DELAY_MS)),
  });
  redis.on("error", (error) => {
    firstError ??= error;
  });
  redis.on("reconnecting", () => {
    if (state === "up") log(`lost Redis at ${server}; waiting for it`);
    state = "down";
  });
  redis.on("ready", () => {
    if (state === "down") log(`Redis at ${server} is back`);
    state = "up";
  });
  await redis.connect().catch((error) => {
    firstError ??= error;
  });
  if (firstError !== undefined) {
    redis.disconnect();
    throw redisFailure(server, firstError);
  }
  return { bullmq, redis, server, queueName: `${DECOMPILER_VERSION}-${dataVersion}`.replaceAll(":", "-") };
}

/** It has no `cause`: an error of the client holds the command that failed, which may be the one with the password. */
export function redisFailure(server: string, error: Error): ConfigurationError {
  const reason = error.message || (error as NodeJS.ErrnoException).code;
  return new ConfigurationError(`cannot use Redis at ${server}: ${reason}`);
}

export function keysOf(jobId: string): Record<"input" | "product" | "tries", string> {
  return {
    input: `${PREFIX}:input:${jobId}`,
    product: `${PREFIX}:product:${jobId}`,
    tries: `${PREFIX}:tries:${jobId}`,
  };
}

/** A line of JSON, then the C and the records, all compressed. */
export function packProduct({ tally, c, jsonl }: Product): Promise<Buffer> {
  const head = `${JSON.stringify({ tally, cSize: c?.length ?? null, hasRecords: jsonl !== null })}\n`;
  return promisify(gzip)(Buffer.concat([Buffer.from(head), c ?? Buffer.of(), jsonl ?? Buffer.of()]));
}

export async function unpackProduct(packed: Buffer): Promise<Product> {
  const bytes = await promisify(gunzip)(packed);
  const start = bytes.indexOf("\n") + 1;
  const { tally, cSize, hasRecords } = JSON.parse(bytes.toString("utf8", 0, start));
  const end = start + (cSize ?? 0);
  return {
    tally,
    c: cSize === null ? null : bytes.subarray(start, end),
    jsonl: hasRecords ? bytes.subarray(end) : null,
  };
}
