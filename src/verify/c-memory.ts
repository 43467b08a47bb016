// Layer: verify. It may import program and the layers before that.
import type { AddressSpace } from "../pcode/raw.ts";
import { byteOf } from "./cells.ts";
import { OVERRUN } from "./machine-memory.ts";
import { Cut, type Stretch, type Trace } from "./trace.ts";
import type { Bench } from "./tracer.ts";
import { type Area, isIn } from "./world.ts";

/** The memory of a run of the C. It starts as that of the machine code's run did. */
export class CMemory {
  readonly rooms: Area[] = [];
  readonly #bench: Bench;
  readonly #trace: Trace;
  readonly #space: AddressSpace;
  readonly #stack = new Map<bigint, number>();
  readonly #shared = new Map<bigint, number>();
  /** What each byte that was written held at the last step. */
  readonly #before = new Map<bigint, number>();
  #era = 0;

  constructor(bench: Bench, trace: Trace) {
    this.#bench = bench;
    this.#trace = trace;
    this.#space = bench.world.program.target.language.dataSpace;
    for (const read of trace.reads) if (read.era === 0 || this.isStack(read.address)) this.put(read);
  }

  isStack(address: bigint): boolean {
    return isIn(this.#bench.world.stack, address);
  }

  /** One that the machine code never read can be anything. */
  byteAt(address: bigint): number {
    const own = (this.isStack(address) ? this.#stack : this.#shared).get(address);
    return (
      own ??
      this.#bench.world.fixedByte(this.#space, address) ??
      (Number(address & 0xffn) * 37 + this.#era * 101 + 0xa5) & 0xff
    );
  }

  load(address: bigint, size: number): bigint {
    this.#check(address, size);
    let value = 0n;
    for (let index = size - 1; index >= 0; index--)
      value = (value << 8n) | BigInt(this.byteAt(this.#addressOf(address, size, index)));
    return value;
  }

  store(address: bigint, size: number, value: bigint): void {
    this.#check(address, size);
    for (let at = address; at < address + BigInt(size); at++)
      if (!this.#before.has(at)) this.#before.set(at, this.byteAt(at));
    this.put({ address, size, value });
  }

  put({ address, size, value }: Stretch): void {
    const bytes = this.isStack(address) ? this.#stack : this.#shared;
    for (let index = 0; index < size; index++) bytes.set(this.#addressOf(address, size, index), byteOf(value, index));
  }

  /** The bytes written since they were last taken, each with what it held before. */
  takeWrites(frameFrom: bigint): Map<bigint, number> {
    const writes = new Map([...this.#before].filter(([address]) => address >= frameFrom || !this.isStack(address)));
    for (const address of writes.keys()) this.#before.delete(address);
    return writes;
  }

  renew(): void {
    this.#era++;
    this.#shared.clear();
    for (const read of this.#trace.reads) if (read.era === this.#era && !this.isStack(read.address)) this.put(read);
  }

  #addressOf(address: bigint, size: number, index: number): bigint {
    return address + BigInt(this.#space.isBigEndian ? size - 1 - index : index);
  }

  /** A made-up index overruns an array in the source too, so this shows no fault. */
  #check(address: bigint, size: number): void {
    const isOwned = (at: bigint): boolean =>
      !this.isStack(at) || this.#bench.frame.objectAt(at) !== undefined || this.rooms.some((room) => isIn(room, at));
    if (!isOwned(address) || !isOwned(address + BigInt(size - 1))) throw new Cut(OVERRUN);
  }
}
