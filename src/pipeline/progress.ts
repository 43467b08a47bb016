// Estimates how far the work on a file has got, from the bytes of code that have passed each stage.
//
// Layer: pipeline. It may import verify and the layers before that.
import type { Stage } from "./function-worker.ts";

export interface Progress {
  /** Between 0 and 1: an estimate of the share of the work that is done. */
  readonly fraction: number;
  /** The functions that are written, and all that are known so far. */
  readonly done: number;
  readonly total: number;
}

/** The stages' shares of the time. */
const WRITING_SHARES = { analyze: 0.55, prepare: 0.2, write: 0.25 };

const VERIFYING_SHARES = { analyze: 0.07, prepare: 0.03, write: 0.9 };

export class ProgressMeter {
  readonly #onProgress: ((progress: Progress) => void) | undefined;
  readonly #shares: Readonly<Record<Stage, number>>;
  readonly #bytes = { analyze: 0, prepare: 0, write: 0 };
  #totalBytes = 0;
  #done = 0;
  #fraction = 0;
  /** The number of functions. */
  total = 0;

  constructor(onProgress: ((progress: Progress) => void) | undefined, isVerifying: boolean) {
    this.#onProgress = onProgress;
    this.#shares = isVerifying ? VERIFYING_SHARES : WRITING_SHARES;
  }

  addFunction(bytes: number): void {
    this.total++;
    this.#totalBytes += bytes;
  }

  /** Functions of these sizes have passed a stage. */
  advance(stage: Stage, sizes: readonly number[]): void {
    if (stage === "write") this.#done += sizes.length;
    for (const size of sizes) this.#bytes[stage] += size;
    const { analyze, prepare, write } = this.#bytes;
    const shares = this.#shares;
    const estimate =
      (analyze * shares.analyze + prepare * shares.prepare + write * shares.write) / Math.max(this.#totalBytes, 1);
    // Newly found functions lower the estimate, but a bar should not go back.
    this.#fraction = this.#done === this.total ? 1 : Math.max(this.#fraction, Math.min(estimate, 0.99));
    this.#onProgress?.({ fraction: this.#fraction, done: this.#done, total: this.total });
  }
}
