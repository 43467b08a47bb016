// The schedule decides which values get a variable, and in which order the statements of each block come. Every other
// value is written out inside the statement that uses it.
//
//     v1 = LOAD p;  v2 = v1 * 3;  v3 = v2 + 1;  STORE q, v3       becomes       *q = *p * 3 + 1;
//
// There are three steps, each in its file: `naming.ts` chooses the values that get a variable, and their block;
// `order.ts` puts them among the block's effects; `inline.ts` moves loads and calls into their one user.
//
// Layer: variables. It may import idioms and the layers before that.
import type { FunctionIr } from "../ir/function.ts";
import type { Graph, Value } from "../ir/graph.ts";
import { liveValues } from "../ir/walk.ts";
import { inlineLoads } from "./inline.ts";
import { chooseVariables } from "./naming.ts";
import { orderStatements } from "./order.ts";

export interface Schedule {
  /** Each after its operands, but for phis. */
  readonly values: readonly Value[];
  /** By value: whether it has a variable. */
  readonly isNamed: Uint8Array;
  /** Whether a call may stand inside an expression. `setjmp` is defined only as a statement or a plain test. */
  readonly movesCalls: boolean;
  /** For each block: its effects, and the named values that it computes. */
  readonly statements: readonly (readonly Value[])[];
}

/** `setjmp` is only defined as a statement or a plain test, so a function with one has `movesCalls` off. */
export function scheduleValues(fn: FunctionIr, movesCalls: boolean): Schedule {
  const values = liveValues(fn);
  const choice = chooseVariables(fn, values);
  const { isNamed } = choice;
  const statements = orderStatements(fn, values, choice);
  inlineLoads(fn, statements, choice, movesCalls);
  return { values, isNamed, movesCalls, statements };
}

/** Calls `visit` on each variable that writing this value out reads. What is written out is only a few levels deep. */
export function forEachRead(graph: Graph, isNamed: Uint8Array, value: Value, visit: (read: Value) => void): void {
  if (isNamed[value]) visit(value);
  else
    for (let index = graph.inputCount(value) - 1; index >= 0; index--)
      forEachRead(graph, isNamed, graph.input(value, index), visit);
}
