// Moves a load or a division that is used once into the statement that uses it, and likewise a call:
//
//     t = *p;  x = f(t + 1);  *q = x;       becomes       *q = f(*p + 1);
//
// A load may move past anything but an effect. A call may move past nothing that touches memory, and not into an
// operand that might be skipped, such as the right side of `&&`.
//
// Layer: variables. It may import idioms and the layers before that.

import { incoming } from "../ir/edges.ts";
import { type Block, type FunctionIr, isEffect } from "../ir/function.ts";
import { NONE, type Value } from "../ir/graph.ts";
import { callIndexOf } from "../ir/match.ts";
import { operandsOf } from "../ir/walk.ts";
import { Op } from "../pcode/opcode.ts";
import { MAX_EXPRESSION_DEPTH, type VariableChoice } from "./naming.ts";

/** Takes the variables of the moved values out of `choice`, and returns the statements that are left. */
export function inlineLoads(
  fn: FunctionIr,
  block: Block,
  ordered: readonly Value[],
  choice: VariableChoice,
  movesCalls: boolean,
): Value[] {
  const { graph } = fn;
  const inliner = new Inliner(fn, choice, movesCalls);
  for (const value of ordered) inliner.visit(value);
  if (block.condition !== NONE) inliner.absorb([block.condition], true);
  // With one way on, the copies for the next block's phis are the last statements of this one.
  if (block.successors.length === 1) {
    const [next] = block.successors;
    const copied = incoming(fn, block, next).filter((_, at) => choice.isNamed[next.phis[at]]);
    inliner.absorb(copied, true);
  }
  return ordered.filter((value) => choice.isNamed[value] || (isEffect(graph, value) && !inliner.movedCalls.has(value)));
}

/** Walks forwards through one block. */
class Inliner {
  readonly movedCalls = new Set<Value>();
  readonly #fn: FunctionIr;
  readonly #choice: VariableChoice;
  readonly #movesCalls: boolean;
  /** The values that could still move to here, each with the depth of its expression. */
  readonly #movable = new Map<Value, number>();
  /** The one movable value that holds a call. */
  #calling = NONE;
  #hasTakenCall = false;
  /** Of the last pinned value, which for a RESULT is its call. */
  #lastDepth = 0;

  constructor(fn: FunctionIr, choice: VariableChoice, movesCalls: boolean) {
    this.#fn = fn;
    this.#choice = choice;
    this.#movesCalls = movesCalls;
  }

  visit(statement: Value): void {
    const { graph, calls } = this.#fn;
    const isUsedOnce = this.#choice.uses[statement] === 1;
    if (graph.opcode(statement) === Op.RESULT) {
      const isOnlyResult = calls[callIndexOf(graph, statement)].results.length === 1;
      this.#calling = isOnlyResult && isUsedOnce && this.#movesCalls ? statement : NONE;
      if (this.#calling !== NONE) this.#movable.set(statement, this.#lastDepth + 1);
      return;
    }
    this.#hasTakenCall = false;
    const depth = this.#absorbInto(statement, true);
    if (!graph.isPinned(statement)) return;
    this.#movable.delete(this.#calling);
    this.#calling = this.#hasTakenCall ? statement : NONE;
    this.#lastDepth = depth;
    if (isEffect(graph, statement)) this.#movable.clear();
    else if (isUsedOnce) this.#movable.set(statement, depth);
  }

  /** Takes the movable values into these operands, and gives the depth. `isCertain`: they are always evaluated. */
  absorb(operands: readonly Value[], isCertain: boolean): number {
    const { graph } = this.#fn;
    const { isNamed } = this.#choice;
    let depth = 0;
    for (const operand of operands) {
      const below = this.#movable.get(operand);
      const holdsCall = operand === this.#calling;
      if (below !== undefined && below < MAX_EXPRESSION_DEPTH && (isCertain || !holdsCall)) {
        isNamed[operand] = 0;
        this.#movable.delete(operand);
        if (graph.opcode(operand) === Op.RESULT) this.movedCalls.add(graph.left(operand));
        this.#hasTakenCall ||= holdsCall;
        depth = Math.max(depth, below + 1);
      } else if (!isNamed[operand] && !graph.isPinned(operand) && this.#movable.size > 0) {
        depth = Math.max(depth, this.#absorbInto(operand, isCertain) + 1);
      }
    }
    return depth;
  }

  #absorbInto(value: Value, isCertain: boolean): number {
    const opcode = this.#fn.graph.opcode(value);
    const operands = operandsOf(this.#fn, value);
    const isConditional = opcode === Op.SELECT || opcode === Op.BOOL_AND || opcode === Op.BOOL_OR;
    if (!isConditional) return this.absorb(operands, isCertain);
    return Math.max(this.absorb(operands.slice(0, 1), isCertain), this.absorb(operands.slice(1), false));
  }
}
