// The pass `table-ends`. A loop's bound may lie at or past the end of its table, and so in the next section, or in a
// library's variable that the loader copies there. Once the C is rebuilt the two lie apart, so the bound must be named
// from the table's side:
//
//     p = table; ... p != &stdout       becomes       p != table + 40
//
// The builder would fold that sum again, so nothing may simplify the graph afterwards.
//
// Layer: idioms. It may import signatures and the layers before that.

import type { FunctionIr } from "../ir/function.ts";
import { type Graph, NONE, type Value } from "../ir/graph.ts";
import { withoutOffset } from "../ir/match.ts";
import { liveValues, phiSources } from "../ir/walk.ts";
import { Op } from "../pcode/opcode.ts";
import type { Parts } from "../state/function-state.ts";

const COMPARISONS = new Set([Op.INT_EQUAL, Op.INT_NOTEQUAL, Op.INT_LESS, Op.INT_LESSEQUAL]);

export function anchorTableEnds({ fn, builder, environment }: Parts<"fn" | "builder" | "environment">): boolean {
  const { graph } = fn;
  const fromTable = (bound: Value, other: Value): Value => {
    if (graph.opcode(bound) !== Op.ADDRESS || !isStepped(graph, other)) return bound;
    const end = graph.number(bound);
    const walked = startOfWalk(fn, other);
    let start = walked !== undefined && walked < end && environment.areApart(walked, end) ? walked : undefined;
    if (environment.endsAtCopy(end)) start ??= end - 1n;
    if (start === undefined) return bound;
    const size = graph.size(bound);
    return graph.intern(
      Op.INT_ADD,
      size,
      graph.literal(Op.ADDRESS, size, start),
      builder.constant(size, end - start),
      NONE,
      0,
    );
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

/** The one address from which a loop's pointer starts, if it has one. */
function startOfWalk(fn: FunctionIr, pointer: Value): bigint | undefined {
  const { graph } = fn;
  const sources = phiSources(fn, [withoutOffset(graph, pointer)]);
  const starts = sources.filter((source) => graph.opcode(source) !== Op.INT_ADD);
  return starts.length === 1 && graph.opcode(starts[0]) === Op.ADDRESS ? graph.number(starts[0]) : undefined;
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
