// The functions that one thread works on. Their graphs are kept while the program decides on signatures and types, as far
// as there is room; the rest are made again for each stage.

import type { Prepared } from "../c/lower/scope.ts";
import { returnsTwice } from "../frame/layout.ts";
import { compact } from "../ir/compact.ts";
import { Exit } from "../ir/function.ts";
import { Graph, type Value } from "../ir/graph.ts";
import { printIr } from "../ir/print.ts";
import { InvalidIr, verifyIr } from "../ir/verify.ts";
import { liveCalls } from "../lift/calls.ts";
import type { Flow } from "../lift/flow.ts";
import { Op } from "../pcode/opcode.ts";
import type { Mentions } from "../program/emit/file-naming.ts";
import type { Prototypes } from "../program/emit/naming.ts";
import type { View } from "../program/view.ts";
import type { Plan } from "../signatures/apply/bind.ts";
import { type Summary, summarise } from "../signatures/local/summary.ts";
import { Builder } from "../simplify/builder.ts";
import type { CalleeUpdate, CallTarget, FunctionState } from "../state/environment.ts";
import { type Finding, OutOfTime } from "../state/problems.ts";
import { collectConstraints, type TypeConstraints } from "../types/constraints.ts";
import { scheduleValues } from "../variables/schedule.ts";
import type { Budget, DebugOptions, Detail, Outcome } from "./outcome.ts";
import { analyze, finish, type Observer } from "./passes.ts";

export interface Job {
  readonly pointer: bigint;
  readonly sizeHint: number | null;
  readonly calleeUpdates: ReadonlyMap<CallTarget, CalleeUpdate>;
}

/** Plain data. */
export interface Analysis {
  readonly pointer: bigint;
  /** Null if the analysis failed. */
  readonly summary: Summary | null;
  /** The stretches that its instructions cover, as pairs of a start and an end, in order. */
  readonly spans: readonly bigint[];
  /** Every address that it computes, those of the constants that it loads included. */
  readonly boundaries: readonly bigint[];
  /** It has neither missing code nor a lost stack pointer, as any real function's start gives. */
  readonly isClean: boolean;
}

/** Plain data. */
export interface TypeReport {
  readonly mentions: Mentions;
  readonly typeConstraints: TypeConstraints;
}

/** One function between the stages. */
export interface Held {
  state: FunctionState | null;
  prepared: Prepared | null;
  /** The stages so far, if its graph is not kept between them. */
  redo: (() => void)[] | null;
  /** Its share of the room for graphs. */
  keptValues: number;
  /** Why it has no graph. */
  failure: Finding | null;
  /** The milliseconds that it has taken so far. */
  spent: number;
  facts: Pick<Outcome, "size" | "jumpTables" | "hasUnreachableBlocks"> & {
    readonly boundaries: readonly bigint[];
    readonly instructions: Detail["instructions"];
  };
}

export interface StageOptions {
  readonly budget: Budget;
  readonly debug?: DebugOptions;
  /** A fault in the engine is thrown, rather than costing one function. */
  readonly rethrows?: boolean;
  readonly keepsInstructions?: boolean;
  readonly maxKeptValues?: number;
}

/** A value that is kept takes about 200 bytes, with its share of the blocks and the calls. */
const MAX_KEPT_VALUES = 800_000;

const NO_CONSTRAINTS: TypeConstraints = {
  sizes: new Uint8Array(1),
  hints: new Uint8Array(1),
  votes: new Int16Array(1),
  constraints: new Int32Array(0),
  parameterUses: [],
  indirectCalls: [],
  objects: [],
  frame: [],
};

/** Its storage is reused: functions are analysed one at a time, and each then moves to a graph of its own. */
let scratch: Graph | undefined;

export class FunctionStore {
  readonly options: StageOptions;
  readonly observer: Observer;
  readonly #held = new Map<bigint, Held>();
  #keptValues = 0;

  constructor(options: StageOptions) {
    this.options = options;
    this.observer = observerFor(options.debug ?? {});
  }

  analyze(view: View, job: Job, isGivenUp = false): Analysis {
    const { pointer, sizeHint } = job;
    const entry = view.program.addressOf(pointer);
    const held: Held = {
      state: null,
      prepared: null,
      redo: null,
      keptValues: 0,
      failure: null,
      spent: 0,
      facts: { size: sizeHint ?? 0, jumpTables: [], hasUnreachableBlocks: false, boundaries: [], instructions: [] },
    };
    this.#keptValues -= this.#held.get(pointer)?.keptValues ?? 0;
    this.#held.set(pointer, held);
    if (isGivenUp) this.giveUp(pointer);
    const analysis = isGivenUp ? undefined : this.guard(held, (deadline) => this.#analyze(view, job, held, deadline));
    const count = held.state?.fn.graph.count ?? 0;
    // Code that the clock has cut short would not come out the same again.
    const mustKeep =
      held.state === null || [...held.state.fn.missingCode.values()].some(({ code }) => code === "timeout");
    if (mustKeep || this.#keptValues + count <= (this.options.maxKeptValues ?? MAX_KEPT_VALUES)) {
      held.keptValues = count;
      this.#keptValues += count;
    } else {
      held.redo = [() => this.#analyze(view, job, held, Infinity)];
      held.state = null;
    }
    return (
      analysis ?? {
        pointer,
        summary: null,
        spans: [entry, entry + BigInt(sizeHint ?? 1)],
        boundaries: [],
        isClean: false,
      }
    );
  }

  #analyze(view: View, { pointer, sizeHint, calleeUpdates }: Job, held: Held, deadline: number): Analysis {
    const { address: entry, context } = view.program.target.codeAt(pointer, view.program.context);
    const { maxInstructions } = this.options.budget;
    scratch ??= new Graph();
    const request = { entry, context, sizeHint, maxInstructions, deadline, calleeUpdates };
    const { state, flow } = analyze(view.environment, request, scratch, this.observer);
    const boundaries = addressesIn(scratch);
    const summary = this.observer.time("summary", () => {
      const own = summarise(state);
      state.checkTime();
      state.sourceNames.move(state.fn.graph, compact(state.fn));
      return own;
    });
    const builder = new Builder(state.fn.graph, view.environment.movesAnchor);
    builder.frameAlignment = state.builder.frameAlignment;
    held.state = { ...state, builder };
    held.facts = {
      ...factsOf(flow),
      boundaries,
      instructions: this.options.keepsInstructions ? instructionsOf(flow) : [],
    };
    const isClean = state.fn.missingCode.size === 0 && state.findings.all.length === 0;
    return { pointer, summary, spans: spansOf(flow), boundaries, isClean };
  }

  prepare(pointer: bigint, plan: Plan | undefined, prototypes: Prototypes): TypeReport {
    const held = this.#restored(pointer);
    const own = prototypes.of(pointer);
    const run = (deadline: number): void => {
      const { state } = held;
      if (state === null || plan === undefined || own === undefined) return;
      if (!state.fn.missingCode.size) state.checkTime = OutOfTime.after(deadline);
      finish({ state, own, plan, prototypeOf: (target) => prototypes.of(target) }, this.observer);
      const order = this.observer.time("schedule", () => scheduleValues(state.fn, !returnsTwice(state)));
      state.checkTime();
      const valueTypes = this.observer.time("types", () => collectConstraints(state, order, pointer));
      held.prepared = { state, pointer, schedule: order, valueTypes };
    };
    this.guard(held, run);
    const typeConstraints = held.prepared?.valueTypes.typeConstraints ?? NO_CONSTRAINTS;
    const labels =
      held.prepared?.state.fn.blocks.flatMap(({ exit, cases }) =>
        exit === Exit.Switch ? cases.flat().filter((value) => value >= pointer) : [],
      ) ?? [];
    if (held.redo !== null) {
      held.redo.push(() => run(Infinity));
      held.state = null;
      held.prepared = null;
    }
    return {
      typeConstraints,
      mentions: { pointer, references: typeConstraints.objects, boundaries: held.facts.boundaries, labels },
    };
  }

  /** A function as the last stage left it. The shard then forgets it. */
  take(pointer: bigint): Held {
    const held = this.#restored(pointer);
    this.#held.delete(pointer);
    return held;
  }

  #restored(pointer: bigint): Held {
    const held = this.#held.get(pointer);
    if (held === undefined) throw new Error("the function was not analysed here");
    const { redo, spent } = held;
    for (const stage of redo ?? []) if (held.failure === null) this.guard(held, stage);
    held.spent = spent;
    return held;
  }

  /** Leaves a function as a stub, since it cost a thread its life. */
  giveUp(pointer: bigint): void {
    const failure: Finding = {
      code: "engine_failure",
      message: "the thread that worked on the function died, or ran out of memory",
      address: null,
    };
    Object.assign(this.#held.get(pointer) ?? {}, { state: null, prepared: null, failure });
  }

  /** Runs a stage of one function's work. If that fails, the function is left as a stub. */
  guard<Result>(held: Held, run: (deadline: number) => Result): Result | undefined {
    const start = performance.now();
    try {
      return run(start + (this.options.budget.timeoutMs ?? Infinity) - held.spent);
    } catch (error) {
      const isLate = error instanceof OutOfTime;
      if (error instanceof InvalidIr || (!isLate && this.options.rethrows)) throw error;
      const message = isLate
        ? error.message
        : `a bug in flatline (${error instanceof Error ? error.message : String(error)}); please report it`;
      held.failure = { code: isLate ? "timeout" : "engine_failure", message, address: null };
      held.state = null;
      held.prepared = null;
      return undefined;
    } finally {
      held.spent += performance.now() - start;
    }
  }
}

export function callSitesOf({ fn, sites, environment }: FunctionState): Outcome["callSites"] {
  return liveCalls(fn).map(({ address, value }) => {
    const callee = sites[fn.graph.extra(value)].callee?.target ?? null;
    return { address, callee, target: typeof callee === "bigint" ? environment.target.codeAt(callee).address : null };
  });
}

function addressesIn(graph: Graph): bigint[] {
  const addresses: bigint[] = [];
  for (let value = 1 as Value; value < graph.count; value++)
    if (graph.opcode(value) === Op.ADDRESS) addresses.push(graph.number(value));
  return addresses;
}

function spansOf({ instructions }: Flow): bigint[] {
  const spans: bigint[] = [];
  for (const { address, decoded } of instructions.toSorted((a, b) => (a.address < b.address ? -1 : 1))) {
    const end = address + BigInt(decoded?.span ?? 0);
    if (spans.length === 0 || address > spans[spans.length - 1]) spans.push(address, end);
    else if (end > spans[spans.length - 1]) spans[spans.length - 1] = end;
  }
  return spans;
}

function factsOf({ instructions, blocks }: Flow): Pick<Outcome, "size" | "jumpTables" | "hasUnreachableBlocks"> {
  const tables = instructions.flatMap(({ address, ops, targets }) => {
    const own = targets.length === 0 ? [] : (targets[ops.findIndex(({ opcode }) => opcode === Op.BRANCHIND)] ?? []);
    return own.length === 0 ? [] : [{ address, targets: own.map(({ block }) => block.address) }];
  });
  return {
    size: instructions.reduce((sum, { decoded }) => sum + (decoded?.span ?? 0), 0),
    jumpTables: tables,
    hasUnreachableBlocks: blocks.some(({ block, start }) => block.index < 0 && start === 0),
  };
}

function instructionsOf({ instructions }: Flow): Detail["instructions"] {
  const all = instructions.flatMap(({ address, decoded }) => {
    let at = address;
    return (decoded === null ? [] : [decoded, ...decoded.slots]).map(({ length, mnemonic, operands }) => {
      at += BigInt(length);
      return { address: at - BigInt(length), length, mnemonic, operands };
    });
  });
  return [...new Map(all.map((decoded) => [decoded.address, decoded])).values()].sort((a, b) =>
    Number(a.address - b.address),
  );
}

/** The tests set this, so that it holds in every thread and process that they start. */
const ALWAYS_VERIFIES = globalThis.process?.env.FLATLINE_VERIFY_IR === "1";

function observerFor({ time, dump, verify = ALWAYS_VERIFIES, inspect }: DebugOptions): Observer {
  return {
    time(name, run) {
      if (time === undefined) return run();
      const start = performance.now();
      const result = run();
      time(name, performance.now() - start);
      return result;
    },
    inspect(name, { fn }) {
      dump?.(name, printIr(fn)); // Before verifying: broken IR is the dump most wanted.
      if (verify) verifyIr(fn, name);
      inspect?.(name, fn);
    },
  };
}
