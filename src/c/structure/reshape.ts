// Compilers copy the tails of paths and merge others, and either can cost a goto. This tries undoing each such change, and
// keeps those that make the function shorter.
import type { Operators } from "../tree/operators.ts";
import { bodiesOf, type Expression, expressionsOf, isSame, partsOf, type Statement } from "../tree/tree.ts";
import { FlowBlock, simplifyGraph } from "./graph.ts";
import { nest } from "./structure.ts";

/** Changes a copy of the graph, whose blocks are in the same order. */
type Move = (blocks: FlowBlock[]) => void;

/** In tokens. Dear, but not worth a large copy. */
const GOTO_COST = 36;
const MAX_COPIED_COST = 36;
/** How many blocks the trials of one function may structure in all. */
const TRIAL_BUDGET = 700;
const MAX_COPIES = 4;
const MAX_BLOCKS = 90;
const MAX_BLOCKS_WITHOUT_GOTO = 24;

/** The trials of one function share their expressions. */
const costs = new Map<Expression, number>();

function expressionCost(expression: Expression): number {
  let cost = costs.get(expression);
  if (cost === undefined) {
    cost = tokensIn(expression);
    costs.set(expression, cost);
  }
  return cost;
}

function tokensIn(expression: Expression): number {
  let count = expression.kind === "cast" || expression.kind === "call" ? 3 : 1;
  for (const part of partsOf(expression)) count += tokensIn(part);
  return count;
}

function costOf(statements: readonly Statement[]): number {
  let cost = 0;
  for (const statement of statements) {
    cost += statement.kind === "goto" ? GOTO_COST : 2;
    for (const expression of expressionsOf(statement)) cost += expressionCost(expression);
    for (const body of bodiesOf(statement)) cost += costOf(body) + Math.min(body.length, 2);
  }
  return cost;
}

function isSameStatement(first: Statement | undefined, second: Statement | undefined): boolean {
  if (first?.kind === "assign" && second?.kind === "assign")
    return isSame(first.target, second.target) && isSame(first.value, second.value);
  return first?.kind === "evaluate" && second?.kind === "evaluate" && isSame(first.value, second.value);
}

function copyOf(blocks: readonly FlowBlock[]): FlowBlock[] {
  const copies = blocks.map(() => new FlowBlock());
  for (let at = 0; at < blocks.length; at++) {
    const { statements, exit, successors } = blocks[at];
    const copy = copies[at];
    copy.statements = statements.slice();
    copy.exit = exit;
    copy.source = at;
    copy.successors = successors.map(({ index }) => copies[index]);
  }
  return copies;
}

/** Gives blocks that end alike one tail. */
function shareTail(all: FlowBlock[], group: readonly FlowBlock[]): void {
  const [first] = group;
  const tail = Object.assign(new FlowBlock(), { exit: first.exit, successors: first.successors });
  while (group.every(({ statements }) => isSameStatement(statements.at(-1), first.statements.at(-1)))) {
    tail.statements.unshift(...group.map(({ statements }) => statements.splice(-1))[0]);
  }
  for (const block of group) Object.assign(block, { exit: { kind: "jump" }, successors: [tail] });
  all.push(tail);
}

function endsAlike(first: FlowBlock, second: FlowBlock, c: Operators): boolean {
  const [a, b] = [first.exit, second.exit];
  if (a.kind === "jump") return b.kind === "jump" && isSameStatement(first.statements.at(-1), second.statements.at(-1));
  if (a.kind !== "branch" || b.kind !== "branch" || !first.successors.every((next) => second.successors.includes(next)))
    return false;
  return isSame(a.condition, first.successors[0] === second.successors[0] ? b.condition : c.negate(b.condition));
}

function sharingMoves(blocks: readonly FlowBlock[], c: Operators): Move[] {
  const moves: Move[] = [];
  const grouped = new Set<FlowBlock>();
  for (const { predecessors } of blocks.toReversed()) {
    for (const block of predecessors.length > 1 && predecessors.length <= 16 ? predecessors : []) {
      const group = grouped.has(block)
        ? []
        : predecessors.filter((other) => other === block || endsAlike(block, other, c));
      if (group.length < 2) continue;
      for (const member of group) grouped.add(member);
      moves.push((copies) =>
        shareTail(
          copies,
          group.map(({ index }) => copies[index]),
        ),
      );
    }
  }
  return moves;
}

function isSmall({ statements, exit }: FlowBlock): boolean {
  const cost = costOf(statements) + (exit.kind === "branch" ? expressionCost(exit.condition) : 0);
  return exit.kind !== "switch" && statements.every(({ kind }) => kind !== "if") && cost <= MAX_COPIED_COST;
}

/** Gives each of these ways into a block a copy of its own. */
function copying(sources: readonly number[], to: number): Move {
  return (copies) => {
    const { statements, exit, successors } = copies[to];
    for (const from of sources) {
      const own = Object.assign(new FlowBlock(), {
        statements: statements.map((statement) => ({ ...statement })),
        exit,
        successors: [...successors],
      });
      copies[from].successors = copies[from].successors.map((next) => (next === copies[to] ? own : next));
      copies.push(own);
    }
  };
}

function dissolving({ predecessors, index }: FlowBlock): Move {
  return copying(
    predecessors.slice(1).map((from) => from.index),
    index,
  );
}

/** Copies a small block that a goto leads to, or one that a goto jumps over. */
function copyingMoves(blocks: readonly FlowBlock[], jumps: readonly (readonly [number, number])[]): Move[] {
  return [...new Set(jumps.map(([, to]) => to))].flatMap((to) => {
    const { predecessors } = blocks[to];
    const isSkipped = (block: FlowBlock): boolean =>
      block.exit.kind === "jump" && block.predecessors.length > 1 && isSmall(block);
    const moves = predecessors.filter(isSkipped).map(dissolving);
    if (!isSmall(blocks[to])) return moves;
    const jumping = jumps.filter((jump) => jump[1] === to).map(([from]) => from);
    const hasOthers = jumping.length + 1 < predecessors.length && predecessors.length <= MAX_COPIES;
    return [copying(jumping, to), ...(hasOthers ? [dissolving(blocks[to])] : []), ...moves];
  });
}

/** Writes a control-flow graph as nested statements. The first block is the entry. */
export function structure(given: FlowBlock[], c: Operators): Statement[] {
  let blocks = simplifyGraph(given, c);
  if (blocks.length < 4 || blocks.length > MAX_BLOCKS) return nest(blocks, c).body;
  let best = nest(copyOf(blocks), c);
  if (best.jumps.length === 0 && blocks.length > MAX_BLOCKS_WITHOUT_GOTO) return best.body;
  let cost: number | undefined;
  costs.clear();
  for (let budget = TRIAL_BUDGET, hasImproved = true; hasImproved && budget > 0; ) {
    hasImproved = false;
    for (const move of [...sharingMoves(blocks, c), ...copyingMoves(blocks, best.jumps)]) {
      budget -= blocks.length;
      if (budget < 0) break;
      const copies = copyOf(blocks);
      move(copies);
      const changed = simplifyGraph(copies, c);
      const trial = nest(copyOf(changed), c);
      cost ??= costOf(best.body);
      const own = costOf(trial.body);
      if (own >= cost) continue;
      [blocks, best, cost, hasImproved] = [changed, trial, own, true];
      break;
    }
  }
  return best.body;
}
