// Position-independent code keeps the address from which it reaches its data: a GOT pointer, or a page. That is no
// value of the program's, and what is computed from it can only be followed if its spills are seen through.
import type { Value } from "../ir/graph.ts";
import { Op } from "../pcode/opcode.ts";
import { simplify } from "../simplify/simplify.ts";
import type { FunctionState } from "../state/environment.ts";
import { type FrameSlot, findAccesses, groupIntoSlots } from "./accesses.ts";

/** Unoptimised code moves a base from slot to slot. */
const MAX_ROUNDS = 4;

export function isBase({ fn: { graph }, environment }: FunctionState, value: Value): boolean {
  return graph.opcode(value) === Op.ADDRESS && environment.isLinkageBase(graph.number(value));
}

/** The base that a slot holds, if it never holds anything else. */
function baseIn(state: FunctionState, { accesses, size }: FrameSlot): Value | undefined {
  const { graph } = state.fn;
  const stored = accesses.filter(({ isStore }) => isStore).map(({ op }) => graph.right(op));
  const isSteady = stored.every((value) => value === stored[0]) && accesses.every((access) => access.size === size);
  return stored.length > 0 && isSteady && isBase(state, stored[0]) ? stored[0] : undefined;
}

function forwardSpills(state: FunctionState): boolean {
  const { graph } = state.fn;
  const accesses = findAccesses(state);
  if (!accesses.some(({ op, isStore }) => isStore && isBase(state, graph.right(op)))) return false;
  let hasChanged = false;
  for (const slot of groupIntoSlots(accesses)) {
    const base = baseIn(state, slot);
    if (base === undefined) continue;
    for (const { op, block, isStore } of slot.accesses) {
      if (isStore) block.ops = block.ops.filter((other) => other !== op);
      else graph.replace(op, base);
    }
    hasChanged = true;
  }
  return hasChanged;
}

export function forwardBases(state: FunctionState): boolean {
  for (let round = 0; round < MAX_ROUNDS && forwardSpills(state); round++) simplify(state);
  return false;
}
