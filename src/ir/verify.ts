// Checks the invariants of the graph, so that a faulty pass is caught at once and by name. It trusts no cache.
//
// - Predecessors and successors mirror each other, blocks are in reverse postorder, and each exit fits its edges.
// - The dominator tree is what a fresh computation gives.
// - A pinned value stands in exactly one block, and a pure one in none.
// - Each live value has operands of fitting sizes, whose definitions dominate it.
//
// Layer: ir. It may import formats and the layers before that.
import { Op } from "../pcode/opcode.ts";
import { computeDominators, dominates, type FlowNode } from "./dominators.ts";
import { type Block, Exit, type FunctionIr, isEffect } from "./function.ts";
import { NONE, type Value } from "./graph.ts";
import { hasFittingSizes } from "./sizes.ts";
import { findLiveValues, operandsOf } from "./walk.ts";

/** Where a pinned value stands. Phis have position -1. */
interface Position {
  readonly block: Block;
  readonly position: number;
}

export class InvalidIr extends Error {}

/** Throws if the graph breaks an invariant of its edges, dominators, sizes or order. Dead values may be stale. */
export function verifyIr(fn: FunctionIr, pass: string): void {
  const fault = findBlockFault(fn) ?? findDominatorFault(fn) ?? findValueFault(fn) ?? findStaleLiveness(fn);
  if (fault !== null) throw new InvalidIr(`Invalid IR after pass "${pass}": ${fault}`);
}

function findStaleLiveness(fn: FunctionIr): string | null {
  if (fn.knownLive?.editCount !== fn.graph.editCount) return null;
  return findLiveValues(fn).join() === fn.knownLive.values.join() ? null : "the list of live values is stale";
}

function findBlockFault(fn: FunctionIr): string | null {
  if (fn.blocks.length === 0) return "there is no block";
  if (fn.blocks[0].predecessors.length > 0) return "the entry has a predecessor";
  const sources = new Map(fn.blocks.map((block) => [block, new Set<Block>()]));
  for (const [index, block] of fn.blocks.entries()) {
    if (block.index !== index) return `b${index} is numbered ${block.index}`;
    for (const successor of block.successors) {
      const known = sources.get(successor);
      if (known === undefined) return `b${index} leads to a block that is not in the function`;
      if (known.has(block)) return `b${index} leads to b${successor.index} twice`;
      known.add(block);
    }
  }
  for (const [block, known] of sources) {
    const { index, predecessors } = block;
    if (predecessors.length !== known.size || !predecessors.every((from) => known.delete(from))) {
      return `the predecessors of b${index} are not the blocks that lead to it`;
    }
    if (index > 0 && !predecessors.some((from) => from.index < index)) return `b${index} is not in reverse postorder`;
    if (!hasFittingExit(fn, block)) return `b${index} is not a well-formed ${Exit[block.exit]}`;
    for (const phi of block.phis) {
      if (fn.graph.opcode(phi) !== Op.MULTIEQUAL) return `v${phi} is among the phis of b${index}`;
      const count = fn.graph.list(phi).length;
      if (count !== predecessors.length) return `phi v${phi} has ${count} inputs for ${predecessors.length} edges`;
    }
  }
  return null;
}

function hasFittingExit({ graph }: FunctionIr, { exit, successors, condition, cases, ops }: Block): boolean {
  switch (exit) {
    case Exit.Jump:
      return successors.length === 1;
    case Exit.Branch:
      return successors.length === 2 && condition !== NONE && graph.size(graph.resolve(condition)) === 1;
    case Exit.Switch:
      // Until its table is read, a switch has targets and no cases.
      if (cases.length === 0) return condition !== NONE && successors.length > 0;
      return (
        condition !== NONE && cases.length === successors.length && new Set(cases.flat()).size === cases.flat().length
      );
    case Exit.Return:
      return successors.length === 0 && graph.opcode(ops.at(-1) ?? NONE) === Op.RETURN;
    case Exit.Stop:
      return successors.length === 0;
  }
}

/** A copy of a block's edges, on which the dominators are computed afresh. */
class Shadow implements FlowNode<Shadow> {
  index = 0;
  predecessors: Shadow[] = [];
  successors: Shadow[] = [];
  dominator: Shadow = this;
  depth = 0;
  rank = 0;
  weight = 1;
}

function findDominatorFault(fn: FunctionIr): string | null {
  const shadows = fn.blocks.map(() => new Shadow());
  for (const { index, predecessors } of fn.blocks) {
    shadows[index].index = index;
    shadows[index].predecessors = predecessors.map((from) => shadows[from.index]);
  }
  computeDominators(shadows);
  for (const { index, dominator, depth, rank, weight } of shadows) {
    const block = fn.blocks[index];
    const isRight =
      block.dominator === fn.blocks[dominator.index] &&
      block.depth === depth &&
      block.rank === rank &&
      block.weight === weight;
    if (!isRight) return `the dominator tree is stale at b${index}`;
  }
  return null;
}

function comesBefore(first: Position, second: Position): boolean {
  return first.block === second.block ? first.position < second.position : dominates(first.block, second.block);
}

function findValueFault(fn: FunctionIr): string | null {
  const { graph } = fn;
  const start: Position = { block: fn.blocks[0], position: -2 };
  const endOf = (block: Block): Position => ({ block, position: block.ops.length });
  const inputsOf = (value: Value) => operandsOf(fn, value).map((operand) => graph.resolve(operand));
  const positions = new Map<Value, Position>();
  const uses: { value: Value; at: Position }[] = [];
  /** For each value that is checked: the place from which it can be used. */
  const available = new Map<Value, Position>();

  for (const block of fn.blocks) {
    for (const [index, value] of [...block.phis, ...block.ops].entries()) {
      if (!graph.isPinned(value)) return `the pure value v${value} stands in b${block.index}`;
      if (positions.has(value)) return `v${value} stands in two places`;
      const position = Math.max(-1, index - block.phis.length);
      positions.set(value, { block, position });
      if (position >= 0 && isEffect(graph, value)) uses.push({ value: graph.resolve(value), at: endOf(block) });
    }
    if (block.condition !== NONE) uses.push({ value: graph.resolve(block.condition), at: endOf(block) });
  }

  /** Checks a value whose pure operands are checked, and queues a pinned one's operands. */
  function check(value: Value): string | null {
    const opcode = graph.opcode(value);
    const inputs = inputsOf(value);
    if (inputs.includes(NONE)) return "lacks an operand";
    const sizes = inputs.map((input) => graph.size(input));
    if (!hasFittingSizes(opcode, graph.size(value), sizes, graph.extra(value))) {
      return `has size ${graph.size(value)} and operands of sizes (${sizes.join(", ")})`;
    }
    const where = positions.get(value);
    if (where !== undefined) {
      for (const [index, input] of inputs.entries()) {
        uses.push({ value: input, at: opcode === Op.MULTIEQUAL ? endOf(where.block.predecessors[index]) : where });
      }
      available.set(value, where);
      return null;
    }
    if (graph.isPinned(value) && inputs.length > 0) return "is used but stands in no block";
    let latest = start;
    for (const input of inputs) {
      const other = available.get(input);
      if (other === undefined) return "depends on itself";
      if (comesBefore(latest, other)) latest = other;
      else if (!dominates(other.block, latest.block)) return "has operands that are never both available";
    }
    available.set(value, latest);
    return null;
  }

  const entered = new Set<Value>();
  for (const use of uses) {
    // A negative entry is a value whose operands are checked.
    const stack: number[] = [use.value];
    for (let entry = stack.pop(); entry !== undefined; entry = stack.pop()) {
      const value = Math.abs(entry) as Value;
      if (entry < 0) {
        const fault = check(value);
        if (fault !== null) return `v${value} (${Op[graph.opcode(value)]}) ${fault}`;
      } else if (!entered.has(value)) {
        entered.add(value);
        stack.push(-value);
        if (!graph.isPinned(value)) stack.push(...inputsOf(value));
      }
    }
    if (!comesBefore(available.get(use.value) ?? start, use.at)) {
      return `v${use.value} is used in b${use.at.block.index}, which its definition does not dominate`;
    }
  }
  return null;
}
