import { computeDominators, dominates, type FlowNode, reversePostorder } from "../../ir/dominators.ts";
import type { Operators } from "../tree/operators.ts";
import { type Expression, hasCall, type Label, type Statement } from "../tree/tree.ts";

const MAX_CONDITION_TERMS = 12;
/** Joining a long chain of blocks from its end would copy its statements again and again. */
const MAX_JOINED = 64;

export type FlowExit =
  | { readonly kind: "jump" | "end" }
  /** To successor 0 when true. */
  | { readonly kind: "branch"; readonly condition: Expression; readonly terms: number }
  /** One list of values for each successor. An empty one is the default. */
  | { readonly kind: "switch"; readonly value: Expression; readonly cases: Expression[][] };

/** C statements, and where control goes after them. */
export class FlowBlock implements FlowNode<FlowBlock> {
  statements: Statement[] = [];
  /** Its place in the graph of which this one is a copy. */
  source = 0;
  exit: FlowExit = { kind: "jump" };
  successors: FlowBlock[] = [];
  predecessors: FlowBlock[] = [];
  index = 0;
  dominator: FlowBlock = this;
  dominated: FlowBlock[] = [];
  depth = 0;
  /** The blocks that it dominates, itself included. */
  weight = 1;
  isLoopHeader = false;
  /** The header of the innermost loop around it, itself not counted. */
  loop: FlowBlock | null = null;
  /** It is written where the one edge to it is, and needs no label. */
  isInline = false;
  /** What is written after its own code, and, for a loop's header, after the loop. */
  readonly followers: FlowBlock[] = [];
  readonly loopFollowers: FlowBlock[] = [];
  readonly label: Label = { name: "" };
}

/** Leaves out empty blocks and joins conditions. Returns the blocks in reverse postorder. */
export function simplifyGraph(all: readonly FlowBlock[], c: Operators): FlowBlock[] {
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

/** Decides where each block is written. Returns the blocks in reverse postorder. */
export function arrange(all: readonly FlowBlock[]): FlowBlock[] {
  const order = ordered(all);
  computeDominators(order);
  for (const block of order.toReversed()) if (block.index > 0) block.dominator.weight += block.weight;
  findLoops(order);
  placeBlocks(order);
  return order;
}

function ordered(all: readonly FlowBlock[]): FlowBlock[] {
  const order = reversePostorder(all[0], all);
  for (const block of order) block.predecessors = [];
  for (const block of order) for (const next of block.successors) next.predecessors.push(block);
  return order;
}

function skipEmptySuccessors(block: FlowBlock): void {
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

function mergeConditions(order: readonly FlowBlock[], c: Operators): void {
  const mergeWith = (block: FlowBlock, side: number): boolean => {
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

/** Natural loops, innermost first. Each inner loop is stepped over as one block. */
function findLoops(order: readonly FlowBlock[]): void {
  const outermost = [...order];
  const find = (block: FlowBlock): FlowBlock => {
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
function loopLeftBy(block: FlowBlock): FlowBlock | null {
  let left: FlowBlock | null = null;
  const { dominator } = block;
  for (
    let loop = dominator.isLoopHeader ? dominator : dominator.loop;
    loop !== null && loop !== block.loop;
    loop = loop.loop
  )
    left = loop;
  return left;
}

function placeBlocks(order: readonly FlowBlock[]): void {
  const exits = new Map<FlowBlock, FlowBlock[]>();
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
    const isAtAnEnd = ({ dominator }: FlowBlock): boolean =>
      dominator === header || dominator.successors.includes(header);
    const rank = (block: FlowBlock): number => block.weight + (isAtAnEnd(block) ? 2 : 0);
    // With no exit that several edges share, the likeliest one comes after the loop and the rest stay inside it.
    const after =
      shared.length > 0 ? shared : [blocks.reduce((best, block) => (rank(block) > rank(best) ? block : best))];
    for (const block of after) {
      block.isInline = false;
      header.loopFollowers.push(block);
    }
  }
}
