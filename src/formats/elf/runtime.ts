import type { Pointer, Section, ThreadLocalBlock } from "../image.ts";
import type { LoadedMemory } from "../loaded-memory.ts";
import { alignmentAt, alignUp, contains } from "../spans.ts";
import type { Bindings } from "./bindings.ts";
import type { Dynamic, Tag } from "./dynamic.ts";
import { type ElfFile, findSegment, SectionType, SegmentType } from "./headers.ts";
import { Machine } from "./machines.ts";
import { hasDescriptors } from "./powerpc64.ts";
import type { ElfSymbol } from "./symbols.ts";

/** What runs before `main` and after it, in order. */
export function readStartAndEnd(
  file: ElfFile,
  memory: LoadedMemory,
  dynamic: Dynamic,
  pointers: ReadonlyMap<bigint, Pointer>,
): { initializers: bigint[]; finalizers: bigint[] } {
  const array = (tag: Tag, sizeTag: Tag, type: number): bigint[] => {
    const section = file.sections.find((candidate) => candidate.type === type);
    const address = dynamic.get(tag) ?? section?.address;
    if (address === undefined) return [];
    const table = memory.read(tag, address, Number(dynamic.get(sizeTag) ?? section?.size ?? 0));
    const offsets = Array.from(
      { length: Math.floor(table.length / table.wordSize) },
      (_, index) => index * table.wordSize,
    );
    return offsets.filter((at) => pointers.get(address + BigInt(at))?.kind !== "import").map((at) => table.word(at));
  };
  const single = (tag: Tag, name: string): bigint[] => {
    const isStatic = dynamic.strings === null;
    const address = isStatic ? file.sections.find((section) => section.name === name)?.address : dynamic.get(tag);
    return address === undefined ? [] : [address];
  };
  const isExecutable = (address: bigint): boolean => address !== 0n && memory.regionAt(address)?.isExecutable === true;
  const mayBeDescriptor = file.machine === Machine.powerPc64 && hasDescriptors(file);
  const isCode = (address: bigint): boolean =>
    isExecutable(mayBeDescriptor && memory.regionAt(address + 7n) ? memory.readWord(address) : address);
  const initializers = [
    ...array("DT_PREINIT_ARRAY", "DT_PREINIT_ARRAYSZ", SectionType.preinitializers),
    ...single("DT_INIT", ".init"),
    ...array("DT_INIT_ARRAY", "DT_INIT_ARRAYSZ", SectionType.initializers),
  ];
  const finalizers = [
    ...array("DT_FINI_ARRAY", "DT_FINI_ARRAYSZ", SectionType.finalizers).reverse(),
    ...single("DT_FINI", ".fini"),
  ];
  return { initializers: initializers.filter(isCode), finalizers: finalizers.filter(isCode) };
}

export function readThreadLocalBlock(
  file: ElfFile,
  memory: LoadedMemory,
  isExecutable: boolean,
): ThreadLocalBlock | null {
  const segment = findSegment(file, SegmentType.threadLocal);
  if (segment === undefined) return null;
  const { address, size } = segment;
  const initialSize = memory.read("the thread-local segment", address, segment.fileSize).length;
  const alignment = alignmentAt(0n, Math.min(segment.alignment, 2 ** 28));
  const offset = isExecutable ? threadOffset(file, size, alignment) : null;
  const lookupBias =
    file.machine === Machine.riscV
      ? 0x800n
      : file.machine === Machine.mips || file.machine === Machine.powerPc || file.machine === Machine.powerPc64
        ? 0x8000n
        : 0n;
  return { address, initialSize, size, alignment, threadOffset: offset === null ? null : BigInt(offset), lookupBias };
}

/** The distance of an executable's block from the thread pointer. */
export function threadOffset({ machine, reader }: ElfFile, size: number, alignment: number): number | null {
  switch (machine) {
    case Machine.x86:
    case Machine.x86_64:
      return -alignUp(size, alignment);
    case Machine.arm:
    case Machine.aarch64:
      return alignUp(2 * reader.wordSize, alignment);
    case Machine.riscV:
      return 0;
    case Machine.mips:
    case Machine.powerPc:
    case Machine.powerPc64:
      return -0x7000;
    default:
      return null;
  }
}

export function mipsGlobalPointer(
  file: ElfFile,
  memory: LoadedMemory,
  dynamic: Dynamic,
  sections: readonly Section[],
  bindings: Bindings,
): bigint | undefined {
  const BIAS = 0x7ff0n;
  const got = sections.find(({ name }) => name === ".got");
  // A very large file has further GOTs, filled by ordinary relocations, and `gp` differs from function to function.
  if (got !== undefined && [...bindings.pointers.keys()].some((at) => contains(got, at) && !bindings.slots.has(at))) {
    return undefined;
  }
  const registers = findSegment(file, SegmentType.mipsRegisters);
  const stated = registers === undefined ? 0 : memory.read(".reginfo", registers.address).u32(20);
  if (stated !== 0) return BigInt(stated);
  const start = dynamic.get("DT_PLTGOT") ?? got?.address;
  return start === undefined ? undefined : start + BIAS;
}

/** From its symbol, or from the `auipc gp; addi gp` with which the start-up code sets it. */
export function riscVGlobalPointer(
  file: ElfFile,
  memory: LoadedMemory,
  symbols: readonly ElfSymbol[],
): bigint | undefined {
  const symbol = symbols.find(({ name }) => name === "__global_pointer$");
  if (symbol !== undefined || memory.regionAt(file.entry) === undefined) return symbol?.value;
  const code = memory.read("the start-up code", file.entry);
  for (let at = 0; at + 8 <= Math.min(code.length, 128); at += 2) {
    if ((code.u32(at) & 0xfff) !== 0x197 || (code.u32(at + 4) & 0xfffff) !== 0x18193) continue;
    return memory.wrap(file.entry + BigInt(at + (code.i32(at) & ~0xfff) + (code.i32(at + 4) >> 20)));
  }
  return undefined;
}
