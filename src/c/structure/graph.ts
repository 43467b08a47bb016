// The control-flow graph of C statements, and the tidying that comes before it is nested. Empty blocks are left out,
// chains are joined, and two branches that share a target become one condition:
//
//     if (a) goto x;  if (b) goto x;       becomes       if (a || b) goto x;
//
// Layer: c/structure. It may import c/tree and the layers before that.
import { type FlowNode, reversePostorder } from "../../ir/dominators.ts";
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
export class StatementBlock implements FlowNode<StatementBlock> {
  statements: Statement[] = [];
  /** Its place in the graph of which this one is a copy. */
  source = 0;
  exit: FlowExit = { kind: "jump" };
  successors: StatementBlock[] = [];
  predecessors: StatementBlock[] = [];
  index = 0;
  dominator: StatementBlock = this;
  depth = 0;
  rank = 0;
  weight = 1;
  isLoopHeader = false;
  /** The header of the innermost loop around it, itself not counted. */
  loop: StatementBlock | null = null;
  /** It is written where the one edge to it is, and needs no label. */
  isInline = false;
  /** What is written after its own code, and, for a loop's header, after the loop. */
  readonly followers: StatementBlock[] = [];
  readonly loopFollowers: StatementBlock[] = [];
  readonly label: Label = { name: "" };
}

/** Leaves out empty blocks and joins conditions. Returns the blocks in reverse postorder. */
export function simplifyGraph(all: readonly StatementBlock[], c: Operators): StatementBlock[] {
  for (const block of all.toReversed()) skipEmptySuccessors(block);
  const order = ordered(all);
  for (const block of order.toReversed()) {
    const [next] = block.successors;
    if (
      block.exit.kind !== "jump" ||
      next.predecessors.length > 1 ||
      next.index <= block.index ||
      next.statements.length > MAX_JOINED
    )
      continue;
    block.statements = block.statements.concat(next.statements);
    block.exit = next.exit;
    block.successors = next.successors;
  }
  mergeConditions(order, c);
  return ordered(all);
}

/** The blocks that the first reaches, in reverse postorder, with their predecessors renewed. */
export function ordered(all: readonly StatementBlock[]): StatementBlock[] {
  const order = reversePostorder(all[0], all);
  for (const block of order) block.predecessors = [];
  for (const block of order) for (const next of block.successors) next.predecessors.push(block);
  return order;
}

/** Edges that then lead to one block become one edge. */
function skipEmptySuccessors(block: StatementBlock): void {
  const targets = block.successors.map((first) => {
    let next = first;
    // Bounded, as an endless loop may be all empty blocks.
    for (let steps = 0; steps < 64 && next.exit.kind === "jump" && next.statements.length === 0; steps++)
      next = next.successors[0];
    return next;
  });
  const isDistinct = targets.length < 2 || (targets.length === 2 && targets[0] !== targets[1]);
  block.successors = isDistinct ? targets : [...new Set(targets)];
  const { exit } = block;
  if (block.successors.length === targets.length) return;
  if (exit.kind === "branch" && hasCall(exit.condition))
    block.statements.push({ kind: "evaluate", value: exit.condition });
  if (exit.kind !== "switch") block.exit = { kind: "jump" };
  else
    block.exit = {
      ...exit,
      cases: block.successors.map((next) => {
        const lists = exit.cases.filter((_, at) => targets[at] === next);
        return lists.some(({ length }) => length === 0) ? [] : lists.flat();
      }),
    };
}

function mergeConditions(order: readonly StatementBlock[], c: Operators): void {
  const mergeWith = (block: StatementBlock, side: number): boolean => {
    const inner = block.successors[side];
    const shared = block.successors[1 - side];
    if (block.exit.kind !== "branch" || inner.exit.kind !== "branch" || inner === block) return false;
    const terms = block.exit.terms + inner.exit.terms;
    const sharedSide = inner.successors.indexOf(shared);
    if (inner.statements.length > 0 || inner.predecessors.length > 1 || sharedSide < 0 || terms > MAX_CONDITION_TERMS)
      return false;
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
  };
  for (const block of order.toReversed()) {
    while (block.exit.kind === "branch" && (mergeWith(block, 0) || mergeWith(block, 1)));
  }
}
