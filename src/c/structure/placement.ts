import { computeDominators } from "../../ir/dominators.ts";
import type { Node } from "./nodes.ts";

/** Decides where each node's code stands: in place of the jump to it, after its dominator, or after a loop. */
export function placeNodes(order: readonly Node[]): void {
  computeDominators(order);
  measureSubtrees(order);
  findLoops(order);
  for (const node of order.slice(1)) {
    node.isInline = node.predecessors.filter((from) => !node.dominates(from)).length === 1;
    if (node.isInline) continue;
    const loop = outermostLoopLeft(node);
    (loop === null ? node.dominator.followers : loop.afterLoop).push(node);
  }
  for (const [header, exits] of findExits(order)) {
    const exit = chooseExit(header, exits);
    if (!exit?.isInline || !header.dominates(exit)) continue;
    exit.isInline = false;
    header.afterLoop.unshift(exit);
  }
}

function measureSubtrees(order: readonly Node[]): void {
  // For each subtree, the least depth of a node whose own subtree its jumps leave.
  const reach = order.map(() => Number.POSITIVE_INFINITY);
  for (const node of order.toReversed()) {
    for (const target of node.successors) {
      if (target.isLoneReturn) continue;
      const isBackward = target.index <= node.index;
      reach[node.index] = Math.min(reach[node.index], target.depth + (isBackward ? 1 : 0));
    }
    node.isOpen = reach[node.index] <= node.depth;
    if (node.index === 0) continue;
    node.dominator.weight += node.weight;
    reach[node.dominator.index] = Math.min(reach[node.dominator.index], reach[node.index]);
  }
  for (const node of order) {
    let preorder = node.preorder + 1;
    for (const child of node.dominated) {
      child.preorder = preorder;
      preorder += child.weight;
    }
  }
}

/** Natural loops, innermost first, each collapsed into its header (Tarjan). Other cycles are left to `goto`. */
function findLoops(order: readonly Node[]): void {
  const collapsed = [...order];

  function representative(start: Node): Node {
    let node = start;
    while (collapsed[node.index] !== node) {
      collapsed[node.index] = collapsed[collapsed[node.index].index];
      node = collapsed[node.index];
    }
    return node;
  }

  for (const header of order.toReversed()) {
    const reached = header.predecessors.filter((from) => header.dominates(from));
    if (reached.length > 0) header.loop = header;
    for (const node of reached) {
      const member = representative(node);
      if (member === header) continue;
      collapsed[member.index] = header;
      if (member.loop === member) member.outerLoop = header;
      else member.loop = header;
      for (const from of member.predecessors) reached.push(from);
    }
  }
}

function loopAround(node: Node): Node | null {
  return node.loop === node ? node.outerLoop : node.loop;
}

/** The outermost loop that holds the node's dominator and not the node. */
function outermostLoopLeft(node: Node): Node | null {
  const around = loopAround(node);
  let left: Node | null = null;
  for (let loop = node.dominator.loop; loop !== null && loop !== around; loop = loop.outerLoop) left = loop;
  return left;
}

interface LoopExit {
  readonly from: Node;
  readonly to: Node;
}

function findExits(order: readonly Node[]): Map<Node, LoopExit[]> {
  const exits = new Map<Node, LoopExit[]>();
  for (const from of order) {
    const header = from.loop;
    if (header === null) continue;
    const known = exits.get(header) ?? [];
    exits.set(header, known);
    for (const to of from.successors) {
      const isOneLevelOut = to === header.outerLoop || loopAround(to) === header.outerLoop;
      if (to !== header && isOneLevelOut) known.push({ from, to });
    }
  }
  return exits;
}

/** The exit that `break` should lead to. The others' code stands inside the loop. */
function chooseExit(header: Node, exits: readonly LoopExit[]): Node | undefined {
  if (header.afterLoop.some((node) => !node.isLoneReturn)) return undefined;
  const open = exits.filter(({ to }) => (to.isInline && header.dominates(to) ? to.isOpen : !to.isLoneReturn));
  // Several ways on meet further down, and only one place can be reached without a `goto`.
  if (open.length > 0) return open.length === 1 ? open[0].to : undefined;
  const tested =
    exits.find(({ from }) => from === header && from.statements.length === 0) ??
    exits.findLast(({ from }) => from.successors.includes(header));
  return (tested ?? exits.toSorted((a, b) => b.to.weight - a.to.weight)[0])?.to;
}
