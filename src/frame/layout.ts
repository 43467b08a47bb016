import { dominates } from "../ir/dominators.ts";
import type { Block } from "../ir/function.ts";
import { NONE, type Value } from "../ir/graph.ts";
import { type Chunk, chunkAt, cutIntoChunks } from "../lift/byte-ranges.ts";
import type { FlowFacts } from "../lift/flow.ts";
import { type Place, SsaVariables } from "../lift/ssa-variables.ts";
import { Op } from "../pcode/opcode.ts";
import { simplify } from "../simplify/simplify.ts";
import type { Surprises, Unit } from "../state/environment.ts";
import { type Access, findAccesses, groupIntoSlots, isSave, isSpill, looksUnoptimised, type Slot } from "./accesses.ts";
import { type Escape, findEscapes } from "./escapes.ts";
import { StackArguments } from "./stack-arguments.ts";
import { findOverflow } from "./varargs.ts";

export function returnsTwice({ sites }: Unit): boolean {
  return sites.some(({ callee }) => callee?.declared?.returnsTwice);
}

/** Gives calls their stack arguments. Then makes variables of the slots that no pointer can reach. */
export function layOutFrame(unit: Unit, surprises: Surprises, facts: FlowFacts): void {
  const { fn } = unit;
  const { graph } = fn;
  const { firstIncoming, convention } = unit.environment.ports;
  const own = findAccesses(unit);
  unit.isUnoptimised = looksUnoptimised(unit, own);
  const escapes = findEscapes(unit);
  unit.overflow = findOverflow(unit, own, escapes);
  const stackArguments = new StackArguments(unit, own, escapes, surprises, facts);
  unit.checkTime();
  stackArguments.add();
  unit.checkTime();
  for (const call of fn.calls) call.stackPointer = NONE;

  const firstReached =
    unit.overflow === null ? Infinity : firstIncoming + unit.overflow.firstCell * convention.stackCellSize;
  const isOutOfReach = reachTest(unit, escapes, groupIntoSlots(own));
  const isReentered = returnsTwice(unit);
  const isBookkeeping = ({ accesses }: Slot): boolean => {
    const stores = accesses.filter(({ isStore }) => isStore);
    const isReturnAddress =
      stores.length === 0 && accesses[0].start === -convention.stackShift && convention.stackShift > 0;
    return (
      isReturnAddress ||
      (stores.length > 0 &&
        stores.every((store) => isSave(unit, store.op) || graph.isConstant(graph.right(store.op))) &&
        stores.some((store) => isSave(unit, store.op)) &&
        // On a path that saves nothing there, the slot may be a part of an object.
        accesses.every(({ block }) => stores.some((store) => store.block.index <= 1 || dominates(store.block, block))))
    );
  };
  // After a `longjmp` a slot holds what was stored last, which the graph's edges do not show.
  const isSetOnce = ({ accesses }: Slot): boolean => {
    const stores = accesses.filter(({ isStore }) => isStore);
    return (
      stores.length === 0 ||
      (stores.length === 1 &&
        ((stores[0].block.index <= 1 &&
          stores[0].block.ops.indexOf(stores[0].op) < firstCallIn(unit, stores[0].block)) ||
          graph.opcode(graph.right(stores[0].op)) === Op.ADDRESS))
    );
  };
  const isPrivate = (slot: Slot): boolean => {
    if (slot.start + slot.size > firstReached) return false;
    if (slot.accesses.some(({ op }) => stackArguments.outgoing.has(op)) || isBookkeeping(slot)) return true;
    const certain = { ...slot, accesses: slot.accesses.filter(({ op }) => !stackArguments.doubtful.has(op)) };
    return (slot.start >= firstIncoming || isOutOfReach(certain)) && (!isReentered || isSetOnce(slot));
  };
  const slots = groupIntoSlots(findAccesses(unit));
  const promoted = new Set(slots.filter(isPrivate));
  const redZone = fn.calls.length === 0 ? unit.environment.target.abi.redZone : 0;
  fn.frame = {
    offset: fn.lowestStackOffset - redZone,
    size: redZone - fn.lowestStackOffset,
    alignment: 1,
    reachesDown: false,
  };
  narrowFrame(unit, escapes, slots, promoted, isBookkeeping);
  promote(
    unit,
    [...promoted].flatMap(({ accesses }) => accesses),
  );
  simplify(unit);
  if (escapes.length > 0)
    promoteLateArguments(
      unit,
      own.some(({ start, isStore }) => isStore && start >= firstIncoming),
    );
}

function firstCallIn({ fn: { graph } }: Unit, { ops }: Block): number {
  const at = ops.findIndex((op) => graph.opcode(op) === Op.CALL);
  return at < 0 ? ops.length : at;
}

/** A frame pointer that was itself kept in a slot may turn out to read further arguments. */
function promoteLateArguments(unit: Unit, writesArguments: boolean): void {
  const { firstIncoming } = unit.environment.ports;
  if (unit.overflow !== null || returnsTwice(unit)) return;
  const late = findAccesses(unit).filter(({ start }) => start >= firstIncoming);
  if (late.length > 0 && writesArguments)
    unit.findings.add(
      "lost_stack_pointer",
      "an argument is reached through a pointer that was kept in the frame",
      null,
    );
  promote(unit, late);
  if (late.length > 0) simplify(unit);
}

/** A variadic function saves whole vector registers, of which C passes only the lower half. */
export function dropUnsetStores({ fn, builder, overflow }: Unit): boolean {
  const { graph } = fn;
  const isUnset = (op: Value): boolean =>
    graph.opcode(op) === Op.STORE &&
    graph.opcode(graph.right(op)) === Op.UNDEFINED &&
    builder.frameOffset(graph.left(op)) !== undefined;
  for (const block of overflow === null ? [] : fn.blocks) block.ops = block.ops.filter((op) => !isUnset(op));
  return false;
}

/** Once calls have only their true arguments, fewer addresses escape. What stays memory becomes the frame object. */
export function settleFrame(unit: Unit): boolean {
  const { fn } = unit;
  const escapes = findEscapes(unit);
  const slots = groupIntoSlots(findAccesses(unit));
  const isOutOfReach = reachTest(unit, escapes, slots);
  const promoted = new Set(returnsTwice(unit) ? [] : slots.filter(isOutOfReach));
  narrowFrame(unit, escapes, slots, promoted, () => false);
  if (escapes.length === 0 && promoted.size === slots.length) fn.frame = null;
  promote(
    unit,
    [...promoted].flatMap(({ accesses }) => accesses),
  );
  return promoted.size > 0;
}

function reachTest(unit: Unit, escapes: readonly Escape[], slots: readonly Slot[]): (slot: Slot) => boolean {
  const lowest = escapes.reduce((least, { offset }) => Math.min(least, offset), Infinity);
  // What is only written just below an address is read through it.
  const below = slots.find(({ start, size }) => start + size === lowest);
  const isFilled =
    unit.isUnoptimised &&
    unit.environment.ports.integers.length > 0 &&
    below?.accesses.every(({ isStore, op }) => isStore && !isSave(unit, op)) === true;
  // An optimiser does not spill a constant, so a slot that gets only one and is read again has its address taken.
  const [store, ...others] = below?.accesses.filter(({ isStore }) => isStore) ?? [];
  const isReadBack =
    !unit.isUnoptimised &&
    store !== undefined &&
    others.length === 0 &&
    below?.accesses.length !== 1 &&
    unit.fn.graph.isConstant(unit.fn.graph.right(store.op));
  const reachesDown = isFilled || isReadBack || escapes.some((own) => own.reachesDown);
  return (slot) => escapes.length === 0 || (slot.start + slot.size <= lowest && !reachesDown && isSpill(slot));
}

/** Fits the frame object around all that pointers reach. One may be to the end of its object, so it takes the room below. */
function narrowFrame(
  unit: Unit,
  escapes: readonly Escape[],
  slots: readonly Slot[],
  promoted: ReadonlySet<Slot>,
  isCeiling: (slot: Slot) => boolean,
): void {
  const { fn, builder, environment } = unit;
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
      Math.max(before.offset + before.size, fn.firstParameter !== null ? high : environment.ports.firstIncoming),
  );
  fn.frame = {
    offset,
    size: Math.max(end - offset, 1),
    alignment: Math.max(builder.frameAlignment, environment.target.abi.stackAlignment, unit.overflow?.alignment ?? 1),
    reachesDown: escapes.some(({ reachesDown }) => reachesDown),
  };
}

function promote(unit: Unit, accesses: readonly Access[]): void {
  const { fn, builder } = unit;
  const { graph } = fn;
  const { stackCellSize, stackShift } = unit.environment.target.abi.defaultConvention;
  const { pointerSize } = unit.environment.target.abi.model;
  const { isBigEndian } = fn.dataSpace;
  const firstIncoming = fn.firstParameter !== null ? Infinity : unit.environment.ports.firstIncoming;
  if (accesses.length === 0) return;
  const ranges: Chunk[] = [...accesses];
  for (const { start, size } of accesses) {
    if (start < firstIncoming) continue;
    const first = start - ((start - firstIncoming) % stackCellSize);
    for (let at = first; at < start + size; at += stackCellSize) ranges.push({ start: at, size: stackCellSize });
  }
  const chunks = cutIntoChunks(ranges);
  const initial = (variable: number): Value => {
    const { start, size } = chunks[variable];
    const isReturnAddress = start === -stackShift && size === stackShift && size === pointerSize;
    if (isReturnAddress && unit.environment.target.language.codeSpace.wordSize === 1)
      return builder.leaf(Op.RETURN_ADDRESS, size);
    if (start < firstIncoming || size % stackCellSize !== 0) return builder.undefinedValue(size);
    let value = NONE;
    for (let at = start; at < start + size; at += stackCellSize) {
      const offset = at + stackShift;
      let index = fn.inputs.findIndex((input) => input.kind === "stack" && input.offset === offset);
      if (index < 0) index = fn.inputs.push({ kind: "stack", offset, size: stackCellSize }) - 1;
      const cell = builder.leaf(Op.INPUT, stackCellSize, index);
      if (value === NONE) value = cell;
      else value = isBigEndian ? builder.join(value, cell) : builder.join(cell, value);
    }
    return value;
  };
  const places = new Map<Value, Place>();
  const writers = chunks.map((): Block[] => []);
  for (const { op, block, start, size, isStore } of accesses) {
    const firstVariable = chunkAt(chunks, start);
    places.set(op, { start, size, firstVariable, isBigEndian });
    for (
      let variable = firstVariable;
      isStore && variable < chunks.length && chunks[variable].start < start + size;
      variable++
    ) {
      writers[variable].push(block);
    }
  }
  const variables = new SsaVariables(fn, builder, chunks, initial);
  variables.placePhis(writers);
  variables.rename((block) => {
    unit.checkTime();
    block.ops = block.ops.filter((op) => {
      const place = places.get(op);
      if (place === undefined) return true;
      graph.currentOrigin = graph.origin(op);
      const isStore = graph.opcode(op) === Op.STORE;
      const value = isStore ? graph.resolve(graph.right(op)) : variables.read(place);
      if (isStore) variables.write(place, value);
      else graph.replace(op, value);
      const source = unit.variableNames.inFrame.get(place.start);
      if (source?.type.size === place.size) unit.variableNames.add(value, source.name);
      return false;
    });
  });
}
