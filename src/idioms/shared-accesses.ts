// The pass `shared-accesses` makes volatile each direct access to what a signal handler or another thread may touch:
//
//     stage = 1; *probe; stage = 2;       the C compiler may no longer drop the first store
//
// Layer: idioms. It may import signatures and the layers before that.
import { type FunctionIr, VOLATILE } from "../ir/function.ts";
import { NONE } from "../ir/graph.ts";
import { Op } from "../pcode/opcode.ts";
import { isMemoryAccess } from "../pcode/opcode-classes.ts";

export function markSharedAccesses({ graph, blocks }: FunctionIr, shared: ReadonlySet<bigint>): boolean {
  if (shared.size === 0) return false;
  let hasChanged = false;
  for (const op of blocks.flatMap(({ ops }) => ops)) {
    const pointer = isMemoryAccess(graph.opcode(op)) ? graph.left(op) : NONE;
    const base = graph.opcode(pointer) === Op.INT_ADD ? graph.right(pointer) : pointer;
    if (graph.opcode(base) !== Op.ADDRESS || !shared.has(graph.number(base))) continue;
    graph.setExtra(op, graph.extra(op) | VOLATILE);
    hasChanged = true;
  }
  return hasChanged;
}
