import { reversePostorder } from "../../ir/dominators.ts";
import type { Expression, Label, Statement } from "../tree.ts";
import { mayHaveEffect } from "./expressions.ts";

export interface FlowBlock {
  statements: Statement[];
  successors: FlowBlock[];
  exit:
    | { kind: "jump" }
    /** To successor 0 if the condition holds. */
    | { kind: "branch"; condition: Expression }
    /** One list of values for each successor. No other value can occur. */
    | { kind: "switch"; value: Expression; cases: Expression[][] }
    /** The statements finish with a return, or with something that never returns. */
    | { kind: "end" };
}

export type Negate = (condition: Expression) => Expression;

/** The working copy of a block. No node is twice among another's successors. */
export class Node {
  index = 0;
  statements: Statement[];
  exit: FlowBlock["exit"];
  successors: Node[] = [];
  /** Latest first, which keeps the dominator computation linear where many paths meet. */
  predecessors: Node[] = [];
  dominator: Node = this;
  dominated: Node[] = [];
  depth = 0;
  /** Of a switch that has taken in its range check: where all other values go. */
  defaultTarget: Node | null = null;
  /** How many conditions have been merged into this one. */
  terms = 1;
  /** The nodes that this one dominates have the `weight` numbers from `preorder` on. */
  preorder = 0;
  weight = 1;
  /** The header of the innermost loop that holds this node; a header's is itself. */
  loop: Node | null = null;
  /** Of a header: the header of the loop around its own. */
  outerLoop: Node | null = null;
  /** Whether control can leave the nodes that this one dominates, other than to return. */
  isOpen = false;
  /** Whether its code stands in place of the one jump to it. */
  isInline = false;
  /** Nodes whose code comes after this one's; inside its loop, for a header. */
  followers: Node[] = [];
  afterLoop: Node[] = [];
  readonly label: Label = { name: "" };

  constructor(block: FlowBlock) {
    this.statements = block.statements;
    this.exit = block.exit;
  }

  get isLoneReturn(): boolean {
    return this.statements.length === 1 && this.statements[0].kind === "return";
  }

  dominates(other: Node): boolean {
    return other.preorder >= this.preorder && other.preorder < this.preorder + this.weight;
  }
}

/** The blocks that the entry reaches, without the empty ones, in reverse postorder. */
export function buildNodes(entry: FlowBlock): Node[] {
  const nodeOf = new Map<FlowBlock, Node>();
  const made: [Node, FlowBlock][] = [];

  function find(start: FlowBlock): Node {
    const skipped = new Set<FlowBlock>();
    let block = start;
    while (!nodeOf.has(block) && !skipped.has(block) && block.exit.kind === "jump" && block.statements.length === 0) {
      skipped.add(block);
      block = block.successors[0];
    }
    let node = nodeOf.get(block);
    if (node === undefined) {
      node = new Node(block);
      nodeOf.set(block, node);
      made.push([node, block]);
    }
    for (const empty of skipped) nodeOf.set(empty, node);
    return node;
  }

  find(entry);
  for (const [node, block] of made) setSuccessors(node, block.successors.map(find));
  return orderNodes(made.map(([node]) => node));
}

function setSuccessors(node: Node, targets: Node[]): void {
  const { exit } = node;
  node.successors = targets;
  if (exit.kind === "end" || exit.kind === "jump") return;
  if (exit.kind === "switch") {
    const cases = new Map<Node, Expression[]>();
    for (const [index, target] of targets.entries()) {
      const values = cases.get(target) ?? [];
      for (const value of exit.cases[index]) values.push(value);
      cases.set(target, values);
    }
    node.successors = [...cases.keys()];
    node.exit = { kind: "switch", value: exit.value, cases: [...cases.values()] };
  }
  if (targets.some((target) => target !== targets[0])) return;
  const value = exit.kind === "switch" ? exit.value : exit.condition;
  if (mayHaveEffect(value)) node.statements = [...node.statements, { kind: "evaluate", value }];
  node.exit = { kind: "jump" };
  node.successors = [targets[0]];
}

/** The nodes that the first still reaches, in reverse postorder, with their predecessors. */
export function orderNodes(nodes: readonly Node[]): Node[] {
  const order = reversePostorder(nodes[0], nodes);
  for (const node of order) node.predecessors = [];
  for (const node of order.toReversed()) {
    for (const successor of node.successors) successor.predecessors.push(node);
  }
  return order;
}
