// Keeps one thread's functions between the stages, and sees to it that a failure costs only the function that has it.
//
// A graph must wait while the program decides on signatures and on types. There is room for only so many. The graph of
// a further function is dropped after each stage, and made again for the next by repeating the stages so far.
//
// Layer: pipeline. It may import verify and the layers before that.

import type { Prepared } from "../c/lower/scope.ts";
import { InvalidIr } from "../ir/verify.ts";
import { OutOfTime } from "../state/clock.ts";
import type { FunctionState } from "../state/function-state.ts";
import type { Finding, ProblemCode } from "../state/problems.ts";
import { type CodeFacts, noCodeFacts } from "./code-facts.ts";
import type { StageOptions } from "./options.ts";

/** A value that is kept takes about 200 bytes, with its share of the blocks and the calls. */
const MAX_KEPT_VALUES = 800_000;

/** One stage's work on one function. `deadline` is in the time of `performance.now()`. */
export type StageWork = (stored: StoredFunction, deadline: number) => void;

export class StoredFunction {
  /** Set by `analyse`, and null while the graph is dropped or after a failure. */
  state: FunctionState | null = null;
  /** Set by `prepare`, likewise. */
  prepared: Prepared | null = null;
  facts: CodeFacts;
  failure: Finding | null = null;
  /** The stages so far, if its graph is not kept. */
  toRepeat: StageWork[] | null = null;
  /** Its share of the room for graphs. */
  keptValues = 0;
  /** The milliseconds that it has taken so far, of its `timeoutMs`. */
  elapsed = 0;

  constructor(sizeHint: number | null) {
    this.facts = noCodeFacts(sizeHint ?? 0);
  }

  dropGraph(): void {
    this.state = null;
    this.prepared = null;
  }

  fail(code: ProblemCode, message: string): void {
    this.failure = { code, message, address: null };
    this.dropGraph();
  }

  giveUp(): void {
    this.fail("engine_failure", "the thread that worked on the function died, or ran out of memory");
  }
}

export class FunctionStore {
  readonly #options: StageOptions;
  readonly #functions = new Map<bigint, StoredFunction>();
  #keptValues = 0;

  constructor(options: StageOptions) {
    this.#options = options;
  }

  /** Starts a function afresh, in place of any earlier analysis of it. */
  start(pointer: bigint, sizeHint: number | null): StoredFunction {
    this.#keptValues -= this.#functions.get(pointer)?.keptValues ?? 0;
    const stored = new StoredFunction(sizeHint);
    this.#functions.set(pointer, stored);
    return stored;
  }

  /** Decides, after the first stage, whether there is room for the graph. */
  keepIfRoom(stored: StoredFunction): void {
    if (stored.state === null) return;
    const { graph, missingCode } = stored.state.fn;
    // Code that the clock has cut short would not come out the same again.
    const isCutShort = [...missingCode.values()].some(({ code }) => code === "timeout");
    if (isCutShort || this.#keptValues + graph.count <= (this.#options.maxKeptValues ?? MAX_KEPT_VALUES)) {
      stored.keptValues = graph.count;
      this.#keptValues += graph.count;
    } else {
      stored.toRepeat = [];
    }
  }

  /** Ends a stage, whose work was `work`. */
  putAway(stored: StoredFunction, work: StageWork): void {
    if (stored.toRepeat === null) return;
    stored.toRepeat.push(work);
    stored.dropGraph();
  }

  /** A function as the last stage left it. With `isGivenUp`, it has cost a thread its life, and is not tried again. */
  fetch(pointer: bigint, isGivenUp: boolean): StoredFunction {
    const stored = this.#functions.get(pointer);
    if (stored === undefined) throw new Error("the function was not analysed here");
    if (isGivenUp) stored.giveUp();
    // Work that is repeated has been in time once, and does not count again.
    const { elapsed } = stored;
    for (const work of stored.toRepeat ?? []) this.run(stored, () => work(stored, Infinity));
    stored.elapsed = elapsed;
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
      work(stored, start + (this.#options.budget.timeoutMs ?? Infinity) - stored.elapsed);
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
