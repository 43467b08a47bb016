// Verifies functions on this thread, and lets the event loop run now and then.

import type { Program } from "../program/program.ts";
import type { View } from "../program/view.ts";
import { type FunctionVerdict, verifyFunction } from "../verify/verifier.ts";
import { World } from "../verify/world.ts";
import type { Budget } from "./outcome.ts";
import type { FunctionStore } from "./store.ts";
import { type Decompiled, standingAlone, writtenBy } from "./subjects.ts";
import type { Writer } from "./writer.ts";

export interface Search {
  readonly seed: number;
  readonly effort: number;
}

/** How long the work goes on before other tasks, and so a signal, get a turn. */
const TURN_MILLISECONDS = 100;

export class Checker {
  readonly #program: Program;
  readonly #world: World;
  readonly #search: Search;
  readonly #isStopped: () => boolean;
  #turnEnd = 0;

  constructor(program: Program, search: Search, isStopped: () => boolean) {
    this.#program = program;
    this.#world = new World(program);
    this.#search = search;
    this.#isStopped = isStopped;
  }

  inWholeFile(writer: Writer, view: View, store: FunctionStore, pointer: bigint): Promise<FunctionVerdict> {
    return this.#check(writtenBy(writer, view, store, pointer));
  }

  standingAlone(main: bigint | null, pointer: bigint, budget: Budget): Promise<FunctionVerdict> {
    return this.#check(standingAlone(this.#program, main, pointer, budget));
  }

  async #check(decompiled: Decompiled): Promise<FunctionVerdict> {
    const work = verifyFunction(this.#world, decompiled, this.#search);
    for (let step = work.next(); ; step = work.next()) {
      if (step.done) return step.value;
      if (performance.now() < this.#turnEnd) continue;
      await new Promise((resume) => (globalThis.setImmediate ?? setTimeout)(resume));
      if (this.#isStopped()) throw new Error("the work was stopped");
      this.#turnEnd = performance.now() + TURN_MILLISECONDS;
    }
  }
}
