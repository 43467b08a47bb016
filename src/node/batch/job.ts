import { createHash } from "node:crypto";
import type { ErrorCategory } from "../../api/errors.ts";
import type { ErrorItem } from "../../api/result-types.ts";
import { failureRecord } from "./records.ts";

export const MAX_TRIES = 3;

/** The options that decide the output. It is plain JSON, since it goes through Redis and into a hash. */
export interface Settings {
  readonly jsonl: boolean;
  readonly languageId?: string;
  readonly compilerSpec?: string;
  readonly baseAddress?: string;
  readonly declarations?: string;
  readonly maxInstructions?: number;
  readonly timeoutMs?: number;
  readonly fileTimeoutMs: number;
}

export interface Job {
  /** The output's path in the output folder, without the extension. */
  readonly name: string;
  readonly sha256: string;
  readonly settings: Settings;
}

export interface Tally {
  readonly functions: number;
  readonly incomplete: number;
  /** How many functions had an error of each category. */
  readonly functionErrors: Partial<Record<ErrorCategory, number>>;
  readonly error: ErrorItem | null;
}

export interface Product {
  readonly tally: Tally;
  readonly c: Uint8Array | null;
  readonly jsonl: Uint8Array | null;
}

/** Where jobs run: on this machine's threads, or through the queue. */
export interface Runner {
  /** How much may be under way at once. */
  readonly limits: { readonly files: number; readonly bytes: number };
  /** The product may be forgotten only once `keep` has returned. */
  run(job: Job, bytes: Uint8Array, keep: (product: Product) => void): Promise<void>;
  close(isFinished: boolean): Promise<void>;
}

export function failedTally(error: ErrorItem): Tally {
  return { functions: 0, incomplete: 0, functionErrors: {}, error };
}

export function failedProduct(job: Job, error: ErrorItem): Product {
  const jsonl = job.settings.jsonl ? Buffer.from(failureRecord(job, error)) : null;
  return { tally: failedTally(error), c: null, jsonl };
}

export function deservesRetry({ tally }: Product, tries: number): boolean {
  return tally.error?.retryable === true && tries < MAX_TRIES;
}

export function sha256(data: Uint8Array | string): string {
  return createHash("sha256").update(data).digest("hex");
}
