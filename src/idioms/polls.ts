// A loop that waits for memory to change under it. A C compiler would read that memory once, unless it is volatile.
import { type Block, type FunctionIr, isEffect, VOLATILE } from "../ir/function.ts";
import type { Value } from "../ir/graph.ts";
import { operandsOf } from "../ir/walk.ts";
import { Op } from "../pcode/opcode.ts";
import type { FunctionState } from "../state/environment.ts";

const MAX_BLOCKS = 8;
const MAX_VALUES = 32;

export function markPolledLoads({ fn }: FunctionState): boolean {
  const { graph } = fn;
  for (const header of fn.blocks) {
    const loop = quietLoopAt(fn, header);
    if (loop === undefined) continue;
    const inside = new Set([...loop].flatMap(({ phis, ops }) => [...phis, ...ops]));
    for (const { condition, successors } of loop) {
      if (successors.every((next) => loop.has(next))) continue;
      for (const load of loadsThatAloneDecide(fn, condition, inside))
        graph.setExtra(load, graph.extra(load) | VOLATILE);
    }
  }
  return false;
}

/** The blocks of the loop that starts here, if it is small and has no effect that could change memory. */
function quietLoopAt({ graph }: FunctionIr, header: Block): Set<Block> | undefined {
  if (header.predecessors.every(({ index }) => index < header.index)) return undefined;
  const loop = new Set([header]);
  for (const block of loop) {
    const changesMemory = block.ops.some((op) => graph.opcode(op) !== Op.LOAD && isEffect(graph, op));
    if (changesMemory || loop.size > MAX_BLOCKS) return undefined;
    for (const from of block.predecessors) if (block !== header || from.index >= header.index) loop.add(from);
  }
  return loop;
}

/** None, if the condition also depends on a variable of the loop. */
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
