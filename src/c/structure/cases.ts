import type { Node } from "./nodes.ts";

export interface SwitchLayout {
  /** The case targets and the code that they share, each right after what falls into it. */
  readonly inside: Node[];
  /** The followers that stand after the switch. */
  readonly after: Node[];
}

export function layOutSwitch(node: Node): SwitchLayout {
  const targets = new Set(node.successors);
  let join: Node | null = null;
  for (const follower of node.followers) {
    const isFallenInto = targets.has(follower) && follower.predecessors.length <= 2;
    if (!isFallenInto && follower.predecessors.length >= (join?.predecessors.length ?? 0)) join = follower;
  }
  const split = join === null ? node.followers.length : node.followers.indexOf(join);
  const shared = node.followers.slice(0, split);
  const members = new Set([...node.successors, ...shared]);

  const fallsInto = new Map<Node, Node>();
  const owned = new Set([...shared, ...node.successors.filter((target) => target.isInline)]);
  for (const follower of shared) {
    for (const from of follower.predecessors) {
      if (from === node || from.index >= follower.index) continue;
      let arm = from;
      while (arm.dominator !== node) arm = arm.dominator;
      if (!owned.has(arm) || fallsInto.has(arm)) continue;
      fallsInto.set(arm, follower);
      members.delete(follower);
      break;
    }
  }

  const heads = [...members];
  const inside: Node[] = [];
  const isDefault = (head: Node) => head === node.defaultTarget;
  const cases = heads.filter((head) => targets.has(head));
  const tails = heads.filter((head) => !targets.has(head));
  for (const head of [...cases.filter((head) => !isDefault(head)), ...cases.filter(isDefault), ...tails]) {
    for (let arm: Node | undefined = head; arm !== undefined; arm = fallsInto.get(arm)) inside.push(arm);
  }
  return { inside, after: node.followers.slice(split) };
}
