// Does the stages' work on one thread, for the functions that it is given. `stages.ts` says in which order it is asked.
//
// Layer: pipeline. It may import verify and the layers before that.

import type { FunctionIr } from "../ir/function.ts";
import type { Analysis } from "../program/discover/analysis.ts";
import { type Interfaces, Prototypes } from "../program/emit/prototypes.ts";
import type { Program } from "../program/program.ts";
import { type FoundFunctions, View } from "../program/view.ts";
import type { Plan } from "../signatures/signature.ts";
import type { CallTarget } from "../state/environment.ts";
import type { Parts } from "../state/function-state.ts";
import { unpackState } from "../state/function-state.ts";
import type { Finding } from "../state/problems.ts";
import { analyseFunction, type Job } from "./analyse.ts";
import { Observer } from "./observer.ts";
import type { StageOptions } from "./options.ts";
import { packPrepared, unpackPrepared } from "./packed.ts";
import { emptyReport, prepareFunction, type TypeReport } from "./prepare.ts";
import { type Solution, solve } from "./solve.ts";
import { FunctionStore } from "./store.ts";
import { type Written, writeFunction, writeStub } from "./write.ts";

export type Stage = "analyze" | "prepare" | "write";

/** How a thread's owner learns which function it died on, and keeps its successor from that function. */
export interface Supervision {
  /** False if the function is to be given up at this stage. */
  begin(pointer: bigint, stage: Stage): boolean;
  end(): void;
}

const UNSUPERVISED: Supervision = { begin: () => true, end() {} };

const NOT_ANALYSED: Finding = { code: "engine_failure", message: "the function could not be analysed", address: null };

export class FunctionWorker {
  protected readonly program: Program;
  protected readonly supervision: Supervision;
  readonly #options: StageOptions;
  readonly #observer: Observer;
  readonly #store: FunctionStore;
  #view: View;
  #prototypes: Prototypes | undefined;
  #solution: Solution | undefined;

  constructor(program: Program, options: StageOptions, supervision = UNSUPERVISED) {
    this.program = program;
    this.supervision = supervision;
    this.#options = options;
    this.#observer = new Observer(options.debug);
    this.#store = new FunctionStore(options);
    this.#view = new View(program, { pointers: [], main: null });
  }

  get solution(): Solution {
    if (this.#solution === undefined) throw new Error("the types are not solved");
    return this.#solution;
  }

  /** Takes the functions that are known so far. */
  setView(found: FoundFunctions): void {
    if (found !== this.#view.found) this.#view = new View(this.program, found);
  }

  analyze(jobs: readonly Job[]): Analysis[] {
    return jobs.map((job) => this.#supervised(job.pointer, "analyze", (isGivenUp) => this.#analyze(job, isGivenUp)));
  }

  /** Takes what the program has decided each function takes and gives. */
  setInterfaces(interfaces: Interfaces): void {
    this.#prototypes = new Prototypes(this.#view, interfaces);
  }

  prepare(plans: readonly (readonly [bigint, Plan | undefined])[]): TypeReport[] {
    const isAlone = this.#store.size === 1;
    return plans.map(([pointer, plan]) =>
      this.#supervised(pointer, "prepare", (isGivenUp) => this.#prepare(pointer, plan, isGivenUp, isAlone)),
    );
  }

  solve(reports: readonly TypeReport[]): void {
    const isWholeFile = this.#options.isWholeFile ?? false;
    this.#solution = this.#observer.time("solve", () => solve(this.#view, this.#decided(), reports, isWholeFile));
  }

  /** The last stage, after which the function is forgotten. */
  writeOne(pointer: bigint, isGivenUp = false): Written {
    const stored = this.#store.fetch(pointer, isGivenUp);
    this.#store.forget(pointer);
    let written: Written | undefined;
    this.#store.run(stored, (deadline) => {
      const { prepared: kept, facts } = stored;
      if (kept === null) return;
      const prepared = "bytes" in kept ? this.#observer.time("pack", () => unpackPrepared(kept)) : kept;
      setDeadline(prepared.state, deadline);
      written = writeFunction(this.solution, prepared, facts, this.#options, this.#observer);
    });
    return written ?? writeStub(this.solution, pointer, stored.facts, stored.failure ?? NOT_ANALYSED);
  }

  /** The graph of a function that is analysed; null if that has failed. */
  graphOf(pointer: bigint): FunctionIr | null {
    const { analysed } = this.#store.fetch(pointer, false);
    return analysed === null ? null : unpackState(analysed).fn;
  }

  #analyze(job: Job, isGivenUp: boolean): Analysis {
    const { pointer, sizeHint } = job;
    const view = this.#view;
    const entry = this.program.addressOf(pointer);
    let analysis: Analysis = {
      pointer,
      summary: null,
      spans: [entry, entry + BigInt(sizeHint ?? 1)],
      boundaries: [],
      absorbed: [],
      isClean: false,
    };
    const stored = this.#store.start(pointer, sizeHint);
    if (isGivenUp) stored.giveUp();
    this.#store.run(stored, (deadline) => {
      const analysed = analyseFunction(view, job, this.#options, this.#observer, deadline);
      stored.analysed = analysed.state;
      stored.facts = analysed.facts;
      analysis = analysed.analysis;
    });
    return analysis;
  }

  #prepare(pointer: bigint, plan: Plan | undefined, isGivenUp: boolean, isAlone: boolean): TypeReport {
    const observer = this.#observer;
    const prototypes = this.#decided();
    const prototype = prototypes.of(pointer);
    const stored = this.#store.fetch(pointer, isGivenUp);
    let report = emptyReport(pointer, stored.facts);
    this.#store.run(stored, (deadline) => {
      const { analysed } = stored;
      if (analysed === null || plan === undefined || prototype === undefined) return;
      const state = observer.time("pack", () => unpackState(analysed));
      setDeadline(state, deadline);
      const { sharedData } = prototypes.interfaces;
      const binding = {
        state,
        prototype,
        plan,
        sharedData,
        prototypeOf: (callee: CallTarget) => prototypes.of(callee),
      };
      const done = prepareFunction(pointer, binding, stored.facts, observer);
      stored.analysed = null;
      stored.prepared = isAlone ? done.prepared : observer.time("pack", () => packPrepared(done.prepared));
      report = done.report;
    });
    return report;
  }

  #decided(): Prototypes {
    if (this.#prototypes === undefined) throw new Error("the signatures are not decided");
    return this.#prototypes;
  }

  #supervised<Result>(pointer: bigint, stage: Stage, run: (isGivenUp: boolean) => Result): Result {
    const result = run(!this.supervision.begin(pointer, stage));
    this.supervision.end();
    return result;
  }
}

/** A function with missing code keeps its first deadline, which is none if it ran out of time while it was short. */
function setDeadline({ fn, clock }: Parts<"fn" | "clock">, deadline: number): void {
  if (fn.missingCode.size === 0) clock.deadline = deadline;
}
