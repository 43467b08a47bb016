// The pass `pairs`. A 64-bit variable of a 32-bit processor lives in two registers, and so has two phis. If the code
// joins them anywhere, they become one:
//
//     PIECE(phi(a1, b1), phi(a0, b0))       becomes       phi(PIECE(a1, a0), PIECE(b1, b0))
//
// Layer: idioms. It may import signatures and the layers before that.

import { liveValues } from "../ir/walk.ts";
import { Op } from "../pcode/opcode.ts";
import type { Parts } from "../state/function-state.ts";

const HALF = 4;

export function joinPhis({ fn, builder, environment }: Parts<"fn" | "builder" | "environment">): boolean {
  const { graph } = fn;
  if (environment.target.abi.model.pointerSize !== HALF) return false;
  const homes = new Map(fn.blocks.flatMap((block) => block.phis.map((phi) => [phi, block] as const)));
  let hasChanged = false;
  for (const piece of liveValues(fn)) {
    const [high, low] = [graph.left(piece), graph.right(piece)];
    const home = homes.get(high);
    const isPair = graph.opcode(piece) === Op.PIECE && graph.size(high) === HALF && graph.size(low) === HALF;
    if (!isPair || home === undefined || home !== homes.get(low) || high === low) continue;
    graph.currentOrigin = graph.origin(low);
    const inputs = graph.list(high).map((input, edge) => builder.join(input, graph.list(low)[edge]));
    const wide = graph.createWithList(Op.MULTIEQUAL, 2 * HALF, inputs);
    home.phis.push(wide);
    graph.replace(high, builder.slice(wide, HALF, HALF));
    graph.replace(low, builder.slice(wide, 0, HALF));
    homes.delete(high);
    homes.delete(low);
    hasChanged = true;
  }
  return hasChanged;
}
