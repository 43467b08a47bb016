// Equal expressions are one value, so what two cases of a `switch` both compute would stand before the `switch`, and be
// computed for every case. An interpreter's dispatch would gather dozens. This gives each case its own.
import { type Block, Exit, type FunctionIr } from "../ir/function.ts";
import { NONE, type Value } from "../ir/graph.ts";
import { operandsOf } from "../ir/walk.ts";
import type { FunctionState } from "../state/environment.ts";

const LEAST_ARMS = 8;
/** What this many blocks before the `switch` compute is at hand in it. */
const MAX_BLOCKS_BEFORE = 4;
const MAX_DEPTH = 8;

/** Nothing may simplify the graph afterwards. */
export function separateArms({ fn }: FunctionState): void {
  for (const block of fn.blocks) {
    if (block.exit !== Exit.Switch || block.successors.length < LEAST_ARMS) continue;
    const atHand = computedBefore(fn, block);
    for (const arm of block.successors) if (arm.predecessors.length === 1) copyInto(fn, arm, atHand);
  }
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

function copyInto({ graph }: FunctionIr, arm: Block, atHand: ReadonlySet<Value>): void {
  const copies = new Map<Value, Value>();
  const own = (value: Value, depth = 0): Value => {
    if (graph.left(value) === NONE || graph.isPinned(value) || atHand.has(value)) return value;
    let copy = copies.get(value);
    if (copy === undefined && depth < MAX_DEPTH) {
      const [a, b, c] = [0, 1, 2].map((index) => own(graph.operand(value, index), depth + 1));
      copy = graph.duplicate(value, a, b, c);
      copies.set(value, copy);
    }
    return copy ?? value;
  };
  const blocks = [arm];
  for (const block of blocks) {
    for (const op of block.ops) {
      const list = graph.list(op);
      for (let at = 0; at < list.length; at++) list[at] = own(list[at]);
      for (const index of [0, 1]) graph.setOperand(op, index, own(graph.operand(op, index)));
    }
    block.condition = own(block.condition);
    for (const next of block.successors) {
      const edge = next.phis.length > 0 ? next.predecessors.indexOf(block) : -1;
      for (const phi of next.phis) graph.list(phi)[edge] = own(graph.list(phi)[edge]);
    }
    for (const child of block.dominated) blocks.push(child);
  }
}
