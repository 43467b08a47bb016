// The pass `table-ends`. The end of a file's own table may be the start of a library's variable, which the loader
// copies there. Once the C is rebuilt the two lie apart, so a loop's bound must be named from the table's side:
//
//     p != &stdout       becomes       p != (last byte of the table) + 1
//
// The builder would fold that sum again, so nothing may simplify the graph afterwards.
//
// Layer: idioms. It may import signatures and the layers before that.

import type { FunctionIr } from "../ir/function.ts";
import { type Graph, NONE, type Value } from "../ir/graph.ts";
import { liveValues } from "../ir/walk.ts";
import { Op } from "../pcode/opcode.ts";
import type { Parts } from "../state/function-state.ts";

const COMPARISONS = new Set([Op.INT_EQUAL, Op.INT_NOTEQUAL, Op.INT_LESS, Op.INT_LESSEQUAL]);

export function anchorTableEnds({ fn, builder, environment }: Parts<"fn" | "builder" | "environment">): boolean {
  const { graph } = fn;
  const fromTable = (bound: Value, other: Value): Value => {
    if (graph.opcode(bound) !== Op.ADDRESS || !isStepped(graph, other) || !environment.endsAtCopy(graph.number(bound)))
      return bound;
    const size = graph.size(bound);
    const last = graph.literal(Op.ADDRESS, size, graph.number(bound) - 1n);
    return graph.intern(Op.INT_ADD, size, last, builder.constant(size, 1n), NONE, 0);
  };
  const values = liveValues(fn);
  let hasChanged = false;
  for (let at = 0; at < values.length; at++) {
    const test = values[at];
    const a = graph.left(test);
    const b = graph.right(test);
    if ((graph.opcode(a) !== Op.ADDRESS && graph.opcode(b) !== Op.ADDRESS) || !COMPARISONS.has(graph.opcode(test)))
      continue;
    const left = fromTable(a, b);
    const right = fromTable(b, a);
    if (left === a && right === b) continue;
    graph.replace(test, graph.duplicate(test, left, right, NONE));
    hasChanged = true;
  }
  if (hasChanged) carryUnfolded(fn, values);
  return hasChanged;
}

function isStepped(graph: Graph, value: Value): boolean {
  const isSum = (candidate: Value): boolean => graph.opcode(candidate) === Op.INT_ADD;
  return isSum(value) || (graph.opcode(value) === Op.MULTIEQUAL && graph.list(value).some(isSum));
}

/** Carries the replacements through to their users, as `simplify` does, but folds nothing. */
function carryUnfolded({ graph, blocks }: FunctionIr, values: readonly Value[]): void {
  for (const value of values) {
    const current = graph.resolve(value);
    const old = [0, 1, 2].map((index) => graph.operand(current, index));
    const [a, b, c] = old.map((operand) => graph.resolve(operand));
    if (a === old[0] && b === old[1] && c === old[2]) continue;
    if (graph.isPinned(current)) {
      graph.setOperand(current, 0, a);
      graph.setOperand(current, 1, b);
    } else {
      graph.replace(current, graph.duplicate(current, a, b, c));
    }
  }
  // Last, since a phi's inputs may come after it.
  for (const value of values) {
    const list = graph.list(value);
    for (let at = 0; at < list.length; at++) list[at] = graph.resolve(list[at]);
  }
  for (const block of blocks) block.condition = graph.resolve(block.condition);
}
