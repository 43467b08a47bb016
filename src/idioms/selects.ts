// The pass `selects` turns a branch that only chooses one value into a SELECT, which C writes with `?:`:
//
//     if (a < b) m = a; else m = b;       becomes       m = a < b ? a : b;
//
// Both arms must be empty. A branch that chooses nothing at all is removed.
//
// Layer: idioms. It may import signatures and the layers before that.

import { dropPredecessor, endWithJump, firstAtWork, isBackEdge, reorderBlocks, skipEmpty } from "../ir/edges.ts";
import { type Block, Exit } from "../ir/function.ts";
import { type Graph, NONE, type Value } from "../ir/graph.ts";
import { Op } from "../pcode/opcode.ts";
import type { Editor } from "../simplify/editor.ts";

export function makeSelects(editor: Editor): boolean {
  let hasChanged = false;
  // Inner branches first, so that their blocks are empty by the time the outer one is tried.
  for (let index = editor.fn.blocks.length - 1; index >= 0; index--) {
    const block = editor.fn.blocks[index];
    if (block.exit === Exit.Branch && hasEmptyArms(block) && makeSelect(editor, block)) hasChanged = true;
  }
  if (hasChanged) reorderBlocks(editor.fn);
  return hasChanged;
}

function hasEmptyArms({ successors }: Block): boolean {
  return firstAtWork(successors[0]) === firstAtWork(successors[1]);
}

function makeSelect({ fn: { graph }, builder }: Editor, block: Block): boolean {
  const [whenTrue, whenFalse] = block.successors.map((next) => skipEmpty(block, next));
  const join = whenTrue.to;
  if (isBackEdge(block, join) || whenTrue.from === whenFalse.from) return false;
  const trueEdge = join.predecessors.indexOf(whenTrue.from);
  const falseEdge = join.predecessors.indexOf(whenFalse.from);
  const [phi, another] = join.phis.filter(
    (candidate) => graph.list(candidate)[trueEdge] !== graph.list(candidate)[falseEdge],
  );
  if (another !== undefined) return false;

  if (phi !== undefined) {
    const inputs = graph.list(phi);
    if (!readsWellAsChoice(graph, inputs[trueEdge], inputs[falseEdge])) return false;
    graph.currentOrigin = graph.origin(block.condition);
    inputs[trueEdge] = builder.make(Op.SELECT, graph.size(phi), block.condition, inputs[trueEdge], inputs[falseEdge]);
  }
  // The true edge stays, and the false one goes.
  dropPredecessor(graph, join, whenFalse.from);
  if (whenFalse.from !== block) whenFalse.from.successors = [];
  endWithJump(block, block.successors.slice(0, 1));
  return true;
}

function readsWellAsChoice(graph: Graph, first: Value, second: Value): boolean {
  // A choice between truth values folds to `&&` or `||`.
  if (graph.size(first) === 1 && graph.lowBits(first) <= 1 && graph.lowBits(second) <= 1) return true;
  // A chain of choices reads better as `if` and `else if`.
  if (graph.opcode(first) === Op.SELECT || graph.opcode(second) === Op.SELECT) return false;
  return !isUpdate(graph, first, second) && !isUpdate(graph, second, first);
}

/** `if (c) x |= 2` is plainer than a choice between `x | 2` and `x`. */
function isUpdate(graph: Graph, changed: Value, old: Value): boolean {
  const isBinary = !graph.isPinned(changed) && graph.right(changed) !== NONE;
  return isBinary && (graph.left(changed) === old || graph.right(changed) === old) && !graph.isConstant(old);
}
