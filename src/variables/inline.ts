// Moves a load or a division that is used once into the statement that uses it, and likewise a call:
//
//     t = *p;  x = f(t + 1);  *q = x;       becomes       *q = f(*p + 1);
//
// A load may move past anything but an effect. A call may move past nothing that touches memory, and not into an
// operand that might be skipped, such as the right side of `&&`.
//
// Layer: variables. It may import idioms and the layers before that.

import { type Block, type FunctionIr, isEffect } from "../ir/function.ts";
import { type Graph, NONE, type Value } from "../ir/graph.ts";
import { callIndexOf } from "../ir/match.ts";
import { Op } from "../pcode/opcode.ts";
import { MAX_EXPRESSION_DEPTH, type VariableChoice } from "./naming.ts";

/** Takes the variables of the moved values out of `choice`, and their statements out of those of each block. */
export function inlineLoads(
  fn: FunctionIr,
  statements: readonly Value[][],
  choice: VariableChoice,
  movesCalls: boolean,
): void {
  const inliner = new Inliner(fn, choice, movesCalls);
  for (let index = 0; index < fn.blocks.length; index++) inliner.walk(fn.blocks[index], statements[index]);
}

/** Walks forwards through one block at a time. */
class Inliner {
  readonly #fn: FunctionIr;
  readonly #graph: Graph;
  readonly #choice: VariableChoice;
  readonly #movesCalls: boolean;
  /** By value: it can still move to here if this is `#epoch`. A new epoch thus stops them all. */
  readonly #movableIn: Int32Array;
  #epoch = 0;
  #movableCount = 0;
  /** By movable value: the depth of its expression. */
  readonly #depths: Int32Array;
  readonly #isMovedCall: Uint8Array;
  /** The one movable value that holds a call. */
  #calling = NONE;
  #hasTakenCall = false;
  /** Of the last pinned value, which for a RESULT is its call. */
  #lastDepth = 0;

  constructor(fn: FunctionIr, choice: VariableChoice, movesCalls: boolean) {
    this.#fn = fn;
    this.#graph = fn.graph;
    this.#choice = choice;
    this.#movesCalls = movesCalls;
    this.#movableIn = new Int32Array(fn.graph.count);
    this.#depths = new Int32Array(fn.graph.count);
    this.#isMovedCall = new Uint8Array(fn.graph.count);
  }

  walk(block: Block, statements: Value[]): void {
    if (statements.length === 0) return;
    const graph = this.#graph;
    const { isNamed } = this.#choice;
    this.#stopAll();
    this.#calling = NONE;
    for (let at = 0; at < statements.length; at++) this.#visit(statements[at]);
    if (block.condition !== NONE) this.#absorb(block.condition, true);
    // With one way on, the copies for the next block's phis are the last statements of this one.
    if (block.successors.length === 1 && this.#movableCount > 0) {
      const { phis, predecessors } = block.successors[0];
      const edge = phis.length === 0 ? -1 : predecessors.indexOf(block);
      for (let at = 0; at < phis.length; at++) if (isNamed[phis[at]]) this.#absorb(graph.list(phis[at])[edge], true);
    }
    let count = 0;
    for (let at = 0; at < statements.length; at++) {
      const value = statements[at];
      if (isNamed[value] || (isEffect(graph, value) && !this.#isMovedCall[value])) statements[count++] = value;
    }
    if (count < statements.length) statements.length = count;
  }

  #visit(statement: Value): void {
    const graph = this.#graph;
    const isUsedOnce = this.#choice.uses[statement] === 1;
    if (graph.opcode(statement) === Op.RESULT) {
      const isOnlyResult = this.#fn.calls[callIndexOf(graph, statement)].results.length === 1;
      this.#calling = isOnlyResult && isUsedOnce && this.#movesCalls ? statement : NONE;
      if (this.#calling !== NONE) this.#allow(statement, this.#lastDepth + 1);
      return;
    }
    this.#hasTakenCall = false;
    const depth = this.#absorbInto(statement, true);
    if (!graph.isPinned(statement)) return;
    this.#stop(this.#calling);
    this.#calling = this.#hasTakenCall ? statement : NONE;
    this.#lastDepth = depth;
    if (isEffect(graph, statement)) this.#stopAll();
    else if (isUsedOnce) this.#allow(statement, depth);
  }

  #allow(value: Value, depth: number): void {
    this.#movableIn[value] = this.#epoch;
    this.#depths[value] = depth;
    this.#movableCount++;
  }

  #stop(value: Value): void {
    if (this.#movableIn[value] === this.#epoch) this.#movableCount--;
    this.#movableIn[value] = 0;
  }

  #stopAll(): void {
    this.#epoch++;
    this.#movableCount = 0;
  }

  /** Takes the movable values into an operand, and gives the depth. `isCertain`: it is always evaluated. */
  #absorb(operand: Value, isCertain: boolean): number {
    const graph = this.#graph;
    const { isNamed } = this.#choice;
    const holdsCall = operand === this.#calling;
    const isMovable = this.#movableIn[operand] === this.#epoch && this.#depths[operand] < MAX_EXPRESSION_DEPTH;
    if (isMovable && (isCertain || !holdsCall)) {
      isNamed[operand] = 0;
      this.#stop(operand);
      if (graph.opcode(operand) === Op.RESULT) this.#isMovedCall[graph.left(operand)] = 1;
      this.#hasTakenCall ||= holdsCall;
      return this.#depths[operand] + 1;
    }
    const isWrittenOut = !isNamed[operand] && !graph.isPinned(operand);
    return isWrittenOut && this.#movableCount > 0 ? this.#absorbInto(operand, isCertain) + 1 : 0;
  }

  #absorbInto(value: Value, isCertain: boolean): number {
    const graph = this.#graph;
    const opcode = graph.opcode(value);
    const isConditional = opcode === Op.SELECT || opcode === Op.BOOL_AND || opcode === Op.BOOL_OR;
    const count = graph.inputCount(value);
    let depth = 0;
    for (let index = 0; index < count; index++) {
      depth = Math.max(depth, this.#absorb(graph.input(value, index), isCertain && (index === 0 || !isConditional)));
    }
    return depth;
  }
}
