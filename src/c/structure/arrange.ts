// Decides where each block is written, as in Ramsey, "Beyond Relooper" (2022), but with `goto` for what is left over.
//
// A block that one edge reaches is written right there, as an arm of its `if`. One that several reach is written after
// the code of its immediate dominator, so that they all run into it. One that lies outside its dominator's loop is
// written after that loop, where `break` reaches it.
//
// Layer: c/structure. It may import c/tree and the layers before that.

import { computeDominators, dominates } from "../../ir/dominators.ts";
import { ordered, type StatementBlock } from "./graph.ts";

/** Returns the blocks in reverse postorder. */
export function arrange(all: readonly StatementBlock[]): StatementBlock[] {
  const order = ordered(all);
  computeDominators(order);
  findLoops(order);
  placeBlocks(order);
  return order;
}

/** Natural loops, innermost first. Each inner loop is stepped over as one block. */
function findLoops(order: readonly StatementBlock[]): void {
  const outermost = [...order];
  const find = (block: StatementBlock): StatementBlock => {
    let top = block;
    while (outermost[top.index] !== top) top = outermost[top.index];
    outermost[block.index] = top;
    return top;
  };
  for (const header of order.toReversed()) {
    const pending = header.predecessors.filter((from) => from.index >= header.index && dominates(header, from));
    header.isLoopHeader = pending.length > 0;
    for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
      const member = find(next);
      if (member === header) continue;
      member.loop = header;
      outermost[member.index] = header;
      for (const from of member.predecessors) pending.push(from);
    }
  }
}

/** The outermost loop that holds a block's dominator and not the block. */
function loopLeftBy(block: StatementBlock): StatementBlock | null {
  let left: StatementBlock | null = null;
  const { dominator } = block;
  for (
    let loop = dominator.isLoopHeader ? dominator : dominator.loop;
    loop !== null && loop !== block.loop;
    loop = loop.loop
  )
    left = loop;
  return left;
}

function placeBlocks(order: readonly StatementBlock[]): void {
  const exits = new Map<StatementBlock, StatementBlock[]>();
  for (const block of order.slice(1)) {
    const entries = block.predecessors.filter(
      (from) => from.index < block.index || !block.isLoopHeader || !dominates(block, from),
    );
    block.isInline = entries.length === 1;
    const loop = loopLeftBy(block);
    if (loop !== null) exits.set(loop, [...(exits.get(loop) ?? []), block]);
    else if (!block.isInline) block.dominator.followers.push(block);
  }
  for (const [header, blocks] of exits) {
    const shared = blocks.filter((block) => !block.isInline);
    const isAtAnEnd = ({ dominator }: StatementBlock): boolean =>
      dominator === header || dominator.successors.includes(header);
    const rank = (block: StatementBlock): number => block.weight + (isAtAnEnd(block) ? 2 : 0);
    // With no exit that several edges share, the likeliest one comes after the loop and the rest stay inside it.
    const after =
      shared.length > 0 ? shared : [blocks.reduce((best, block) => (rank(block) > rank(best) ? block : best))];
    for (const block of after) {
      block.isInline = false;
      header.loopFollowers.push(block);
    }
  }
}
