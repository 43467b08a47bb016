import type { Block, Call } from "../ir/function.ts";
import { NONE, type Value } from "../ir/graph.ts";
import { operandsOf, postorder, rootsOf } from "../ir/walk.ts";
import { Op } from "../pcode/opcode.ts";
import { type Chunk, chunkAt, cutIntoChunks } from "./chunks.ts";
import type { Unit } from "./environment.ts";
import { asSum, signedNumber } from "./linear.ts";
import { rangeOf } from "./registers.ts";
import { type Place, SsaVariables } from "./ssa-variables.ts";

/** A load or a store at FRAME plus `start`. */
interface Access extends Chunk {
  readonly op: Value;
  readonly block: Block;
  readonly isStore: boolean;
}

/** Stack bytes that overlapping accesses share. */
interface Slot extends Chunk {
  readonly accesses: Access[];
}

interface Escapes {
  readonly offsets: number[];
  /** Some pointer into the frame moves downwards, so its object may start below every offset seen. */
  reachesDown: boolean;
}

const MAX_STACK_ARGUMENTS = 256;
/** Room for the object of a pointer into the caller's frame, whose end nothing shows. */
const ESCAPED_ARGUMENT_BYTES = 64;

/** Makes variables of the stack slots that no pointer can reach, and one object of the rest. */
export function layOutFrame(unit: Unit): void {
  const { fn, builder, findings } = unit;
  const { graph } = fn;
  const { abi } = unit.environment.target;
  const lost = fn.stackChecks.find((value) => builder.frameOffset(value) === undefined);
  if (lost !== undefined) {
    findings.add(
      "lost_stack_pointer",
      "the stack pointer moves by an unknown amount",
      fn.instructionAddresses[graph.origin(lost)],
    );
  }
  fn.stackChecks = [];

  const escapes = findEscapes(unit);
  const outgoing = addStackArguments(unit, escapes);
  const slots = groupIntoSlots(findAccesses(unit));
  const lowestEscape = escapes.offsets.reduce((a, b) => Math.min(a, b), Infinity);
  const firstIncoming = abi.defaultConvention.stackArgumentsOffset - abi.defaultConvention.stackShift;
  const incomingEscapes = escapes.offsets.some((offset) => offset >= firstIncoming && offset > 0);
  if (incomingEscapes) {
    findings.add(
      "lost_stack_pointer",
      "a pointer to the caller's stack arguments is kept, as a variadic function does",
      null,
    );
  }

  const isPrivate = (slot: Slot): boolean => {
    if (escapes.offsets.length === 0 || slot.accesses.some(({ op }) => outgoing.has(op)) || isSave(unit, slot))
      return true;
    if (slot.start >= firstIncoming) return !incomingEscapes;
    return slot.start + slot.size <= lowestEscape && !escapes.reachesDown && isSpill(slot);
  };
  const promoted = slots.filter(isPrivate);
  if (escapes.offsets.length > 0) placeObject(unit, escapes, slots, new Set(promoted), incomingEscapes);
  promote(
    unit,
    promoted.flatMap(({ accesses }) => accesses),
    firstIncoming,
  );
  for (const call of fn.calls) call.stackPointer = NONE;
}

function findAccesses({ fn, builder }: Unit): Access[] {
  const { graph } = fn;
  const accesses: Access[] = [];
  for (const block of fn.blocks) {
    for (const op of block.ops) {
      const isStore = graph.opcode(op) === Op.STORE;
      if (!isStore && graph.opcode(op) !== Op.LOAD) continue;
      const start = builder.frameOffset(graph.left(op));
      if (start !== undefined)
        accesses.push({ op, block, isStore, start, size: graph.size(isStore ? graph.right(op) : op) });
    }
  }
  return accesses;
}

function groupIntoSlots(accesses: Access[]): Slot[] {
  const slots: { start: number; size: number; accesses: Access[] }[] = [];
  for (const access of accesses.sort((a, b) => a.start - b.start)) {
    const last = slots.at(-1);
    if (last === undefined || access.start >= last.start + last.size) {
      slots.push({ start: access.start, size: access.size, accesses: [access] });
    } else {
      last.size = Math.max(last.size, access.start + access.size - last.start);
      last.accesses.push(access);
    }
  }
  return slots;
}

/** Every use of an address in the frame but for a plain load or store there. */
function findEscapes(unit: Unit): Escapes {
  const { fn, builder } = unit;
  const { graph } = fn;
  const escapes: Escapes = { offsets: [], reachesDown: false };
  const values = postorder(fn, rootsOf(fn));
  const isDerived = new Uint8Array(graph.count);
  for (const value of values) {
    const opcode = graph.opcode(value);
    if (opcode === Op.FRAME || builder.frameOffset(value) !== undefined) {
      isDerived[value] = 1;
    } else if (opcode === Op.INT_ADD || opcode === Op.INT_SUB) {
      isDerived[value] = isDerived[graph.left(value)] | isDerived[graph.right(value)];
    }
  }
  for (const user of values) {
    if (isDerived[user]) continue;
    const opcode = graph.opcode(user);
    const operands = operandsOf(fn, user);
    for (let index = 0; index < operands.length; index++) {
      const operand = operands[index];
      if (!isDerived[operand]) continue;
      const isAddress = index === 0 && (opcode === Op.LOAD || opcode === Op.STORE);
      if (isAddress && builder.frameOffset(operand) !== undefined) continue;
      const { terms, constant } = asSum(graph, operand);
      const isPlain = terms.some(({ value, factor }) => graph.opcode(value) === Op.FRAME && factor === 1n);
      if (isPlain && constant > -(2n ** 30n) && constant < 2n ** 30n) escapes.offsets.push(Number(constant));
      else escapes.offsets.push(0);
      escapes.reachesDown ||= !isPlain || terms.some(({ factor }) => factor < 0n) || stepsDown(unit, user);
    }
  }
  return escapes;
}

function stepsDown({ fn: { graph } }: Unit, phi: Value): boolean {
  if (graph.opcode(phi) !== Op.MULTIEQUAL) return false;
  return graph.list(phi).some((input) => {
    const isStep =
      graph.opcode(input) === Op.INT_ADD && graph.left(input) === phi && graph.isConstant(graph.right(input));
    return isStep && signedNumber(graph, graph.right(input)) < 0n;
  });
}

/** A slot that holds a register of the caller's, or the stack protector's secret, is no part of any object. */
function isSave({ fn, environment }: Unit, { accesses }: Slot): boolean {
  const { graph } = fn;
  const { preserved } = environment.target.abi.defaultConvention;
  const { returnAddress } = environment.target.abi;
  const saved = returnAddress?.kind === "register" ? [...preserved, returnAddress.register] : preserved;
  return accesses.some(({ op, isStore }) => {
    if (!isStore) return false;
    const stored = graph.right(op);
    if (graph.opcode(stored) === Op.STACK_GUARD) return true;
    const input = graph.opcode(stored) === Op.INPUT ? fn.inputs[graph.extra(stored)] : undefined;
    if (input?.kind !== "register" || accesses.filter((access) => access.isStore).length > 1) return false;
    const { start } = rangeOf(input.register);
    return saved.map(rangeOf).some((range) => range.start <= start && start < range.start + range.size);
  });
}

/** A slot that is only written, or only read, has its other half done through a pointer. */
function isSpill({ accesses }: Slot): boolean {
  return accesses.some(({ isStore }) => isStore) && accesses.some(({ isStore }) => !isStore);
}

/** Gives each call the stack cells that were filled for it. Returns the loads that stand for them. */
function addStackArguments(unit: Unit, escapes: Escapes): Set<Value> {
  const { fn, builder } = unit;
  const { graph } = fn;
  const { stackArgumentsOffset, stackCellSize, stackShift } = unit.environment.target.abi.defaultConvention;
  const accesses = findAccesses(unit);
  const taken = new Set([...escapes.offsets, ...accesses.filter(({ isStore }) => !isStore).map(({ start }) => start)]);
  const stores = new Map(accesses.filter(({ isStore }) => isStore).map((access) => [access.op, access]));
  const loads = new Set<Value>();
  // The cells stored to since the last call, on some path to the end of each block.
  const filledAtEnd: ReadonlySet<number>[] = [];
  const cellOf = (offset: number): number => Math.floor(offset / stackCellSize) * stackCellSize;

  const argumentLoads = (call: Call, filled: ReadonlySet<number>): Value[] => {
    const base = builder.frameOffset(call.stackPointer);
    const found: Value[] = [];
    if (base === undefined || (call.isTail && base !== -stackShift)) return found;
    let count = 0;
    for (let index = 0; index < MAX_STACK_ARGUMENTS && index <= count + 1; index++) {
      const start = base + stackArgumentsOffset + index * stackCellSize;
      if (taken.has(start) && !call.isTail) break;
      if (filled.has(start)) count = index + 1;
    }
    for (let index = 0; index < count; index++) {
      const offset = stackArgumentsOffset + index * stackCellSize;
      const pointer = builder.withNumber(Op.INT_ADD, call.stackPointer, BigInt(offset));
      const load = graph.create(Op.LOAD, stackCellSize, pointer, NONE, fn.dataSpace.index);
      call.arguments.push({ kind: "stack", offset, size: stackCellSize });
      graph.list(call.value).push(load);
      loads.add(load);
      found.push(load);
    }
    return found;
  };

  for (const block of fn.blocks) {
    const inherited = block.index === 0 ? undefined : filledAtEnd[block.dominator.index];
    const filled = new Set<number>(inherited !== undefined && inherited.size <= MAX_STACK_ARGUMENTS ? inherited : []);
    const ops: Value[] = [];
    for (const op of block.ops) {
      const store = stores.get(op);
      if (store !== undefined && !isSave(unit, { ...store, accesses: [store] })) {
        for (let at = cellOf(store.start); at < store.start + store.size; at += stackCellSize) filled.add(at);
      } else if (graph.opcode(op) === Op.CALL) {
        ops.push(...argumentLoads(fn.calls[graph.extra(op)], filled));
        filled.clear();
      }
      ops.push(op);
    }
    block.ops = ops;
    filledAtEnd[block.index] = filled;
  }
  return loads;
}

function placeObject(
  unit: Unit,
  escapes: Escapes,
  slots: readonly Slot[],
  promoted: ReadonlySet<Slot>,
  incomingEscapes: boolean,
): void {
  const { fn, builder } = unit;
  const { abi } = unit.environment.target;
  let low = escapes.offsets.reduce((a, b) => Math.min(a, b));
  let high = escapes.offsets.reduce((a, b) => Math.max(a, b), 0) + (incomingEscapes ? ESCAPED_ARGUMENT_BYTES : 0);
  for (const slot of slots) {
    if (promoted.has(slot)) continue;
    low = Math.min(low, slot.start);
    high = Math.max(high, slot.start + slot.size);
  }
  // A pointer may be to the end of its object, so the object takes all the room there is below it.
  const floor = slots.findLast((slot) => promoted.has(slot) && slot.start < low);
  low =
    floor === undefined
      ? Math.min(low, fn.lowestStackOffset - (fn.calls.length === 0 ? abi.redZone : 0))
      : Math.min(low, floor.start + floor.size);
  const alignment = Math.max(builder.frameAlignment, abi.stackAlignment, 1);
  const offset = Math.floor(low / alignment) * alignment;
  fn.frame = { offset, size: Math.max(high - offset, 1), alignment };
}

function promote(unit: Unit, accesses: readonly Access[], firstIncoming: number): void {
  const { fn, builder } = unit;
  const { graph } = fn;
  const { stackCellSize, stackShift } = unit.environment.target.abi.defaultConvention;
  const { isBigEndian } = fn.dataSpace;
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
    block.ops = block.ops.filter((op) => {
      const place = places.get(op);
      if (place === undefined) return true;
      graph.currentOrigin = graph.origin(op);
      if (graph.opcode(op) === Op.STORE) variables.write(place, graph.resolve(graph.right(op)));
      else graph.replace(op, variables.read(place));
      return false;
    });
  });
}
