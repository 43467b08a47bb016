// Says which functions to analyse next, in waves, until all are found and their signatures are decided.
//
// A wave is analysed in one fixed view of the program. What the next wave holds depends only on the answers, never on
// the order in which they came, so any number of threads gives the same result.
//
// Layer: pipeline. It may import verify and the layers before that.

import { type Analysis, coversSameCode, directCallees } from "../program/discover/analysis.ts";
import { FunctionFinder, swallowsStart } from "../program/discover/finder.ts";
import { runtimeFunctions } from "../program/discover/runtime.ts";
import type { Program } from "../program/program.ts";
import { inOrder } from "../program/sorted.ts";
import { View } from "../program/view.ts";
import { isOutdated, UpdateLog } from "../signatures/global/callee-updates.ts";
import type { CalleeUpdate, CalleeUpdates } from "../state/environment.ts";
import type { Job } from "./analyse.ts";
import { type Decided, ProgramDecision, type Reach } from "./decide.ts";

const MAX_EVIDENT_ROUNDS = 64;
const MAX_SIGNATURE_ROUNDS = 12;
/** Of one function, besides one for each round of updates. */
const MAX_ANALYSES = 6;
/** For one function: how many are analysed in all, besides its own callees, to learn what it passes. */
const MAX_INDIRECT_CALLEES = 150;

export class AnalysisWaves {
  view: View;
  /** By code pointer. */
  readonly analyses = new Map<bigint, Analysis>();
  readonly #program: Program;
  readonly #reach: Reach;
  readonly #roots: ReadonlyMap<bigint, number | null>;
  readonly #main: bigint | null;
  readonly #finder: FunctionFinder;
  readonly #updates: UpdateLog;
  /** How often each function has been asked for. */
  readonly #counts = new Map<bigint, number>();
  #queue: Set<bigint>;
  /** The functions whose analysis is newer than the last look for evident updates. */
  readonly #fresh: bigint[] = [];
  /** Since the last search for functions: one is new, or that search has found some. */
  #mayHaveNewFunctions = false;
  /** Since that search, a function that was analysed again covers or names other code than it did. */
  #hasNewSpans = false;
  #evidentRounds = 0;
  #signatureRounds = 0;
  #decided: Decided | undefined;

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
    this.#finder = new FunctionFinder(program);
    this.#updates = new UpdateLog(!program.isBare);
    if (main !== null) this.#finder.add(main);
    for (const pointer of roots.keys()) this.#finder.add(pointer);
    this.#queue = new Set(this.#firstWave());
    this.#mayHaveNewFunctions = reach !== "one";
    this.view = this.#newView();
  }

  /** The next wave, to be analysed in `view`. Empty once all is `decided`. */
  next(): Job[] {
    // Each of these looks at more of the program than the one before, and takes longer.
    if (this.#queue.size === 0 && this.#mayHaveNewFunctions) this.#suggest();
    if (this.#queue.size === 0 && this.#reach !== "list") this.#applyEvidentUpdates();
    if (this.#queue.size === 0 && this.#reach !== "one" && this.#hasNewSpans) this.#suggest();
    if (this.#queue.size === 0 && this.#decided === undefined) this.#decide();
    const jobs = inOrder(this.#queue).map((pointer): Job => {
      this.#counts.set(pointer, (this.#counts.get(pointer) ?? 0) + 1);
      return {
        pointer,
        sizeHint: this.#roots.get(pointer) ?? this.#program.functions.of(pointer)?.size ?? null,
        calleeUpdates: this.#updates.concerning(this.analyses.get(pointer)?.summary?.calls ?? []),
      };
    });
    this.#queue = new Set();
    return jobs;
  }

  /** Takes the analyses of a whole wave. */
  accept(analyses: readonly Analysis[]): void {
    const program = this.#program;
    const newStarts: bigint[] = [];
    for (const analysis of analyses.toSorted((a, b) => Number(a.pointer - b.pointer))) {
      const { pointer } = analysis;
      if (this.#finder.isTentative(pointer)) {
        if (!this.#finder.confirm(analysis, this.view)) continue;
        newStarts.push(program.addressOf(pointer));
      }
      const earlier = this.analyses.get(pointer);
      if (earlier === undefined) this.#mayHaveNewFunctions = this.#reach !== "one";
      else this.#hasNewSpans ||= !coversSameCode(earlier, analysis);
      this.analyses.set(pointer, analysis);
      this.#fresh.push(pointer);
      if (!program.isBare) newStarts.push(...this.#queueCallees(analysis));
    }
    if (newStarts.length === 0) return;
    this.view = this.#newView();
    const ordered = inOrder(newStarts);
    for (const [pointer, analysis] of this.analyses) {
      if (swallowsStart(analysis, program.addressOf(pointer), ordered)) this.#redo(pointer);
    }
  }

  get decided(): Decided {
    if (this.#decided === undefined) throw new Error("the functions are not all analysed");
    return this.#decided;
  }

  #firstWave(): Iterable<bigint> {
    if (this.#reach === "one") return this.#roots.keys();
    const { functions } = this.#program;
    // For a list, a function whose size is known needs no analysis.
    const known = [...functions.byAddress.values()].filter(({ size }) => this.#reach !== "list" || size === null);
    const pointers = known.map(({ pointer }) => pointer);
    if (this.#main !== null && functions.of(this.#main) === undefined) pointers.push(this.#main);
    return pointers;
  }

  #newView(): View {
    return new View(this.#program, { pointers: this.#finder.pointers, main: this.#main });
  }

  #redo(pointer: bigint): void {
    const limit = MAX_ANALYSES + this.#evidentRounds + this.#signatureRounds;
    if ((this.#counts.get(pointer) ?? 0) < limit) this.#queue.add(pointer);
  }

  /** Returns the addresses of those that were not known for functions. */
  #queueCallees(analysis: Analysis): bigint[] {
    const program = this.#program;
    const isForOne = this.#reach === "one";
    const isRoot = this.#roots.has(analysis.pointer);
    const starts: bigint[] = [];
    for (const callee of isForOne && !isRoot ? this.#handedOnTo(analysis) : directCallees(analysis)) {
      const hasRoom = isRoot || this.#counts.size + this.#queue.size < MAX_INDIRECT_CALLEES;
      const isWanted = isForOne ? hasRoom && !this.#counts.has(callee) : !this.#finder.isKnown(callee);
      if (!isWanted || !program.layout.isCode(program.addressOf(callee))) continue;
      if (this.#finder.add(callee)) starts.push(program.addressOf(callee));
      this.#queue.add(callee);
    }
    return starts;
  }

  /** The callees to which a function may hand its own arguments on. Only they can tell what it takes. */
  #handedOnTo({ summary }: Analysis): bigint[] {
    const { integerMask } = this.#program.locations;
    const calls =
      summary?.calls.filter((call) => call !== null && (call.isTail || (call.untouched & integerMask) !== 0)) ?? [];
    return calls.flatMap((call) => (typeof call?.target === "bigint" ? [call.target] : []));
  }

  #suggest(): void {
    this.#queue = new Set(this.#finder.suggest([...this.analyses.values()]));
    this.#mayHaveNewFunctions = this.#queue.size > 0;
    this.#hasNewSpans = false;
  }

  #applyEvidentUpdates(): void {
    const updates = new Map<bigint, CalleeUpdate>();
    for (const pointer of this.#fresh.splice(0)) {
      const summary = this.analyses.get(pointer)?.summary;
      const update = summary ? this.#updates.evidentIn(summary) : undefined;
      if (update !== undefined) updates.set(pointer, update);
    }
    if (this.#evidentRounds < MAX_EVIDENT_ROUNDS) {
      this.#evidentRounds++;
      this.#apply(updates);
    }
  }

  /** Queues the functions whose analysis has turned out to rest on wrong assumptions. */
  #apply(updates: CalleeUpdates): void {
    const news = this.#updates.add(updates);
    if (news.size === 0) return;
    for (const [pointer, { summary }] of this.analyses)
      if (summary !== null && isOutdated(summary, news, this.#program.locations)) this.#redo(pointer);
  }

  /** Either decides, or finds that some functions must first be analysed again. */
  #decide(): void {
    const { view } = this;
    const pointers = this.#functionsToWrite();
    const decision = new ProgramDecision(view, this.#reach, this.#reach === "list" ? [] : pointers, this.analyses);
    const { interfaces, plans, calleeUpdates } = decision.decide();
    if (this.#signatureRounds++ < MAX_SIGNATURE_ROUNDS) this.#apply(calleeUpdates);
    if (this.#queue.size > 0) return;
    this.#decided = { view, pointers: this.#reach === "one" ? [...this.#roots.keys()] : pointers, interfaces, plans };
  }

  /** In order of address. */
  #functionsToWrite(): bigint[] {
    if (this.#reach === "list") {
      const named = [...this.#program.functions.byAddress.values()].map(({ pointer }) => pointer);
      return inOrder([...this.#finder.pointers, ...named]);
    }
    const analysed = inOrder(this.analyses.keys());
    if (this.#reach !== "file") return analysed;
    const runtime = runtimeFunctions(this.view, this.analyses, this.#finder.fromGaps);
    return analysed.filter((pointer) => !runtime.has(pointer));
  }
}
