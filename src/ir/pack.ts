// The stored form of a graph. A function waits between the stages while the whole program is decided on, and most of a
// large file's functions wait at once. So its live values and its blocks are packed into one array of bytes, which
// takes a small part of the room, and which the garbage collector need not look into.
//
// Packing also drops the dead values, which are most. The live ones are numbered from 1, in the order of `liveValues`.
//
//
// Layer: ir. It may import formats and the layers before that.

import { EMPTY } from "../containers/arrays.ts";
import { fromHalves, highHalf, lowHalf } from "../containers/halves.ts";
import { IntList } from "../containers/int-list.ts";
import { fromVarints, toVarints } from "../containers/varints.ts";
import { Block, type FunctionIr } from "./function.ts";
import { Graph, NONE, readValueList, type Value } from "./graph.ts";
import { liveValues } from "./walk.ts";

export interface PackedGraph {
  readonly valueCount: number;
  readonly blockCount: number;
  readonly bytes: Uint8Array;
  readonly wideNumbers: bigint[];
  /** By the index of each block that is a switch. */
  readonly cases: ReadonlyMap<number, Block["cases"]> | undefined;
}

const out = new IntList(4096);
const NO_GRAPH = new Graph(1);

/**
 * Takes the graph and the blocks out of a function. `numbers` has the new number of each value; NONE if it was dead.
 */
export function pack(fn: FunctionIr): { packed: PackedGraph; numbers: Int32Array } {
  const { graph, blocks } = fn;
  const values = liveValues(fn);
  const numbers = new Int32Array(graph.count);
  let cases: Map<number, Block["cases"]> | undefined;
  out.length = 0;
  for (let at = 0; at < values.length; at++) numbers[values[at]] = at + 1;
  for (let at = 0; at < values.length; at++) graph.writeValue(values[at], numbers, out);
  for (let index = 0; index < blocks.length; index++) {
    const block = blocks[index];
    out.push(lowHalf(block.address));
    out.push(highHalf(block.address));
    writeLive(block.phis, numbers, out);
    writeLive(block.ops, numbers, out);
    if (block.cases.length > 0) cases = (cases ?? new Map()).set(index, block.cases);
  }
  for (let index = 0; index < blocks.length; index++) writeEdges(blocks[index], numbers);

  for (const call of fn.calls) call.value = numbers[call.value] as Value;
  if (fn.missingCode.size > 0) {
    const live = [...fn.missingCode].filter(([trap]) => numbers[trap] !== NONE);
    fn.missingCode = new Map(live.map(([trap, missing]) => [numbers[trap] as Value, missing]));
  }
  fn.graph = NO_GRAPH;
  fn.blocks = [];
  fn.knownLive = null;
  const { wideNumbers } = graph;
  return {
    packed: { valueCount: values.length, blockCount: blocks.length, bytes: toVarints(out), wideNumbers, cases },
    numbers,
  };
}

/** As `readValueList` takes them. */
export function writeLive(values: readonly Value[], numbers: Int32Array, list: IntList): void {
  const start = list.extend(1);
  for (let at = 0; at < values.length; at++) if (numbers[values[at]] !== NONE) list.push(numbers[values[at]]);
  list.set(start, list.length - start - 1);
}

function writeEdges(block: Block, numbers: Int32Array): void {
  out.push(block.exit);
  out.push(numbers[block.condition]);
  out.push(block.dominator.index);
  out.push(block.depth);
  out.push(block.rank);
  out.push(block.weight);
  writeBlocks(block.predecessors);
  writeBlocks(block.successors);
}

function writeBlocks(blocks: readonly Block[]): void {
  out.push(blocks.length);
  for (let at = 0; at < blocks.length; at++) out.push(blocks[at].index);
}

/** Gives a function its graph and its blocks again. */
export function unpack(fn: FunctionIr, { valueCount, blockCount, bytes, wideNumbers, cases }: PackedGraph): void {
  const words = fromVarints(bytes);
  const graph = new Graph(valueCount + (valueCount >> 1) + 32);
  const values = new Array<Value>(valueCount);
  const blocks = new Array<Block>(blockCount);
  let at = 0;
  graph.wideNumbers = wideNumbers;
  for (let index = 0; index < valueCount; index++) {
    values[index] = graph.count as Value;
    at = graph.readValue(words, at);
  }
  for (let index = 0; index < blockCount; index++) {
    const phis = readValueList(words, at + 2);
    const ops = readValueList(words, at + 3 + phis.length);
    blocks[index] = new Block(fromHalves(words[at], words[at + 1]), phis, ops);
    blocks[index].index = index;
    at += 4 + phis.length + ops.length;
  }
  for (let index = 0; index < blockCount; index++) {
    const block = blocks[index];
    block.exit = words[at];
    block.condition = words[at + 1] as Value;
    block.dominator = blocks[words[at + 2]];
    block.depth = words[at + 3];
    block.rank = words[at + 4];
    block.weight = words[at + 5];
    block.predecessors = readBlocks(words, at + 6, blocks);
    block.successors = readBlocks(words, at + 7 + block.predecessors.length, blocks);
    block.cases = cases?.get(index) ?? EMPTY;
    at += 8 + block.predecessors.length + block.successors.length;
  }
  fn.graph = graph;
  fn.blocks = blocks;
  fn.knownLive = { values, editCount: graph.editCount };
}

function readBlocks(words: Int32Array, at: number, all: readonly Block[]): Block[] {
  const blocks = new Array<Block>(words[at]);
  for (let index = 0; index < blocks.length; index++) blocks[index] = all[words[at + 1 + index]];
  return blocks;
}
