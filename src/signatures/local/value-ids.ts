// Builds the use graph of a `Summary`. A value gets an id only if deciding on arguments and results can still raise the
// demand on some input or result through it. Most values are read whole anyway, and get none.
//
// Layer: signatures. It may import frame and the layers before that.

import { isEffect } from "../../ir/function.ts";
import { NONE, type Value } from "../../ir/graph.ts";
import { Op } from "../../pcode/opcode.ts";
import { ALL_BYTES, forEachDemand, propagateDemand } from "../../simplify/demand.ts";
import type { Parts } from "../../state/function-state.ts";
import { Role, type Summary } from "../summary.ts";

export class ValueIds {
  readonly demand: Uint8Array;
  readonly #state: Parts<"fn">;
  readonly #numbers: Int32Array;
  /** Whether a further demand on a value can reach an input or a result that is not yet read whole. */
  readonly #mayGrow: Uint8Array;
  readonly #values: Value[] = [NONE];

  constructor(state: Parts<"fn">, values: readonly Value[], demand: Uint8Array) {
    const { fn } = state;
    const { graph } = fn;
    this.#state = state;
    this.demand = demand;
    this.#numbers = new Int32Array(graph.count);
    this.#mayGrow = new Uint8Array(graph.count);
    for (const value of values) {
      const opcode = graph.opcode(value);
      const isSource = opcode === Op.INPUT || opcode === Op.RESULT || opcode === Op.MULTIEQUAL;
      if (demand[value] >= graph.size(value)) continue;
      const mayGrow = this.#mayGrow;
      const passesDemandOn =
        mayGrow[graph.left(value)] | mayGrow[graph.right(value)] | mayGrow[graph.operand(value, 2)];
      if (isSource || passesDemandOn) mayGrow[value] = 1;
    }
  }

  /** 0 if no further demand on the value can matter. */
  ofUse(value: Value): number {
    return this.#mayGrow[value] ? this.of(value) : 0;
  }

  of(value: Value): number {
    this.#numbers[value] ||= this.#values.push(value) - 1;
    return this.#numbers[value];
  }

  #roleOf(value: Value, readDirectly: ReadonlySet<Value>): Role {
    const opcode = this.#state.fn.graph.opcode(value);
    if (opcode === Op.INPUT || opcode === Op.RESULT) return readDirectly.has(value) ? Role.Computing : Role.Merging;
    if (opcode === Op.MULTIEQUAL) return Role.Merging;
    return opcode === Op.PIECE || opcode === Op.SUBPIECE ? Role.Moving : Role.Computing;
  }

  /** Follows the edges from every value that has an id, giving ids to the values on the way. */
  finish(readDirectly: ReadonlySet<Value>): Pick<Summary, "demand" | "roles" | "edgeStarts" | "edges"> {
    const starts = [0, 0];
    const edges: number[] = [];
    const add = (operand: Value, more: number, most: number): void => {
      if (this.#mayGrow[operand]) edges.push(this.of(operand), more, most);
    };
    for (let valueId = 1; valueId < this.#values.length; valueId++) {
      forEachDemand(this.#state.fn, this.#values[valueId], add);
      starts.push(edges.length);
    }
    return {
      demand: new Uint8Array(this.#values.map((value) => this.demand[value])),
      roles: new Uint8Array(this.#values.map((value) => this.#roleOf(value, readDirectly))),
      edgeStarts: Int32Array.from(starts),
      edges: Int32Array.from(edges),
    };
  }
}

/** What branches, effects and the calls with a prototype read. */
export function certainDemand({ fn, sites, environment }: Parts<"fn" | "environment" | "sites">): Uint8Array {
  const { graph } = fn;
  return propagateDemand(fn, (ask) => {
    for (const { condition, ops } of fn.blocks) {
      ask(condition, ALL_BYTES);
      for (const op of ops) {
        const opcode = graph.opcode(op);
        if (opcode === Op.RETURN || !isEffect(graph, op)) continue;
        if (opcode !== Op.CALL) {
          forEachDemand(fn, op, (operand) => ask(operand, ALL_BYTES));
          continue;
        }
        const [target, ...held] = graph.list(op);
        const passed = fn.calls[graph.extra(op)].arguments.map((storage) => environment.locations.locationOf(storage));
        ask(target, ALL_BYTES);
        for (const { parts } of sites[graph.extra(op)].prototype?.parameters ?? []) {
          for (const { location, size, extension } of parts)
            ask(held[passed.indexOf(location)] ?? target, extension === "float" ? ALL_BYTES : size);
        }
      }
    }
  });
}
