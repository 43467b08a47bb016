import { Op } from "../pcode/opcode.ts";
import type { FunctionIr } from "./function.ts";
import { Graph, NONE, type Value } from "./graph.ts";
import { liveValues } from "./walk.ts";

/** Moves a function's live values to a graph of their own, so that it can be kept while others are analysed. Returns where each went. */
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
    if (opcode === Op.CONSTANT || opcode === Op.ADDRESS) moved[value] = graph.literal(opcode, size, old.number(value));
    else if (old.isPinned(value))
      moved[value] = graph.create(opcode, size, at(old.left(value)), at(old.right(value)), old.extra(value));
    else
      moved[value] = graph.intern(
        opcode,
        size,
        at(old.left(value)),
        at(old.right(value)),
        at(old.operand(value, 2)),
        old.extra(value),
      );
    graph.setPossibleBits(at(value), old.lowBits(value), old.highBits(value));
  }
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
