// In the engine a pure value belongs to no block, and a branch is no value. P-code has both as ops in blocks.
import { commonDominator } from "../../ir/dominators.ts";
import type { Block, FunctionIr } from "../../ir/function.ts";
import { NONE, type Value } from "../../ir/graph.ts";
import { operandsOf } from "../../ir/walk.ts";
import type { Detail } from "../../pipeline/outcome.ts";

/** A constant, an input or the like: a varnode that no op defines. */
export function isLeaf({ graph }: FunctionIr, value: Value): boolean {
  return !graph.isPinned(value) && graph.left(value) === NONE;
}

/** For each block, the values that it computes. A pure one stands as late as all of its uses allow. */
export function valuesByBlock({ fn, values }: Detail): Value[][] {
  const isLive = new Set(values);
  const homes = homesOf(fn, values, isLive);
  const floating = fn.blocks.map((): Value[] => []);
  for (const value of values) if (!fn.graph.isPinned(value)) floating[homes.get(value)?.index ?? -1]?.push(value);
  const placed = new Set<Value>();
  return fn.blocks.map((block) => {
    const ordered = block.phis.filter((phi) => isLive.has(phi));
    const isDue = (value: Value): boolean => !fn.graph.isPinned(value) && homes.get(value) === block;
    // A negative entry is a value whose operands are placed.
    const stack: number[] = [...block.ops.filter((op) => isLive.has(op)), ...floating[block.index]].reverse();
    for (let entry = stack.pop(); entry !== undefined; entry = stack.pop()) {
      const value = Math.abs(entry) as Value;
      if (entry < 0) ordered.push(value);
      else if (!placed.has(value)) {
        placed.add(value);
        stack.push(-value, ...operandsOf(fn, value).filter(isDue).reverse());
      }
    }
    return ordered;
  });
}

function homesOf(fn: FunctionIr, values: readonly Value[], isLive: ReadonlySet<Value>): Map<Value, Block> {
  const homes = new Map<Value, Block>();
  const use = (value: Value, block: Block): void => {
    if (!fn.graph.isPinned(value) && !isLeaf(fn, value))
      homes.set(value, commonDominator(homes.get(value) ?? block, block));
  };
  for (const block of fn.blocks) {
    for (const op of block.ops) homes.set(op, block);
    if (block.condition !== NONE) use(block.condition, block);
    for (const phi of block.phis.filter((candidate) => isLive.has(candidate)))
      for (const [edge, input] of fn.graph.list(phi).entries()) use(input, block.predecessors[edge]);
  }
  for (const value of values.toReversed()) {
    const home = homes.get(value);
    if (home !== undefined) for (const operand of operandsOf(fn, value)) use(operand, home);
  }
  return homes;
}
