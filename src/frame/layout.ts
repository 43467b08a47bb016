import { dominates } from "../ir/dominators.ts";
import type { Block } from "../ir/function.ts";
import { NONE, type Value } from "../ir/graph.ts";
import { type ByteRange, cutIntoVariables, variableAt } from "../lift/byte-ranges.ts";
import type { FlowFacts } from "../lift/flow.ts";
import { SsaVariables, type VariableSpan } from "../lift/ssa-variables.ts";
import { Op } from "../pcode/opcode.ts";
import { simplify } from "../simplify/simplify.ts";
import type { CalleeUpdates, FunctionState } from "../state/environment.ts";
import {
  type Access,
  type FrameSlot,
  findAccesses,
  groupIntoSlots,
  isSave,
  isSpill,
  looksUnoptimised,
} from "./accesses.ts";
import { type Escape, findEscapes } from "./escapes.ts";
import { StackArguments } from "./stack-arguments.ts";
import { findVarargsArea } from "./varargs.ts";

export function returnsTwice({ sites }: FunctionState): boolean {
  return sites.some(({ callee }) => callee?.declared?.returnsTwice);
}

/** Gives calls their stack arguments. Then makes variables of the slots that no pointer can reach. */
export function layOutFrame(state: FunctionState, calleeUpdates: CalleeUpdates, facts: FlowFacts): void {
  const { fn } = state;
  const { graph } = fn;
  const { firstIncoming, convention } = state.environment.locations;
  const own = findAccesses(state);
  state.isUnoptimised = looksUnoptimised(state, own);
  const escapes = findEscapes(state);
  state.varargs = findVarargsArea(state, own, escapes);
  const stackArguments = new StackArguments(state, own, escapes, calleeUpdates, facts);
  state.checkTime();
  stackArguments.add();
  state.checkTime();
  for (const call of fn.calls) call.stackPointer = NONE;

  const firstReached =
    state.varargs === null ? Infinity : firstIncoming + state.varargs.firstSlot * convention.stackSlotSize;
  const isOutOfReach = reachTest(state, escapes, groupIntoSlots(own));
  const isReentered = returnsTwice(state);
  const isBookkeeping = ({ accesses }: FrameSlot): boolean => {
    const stores = accesses.filter(({ isStore }) => isStore);
    const isReturnAddress =
      stores.length === 0 && accesses[0].start === -convention.stackShift && convention.stackShift > 0;
    return (
      isReturnAddress ||
      (stores.length > 0 &&
        stores.every((store) => isSave(state, store.op) || graph.isConstant(graph.right(store.op))) &&
        stores.some((store) => isSave(state, store.op)) &&
        // On a path that saves nothing there, the slot may be a part of an object.
        accesses.every(({ block }) => stores.some((store) => store.block.index <= 1 || dominates(store.block, block))))
    );
  };
  // After a `longjmp` a slot holds what was stored last, which the graph's edges do not show.
  const isSetOnce = ({ accesses }: FrameSlot): boolean => {
    const stores = accesses.filter(({ isStore }) => isStore);
    return (
      stores.length === 0 ||
      (stores.length === 1 &&
        ((stores[0].block.index <= 1 &&
          stores[0].block.ops.indexOf(stores[0].op) < firstCallIn(state, stores[0].block)) ||
          graph.opcode(graph.right(stores[0].op)) === Op.ADDRESS))
    );
  };
  const isPrivate = (slot: FrameSlot): boolean => {
    if (slot.start + slot.size > firstReached) return false;
    if (slot.accesses.some(({ op }) => stackArguments.outgoing.has(op)) || isBookkeeping(slot)) return true;
    const certain = { ...slot, accesses: slot.accesses.filter(({ op }) => !stackArguments.doubtful.has(op)) };
    return (slot.start >= firstIncoming || isOutOfReach(certain)) && (!isReentered || isSetOnce(slot));
  };
  const slots = groupIntoSlots(findAccesses(state));
  const promoted = new Set(slots.filter(isPrivate));
  const redZone = fn.calls.length === 0 ? state.environment.target.abi.redZone : 0;
  fn.frame = {
    offset: fn.lowestStackOffset - redZone,
    size: redZone - fn.lowestStackOffset,
    alignment: 1,
    reachesDown: false,
  };
  narrowFrame(state, escapes, slots, promoted, isBookkeeping);
  promote(
    state,
    [...promoted].flatMap(({ accesses }) => accesses),
  );
  simplify(state);
  if (escapes.length > 0)
    promoteLateArguments(
      state,
      own.some(({ start, isStore }) => isStore && start >= firstIncoming),
    );
}

function firstCallIn({ fn: { graph } }: FunctionState, { ops }: Block): number {
  const at = ops.findIndex((op) => graph.opcode(op) === Op.CALL);
  return at < 0 ? ops.length : at;
}

/** A frame pointer that was itself kept in a slot may turn out to read further arguments. */
function promoteLateArguments(state: FunctionState, writesArguments: boolean): void {
  const { firstIncoming } = state.environment.locations;
  if (state.varargs !== null || returnsTwice(state)) return;
  const late = findAccesses(state).filter(({ start }) => start >= firstIncoming);
  if (late.length > 0 && writesArguments)
    state.findings.add(
      "lost_stack_pointer",
      "an argument is reached through a pointer that was kept in the frame",
      null,
    );
  promote(state, late);
  if (late.length > 0) simplify(state);
}

/** A variadic function saves whole vector registers, of which C passes only the lower half. */
export function dropUnsetStores({ fn, builder, varargs }: FunctionState): boolean {
  const { graph } = fn;
  const isUnset = (op: Value): boolean =>
    graph.opcode(op) === Op.STORE &&
    graph.opcode(graph.right(op)) === Op.UNDEFINED &&
    builder.frameOffset(graph.left(op)) !== undefined;
  for (const block of varargs === null ? [] : fn.blocks) block.ops = block.ops.filter((op) => !isUnset(op));
  return false;
}

/** Once calls have only their true arguments, fewer addresses escape. What stays memory becomes the frame object. */
export function settleFrame(state: FunctionState): boolean {
  const { fn } = state;
  const escapes = findEscapes(state);
  const slots = groupIntoSlots(findAccesses(state));
  const isOutOfReach = reachTest(state, escapes, slots);
  const promoted = new Set(returnsTwice(state) ? [] : slots.filter(isOutOfReach));
  narrowFrame(state, escapes, slots, promoted, () => false);
  if (escapes.length === 0 && promoted.size === slots.length) fn.frame = null;
  promote(
    state,
    [...promoted].flatMap(({ accesses }) => accesses),
  );
  return promoted.size > 0;
}

function reachTest(
  state: FunctionState,
  escapes: readonly Escape[],
  slots: readonly FrameSlot[],
): (slot: FrameSlot) => boolean {
  const lowest = escapes.reduce((least, { offset }) => Math.min(least, offset), Infinity);
  // What is only written just below an address is read through it.
  const below = slots.find(({ start, size }) => start + size === lowest);
  const isFilled =
    state.isUnoptimised &&
    state.environment.locations.integers.length > 0 &&
    below?.accesses.every(({ isStore, op }) => isStore && !isSave(state, op)) === true;
  // An optimiser does not spill a constant, so a slot that gets only one and is read again has its address taken.
  const [store, ...others] = below?.accesses.filter(({ isStore }) => isStore) ?? [];
  const isReadBack =
    !state.isUnoptimised &&
    store !== undefined &&
    others.length === 0 &&
    below?.accesses.length !== 1 &&
    state.fn.graph.isConstant(state.fn.graph.right(store.op));
  const reachesDown = isFilled || isReadBack || escapes.some((own) => own.reachesDown);
  return (slot) => escapes.length === 0 || (slot.start + slot.size <= lowest && !reachesDown && isSpill(slot));
}

/** Fits the frame object around all that pointers reach. One may be to the end of its object, so it takes the room below. */
function narrowFrame(
  state: FunctionState,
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
  const end = Math.max(
    high,
    ceiling?.start ??
      Math.max(before.offset + before.size, fn.firstParameter !== null ? high : environment.locations.firstIncoming),
  );
  fn.frame = {
    offset,
    size: Math.max(end - offset, 1),
    alignment: Math.max(builder.frameAlignment, environment.target.abi.stackAlignment, state.varargs?.alignment ?? 1),
    reachesDown: escapes.some(({ reachesDown }) => reachesDown),
  };
}

function promote(state: FunctionState, accesses: readonly Access[]): void {
  const { fn, builder } = state;
  const { graph } = fn;
  const { stackSlotSize, stackShift } = state.environment.target.abi.defaultConvention;
  const { pointerSize } = state.environment.target.abi.model;
  const { isBigEndian } = fn.dataSpace;
  const firstIncoming = fn.firstParameter !== null ? Infinity : state.environment.locations.firstIncoming;
  if (accesses.length === 0) return;
  const ranges: ByteRange[] = [...accesses];
  for (const { start, size } of accesses) {
    if (start < firstIncoming) continue;
    const first = start - ((start - firstIncoming) % stackSlotSize);
    for (let at = first; at < start + size; at += stackSlotSize) ranges.push({ start: at, size: stackSlotSize });
  }
  const variableRanges = cutIntoVariables(ranges);
  const initial = (variable: number): Value => {
    const { start, size } = variableRanges[variable];
    const isReturnAddress = start === -stackShift && size === stackShift && size === pointerSize;
    if (isReturnAddress && state.environment.target.language.codeSpace.wordSize === 1)
      return builder.leaf(Op.RETURN_ADDRESS, size);
    if (start < firstIncoming || size % stackSlotSize !== 0) return builder.undefinedValue(size);
    let value = NONE;
    for (let at = start; at < start + size; at += stackSlotSize) {
      const offset = at + stackShift;
      let index = fn.inputs.findIndex((input) => input.kind === "stack" && input.offset === offset);
      if (index < 0) index = fn.inputs.push({ kind: "stack", offset, size: stackSlotSize }) - 1;
      const slot = builder.leaf(Op.INPUT, stackSlotSize, index);
      if (value === NONE) value = slot;
      else value = isBigEndian ? builder.join(value, slot) : builder.join(slot, value);
    }
    return value;
  };
  const places = new Map<Value, VariableSpan>();
  const writers = variableRanges.map((): Block[] => []);
  for (const { op, block, start, size, isStore } of accesses) {
    const firstVariable = variableAt(variableRanges, start);
    places.set(op, { start, size, firstVariable, isBigEndian });
    for (
      let variable = firstVariable;
      isStore && variable < variableRanges.length && variableRanges[variable].start < start + size;
      variable++
    ) {
      writers[variable].push(block);
    }
  }
  const variables = new SsaVariables(fn, builder, variableRanges, initial);
  variables.placePhis(writers);
  variables.rename((block) => {
    state.checkTime();
    block.ops = block.ops.filter((op) => {
      const place = places.get(op);
      if (place === undefined) return true;
      graph.currentOrigin = graph.origin(op);
      const isStore = graph.opcode(op) === Op.STORE;
      const value = isStore ? graph.resolve(graph.right(op)) : variables.read(place);
      if (isStore) variables.write(place, value);
      else graph.replace(op, value);
      const source = state.sourceNames.inFrame.get(place.start);
      if (source?.type.size === place.size) state.sourceNames.add(value, source.name);
      return false;
    });
  });
}
