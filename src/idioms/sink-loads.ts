// The pass `sink-loads`. A loop that loads a value before it starts, and again at its end, may load it once at its top:
//
//     c = *p; while (c) { ...; p++; c = *p; }       becomes       while (*p) { ...; p++; }
//
// Each load must have no other use, and no effect may follow it in its block.
//
// Layer: idioms. It may import signatures and the layers before that.

import { type Block, Exit, isEffect } from "../ir/function.ts";
import { NONE, type Value } from "../ir/graph.ts";
import { countUses } from "../ir/walk.ts";
import { Op } from "../pcode/opcode.ts";
import type { Editor } from "../simplify/editor.ts";

export function sinkLoads(editor: Editor): boolean {
  const { fn } = editor;
  const { graph } = fn;
  const merges = fn.blocks.filter(
    ({ predecessors, phis }) =>
      predecessors.length === 2 && phis.length > 0 && predecessors.every(({ exit }) => exit === Exit.Jump),
  );
  if (merges.length === 0) return false;
  const uses = countUses(fn);
  const canSink = (load: Value, from: Block): boolean => {
    const at = from.ops.indexOf(load);
    return (
      at >= 0 &&
      graph.opcode(load) === Op.LOAD &&
      uses[load] === 1 &&
      from.ops.slice(at).every((op) => !isEffect(graph, op))
    );
  };

  let hasChanged = false;
  for (const block of merges) {
    const sunk: Value[] = [];
    for (const phi of block.phis) {
      const loads = graph.list(phi);
      const areMovable = loads.every((load, edge) => canSink(load, block.predecessors[edge]));
      if (!areMovable || graph.extra(loads[0]) !== graph.extra(loads[1])) continue;
      const address = mergedAddress(editor, block, graph.left(loads[0]), graph.left(loads[1]), phi);
      // The new load goes first in its block, so the address of an earlier one must not wait for it.
      const isAddressOfSunk = sunk.some((load) => graph.left(load) === phi || graph.left(graph.left(load)) === phi);
      if (address === NONE || isAddressOfSunk) continue;
      graph.currentOrigin = graph.origin(loads[1]);
      const load = graph.create(Op.LOAD, graph.size(phi), address, NONE, graph.extra(loads[0]));
      block.ops.unshift(load);
      sunk.push(load);
      graph.replace(phi, load);
      hasChanged = true;
    }
  }
  return hasChanged;
}

/** One address for two, or NONE. With a phi `q` of `p` and `p + 4`, both `p + 1` and `p + 5` are `q + 1`. */
function mergedAddress(
  { fn: { graph }, builder }: Editor,
  block: Block,
  first: Value,
  second: Value,
  loaded: Value,
): Value {
  if (first === second && graph.opcode(first) === Op.ADDRESS) return first;
  const size = graph.size(first);
  for (const phi of block.phis) {
    if (phi === loaded || graph.resolve(phi) !== phi || graph.size(phi) !== size) continue;
    const [left, right] = [first, second].map((pointer, edge) =>
      builder.make(Op.INT_SUB, size, pointer, graph.list(phi)[edge]),
    );
    if (left === right && graph.isConstant(left)) return builder.make(Op.INT_ADD, size, phi, left);
  }
  return NONE;
}
