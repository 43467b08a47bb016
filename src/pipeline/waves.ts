// Finds the functions to analyse, in waves, and decides on their signatures. What it asks for depends only on the answers,
// never on the order in which they came, so any number of threads gives the same result.

import { Coverage } from "../program/discover/coverage.ts";
import { runtimeFunctions } from "../program/discover/runtime.ts";
import type { Interfaces } from "../program/emit/naming.ts";
import { indexBefore, inOrder } from "../program/layout.ts";
import type { Program } from "../program/program.ts";
import { View } from "../program/view.ts";
import type { Plan } from "../signatures/apply/bind.ts";
import { type CallGraph, CallGraphNode } from "../signatures/global/call-graph.ts";
import { decide, isOutdatedBy } from "../signatures/global/decide.ts";
import type { CalleeUpdate, CallTarget } from "../state/environment.ts";
import { declaredPrototype } from "../state/prototype.ts";
import type { Analysis, Job } from "./store.ts";

/**
 * `file`: one translation unit, in which a function that only this file calls may have any signature. `each`: all the
 * functions, each to stand alone. `list`: only find them. `one`: the roots, and those of their callees that matter.
 */
export type Reach = "file" | "each" | "list" | "one";

export interface Linked {
  readonly view: View;
  /** The functions to write, in order of address. */
  readonly pointers: readonly bigint[];
  readonly interfaces: Interfaces;
  readonly plans: ReadonlyMap<bigint, Plan>;
}

/** GCC names a copy of a function so if it has other parameters. */
const CLONE = /\.(isra|constprop|part)\b/;
const MAX_UPDATE_ROUNDS = 12;
const MAX_ANALYSES = 6;
/** For one function: how many others are analysed to learn what it passes. */
const MAX_RELATIVES = 150;

export class Linker {
  view: View;
  readonly analyses = new Map<bigint, Analysis>();
  readonly #program: Program;
  readonly #reach: Reach;
  readonly #roots: ReadonlyMap<bigint, number | null>;
  readonly #main: bigint | null;
  /** By byte address. */
  readonly #found = new Map<bigint, bigint>();
  /** Starts that only a pointer or a gap suggests, until their analysis bears them out. */
  readonly #tentative = new Set<bigint>();
  readonly #rejected = new Set<bigint>();
  readonly #fromGaps = new Set<bigint>();
  readonly #calleeUpdates = new Map<CallTarget, CalleeUpdate>();
  readonly #counts = new Map<bigint, number>();
  #fresh: Analysis[] = [];
  #queue: Set<bigint>;
  #updateRounds = 0;
  #finalRounds = 0;
  #linked: Linked | undefined;

  /** `roots` are code pointers, with the size of each if the user gives one. */
  constructor(
    program: Program,
    reach: Reach,
    main: bigint | null,
    roots: ReadonlyMap<bigint, number | null> = new Map(),
  ) {
    this.#program = program;
    this.#reach = reach;
    this.#roots = roots;
    this.#main = main;
    for (const pointer of [...(main === null ? [] : [main]), ...roots.keys()]) this.#note(pointer);
    const known = [...program.functions.values()]
      .filter(({ size }) => reach !== "list" || size === null)
      .map(({ pointer }) => pointer);
    const isMainWanted = main !== null && !program.functions.has(program.addressOf(main));
    this.#queue = new Set(reach === "one" ? roots.keys() : [...known, ...(isMainWanted ? [main] : [])]);
    this.view = this.#newView();
  }

  accept(analysis: Analysis): void {
    this.#fresh.push(analysis);
  }

  /** The next wave, to be analysed in `view`. Empty once `linked` is ready. */
  next(): Job[] {
    const before = this.#found.size;
    this.#takeFresh();
    if (this.#queue.size === 0 && this.#reach !== "one") this.#suggest();
    if (this.#found.size !== before || this.#queue.size === 0) this.view = this.#newView();
    if (this.#queue.size === 0 && this.#linked === undefined) this.#decide();
    const jobs = inOrder(this.#queue).map((pointer): Job => {
      this.#counts.set(pointer, (this.#counts.get(pointer) ?? 0) + 1);
      const targets = this.analyses.get(pointer)?.summary?.calls.map((call) => call?.target ?? "") ?? [];
      const calleeUpdates = new Map(
        targets.flatMap((target): [CallTarget, CalleeUpdate][] =>
          this.#calleeUpdates.has(target) ? [[target, this.#calleeUpdates.get(target) as CalleeUpdate]] : [],
        ),
      );
      return {
        pointer,
        sizeHint:
          this.#roots.get(pointer) ?? this.#program.functions.get(this.#program.addressOf(pointer))?.size ?? null,
        calleeUpdates,
      };
    });
    this.#queue = new Set();
    return jobs;
  }

  get linked(): Linked {
    if (this.#linked === undefined) throw new Error("the functions are not all analysed");
    return this.#linked;
  }

  #newView(): View {
    return new View(this.#program, { pointers: inOrder(this.#found.values()), main: this.#main });
  }

  #isKnown(pointer: bigint): boolean {
    const address = this.#program.addressOf(pointer);
    return this.#found.has(address) || this.#program.isKnownStart(address);
  }

  #note(pointer: bigint): void {
    if (!this.#isKnown(pointer)) this.#found.set(this.#program.addressOf(pointer), pointer);
  }

  #redo(pointer: bigint): void {
    if ((this.#counts.get(pointer) ?? 0) < MAX_ANALYSES + this.#updateRounds + this.#finalRounds)
      this.#queue.add(pointer);
  }

  #takeFresh(): void {
    const program = this.#program;
    const starts: bigint[] = [];
    for (const analysis of this.#fresh.sort((a, b) => Number(a.pointer - b.pointer))) {
      const { pointer, summary } = analysis;
      const callees = summary?.calls.flatMap((call) => (typeof call?.target === "bigint" ? [call.target] : [])) ?? [];
      if (this.#tentative.delete(pointer)) {
        const isPlausible =
          analysis.isClean &&
          (!this.#fromGaps.has(pointer) ||
            callees.every((callee) => this.#isKnown(callee) || this.#isAfter(callee, analysis)));
        if (!isPlausible) {
          this.#rejected.add(pointer);
          continue;
        }
        this.#note(pointer);
        starts.push(program.addressOf(pointer));
      }
      this.analyses.set(pointer, analysis);
      if (program.isBare) continue;
      for (const callee of this.#reach === "one" ? this.#relatives(analysis) : callees) {
        const isWanted =
          this.#reach === "one"
            ? !this.#counts.has(callee) &&
              this.#counts.size + this.#queue.size < MAX_RELATIVES + 1e9 * Number(this.#roots.has(pointer))
            : !this.#isKnown(callee);
        if (!isWanted || !program.layout.isCode(program.addressOf(callee))) continue;
        if (!this.#isKnown(callee)) starts.push(program.addressOf(callee));
        this.#note(callee);
        this.#queue.add(callee);
      }
    }
    this.#fresh = [];
    // A function that jumped to one of the new starts took that code for its own.
    const ordered = inOrder(starts);
    for (const { pointer, spans } of ordered.length === 0 ? [] : this.analyses.values()) {
      const own = program.addressOf(pointer);
      for (let at = 0; at < spans.length; at += 2) {
        const last = indexBefore(ordered, spans[at + 1] - 1n, (start) => start);
        const inside = ordered[last] === own ? ordered[last - 1] : ordered[last];
        if (inside !== undefined && inside >= spans[at]) this.#redo(pointer);
      }
    }
  }

  /** Dead code may call more dead code that follows it. */
  #isAfter(callee: bigint, { spans }: Analysis): boolean {
    return (
      callee >= spans[spans.length - 1] &&
      this.view.nextStart(spans[0], callee) >= callee &&
      this.#program.layout.isCode(callee)
    );
  }

  /** A root's callees; and of any other function, those to which it may hand its own arguments on. */
  #relatives({ pointer, summary }: Analysis): bigint[] {
    const calls =
      summary?.calls.filter(
        (call) =>
          call !== null &&
          (this.#roots.has(pointer) || call.untouched & this.#program.locations.integerMask || call.isTail),
      ) ?? [];
    return calls.flatMap((call) => (typeof call?.target === "bigint" ? [call.target] : []));
  }

  /** Queues the code that pointers lead to; failing any, the code in the gaps between functions. */
  #suggest(): void {
    const program = this.#program;
    const coverage = new Coverage(program, [...this.analyses.values()]);
    const isNew = (pointer: bigint): boolean =>
      !this.#isKnown(pointer) &&
      !this.#rejected.has(pointer) &&
      program.layout.isCode(program.addressOf(pointer)) &&
      !coverage.has(program.addressOf(pointer));
    const named = [...this.analyses.values()].flatMap(({ summary }) => summary?.addresses ?? []);
    const pointed = [...program.codePointers, ...named].filter(
      (pointer) => isNew(pointer) && coverage.mayBeStart(pointer),
    );
    // The function that a jump table belongs to may yet be found.
    let suggested = pointed.filter((pointer) => !program.likelyCases.has(pointer));
    if (suggested.length === 0 && program.image.kind !== "firmware") {
      suggested = coverage.gapStarts(this.#rejected).filter(isNew);
      for (const pointer of suggested) this.#fromGaps.add(pointer);
    }
    for (const pointer of suggested.length > 0 ? suggested : pointed) {
      this.#tentative.add(pointer);
      this.#queue.add(pointer);
    }
  }

  #decide(): void {
    const program = this.#program;
    const { view } = this;
    const reach = this.#reach;
    const all = inOrder(
      reach === "list"
        ? [...this.#found.values(), ...[...program.functions.values()].map(({ pointer }) => pointer)]
        : this.analyses.keys(),
    );
    const left = reach === "file" ? runtimeFunctions(view, this.analyses, this.#fromGaps) : new Set<bigint>();
    const kept = all.filter((pointer) => !left.has(pointer));
    const taken = new Set([...program.codePointers, ...program.image.initializers, ...program.image.finalizers]);
    for (const pointer of kept)
      for (const address of this.analyses.get(pointer)?.summary?.addresses ?? []) taken.add(address);
    const hasFailure = kept.some((pointer) => this.analyses.get(pointer)?.summary === null);
    const callGraph = new Map<CallTarget | null, CallGraphNode>();
    for (const pointer of reach === "list" ? [] : kept) {
      const summary = this.analyses.get(pointer)?.summary;
      const isExported = (program.functions.get(program.addressOf(pointer))?.exports.length ?? 0) > 0;
      const isExternallyCallable =
        reach !== "file" ||
        isExported ||
        taken.has(pointer) ||
        pointer === this.#main ||
        pointer === program.image.entryAddress;
      const declared = view.declared(pointer);
      const isTrusted =
        program.options.debugInfo?.functionAt(pointer)?.followsAbi !== false ||
        program.options.declarations?.functions.has(view.nameOf(pointer)) ||
        (!isExternallyCallable && !CLONE.test(view.nameOf(pointer))) ||
        hasFailure;
      if (summary)
        callGraph.set(
          pointer,
          new CallGraphNode(
            pointer,
            summary,
            isExternallyCallable,
            declared && isTrusted ? declaredPrototype(declared.type, program.locations) : undefined,
          ),
        );
    }
    for (const node of callGraph.values()) {
      for (const call of node.calls) callGraph.get(call.target)?.callers.push({ node, call });
    }
    // Which callees never return is known without the signatures, which take far longer to decide.
    if (this.#finalRounds++ < MAX_UPDATE_ROUNDS) this.#reactTo(this.#finalSurprises(callGraph), callGraph);
    if (this.#queue.size > 0) return;
    const { signatures, plans, calleeUpdates } = decide(callGraph, program.locations, ({ pointer }) =>
      taken.has(pointer),
    );
    if (this.#updateRounds++ < MAX_UPDATE_ROUNDS) this.#reactTo(calleeUpdates, callGraph);
    if (this.#queue.size > 0) return;
    const main = [...callGraph.values()].find(({ pointer }) => view.nameOf(pointer) === "main");
    const used =
      main?.declaration?.parameters.findLastIndex(({ parts }) =>
        parts.some(({ location }) => main.inputDemand.has(location)),
      ) ?? 2;
    const noreturn = new Set(kept.filter((pointer) => callGraph.get(pointer)?.summary.isNoreturn));
    const interfaces = { signatures, noreturn, mainParameters: used < 0 ? 0 : Math.max(used + 1, 2) };
    this.#linked = { view, pointers: reach === "one" ? [...this.#roots.keys()] : kept, interfaces, plans };
  }

  #finalSurprises(callGraph: CallGraph): Map<CallTarget, CalleeUpdate> {
    const final = [...callGraph.values()].filter(({ summary }) => summary.isNoreturn);
    return new Map(final.map(({ pointer }) => [pointer, { inputs: [], isNoreturn: true }]));
  }

  #reactTo(calleeUpdates: ReadonlyMap<CallTarget, CalleeUpdate>, callGraph: CallGraph): void {
    for (const [target, calleeUpdate] of calleeUpdates) {
      const known = this.#calleeUpdates.get(target);
      const inputs = [...new Set([...(known?.inputs ?? []), ...calleeUpdate.inputs])];
      const isNoreturn = calleeUpdate.isNoreturn && !this.#program.isBare;
      if (known !== undefined && inputs.length === known.inputs.length && isNoreturn === known.isNoreturn) continue;
      this.#calleeUpdates.set(target, { inputs, isNoreturn });
      for (const { node, call } of callGraph.get(target)?.callers ?? [])
        if (isOutdatedBy(call, { inputs, isNoreturn })) this.#redo(node.pointer);
    }
  }
}
