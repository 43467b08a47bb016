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
  for (let index = 1; index < fn.blocks.length; index++) {
    const block = fn.blocks[index];
    while (canTakeSuccessor(block)) {
      takeSuccessor(block);
      hasJoined = true;
    }
  }
  if (hasJoined) reorderBlocks(fn);
  return hasJoined;
}

function canTakeSuccessor(block: Block): boolean {
  if (block.exit !== Exit.Jump || block.successors.length === 0) return false;
  const next = block.successors[0];
  return next !== block && next.predecessors.length === 1 && next.phis.length === 0;
}

function takeSuccessor(block: Block): void {
  const next = block.successors[0];
  if (block.ops.length === 0) block.ops = next.ops;
  else for (let at = 0; at < next.ops.length; at++) block.ops.push(next.ops[at]);
  block.exit = next.exit;
  block.condition = next.condition;
  block.cases = next.cases;
  block.successors = next.successors;
  for (let edge = 0; edge < next.successors.length; edge++) {
    const { predecessors } = next.successors[edge];
    predecessors[predecessors.indexOf(next)] = block;
  }
  next.successors = [];
}
