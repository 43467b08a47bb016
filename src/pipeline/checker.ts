// Verifies written functions on this thread, and lets the event loop run now and then.
//
// Layer: pipeline. It may import verify and the layers before that.

import type { Program } from "../program/program.ts";
import { type SearchSettings, subjectOf } from "../verify/subject.ts";
import { type FunctionVerdict, verifyFunction } from "../verify/verifier.ts";
import { World } from "../verify/world.ts";
import type { Solution } from "./solve.ts";
import { Turns } from "./turns.ts";
import type { Written } from "./write.ts";

const TURN_MILLISECONDS = 100;

export class Checker {
  readonly #world: World;
  readonly #search: SearchSettings;
  readonly #isStopped: () => boolean;
  readonly #turns = new Turns(TURN_MILLISECONDS);

  constructor(program: Program, search: SearchSettings, isStopped: () => boolean) {
    this.#world = new World(program);
    this.#search = search;
    this.#isStopped = isStopped;
  }

  async check(pointer: bigint, { outcome, state, lowered }: Written, solution: Solution): Promise<FunctionVerdict> {
    const subject = state && lowered && subjectOf(pointer, state, lowered, outcome, solution);
    const work = verifyFunction(this.#world, { view: solution.view, outcome, subject }, this.#search);
    for (let step = work.next(); ; step = work.next()) {
      if (step.done) return step.value;
      if (!this.#turns.isOver) continue;
      await this.#turns.pause();
      if (this.#isStopped()) throw new Error("the work was stopped");
    }
  }
}
