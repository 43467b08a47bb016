// Edits of the control flow. Each keeps a block's phis in step with its predecessors. After a round of edits,
// `reorderBlocks` renews the order and the dominators.
//
// Layer: ir. It may import formats and the layers before that.

import { appended } from "../containers/arrays.ts";
import { computeDominators, reversePostorder } from "./dominators.ts";
import { Block, Exit, type FunctionIr } from "./function.ts";
import { type Graph, NONE, type Value } from "./graph.ts";

export interface Edge {
  readonly from: Block;
  readonly to: Block;
}

/** Follows the edge from `start` to `first` through empty blocks that only it reaches, and gives the last edge. */
export function skipEmpty(start: Block, first: Block): Edge {
  let from = start;
  let to = first;
  while (isPassage(to)) {
    from = to;
    to = to.successors[0];
  }
  return { from, to };
}

/** Where `skipEmpty` ends. */
export function firstAtWork(first: Block): Block {
  let block = first;
  while (isPassage(block)) block = block.successors[0];
  return block;
}

/** What the phis of a block get from one predecessor. */
export function incoming({ graph }: FunctionIr, from: Block, to: Block): Value[] {
  const { phis } = to;
  const edge = phis.length === 0 ? -1 : to.predecessors.indexOf(from);
  const values = new Array<Value>(phis.length);
  for (let at = 0; at < phis.length; at++) values[at] = graph.list(phis[at])[edge];
  return values;
}

/** Adds an edge. `values` are what it brings to the phis of `to`. */
export function connect({ graph }: FunctionIr, from: Block, to: Block, values: readonly Value[]): void {
  link(from, to);
  for (const [at, phi] of to.phis.entries()) graph.list(phi).push(values[at]);
}

/** The caller renews the order of the blocks. */
export function addBlock(fn: FunctionIr, address: bigint): Block {
  const block = new Block(address);
  fn.blocks.push(block);
  return block;
}

/** Adds an edge to a block that has no phis yet. */
export function link(from: Block, to: Block): void {
  from.successors = appended(from.successors, to);
  to.predecessors = appended(to.predecessors, from);
}

/** Takes `from` out of a block's predecessors and phis. The caller mends `from`'s successors. */
export function dropPredecessor(graph: Graph, block: Block, from: Block): void {
  const index = block.predecessors.indexOf(from);
  block.predecessors.splice(index, 1);
  for (const phi of block.phis) graph.list(phi).splice(index, 1);
}

/** Control does not get past the first `count` ops of a block. The caller renews the order of the blocks. */
export function cutAfter(graph: Graph, block: Block, count: number): void {
  for (const next of block.successors) dropPredecessor(graph, next, block);
  block.ops = block.ops.slice(0, count);
  block.successors = [];
  block.exit = Exit.Stop;
  block.condition = NONE;
}

/** After a change of edges: drops what is no longer reached, and renews the order and the dominators. */
export function reorderBlocks(fn: FunctionIr): void {
  const before = fn.blocks;
  fn.blocks = reversePostorder(before[0], before);
  for (let at = 0; at < before.length && fn.blocks.length < before.length; at++) {
    const block = before[at];
    if (block.index >= 0) continue;
    for (const next of block.successors) if (next.index >= 0) dropPredecessor(fn.graph, next, block);
  }
  computeDominators(fn.blocks);
}

/** Whether the edge goes back to a loop's header. Blocks are in reverse postorder, so any other edge goes forwards. */
export function isBackEdge(from: Block, to: Block): boolean {
  return from.index >= to.index;
}

/** The place among a block's predecessors of the first that is on a back edge; -1 if it heads no loop. */
export function firstBackEdge(block: Block): number {
  for (let edge = 0; edge < block.predecessors.length; edge++)
    if (isBackEdge(block.predecessors[edge], block)) return edge;
  return -1;
}

/** Whether a block only passes control on, from its one predecessor to its one successor. */
export function isPassage(block: Block): boolean {
  const isEmpty = block.ops.length === 0 && block.phis.length === 0;
  return isEmpty && block.exit === Exit.Jump && block.predecessors.length === 1;
}

/** Makes a block end in a plain jump to these successors, of which there is one once the caller is done. */
export function endWithJump(block: Block, successors: Block[]): void {
  block.exit = Exit.Jump;
  block.condition = NONE;
  block.successors = successors;
}
