// The pass `tested-values`. Where `x == 2` is known to hold, a compiler may write 2 for `x`:
//
//     if (x == 2) y = 2; else y = x;       y = phi(2, x)       becomes       y = phi(x, x)
//
// A phi that takes `x` on its other edges can take it on this one too. That saves an assignment, and often the phi.
//
// Layer: idioms. It may import signatures and the layers before that.

import { EMPTY } from "../containers/arrays.ts";
import { type Block, Exit, type FunctionIr } from "../ir/function.ts";
import type { Graph, Value } from "../ir/graph.ts";
import { Op } from "../pcode/opcode.ts";

const MAX_STEPS = 8;

const MAX_PREDECESSORS = 16;

/** Whether the way to an edge has shown that a value equals a constant. */
function isKnownAt(graph: Graph, value: Value, constant: Value, from: Block, to: Block): boolean {
  let block = from;
  let next = to;
  for (let steps = 0; steps < MAX_STEPS; steps++) {
    const opcode = graph.opcode(block.condition);
    const isTest =
      block.exit === Exit.Branch && graph.left(block.condition) === value && graph.right(block.condition) === constant;
    if (isTest && opcode === (block.successors[0] === next ? Op.INT_EQUAL : Op.INT_NOTEQUAL)) return true;
    const cases =
      block.exit === Exit.Switch && block.condition === value ? block.cases[block.successors.indexOf(next)] : EMPTY;
    if (cases.length === 1 && cases[0] === graph.number(constant)) return true;
    if (block.predecessors.length !== 1) return false;
    next = block;
    block = block.predecessors[0];
  }
  return false;
}

export function restoreTestedValues({ graph, blocks }: FunctionIr): boolean {
  let hasChanged = false;
  for (let index = 0; index < blocks.length; index++) {
    const block = blocks[index];
    if (block.predecessors.length > MAX_PREDECESSORS) continue;
    for (let at = 0; at < block.phis.length; at++) if (restoreInputs(graph, block, block.phis[at])) hasChanged = true;
  }
  return hasChanged;
}

function restoreInputs(graph: Graph, block: Block, phi: Value): boolean {
  const inputs = graph.list(phi);
  let hasChanged = false;
  for (let edge = 0; edge < inputs.length; edge++) {
    // The phi itself is tried first, and then each of its inputs.
    for (let at = -1; at < inputs.length && graph.isConstant(inputs[edge]); at++) {
      const candidate = at < 0 ? phi : inputs[at];
      if (!graph.isPinned(candidate) || !isKnownAt(graph, candidate, inputs[edge], block.predecessors[edge], block))
        continue;
      inputs[edge] = candidate;
      hasChanged = true;
    }
  }
  return hasChanged;
}
