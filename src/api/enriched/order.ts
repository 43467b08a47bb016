// Schedules the IR's values into blocks. In the IR a pure value belongs to no block, but in the public p-code every op
// does. Each goes to the nearest common dominator of its uses, as in the "schedule late" step of Click's global code
// motion, and after its operands.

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
  for (const value of values) {
    const home = homes.get(value);
    if (home !== undefined && !fn.graph.isPinned(value)) floating[home.index]?.push(value);
  }
  const placed = new Set<Value>();
  return fn.blocks.map((block) => {
    const ordered = block.phis.filter((phi) => isLive.has(phi));
    const isDue = (value: Value): boolean => !fn.graph.isPinned(value) && homes.get(value) === block;
    // A post-order walk with an explicit stack, since an expression can be deeper than the call stack.
    const toVisit = (value: Value) => ({ value, areOperandsPlaced: false });
    const stack = [...block.ops.filter((op) => isLive.has(op)), ...floating[block.index]].reverse().map(toVisit);
    for (let entry = stack.pop(); entry !== undefined; entry = stack.pop()) {
      const { value, areOperandsPlaced } = entry;
      if (areOperandsPlaced) ordered.push(value);
      else if (!placed.has(value)) {
        placed.add(value);
        stack.push({ value, areOperandsPlaced: true }, ...operandsOf(fn, value).filter(isDue).reverse().map(toVisit));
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
