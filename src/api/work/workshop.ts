// What one thread does for a whole file. Each method takes and gives plain data, so that it can be a message.
import type { Plan } from "../../analysis/bind.ts";
import { type Interfaces, Prototypes } from "../../program/naming.ts";
import type { Budget, Problem } from "../../program/outcome.ts";
import type { Program } from "../../program/program.ts";
import { type Analysis, type Job, Shard, type ShardOptions, type Sketching } from "../../program/shard.ts";
import { type Needs, NeedsCollector } from "../../program/unit.ts";
import { type Found, View } from "../../program/view.ts";
import { Writer } from "../../program/writer.ts";
import { toResult } from "../result.ts";
import type { DecompileResult } from "../result-types.ts";

export type Stage = "analyze" | "prepare" | "write";

export interface WorkOptions {
  readonly budget: Budget;
  readonly isWholeFile: boolean;
  readonly wantsResults: boolean;
  readonly isEnriched: boolean;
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

  constructor(program: Program, options: WorkOptions, debug?: ShardOptions["debug"], supervision = UNSUPERVISED) {
    this.#program = program;
    this.#options = options;
    this.#supervision = supervision;
    this.#shard = new Shard({ budget: options.budget, debug, keepsInstructions: options.isEnriched });
    this.#view = new View(program, { pointers: [], main: null });
  }

  /** Only on the thread that made it. */
  get writer(): Writer | undefined {
    return this.#writer;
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
    const writer = this.#writer;
    if (writer === undefined) throw new Error("the types are not solved");
    const { target } = this.#program;
    const { isWholeFile, wantsResults, isEnriched } = this.#options;
    return pointers.map((pointer) =>
      this.#supervised(pointer, "write", () => {
        const { outcome, printed } = writer.write(this.#shard, pointer, { isDetailed: isEnriched });
        this.#shard.held.delete(pointer);
        if (isWholeFile) this.#needs.add(printed);
        const result = wantsResults ? toResult(outcome, target.language, target.abi.id, []) : null;
        return { name: outcome.name, code: isWholeFile ? printed.code : "", problems: outcome.problems, result };
      }),
    );
  }

  needs(): Needs {
    return this.#needs.needs;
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

export type Method = "look" | "analyze" | "agree" | "prepare" | "solve" | "write" | "needs";

/** A workshop on some thread. It does what it is asked in order. */
export interface Hand {
  call<Name extends Method>(method: Name, ...input: Parameters<Workshop[Name]>): Promise<ReturnType<Workshop[Name]>>;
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
      return queue as Promise<ReturnType<Workshop[typeof method]>>;
    },
    close() {
      isClosed = true;
    },
  };
}
