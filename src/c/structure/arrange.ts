// Decides where each block is written, as in Ramsey, "Beyond Relooper" (2022), but with `goto` for what is left over.
//
// A block that one edge reaches is written right there, as an arm of its `if`. One that several reach is written after
// the code of its immediate dominator, so that they all run into it. One that lies outside its dominator's loop is
// written after that loop, where `break` reaches it.
//
// Layer: c/structure. It may import c/tree and the layers before that.

import { appended } from "../../containers/arrays.ts";
import { IntList } from "../../containers/int-list.ts";
import { computeDominators, dominates } from "../../ir/dominators.ts";
import type { StatementBlock } from "./graph.ts";

/** The blocks are as `simplifyGraph` gives them. */
export function arrange(order: readonly StatementBlock[]): void {
  for (let index = 0; index < order.length; index++) order[index].unplace();
  computeDominators(order);
  findLoops(order);
  placeBlocks(order);
}

// By block: the index of the outermost loop's header that it is known to be in, or its own.
const outermost = new IntList();
const pending = new IntList();

/** Natural loops, innermost first. Each inner loop is stepped over as one block. */
function findLoops(order: readonly StatementBlock[]): void {
  outermost.length = 0;
  for (let index = 0; index < order.length; index++) outermost.push(index);
  for (let index = order.length - 1; index >= 0; index--) {
    const header = order[index];
    for (let edge = 0; edge < header.predecessors.length; edge++) {
      if (dominates(header, header.predecessors[edge])) pending.push(header.predecessors[edge].index);
    }
    header.isLoopHeader = pending.length > 0;
    while (pending.length > 0) {
      const member = order[outermostOf(pending.pop())];
      if (member === header) continue;
      member.loop = header;
      outermost.set(member.index, index);
      for (let edge = 0; edge < member.predecessors.length; edge++) pending.push(member.predecessors[edge].index);
    }
  }
}

function outermostOf(index: number): number {
  let top = index;
  while (outermost.get(top) !== top) top = outermost.get(top);
  outermost.set(index, top);
  return top;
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
  for (let index = 1; index < order.length; index++) {
    const block = order[index];
    let entries = 0;
    for (let edge = 0; edge < block.predecessors.length; edge++)
      if (!dominates(block, block.predecessors[edge])) entries++;
    block.isInline = entries === 1;
    const loop = loopLeftBy(block);
    if (loop !== null) loop.loopFollowers = appended(loop.loopFollowers, block);
    else if (!block.isInline) block.dominator.followers = appended(block.dominator.followers, block);
  }
  for (let index = 0; index < order.length; index++)
    if (order[index].loopFollowers.length > 0) chooseLoopFollowers(order[index]);
}

/** So far they are all the loop's exits. */
function chooseLoopFollowers(header: StatementBlock): void {
  const exits = header.loopFollowers;
  const shared = exits.filter((block) => !block.isInline);
  const isAtAnEnd = ({ dominator }: StatementBlock): boolean =>
    dominator === header || dominator.successors.includes(header);
  const merit = (block: StatementBlock): number => block.weight + (isAtAnEnd(block) ? 2 : 0);
  // With no exit that several edges share, the likeliest one comes after the loop and the rest stay inside it.
  header.loopFollowers =
    shared.length > 0 ? shared : [exits.reduce((best, block) => (merit(block) > merit(best) ? block : best))];
  for (const block of header.loopFollowers) block.isInline = false;
}
