import { skipEmpty } from "../ir/edges.ts";
import { dropPredecessor, Exit } from "../ir/function.ts";
import { NONE, type Value } from "../ir/graph.ts";
import { Op } from "../pcode/opcode.ts";
import { reorderBlocks } from "../simplify/simplify.ts";
import type { FunctionState } from "../state/environment.ts";

/** Turns a branch that only chooses one value into a SELECT, and removes one that does nothing. */
export function makeSelects({ fn, builder }: FunctionState): boolean {
  const { graph } = fn;
  let hasChanged = false;
  for (const block of fn.blocks.toReversed()) {
    if (block.exit !== Exit.Branch) continue;
    const [whenTrue, whenFalse] = block.successors.map((next) => skipEmpty(block, next));
    const join = whenTrue.to;
    if (join !== whenFalse.to || join.index <= block.index || whenTrue.from === whenFalse.from) continue;
    const trueEdge = join.predecessors.indexOf(whenTrue.from);
    const falseEdge = join.predecessors.indexOf(whenFalse.from);
    const differing = join.phis.filter((phi) => graph.list(phi)[trueEdge] !== graph.list(phi)[falseEdge]);
    if (
      differing.length > 1 ||
      !differing.every((phi) => isSimpleChoice(graph.list(phi)[trueEdge], graph.list(phi)[falseEdge]))
    )
      continue;
    graph.currentOrigin = graph.origin(block.condition);
    for (const phi of differing) {
      const inputs = graph.list(phi);
      inputs[trueEdge] = builder.make(Op.SELECT, graph.size(phi), block.condition, inputs[trueEdge], inputs[falseEdge]);
    }
    const [, dropped] = block.successors;
    if (dropped === join) dropPredecessor(graph, join, block);
    else {
      dropPredecessor(graph, join, whenFalse.from);
      whenFalse.from.successors = [];
    }
    block.successors.pop();
    block.exit = Exit.Jump;
    block.condition = NONE;
    hasChanged = true;
  }
  if (hasChanged) reorderBlocks(fn);
  return hasChanged;

  /** A chain of choices reads better as `if` and `else if`. */
  function isSimpleChoice(first: Value, second: Value): boolean {
    const isTruth = graph.size(first) === 1 && [first, second].every((value) => graph.lowBits(value) <= 1);
    return (
      isTruth ||
      (graph.opcode(first) !== Op.SELECT &&
        graph.opcode(second) !== Op.SELECT &&
        !isUpdate(first, second) &&
        !isUpdate(second, first))
    );
  }

  /** `if (c) x |= 2` is plainer than a choice between `x | 2` and `x`. */
  function isUpdate(changed: Value, old: Value): boolean {
    return (
      !graph.isPinned(changed) &&
      graph.right(changed) !== NONE &&
      (graph.left(changed) === old || graph.right(changed) === old) &&
      !graph.isConstant(old)
    );
  }
}
