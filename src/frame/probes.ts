// The pass `stack-probes`. A function with a large frame may touch it page by page, so as not to jump the guard page:
//
//     do { sp -= 4096; *sp = 0; } while (sp != bound);     becomes     sp = bound;
//
// The stack pointer is then FRAME plus a constant again. The C compiler adds its own probes.
//
// Layer: frame. It may import lift and the layers before that.

import { Exit } from "../ir/function.ts";
import { Op } from "../pcode/opcode.ts";
import { isEquality } from "../pcode/opcode-classes.ts";
import type { Editor } from "../simplify/editor.ts";
import { withoutAddend } from "./stack-pointer.ts";

export function skipStackProbes(state: Editor): boolean {
  const { fn, builder } = state;
  const { graph } = fn;
  let hasChanged = false;
  for (const phi of new Set(fn.stackChecks.map((value) => withoutAddend(state, value)))) {
    if (graph.opcode(phi) !== Op.MULTIEQUAL) continue;
    const block = fn.blocks.find(({ phis }) => phis.includes(phi));
    if (block?.exit !== Exit.Branch || !block.successors.includes(block) || graph.list(phi).length !== 2) continue;
    const sides = [graph.left(block.condition), graph.right(block.condition)];
    const bound = sides.find((side) => builder.frameOffset(side) !== undefined);
    const moving = sides.find((side) => withoutAddend(state, side) === phi);
    const opcode = graph.opcode(block.condition);
    if (bound === undefined || moving === undefined || !isEquality(opcode)) continue;
    graph.replace(
      phi,
      builder.make(Op.INT_SUB, graph.size(phi), bound, builder.make(Op.INT_SUB, graph.size(phi), moving, phi)),
    );
    block.ops = [];
    hasChanged = true;
  }
  return hasChanged;
}
