// The pass `float-saves`. On x86-64, the caller of a variadic function says in `al` how many float registers it passes,
// and the function saves them only if there are any:
//
//     if (al != 0) { save xmm0 ... xmm7 }       becomes       save xmm0 ... xmm7
//
// C cannot read `al`, and saving them always does no harm.
//
// Layer: frame. It may import lift and the layers before that.

import { Exit } from "../ir/function.ts";
import type { Value } from "../ir/graph.ts";
import { inputRegisterOf } from "../ir/match.ts";
import { postorder } from "../ir/walk.ts";
import { Op } from "../pcode/opcode.ts";
import type { Parts } from "../state/function-state.ts";
import { isStray } from "./accesses.ts";

const MAX_PROLOGUE_BLOCKS = 4;

export function saveFloatsAlways(state: Parts<"fn" | "builder" | "environment">): boolean {
  const { fn, builder, environment } = state;
  const { graph } = fn;
  if (environment.locations.convention.variadic.floatCountRegister === null) return false;
  const savesFloat = (op: Value): boolean => {
    const stored = graph.opcode(op) === Op.STORE ? graph.right(op) : op;
    const register = inputRegisterOf(fn, stored);
    return register !== undefined && environment.locations.floats.includes(register);
  };
  for (const block of fn.blocks.slice(0, MAX_PROLOGUE_BLOCKS)) {
    if (block.exit !== Exit.Branch) continue;
    const side = block.successors.findIndex(
      ({ ops, predecessors }) => predecessors.length === 1 && ops.some(savesFloat),
    );
    if (side < 0) continue;
    const leaves = postorder(fn, [block.condition]).filter(
      (value) => graph.isPinned(value) || graph.opcode(value) === Op.INPUT,
    );
    // The test must depend on nothing but `al`.
    if (!leaves.every((leaf) => isStray(state, leaf))) continue;
    block.condition = builder.constant(1, side === 0 ? 1n : 0n);
    return true;
  }
  return false;
}
