import { NONE, type Value } from "../ir/graph.ts";
import { asSum } from "../ir/linear.ts";
import { Op } from "../pcode/opcode.ts";
import type { FunctionState } from "../state/environment.ts";

export const CLASS_TABLE = "__ctype_b_loc";

/** A compiler loads just the byte of a `ctype` entry that holds the bit. This loads the entry, as the source did. */
export function widenClassLoads({ fn, builder, sites }: FunctionState): boolean {
  const { graph } = fn;
  if (!sites.some(({ callee }) => callee?.target === CLASS_TABLE)) return false;
  const isTable = (value: Value): boolean =>
    graph.opcode(value) === Op.LOAD &&
    graph.opcode(graph.left(value)) === Op.RESULT &&
    sites[graph.extra(graph.left(graph.left(value)))].callee?.target === CLASS_TABLE;
  let hasChanged = false;
  for (const { ops } of fn.blocks) {
    for (const [at, op] of ops.entries()) {
      if (graph.opcode(op) !== Op.LOAD || graph.size(op) !== 1) continue;
      const { terms, constant } = asSum(graph, graph.left(op));
      const isEntry = terms.every(({ value, factor }) => (isTable(value) ? factor === 1n : factor % 2n === 0n));
      if (!isEntry || !terms.some(({ value }) => isTable(value))) continue;
      graph.currentOrigin = graph.origin(op);
      const odd = constant & 1n;
      ops[at] = graph.create(Op.LOAD, 2, builder.withNumber(Op.INT_ADD, graph.left(op), -odd), NONE, graph.extra(op));
      graph.replace(op, builder.slice(ops[at], Number(odd) ^ Number(fn.dataSpace.isBigEndian), 1));
      hasChanged = true;
    }
  }
  return hasChanged;
}
