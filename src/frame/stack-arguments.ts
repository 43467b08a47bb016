// The pass `stack-arguments` gives each call the stack slots that were filled for it, and those that its callee is
// known to read:
//
//     STORE [sp], x;  CALL f       becomes       STORE [sp], x;  v = LOAD [sp];  CALL f, v
//
// The next pass makes a variable of the slot, which leaves `CALL f, x`. Whether the callee really takes it is decided
// later.
//
// Layer: frame. It may import lift and the layers before that.
import type { Block, Call } from "../ir/function.ts";
import { NONE, type Value } from "../ir/graph.ts";
import { signedNumber } from "../ir/linear.ts";
import { inputRegisterOf, withoutOffset } from "../ir/match.ts";
import { liveValues } from "../ir/walk.ts";
import type { FlowFacts } from "../lift/flow-types.ts";
import { isBelowRoom } from "../lift/stack-pointer.ts";
import { Op } from "../pcode/opcode.ts";
import type { CalleeUpdates } from "../state/environment.ts";
import type { Parts } from "../state/function-state.ts";
import { isOnStack, type Location, slotsUpTo, stackLocation } from "../state/locations.ts";
import { slotCountOf } from "../state/prototype.ts";
import { USUAL_HANDED_ON_SLOTS } from "../state/stack-facts.ts";
import { type Access, findComputedInputs, isSave, isStray, savesLinkRegister } from "./accesses.ts";
import { findCopyPointers } from "./copied-arguments.ts";
import type { Escape } from "./escapes.ts";

type State = Parts<"fn" | "builder" | "environment" | "sites" | "stack">;

const MAX_SLOTS = 8192;
const MAX_PUSHING_BLOCKS = 16;
const MAX_INHERITED_FILLS = 256;
/** Alignment and a struct's padding leave slots empty. */
const MAX_HOLE = 2;
/** A jump to an unknown callee may hand on this many without touching them. */
const MAX_HANDED_ON_SLOTS = 32;

const NO_SLOTS: ReadonlySet<number> = new Set();

export class StackArguments {
  /** The loads that stand for slots which only a callee reads. */
  readonly outgoing = new Set<Value>();
  /** The loads of slots that a callee may not read after all. */
  readonly doubtful = new Set<Value>();
  readonly #state: State;
  readonly #calleeUpdates: CalleeUpdates;
  readonly #facts: FlowFacts;
  readonly #stores = new Map<Value, Access>();
  /** Offsets that the function reads, or points to, itself. A call's arguments end below the first of them. */
  readonly #usedByFunction = new Set<number>();
  /** The slots that get a register which may be padding, or else an argument. Only the function's callers show which. */
  readonly #pushedInputs = new Set<number>();
  /** By the slot that holds a copy of the stack pointer: the offset that it leads to. */
  readonly #spilledPointers = new Map<number, number>();
  readonly #copyPointers: ReadonlyMap<Value, number>;
  readonly #lowestEscape: number;
  readonly #lowestAccess: number;
  /** How many of its own stack arguments the function touches. */
  #incomingSlots = 0;
  #hasAdded = false;

  constructor(
    state: State,
    accesses: readonly Access[],
    escapes: readonly Escape[],
    calleeUpdates: CalleeUpdates,
    facts: FlowFacts,
  ) {
    this.#state = state;
    this.#calleeUpdates = calleeUpdates;
    this.#facts = facts;
    const { firstIncoming, convention } = state.environment.locations;
    const slotOf = (offset: number): number => Math.floor(offset / convention.stackSlotSize) * convention.stackSlotSize;
    // Any register serves to push padding. But a local function may get arguments in registers of its compiler's choice.
    let isComputedWith: Uint8Array | undefined;
    const isFiller = (value: Value): boolean => {
      if (!isStray(state, value)) return false;
      isComputedWith ??= findComputedInputs(state, liveValues(state.fn));
      return isComputedWith[value] !== 1;
    };
    const { locations } = state.environment;
    const isAlternate = (value: Value): boolean => {
      const register = inputRegisterOf(state.fn, value);
      return register !== undefined && (locations.maskOf(register) & locations.alternateMask) !== 0;
    };
    for (const access of accesses) {
      const { op, isStore, start } = access;
      // Compilers drop arguments by popping them into any register, so a pop is no use of its slot.
      if (!isStore && state.stack.stackIncrements.has(state.fn.graph.origin(op))) continue;
      if (!isStore || savesLinkRegister(state, op)) this.#usedByFunction.add(slotOf(start));
      else if (isAlternate(state.fn.graph.right(op)) && isFiller(state.fn.graph.right(op)))
        this.#pushedInputs.add(start);
      else if (!isSave(state, op) && !isFiller(state.fn.graph.right(op))) this.#stores.set(op, access);
      const slots = Math.ceil((access.start + access.size - firstIncoming) / convention.stackSlotSize);
      if (slots < MAX_SLOTS) this.#incomingSlots = Math.max(this.#incomingSlots, slots);
    }
    this.#copyPointers = findCopyPointers(state.fn, escapes);
    for (const escaped of escapes) {
      if (escaped.isVague || escaped.isCompared || this.#copyPointers.has(escaped.user)) continue;
      const spill = this.#spillOfStackPointer(escaped);
      if (spill !== undefined) {
        this.#spilledPointers.set(spill, escaped.offset);
        continue;
      }
      if (this.#blockFill(escaped.user)?.start !== escaped.offset && !this.#isLeftInRegister(escaped))
        this.#usedByFunction.add(slotOf(escaped.offset));
    }
    this.#lowestAccess = accesses.reduce((lowest, { start }) => Math.min(lowest, start), Infinity);
    this.#lowestEscape = escapes.reduce((lowest, { offset }) => Math.min(lowest, offset), Infinity);
  }

  /** True if any call gets a slot. */
  add(): boolean {
    const { blocks, calls } = this.#state.fn;
    if (calls.length === 0) return false;
    // The slots stored to since the last call, on some path to the end of each block.
    const filledAtEnd = new Array<ReadonlySet<number>>(blocks.length).fill(NO_SLOTS);
    for (let index = 0; index < blocks.length; index++) {
      const { predecessors } = blocks[index];
      let filled = NO_SLOTS;
      for (let edge = 0; edge < predecessors.length; edge++) {
        // A back edge has no set yet.
        const inherited = filledAtEnd[predecessors[edge].index];
        if (inherited.size === 0 || inherited.size > MAX_INHERITED_FILLS || inherited === filled) continue;
        filled = filled.size === 0 ? inherited : new Set([...filled, ...inherited]);
      }
      filledAtEnd[index] = this.#walk(blocks[index], filled);
    }
    return this.#hasAdded;
  }

  /**
   * Supplies the calls of one block. A set of slots may be shared with other blocks, so it is copied before a change.
   */
  #walk(block: Block, atStart: ReadonlySet<number>): ReadonlySet<number> {
    const { fn, environment } = this.#state;
    const { graph } = fn;
    const size = environment.locations.convention.stackSlotSize;
    const { ops } = block;
    let filled = atStart;
    let copy: Set<number> | undefined;
    for (let at = 0; at < ops.length; at++) {
      const op = ops[at];
      const opcode = graph.opcode(op);
      const fill =
        opcode === Op.STORE
          ? (this.#stores.get(op) ?? this.#loopFill(op) ?? this.#fillThroughSpill(op))
          : this.#blockFill(op);
      if (opcode === Op.CALL) {
        at = this.#supply(fn.calls[graph.extra(op)], block, filled, at);
        if (fill === undefined && filled.size > 0 && this.#mayTakeSlots(op)) filled = NO_SLOTS;
      }
      if (fill === undefined) continue;
      if (copy !== filled) copy = new Set(filled);
      for (let slot = Math.floor(fill.start / size) * size; slot < fill.start + fill.size; slot += size) copy.add(slot);
      filled = copy;
    }
    return filled;
  }

  /** A compiler may fill slots for one call and first make another, which it knows to leave them alone. */
  #mayTakeSlots(call: Value): boolean {
    const { fn, sites, environment } = this.#state;
    const { callee } = sites[fn.graph.extra(call)];
    const written = typeof callee?.target === "bigint" ? (callee.written ?? -1) : -1;
    const isLeaf = (environment.locations.argumentMask & ~written) !== 0 && environment.locations.integers.length > 0;
    return (
      !isLeaf ||
      callee === null ||
      (this.#calleeUpdates.get(callee.target)?.inputs.some((location) => isOnStack(location)) ?? false)
    );
  }

  /**
   * Code that fills the slots through a register leaves their address there, where the callee may or may not want it.
   */
  #isLeftInRegister({ user, offset }: Escape): boolean {
    const { fn, builder, sites, environment } = this.#state;
    const site = fn.graph.opcode(user) === Op.CALL ? sites[fn.graph.extra(user)] : undefined;
    if (site === undefined || typeof site.callee?.target !== "bigint" || environment.isBare) return false;
    const inputs = fn.graph.list(user);
    return fn.calls[fn.graph.extra(user)].arguments.every(
      (storage, at) =>
        builder.frameOffset(inputs[at + 1]) !== offset ||
        (storage.kind === "register" &&
          (site.registerUse.unread & environment.locations.maskOf(storage.register)) === 0),
    );
  }

  /**
   * Unoptimised Thumb code fills a call's slots through a copy of the stack pointer, and may spill that. Gives the slot.
   * An object that points to itself looks the same, so the store stays; the call then only gets slots that it ignores.
   */
  #spillOfStackPointer({ user, offset }: Escape): number | undefined {
    const { fn, builder, stack } = this.#state;
    const slot =
      stack.isUnoptimised && fn.graph.opcode(user) === Op.STORE ? builder.frameOffset(fn.graph.left(user)) : undefined;
    const isSpill =
      slot !== undefined && slot > offset && fn.calls.some(({ stackPointer }) => stackPointer === fn.graph.right(user));
    return isSpill ? slot : undefined;
  }

  #fillThroughSpill(store: Value): { start: number; size: number } | undefined {
    if (this.#spilledPointers.size === 0) return undefined;
    const {
      fn: { graph },
      builder,
    } = this.#state;
    const pointer = graph.left(store);
    const base = withoutOffset(graph, pointer);
    const slot = graph.opcode(base) === Op.LOAD ? builder.frameOffset(graph.left(base)) : undefined;
    const offset = slot === undefined ? undefined : this.#spilledPointers.get(slot);
    if (offset === undefined) return undefined;
    const distance = base === pointer ? 0 : Number(signedNumber(graph, graph.right(pointer)));
    return { start: offset + distance, size: graph.size(graph.right(store)) };
  }

  /** Where a loop copies to. It is taken to fill all up to the next place that the function uses itself. */
  #loopFill(store: Value): { start: number; size: number } | undefined {
    const start = this.#copyPointers.get(this.#state.fn.graph.left(store));
    if (start === undefined) return undefined;
    let end = 0;
    for (const used of this.#usedByFunction) if (used >= start) end = Math.min(end, used);
    const size = end - start;
    return size > 0 && size <= MAX_INHERITED_FILLS * this.#state.environment.locations.convention.stackSlotSize
      ? { start, size }
      : undefined;
  }

  /** Where a block copy of a fixed size writes: a large struct is passed so. */
  #blockFill(op: Value): { start: number; size: number } | undefined {
    const { fn, builder, sites, environment } = this.#state;
    const { graph } = fn;
    const opcode = graph.opcode(op);
    const isCopyCall =
      opcode === Op.CALL && sites[graph.extra(op)].callee?.target === "memcpy" && graph.list(op).length === 4;
    if (opcode !== Op.BLOCK_COPY && !isCopyCall) return undefined;
    const [to, , count, unit] = graph.list(op).slice(isCopyCall ? 1 : 0);
    const start = builder.frameOffset(to);
    if (start === undefined || !graph.isConstant(count)) return undefined;
    const size = Number(graph.number(count)) * (isCopyCall ? 1 : graph.lowBits(unit));
    return size <= MAX_SLOTS * environment.locations.convention.stackSlotSize ? { start, size } : undefined;
  }

  /** Adds the stack slots to the call at this place in its block. Gives its place afterwards. */
  #supply(call: Call, block: Block, filled: ReadonlySet<number>, place: number): number {
    const site = this.#state.sites[this.#state.fn.graph.extra(call.value)];
    const read = site.callee === null ? undefined : this.#calleeUpdates.get(site.callee.target)?.inputs;
    const guessed = this.#countFilled(call, block, this.#withSkippedSlots(call, filled, read), place);
    let known = Math.max(
      this.#facts.slotCounts.get(call.address) ?? 0,
      site.prototype === null ? 0 : slotCountOf(site.prototype),
    );
    if (read !== undefined) for (const location of read) known = Math.max(known, slotsUpTo(location));
    site.filledSlots = call.isTail ? this.#filledIncoming(filled) : guessed;
    if (call.isTail) site.touchedSlots = this.#incomingSlots;
    const count = site.isExact ? known : Math.max(this.#withPushedInputs(call, guessed), known);
    if (count === 0) return place;
    const rest = block.ops.splice(place);
    this.#addSlots(call, count, known, block.ops);
    const newPlace = block.ops.length;
    for (const op of rest) block.ops.push(op);
    this.#hasAdded = true;
    return newPlace;
  }

  #withPushedInputs(call: Call, filled: number): number {
    const base =
      this.#pushedInputs.size === 0 || call.isTail ? undefined : this.#state.builder.frameOffset(call.stackPointer);
    const { stackArgumentsOffset, stackSlotSize } = this.#state.environment.locations.convention;
    let count = filled;
    while (base !== undefined && this.#pushedInputs.has(base + stackArgumentsOffset + count * stackSlotSize)) count++;
    return count;
  }

  /** A compiler that sees the callee does not fill the slots that it ignores, however many lie before one that it reads. */
  #withSkippedSlots(
    call: Call,
    filled: ReadonlySet<number>,
    read: readonly Location[] | undefined,
  ): ReadonlySet<number> {
    const base = read === undefined ? undefined : this.#state.builder.frameOffset(call.stackPointer);
    if (read === undefined || base === undefined) return filled;
    const { stackArgumentsOffset, stackSlotSize } = this.#state.environment.locations.convention;
    const length = read.reduce((most, location) => Math.max(most, slotsUpTo(location)), 0);
    const starts = Array.from({ length }, (_, index) => base + stackArgumentsOffset + index * stackSlotSize);
    return new Set([...filled, ...starts.slice(0, starts.findLastIndex((start) => filled.has(start)) + 1)]);
  }

  /**
   * The callee is sure to read `known` of the slots. `ops` are those of the block before the call, and get the loads.
   */
  #addSlots(call: Call, count: number, known: number, ops: Value[]): void {
    const { fn, builder, environment } = this.#state;
    const { graph } = fn;
    const { locations } = environment;
    const { stackArgumentsOffset, stackSlotSize } = locations.convention;
    const base = builder.frameOffset(call.stackPointer);
    call.arguments = call.arguments.concat(
      Array.from({ length: count }, (_, index) => locations.storageOf(stackLocation(index))),
    );
    for (let index = 0; index < count; index++) {
      const pointer = builder.offsetBy(call.stackPointer, stackArgumentsOffset + index * stackSlotSize);
      const pushed = base === undefined ? this.#takePush(pointer, ops) : NONE;
      const slot = pushed === NONE ? graph.create(Op.LOAD, stackSlotSize, pointer, NONE, fn.dataSpace.index) : pushed;

      graph.list(call.value).push(slot);
      if (pushed !== NONE) continue;
      ops.push(slot);
      const start = (base ?? 0) + stackArgumentsOffset + index * stackSlotSize;
      // Where stack arguments are rare, what looks like one may be a part of an object, until the callee says.
      const isDoubtful = index >= known && locations.integers.length > 0 && this.#lowestEscape < Infinity;
      if (isDoubtful && !call.isTail) this.doubtful.add(slot);
      else if (!call.isTail && start + stackSlotSize <= this.#lowestEscape) this.outgoing.add(slot);
    }
  }

  /** How many slots a call seems to pass, to judge by its caller alone. */
  #countFilled(call: Call, block: Block, filled: ReadonlySet<number>, place: number): number {
    const { locations } = this.#state.environment;
    const { stackArgumentsOffset, stackSlotSize, stackShift } = locations.convention;
    const base = this.#state.builder.frameOffset(call.stackPointer);
    let count = 0;
    if (base === undefined) {
      const isPushed = this.#pushesBefore(call, block, block.ops.slice(0, place));
      while (count < MAX_SLOTS && (isPushed(count) || isPushed(count + 1))) count++;
      return count;
    }
    if (call.isTail) {
      // Its arguments lie where the function's own do.
      const { callee, prototype } = this.#state.sites[this.#state.fn.graph.extra(call.value)];
      // A function of this file says by an update what it reads.
      const isUnknown = prototype === null && typeof callee?.target !== "bigint";
      const usual = locations.integers.length === 0 ? USUAL_HANDED_ON_SLOTS : 0;
      const handedOn = isUnknown ? MAX_HANDED_ON_SLOTS : usual;
      return base === -stackShift ? Math.max(this.#incomingSlots, handedOn) : 0;
    }
    if (this.#hasHomeArea(call, base)) count = locations.homeSlots;
    for (let index = count; index < MAX_SLOTS && index <= count + MAX_HOLE; index++) {
      const start = base + stackArgumentsOffset + index * stackSlotSize;
      if (this.#usedByFunction.has(start) || start >= -stackShift) break;
      if (filled.has(start)) count = index + 1;
    }
    return count;
  }

  /**
   * Whether a call through a pointer leaves room that nothing uses, as a callee of another convention wants, and sets no
   * register that only the default has. Passing that room along suits a callee of either kind.
   */
  #hasHomeArea(call: Call, base: number): boolean {
    const { fn, sites, environment } = this.#state;
    const { homeSlots, mayBePreserved, convention } = environment.locations;
    const { callee, registerUse } = sites[fn.graph.extra(call.value)];
    if (homeSlots === 0 || callee !== null) return false;
    if (
      mayBePreserved.some(
        (register) => environment.locations.maskOf(register) & registerUse.unread & environment.locations.integerMask,
      )
    )
      return false;
    const first = base + convention.stackArgumentsOffset;
    const end = first + homeSlots * convention.stackSlotSize;
    const isFree = this.#lowestAccess >= end && this.#lowestEscape >= end;
    return isFree && end <= -convention.stackShift;
  }

  /**
   * With a stack pointer that is not fixed: which slots are stored to on some way to a call, after the call before it.
   */
  #pushesBefore(call: Call, start: Block, ops: readonly Value[]): (slot: number) => boolean {
    const { fn, builder, environment } = this.#state;
    const { graph } = fn;
    const { stackArgumentsOffset, stackSlotSize } = environment.locations.convention;
    const stored = new Set<Value>();
    const blocks = new Set([start]);
    for (const block of blocks) {
      const earlier = block === start ? ops : block.ops;
      const last = earlier.findLastIndex((op) => graph.opcode(op) === Op.CALL);
      for (const op of earlier.slice(last + 1)) if (graph.opcode(op) === Op.STORE) stored.add(graph.left(op));
      if (last < 0 && blocks.size < MAX_PUSHING_BLOCKS) for (const from of block.predecessors) blocks.add(from);
    }
    const bases = [call.stackPointer, ...graph.list(call.stackPointer)];
    return (slot) =>
      bases.some((base) =>
        stored.has(builder.withNumber(Op.INT_ADD, base, BigInt(stackArgumentsOffset + slot * stackSlotSize))),
      );
  }

  /** For a tail call: the function's own argument slots, up to the last that it has overwritten. */
  #filledIncoming(filled: ReadonlySet<number>): number {
    const { firstIncoming, convention } = this.#state.environment.locations;
    let count = 0;
    for (const start of filled) count = Math.max(count, (start - firstIncoming) / convention.stackSlotSize + 1);
    return Math.min(Math.ceil(count), MAX_SLOTS);
  }

  /** With a stack pointer that is not fixed, a slot's value is that of the store just before the call. */
  #takePush(pointer: Value, ops: Value[]): Value {
    const { fn, environment } = this.#state;
    const { graph } = fn;
    const at = ops.findLastIndex(
      (op) => graph.opcode(op) === Op.CALL || (graph.opcode(op) === Op.STORE && graph.left(op) === pointer),
    );
    if (at < 0 || graph.opcode(ops[at]) !== Op.STORE) return NONE;
    const stored = graph.right(ops[at]);
    if (graph.size(stored) !== environment.locations.convention.stackSlotSize) return NONE;
    const isReadBack = ops.slice(at).some((op) => graph.opcode(op) === Op.LOAD && graph.left(op) === pointer);
    // Unless it lies below the room, the store may as well be to one of the room's first elements.
    if (!isReadBack && isBelowRoom(graph, pointer)) ops.splice(at, 1);
    return stored;
  }
}
