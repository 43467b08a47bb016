// Walks over the values of a function. None of them recurses, since the input decides how deep an expression is.
//
// Layer: ir. It may import formats and the layers before that.
import { Op } from "../pcode/opcode.ts";
import type { FunctionIr } from "./function.ts";
import { type Call, Exit, isEffect } from "./function.ts";
import { NONE, type Value } from "./graph.ts";

/** The effects and the branch conditions: all else lives only for their sake. */
export function rootsOf(fn: FunctionIr): Value[] {
  const roots: Value[] = [];
  for (const block of fn.blocks) {
    for (const op of block.ops) if (isEffect(fn.graph, op)) roots.push(op);
    if (block.condition !== NONE) roots.push(block.condition);
  }
  return roots;
}

/**
 * The roots and all that they use, each value after its operands. Only a phi may come before its inputs, as it must in
 * a loop. The graph must have no replacements that `simplify` has yet to carry through.
 */
export function postorder(fn: FunctionIr, roots: readonly Value[]): Value[] {
  const { graph } = fn;
  const seen = new Uint8Array(graph.count);
  const order: Value[] = [];
  const waiting = [...roots];
  // A negative entry is a value whose operands are done.
  const stack: number[] = [];
  for (let next = 0; next < waiting.length; next++) {
    for (let entry: number | undefined = waiting[next]; entry !== undefined; entry = stack.pop()) {
      if (entry < 0) {
        order.push(-entry as Value);
        continue;
      }
      if (entry === NONE || seen[entry]) continue;
      seen[entry] = 1;
      const value = entry as Value;
      stack.push(-value);
      const list = graph.list(value);
      const destination = graph.opcode(value) === Op.MULTIEQUAL ? waiting : stack;
      for (let index = 0; index < list.length; index++) destination.push(list[index]);
      for (let index = 0; index < 3; index++) {
        const operand = graph.operand(value, index);
        if (operand === NONE) break;
        if (!seen[operand]) stack.push(operand);
      }
    }
  }
  return order;
}

/** Every value that the function's behaviour depends on, in `postorder`. */
export function liveValues(fn: FunctionIr): Value[] {
  return postorder(fn, rootsOf(fn));
}

export function operandsOf(fn: FunctionIr, value: Value): readonly Value[] {
  const { graph } = fn;
  const a = graph.left(value);
  if (a === NONE) return graph.list(value);
  const b = graph.right(value);
  if (b === NONE) return [a];
  const c = graph.operand(value, 2);
  return c === NONE ? [a, b] : [a, b, c];
}

/** The values, other than phis, that these may be: what reaches them through phis alone. */
export function phiSources(fn: FunctionIr, values: readonly Value[]): Value[] {
  const seen = new Set(values);
  const sources: Value[] = [];
  for (const value of seen) {
    if (fn.graph.opcode(value) !== Op.MULTIEQUAL) sources.push(value);
    else for (const input of fn.graph.list(value)) seen.add(input);
  }
  return sources;
}

/** The first of `phiSources`. */
export function nearestSource({ graph }: FunctionIr, start: Value): Value {
  if (graph.opcode(start) !== Op.MULTIEQUAL) return start;
  const seen = new Set([start]);
  for (const phi of seen) {
    const source = graph.list(phi).find((input) => graph.opcode(input) !== Op.MULTIEQUAL);
    if (source !== undefined) return source;
    for (const input of graph.list(phi)) seen.add(input);
  }
  return start;
}

/** How many live users each value has. */
export function countUses(fn: FunctionIr, values: readonly Value[] = liveValues(fn)): Int32Array {
  const uses = new Int32Array(fn.graph.count);
  for (const value of values) for (const operand of operandsOf(fn, value)) uses[operand]++;
  for (const { condition } of fn.blocks) uses[condition]++;
  return uses;
}

/** The calls that still stand in a block. `fn.calls` also keeps those that a pass has removed. */
export function liveCalls(fn: FunctionIr): Call[] {
  const calls: Call[] = [];
  for (const { ops } of fn.blocks) {
    for (const op of ops) if (fn.graph.opcode(op) === Op.CALL) calls.push(fn.calls[fn.graph.extra(op)]);
  }
  return calls;
}

export function returnOps(fn: FunctionIr): Value[] {
  return fn.blocks.filter(({ exit }) => exit === Exit.Return).map(({ ops }) => ops[ops.length - 1]);
}
