// Builds the use graph of a `Summary`. A value gets an id only if deciding on arguments and results can still raise the
// demand on some input or result through it. Most values are read whole anyway, and get none.
//
// Layer: signatures. It may import frame and the layers before that.

import { IntList } from "../../containers/int-list.ts";
import { isEffect } from "../../ir/function.ts";
import { NONE, type Value } from "../../ir/graph.ts";
import { Op } from "../../pcode/opcode.ts";
import { ALL_BYTES, forEachDemand, propagateDemand } from "../../simplify/demand.ts";
import type { Parts } from "../../state/function-state.ts";
import type { Prototype } from "../../state/prototype.ts";
import { Role, type Summary } from "../summary.ts";

// One function is summarised at a time.
const starts = new IntList();
const edges = new IntList();

export class ValueIds {
  readonly demand: Uint8Array;
  readonly #state: Parts<"fn">;
  readonly #numbers: Int32Array;
  /** Whether a further demand on a value can reach an input or a result that is not yet read whole. */
  readonly #mayGrow: Uint8Array;
  /** By id. */
  readonly #values = new IntList<Value>(64);

  constructor(state: Parts<"fn">, values: readonly Value[], demand: Uint8Array) {
    const { fn } = state;
    const { graph } = fn;
    this.#state = state;
    this.demand = demand;
    this.#numbers = new Int32Array(graph.count);
    this.#mayGrow = new Uint8Array(graph.count);
    this.#values.push(NONE);
    for (let at = 0; at < values.length; at++) {
      const value = values[at];
      const opcode = graph.opcode(value);
      const isSource = opcode === Op.INPUT || opcode === Op.RESULT || opcode === Op.MULTIEQUAL;
      if (demand[value] >= graph.size(value)) continue;
      const mayGrow = this.#mayGrow;
      const passesDemandOn =
        mayGrow[graph.left(value)] | mayGrow[graph.right(value)] | mayGrow[graph.operand(value, 2)];
      if (isSource || passesDemandOn || opcode === Op.PURE_CALLOTHER) mayGrow[value] = 1;
    }
  }

  /** 0 if no further demand on the value can matter. */
  ofUse(value: Value): number {
    return this.#mayGrow[value] ? this.of(value) : 0;
  }

  of(value: Value): number {
    if (this.#numbers[value] === 0) {
      this.#numbers[value] = this.#values.length;
      this.#values.push(value);
    }
    return this.#numbers[value];
  }

  #roleOf(value: Value, isReadDirectly: Uint8Array): Role {
    const { graph } = this.#state.fn;
    const opcode = graph.opcode(value);
    if (opcode === Op.INPUT || opcode === Op.RESULT) return isReadDirectly[value] ? Role.Computing : Role.Merging;
    // Code that writes a register's low byte alone does not mind what the rest holds, though it may pass that on.
    const isRest = opcode === Op.SUBPIECE && graph.extra(value) === 1 && graph.size(value) >= 3;
    if (opcode === Op.MULTIEQUAL || isRest) return Role.Merging;
    return opcode === Op.PIECE || opcode === Op.SUBPIECE ? Role.Moving : Role.Computing;
  }

  /** Follows the edges from every value that has an id, giving ids to the values on the way. */
  finish(isReadDirectly: Uint8Array): Pick<Summary, "demand" | "roles" | "edgeStarts" | "edges"> {
    const values = this.#values;
    starts.length = 0;
    edges.length = 0;
    starts.extend(2);
    const add = (operand: Value, more: number, most: number): void => {
      if (!this.#mayGrow[operand]) return;
      edges.push(this.of(operand));
      edges.push(more);
      edges.push(most);
    };
    for (let valueId = 1; valueId < values.length; valueId++) {
      forEachDemand(this.#state.fn, values.get(valueId), add);
      starts.push(edges.length);
    }
    const demand = new Uint8Array(values.length);
    const roles = new Uint8Array(values.length);
    for (let valueId = 0; valueId < values.length; valueId++) {
      demand[valueId] = this.demand[values.get(valueId)];
      roles[valueId] = this.#roleOf(values.get(valueId), isReadDirectly);
    }
    return { demand, roles, edgeStarts: starts.toTypedArray(), edges: edges.toTypedArray() };
  }
}

/** What branches, effects and the calls with a prototype read. */
export function certainDemand({ fn, sites, environment }: Parts<"fn" | "environment" | "sites">): Uint8Array {
  const { graph, blocks } = fn;
  return propagateDemand(fn, (ask) => {
    const askAll = (operand: Value): void => ask(operand, ALL_BYTES);
    const askDeclared = (op: Value, { parameters }: Prototype): void => {
      const [target, ...held] = graph.list(op);
      const passed = fn.calls[graph.extra(op)].arguments.map((storage) => environment.locations.locationOf(storage));
      for (const { parts } of parameters) {
        for (const { location, size, extension } of parts)
          ask(held[passed.indexOf(location)] ?? target, extension === "float" ? ALL_BYTES : size);
      }
    };
    for (let index = 0; index < blocks.length; index++) {
      const { condition, ops } = blocks[index];
      askAll(condition);
      for (let at = 0; at < ops.length; at++) {
        const op = ops[at];
        const opcode = graph.opcode(op);
        if (opcode === Op.CALL) {
          const { prototype } = sites[graph.extra(op)];
          askAll(graph.input(op, 0));
          if (prototype !== null) askDeclared(op, prototype);
        } else if (opcode !== Op.RETURN && isEffect(graph, op)) {
          forEachDemand(fn, op, askAll);
        }
      }
    }
  });
}
