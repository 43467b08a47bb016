// Chooses the inputs of a function's runs. The first are random. Each later one is an earlier input, changed so that
// one branch goes the other way. This is concolic testing with a generational search (as in SAGE, by Godefroid, Levin
// and Molnar), with steer.ts in place of a constraint solver.
//
// Layer: verify. It may import program and the layers before that.

import { type Comparison, runC } from "./c-run.ts";
import type { InstructionNode } from "./code.ts";
import { Inputs } from "./inputs.ts";
import { runMachine } from "./machine-run.ts";
import { Random } from "./random.ts";
import { RealRuns } from "./real-runs.ts";
import { type Steering, steer } from "./steer.ts";
import type { SearchSettings } from "./subject.ts";
import { type Decision, type Mismatch, TABLE_JUMP, type Trace } from "./trace.ts";
import { type Harness, TOO_LONG } from "./tracer.ts";

const MIN_SEEDS = 12;
const RUNS_PER_BLOCK = 3;
/** For a function whose loops are long whatever its inputs are. */
const LONG_RUN_FACTOR = 80;
const RUNS_PER_EDGE = 3;
const FAILURES_PER_EDGE = 6;
const MAX_RETRIES = 2;
const STEERED_PER_REAL_RUN = 2;
/** How often one trace may try to steer to an edge, which a loop offers on every pass. */
const TRIES_PER_TRACE = 2;
/** More than an instruction has ops, so that an instruction and an op's index make one key. */
const OPS_PER_INSTRUCTION = 4096;

export interface Found {
  readonly mismatch: Mismatch;
  readonly trace: Trace;
  /** The index of the step at which it showed. */
  readonly step: number;
}

/** One way out of a decision. */
interface BranchEdge {
  isTaken: boolean;
  /** How many runs were planned to take it. */
  attempts: number;
  /** How often no input was found for it. */
  failures: number;
}

interface PlannedRun {
  readonly inputs: Inputs;
  /** The edge that the run is for. The run is skipped if another has taken that edge by then. */
  readonly edge: BranchEdge | null;
  readonly retries: number;
}

export class Search {
  /** The blocks of the runs, up to the last step that was compared. */
  readonly reached = new Set<InstructionNode>();
  /** Why runs were cut short, and how often. */
  readonly cuts = new Map<string, number>();
  runs = 0;
  /** The runs that were compared to their end. */
  wholeRuns = 0;
  found: Found | null = null;
  readonly #harness: Harness;
  readonly #options: SearchSettings;
  readonly #steering: Steering;
  readonly #edges = new Map<number, Map<bigint, BranchEdge>>();
  readonly #queue: PlannedRun[] = [];
  readonly #realRuns: RealRuns;

  constructor(harness: Harness, options: SearchSettings) {
    const { world } = harness;
    const { dataSpace } = world.program.target.language;
    this.#harness = harness;
    this.#options = options;
    this.#realRuns = new RealRuns(options.effort);
    const random = new Random(options.seed);
    this.#steering = {
      random,
      nonZero: (size) =>
        size === world.pointerSize && random.below(size === 8 ? 4 : 2) > 0
          ? world.heapPointer(random.below(2 ** 32))
          : BigInt(1 + random.below(3)),
      readConstant: (address, size) => world.fixedValue(dataSpace, address, size),
    };
  }

  /** Pauses after each run, so that its driver can stop it. */
  *run(): Generator<void> {
    const { world, code } = this.#harness;
    const { seed, effort } = this.#options;
    const maxRuns = this.runs + effort * (2 * MIN_SEEDS + RUNS_PER_BLOCK * code.blockCount);
    // `Inputs` picks the kind of run by the seed modulo 2 and 3. 6006 is a multiple of both, so every user's seed
    // gives the same sequence of kinds.
    const seeded = (index: number): PlannedRun => ({
      inputs: new Inputs(world, code, seed * 6006 + index),
      edge: null,
      retries: 0,
    });
    let seeds = 0;
    for (let next = 0; this.runs < maxRuns && this.found === null; ) {
      const wantsSeed = seeds < effort * (MIN_SEEDS + (code.blockCount - this.reached.size) / 2);
      const isSeedsTurn = seeds < MIN_SEEDS || next === this.#queue.length;
      if (isSeedsTurn && !wantsSeed) break;
      const planned = isSeedsTurn ? seeded(seeds++) : this.#queue[next++];
      if (!planned.edge?.isTaken) this.#try(planned, 1);
      yield;
    }
    for (let index = 0; index < 2 && this.wholeRuns === 0 && this.found === null && this.cuts.has(TOO_LONG); index++) {
      this.#try(seeded(index), LONG_RUN_FACTOR);
    }
  }

  /** Repeats some of the runs so far with real callees. They count for nothing but the differences that they show. */
  *runRealCallees(): Generator<void> {
    for (const inputs of this.#realRuns) {
      if (this.found !== null) return;
      const { decisions } = this.#compare(inputs, 1).trace;
      for (const decision of decisions) this.#edge(decision, decision.term.value).isTaken = true;
      this.#planRealAlternatives(inputs, decisions);
      yield;
    }
  }

  #compare(inputs: Inputs, lengthFactor: number): { trace: Trace; comparison: Comparison } {
    const trace = runMachine(this.#harness, inputs, lengthFactor);
    const comparison = runC(this.#harness, inputs, trace);
    const { mismatch, matched, cut } = comparison;
    this.runs++;
    if (mismatch !== null) this.found = { mismatch, trace, step: matched };
    else if (trace.fault !== null && cut === null) this.found = { mismatch: trace.fault, trace, step: matched - 1 };
    return { trace, comparison };
  }

  #try(planned: PlannedRun, lengthFactor: number): void {
    const { trace, comparison } = this.#compare(planned.inputs, lengthFactor);
    this.#recordCoverage(trace, comparison);
    if (this.found !== null) return;
    this.#realRuns.note(planned.inputs, trace, comparison.matched);
    this.#planAlternatives(planned, trace);
    if (trace.cut !== null && planned.retries < MAX_RETRIES) this.#planRetry(planned, trace);
  }

  #recordCoverage(trace: Trace, { matched, mismatch, cut }: Comparison): void {
    const reason = cut ?? trace.cut;
    if (reason !== null) this.cuts.set(reason, (this.cuts.get(reason) ?? 0) + 1);
    else if (mismatch === null) this.wholeRuns++;
    for (const [node, step] of trace.blocks) if (step < matched) this.reached.add(node);
    for (const decision of trace.decisions)
      if (decision.step < matched) this.#edge(decision, decision.term.value).isTaken = true;
  }

  #edge({ node, at }: Decision, value: bigint): BranchEdge {
    const key = node.index * OPS_PER_INSTRUCTION + at;
    const edges = this.#edges.get(key) ?? new Map<bigint, BranchEdge>();
    const edge = edges.get(value) ?? { isTaken: false, attempts: 0, failures: 0 };
    this.#edges.set(key, edges.set(value, edge));
    return edge;
  }

  #alternatives({ node, at, term }: Decision): bigint[] {
    const { program } = this.#harness.world;
    const targets = at === TABLE_JUMP ? this.#harness.code.targetsOf(node) : undefined;
    if (targets === undefined) return [term.value === 0n ? 1n : 0n];
    // The low bit of a code pointer may select an instruction set, as for Thumb. The other targets keep it.
    const mode = term.value - program.addressOf(term.value);
    return targets
      .map((target) => target / BigInt(program.target.language.codeSpace.wordSize) + mode)
      .filter((value) => value !== term.value);
  }

  /**
   * Plans runs that go the other way at each decision. An edge that is already taken still gets one, because steering
   * picks the boundary value of a comparison, which is where an off-by-one error shows.
   */
  #planAlternatives({ inputs }: PlannedRun, { decisions }: Trace): void {
    const tried = new Map<BranchEdge, number>();
    decisions.forEach((decision, index) => {
      for (const wanted of this.#alternatives(decision)) {
        const edge = this.#edge(decision, wanted);
        const isOpen = edge.isTaken
          ? edge.attempts === 0 && edge.failures === 0
          : edge.attempts < RUNS_PER_EDGE * this.#options.effort;
        const tries = tried.get(edge) ?? 0;
        const isHopeless = edge.failures >= FAILURES_PER_EDGE * this.#options.effort;
        if (!isOpen || isHopeless || tries >= TRIES_PER_TRACE) continue;
        const change = steer(decision.term, wanted, decisions.slice(0, index), this.#steering);
        if (change === null) {
          tried.set(edge, tries + 1);
          edge.failures++;
          continue;
        }
        tried.set(edge, TRIES_PER_TRACE);
        const isFirstAttempt = edge.attempts === 0;
        edge.attempts++;
        this.#queue.push({ inputs: inputs.with(change), edge: isFirstAttempt ? null : edge, retries: 0 });
      }
    });
  }

  /** Plans runs that go a new way at the first decisions in and after a real callee. */
  #planRealAlternatives(inputs: Inputs, decisions: readonly Decision[]): void {
    let left = STEERED_PER_REAL_RUN;
    for (const [index, decision] of decisions.entries()) {
      const [wanted] = decision.step < inputs.realFrom ? [] : this.#alternatives(decision);
      if (wanted === undefined) continue;
      const edge = this.#edge(decision, wanted);
      if (edge.isTaken || edge.attempts > 0) continue;
      edge.attempts++;
      const change = steer(decision.term, wanted, decisions.slice(0, index), this.#steering);
      if (change !== null) this.#realRuns.add(inputs.with(change));
      if (--left === 0) return;
    }
  }

  /** A run that entered new blocks and was then cut short takes another way at one of its last decisions. */
  #planRetry({ inputs, retries }: PlannedRun, { blocks, decisions }: Trace): void {
    if (decisions.length === 0 || [...blocks.keys()].every((node) => this.reached.has(node))) return;
    const late = this.#steering.random.pick(decisions.slice(-4));
    const passes = decisions.filter(({ node, at }) => node === late.node && at === late.at);
    const decision = passes[Math.min(1, passes.length - 1)];
    const [wanted] = this.#alternatives(decision);
    if (wanted === undefined) return;
    const change = steer(decision.term, wanted, decisions.slice(0, decisions.indexOf(decision)), this.#steering);
    if (change !== null) this.#queue.push({ inputs: inputs.with(change), edge: null, retries: retries + 1 });
  }
}
