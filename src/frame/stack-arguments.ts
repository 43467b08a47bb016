import type { Block, Call } from "../ir/function.ts";
import { NONE, type Value } from "../ir/graph.ts";
import type { FlowFacts } from "../lift/flow.ts";
import { Op } from "../pcode/opcode.ts";
import type { Surprises, Unit } from "../state/environment.ts";
import { cellPort } from "../state/locations.ts";
import { cellCountOf } from "../state/prototype.ts";
import { type Access, isSave, isStray, savesLinkRegister } from "./accesses.ts";
import type { Escape } from "./escapes.ts";

const MAX_CELLS = 8192;
const MAX_PUSHING_BLOCKS = 16;
const MAX_INHERITED_FILLS = 256;
/** Alignment and a struct's padding leave cells empty. */
const MAX_HOLE = 2;
/** Where all arguments are on the stack, a jump may hand on this many without touching them. */
const HANDED_ON_CELLS = 6;

/** Gives each call the stack cells that were filled for it, and those that its callee is known to read. */
export class StackArguments {
  /** The loads that stand for cells which only a callee reads. */
  readonly outgoing = new Set<Value>();
  /** The loads of cells that a callee may not read after all. */
  readonly doubtful = new Set<Value>();
  readonly #unit: Unit;
  readonly #surprises: Surprises;
  readonly #facts: FlowFacts;
  readonly #stores = new Map<Value, Access>();
  /** Offsets that the function reads, or points to, itself. */
  readonly #taken = new Set<number>();
  readonly #lowestEscape: number;
  #incomingCells = 0;

  constructor(
    unit: Unit,
    accesses: readonly Access[],
    escapes: readonly Escape[],
    surprises: Surprises,
    facts: FlowFacts,
  ) {
    this.#unit = unit;
    this.#surprises = surprises;
    this.#facts = facts;
    const { firstIncoming, convention } = unit.environment.ports;
    const cellOf = (offset: number): number => Math.floor(offset / convention.stackCellSize) * convention.stackCellSize;
    for (const access of accesses) {
      // Compilers drop arguments by popping them into any register.
      const isPop = unit.popSites.has(unit.fn.graph.origin(access.op));
      if (!access.isStore && !isPop) this.#taken.add(cellOf(access.start));
      else if (!access.isStore) continue;
      else if (savesLinkRegister(unit, access.op)) this.#taken.add(cellOf(access.start));
      else if (!isSave(unit, access.op) && !isStray(unit, unit.fn.graph.right(access.op)))
        this.#stores.set(access.op, access);
      const cells = Math.ceil((access.start + access.size - firstIncoming) / convention.stackCellSize);
      if (cells < MAX_CELLS) this.#incomingCells = Math.max(this.#incomingCells, cells);
    }
    for (const own of escapes) {
      if (own.isVague || own.isCompared) continue;
      if (this.#blockFill(own.user)?.start !== own.offset && !this.#isLeftInRegister(own))
        this.#taken.add(cellOf(own.offset));
    }
    this.#lowestEscape = escapes.reduce((lowest, { offset }) => Math.min(lowest, offset), Infinity);
  }

  add(): void {
    const { fn, environment } = this.#unit;
    const { graph } = fn;
    const size = environment.ports.convention.stackCellSize;
    // The cells stored to since the last call, on some path to the end of each block.
    const filledAtEnd: ReadonlySet<number>[] = [];
    for (const block of fn.blocks) {
      const filled = new Set<number>();
      for (const { index } of block.predecessors) {
        for (const cell of filledAtEnd[index]?.size <= MAX_INHERITED_FILLS ? filledAtEnd[index] : []) filled.add(cell);
      }
      const ops: Value[] = [];
      for (const op of block.ops) {
        const fill = this.#stores.get(op) ?? this.#blockFill(op);
        if (graph.opcode(op) === Op.CALL) {
          this.#supply(fn.calls[graph.extra(op)], block, filled, ops);
          if (fill === undefined && this.#mayTakeCells(op)) filled.clear();
        }
        if (fill !== undefined) {
          for (let at = Math.floor(fill.start / size) * size; at < fill.start + fill.size; at += size) filled.add(at);
        }
        ops.push(op);
      }
      block.ops = ops;
      filledAtEnd[block.index] = filled;
    }
  }

  /** A compiler may fill cells for one call and first make another, which it knows to leave them alone. */
  #mayTakeCells(call: Value): boolean {
    const { fn, sites, environment } = this.#unit;
    const { callee } = sites[fn.graph.extra(call)];
    const written = typeof callee?.target === "bigint" ? (callee.written ?? -1) : -1;
    const isLeaf = (environment.ports.argumentMask & ~written) !== 0 && environment.ports.integers.length > 0;
    return !isLeaf || callee === null || (this.#surprises.get(callee.target)?.inputs.some((port) => port < 0) ?? false);
  }

  /** Code that fills the cells through a register leaves their address there, where the callee may or may not want it. */
  #isLeftInRegister({ user, offset }: Escape): boolean {
    const { fn, builder, sites, environment } = this.#unit;
    const site = fn.graph.opcode(user) === Op.CALL ? sites[fn.graph.extra(user)] : undefined;
    if (site === undefined || typeof site.callee?.target !== "bigint" || environment.isBare) return false;
    const inputs = fn.graph.list(user);
    return fn.calls[fn.graph.extra(user)].arguments.every(
      (storage, at) =>
        builder.frameOffset(inputs[at + 1]) !== offset ||
        (storage.kind === "register" && (site.usage.unread & environment.ports.maskOf(storage.register)) === 0),
    );
  }

  /** Where a block copy of a fixed size writes: a large struct is passed so. */
  #blockFill(op: Value): { start: number; size: number } | undefined {
    const { fn, builder, sites, environment } = this.#unit;
    const { graph } = fn;
    const opcode = graph.opcode(op);
    const isCopyCall =
      opcode === Op.CALL && sites[graph.extra(op)].callee?.target === "memcpy" && graph.list(op).length === 4;
    if (opcode !== Op.BLOCK_COPY && !isCopyCall) return undefined;
    const [to, , count, unit] = graph.list(op).slice(isCopyCall ? 1 : 0);
    const start = builder.frameOffset(to);
    if (start === undefined || !graph.isConstant(count)) return undefined;
    const size = Number(graph.number(count)) * (isCopyCall ? 1 : graph.lowBits(unit));
    return size <= MAX_CELLS * environment.ports.convention.stackCellSize ? { start, size } : undefined;
  }

  #supply(call: Call, block: Block, filled: ReadonlySet<number>, ops: Value[]): void {
    const { fn, builder, environment, sites } = this.#unit;
    const { graph } = fn;
    const { ports } = environment;
    const { stackArgumentsOffset, stackCellSize, stackShift } = ports.convention;
    const site = sites[graph.extra(call.value)];
    const base = builder.frameOffset(call.stackPointer);
    const pointerTo = (index: number): Value =>
      builder.withNumber(Op.INT_ADD, call.stackPointer, BigInt(stackArgumentsOffset + index * stackCellSize));
    let guessed = 0;
    if (base === undefined) {
      const isPushed = this.#pushesBefore(call, block, ops);
      while (guessed < MAX_CELLS && (isPushed(guessed) || isPushed(guessed + 1))) guessed++;
    } else if (call.isTail) {
      const handedOn = ports.integers.length === 0 ? HANDED_ON_CELLS : 0;
      guessed = base === -stackShift ? Math.max(this.#incomingCells, handedOn) : 0;
    } else {
      for (let index = 0; index < MAX_CELLS && index <= guessed + MAX_HOLE; index++) {
        const start = base + stackArgumentsOffset + index * stackCellSize;
        if (this.#taken.has(start) || start >= -stackShift) break;
        if (filled.has(start)) guessed = index + 1;
      }
    }
    const read = site.callee === null ? undefined : this.#surprises.get(site.callee.target)?.inputs;
    let known = Math.max(
      this.#facts.cellCounts.get(call.address) ?? 0,
      site.prototype === null ? 0 : cellCountOf(site.prototype),
    );
    for (const port of read ?? []) known = Math.max(known, -port);
    const count = site.isExact ? known : Math.max(guessed, known);
    for (let index = 0; index < count; index++) {
      const pointer = pointerTo(index);
      const pushed = base === undefined ? this.#takePush(pointer, ops) : NONE;
      const cell = pushed === NONE ? graph.create(Op.LOAD, stackCellSize, pointer, NONE, fn.dataSpace.index) : pushed;
      call.arguments.push(ports.storageOf(cellPort(index)));
      graph.list(call.value).push(cell);
      if (pushed !== NONE) continue;
      ops.push(cell);
      const start = (base ?? 0) + stackArgumentsOffset + index * stackCellSize;
      // Where stack arguments are rare, what looks like one may be a part of an object, until the callee says.
      const isDoubtful = index >= known && ports.integers.length > 0 && this.#lowestEscape < Infinity;
      if (isDoubtful && !call.isTail) this.doubtful.add(cell);
      else if (!call.isTail && start + stackCellSize <= this.#lowestEscape) this.outgoing.add(cell);
    }
    site.filledCells = call.isTail ? this.#filledIncoming(filled) : guessed;
  }

  /** With a stack pointer that is not fixed: which cells are stored to on some way to a call, after the call before it. */
  #pushesBefore(call: Call, start: Block, ops: readonly Value[]): (cell: number) => boolean {
    const { fn, builder, environment } = this.#unit;
    const { graph } = fn;
    const { stackArgumentsOffset, stackCellSize } = environment.ports.convention;
    const stored = new Set<Value>();
    const blocks = new Set([start]);
    for (const block of blocks) {
      const own = block === start ? ops : block.ops;
      const last = own.findLastIndex((op) => graph.opcode(op) === Op.CALL);
      for (const op of own.slice(last + 1)) if (graph.opcode(op) === Op.STORE) stored.add(graph.left(op));
      if (last < 0 && blocks.size < MAX_PUSHING_BLOCKS) for (const from of block.predecessors) blocks.add(from);
    }
    const bases = [call.stackPointer, ...graph.list(call.stackPointer)];
    return (cell) =>
      bases.some((base) =>
        stored.has(builder.withNumber(Op.INT_ADD, base, BigInt(stackArgumentsOffset + cell * stackCellSize))),
      );
  }

  #filledIncoming(filled: ReadonlySet<number>): number {
    const { firstIncoming, convention } = this.#unit.environment.ports;
    let count = 0;
    for (const start of filled) count = Math.max(count, (start - firstIncoming) / convention.stackCellSize + 1);
    return Math.min(Math.ceil(count), MAX_CELLS);
  }

  /** With a stack pointer that is not fixed, a cell's value is that of the store just before the call. */
  #takePush(pointer: Value, ops: Value[]): Value {
    const { fn, environment } = this.#unit;
    const { graph } = fn;
    const at = ops.findLastIndex(
      (op) => graph.opcode(op) === Op.CALL || (graph.opcode(op) === Op.STORE && graph.left(op) === pointer),
    );
    if (at < 0 || graph.opcode(ops[at]) !== Op.STORE) return NONE;
    const stored = graph.right(ops[at]);
    if (graph.size(stored) !== environment.ports.convention.stackCellSize) return NONE;
    const isReadBack = ops.slice(at).some((op) => graph.opcode(op) === Op.LOAD && graph.left(op) === pointer);
    // Where nothing is pushed, the store may as well be to the first element of the room.
    if (!isReadBack && environment.ports.convention.stackShift !== 0) ops.splice(at, 1);
    return stored;
  }
}
