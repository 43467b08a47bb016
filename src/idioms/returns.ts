// The pass `returns`. Compilers merge all of a function's returns into one. This gives each path its own again:
//
//     if (c) r = 1; else r = 2;  return r;       becomes       if (c) return 1;  return 2;
//
// It copies only a block that does nothing but choose what to return.
//
// Layer: idioms. It may import signatures and the layers before that.

import { appended } from "../containers/arrays.ts";
import { addBlock, dropPredecessor, incoming, reorderBlocks } from "../ir/edges.ts";
import { type Block, Exit } from "../ir/function.ts";
import { NONE, type Value } from "../ir/graph.ts";
import { Op } from "../pcode/opcode.ts";
import type { Editor } from "../simplify/editor.ts";
import { substitute } from "../simplify/substitute.ts";

/** Compilers merge all returns into one. A block that only chooses what to return is copied to each way into it. */
export function splitReturns(editor: Editor): boolean {
  const { fn } = editor;
  const pending = fn.blocks.filter(({ exit }) => exit === Exit.Return);
  let hasChanged = false;
  for (let block = pending.pop(); block !== undefined; block = pending.pop()) {
    if (block.ops.length > 1 || fn.graph.list(block.ops[0]).length !== 1) continue;
    // Each new returning block may in turn be one that only chooses.
    const returning = moveIntoPredecessor(block) ?? copyForEachEdge(editor, block);
    pending.push(...returning);
    hasChanged ||= returning.length > 0;
  }
  if (hasChanged) reorderBlocks(fn);
  return hasChanged;
}

function moveIntoPredecessor(block: Block): Block[] | undefined {
  const [from] = block.predecessors;
  if (block.predecessors.length !== 1 || from.exit !== Exit.Jump || from.index <= 0) return undefined;
  from.ops.push(block.ops[0]);
  from.exit = Exit.Return;
  from.successors = [];
  return [from];
}

/** Edges that bring the same value share a copy. */
function copyForEachEdge({ fn, builder }: Editor, block: Block): Block[] {
  const { graph } = fn;
  const [op] = block.ops;
  const [returned] = graph.list(op);
  // The phi may be extended or negated before it is returned.
  let core = returned;
  while (graph.right(core) === NONE && graph.left(core) !== NONE && !graph.isPinned(core)) core = graph.left(core);
  if (block.phis.length !== 1 || block.phis[0] !== core) return [];

  graph.currentOrigin = graph.origin(op);
  const copies = new Map<Value, Block>();
  for (const from of [...block.predecessors]) {
    const [input] = incoming(fn, from, block);
    const value = substitute(builder, returned, (part) => (part === core ? input : undefined));
    let copy = copies.get(value);
    if (copy === undefined) {
      copy = addBlock(fn, block.address);
      copy.exit = Exit.Return;
      copy.ops = [graph.createWithList(Op.RETURN, 0, [value])];
      copies.set(value, copy);
    }
    dropPredecessor(graph, block, from);
    from.successors[from.successors.indexOf(block)] = copy;
    copy.predecessors = appended(copy.predecessors, from);
  }
  return [...copies.values()];
}
