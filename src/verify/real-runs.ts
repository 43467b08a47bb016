// Chooses the runs in which callees are run for real. A stub lets a run reach any block of the function, while a real
// callee often ends it. So the search with stubs goes first, and notes inputs that reach each call of code in the file.
// Each is then run again, with real callees from that call on.
//
// Layer: verify. It may import program and the layers before that.

import type { Inputs } from "./inputs.ts";
import type { Trace } from "./trace.ts";

const MIN_RUNS = 16;
const RUNS_PER_CALL = 2;

export class RealRuns {
  readonly #effort: number;
  /** By call instruction and callee. */
  readonly #reaching = new Map<string, Inputs[]>();
  readonly #steered: Inputs[] = [];

  constructor(effort: number) {
    this.#effort = effort;
  }

  /** Notes the calls among the first steps of a run with stubs, which the C has matched. */
  note(inputs: Inputs, { steps }: Trace, matched: number): void {
    for (let at = 0; at < matched; at++) {
      const { address, target, isRunnable } = steps[at];
      if (!isRunnable) continue;
      const key = `${address} ${target}`;
      const known = this.#reaching.get(key) ?? [];
      this.#reaching.set(key, known);
      if (known.length < this.#effort * MIN_RUNS && known.every(({ seed }) => seed !== inputs.seed))
        known.push(inputs.withRealCallees(at));
    }
  }

  /** Adds inputs that take another way through a real callee, or after it. */
  add(inputs: Inputs): void {
    this.#steered.push(inputs);
  }

  /** One run for each call comes first. Then steered runs and further seeds take turns. */
  *[Symbol.iterator](): Generator<Inputs> {
    const lists = [...this.#reaching.values()];
    yield* lists.map(([first]) => first);
    const further = Array.from({ length: this.#effort * MIN_RUNS }, (_, round) =>
      lists.flatMap((list) => list[round + 1] ?? []),
    ).flat();
    const count = this.#effort * Math.max(MIN_RUNS, RUNS_PER_CALL * lists.length);
    for (let run = lists.length; run < count; run++) {
      const [first, second] = run % 2 === 0 ? [this.#steered, further] : [further, this.#steered];
      const inputs = first.shift() ?? second.shift();
      if (inputs === undefined) return;
      yield inputs;
    }
  }
}
