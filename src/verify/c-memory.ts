// The memory that the C sees when it is run against a trace. It starts with the values that were made up for the
// machine code's run, so both sides read the same data, and it records the C's writes for compare.ts.
//
// Layer: verify. It may import program and the layers before that.

import type { AddressSpace } from "../pcode/raw.ts";
import { byteOf } from "./term-bytes.ts";
import { Cut, type MemoryValue, OVERRUN, type Trace } from "./trace.ts";
import type { Harness } from "./tracer.ts";
import { type AddressInterval, isIn } from "./world.ts";

export class CMemory {
  /** The blocks that `alloca` has returned so far. */
  readonly allocaBlocks: AddressInterval[] = [];
  readonly #harness: Harness;
  readonly #trace: Trace;
  readonly #space: AddressSpace;
  readonly #stack = new Map<bigint, number>();
  readonly #shared = new Map<bigint, number>();
  /** What each byte that was written held at the last step. */
  readonly #before = new Map<bigint, number>();
  #epoch = 0;

  constructor(harness: Harness, trace: Trace) {
    this.#harness = harness;
    this.#trace = trace;
    this.#space = harness.world.program.target.language.dataSpace;
    for (const read of trace.reads) if (read.epoch === 0 || this.isStack(read.address)) this.put(read);
  }

  isStack(address: bigint): boolean {
    return isIn(this.#harness.world.stack, address);
  }

  /** A byte that the machine code never read has no recorded value, so it gets an arbitrary one. */
  byteAt(address: bigint): number {
    const stored = (this.isStack(address) ? this.#stack : this.#shared).get(address);
    const known = stored ?? this.#harness.world.fixedByte(this.#space, address);
    return known ?? arbitraryByte(address, this.#epoch);
  }

  load(address: bigint, size: number): bigint {
    this.#checkBounds(address, size);
    let value = 0n;
    for (let index = size - 1; index >= 0; index--)
      value = (value << 8n) | BigInt(this.byteAt(this.#addressOf(address, size, index)));
    return value;
  }

  store(address: bigint, size: number, value: bigint): void {
    this.#checkBounds(address, size);
    for (let at = address; at < address + BigInt(size); at++)
      if (!this.#before.has(at)) this.#before.set(at, this.byteAt(at));
    this.put({ address, size, value });
  }

  put({ address, size, value }: MemoryValue): void {
    const bytes = this.isStack(address) ? this.#stack : this.#shared;
    for (let index = 0; index < size; index++) bytes.set(this.#addressOf(address, size, index), byteOf(value, index));
  }

  /** The bytes written since they were last taken, each with what it held before. */
  takeWrites(frameFrom: bigint): Map<bigint, number> {
    const writes = new Map([...this.#before].filter(([address]) => address >= frameFrom || !this.isStack(address)));
    for (const address of writes.keys()) this.#before.delete(address);
    return writes;
  }

  /** A callee has changed all memory but the stack: load what the machine code read after that call. */
  clobberShared(): void {
    this.#epoch++;
    this.#shared.clear();
    for (const read of this.#trace.reads) if (read.epoch === this.#epoch && !this.isStack(read.address)) this.put(read);
  }

  #addressOf(address: bigint, size: number, index: number): bigint {
    return address + BigInt(this.#space.isBigEndian ? size - 1 - index : index);
  }

  /** Ends the run without a mismatch: a made-up index would overrun the array in the original source too. */
  #checkBounds(address: bigint, size: number): void {
    const isInBounds = (at: bigint): boolean =>
      !this.isStack(at) ||
      this.#harness.frame.objectAt(at) !== undefined ||
      this.allocaBlocks.some((block) => isIn(block, at));
    if (!isInBounds(address) || !isInBounds(address + BigInt(size - 1))) throw new Cut(OVERRUN);
  }
}

/** Varies with the address and the epoch, so that a load from the wrong place or at the wrong time shows. */
function arbitraryByte(address: bigint, epoch: number): number {
  return (Number(address & 0xffn) * 37 + epoch * 101 + 0xa5) & 0xff;
}
