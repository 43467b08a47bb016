// The passes `stack-pointer` and `alloca-reuse`, which look at the moves of the stack pointer that stay unknown.
//
// Every frame pass relies on knowing where the stack pointer is. If it is lost, the function is flagged.
//
// Layer: frame. It may import lift and the layers before that.

import { type Block, Exit, type FunctionIr } from "../ir/function.ts";
import type { Value } from "../ir/graph.ts";
import { NONE } from "../ir/graph.ts";
import type { FlowFacts } from "../lift/flow-types.ts";
import type { StackMove } from "../lift/stack-pointer.ts";
import { Op } from "../pcode/opcode.ts";
import type { Editor } from "../simplify/editor.ts";
import type { Parts } from "../state/function-state.ts";
import type { ProbeLoop } from "./probes.ts";

/**
 * What a value of the stack pointer comes from, through phis, constant steps and alignment. A probe loop
 * makes a variable step.
 */
function originsOf(state: Parts<"fn">, start: Value, throughProbes = false): Set<Value> {
  const { graph } = state.fn;
  const seen = new Set([start]);
  const origins = new Set<Value>();
  for (const value of seen) {
    const opcode = graph.opcode(value);
    if (opcode === Op.MULTIEQUAL) for (const input of graph.list(value)) seen.add(input);
    else if (
      ((opcode === Op.INT_ADD || opcode === Op.INT_AND) && graph.isConstant(graph.right(value))) ||
      (throughProbes && opcode === Op.INT_SUB)
    )
      seen.add(graph.left(value));
    else origins.add(value);
  }
  return origins;
}

/** Whether the stack pointer is accounted for after a move. */
function isFollowed(state: Editor, { block, at }: StackMove, facts: FlowFacts): boolean {
  const { fn, builder } = state;
  const after = fn.stackChecks[at + 1];
  if (builder.frameOffset(after) !== undefined || block.index < 0) return true;
  const origins = [...originsOf(state, after)].map((origin) => fn.graph.opcode(origin));
  const isRestoredForReturn = block.exit === Exit.Return && origins.every((opcode) => opcode === Op.LOAD);
  const isInKnownRoom = origins.every((opcode) => opcode === Op.FRAME || opcode === Op.ALLOCA || opcode === Op.LOAD);
  return isRestoredForReturn || (facts.allocations.size > 0 && isInKnownRoom);
}

/** Flags the first move that loses the stack pointer. Those before it may have turned out to be fixed after all. */
export function checkStackPointer(
  state: Parts<"fn" | "builder" | "findings">,
  moves: readonly StackMove[],
  probes: readonly ProbeLoop[],
  facts: FlowFacts,
): void {
  const { fn, builder, findings } = state;
  const probing = probes.filter((probe) =>
    moves.some(({ at, room }) => room !== NONE && fn.stackChecks[at] === fn.graph.resolve(probe.bound)),
  );
  for (const move of moves) {
    if (probing.some(({ blocks }) => blocks.includes(move.block))) continue;
    if (!isFollowed(state, move, facts)) {
      findings.add("lost_stack_pointer", "the stack pointer moves by an unknown amount", move.address);
      return;
    }
    fn.lowestStackOffset = Math.min(fn.lowestStackOffset, builder.frameOffset(fn.stackChecks[move.at + 1]) ?? 0);
  }
}

/**
 * Marks each ALLOCA whose room is freed before it runs again, as that of a variable-length array in a loop is. C's
 * `alloca` frees nothing before the return, so the C must use such room again, or it would run out of stack.
 */
export function markReusedAllocas(state: Editor, moves: readonly StackMove[], facts: FlowFacts): boolean {
  const { fn, builder } = state;
  const { graph, stackChecks } = fn;
  let hasChanged = false;
  const allocations = moves.filter(({ address }) => facts.allocations.has(address));

  for (const move of moves) {
    if (allocations.length === 0 || !isFollowed(state, move, facts)) break;
    const after = stackChecks[move.at + 1];
    if (!allocations.includes(move) || move.block.index < 0 || builder.frameOffset(after) !== undefined) continue;
    if (!mayRepeat(fn, move.block)) continue;
    const [room] = originsOf(state, after);
    if (room === undefined || graph.opcode(room) !== Op.ALLOCA || graph.extra(room) !== 0) continue;
    // All the rooms that may still be in use when this one is made.
    const inUse = originsOf(state, stackChecks[move.at], true);
    for (const origin of inUse) {
      const earlier = allocations.find(({ at }) => originsOf(state, stackChecks[at + 1]).has(origin));
      if (earlier !== undefined) for (const lower of originsOf(state, stackChecks[earlier.at], true)) inUse.add(lower);
    }
    if (inUse.has(room)) continue;
    graph.setExtra(room, 1);
    hasChanged = true;
  }
  return hasChanged;
}

/** Whether some loop spans a block, in the order of the blocks. */
function mayRepeat({ blocks }: FunctionIr, { index }: Block): boolean {
  return blocks.slice(index).some(({ successors }) => successors.some((next) => next.index <= index));
}
