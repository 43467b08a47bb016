// Keeps one thread's functions between the stages, and sees to it that a failure costs only the function that has it.
//
// A function must wait while the program decides on signatures and on types, so it is kept packed. Memory then follows
// the largest function, and a compact record of each of the others.
//
//
// Layer: pipeline. It may import verify and the layers before that.

import type { Prepared } from "../c/lower/scope.ts";
import { InvalidIr } from "../ir/verify.ts";
import { OutOfTime } from "../state/clock.ts";
import type { PackedState } from "../state/function-state.ts";
import type { Finding, ProblemCode } from "../state/problems.ts";
import { type CodeFacts, noCodeFacts } from "./code-facts.ts";
import type { StageOptions } from "./options.ts";
import type { PackedPrepared } from "./packed.ts";

/** One stage's work on one function. `deadline` is in the time of `performance.now()`. */
export type StageWork = (deadline: number) => void;

export class StoredFunction {
  /** Set by `analyse`, until `prepare` takes it. */
  analysed: PackedState | null = null;
  /** Set by `prepare`. A function that is written right away is not packed. */
  prepared: PackedPrepared | Prepared | null = null;
  facts: CodeFacts;
  failure: Finding | null = null;
  /** The milliseconds that it has taken so far, of its `timeoutMs`. */
  elapsed = 0;

  constructor(sizeHint: number | null) {
    this.facts = noCodeFacts(sizeHint ?? 0);
  }

  fail(code: ProblemCode, message: string): void {
    this.failure = { code, message, address: null };
    this.analysed = null;
    this.prepared = null;
  }

  giveUp(): void {
    this.fail("engine_failure", "the thread that worked on the function died, or ran out of memory");
  }
}

export class FunctionStore {
  readonly #options: StageOptions;
  readonly #functions = new Map<bigint, StoredFunction>();

  constructor(options: StageOptions) {
    this.#options = options;
  }

  get size(): number {
    return this.#functions.size;
  }

  /** Starts a function afresh, in place of any earlier analysis of it. */
  start(pointer: bigint, sizeHint: number | null): StoredFunction {
    const stored = new StoredFunction(sizeHint);
    this.#functions.set(pointer, stored);
    return stored;
  }

  /** A function as the last stage left it. With `isGivenUp`, it has cost a thread its life, and is not tried again. */
  fetch(pointer: bigint, isGivenUp: boolean): StoredFunction {
    const stored = this.#functions.get(pointer);
    if (stored === undefined) throw new Error("the function was not analysed here");
    if (isGivenUp) stored.giveUp();
    return stored;
  }

  forget(pointer: bigint): void {
    this.#functions.delete(pointer);
  }

  /** Does a stage's work on a function that has not failed. If the work throws, the function has. */
  run(stored: StoredFunction, work: StageWork): void {
    if (stored.failure !== null) return;
    const start = performance.now();
    try {
      work(start + (this.#options.budget.timeoutMs ?? Infinity) - stored.elapsed);
    } catch (error) {
      if (error instanceof OutOfTime) {
        stored.fail("timeout", error.message);
        return;
      }
      if (this.#options.rethrows || error instanceof InvalidIr) throw error;
      const cause = error instanceof Error ? error.message : String(error);
      stored.fail("engine_failure", `a bug in flatline (${cause}); please report it`);
    } finally {
      stored.elapsed += performance.now() - start;
    }
  }
}
