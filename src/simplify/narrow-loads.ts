// The pass `narrow-loads`. A compiler may load a whole word where it needs only the field at its start:
//
//     (uint8_t)*(uint32_t *)p     becomes     *(uint8_t *)p
//
// It takes a store of the narrow size to the same address as proof that the field is narrow.
//
// Layer: simplify. It may import ir and the layers before that.

import { UNALIGNED } from "../ir/function.ts";
import { NONE, type Value } from "../ir/graph.ts";
import { opsWith } from "../ir/walk.ts";
import { Op } from "../pcode/opcode.ts";
import { demandedBytes } from "./demand.ts";
import type { Editor } from "./editor.ts";

/** No access is as large. */
const SIZE_LIMIT = 256;

export function narrowLoads({ fn, builder }: Editor): boolean {
  const { graph } = fn;
  if (fn.dataSpace.isBigEndian) return false;
  const stored = new Set<number>();
  const keyOf = (access: Value, size: number): number => graph.left(access) * SIZE_LIMIT + size;
  for (const op of opsWith(fn, Op.STORE)) stored.add(keyOf(op, graph.size(graph.right(op))));
  const mayNarrow = (load: Value): boolean => {
    for (let size = 1; size < graph.size(load); size++) if (stored.has(keyOf(load, size))) return true;
    return false;
  };
  if (stored.size === 0 || !opsWith(fn, Op.LOAD).some(mayNarrow)) return false;
  const demand = demandedBytes(fn);
  let hasChanged = false;
  for (const { ops } of fn.blocks) {
    for (const [at, op] of ops.entries()) {
      const isWide = graph.opcode(op) === Op.LOAD && graph.extra(op) < UNALIGNED && demand[op] < graph.size(op);
      if (!isWide || !stored.has(keyOf(op, demand[op]))) continue;
      graph.currentOrigin = graph.origin(op);
      ops[at] = graph.create(Op.LOAD, demand[op], graph.left(op), NONE, graph.extra(op));
      graph.replace(op, builder.resize(ops[at], graph.size(op)));
      hasChanged = true;
    }
  }
  return hasChanged;
}
