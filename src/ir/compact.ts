// Garbage collection for the graph. Lifting and simplifying leave far more dead values than live ones, in storage that
// the next function reuses. A function that is to be kept gets a graph that holds only its live values.
//
// Layer: ir. It may import formats and the layers before that.

import { isLiteral } from "../pcode/opcode-classes.ts";
import type { FunctionIr } from "./function.ts";
import { Graph, NONE, type Value } from "./graph.ts";
import { liveValues } from "./walk.ts";

/** Gives the function a new graph. Returns where each old value went: to NONE if it was dead. */
export function compact(fn: FunctionIr): (value: Value) => Value {
  const old = fn.graph;
  const values = liveValues(fn);
  const graph = new Graph(values.length + (values.length >> 2) + 16);
  const moved = new Int32Array(old.count);
  const at = (value: Value): Value => moved[value] as Value;
  for (const value of values) {
    const opcode = old.opcode(value);
    const size = old.size(value);
    graph.currentOrigin = old.origin(value);
    const [a, b, c] = [at(old.left(value)), at(old.right(value)), at(old.operand(value, 2))];
    if (isLiteral(opcode)) moved[value] = graph.literal(opcode, size, old.number(value));
    else if (old.isPinned(value)) moved[value] = graph.create(opcode, size, a, b, old.extra(value));
    else moved[value] = graph.intern(opcode, size, a, b, c, old.extra(value));
    graph.setPossibleBits(at(value), old.lowBits(value), old.highBits(value));
  }
  // Lists come last, since a phi's inputs may have moved after it.
  for (const value of values) if (old.list(value).length > 0) graph.setList(at(value), old.list(value).map(at));
  const keep = (ops: readonly Value[]): Value[] => ops.map(at).filter((op) => op !== NONE);
  for (const block of fn.blocks) {
    block.phis = keep(block.phis);
    block.ops = keep(block.ops);
    block.condition = at(block.condition);
  }
  for (const call of fn.calls) call.value = at(call.value);
  fn.missingCode = new Map(
    [...fn.missingCode].filter(([trap]) => at(trap) !== NONE).map(([trap, missing]) => [at(trap), missing]),
  );
  fn.graph = graph;
  return at;
}
