// The pass `base-spills`. Position-independent code reaches its data from a base: the GOT's address, or a page's. It
// may spill that base like any other value:
//
//     mov [esp+8], ebx; ...; mov eax, [esp+8]; mov eax, [eax+12]
//
// The last load can be resolved only once the spill is seen through, and the frame passes need it resolved. So a slot
// that only ever holds one base is forwarded here, ahead of the others.
//
// Layer: frame. It may import lift and the layers before that.
import type { Value } from "../ir/graph.ts";
import { opsWith } from "../ir/walk.ts";
import { Op } from "../pcode/opcode.ts";
import type { Parts } from "../state/function-state.ts";
import { type FrameSlot, findAccesses, groupIntoSlots } from "./accesses.ts";

export function isBase({ fn: { graph }, environment }: Parts<"fn" | "environment">, value: Value): boolean {
  return graph.opcode(value) === Op.ADDRESS && environment.isLinkageBase(graph.number(value));
}

/** The base that a slot holds, if it never holds anything else. */
function baseIn(state: Parts<"fn" | "environment">, { accesses, size }: FrameSlot): Value | undefined {
  const { graph } = state.fn;
  const stored = accesses.filter(({ isStore }) => isStore).map(({ op }) => graph.right(op));
  const isSteady = stored.every((value) => value === stored[0]) && accesses.every((access) => access.size === size);
  return stored.length > 0 && isSteady && isBase(state, stored[0]) ? stored[0] : undefined;
}

export function forwardBaseSpills(state: Parts<"fn" | "builder" | "environment">): boolean {
  const { graph } = state.fn;
  if (!opsWith(state.fn, Op.STORE).some((op) => isBase(state, graph.right(op)))) return false;
  const accesses = findAccesses(state);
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
