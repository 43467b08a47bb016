// The pass `polls` finds a loop that waits for memory to change under it:
//
//     while (!*ready) {}       becomes       while (!*(volatile int *)ready) {}
//
// Nothing in such a loop writes memory, so a C compiler would read it once and loop for ever, unless the load is
// volatile.
//
// Layer: idioms. It may import signatures and the layers before that.

import { firstBackEdge } from "../ir/edges.ts";
import { type Block, type FunctionIr, isEffect, VOLATILE } from "../ir/function.ts";
import type { Value } from "../ir/graph.ts";
import { operandsOf } from "../ir/walk.ts";
import { Op } from "../pcode/opcode.ts";

const MAX_BLOCKS = 8;
const MAX_VALUES = 32;

export function markPolledLoads(fn: FunctionIr): boolean {
  const { graph } = fn;
  let hasChanged = false;
  for (let index = 0; index < fn.blocks.length; index++) {
    const header = fn.blocks[index];
    const loop = firstBackEdge(header) < 0 ? undefined : quietLoopAt(fn, header);
    if (loop === undefined) continue;
    const inside = new Set([...loop].flatMap(({ phis, ops }) => [...phis, ...ops]));
    for (const { condition, successors } of loop) {
      if (successors.every((next) => loop.has(next))) continue;
      for (const load of loadsThatAloneDecide(fn, condition, inside)) {
        hasChanged ||= graph.extra(load) < VOLATILE;
        graph.setExtra(load, graph.extra(load) | VOLATILE);
      }
    }
  }
  return hasChanged;
}

/** The blocks of the loop that starts here, if it is small and has no effect that could change memory. */
function quietLoopAt({ graph }: FunctionIr, header: Block): Set<Block> | undefined {
  const loop = new Set([header]);
  for (const block of loop) {
    const changesMemory = block.ops.some((op) => graph.opcode(op) !== Op.LOAD && isEffect(graph, op));
    if (changesMemory || loop.size > MAX_BLOCKS) return undefined;
    for (const from of block.predecessors) if (block !== header || from.index >= header.index) loop.add(from);
  }
  return loop;
}

/**
 * The loads in the loop that its exit test depends on. None, if the test also depends on a variable of the loop, which
 * may end it.
 */
function loadsThatAloneDecide(fn: FunctionIr, condition: Value, inside: ReadonlySet<Value>): Value[] {
  const { graph } = fn;
  const values = new Set([condition]);
  for (const value of values) {
    if (graph.isPinned(value) && !inside.has(value)) continue;
    if (graph.opcode(value) === Op.MULTIEQUAL || values.size > MAX_VALUES) return [];
    for (const operand of operandsOf(fn, value)) values.add(operand);
  }
  return [...values].filter((value) => inside.has(value) && graph.opcode(value) === Op.LOAD);
}
