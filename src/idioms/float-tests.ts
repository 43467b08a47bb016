// The pass `float-tests`. On x86 the flags say "equal" of a NaN too, so `==` on floats takes two branches:
//
//     if (isnan(a) || isnan(b)) goto no;  if (!(isnan(a) || isnan(b) || a == b)) goto no;
//
//     becomes       if (a != b) goto no;
//
// Layer: idioms. It may import signatures and the layers before that.
import { dropPredecessor, endWithJump, incoming, reorderBlocks, skipEmpty } from "../ir/edges.ts";
import { Exit } from "../ir/function.ts";
import type { Graph, Value } from "../ir/graph.ts";
import { liveValues } from "../ir/walk.ts";
import { Op } from "../pcode/opcode.ts";
import type { Editor } from "../simplify/editor.ts";
import { substitute } from "../simplify/substitute.ts";

/** The floats of which a condition asks whether any is NaN; undefined if it asks anything else. */
function testedForNan(graph: Graph, condition: Value): Value[] | undefined {
  if (graph.opcode(condition) === Op.FLOAT_NAN) return [graph.left(condition)];
  if (graph.opcode(condition) !== Op.BOOL_OR) return undefined;
  const [first, second] = [graph.left(condition), graph.right(condition)].map((part) => testedForNan(graph, part));
  return first && second && [...first, ...second];
}

export function joinFloatTests({ fn, builder }: Editor): boolean {
  const { graph } = fn;
  let hasChanged = false;
  if (!liveValues(fn).some((value) => graph.opcode(value) === Op.FLOAT_NAN)) return false;
  for (const block of fn.blocks) {
    if (block.exit !== Exit.Branch) continue;
    const isInverted =
      graph.opcode(block.condition) === Op.BOOL_NEGATE || graph.opcode(block.condition) === Op.BOOL_AND;
    const tested = testedForNan(graph, isInverted ? builder.make(Op.BOOL_NEGATE, 1, block.condition) : block.condition);
    const [unordered, next] = isInverted ? block.successors.toReversed() : block.successors;
    if (tested === undefined || next.exit !== Exit.Branch || next.predecessors.length > 1) continue;
    // From here on neither is NaN.
    const plain = substitute(builder, next.condition, (part) =>
      graph.opcode(part) === Op.FLOAT_NAN && tested.includes(graph.left(part)) ? builder.constant(1, 0n) : undefined,
    );
    const opcode = graph.opcode(plain);
    if (opcode !== Op.FLOAT_EQUAL && opcode !== Op.FLOAT_NOTEQUAL) continue;
    next.condition = plain;
    hasChanged = true;
    // The first branch can go if the comparison sends a NaN the same way.
    const isCompared = (value: Value): boolean => value === graph.left(plain) || value === graph.right(plain);
    const first = skipEmpty(block, unordered);
    const second = skipEmpty(next, next.successors[opcode === Op.FLOAT_EQUAL ? 1 : 0]);
    if (next.ops.length > 0 || !tested.every(isCompared) || first.to !== second.to) continue;
    if (incoming(fn, first.from, first.to).join() !== incoming(fn, second.from, second.to).join()) continue;
    dropPredecessor(graph, unordered, block);
    endWithJump(block, [next]);
  }
  if (hasChanged) reorderBlocks(fn);
  return hasChanged;
}
