// The pass `ctype-loads`. glibc's `isalpha(c)` tests one bit of a 16-bit table entry, and a compiler loads just the
// byte that holds the bit:
//
//     *((uint8_t *)table + 2 * c + 1) & 4      becomes      table[c] & 0x400
//
// In that form `c/shorthand/library-macros.ts` knows it for the macro.
//
// Layer: idioms. It may import signatures and the layers before that.
import { NONE, type Value } from "../ir/graph.ts";
import { asSum } from "../ir/linear.ts";
import { callIndexOf } from "../ir/match.ts";
import { Op } from "../pcode/opcode.ts";
import type { Parts } from "../state/function-state.ts";

export const CLASS_TABLE = "__ctype_b_loc";

export function widenClassLoads({ fn, builder, sites }: Parts<"fn" | "builder" | "sites">): boolean {
  const { graph } = fn;
  if (!sites.some(({ callee }) => callee?.target === CLASS_TABLE)) return false;
  const isTable = (value: Value): boolean =>
    graph.opcode(value) === Op.LOAD &&
    graph.opcode(graph.left(value)) === Op.RESULT &&
    sites[callIndexOf(graph, graph.left(value))].callee?.target === CLASS_TABLE;
  let hasChanged = false;
  for (const { ops } of fn.blocks) {
    for (const [at, op] of ops.entries()) {
      if (graph.opcode(op) !== Op.LOAD || graph.size(op) !== 1) continue;
      const { terms, constant } = asSum(graph, graph.left(op));
      const isEntry = terms.every(({ value, factor }) => (isTable(value) ? factor === 1n : factor % 2n === 0n));
      if (!isEntry || !terms.some(({ value }) => isTable(value))) continue;
      graph.currentOrigin = graph.origin(op);
      const odd = constant & 1n;
      const significance = Number(fn.dataSpace.isBigEndian ? 1n - odd : odd);
      ops[at] = graph.create(Op.LOAD, 2, builder.withNumber(Op.INT_ADD, graph.left(op), -odd), NONE, graph.extra(op));
      graph.replace(op, builder.slice(ops[at], significance, 1));
      hasChanged = true;
    }
  }
  return hasChanged;
}
