import { addBlock, incoming, substitute } from "../ir/edges.ts";
import { type Block, dropPredecessor, Exit } from "../ir/function.ts";
import { NONE, type Value } from "../ir/graph.ts";
import { Op } from "../pcode/opcode.ts";
import { reorderBlocks } from "../simplify/simplify.ts";
import type { FunctionState } from "../state/environment.ts";

/** Compilers merge all returns into one. A block that only chooses what to return is copied to each way into it. */
export function splitReturns({ fn, builder }: FunctionState): boolean {
  const { graph } = fn;
  const pending = fn.blocks.filter(({ exit }) => exit === Exit.Return);
  let hasChanged = false;
  for (let block = pending.pop(); block !== undefined; block = pending.pop()) {
    const [op] = block.ops;
    if (block.ops.length > 1 || graph.list(op).length !== 1) continue;
    const [first] = block.predecessors;
    if (block.predecessors.length === 1 && first.exit === Exit.Jump && first.index > 0) {
      first.ops.push(op);
      Object.assign(first, { exit: Exit.Return, successors: [] });
      hasChanged = true;
      pending.push(first);
      continue;
    }
    const [returned] = graph.list(op);
    let core = returned;
    while (graph.right(core) === NONE && graph.left(core) !== NONE && !graph.isPinned(core)) core = graph.left(core);
    if (!block.phis.includes(core) || block.phis.length > 1) continue;
    graph.currentOrigin = graph.origin(op);
    const copies = new Map<Value, Block>();
    for (const from of [...block.predecessors]) {
      const [input] = incoming(fn, from, block);
      const value = substitute(builder, returned, (part) => (part === core ? input : undefined));
      const copy = copies.get(value) ?? addBlock(fn, block.address);
      if (!copies.has(value))
        pending.push(Object.assign(copy, { exit: Exit.Return, ops: [graph.createWithList(Op.RETURN, 0, [value])] }));
      copies.set(value, copy);
      dropPredecessor(graph, block, from);
      from.successors[from.successors.indexOf(block)] = copy;
      copy.predecessors.push(from);
    }
    hasChanged = true;
  }
  if (hasChanged) reorderBlocks(fn);
  return hasChanged;
}
