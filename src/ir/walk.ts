// Walks over the values of a function. None of them recurses, since the input decides how deep an expression is.
//
// Layer: ir. It may import formats and the layers before that.

import { IntList } from "../containers/int-list.ts";
import { SparseSet } from "../containers/sparse-set.ts";
import { Op } from "../pcode/opcode.ts";
import type { FunctionIr } from "./function.ts";
import { type Call, Exit, isEffect } from "./function.ts";
import { type Graph, NONE, type Value } from "./graph.ts";

// No walk starts another, so these serve all.
/** Values that are still to be walked from. */
const waiting = new IntList<Value>(256);
/** A negative entry is a value whose operands are done. */
const stack = new IntList(256);
const order = new IntList<Value>(256);

/**
 * The roots and all that they use, each value after its operands. Only a phi may come before its inputs, as it must in
 * a loop. The graph must have no replacements that `simplify` has yet to carry through.
 */
export function postorder({ graph }: FunctionIr, roots: readonly Value[]): Value[] {
  waiting.length = 0;
  for (const root of roots) waiting.push(root);
  return walkFromWaiting(graph);
}

function walkFromWaiting(graph: Graph): Value[] {
  const isSeen = new Uint8Array(graph.count);
  isSeen[NONE] = 1;
  order.length = 0;
  for (let next = 0; next < waiting.length; next++) {
    stack.push(waiting.get(next));
    while (stack.length > 0) {
      const value = stack.pop() as Value;
      if (value < 0) order.push(-value as Value);
      else if (!isSeen[value]) enter(graph, value, isSeen);
    }
  }
  return order.toArray();
}

function enter(graph: Graph, value: Value, isSeen: Uint8Array): void {
  const count = graph.inputCount(value);
  const isPhi = graph.opcode(value) === Op.MULTIEQUAL;
  isSeen[value] = 1;
  stack.push(-value);
  for (let index = 0; index < count; index++) {
    const operand = graph.input(value, index);
    if (isSeen[operand]) continue;
    if (isPhi) waiting.push(operand);
    else stack.push(operand);
  }
}

/** Every value that the function's behaviour depends on, in `postorder`. */
export function liveValues(fn: FunctionIr): readonly Value[] {
  const { editCount } = fn.graph;
  if (fn.knownLive?.editCount !== editCount) fn.knownLive = { values: findLiveValues(fn), editCount };
  return fn.knownLive.values;
}

/** The effects and the branch conditions are the roots: all else lives only for their sake. */
export function findLiveValues({ graph, blocks }: FunctionIr): Value[] {
  waiting.length = 0;
  for (let index = 0; index < blocks.length; index++) {
    const { ops, condition } = blocks[index];
    for (let at = 0; at < ops.length; at++) if (isEffect(graph, ops[at])) waiting.push(ops[at]);
    if (condition !== NONE) waiting.push(condition);
  }
  return walkFromWaiting(graph);
}

/** Hot code uses `Graph.inputCount` and `Graph.input`, which make no array. */
export function operandsOf(fn: FunctionIr, value: Value): readonly Value[] {
  const { graph } = fn;
  const a = graph.left(value);
  if (a === NONE) return graph.list(value);
  const b = graph.right(value);
  if (b === NONE) return [a];
  const c = graph.operand(value, 2);
  return c === NONE ? [a, b] : [a, b, c];
}

const reached = new SparseSet<Value>();

/** The values, other than phis, that these may be: what reaches them through phis alone. */
export function phiSources({ graph }: FunctionIr, values: readonly Value[]): Value[] {
  reached.clear();
  order.length = 0;
  for (let at = 0; at < values.length; at++) reached.add(values[at]);
  for (let number = 0; number < reached.size; number++) {
    const value = reached.member(number);
    const inputs = graph.list(value);
    if (graph.opcode(value) !== Op.MULTIEQUAL) order.push(value);
    else for (let edge = 0; edge < inputs.length; edge++) reached.add(inputs[edge]);
  }
  return order.toArray();
}

/** The first of `phiSources`. */
export function nearestSource({ graph }: FunctionIr, start: Value): Value {
  if (graph.opcode(start) !== Op.MULTIEQUAL) return start;
  reached.clear();
  reached.add(start);
  for (let number = 0; number < reached.size; number++) {
    const inputs = graph.list(reached.member(number));
    for (let edge = 0; edge < inputs.length; edge++) {
      if (graph.opcode(inputs[edge]) !== Op.MULTIEQUAL) return inputs[edge];
      reached.add(inputs[edge]);
    }
  }
  return start;
}

/** How many live users each value has. */
export function countUses(fn: FunctionIr, values: readonly Value[] = liveValues(fn)): Int32Array {
  const { graph, blocks } = fn;
  const uses = new Int32Array(graph.count);
  for (let at = 0; at < values.length; at++) {
    for (let index = graph.inputCount(values[at]) - 1; index >= 0; index--) uses[graph.input(values[at], index)]++;
  }
  for (let index = 0; index < blocks.length; index++) uses[blocks[index].condition]++;
  return uses;
}

/** The ops with this opcode that stand in a block, in the order of the blocks. */
export function opsWith({ graph, blocks }: FunctionIr, opcode: Op): Value[] {
  order.length = 0;
  for (let index = 0; index < blocks.length; index++) {
    const { ops } = blocks[index];
    for (let at = 0; at < ops.length; at++) if (graph.opcode(ops[at]) === opcode) order.push(ops[at]);
  }
  return order.toArray();
}

/** The calls that still stand in a block. `fn.calls` also keeps those that a pass has removed. */
export function liveCalls(fn: FunctionIr): Call[] {
  return fn.calls.length === 0 ? [] : opsWith(fn, Op.CALL).map((op) => fn.calls[fn.graph.extra(op)]);
}

export function returnOps({ blocks }: FunctionIr): Value[] {
  order.length = 0;
  for (let index = 0; index < blocks.length; index++) {
    const { exit, ops } = blocks[index];
    if (exit === Exit.Return) order.push(ops[ops.length - 1]);
  }
  return order.toArray();
}
