// The passes `frame-survey`, `stack-slots` and `late-arguments`. They make variables of the stack slots that no pointer
// can reach, as `mem2reg` does in a compiler:
//
//     STORE [FRAME-20], x;  ...;  v = LOAD [FRAME-20]       becomes       v = x
//
// What a pointer may reach stays memory, and becomes one object (`object.ts`). Making a variable of a slot that is in
// truth an element of an array is the classic silent fault of decompilers, so every doubt keeps a slot in memory.
//
// Layer: frame. It may import lift and the layers before that.
import { dominates } from "../ir/dominators.ts";
import { NONE } from "../ir/graph.ts";
import { Op } from "../pcode/opcode.ts";
import type { Parts } from "../state/function-state.ts";
import {
  type Access,
  type FrameSlot,
  findAccesses,
  groupIntoSlots,
  isSave,
  returnsTwice,
  storesOf,
} from "./accesses.ts";
import { type Escape, findEscapes } from "./escapes.ts";
import { narrowFrame, reachTest } from "./object.ts";
import { promote } from "./promote.ts";
import type { StackArguments } from "./stack-arguments.ts";
import { looksUnoptimised } from "./unoptimised.ts";
import { findVarargsArea } from "./varargs.ts";

type State = Parts<"fn" | "builder" | "environment" | "sites" | "stack" | "sourceNames" | "findings" | "clock">;

/** What the function's own code does with its frame, before calls get their stack arguments. */
export interface FrameSurvey {
  readonly accesses: readonly Access[];
  readonly escapes: readonly Escape[];
}

export function surveyFrame(state: State): FrameSurvey {
  const accesses = findAccesses(state);
  state.stack.isUnoptimised = looksUnoptimised(state, accesses);
  const escapes = findEscapes(state);
  state.stack.varargs = findVarargsArea(state, accesses, escapes);
  return { accesses, escapes };
}

export function promotePrivateSlots(state: State, survey: FrameSurvey, stackArguments: StackArguments): void {
  const { fn, environment } = state;
  for (const call of fn.calls) call.stackPointer = NONE;
  const slots = groupIntoSlots(findAccesses(state));
  const promoted = new Set(slots.filter(privacyTest(state, survey, stackArguments)));

  // A function that makes no call may use the red zone below its stack pointer.
  const redZone = fn.calls.length === 0 ? environment.target.abi.redZone : 0;
  const lowest = fn.lowestStackOffset - redZone;
  fn.frame = { offset: lowest, size: redZone - fn.lowestStackOffset, alignment: 1, reachesDown: false };
  narrowFrame(state, survey.escapes, slots, promoted, (slot) => isBookkeeping(state, slot));
  promote(
    state,
    [...promoted].flatMap(({ accesses }) => accesses),
  );
}

/** Makes the test of whether a slot can be a variable. */
function privacyTest(
  state: State,
  survey: FrameSurvey,
  { outgoing, doubtful }: StackArguments,
): (slot: FrameSlot) => boolean {
  const { firstIncoming, convention } = state.environment.locations;
  const { varargs } = state.stack;
  const varargsStart = varargs === null ? Infinity : firstIncoming + varargs.firstSlot * convention.stackSlotSize;
  const isOutOfReach = reachTest(state, survey.escapes, groupIntoSlots(survey.accesses));
  const isReentered = returnsTwice(state);
  return (slot) => {
    if (slot.start + slot.size > varargsStart) return false;
    if (slot.accesses.some(({ op }) => outgoing.has(op)) || isBookkeeping(state, slot)) return true;
    // After a `longjmp` a slot holds what was stored last, which the graph's edges do not show.
    if (isReentered && !isSetOnce(state, slot)) return false;
    const certain = { ...slot, accesses: slot.accesses.filter(({ op }) => !doubtful.has(op)) };
    return slot.start >= firstIncoming || isOutOfReach(certain);
  };
}

/** The entry block, and the block of the first instruction. */
function isInPrologue({ block }: Access): boolean {
  return block.index <= 1;
}

/** Whether a slot holds the return address, a saved register or the canary. No object includes such a slot. */
function isBookkeeping(state: State, slot: FrameSlot): boolean {
  const { graph } = state.fn;
  const { stackShift } = state.environment.locations.convention;
  const stores = storesOf(slot);
  if (stores.length === 0) return stackShift > 0 && slot.accesses[0].start === -stackShift;
  // The canary's slot may be wiped with a constant.
  const holdsOnlySaves = stores.every(({ op }) => isSave(state, op) || graph.isConstant(graph.right(op)));
  if (!holdsOnlySaves || !stores.some(({ op }) => isSave(state, op))) return false;
  // On a path that saves nothing there, the slot may be a part of an object.
  return slot.accesses.every(({ block }) =>
    stores.some((store) => isInPrologue(store) || dominates(store.block, block)),
  );
}

/** Whether a slot holds the same at every call, and so after every `longjmp`. */
function isSetOnce({ fn: { graph } }: Parts<"fn">, slot: FrameSlot): boolean {
  const [store, another] = storesOf(slot);
  if (store === undefined) return true;
  if (another !== undefined) return false;
  const earlier = store.block.ops.slice(0, store.block.ops.indexOf(store.op));
  const isBeforeAnyCall = isInPrologue(store) && earlier.every((op) => graph.opcode(op) !== Op.CALL);
  return isBeforeAnyCall || graph.opcode(graph.right(store.op)) === Op.ADDRESS;
}

/** A frame pointer that was itself kept in a slot is known only now, and may turn out to read further arguments. */
export function promoteLateArguments(state: State, { accesses, escapes }: FrameSurvey): boolean {
  const { firstIncoming } = state.environment.locations;
  if (escapes.length === 0 || state.stack.varargs !== null || returnsTwice(state)) return false;
  const late = findAccesses(state).filter(({ start }) => start >= firstIncoming);
  if (late.length === 0) return false;
  // The stores to those slots are gone by now, so the late loads cannot see them.
  if (accesses.some(({ start, isStore }) => isStore && start >= firstIncoming)) {
    state.findings.add(
      "lost_stack_pointer",
      "an argument is reached through a pointer that was kept in the frame",
      null,
    );
  }
  promote(state, late);
  return true;
}
