// A compiler may keep a value in a scratch register across a call, if it sees that the callee leaves it alone. So the
// graph keeps what such a register held. But where a small callee is known to change one, it gets an UNDEFINED that
// names the call:
//
//     call is_digit; adc eax, 0        CF = UNDEFINED [call 1]
//
// If anything turns out to read that, the callee is no function (`signatures/local/leftovers.ts`).
//
// Layer: lift. It may import state and the layers before that.

import { EMPTY } from "../containers/arrays.ts";
import { Op } from "../pcode/opcode.ts";
import type { Environment } from "../state/environment.ts";
import { type ByteRange, overlapInBytes } from "./byte-ranges.ts";
import type { Flow } from "./flow-types.ts";
import { type RegisterFile, rangeOf } from "./registers.ts";

/** Some bytes of one variable. */
export interface Leftover extends ByteRange {
  readonly variable: number;
}

export class Leftovers {
  readonly #environment: Environment;
  readonly #flow: Flow;
  /** The variables that a call may change, but for its results. */
  readonly #scratch: Leftover[] = [];
  readonly #known = new Map<readonly ByteRange[], readonly Leftover[]>();

  constructor(environment: Environment, flow: Flow, file: RegisterFile, clobbered: readonly number[]) {
    this.#environment = environment;
    this.#flow = flow;
    if (flow.callees.size === 0) return;
    const results = environment.locations.results.map(rangeOf);
    for (const variable of clobbered) {
      const range = file.variableRanges[variable];
      if (!results.some((result) => overlapInBytes(result, range)))
        this.#scratch.push({ variable, start: range.start, size: range.size });
    }
  }

  /** What the call that ends a step changes. */
  at(step: number): readonly Leftover[] {
    const flow = this.#flow;
    const instruction = flow.instructionAt(step);
    const { exit, to } = flow.segmentAt(step);
    const { ops, template } = flow.outlines[instruction];
    if (exit !== Op.CALL || template?.spliced || typeof flow.calleeAt(step)?.target !== "bigint") return EMPTY;
    const row = flow.rowOf(instruction);
    const callee = flow.code.offsetOf(row, ops[to - 1].inputs[0]);
    const changed = this.#environment.changedBy(flow.addressOf(instruction), flow.code.contextOf(row), callee);
    if (changed.length === 0) return EMPTY;
    let leftovers = this.#known.get(changed);
    if (leftovers === undefined) {
      leftovers = changed.flatMap((range) =>
        this.#scratch.filter((part) => overlapInBytes(part, range)).map((part) => cut(part, range)),
      );
      this.#known.set(changed, leftovers);
    }
    return leftovers;
  }
}

function cut({ variable, start, size }: Leftover, range: ByteRange): Leftover {
  const from = Math.max(start, range.start);
  return { variable, start: from, size: Math.min(start + size, range.start + range.size) - from };
}
