// The pass `switch-arms` gives each case of a large `switch` its own copy of its expressions.
//
// Equal expressions are one value. So what two cases both compute would be computed before the `switch`, for every
// case, and an interpreter's dispatch would gather dozens of such lines:
//
//     t = sp - 8; switch (op) { case 1: *t = 1; ...       becomes       switch (op) { case 1: sp[-1] = 1; ...
//
// Layer: idioms. It may import signatures and the layers before that.

import { dominatorPreorder } from "../ir/dominators.ts";
import { type Block, Exit, type FunctionIr } from "../ir/function.ts";
import { NONE, type Value } from "../ir/graph.ts";
import { operandsOf } from "../ir/walk.ts";

const LEAST_ARMS = 8;
/** What this many blocks before the `switch` compute is at hand in it. */
const MAX_BLOCKS_BEFORE = 4;
const MAX_DEPTH = 8;

/** The copies are not hash-consed, so nothing may simplify the graph afterwards. */
export function separateArms(fn: FunctionIr): boolean {
  const countBefore = fn.graph.count;
  let byRank: Block[] | undefined;
  for (const block of fn.blocks) {
    if (block.exit !== Exit.Switch || block.successors.length < LEAST_ARMS) continue;
    byRank ??= dominatorPreorder(fn.blocks);
    const atHand = computedBefore(fn, block);
    for (const arm of block.successors) {
      if (arm.predecessors.length === 1) copyInto(fn, byRank.slice(arm.rank, arm.rank + arm.weight), atHand);
    }
  }
  return fn.graph.count > countBefore;
}

function computedBefore(fn: FunctionIr, last: Block): Set<Value> {
  const values = new Set<Value>();
  for (let block = last, count = 0; count <= MAX_BLOCKS_BEFORE; block = block.dominator, count++) {
    values.add(block.condition);
    for (const op of block.ops) for (const operand of operandsOf(fn, op)) values.add(operand);
  }
  for (const value of values) {
    if (!fn.graph.isPinned(value)) for (const operand of operandsOf(fn, value)) values.add(operand);
  }
  return values;
}

/** Copies the pure values that one case uses, in all the blocks that it dominates. */
function copyInto({ graph }: FunctionIr, blocks: readonly Block[], atHand: ReadonlySet<Value>): void {
  const copies = new Map<Value, Value>();
  const copyOf = (value: Value, depth = 0): Value => {
    if (graph.left(value) === NONE || graph.isPinned(value) || atHand.has(value)) return value;
    let copy = copies.get(value);
    if (copy === undefined && depth < MAX_DEPTH) {
      const [a, b, c] = [0, 1, 2].map((index) => copyOf(graph.operand(value, index), depth + 1));
      copy = graph.duplicate(value, a, b, c);
      copies.set(value, copy);
    }
    return copy ?? value;
  };
  for (const block of blocks) {
    for (const op of block.ops) {
      const list = graph.list(op);
      for (let at = 0; at < list.length; at++) list[at] = copyOf(list[at]);
      for (const index of [0, 1]) graph.setOperand(op, index, copyOf(graph.operand(op, index)));
    }
    block.condition = copyOf(block.condition);
    for (const next of block.successors) {
      const edge = next.phis.length > 0 ? next.predecessors.indexOf(block) : -1;
      for (const phi of next.phis) graph.list(phi)[edge] = copyOf(graph.list(phi)[edge]);
    }
  }
}
