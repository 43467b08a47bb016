// Lays out the address space that all runs of a program share. The file's memory stays where it is; a free range is
// split among the heap, the imports, the thread's data and the stack. Constant memory is read from the file, with
// relocations applied. Each run makes up the rest.
//
// Layer: verify. It may import program and the layers before that.

import type { Pointer } from "../formats/image.ts";
import { endOf, lower } from "../formats/spans.ts";
import type { AddressSpace, Varnode } from "../pcode/raw.ts";
import type { Program } from "../program/program.ts";
import { inOrder } from "../program/sorted.ts";
import type { CallTarget } from "../state/environment.ts";
import { Library } from "./library.ts";
import { byteOf } from "./term-bytes.ts";

/** As in a 64-bit process: pointers fill more than 32 bits, so one that is cut short shows. */
const MAX_ADDRESS_BITS = 47;
const MAX_AREA = 1n << 32n;
const MAX_SPACING = 4096n;
const MAX_KNOWN_BYTES = 1 << 20;
const GUARD_NAME = "__stack_chk_guard";

export interface AddressInterval {
  readonly start: bigint;
  readonly end: bigint;
}

export function isIn({ start, end }: AddressInterval, address: bigint): boolean {
  return address >= start && address < end;
}

export class World {
  readonly program: Program;
  readonly pointerSize: number;
  readonly stack: AddressInterval;
  /** The stack pointer before the call of the function under test. */
  readonly frame: bigint;
  readonly returnAddress: bigint;
  readonly threadPointer: bigint;
  readonly threadBlock: bigint;
  /** The function that a thread-local descriptor names. */
  readonly descriptorFunction: bigint;
  /** Where the stack protector's secret may lie. It is 0, as the C assumes. */
  readonly guards: readonly bigint[];
  /** Those of every convention of the target. */
  readonly argumentRegisters: readonly Varnode[];
  /** Those, and the result registers, as far as a callee may change them. */
  readonly scratchRegisters: readonly Varnode[];
  readonly library: Library;
  readonly #heap: AddressInterval;
  readonly #spacing: bigint;
  readonly #imports = new Map<string, bigint>();
  readonly #importAt = new Map<bigint, string>();
  readonly #image: AddressInterval;
  /** Where the imports and the thread's data lie. */
  readonly #linked: AddressInterval;
  readonly #dataBytes = new Map<bigint, number>();
  readonly #codeBytes = new Map<bigint, number>();
  readonly #threadWords = new Map<bigint, bigint>();

  constructor(program: Program) {
    const { abi, stackGuardOffset, stackLimitOffset } = program.target;
    this.program = program;
    this.pointerSize = abi.model.pointerSize;
    const passing = [...abi.conventions.values()].flatMap((convention) => [
      ...convention.integerArguments,
      ...convention.floatArguments,
      convention.hiddenPointerRegister ?? [],
    ]);
    this.argumentRegisters = [...new Set(passing.flat())];
    const { locations } = program;
    this.scratchRegisters = [...new Set([...locations.registers, ...this.argumentRegisters])].filter(
      (register) => !locations.isPreserved(register),
    );
    this.library = new Library(program);
    const { regions } = program.memory;
    const bounds = inOrder(regions.flatMap((region) => [region.address, endOf(region)]));
    this.#image = { start: bounds[0] ?? 0n, end: bounds.at(-1) ?? 0n };
    const [heap, imports, thread, stack] = quarters(
      freeArea(program, Math.min(this.pointerSize, abi.stackPointer.size)),
    );
    this.#heap = heap;
    this.#linked = { start: imports.start, end: thread.end };
    this.#spacing = lower(MAX_SPACING, (heap.end - heap.start) / 32n) || 1n;
    this.stack = stack;
    this.frame = middleOf(stack);
    this.threadPointer = middleOf(thread);
    this.threadBlock =
      this.threadPointer + (program.image.threadLocal?.threadOffset ?? (thread.end - thread.start) / 4n);
    this.returnAddress = thread.start;
    this.descriptorFunction = thread.start + 16n;
    this.#placeImports(imports);

    const threadGuard = stackGuardOffset === null ? undefined : this.threadPointer + BigInt(stackGuardOffset);
    this.guards = [threadGuard, this.#imports.get(GUARD_NAME)].filter((address) => address !== undefined);
    for (const guard of this.guards) this.#threadWords.set(guard, 0n);
    // Code with split stacks asks for more stack below this limit. The C takes there to be room enough.
    if (stackLimitOffset !== null) this.#threadWords.set(this.threadPointer + BigInt(stackLimitOffset), 0n);
    if (stackGuardOffset !== null && stackGuardOffset > 0)
      this.#threadWords.set(this.threadPointer, this.threadPointer);
  }

  /** A pointer into the heap. Pointers are spaced out, so that the objects behind them seldom overlap. */
  heapPointer(choice: number): bigint {
    const { start, end } = this.#heap;
    return start + (BigInt(choice) % ((end - start) / this.#spacing || 1n)) * this.#spacing;
  }

  /** The address of an import, or of a symbol that the file defines. */
  symbolAddress(name: string): bigint | undefined {
    return this.#imports.get(name) ?? this.program.image.symbols.find((symbol) => symbol.name === name)?.address;
  }

  /** What a call of a code pointer reaches. */
  calleeAt(pointer: bigint): CallTarget {
    return this.#importAt.get(pointer) ?? this.program.functions.resolve(pointer);
  }

  isCode(address: bigint): boolean {
    const { memory, layout, isBare } = this.program;
    return memory.regionAt(address) !== undefined && (isBare || layout.isCode(address));
  }

  /** The function that a word of writable data points to when the program starts, if it does. */
  initialCodePointer(address: bigint): bigint | undefined {
    const { program, pointerSize } = this;
    if (!isIn(this.#image, address) || program.layout.sectionAt(address)?.role !== "data") return undefined;
    const pointer = program.image.pointers.get(address);
    const isPlain = pointer === undefined && program.hasAbsoluteAddresses;
    const value = isPlain
      ? program.memory.readInteger(address, pointerSize, program.target.language.dataSpace.isBigEndian)
      : pointer && this.#loaded(pointer);
    return typeof value === "bigint" && this.isCode(program.addressOf(value)) ? value : undefined;
  }

  /** The byte that every run starts with at an address; undefined where a run makes one up. */
  fixedByte(space: AddressSpace, address: bigint): number | undefined {
    const { codeSpace, dataSpace } = this.program.target.language;
    if ((space !== dataSpace && space !== codeSpace) || !(isIn(this.#image, address) || isIn(this.#linked, address)))
      return undefined;
    const known = space === dataSpace ? this.#dataBytes : this.#codeBytes;
    if (known.size > MAX_KNOWN_BYTES) known.clear();
    const byte = known.get(address) ?? this.#findByte(space, address);
    if (byte !== undefined) known.set(address, byte);
    return byte;
  }

  #findByte(space: AddressSpace, address: bigint): number | undefined {
    const { program, pointerSize } = this;
    const within = Number(address % BigInt(pointerSize));
    const start = address - BigInt(within);
    const isFixed = this.#isFixed(space, address);
    const pointer = isFixed ? program.image.pointers.get(start) : undefined;
    const word = pointer === undefined ? this.#threadWords.get(start) : this.#loaded(pointer);
    if (word !== undefined) return byteOf(word, space.isBigEndian ? pointerSize - 1 - within : within);
    return isFixed ? Number(program.memory.readInteger(address, 1, false) ?? 0n) : undefined;
  }

  fixedValue(space: AddressSpace, address: bigint, size: number): bigint | undefined {
    let value = 0n;
    for (let step = 0; step < size; step++) {
      const byte = this.fixedByte(space, address + BigInt(space.isBigEndian ? step : size - 1 - step));
      if (byte === undefined) return undefined;
      value = (value << 8n) | BigInt(byte);
    }
    return value;
  }

  /** Whether the C may assume that nothing writes there. */
  isReadOnly(address: bigint): boolean {
    const { program } = this;
    if (this.guards.includes(address) || !isIn(this.#image, address)) return this.#threadWords.has(address);
    const isMarked = program.image.kind !== "firmware" || program.addresses.isConstant(address);
    return isMarked && this.#isFixed(program.target.language.dataSpace, address);
  }

  /** A file's headers are left out: they lie at address 0 of most files, where a null pointer leads. */
  #isFixed(space: AddressSpace, address: bigint): boolean {
    const { program } = this;
    const role = program.layout.sectionAt(address)?.role;
    // A PE file's headers lie in no section.
    if (role === undefined) return program.image.format === "pe" && program.addresses.isConstant(address);
    if (role === "metadata") return false;
    if (space !== program.target.language.codeSpace)
      return role === "constant" && program.addresses.isConstant(address);
    return (role !== "data" && role !== "zeros") || program.addresses.isConstant(address);
  }

  #loaded(pointer: Pointer): bigint {
    if (pointer.kind === "address") return pointer.address;
    if (pointer.kind === "import") return (this.symbolAddress(pointer.name) ?? 0n) + pointer.addend;
    const block = pointer.name === null ? this.threadBlock : (this.#imports.get(pointer.name) ?? this.threadBlock);
    switch (pointer.form) {
      case "module":
        return block;
      case "block-offset":
        return pointer.offset - (this.program.image.threadLocal?.lookupBias ?? 0n);
      case "thread-offset":
        return block + pointer.offset - this.threadPointer;
      case "descriptor":
        return this.descriptorFunction;
    }
  }

  /** Gives each import an address. One that has a stub gets the stub's, since the code uses that as its address. */
  #placeImports({ start, end }: AddressInterval): void {
    const { imports, stubs } = this.program.image;
    const stubOf = new Map([...stubs].map(([address, name]) => [name, address]));
    const room = (end - start) / BigInt(imports.length + 1);
    const spacing = room > 16n ? room - (room % 16n) : room;
    imports.forEach(({ name, copy }, index) => {
      const address = copy?.address ?? stubOf.get(name) ?? start + BigInt(index + 1) * spacing;
      this.#imports.set(name, address);
      this.#importAt.set(address, name);
    });
  }

  /** Where the variable of a thread-local slot lies. */
  threadAddress(pointer: Pointer & { kind: "thread-local" }): bigint {
    return this.#loaded({ ...pointer, form: "thread-offset" }) + this.threadPointer;
  }
}

/** The largest aligned range that the file leaves free; the highest such, so that small numbers are no pointers. */
function freeArea({ memory, target }: Program, pointerSize: number): AddressInterval {
  const limit = 1n << BigInt(Math.min(pointerSize * 8 - (pointerSize >= 4 ? 1 : 0), MAX_ADDRESS_BITS));
  const { codeSpace, dataSpace } = target.language;
  const regions = codeSpace === dataSpace ? memory.regions : [];
  for (let size = lower(limit / 4n, MAX_AREA * 4n); size >= 64n; size /= 2n) {
    // The top is where small negative numbers point.
    for (let start = limit - 2n * size, tries = 0; start > 0n && tries < 256; start -= size, tries++) {
      if (!regions.some((region) => region.address < start + size && endOf(region) > start))
        return { start, end: start + size };
    }
  }
  return { start: limit / 2n, end: (limit / 4n) * 3n };
}

function quarters({ start, end }: AddressInterval): AddressInterval[] {
  const size = (end - start) / 4n;
  return [0n, 1n, 2n, 3n].map((index) => ({ start: start + index * size, end: start + (index + 1n) * size }));
}

function middleOf({ start, end }: AddressInterval): bigint {
  return (start + end) / 2n;
}
