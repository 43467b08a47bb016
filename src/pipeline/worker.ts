// What one thread does for a whole file. Each method takes and gives plain data, so that it can be a message.

import { toResult } from "../api/result.ts";
import type { DecompileResult } from "../api/result-types.ts";
import { FileNaming } from "../program/emit/file-naming.ts";
import { type Interfaces, Prototypes } from "../program/emit/naming.ts";
import { type Needs, NeedsCollector, UnitPrinter } from "../program/emit/translation-unit.ts";
import type { Program } from "../program/program.ts";
import { type Found, View } from "../program/view.ts";
import type { Plan } from "../signatures/apply/bind.ts";
import type { FunctionVerdict } from "../verify/verifier.ts";
import type { Checker, Search } from "./checker.ts";
import type { Budget, Problem } from "./outcome.ts";
import { type Analysis, FunctionStore, type Job, type StageOptions, type TypeReport } from "./store.ts";
import { Writer } from "./writer.ts";

export type Stage = "analyze" | "prepare" | "write";

export interface WorkOptions {
  readonly budget: Budget;
  readonly isWholeFile: boolean;
  readonly wantsResults: boolean;
  readonly isEnriched: boolean;
  readonly maxKeptValues?: number;
}

export interface Piece {
  readonly name: string;
  readonly code: string;
  readonly problems: readonly Problem[];
  readonly result: DecompileResult | null;
}

/** How a thread's owner learns which function it died on, and keeps its successor from that function. */
export interface Supervision {
  /** False if the function is to be given up at this stage. */
  begin(pointer: bigint, stage: Stage): boolean;
  end(): void;
}

const UNSUPERVISED: Supervision = { begin: () => true, end() {} };

export class WorkerState {
  readonly #program: Program;
  readonly #options: WorkOptions;
  readonly #supervision: Supervision;
  readonly #store: FunctionStore;
  readonly #needs = new NeedsCollector();
  #view: View;
  #prototypes: Prototypes | undefined;
  #writer: Writer | undefined;
  #checker: Checker | undefined;
  #isClosed = false;

  constructor(program: Program, options: WorkOptions, debug?: StageOptions["debug"], supervision = UNSUPERVISED) {
    this.#program = program;
    this.#options = options;
    this.#supervision = supervision;
    const { budget, isEnriched, maxKeptValues } = options;
    this.#store = new FunctionStore({ budget, debug, keepsInstructions: isEnriched, maxKeptValues });
    this.#view = new View(program, { pointers: [], main: null });
  }

  look(found: Found): void {
    this.#view = new View(this.#program, found);
  }

  analyze(jobs: readonly Job[]): Analysis[] {
    return jobs.map((job) =>
      this.#supervised(job.pointer, "analyze", (isGivenUp) => this.#store.analyze(this.#view, job, isGivenUp)),
    );
  }

  agree(interfaces: Interfaces): void {
    this.#prototypes = new Prototypes(this.#view, interfaces);
  }

  prepare(plans: readonly (readonly [bigint, Plan | undefined])[]): TypeReport[] {
    return plans.map(([pointer, plan]) =>
      this.#supervised(pointer, "prepare", () => this.#store.prepare(pointer, plan, this.#agreed())),
    );
  }

  solve(reports: readonly TypeReport[]): void {
    this.#writer = this.#store.observer.time(
      "solve",
      () => new Writer(this.#view, this.#agreed(), reports, this.#options.isWholeFile),
    );
  }

  write(pointers: readonly bigint[]): Piece[] {
    const writer = this.#solved();
    const { target } = this.#program;
    const { isWholeFile, wantsResults, isEnriched } = this.#options;
    return pointers.map((pointer) =>
      this.#supervised(pointer, "write", () => {
        const { outcome, printed } = writer.write(this.#store, pointer, { isDetailed: isEnriched });
        if (isWholeFile) this.#needs.add(printed);
        const result = wantsResults ? toResult(outcome, target.language, target.abi.id, []) : null;
        return { name: outcome.name, code: isWholeFile ? printed.code : "", problems: outcome.problems, result };
      }),
    );
  }

  /** In place of `write`. */
  async verify(pointers: readonly bigint[], search: Search): Promise<FunctionVerdict[]> {
    const { Checker } = await import("./checker.ts");
    this.#checker ??= new Checker(this.#program, search, () => this.#isClosed);
    const verdicts: FunctionVerdict[] = [];
    for (const pointer of pointers) {
      if (!this.#supervision.begin(pointer, "write")) this.#store.giveUp(pointer);
      verdicts.push(await this.#checker.inWholeFile(this.#solved(), this.#view, this.#store, pointer));
      this.#supervision.end();
    }
    return verdicts;
  }

  needs(): Needs {
    return this.#needs.needs;
  }

  /** The sections that stand before the functions. */
  head(pointers: readonly bigint[], needs: readonly Needs[]): string[] {
    const writer = this.#solved();
    if (!(writer.naming instanceof FileNaming)) throw new Error("the file's data is not laid out");
    return new UnitPrinter(this.#view, writer, writer.naming).head(pointers, needs);
  }

  close(): void {
    this.#isClosed = true;
  }

  #solved(): Writer {
    if (this.#writer === undefined) throw new Error("the types are not solved");
    return this.#writer;
  }

  #agreed(): Prototypes {
    if (this.#prototypes === undefined) throw new Error("the signatures are not decided");
    return this.#prototypes;
  }

  #supervised<Result>(pointer: bigint, stage: Stage, run: (isGivenUp: boolean) => Result): Result {
    const isGivenUp = !this.#supervision.begin(pointer, stage);
    if (isGivenUp) this.#store.giveUp(pointer);
    const result = run(isGivenUp);
    this.#supervision.end();
    return result;
  }
}

export type Method = "look" | "analyze" | "agree" | "prepare" | "solve" | "write" | "verify" | "needs" | "head";

/** A workshop on some thread. It does what it is asked in order. */
export interface WorkerHandle {
  call<Name extends Method>(
    method: Name,
    ...input: Parameters<WorkerState[Name]>
  ): Promise<Awaited<ReturnType<WorkerState[Name]>>>;
  close(): void;
}

export function perform(workerState: WorkerState, method: Method, input: readonly unknown[]): unknown {
  return Reflect.apply(workerState[method], workerState, input);
}

const MAX_BUSY_MILLISECONDS = 20;

/** Works on this thread, and lets the event loop run now and then. */
export function localWorker(workerState: WorkerState): WorkerHandle {
  let queue: Promise<unknown> = Promise.resolve();
  let lastPause = performance.now();
  let isClosed = false;
  return {
    call(method, ...input) {
      queue = queue.then(async () => {
        if (performance.now() - lastPause > MAX_BUSY_MILLISECONDS) {
          await new Promise((resume) => (globalThis.setImmediate ?? setTimeout)(resume));
          lastPause = performance.now();
        }
        if (isClosed) throw new Error("the work was stopped");
        return perform(workerState, method, input);
      });
      return queue as Promise<Awaited<ReturnType<WorkerState[typeof method]>>>;
    },
    close() {
      isClosed = true;
      workerState.close();
    },
  };
}
