// Block order and dominators, for the SSA graph and for the graph of C statements alike.
//
// A block dominates another if every path from the entry to the other passes through it. The algorithm is that of
// Cooper, Harvey and Kennedy, "A Simple, Fast Dominance Algorithm" (2001). Its first round, which ignores back edges,
// is the whole answer if each of those leads to a block that dominates its source, as nearly all do.
//
// Layer: ir. It may import formats and the layers before that.
import { IntList } from "../containers/int-list.ts";

/** What the dominator computation needs of a node in a control-flow graph. */
export interface FlowNode<Node> {
  index: number;
  predecessors: Node[];
  successors: Node[];
  dominator: Node;
  /** In the dominator tree. */
  depth: number;
  /** Its place in a preorder walk of that tree. The nodes that it dominates follow it there. */
  rank: number;
  /** How many nodes it dominates, itself included. */
  weight: number;
}

/** Pairs of a node's place among all, and of how many of its successors the walk has taken. */
const path = new IntList(128);

/** The nodes that the entry reaches, in reverse postorder and numbered so. The others get index -1. */
export function reversePostorder<Node extends FlowNode<Node>>(entry: Node, all: readonly Node[]): Node[] {
  // Until the walk reaches a node, its index gives its place among all, and is negative.
  for (let place = 0; place < all.length; place++) all[place].index = -1 - place;
  const order = all.slice();
  let first = all.length;
  path.push(-1 - entry.index);
  path.push(0);
  entry.index = 0;
  while (path.length > 0) {
    const node = all[path.get(path.length - 2)];
    const taken = path.get(path.length - 1);
    if (taken === node.successors.length) {
      order[--first] = node;
      path.length -= 2;
      continue;
    }
    path.set(path.length - 1, taken + 1);
    const next = node.successors[taken];
    if (next.index >= 0) continue;
    path.push(-1 - next.index);
    path.push(0);
    next.index = 0;
  }
  for (let place = 0; place < all.length; place++) if (all[place].index < 0) all[place].index = -1;
  for (let place = first; place < all.length; place++) order[place].index = place - first;
  return first === 0 ? order : order.slice(first);
}

/** Fills in `dominator`, `depth`, `rank` and `weight`. The nodes must be in reverse postorder. */
export function computeDominators<Node extends FlowNode<Node>>(order: readonly Node[]): void {
  order[0].dominator = order[0];
  refineDominators(order, false);
  numberTree(order);
  if (isReducible(order)) return;
  while (refineDominators(order, true));
  numberTree(order);
}

/** One round. True if any dominator has changed. */
function refineDominators<Node extends FlowNode<Node>>(order: readonly Node[], withBackEdges: boolean): boolean {
  let hasChanged = false;
  for (let index = 1; index < order.length; index++) {
    const node = order[index];
    const { predecessors } = node;
    let dominator: Node | null = null;
    for (let edge = 0; edge < predecessors.length; edge++) {
      const from = predecessors[edge];
      if (from.index < index || withBackEdges) dominator = dominator === null ? from : commonDominator(dominator, from);
    }
    hasChanged ||= dominator !== node.dominator;
    node.dominator = dominator ?? order[0];
  }
  return hasChanged;
}

function numberTree<Node extends FlowNode<Node>>(order: readonly Node[]): void {
  for (let index = 0; index < order.length; index++) order[index].weight = 1;
  // Until the second loop, a rank counts back from the end of the parent's subtree.
  for (let index = order.length - 1; index > 0; index--) {
    const node = order[index];
    node.dominator.weight += node.weight;
    node.rank = node.dominator.weight - 1;
  }
  order[0].rank = 0;
  order[0].depth = 0;
  for (let index = 1; index < order.length; index++) {
    const node = order[index];
    node.rank = node.dominator.rank + node.dominator.weight - node.rank;
    node.depth = node.dominator.depth + 1;
  }
}

function isReducible<Node extends FlowNode<Node>>(order: readonly Node[]): boolean {
  for (let index = 1; index < order.length; index++) {
    const node = order[index];
    for (let edge = 0; edge < node.predecessors.length; edge++) {
      const from = node.predecessors[edge];
      if (from.index > index && !dominates(node, from)) return false;
    }
  }
  return true;
}

/** The nodes by rank: each is followed by those that it dominates. */
export function dominatorPreorder<Node extends FlowNode<Node>>(order: readonly Node[]): Node[] {
  const byRank = order.slice();
  for (let index = 0; index < order.length; index++) byRank[order[index].rank] = order[index];
  return byRank;
}

/** The nearest node that dominates both. */
export function commonDominator<Node extends FlowNode<Node>>(first: Node, second: Node): Node {
  let a = first;
  let b = second;
  while (a !== b) {
    if (a.index > b.index) a = a.dominator;
    else b = b.dominator;
  }
  return a;
}

export function dominates<Node extends FlowNode<Node>>(above: Node, below: Node): boolean {
  return below.rank >= above.rank && below.rank < above.rank + above.weight;
}
