// A machine that knows little: what it takes to follow the stack pointer, the return address and the registers that a
// callee must preserve, through a few instructions.
//
//     call f       rsp = entry(rsp) - 8,  [entry(rsp) - 8] = the return address
//     pop rcx      rsp = entry(rsp),      rcx = the return address
//
// Layer: program. It may import c/print and the layers before that.

import { retain } from "../../containers/arrays.ts";
import { maskOf } from "../../ir/graph.ts";
import type { ByteRange } from "../../lift/byte-ranges.ts";
import { overlapInBytes } from "../../lift/byte-ranges.ts";
import { stackShiftOf } from "../../lift/calls.ts";
import { rangeOf, TEMPORARY_BASE } from "../../lift/registers.ts";
import { evaluate } from "../../pcode/evaluate.ts";
import { Op } from "../../pcode/opcode.ts";
import { givesBoolean, isAddOrSubtract, isPure } from "../../pcode/opcode-classes.ts";
import { isClearing, type RawOp, SpaceKind, type Varnode } from "../../pcode/raw.ts";
import type { Locations } from "../../state/locations.ts";

export enum Kind {
  Unknown,
  /** Unknown, but straight from memory, as a function pointer is and the target of a `switch` is not. */
  Loaded,
  /** Computed from a register that the callee must preserve. */
  FromPreserved,
  /** Computed from a return address. */
  FromReturn,
  Number,
  /** What `register` held at the start, plus `number`. */
  Entry,
  /** What the stack held at the start, `number` bytes from the stack pointer. */
  Slot,
  /** A number that a call has left for its callee to return to, or one at a known distance from that. */
  Return,
}

export interface Symbolic {
  readonly kind: Kind;
  readonly number: bigint;
  readonly register: Varnode | null;
  /** For a return address: that of the call that has left it. */
  readonly call: bigint | null;
}

function symbolic(kind: Kind, number = 0n, register: Varnode | null = null, call: bigint | null = null): Symbolic {
  return { kind, number, register, call };
}

export const UNKNOWN = symbolic(Kind.Unknown);
const LOADED = symbolic(Kind.Loaded);
const FROM_PRESERVED = symbolic(Kind.FromPreserved);
const FROM_RETURN = symbolic(Kind.FromReturn);

/** Bytes of the registers or of the stack, which lies below zero. */
export interface Cell extends ByteRange {
  readonly value: Symbolic;
}

const STACK_BASE = -(2 ** 29);
const MAX_STACK_OFFSET = 2n ** 24n;

/** What the machine is told of the program. */
export interface Surroundings {
  readonly locations: Locations;
  /** Whether a callee must give a register back as it found it, and has no business with what it holds. */
  isPreserved(register: Varnode): boolean;
  /** Undefined unless the memory is constant. */
  readConstant(address: bigint, size: number): bigint | undefined;
}

export class SymbolicMachine {
  readonly #surroundings: Surroundings;
  /** They do not overlap. What none covers is as it was at the start. */
  #cells: Cell[];

  constructor(surroundings: Surroundings, cells: Cell[] = []) {
    this.#surroundings = surroundings;
    this.#cells = cells;
  }

  copy(): SymbolicMachine {
    return new SymbolicMachine(this.#surroundings, this.#cells.slice());
  }

  /** From its value at the start; undefined if that is not known. */
  get stackOffset(): number | undefined {
    return this.offsetOnStack(this.read(this.#surroundings.locations.abi.stackPointer));
  }

  /** The registers that have been written. */
  get registers(): Cell[] {
    return this.#cells.filter(({ start }) => start >= 0 && start < TEMPORARY_BASE);
  }

  /** The stack slots that have been written, by their offsets. */
  get slots(): Cell[] {
    return this.#cells.filter(({ start }) => start < 0).map((cell) => ({ ...cell, start: cell.start - STACK_BASE }));
  }

  /** Machines that differ in this go on to different places, and so must not be merged. */
  get key(): string {
    let key = `${this.stackOffset}`;
    for (const { start, value } of this.#cells) if (value.kind === Kind.Return) key += ` ${start}:${value.number}`;
    return key;
  }

  offsetOnStack({ kind, register, number }: Symbolic): number | undefined {
    const isOnStack = kind === Kind.Entry && register === this.#surroundings.locations.abi.stackPointer;
    return isOnStack && number > -MAX_STACK_OFFSET && number < MAX_STACK_OFFSET ? Number(number) : undefined;
  }

  isFromPreserved({ kind, register }: Symbolic): boolean {
    return kind === Kind.FromPreserved || (register !== null && this.#surroundings.isPreserved(register));
  }

  isWritten(register: Varnode): boolean {
    const range = rangeOf(register);
    return this.#cells.some((cell) => overlapInBytes(cell, range));
  }

  read(varnode: Varnode): Symbolic {
    const { space, offset } = varnode;
    if (space.kind === SpaceKind.Constant) return symbolic(Kind.Number, offset);
    if (space.kind === SpaceKind.Memory) return LOADED;
    const found = this.#find(rangeOf(varnode), space.isBigEndian);
    if (found !== undefined) return found;
    return space.kind === SpaceKind.Register ? symbolic(Kind.Entry, 0n, varnode) : UNKNOWN;
  }

  write(varnode: Varnode, value: Symbolic): void {
    if (varnode.id >= 0) this.#put(rangeOf(varnode), value);
  }

  readStack(offset: number, size: number): Symbolic {
    const { isBigEndian } = this.#surroundings.locations.abi.stackPointer.space;
    return this.#find({ start: STACK_BASE + offset, size }, isBigEndian) ?? symbolic(Kind.Slot, BigInt(offset));
  }

  /**
   * Runs an op that does not transfer control, and gives its value, or the one that it stores. `call` is the address of
   * its instruction if that is a call, whose own address is then a return address.
   */
  run({ opcode, output, inputs }: RawOp, call: bigint | null): Symbolic {
    const values = inputs.map((input) =>
      call !== null && input.isPcRelative && input.space.kind === SpaceKind.Constant
        ? symbolic(Kind.Return, input.offset, null, call)
        : this.read(input),
    );
    if (opcode === Op.STORE) {
      // A store through any other pointer is taken to leave the return address and the saved registers alone.
      const offset = this.offsetOnStack(values[1]);
      if (offset !== undefined) this.#put({ start: STACK_BASE + offset, size: inputs[2].size }, values[2]);
      return values[2];
    }
    if (output === null) return UNKNOWN;
    const value =
      opcode === Op.LOAD ? this.#load(values[1], output.size) : this.#compute(opcode, output.size, inputs, values);
    this.write(output, value);
    return value;
  }

  /** Starts afresh at a callee's entry. What the call's delay slot has done is no doing of the callee's. */
  enterCallee(): void {
    const { link, abi } = this.#surroundings.locations;
    const stack = link === null ? rangeOf(abi.stackPointer).start : undefined;
    retain(
      this.#cells,
      ({ start, value }) => start < TEMPORARY_BASE && (value.kind === Kind.Return || start === stack),
    );
  }

  /** Once a call has come back, what is left of its return address is a number like any other. */
  forgetCall(call: bigint | null): void {
    this.#cells = this.#cells.map((cell) => (cell.value.call === call ? { ...cell, value: UNKNOWN } : cell));
  }

  /** No temporary outlives its instruction. */
  endInstruction(): void {
    retain(this.#cells, ({ start }) => start < TEMPORARY_BASE);
  }

  /** Does what a callee that follows the convention does. */
  returnFromCall(): void {
    const { locations } = this.#surroundings;
    const { stackPointer } = locations.abi;
    const stack = this.read(stackPointer);
    const kept = locations.convention.preserved.map(rangeOf);
    const below = STACK_BASE + (this.stackOffset ?? 0) + locations.convention.stackShift;
    retain(this.#cells, ({ start }) => start >= below);
    this.#cells = this.#cells.map((cell) =>
      cell.start < 0 || kept.some((range) => overlapInBytes(cell, range)) ? cell : { ...cell, value: UNKNOWN },
    );
    for (const register of locations.registers) this.write(register, UNKNOWN);
    this.write(stackPointer, plus(stack, BigInt(stackShiftOf(locations)), stackPointer.size));
  }

  /** Forgets whatever another machine, at the same place and with the same key, has otherwise. True if there is any. */
  merge(other: SymbolicMachine): boolean {
    let hasChanged = false;
    for (const cell of [...this.#cells, ...other.#cells]) {
      const mine = this.#exact(cell);
      const theirs = other.#exact(cell);
      if (mine !== undefined && theirs !== undefined && areEqual(mine, theirs)) continue;
      // A register that one path has restored is as it is on a path that has left it alone.
      if ((mine === undefined || theirs === undefined) && isRestored(cell) && !(mine ? other : this).#covers(cell))
        continue;
      const merged = this.#taintOf([this.#find(cell, false) ?? UNKNOWN, other.#find(cell, false) ?? UNKNOWN]);
      if (mine === merged) continue;
      this.#put(cell, merged);
      hasChanged = true;
    }
    return hasChanged;
  }

  #covers(range: ByteRange): boolean {
    return this.#cells.some((cell) => overlapInBytes(cell, range));
  }

  #exact({ start, size }: ByteRange): Symbolic | undefined {
    return this.#cells.find((cell) => cell.start === start && cell.size === size)?.value;
  }

  /** Undefined if none of these bytes has been written. */
  #find(range: ByteRange, isBigEndian: boolean): Symbolic | undefined {
    let found: Symbolic | undefined;
    for (const cell of this.#cells) {
      if (!overlapInBytes(cell, range)) continue;
      const { start, size, value } = cell;
      if (start === range.start && size === range.size) return value;
      const after = start + size - range.start - range.size;
      if (hasNumber(value) && start <= range.start && after >= 0) {
        const number = value.number >> BigInt(8 * (isBigEndian ? after : range.start - start));
        return { ...value, number: BigInt.asUintN(8 * range.size, number) };
      }
      found = this.#taintOf([value, found ?? UNKNOWN]);
    }
    return found;
  }

  #put({ start, size }: ByteRange, value: Symbolic): void {
    const written = { start, size, value };
    const cells = this.#cells;
    for (let at = cells.length - 1; at >= 0; at--) {
      const cell = cells[at];
      if (!overlapInBytes(cell, written)) continue;
      cells.splice(at, 1);
      const end = cell.start + cell.size;
      if (cell.start < start) cells.push({ start: cell.start, size: start - cell.start, value: UNKNOWN });
      if (end > start + size) cells.push({ start: start + size, size: end - start - size, value: UNKNOWN });
    }
    cells.push(written);
  }

  #load(pointer: Symbolic, size: number): Symbolic {
    const offset = this.offsetOnStack(pointer);
    if (offset !== undefined) return this.readStack(offset, size);
    // Data after a call may say how long it is.
    if (pointer.kind === Kind.Return) {
      const number = this.#surroundings.readConstant(pointer.number, size);
      if (number !== undefined) return symbolic(Kind.Number, number);
    }
    return pointer.kind === Kind.Unknown || pointer.kind === Kind.FromReturn ? UNKNOWN : LOADED;
  }

  #compute(opcode: Op, size: number, inputs: readonly Varnode[], values: readonly Symbolic[]): Symbolic {
    const [a, b] = values;
    if (!isPure(opcode) || a === undefined) return UNKNOWN;
    if (opcode === Op.COPY && inputs[0].size === size) return a;
    if (isClearing(opcode, inputs)) return symbolic(Kind.Number);
    if (values.every(hasNumber)) {
      const numbers = values.map(({ number }) => number);
      const number = evaluate(
        opcode,
        size,
        numbers,
        inputs.map((input) => input.size),
      );
      const address = givesBoolean(opcode) ? undefined : values.find(({ kind }) => kind === Kind.Return);
      if (number !== undefined) return { ...(address ?? a), kind: address?.kind ?? Kind.Number, number };
    }
    if (isAddOrSubtract(opcode) && b.kind === Kind.Number)
      return plus(a, opcode === Op.INT_ADD ? b.number : -b.number, size);
    if (opcode === Op.INT_ADD && a.kind === Kind.Number) return plus(b, a.number, size);
    // Some processors keep the mode in the low bit of a code pointer.
    const dropsModeBit = opcode === Op.INT_AND && b.kind === Kind.Number && b.number === maskOf(size) - 1n;
    return dropsModeBit ? a : this.#taintOf(values);
  }

  #taintOf(values: readonly Symbolic[]): Symbolic {
    if (values.some(isFromReturn)) return FROM_RETURN;
    return values.some((value) => this.isFromPreserved(value)) ? FROM_PRESERVED : UNKNOWN;
  }
}

export function isFromReturn({ kind }: Symbolic): boolean {
  return kind === Kind.Return || kind === Kind.FromReturn;
}

/** Whether a register holds what it did at the start. */
export function isRestored({ start, value: { kind, register, number } }: Cell): boolean {
  return kind === Kind.Entry && number === 0n && register !== null && rangeOf(register).start === start;
}

function hasNumber({ kind }: Symbolic): boolean {
  return kind === Kind.Number || kind === Kind.Return;
}

function plus(value: Symbolic, distance: bigint, size: number): Symbolic {
  if (value.kind === Kind.Entry) return { ...value, number: BigInt.asIntN(8 * size, value.number + distance) };
  return value.kind === Kind.Slot || hasNumber(value) ? UNKNOWN : value;
}

function areEqual(a: Symbolic, b: Symbolic): boolean {
  return a.kind === b.kind && a.number === b.number && a.register === b.register && a.call === b.call;
}
