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
import { type Analysis, type Job, Shard, type ShardOptions, type Sketching } from "./store.ts";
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

export class Workshop {
  readonly #program: Program;
  readonly #options: WorkOptions;
  readonly #supervision: Supervision;
  readonly #shard: Shard;
  readonly #needs = new NeedsCollector();
  #view: View;
  #prototypes: Prototypes | undefined;
  #writer: Writer | undefined;
  #checker: Checker | undefined;
  #isClosed = false;

  constructor(program: Program, options: WorkOptions, debug?: ShardOptions["debug"], supervision = UNSUPERVISED) {
    this.#program = program;
    this.#options = options;
    this.#supervision = supervision;
    const { budget, isEnriched, maxKeptValues } = options;
    this.#shard = new Shard({ budget, debug, keepsInstructions: isEnriched, maxKeptValues });
    this.#view = new View(program, { pointers: [], main: null });
  }

  look(found: Found): void {
    this.#view = new View(this.#program, found);
  }

  analyze(jobs: readonly Job[]): Analysis[] {
    return jobs.map((job) =>
      this.#supervised(job.pointer, "analyze", (isGivenUp) => this.#shard.analyze(this.#view, job, isGivenUp)),
    );
  }

  agree(interfaces: Interfaces): void {
    this.#prototypes = new Prototypes(this.#view, interfaces);
  }

  prepare(plans: readonly (readonly [bigint, Plan | undefined])[]): Sketching[] {
    return plans.map(([pointer, plan]) =>
      this.#supervised(pointer, "prepare", () => this.#shard.prepare(pointer, plan, this.#agreed())),
    );
  }

  solve(sketchings: readonly Sketching[]): void {
    this.#writer = this.#shard.observer.time(
      "solve",
      () => new Writer(this.#view, this.#agreed(), sketchings, this.#options.isWholeFile),
    );
  }

  write(pointers: readonly bigint[]): Piece[] {
    const writer = this.#solved();
    const { target } = this.#program;
    const { isWholeFile, wantsResults, isEnriched } = this.#options;
    return pointers.map((pointer) =>
      this.#supervised(pointer, "write", () => {
        const { outcome, printed } = writer.write(this.#shard, pointer, { isDetailed: isEnriched });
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
      if (!this.#supervision.begin(pointer, "write")) this.#shard.giveUp(pointer);
      verdicts.push(await this.#checker.inWholeFile(this.#solved(), this.#view, this.#shard, pointer));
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
    if (isGivenUp) this.#shard.giveUp(pointer);
    const result = run(isGivenUp);
    this.#supervision.end();
    return result;
  }
}

export type Method = "look" | "analyze" | "agree" | "prepare" | "solve" | "write" | "verify" | "needs" | "head";

/** A workshop on some thread. It does what it is asked in order. */
export interface Hand {
  call<Name extends Method>(
    method: Name,
    ...input: Parameters<Workshop[Name]>
  ): Promise<Awaited<ReturnType<Workshop[Name]>>>;
  close(): void;
}

export function perform(workshop: Workshop, method: Method, input: readonly unknown[]): unknown {
  return Reflect.apply(workshop[method], workshop, input);
}

const MAX_BUSY_MILLISECONDS = 20;

/** Works on this thread, and lets the event loop run now and then. */
export function localHand(workshop: Workshop): Hand {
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
        return perform(workshop, method, input);
      });
      return queue as Promise<Awaited<ReturnType<Workshop[typeof method]>>>;
    },
    close() {
      isClosed = true;
      workshop.close();
    },
  };
}
