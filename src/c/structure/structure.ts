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

import { appended, EMPTY } from "../../containers/arrays.ts";
import type { Operators } from "../tree/operators.ts";
import type { Expression, Statement } from "../tree/tree.ts";
import { forEachBody, forEachExpression, forEachPart, isSame } from "../tree/walk.ts";
import { JUMP, StatementBlock, simplifyGraph } from "./graph.ts";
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

/** Counts the tokens of statements, roughly. */
class CostMeter {
  #total = 0;

  costOf(statements: readonly Statement[], condition?: Expression): number {
    this.#total = 0;
    this.#addStatements(statements);
    if (condition !== undefined) this.#addExpression(condition);
    return this.#total;
  }

  #addStatements(statements: readonly Statement[]): void {
    for (let at = 0; at < statements.length; at++) {
      this.#total += statements[at].kind === "goto" ? GOTO_COST : 2;
      forEachExpression(statements[at], this.#addExpression);
      forEachBody(statements[at], this.#addBody);
    }
  }

  readonly #addBody = (body: readonly Statement[]): void => {
    this.#total += Math.min(body.length, 2);
    this.#addStatements(body);
  };

  readonly #addExpression = (expression: Expression): void => {
    this.#total += expression.kind === "cast" || expression.kind === "call" ? 3 : 1;
    forEachPart(expression, this.#addExpression);
  };
}

const meter = new CostMeter();

function isSameStatement(first: Statement | undefined, second: Statement | undefined): boolean {
  if (first?.kind === "assign" && second?.kind === "assign")
    return isSame(first.target, second.target) && isSame(first.value, second.value);
  return first?.kind === "evaluate" && second?.kind === "evaluate" && isSame(first.value, second.value);
}

function copyOf(blocks: readonly StatementBlock[]): StatementBlock[] {
  const copies = blocks.map(
    ({ statements, exit, successors }) => new StatementBlock(statements, exit, successors.slice()),
  );
  for (let at = 0; at < copies.length; at++) {
    const { successors } = copies[at];
    for (let edge = 0; edge < successors.length; edge++) successors[edge] = copies[successors[edge].index];
  }
  return copies;
}

/** Gives blocks that end alike one tail. */
function shareTail(all: StatementBlock[], group: readonly StatementBlock[]): void {
  const [first] = group;
  let count = 0;
  while (group.every(({ statements }) => isSameStatement(statements.at(-1 - count), first.statements.at(-1 - count))))
    count++;
  const tail = new StatementBlock(
    first.statements.slice(first.statements.length - count),
    first.exit,
    first.successors,
  );
  for (const block of group) {
    block.statements = block.statements.slice(0, block.statements.length - count);
    block.exit = JUMP;
    block.successors = [tail];
  }
  all.push(tail);
}

function endsAlike(first: StatementBlock, second: StatementBlock, c: Operators): boolean {
  const a = first.exit;
  const b = second.exit;
  if (a.kind === "jump") return b.kind === "jump" && isSameStatement(first.statements.at(-1), second.statements.at(-1));
  if (a.kind !== "branch" || b.kind !== "branch") return false;
  if (!second.successors.includes(first.successors[0]) || !second.successors.includes(first.successors[1]))
    return false;
  return isSame(a.condition, first.successors[0] === second.successors[0] ? b.condition : c.negate(b.condition));
}

/** One move for each group of a block's predecessors that end alike. */
function sharingMoves(blocks: readonly StatementBlock[], c: Operators): Move[] {
  const moves: Move[] = [];
  const isGrouped = new Uint8Array(blocks.length);
  for (let index = blocks.length - 1; index >= 0; index--) {
    const { predecessors } = blocks[index];
    if (predecessors.length < 2 || predecessors.length > MAX_SHARING) continue;
    for (let edge = 0; edge < predecessors.length; edge++) {
      const group = isGrouped[predecessors[edge].index] ? EMPTY : alikeTo(predecessors[edge], predecessors, c);
      if (group.length < 2) continue;
      for (const member of group) isGrouped[member] = 1;
      moves.push(sharing(group));
    }
  }
  return moves;
}

/** The indexes of those blocks that end as this one does. */
function alikeTo(block: StatementBlock, others: readonly StatementBlock[], c: Operators): number[] {
  let group: number[] = [];
  for (let at = 0; at < others.length; at++) {
    if (others[at] === block || endsAlike(block, others[at], c)) group = appended(group, others[at].index);
  }
  return group;
}

function sharing(group: readonly number[]): Move {
  return (copies) =>
    shareTail(
      copies,
      group.map((index) => copies[index]),
    );
}

function isSmall({ statements, exit }: StatementBlock): boolean {
  const cost = meter.costOf(statements, exit.kind === "branch" ? exit.condition : undefined);
  return exit.kind !== "switch" && statements.every(({ kind }) => kind !== "if") && cost <= MAX_COPIED_COST;
}

/** Gives each of these ways into a block a copy of its own. */
function copying(sources: readonly number[], to: number): Move {
  return (copies) => {
    const { statements, exit, successors } = copies[to];
    for (const from of sources) {
      const copy = new StatementBlock(
        statements.map((statement) => ({ ...statement })),
        exit,
        successors.slice(),
      );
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
  let best = nest(blocks, c);
  if (best.jumps.length === 0 && blocks.length > MAX_BLOCKS_WITHOUT_GOTO) return best.body;
  let cost: number | undefined;

  for (let budget = TRIAL_BUDGET, hasImproved = true; hasImproved && budget > 0; ) {
    hasImproved = false;
    for (const move of [...sharingMoves(blocks, c), ...copyingMoves(blocks, best.jumps)]) {
      budget -= blocks.length;
      if (budget < 0) break;
      const copies = copyOf(blocks);
      move(copies);
      const changed = simplifyGraph(copies, c);
      const trial = nest(changed, c);
      cost ??= meter.costOf(best.body);
      const trialCost = meter.costOf(trial.body);
      if (trialCost >= cost) continue;
      [blocks, best, cost, hasImproved] = [changed, trial, trialCost, true];
      break;
    }
  }
  return best.body;
}
