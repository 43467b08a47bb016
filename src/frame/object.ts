// The part of the frame that stays memory. It is one object in the C, from the lowest byte that a pointer may reach to
// the highest.
//
// The passes `undefined-stores` and `frame-object` run once calls have only their true arguments. Fewer addresses
// escape by then, so more slots can become variables, and the object shrinks or goes.
//
// Layer: frame. It may import lift and the layers before that.

import type { Value } from "../ir/graph.ts";
import { Op } from "../pcode/opcode.ts";
import type { Parts } from "../state/function-state.ts";
import { type FrameSlot, findAccesses, groupIntoSlots, isSave, isSpill, returnsTwice, storesOf } from "./accesses.ts";
import { type Escape, findEscapes } from "./escapes.ts";
import { promote } from "./promote.ts";

type State = Parts<"fn" | "builder" | "environment" | "sites" | "stack" | "sourceNames" | "clock">;

/** A variadic function saves whole vector registers, of which C passes only the lower half. The rest need no store. */
export function dropUndefinedStores({ fn, builder, stack }: Parts<"fn" | "builder" | "stack">): boolean {
  if (stack.varargs === null) return false;
  const { graph } = fn;
  const storesUndefined = (op: Value): boolean =>
    graph.opcode(op) === Op.STORE &&
    graph.opcode(graph.right(op)) === Op.UNDEFINED &&
    builder.frameOffset(graph.left(op)) !== undefined;
  const blocks = fn.blocks.filter(({ ops }) => ops.some(storesUndefined));
  for (const block of blocks) block.ops = block.ops.filter((op) => !storesUndefined(op));
  return blocks.length > 0;
}

export function settleFrame(state: State): boolean {
  const escapes = findEscapes(state);
  const slots = groupIntoSlots(findAccesses(state));
  const promoted = new Set(returnsTwice(state) ? [] : slots.filter(reachTest(state, escapes, slots)));
  narrowFrame(state, escapes, slots, promoted, () => false);
  if (escapes.length === 0 && promoted.size === slots.length) state.fn.frame = null;
  promote(
    state,
    [...promoted].flatMap(({ accesses }) => accesses),
  );
  return promoted.size > 0;
}

/**
 * Makes the test of whether no pointer reaches a slot. Objects extend upwards from their address, so a slot is safe if
 * it lies below every escaped address, and nothing suggests that a pointer moves down.
 */
export function reachTest(
  state: State,
  escapes: readonly Escape[],
  slots: readonly FrameSlot[],
): (slot: FrameSlot) => boolean {
  if (escapes.length === 0) return () => true;
  const lowest = escapes.reduce((least, { offset }) => Math.min(least, offset), Infinity);
  const justBelow = slots.find(({ start, size }) => start + size === lowest);
  const goesDown =
    escapes.some(({ reachesDown }) => reachesDown) || (justBelow !== undefined && isPartOfObject(state, justBelow));
  return (slot) => !goesDown && slot.start + slot.size <= lowest && isSpill(slot);
}

/** Whether the slot just below an escaped address looks like more of the same object, as `a[0]` is below `&a[1]`. */
function isPartOfObject(state: State, slot: FrameSlot): boolean {
  const { graph } = state.fn;
  const stores = storesOf(slot);
  if (state.stack.isUnoptimised) {
    // What is only written must be read through a pointer, unless it may be an argument on the stack.
    const isOnlyWritten = stores.length === slot.accesses.length && !stores.some(({ op }) => isSave(state, op));
    return isOnlyWritten && state.environment.locations.integers.length > 0;
  }
  // An optimiser does not spill a constant. A slot that gets only one, and is read again, has its address taken.
  return stores.length === 1 && slot.accesses.length > 1 && graph.isConstant(graph.right(stores[0].op));
}

/**
 * Fits `fn.frame` around all that stays memory. A pointer may be to the end of its object, so the frame reaches down to
 * the nearest slot that is a variable. It reaches up to the nearest slot that `isCeiling` accepts.
 */
export function narrowFrame(
  state: State,
  escapes: readonly Escape[],
  slots: readonly FrameSlot[],
  promoted: ReadonlySet<FrameSlot>,
  isCeiling: (slot: FrameSlot) => boolean,
): void {
  const { fn, builder, environment } = state;
  const before = fn.frame ?? { offset: 0, size: 0 };
  let low = Infinity;
  let high = -Infinity;
  for (const { offset, isCompared } of escapes) {
    low = Math.min(low, offset);
    high = Math.max(high, offset + Number(!isCompared));
  }
  for (const slot of slots) {
    if (promoted.has(slot)) continue;
    low = Math.min(low, slot.start);
    high = Math.max(high, slot.start + slot.size);
  }
  if (low === Infinity) return;
  const floor = slots.findLast((slot) => promoted.has(slot) && slot.start + slot.size <= low);
  const ceiling = slots.find((slot) => promoted.has(slot) && slot.start >= high && isCeiling(slot));
  const offset = Math.min(low, floor === undefined ? before.offset : Math.max(before.offset, floor.start + floor.size));
  const top = fn.firstParameter !== null ? high : environment.locations.firstIncoming;
  const end = Math.max(high, ceiling?.start ?? Math.max(before.offset + before.size, top));
  fn.frame = {
    offset,
    size: Math.max(end - offset, 1),
    alignment: Math.max(
      builder.frameAlignment,
      environment.target.abi.stackAlignment,
      state.stack.varargs?.alignment ?? 1,
    ),
    reachesDown: escapes.some(({ reachesDown }) => reachesDown),
  };
}
