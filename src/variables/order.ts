// Orders the statements of each block. Loads and effects keep their order. A pure value with a variable goes just
// before the first statement that needs it, and at the end of its block if none there does.
//
// Layer: variables. It may import idioms and the layers before that.
import type { Block, FunctionIr } from "../ir/function.ts";
import { NONE, type Value } from "../ir/graph.ts";
import { operandsOf } from "../ir/walk.ts";
import { Op } from "../pcode/opcode.ts";
import { resultAddedBy, type VariableChoice } from "./naming.ts";

/** For each block: its live ops and its named pure values, in order. */
export function orderStatements(fn: FunctionIr, values: readonly Value[], choice: VariableChoice): Value[][] {
  const { graph } = fn;
  const floating = fn.blocks.map((): Value[] => []);
  for (const value of values) {
    const isComputed = !graph.isPinned(value) && graph.opcode(value) !== Op.INPUT;
    if (isComputed && choice.isNamed[value]) floating[choice.homes[value]?.index ?? 0].push(value);
  }
  const isPlaced = new Uint8Array(graph.count);
  return fn.blocks.map((block) => orderBlock(fn, block, floating[block.index], choice, isPlaced));
}

/** `floating` are the block's named pure values. */
function orderBlock(
  fn: FunctionIr,
  block: Block,
  floating: readonly Value[],
  { isNamed, isLive, homes }: VariableChoice,
  isPlaced: Uint8Array,
): Value[] {
  const { graph } = fn;
  const ops = block.ops.filter((op) => isLive[op]);
  if (floating.length === 0) return ops;
  const ordered: Value[] = [];
  // A negative entry is a value whose operands are placed.
  const stack: number[] = [];
  // An update such as `total += f()` goes right after its call.
  const updates = new Map(floating.map((value) => [resultAddedBy(fn, value), value]));
  updates.delete(NONE);
  const roots = updates.size === 0 ? ops : ops.flatMap((op) => [op, updates.get(op) ?? []].flat());
  for (const root of [...roots, ...floating]) {
    for (let entry: number | undefined = root; entry !== undefined; entry = stack.pop()) {
      const value = Math.abs(entry) as Value;
      if (entry < 0) {
        ordered.push(value);
        continue;
      }
      if (value !== root && (graph.isPinned(value) || graph.left(value) === NONE)) continue;
      if (isPlaced[value] || (isNamed[value] && homes[value] !== block)) continue;
      if (value === root || isNamed[value]) {
        isPlaced[value] = 1;
        stack.push(-value);
      }
      for (const operand of operandsOf(fn, value).toReversed()) stack.push(operand);
    }
  }
  return ordered;
}
