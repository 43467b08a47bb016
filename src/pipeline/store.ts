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
import type { CallTarget, Surprise, Unit } from "../state/environment.ts";
import { type Finding, OutOfTime } from "../state/problems.ts";
import { type Sketch, sketchTypes } from "../types/constraints.ts";
import { schedule } from "../variables/schedule.ts";
import type { Budget, DebugOptions, Detail, Outcome } from "./outcome.ts";
import { analyze, finish, type Observer } from "./passes.ts";

export interface Job {
  readonly pointer: bigint;
  readonly sizeHint: number | null;
  readonly surprises: ReadonlyMap<CallTarget, Surprise>;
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
export interface Sketching {
  readonly mentions: Mentions;
  readonly sketch: Sketch;
}

/** One function between the stages. */
export interface Held {
  unit: Unit | null;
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

export interface ShardOptions {
  readonly budget: Budget;
  readonly debug?: DebugOptions;
  /** A fault in the engine is thrown, rather than costing one function. */
  readonly rethrows?: boolean;
  readonly keepsInstructions?: boolean;
  readonly maxKeptValues?: number;
}

/** A value that is kept takes about 200 bytes, with its share of the blocks and the calls. */
const MAX_KEPT_VALUES = 800_000;

const EMPTY_SKETCH: Sketch = {
  sizes: new Uint8Array(1),
  hints: new Uint8Array(1),
  votes: new Int16Array(1),
  constraints: new Int32Array(0),
  links: [],
  indirectCalls: [],
  objects: [],
  frame: [],
};

/** Its storage is reused: functions are analysed one at a time, and each then moves to a graph of its own. */
let scratch: Graph | undefined;

export class Shard {
  readonly options: ShardOptions;
  readonly observer: Observer;
  readonly #held = new Map<bigint, Held>();
  #keptValues = 0;

  constructor(options: ShardOptions) {
    this.options = options;
    this.observer = observerFor(options.debug ?? {});
  }

  analyze(view: View, job: Job, isGivenUp = false): Analysis {
    const { pointer, sizeHint } = job;
    const entry = view.program.addressOf(pointer);
    const held: Held = {
      unit: null,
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
    const count = held.unit?.fn.graph.count ?? 0;
    // Code that the clock has cut short would not come out the same again.
    const mustKeep =
      held.unit === null || [...held.unit.fn.missingCode.values()].some(({ code }) => code === "timeout");
    if (mustKeep || this.#keptValues + count <= (this.options.maxKeptValues ?? MAX_KEPT_VALUES)) {
      held.keptValues = count;
      this.#keptValues += count;
    } else {
      held.redo = [() => this.#analyze(view, job, held, Infinity)];
      held.unit = null;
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

  #analyze(view: View, { pointer, sizeHint, surprises }: Job, held: Held, deadline: number): Analysis {
    const { address: entry, context } = view.program.target.codeAt(pointer, view.program.context);
    const { maxInstructions } = this.options.budget;
    scratch ??= new Graph();
    const request = { entry, context, sizeHint, maxInstructions, deadline, surprises };
    const { unit, flow } = analyze(view.environment, request, scratch, this.observer);
    const boundaries = addressesIn(scratch);
    const summary = this.observer.time("summary", () => {
      const own = summarise(unit);
      unit.checkTime();
      unit.variableNames.move(unit.fn.graph, compact(unit.fn));
      return own;
    });
    const builder = new Builder(unit.fn.graph, view.environment.movesAnchor);
    builder.frameAlignment = unit.builder.frameAlignment;
    held.unit = { ...unit, builder };
    held.facts = {
      ...factsOf(flow),
      boundaries,
      instructions: this.options.keepsInstructions ? instructionsOf(flow) : [],
    };
    const isClean = unit.fn.missingCode.size === 0 && unit.findings.all.length === 0;
    return { pointer, summary, spans: spansOf(flow), boundaries, isClean };
  }

  prepare(pointer: bigint, plan: Plan | undefined, prototypes: Prototypes): Sketching {
    const held = this.#restored(pointer);
    const own = prototypes.of(pointer);
    const run = (deadline: number): void => {
      const { unit } = held;
      if (unit === null || plan === undefined || own === undefined) return;
      if (!unit.fn.missingCode.size) unit.checkTime = OutOfTime.after(deadline);
      finish({ unit, own, plan, prototypeOf: (target) => prototypes.of(target) }, this.observer);
      const order = this.observer.time("schedule", () => schedule(unit.fn, !returnsTwice(unit)));
      unit.checkTime();
      const sketched = this.observer.time("types", () => sketchTypes(unit, order, pointer));
      held.prepared = { unit, pointer, plan: order, sketched };
    };
    this.guard(held, run);
    const sketch = held.prepared?.sketched.sketch ?? EMPTY_SKETCH;
    const labels =
      held.prepared?.unit.fn.blocks.flatMap(({ exit, cases }) =>
        exit === Exit.Switch ? cases.flat().filter((value) => value >= pointer) : [],
      ) ?? [];
    if (held.redo !== null) {
      held.redo.push(() => run(Infinity));
      held.unit = null;
      held.prepared = null;
    }
    return { sketch, mentions: { pointer, references: sketch.objects, boundaries: held.facts.boundaries, labels } };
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
    Object.assign(this.#held.get(pointer) ?? {}, { unit: null, prepared: null, failure });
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
      held.unit = null;
      held.prepared = null;
      return undefined;
    } finally {
      held.spent += performance.now() - start;
    }
  }
}

export function callSitesOf({ fn, sites, environment }: Unit): Outcome["callSites"] {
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

function spansOf({ sites }: Flow): bigint[] {
  const spans: bigint[] = [];
  for (const { address, instruction } of sites.toSorted((a, b) => (a.address < b.address ? -1 : 1))) {
    const end = address + BigInt(instruction?.span ?? 0);
    if (spans.length === 0 || address > spans[spans.length - 1]) spans.push(address, end);
    else if (end > spans[spans.length - 1]) spans[spans.length - 1] = end;
  }
  return spans;
}

function factsOf({ sites, blocks }: Flow): Pick<Outcome, "size" | "jumpTables" | "hasUnreachableBlocks"> {
  const tables = sites.flatMap(({ address, ops, targets }) => {
    const own = targets.length === 0 ? [] : (targets[ops.findIndex(({ opcode }) => opcode === Op.BRANCHIND)] ?? []);
    return own.length === 0 ? [] : [{ address, targets: own.map(({ block }) => block.address) }];
  });
  return {
    size: sites.reduce((sum, { instruction }) => sum + (instruction?.span ?? 0), 0),
    jumpTables: tables,
    hasUnreachableBlocks: blocks.some(({ block, start }) => block.index < 0 && start === 0),
  };
}

function instructionsOf({ sites }: Flow): Detail["instructions"] {
  const all = sites.flatMap(({ address, instruction }) => {
    let at = address;
    return (instruction === null ? [] : [instruction, ...instruction.slots]).map(({ length, mnemonic, operands }) => {
      at += BigInt(length);
      return { address: at - BigInt(length), length, mnemonic, operands };
    });
  });
  return [...new Map(all.map((instruction) => [instruction.address, instruction])).values()].sort((a, b) =>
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
