// A worker for a whole file, as its pool sees it. Each method takes and gives plain data, so that a call can be a
// message to another thread.
//
// Layer: pipeline. It may import verify and the layers before that.

import { FileNaming } from "../program/emit/file-naming.ts";
import { type Needs, NeedsCollector } from "../program/emit/needs.ts";
import { UnitPrinter } from "../program/emit/translation-unit.ts";
import type { Program } from "../program/program.ts";
import type { Problem } from "../state/problems.ts";
import type { SearchSettings } from "../verify/subject.ts";
import type { FunctionVerdict } from "../verify/verifier.ts";
import type { Checker } from "./checker.ts";
import { FunctionWorker, type Supervision } from "./function-worker.ts";
import type { DebugOptions } from "./observer.ts";
import type { StageOptions } from "./options.ts";
import type { Outcome } from "./outcome.ts";
import { Turns } from "./turns.ts";

/** Plain data. */
export interface WorkOptions extends Pick<StageOptions, "budget" | "isWholeFile" | "isEnriched"> {
  /** Each piece gets its `result`. */
  readonly wantsResults: boolean;
}

/** One function, written. `Result` is what the API makes of its outcome. */
export interface WrittenPiece<Result> {
  readonly name: string;
  /** Only in a whole file. */
  readonly code: string;
  readonly problems: readonly Problem[];
  readonly result: Result | null;
}

export interface WorkerHooks<Result> {
  /** An outcome is tied to its thread, so it becomes plain data there. */
  describe(outcome: Outcome): Result;
  readonly debug?: DebugOptions;
  readonly supervision?: Supervision;
}

export class WorkerState<Result> extends FunctionWorker {
  readonly #options: WorkOptions;
  readonly #hooks: WorkerHooks<Result>;
  readonly #needs = new NeedsCollector();
  #checker: Checker | undefined;
  #isClosed = false;

  constructor(program: Program, options: WorkOptions, hooks: WorkerHooks<Result>) {
    super(program, { ...options, debug: hooks.debug }, hooks.supervision);
    this.#options = options;
    this.#hooks = hooks;
  }

  write(pointers: readonly bigint[]): WrittenPiece<Result>[] {
    const { isWholeFile, wantsResults } = this.#options;
    return pointers.map((pointer) => {
      const { outcome, printed } = this.writeOne(pointer, !this.supervision.begin(pointer, "write"));
      if (isWholeFile) this.#needs.add(printed);
      const result = wantsResults ? this.#hooks.describe(outcome) : null;
      this.supervision.end();
      return { name: outcome.name, code: isWholeFile ? printed.code : "", problems: outcome.problems, result };
    });
  }

  /** In place of `write`. */
  async verify(pointers: readonly bigint[], search: SearchSettings): Promise<FunctionVerdict[]> {
    // Loaded on demand, so that a run which only writes does not pay for the emulator.
    const { Checker } = await import("./checker.ts");
    this.#checker ??= new Checker(this.program, search, () => this.#isClosed);
    const verdicts: FunctionVerdict[] = [];
    for (const pointer of pointers) {
      const written = this.writeOne(pointer, !this.supervision.begin(pointer, "write"));
      verdicts.push(await this.#checker.check(pointer, written, this.solution));
      this.supervision.end();
    }
    return verdicts;
  }

  /** What the functions that it has written need declared. */
  needs(): Needs {
    return this.#needs.needs;
  }

  /** The sections that stand before the functions. */
  head(pointers: readonly bigint[], needs: readonly Needs[]): string[] {
    const { view, naming } = this.solution;
    if (!(naming instanceof FileNaming)) throw new Error("the file's data is not laid out");
    return new UnitPrinter(view, naming).head(pointers, needs);
  }

  close(): void {
    this.#isClosed = true;
  }
}

export type Method =
  "setView" | "analyze" | "setInterfaces" | "prepare" | "solve" | "write" | "verify" | "needs" | "head";

/** A worker on some thread. It does what it is asked in order. */
export interface WorkerHandle<Result> {
  call<Name extends Method>(
    method: Name,
    ...input: Parameters<WorkerState<Result>[Name]>
  ): Promise<Awaited<ReturnType<WorkerState<Result>[Name]>>>;
  close(): void;
}

export function perform<Result>(state: WorkerState<Result>, method: Method, input: readonly unknown[]): unknown {
  return Reflect.apply(state[method], state, input);
}

const MAX_BUSY_MILLISECONDS = 20;

/** Works on this thread, and lets the event loop run now and then. */
export function localWorker<Result>(state: WorkerState<Result>): WorkerHandle<Result> {
  const turns = new Turns(MAX_BUSY_MILLISECONDS);
  let queue: Promise<unknown> = Promise.resolve();
  let isClosed = false;
  return {
    call(method, ...input) {
      queue = queue.then(async () => {
        if (turns.isOver) await turns.pause();
        if (isClosed) throw new Error("the work was stopped");
        return perform(state, method, input);
      });
      return queue as Promise<Awaited<ReturnType<WorkerState<Result>[typeof method]>>>;
    },
    close() {
      isClosed = true;
      state.close();
    },
  };
}
