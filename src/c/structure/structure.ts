// Structuring: writes a control-flow graph as nested statements, with as few gotos as it can find.
//
// Compilers copy the tails of some paths and merge others, and either can cost a goto (Basque and others, "Ahoy
// SAILR!", 2024):
//
//     if (a) { f(); goto out; }  ...  out: return x;       may be better as       if (a) { f(); return x; }
//
// So this tries undoing each such change on a copy of the graph, nests the copy, and keeps it if the C is shorter.
//
// Layer: c/structure. It may import c/tree and the layers before that.
import type { Operators } from "../tree/operators.ts";
import type { Expression, Statement } from "../tree/tree.ts";
import { bodiesOf, expressionsOf, isSame, partsOf } from "../tree/walk.ts";
import { StatementBlock, simplifyGraph } from "./graph.ts";
import { nest } from "./nest.ts";

/** Changes a copy of the graph, whose blocks are in the same order. */
type Move = (blocks: StatementBlock[]) => void;

/** In tokens. Dear, but not worth a large copy. */
const GOTO_COST = 36;
const MAX_COPIED_COST = 36;
/** How many blocks the trials of one function may structure in all. */
const TRIAL_BUDGET = 700;
const MAX_COPIES = 4;

const MAX_SHARING = 16;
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

function copyOf(blocks: readonly StatementBlock[]): StatementBlock[] {
  const copies = blocks.map(() => new StatementBlock());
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
function shareTail(all: StatementBlock[], group: readonly StatementBlock[]): void {
  const [first] = group;
  const tail = Object.assign(new StatementBlock(), { exit: first.exit, successors: first.successors });
  while (group.every(({ statements }) => isSameStatement(statements.at(-1), first.statements.at(-1)))) {
    tail.statements.unshift(first.statements[first.statements.length - 1]);
    for (const { statements } of group) statements.pop();
  }
  for (const block of group) Object.assign(block, { exit: { kind: "jump" }, successors: [tail] });
  all.push(tail);
}

function endsAlike(first: StatementBlock, second: StatementBlock, c: Operators): boolean {
  const [a, b] = [first.exit, second.exit];
  if (a.kind === "jump") return b.kind === "jump" && isSameStatement(first.statements.at(-1), second.statements.at(-1));
  if (a.kind !== "branch" || b.kind !== "branch" || !first.successors.every((next) => second.successors.includes(next)))
    return false;
  return isSame(a.condition, first.successors[0] === second.successors[0] ? b.condition : c.negate(b.condition));
}

/** One move for each group of a block's predecessors that end alike. */
function sharingMoves(blocks: readonly StatementBlock[], c: Operators): Move[] {
  const moves: Move[] = [];
  const grouped = new Set<StatementBlock>();
  for (const { predecessors } of blocks.toReversed()) {
    if (predecessors.length < 2 || predecessors.length > MAX_SHARING) continue;
    for (const block of predecessors) {
      if (grouped.has(block)) continue;
      const group = predecessors.filter((other) => other === block || endsAlike(block, other, c));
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

function isSmall({ statements, exit }: StatementBlock): boolean {
  const cost = costOf(statements) + (exit.kind === "branch" ? expressionCost(exit.condition) : 0);
  return exit.kind !== "switch" && statements.every(({ kind }) => kind !== "if") && cost <= MAX_COPIED_COST;
}

/** Gives each of these ways into a block a copy of its own. */
function copying(sources: readonly number[], to: number): Move {
  return (copies) => {
    const { statements, exit, successors } = copies[to];
    for (const from of sources) {
      const copy = Object.assign(new StatementBlock(), {
        statements: statements.map((statement) => ({ ...statement })),
        exit,
        successors: [...successors],
      });
      copies[from].successors = copies[from].successors.map((next) => (next === copies[to] ? copy : next));
      copies.push(copy);
    }
  };
}

/** Gives every way into a block but the first a copy of its own. */
function dissolving({ predecessors, index }: StatementBlock): Move {
  return copying(
    predecessors.slice(1).map((from) => from.index),
    index,
  );
}

/** Copies a small block that a goto leads to, or one that a goto jumps over. */
function copyingMoves(blocks: readonly StatementBlock[], jumps: readonly (readonly [number, number])[]): Move[] {
  return [...new Set(jumps.map(([, to]) => to))].flatMap((to) => {
    const { predecessors } = blocks[to];
    const isSkipped = (block: StatementBlock): boolean =>
      block.exit.kind === "jump" && block.predecessors.length > 1 && isSmall(block);
    const moves = predecessors.filter(isSkipped).map(dissolving);
    if (!isSmall(blocks[to])) return moves;
    const jumping = jumps.filter((jump) => jump[1] === to).map(([from]) => from);
    const hasOthers = jumping.length + 1 < predecessors.length && predecessors.length <= MAX_COPIES;
    return [copying(jumping, to), ...(hasOthers ? [dissolving(blocks[to])] : []), ...moves];
  });
}

/** The first block is the entry. */
export function structure(given: StatementBlock[], c: Operators): Statement[] {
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
      const trialCost = costOf(trial.body);
      if (trialCost >= cost) continue;
      [blocks, best, cost, hasImproved] = [changed, trial, trialCost, true];
      break;
    }
  }
  return best.body;
}
