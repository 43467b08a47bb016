// The end of a file's own table may be the start of a library's variable that the loader copies there. Once rebuilt,
// the two lie apart, so the bound of a loop must be named from the table's side.
import { type Graph, NONE, type Value } from "../ir/graph.ts";
import { liveValues } from "../ir/walk.ts";
import { Op } from "../pcode/opcode.ts";
import type { FunctionState } from "../state/environment.ts";

const COMPARISONS = new Set([Op.INT_EQUAL, Op.INT_NOTEQUAL, Op.INT_LESS, Op.INT_LESSEQUAL]);

function isStepped(graph: Graph, value: Value): boolean {
  const isSum = (own: Value): boolean => graph.opcode(own) === Op.INT_ADD;
  return isSum(value) || (graph.opcode(value) === Op.MULTIEQUAL && graph.list(value).some(isSum));
}

export function anchorEnds({ fn, builder, environment }: FunctionState): void {
  const { graph } = fn;
  for (const test of liveValues(fn)) {
    if (!COMPARISONS.has(graph.opcode(test))) continue;
    for (const side of [0, 1]) {
      const end = graph.operand(test, side);
      if (graph.opcode(end) !== Op.ADDRESS || !isStepped(graph, graph.operand(test, 1 - side))) continue;
      if (!environment.endsAtCopy(graph.number(end))) continue;
      const size = graph.size(end);
      const last = graph.literal(Op.ADDRESS, size, graph.number(end) - 1n);
      // The builder would fold the sum again.
      graph.setOperand(test, side, graph.intern(Op.INT_ADD, size, last, builder.constant(size, 1n), NONE, 0));
    }
  }
}
