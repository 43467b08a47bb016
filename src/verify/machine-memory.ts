// The memory of a run of the machine code. It is initialised lazily, as in under-constrained execution: a byte that is
// read before it is written gets a made-up value, so any pointer can be followed. The trace records those values and
// the writes, for the run of the C.
//
// Layer: verify. It may import program and the layers before that.

import { Op } from "../pcode/opcode.ts";
import type { AddressSpace } from "../pcode/raw.ts";
import type { CalleeStack } from "./callee-stack.ts";
import type { Frame } from "./frame.ts";
import { fillBytes, isFilled, readBytes, type TermByte, writeBytes } from "./term-bytes.ts";
import { combined, constant, ones, slice, type TracedTerm } from "./terms.ts";
import { Cut, type MemoryValue, OVERRUN, type Trace } from "./trace.ts";
import { relyOnStored } from "./withheld.ts";
import { isIn, type World } from "./world.ts";

/** The stack protector's secret, by size. Every read gives the same term, so a copy is recognised by identity. */
const GUARDS = [2, 4, 8].map((size) => constant(0n, size));

/**
 * The stack protector's secret, the return address, the frame chain, or the saved value of a register such as `gp`. An
 * object of the C may span their slots.
 */
export function isHousekeeping(term: TracedTerm | null, world: World): boolean {
  if (term === null) return false;
  if (GUARDS.includes(term) || term.value === world.returnAddress || term.value === world.frame) return true;
  return term.inputMask === 0 && world.program.fixedRegisters.some(({ value }) => value === term.value);
}

export function unset(size: number): TracedTerm {
  return constant(BigInt.asUintN(size * 8, 0x6b6b6b6b6b6b6b6bn), size, ones(size));
}

/** A value that lies in the file, with the address that chose it if inputs decided that. */
function fromFile(value: bigint, address: bigint, size: number, pointer: TracedTerm | undefined): TracedTerm {
  return pointer?.value === address ? combined(Op.LOAD, size, value, [pointer], 0n) : constant(value, size);
}

export interface InputSupplier {
  /** A new input of the instruction that is running. */
  fresh(size: number): TracedTerm;
  stackSlot(index: number): TracedTerm;
  /** The function that a variable points to, if the run takes it from the file. */
  codePointerAt(address: bigint): bigint | undefined;
  /** The instruction that is running reads the stack protector's secret. */
  noteGuard(): void;
}

export class MachineMemory {
  /** The lowest address of the stack that has been passed or stored: a callee can reach the objects from there on. */
  escaped: bigint;
  readonly #world: World;
  readonly #frame: Frame;
  readonly #trace: Trace;
  readonly #sources: InputSupplier;
  readonly #data: AddressSpace;
  readonly #stack = new Map<bigint, TermByte>();
  readonly #shared = new Map<AddressSpace, Map<bigint, TermByte>>();
  #writes = new Map<bigint, TermByte>();
  readonly #frameWrites = new Map<bigint, TermByte>();
  #epoch = 0;
  /** Of the callee that is running for real. Its writes are not the function's doing, so the C is handed them. */
  #callee: { readonly stack: CalleeStack; readonly writes: MemoryValue[] } | null = null;

  constructor(world: World, frame: Frame, trace: Trace, sources: InputSupplier) {
    this.#world = world;
    this.escaped = world.stack.end;
    this.#frame = frame;
    this.#trace = trace;
    this.#sources = sources;
    this.#data = world.program.target.language.dataSpace;
  }

  /** `pointer` is what the address came from, if inputs may have decided it. */
  load(space: AddressSpace, address: bigint, size: number, pointer?: TracedTerm): TracedTerm {
    if (this.#callee === null || !this.#isStack(space, address)) return this.#load(space, address, size, pointer);
    const { stack } = this.#callee;
    if (address < stack.entry) return this.peek(address, size);
    return stack.loaded(address, this.#load(space, address, size, pointer), (pointer?.inputMask ?? 0) === 0);
  }

  /** Bytes of the stack as they are. Nothing is made up for those that were never written. */
  peek(address: bigint, size: number): TracedTerm {
    const bytes = this.#bytes(this.#data, address, size);
    if (isFilled(bytes)) return readBytes(bytes);
    const copies = bytes.map((byte) => ({ ...byte }));
    fillBytes(copies, unset(size));
    return readBytes(copies);
  }

  #load(space: AddressSpace, address: bigint, size: number, pointer?: TracedTerm): TracedTerm {
    const bytes = this.#bytes(space, address, size);
    if (this.#isStack(space, address) && this.#frame.objectAt(address) !== undefined) {
      const isStray = ({ term }: TermByte): boolean =>
        isHousekeeping(term, this.#world) && (term?.size !== size || (pointer?.inputMask ?? 0) !== 0);
      if (bytes.some(isStray)) throw new Cut(OVERRUN);
    }
    if (isFilled(bytes)) return readBytes(bytes);
    const isUntouched = bytes.every(({ term }) => term === null);
    const fixed =
      isUntouched && !this.#isStack(space, address) ? this.#world.fixedValue(space, address, size) : undefined;
    if (fixed !== undefined) {
      const guard = this.#world.guards.includes(address)
        ? GUARDS.find((candidate) => candidate.size === size)
        : undefined;
      if (guard === undefined) return fromFile(fixed, address, size, pointer);
      this.#sources.noteGuard();
      return guard;
    }
    const mayBePointer = isUntouched && space === this.#data && size === this.#world.pointerSize;
    const initial = mayBePointer ? this.#sources.codePointerAt(address) : undefined;
    if (initial !== undefined) {
      writeBytes(bytes, fromFile(initial, address, size, pointer));
      this.#trace.reads.push({ address, size, value: initial, epoch: this.#epoch, step: this.#trace.steps.length });
      return readBytes(bytes);
    }
    // A vector is made up of 8-byte inputs, which may each be a pointer. A 10-byte float stays whole.
    const pieceSize = size > 8 && size !== 10 ? 8 : size;
    for (let at = 0; at < size; at += pieceSize)
      this.#fill(space, address + BigInt(at), Math.min(pieceSize, size - at));
    return readBytes(bytes);
  }

  store(space: AddressSpace, address: bigint, size: number, value: TracedTerm): void {
    const isStack = this.#isStack(space, address);
    if (
      space === this.#data &&
      (this.#world.isReadOnly(address) || this.#world.isReadOnly(address + BigInt(size - 1)))
    ) {
      throw new Cut("the machine code writes to constant memory");
    }
    const bytes = this.#bytes(space, address, size);
    const isOnGuard = isStack && bytes.some(({ term }) => term !== null && term !== value && GUARDS.includes(term));
    const isInFrame = this.#callee === null || address >= this.#callee.stack.entry;
    if (isOnGuard && isInFrame && this.#frame.objectAt(address) !== undefined) throw new Cut(OVERRUN);
    if (!isStack) relyOnStored(value);
    writeBytes(bytes, value);
    if (space !== this.#data) return;
    if (this.#callee !== null) {
      if (isStack && !this.#callee.stack.stores(address, value)) return;
      this.#callee.writes.push({ address, size, value: value.value });
      if (isStack) this.waive(address, size);
      return;
    }
    for (let index = 0; index < size; index++) {
      const at = address + BigInt(space.isBigEndian ? size - 1 - index : index);
      if (!isStack) this.#writes.set(at, { term: value, index });
      else if (this.#frame.objectAt(at) !== undefined) this.#frameWrites.set(at, { term: value, index });
    }
    // Code that moves the stack pointer by a variable amount saves it in the frame, for nobody else to read.
    const isSaved = isStack && this.#frame.isDynamic && value.value <= address;
    if (!isStack || (this.#frame.objectAt(address) !== undefined && !isSaved)) this.escape(value);
  }

  /**
   * Notes that a pointer into the frame has been passed or stored. An XOR is no pointer: Microsoft's stack protector
   * mixes the stack pointer into its secret that way.
   */
  escape({ value, opcode }: TracedTerm): void {
    if (opcode !== Op.INT_XOR && value < this.escaped && this.#frame.objectAt(value) !== undefined)
      this.escaped = value;
  }

  /** A write by the caller or a callee, which is not the function's doing. */
  put(address: bigint, value: TracedTerm): void {
    writeBytes(this.#bytes(this.#data, address, value.size), value);
  }

  /** Forgets a write to the stack. */
  erase(address: bigint, size: number): void {
    this.put(address, unset(size));
    for (let at = 0; at < size; at++) this.#frameWrites.delete(address + BigInt(at));
  }

  /** Lets the C make a write to the frame, or not. */
  waive(address: bigint, size: number): void {
    for (let at = address; at < address + BigInt(size); at++)
      if (this.#frameWrites.has(at)) this.#frameWrites.set(at, { term: null, index: 0 });
  }

  takeWrites(frameFrom: bigint): Map<bigint, TermByte> {
    const writes = this.#writes;
    this.#writes = new Map();
    for (const [address, byte] of this.#frameWrites) {
      if (address < frameFrom) continue;
      writes.set(address, byte);
      this.#frameWrites.delete(address);
    }
    return writes;
  }

  startCallee(stack: CalleeStack, writes: MemoryValue[]): void {
    this.#callee = { stack, writes };
  }

  /** Code that is no true function may leave something on the stack for its caller. */
  finishCallee(stackPointer: bigint): void {
    const stack = this.#callee?.stack;
    this.#callee = null;
    if (stack === undefined || stackPointer >= stack.entry) return;
    for (const [address, byte] of stack.own) if (address >= stackPointer) this.#stack.set(address, byte);
  }

  /** A callee has changed all but the stack. */
  clobberShared(): void {
    this.#shared.delete(this.#data);
    this.#epoch++;
  }

  #isStack(space: AddressSpace, address: bigint): boolean {
    return space === this.#data && isIn(this.#world.stack, address);
  }

  #bytes(space: AddressSpace, address: bigint, size: number): TermByte[] {
    let shared = this.#shared.get(space);
    if (shared === undefined) {
      shared = new Map();
      this.#shared.set(space, shared);
    }
    const isStack = this.#isStack(space, address);
    const isAcrossAnEdge =
      isStack !== this.#isStack(space, address + BigInt(size - 1)) ||
      (address + BigInt(size - 1)) >> BigInt(space.addressSize * 8) >= space.wordSize;
    if (isAcrossAnEdge) throw new Cut("the machine code uses a wild pointer");
    let byAddress = isStack ? this.#stack : shared;
    if (isStack && this.#callee !== null && address < this.#callee.stack.entry) byAddress = this.#callee.stack.own;
    const bytes: TermByte[] = [];
    for (let index = 0; index < size; index++) {
      const at = address + BigInt(space.isBigEndian ? size - 1 - index : index);
      let byte = byAddress.get(at);
      if (byte === undefined) {
        byte = { term: null, index: 0 };
        byAddress.set(at, byte);
      }
      bytes.push(byte);
    }
    return bytes;
  }

  #fill(space: AddressSpace, address: bigint, size: number): void {
    const bytes = this.#bytes(space, address, size);
    if (isFilled(bytes)) return;
    const isStack = this.#isStack(space, address);
    const addressOf = (index: number): bigint => address + BigInt(space.isBigEndian ? size - 1 - index : index);
    for (const [index, byte] of bytes.entries()) {
      if (byte.term !== null) continue;
      const term = isStack ? this.#stackByte(addressOf(index)) : this.#fixedByte(space, addressOf(index));
      if (term !== null) writeBytes([byte], term);
    }
    const emptyIndexes = bytes.flatMap(({ term }, index) => (term === null ? [index] : []));
    if (emptyIndexes.length === 0) return;
    const drawn = this.#sources.fresh(size);
    fillBytes(bytes, drawn);
    if (space !== this.#data) return;
    const when = { epoch: this.#epoch, step: this.#trace.steps.length };
    if (emptyIndexes.length === size) this.#trace.reads.push({ address, size, value: drawn.value, ...when });
    else
      for (const index of emptyIndexes)
        this.#trace.reads.push({ address: addressOf(index), size: 1, value: slice(drawn, index, 1).value, ...when });
  }

  #fixedByte(space: AddressSpace, address: bigint): TracedTerm | null {
    const byte = this.#world.fixedByte(space, address);
    return byte === undefined ? null : constant(BigInt(byte), 1);
  }

  /** A stack byte that the function has not written. Null where a callee may have, so that it must be made up. */
  #stackByte(address: bigint): TracedTerm | null {
    const depth = this.#frame.depthInArguments(address);
    if (depth < 0) return address >= this.escaped && this.#frame.objectAt(address) !== undefined ? null : unset(1);
    const size = this.#world.program.locations.convention.stackSlotSize;
    const within = depth % size;
    return slice(
      this.#sources.stackSlot((depth - within) / size),
      this.#data.isBigEndian ? size - 1 - within : within,
      1,
    );
  }
}
