// Finds how large a value can be at a block, which gives a jump table its length.
//
//     if (i > 5) goto other;       i is at most 5, and a branch has tested that
//     ... table[c & 7]             c & 7 is at most 7, by its known bits
//
// It walks up the dominator tree from the block, and looks at the branch that guards each step.
//
// Layer: lift. It may import state and the layers before that.
import { type Block, Exit, type FunctionIr } from "../../ir/function.ts";
import { NONE, type Value } from "../../ir/graph.ts";
import { larger } from "../../ir/linear.ts";
import { isLowPart, isStepOf } from "../../ir/match.ts";
import { operandsOf } from "../../ir/walk.ts";
import { Op } from "../../pcode/opcode.ts";
import { isExtension } from "../../pcode/opcode-classes.ts";
import { possibleBits } from "../../simplify/known-bits.ts";

const MAX_GUARD_STEPS = 200;

/** How many dominators are searched for a test of `value + constant`. */
const MAX_SUM_STEPS = 12;

export interface Bound {
  /** Of the value plus `bias`. */
  readonly bound: bigint;
  readonly bias: bigint;
  /** A branch sets the bound, so the compiler has made an entry for every number up to it. */
  readonly isTested: boolean;
  /** Set if that branch looks only at this many low bytes. */
  readonly testedSize?: number;
}

export function upperBound(fn: FunctionIr, value: Value, block: Block): Bound {
  const finder = new BoundFinder(fn);
  const found = finder.upperBound(value, block);
  return { bias: 0n, ...found, testedSize: finder.testedSize };
}

class BoundFinder {
  readonly #fn: FunctionIr;
  testedSize: number | undefined;
  #steps = 0;

  constructor(fn: FunctionIr) {
    this.#fn = fn;
  }

  upperBound(value: Value, block: Block): { bound: bigint; isTested: boolean; bias?: bigint } {
    const { graph } = this.#fn;
    let bound = possibleBits(graph, value);
    if (graph.opcode(value) === Op.INT_REM && graph.isConstant(graph.right(value)))
      bound = graph.number(graph.right(value)) - 1n;
    const guarded = this.#guardedBound(value, block, 0);
    if (guarded !== undefined && guarded <= bound) return { bound: guarded, isTested: true };
    // For `switch (c - 'a')` the code may test `c - 'a'`, but index by `c` a table whose address is moved back.
    const sum = this.#testedSum(value, block);
    const biased = sum === NONE ? undefined : this.#guardedBound(sum, block, 0);
    if (biased === undefined || biased > bound) return { bound, isTested: false };
    return { bound: biased, isTested: true, bias: graph.number(graph.right(sum)) };
  }

  /** The nearest `value + constant` that a branch on the way compares. */
  #testedSum(value: Value, start: Block): Value {
    const { graph } = this.#fn;
    for (let block = start, steps = 0; block.index > 0 && steps < MAX_SUM_STEPS; block = block.dominator, steps++) {
      const { condition } = block.dominator;
      for (const sum of graph.opcode(condition) === Op.INT_LESS ? operandsOf(this.#fn, condition) : []) {
        if (isStepOf(graph, sum, value)) return sum;
      }
    }
    return NONE;
  }

  /** The bound that the branches on every way to a block set. At a merge, it is the largest of those of the ways. */
  #guardedBound(value: Value, start: Block, depth: number): bigint | undefined {
    const { graph } = this.#fn;
    for (let block = start; block.index > 0 && this.#steps++ < MAX_GUARD_STEPS; block = block.dominator) {
      const isMerged = block.phis.includes(value);
      if (block.predecessors.length === 1) {
        const bound = this.#edgeBound(value, block.predecessors[0], block);
        if (bound !== undefined) return bound;
      } else if (depth < 2 && (isMerged || block.predecessors.every(({ index }) => index < block.index))) {
        const bounds = block.predecessors.map((from, edge) => {
          const incoming = isMerged ? graph.list(value)[edge] : value;
          if (graph.isConstant(incoming)) return graph.number(incoming);
          return this.#edgeBound(incoming, from, block) ?? this.#guardedBound(incoming, from, depth + 1);
        });
        if (bounds.every((bound) => bound !== undefined)) return bounds.reduce(larger);
      }
      if (isMerged) break;
    }
    return undefined;
  }

  /** The bound that taking one edge sets. */
  #edgeBound(value: Value, from: Block, to: Block): bigint | undefined {
    const { graph } = this.#fn;
    if (from.exit !== Exit.Branch) return undefined;
    const isTaken = from.successors[0] === to;
    const opcode = graph.opcode(from.condition);
    const a = graph.left(from.condition);
    const b = graph.right(from.condition);
    if (opcode !== Op.INT_LESS) return undefined;
    if (isTaken && graph.isConstant(b) && this.#isSame(a, value, 0)) return graph.number(b) - 1n;
    if (!isTaken && graph.isConstant(a) && this.#isSame(b, value, 0)) return graph.number(a);
    return undefined;
  }

  /**
   * Whether a tested value is the index. Equal loads count as one: a compiler that tests memory, and loads it again for
   * the jump, has shown that it is unchanged.
   */
  #isSame(first: Value, second: Value, depth: number): boolean {
    const { graph } = this.#fn;
    if (first === second) return true;
    if (depth > 4) return false;
    // A compiler that tests the low half and indexes by the whole knows that the rest is zero.
    if (depth === 0 && isLowPart(graph, first) && graph.left(first) === second) {
      this.testedSize = graph.size(first);
      return true;
    }
    const isWidened = (value: Value): boolean => isExtension(graph.opcode(value));
    if (depth === 0 && isWidened(second)) return this.#isSame(first, graph.left(second), 0);
    if (depth === 0 && isWidened(first)) return this.#isSame(graph.left(first), second, 0);
    const isAlike =
      graph.opcode(first) === graph.opcode(second) &&
      graph.size(first) === graph.size(second) &&
      graph.extra(first) === graph.extra(second);
    if (
      !isAlike ||
      graph.left(first) === NONE ||
      graph.opcode(first) === Op.RESULT ||
      graph.opcode(first) === Op.SELECT
    )
      return false;
    return (
      this.#isSame(graph.left(first), graph.left(second), depth + 1) &&
      this.#isSame(graph.right(first), graph.right(second), depth + 1)
    );
  }
}
