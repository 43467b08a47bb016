// Block order and dominators, for the SSA graph and for the graph of C statements alike.
//
// A block dominates another if every path from the entry to the other passes through it. The algorithm is that of
// Cooper, Harvey and Kennedy, "A Simple, Fast Dominance Algorithm" (2001).
//
// Layer: ir. It may import formats and the layers before that.

/** What the dominator computation needs of a node in a control-flow graph. */
export interface FlowNode<Node> {
  index: number;
  predecessors: Node[];
  successors: Node[];
  dominator: Node;
  dominated: Node[];
  depth: number;
}

/** The nodes that the entry reaches, in reverse postorder and numbered so. The others get index -1. */
export function reversePostorder<Node extends FlowNode<Node>>(entry: Node, all: readonly Node[]): Node[] {
  for (const node of all) node.index = -1;
  const order: Node[] = [];
  const path = [entry];
  const taken = [0];
  entry.index = 0;
  while (path.length > 0) {
    const top = path.length - 1;
    const node = path[top];
    if (taken[top] === node.successors.length) {
      order.push(node);
      path.pop();
      taken.pop();
      continue;
    }
    const next = node.successors[taken[top]++];
    if (next.index >= 0) continue;
    next.index = 0;
    path.push(next);
    taken.push(0);
  }
  order.reverse();
  for (let index = 0; index < order.length; index++) order[index].index = index;
  return order;
}

/** Fills in `dominator`, `dominated` and `depth`. The nodes must be in reverse postorder. */
export function computeDominators<Node extends FlowNode<Node>>(order: readonly Node[]): void {
  order[0].dominator = order[0];
  for (let isFirstRound = true, hasChanged = true; hasChanged; isFirstRound = false) {
    hasChanged = false;
    for (let index = 1; index < order.length; index++) {
      const node = order[index];
      let dominator: Node | null = null;
      for (const predecessor of node.predecessors) {
        // A back edge comes from a node whose dominator is not known yet, so it waits for the next round.
        if (isFirstRound && predecessor.index >= index) hasChanged = true;
        else dominator = dominator === null ? predecessor : commonDominator(dominator, predecessor);
      }
      if (!isFirstRound && dominator !== node.dominator) hasChanged = true;
      node.dominator = dominator ?? order[0];
    }
  }
  for (const node of order) {
    node.dominated = [];
    node.depth = node.index === 0 ? 0 : node.dominator.depth + 1;
    if (node.index > 0) node.dominator.dominated.push(node);
  }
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
  let node = below;
  while (node.depth > above.depth) node = node.dominator;
  return node === above;
}
