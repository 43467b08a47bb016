// The control-flow graph of C statements, and the tidying that comes before it is nested. Empty blocks are left out,
// chains are joined, and two branches that share a target become one condition:
//
//     if (a) goto x;  if (b) goto x;       becomes       if (a || b) goto x;
//
// Layer: c/structure. It may import c/tree and the layers before that.

import { EMPTY } from "../../containers/arrays.ts";
import { IntList } from "../../containers/int-list.ts";
import { type FlowNode, reversePostorder } from "../../ir/dominators.ts";
import { addTo } from "../../pcode/groups.ts";
import type { Operators } from "../tree/operators.ts";
import type { Expression, Label, Statement } from "../tree/tree.ts";
import { hasCall } from "../tree/walk.ts";

const MAX_CONDITION_TERMS = 12;
/** Joining a long chain of blocks from its end would copy its statements again and again. */
const MAX_JOINED = 64;

/** A branch's `terms` count the comparisons that are joined in its condition. */
export type FlowExit =
  | { readonly kind: "jump" | "end" }
  /** To successor 0 when true. */
  | { readonly kind: "branch"; readonly condition: Expression; readonly terms: number }
  /** One list of values for each successor. An empty one is the default. */
  | { readonly kind: "switch"; readonly value: Expression; readonly cases: Expression[][] };

/** C statements, and where control goes after them. */
export const JUMP: FlowExit = { kind: "jump" };

/** Lists of blocks grow by `appended`, which never changes an empty one. */
const NO_BLOCKS: StatementBlock[] = [];

/** C statements, and where control goes after them. */
export class StatementBlock implements FlowNode<StatementBlock> {
  /** Shared with the block's copies, so never changed. */
  statements: readonly Statement[];
  exit: FlowExit;
  successors: StatementBlock[];
  predecessors = NO_BLOCKS;
  index = 0;
  dominator: StatementBlock = this;
  depth = 0;
  rank = 0;
  weight = 1;
  // `arrange` sets the rest.
  isLoopHeader = false;
  /** The header of the innermost loop around it, itself not counted. */
  loop: StatementBlock | null = null;
  /** It is written where the one edge to it is, and needs no label. */
  isInline = false;
  /** What is written after its own code, and, for a loop's header, after the loop. */
  followers = NO_BLOCKS;
  loopFollowers = NO_BLOCKS;
  label: Label | null = null;

  constructor(statements: readonly Statement[] = EMPTY, exit = JUMP, successors = NO_BLOCKS) {
    this.statements = statements;
    this.exit = exit;
    this.successors = successors;
  }

  /** Forgets how it was last written. */
  unplace(): void {
    this.isLoopHeader = false;
    this.loop = null;
    this.isInline = false;
    this.followers = NO_BLOCKS;
    this.loopFollowers = NO_BLOCKS;
    this.label = null;
  }
}

/** Leaves out empty blocks and joins conditions. Returns the blocks in reverse postorder. */
export function simplifyGraph(all: readonly StatementBlock[], c: Operators): StatementBlock[] {
  for (let at = all.length - 1; at >= 0; at--) skipEmptySuccessors(all[at]);
  const order = ordered(all);
  let hasChanged = false;
  for (let index = order.length - 1; index >= 0; index--) if (takeSuccessor(order[index])) hasChanged = true;
  for (let index = order.length - 1; index >= 0; index--) {
    while (mergeConditions(order[index], 0, c) || mergeConditions(order[index], 1, c)) hasChanged = true;
  }
  return hasChanged ? ordered(order) : order;
}

function takeSuccessor(block: StatementBlock): boolean {
  if (block.exit.kind !== "jump") return false;
  const next = block.successors[0];
  if (next.predecessors.length > 1 || next.index <= block.index || next.statements.length > MAX_JOINED) return false;
  block.statements = block.statements.length === 0 ? next.statements : block.statements.concat(next.statements);
  block.exit = next.exit;
  block.successors = next.successors;
  return true;
}

/** By block: how many of its predecessors are still to be filled in. */
const counts = new IntList();

/** The blocks that the first reaches, in reverse postorder, with their predecessors renewed. */
function ordered(all: readonly StatementBlock[]): StatementBlock[] {
  const order = reversePostorder(all[0], all);
  counts.length = 0;
  counts.extend(order.length);
  for (let index = 0; index < order.length; index++) {
    const { successors } = order[index];
    for (let edge = 0; edge < successors.length; edge++)
      counts.set(successors[edge].index, counts.get(successors[edge].index) + 1);
  }
  for (let index = 0; index < order.length; index++) {
    if (order[index].predecessors.length !== counts.get(index))
      order[index].predecessors = new Array(counts.get(index));
  }
  for (let index = 0; index < order.length; index++) {
    const { successors } = order[index];
    for (let edge = 0; edge < successors.length; edge++) {
      const next = successors[edge];
      next.predecessors[next.predecessors.length - counts.get(next.index)] = order[index];
      counts.set(next.index, counts.get(next.index) - 1);
    }
  }
  return order;
}

/** Edges that then lead to one block become one edge. */
function skipEmptySuccessors(block: StatementBlock): void {
  const { successors } = block;
  for (let edge = 0; edge < successors.length; edge++) {
    let next = successors[edge];
    // Bounded, as an endless loop may be all empty blocks.
    for (let steps = 0; steps < 64 && next.exit.kind === "jump" && next.statements.length === 0; steps++)
      next = next.successors[0];
    successors[edge] = next;
  }
  if (successors.length > 2 || (successors.length === 2 && successors[0] === successors[1])) joinEdges(block);
}

/** Edges that lead to one block become one edge. */
function joinEdges(block: StatementBlock): void {
  const { exit, successors } = block;
  const edgesTo = new Map<StatementBlock, number[]>();
  for (const [edge, next] of successors.entries()) addTo(edgesTo, next, edge);
  if (edgesTo.size === successors.length) return;
  block.successors = [...edgesTo.keys()];
  if (exit.kind === "switch") {
    const cases = [...edgesTo.values()].map((edges) => {
      const lists = edges.map((edge) => exit.cases[edge]);
      return lists.some(({ length }) => length === 0) ? [] : lists.flat();
    });
    block.exit = { kind: "switch", value: exit.value, cases };
    return;
  }
  if (exit.kind === "branch" && hasCall(exit.condition))
    block.statements = [...block.statements, { kind: "evaluate", value: exit.condition }];
  block.exit = JUMP;
}

/** Joins a branch with the one on this side of it, if they share a target. */
function mergeConditions(block: StatementBlock, side: number, c: Operators): boolean {
  if (block.exit.kind !== "branch") return false;
  const inner = block.successors[side];
  const shared = block.successors[1 - side];
  if (inner.exit.kind !== "branch" || inner === block || inner.statements.length > 0 || inner.predecessors.length > 1)
    return false;
  const terms = block.exit.terms + inner.exit.terms;
  const sharedSide = inner.successors.indexOf(shared);
  if (sharedSide < 0 || terms > MAX_CONDITION_TERMS) return false;
  const first = side === 1 - sharedSide ? block.exit.condition : c.negate(block.exit.condition);
  block.exit = {
    kind: "branch",
    condition: c.logical(sharedSide === 0 ? "||" : "&&", first, inner.exit.condition),
    terms,
  };
  block.successors = inner.successors;
  // Only the number of predecessors counts until the graph is ordered again.
  shared.predecessors.pop();
  return true;
}
