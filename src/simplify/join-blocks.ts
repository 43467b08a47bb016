// The pass `join-blocks` makes one block of two, where control has no other way out of the first or into the second:
//
//     b1: x; goto b2     b2: y; return        becomes        b1: x; y; return
//
// Folded branches leave such chains, and a load moves into the statement that uses it only within a block.
//
// Layer: simplify. It may import ir and the layers before that.

import { reorderBlocks } from "../ir/edges.ts";
import { type Block, Exit, type FunctionIr } from "../ir/function.ts";

export function joinBlocks(fn: FunctionIr): boolean {
  let hasJoined = false;
  // The entry block stays apart: it is kept for what the function does to its parameters.
  for (const block of fn.blocks.slice(1)) {
    while (canTakeSuccessor(block)) {
      takeSuccessor(block);
      hasJoined = true;
    }
  }
  if (hasJoined) reorderBlocks(fn);
  return hasJoined;
}

function canTakeSuccessor(block: Block): boolean {
  const [next] = block.successors;
  if (block.exit !== Exit.Jump || next === undefined || next === block) return false;
  return next.predecessors.length === 1 && next.phis.length === 0;
}

function takeSuccessor(block: Block): void {
  const [next] = block.successors;
  for (const op of next.ops) block.ops.push(op);
  block.exit = next.exit;
  block.condition = next.condition;
  block.cases = next.cases;
  block.successors = next.successors;
  for (const { predecessors } of next.successors) predecessors[predecessors.indexOf(next)] = block;
  next.successors = [];
}
