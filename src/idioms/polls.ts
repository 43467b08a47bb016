// The pass `polls` finds a loop that waits for memory to change under it:
//
//     while (!*ready) rounds++;       becomes       while (!*(volatile int *)ready) rounds++;
//
// Nothing in such a loop writes that memory, so a C compiler would read it once and loop for ever, unless the load is
// volatile.
//
// Layer: idioms. It may import signatures and the layers before that.

import { EMPTY } from "../containers/arrays.ts";
import { firstBackEdge } from "../ir/edges.ts";
import { type Block, type FunctionIr, isEffect, VOLATILE } from "../ir/function.ts";
import type { Value } from "../ir/graph.ts";
import { operandsOf } from "../ir/walk.ts";
import { Op } from "../pcode/opcode.ts";

const MAX_BLOCKS = 32;
const MAX_VALUES = 32;

export function markPolledLoads(fn: FunctionIr): boolean {
  const { graph } = fn;
  let hasChanged = false;
  for (let index = 0; index < fn.blocks.length; index++) {
    const header = fn.blocks[index];
    const loop = firstBackEdge(header) < 0 ? undefined : smallLoopAt(header);
    if (loop === undefined) continue;
    const ops = [...loop].flatMap((block) => block.ops);
    if (ops.some((op) => graph.opcode(op) === Op.CALL)) continue;
    const inside = new Set([...[...loop].flatMap(({ phis }) => phis), ...ops]);
    const exits = [...loop].filter(({ successors }) => successors.some((next) => !loop.has(next)));
    const tests = exits.map(({ condition }) => loadsThatAloneDecide(fn, condition, inside));
    const isQuiet = ops.every((op) => graph.opcode(op) === Op.LOAD || !isEffect(graph, op));
    // Unoptimised code may put the same pointer in its frame on every pass.
    const stores = ops.filter((op) => graph.opcode(op) === Op.STORE);
    const changed = stores.filter((op) => graph.opcode(graph.right(op)) !== Op.ADDRESS).map((op) => graph.left(op));
    const isStored = (load: Value): boolean => stores.some((op) => graph.left(op) === graph.left(load));
    const isSteady = (loads: readonly Value[]): boolean =>
      !loads.every(isStored) && !loads.some((load) => changed.includes(graph.left(load)));
    // A loop that does some work is waiting only if nothing else can end it.
    const isWaiting = tests.every(isSteady);
    for (const load of isQuiet || isWaiting ? tests.flat().filter((polled) => !isStored(polled)) : EMPTY) {
      hasChanged ||= graph.extra(load) < VOLATILE;
      graph.setExtra(load, graph.extra(load) | VOLATILE);
    }
  }
  return hasChanged;
}

function smallLoopAt(header: Block): Set<Block> | undefined {
  const loop = new Set([header]);
  for (const block of loop) {
    if (loop.size > MAX_BLOCKS) return undefined;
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
