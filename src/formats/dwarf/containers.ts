import { readCoffFile } from "../coff/headers.ts";
import { LinkedCoff } from "../coff/link.ts";
import { type ElfFile, FileType, readElfSections, SectionType, sectionBytes } from "../elf/headers.ts";
import { Machine } from "../elf/machines.ts";
import { linkObject } from "../elf/object/link.ts";
import { isRelocationTable } from "../elf/relocations.ts";
import { readStaticSymbols, SectionIndex, SymbolType } from "../elf/symbols.ts";
import { FormatError, quote } from "../error.ts";
import type { LoadOptions } from "../options.ts";
import { PeFile, Machine as PeMachine } from "../pe/headers.ts";
import { Reader } from "../reader.ts";

/** Unpacks a zlib stream that is to give `size` bytes. It may throw anything, and must if there are more. */
export type Inflate = (packed: Uint8Array, size: number) => Uint8Array;

/** A file, as far as debug information needs it. */
export interface Container {
  /** As ELF numbers it. */
  readonly machine: number;
  /** Unpacked and relocated; null if it is absent or has no bytes in this file. */
  section(name: string): { readonly bytes: Reader; readonly address: bigint } | null;
  /** The addresses of the functions that other files can call; null without a symbol table. */
  globalFunctions(): readonly bigint[] | null;
}

const COMPRESSED = 0x800;
const IN_GROUP = 0x200;
const ZLIB = 1;
const MAX_UNPACKED_SIZE = 2 ** 30;
const PE_MACHINES = new Map<number, number>([
  [PeMachine.x86, Machine.x86],
  [PeMachine.x86_64, Machine.x86_64],
  [PeMachine.arm64, Machine.aarch64],
]);

export function peContainer(bytes: Uint8Array): Container {
  const file = new PeFile(bytes);
  return {
    machine: PE_MACHINES.get(file.machine) ?? 0,
    section: (name) => file.sectionNamed(name),
    globalFunctions: () => null,
  };
}

export function coffContainer(bytes: Uint8Array, options: LoadOptions): Container {
  const file = readCoffFile(bytes);
  let linked: LinkedCoff | undefined;
  return {
    machine: PE_MACHINES.get(file.machine) ?? 0,
    section(name) {
      const index = file.sections.findIndex((section) => section.name === name);
      if (index < 0) return null;
      linked ??= new LinkedCoff(file, options);
      const content = linked.relocatedCopy(index);
      return { bytes: new Reader(content, name, file.reader), address: linked.sections[index]?.address ?? 0n };
    },
    globalFunctions: () => null,
  };
}

export function elfContainer(bytes: Uint8Array, inflate: Inflate, options: LoadOptions): Container {
  const file = readElfSections(bytes);
  let linked: ReturnType<typeof linkObject> | undefined;
  const link = (): typeof linked => {
    if (file.type === FileType.relocatable) linked ??= linkObject(file, options);
    return linked;
  };
  return {
    machine: file.machine,
    section(name) {
      const names = [name, name.replace(".debug", ".zdebug")];
      const index = file.sections.findIndex((each) => names.includes(each.name) && (each.flags & IN_GROUP) === 0);
      if (index < 0 || file.sections[index].type === SectionType.noBits) return null;
      const content = unpacked(file, index, inflate);
      const isRelocated = file.sections.some((header) => header.info === index && isRelocationTable(header));
      const object = isRelocated ? link() : undefined;
      return {
        bytes: new Reader(object?.relocated(index, content) ?? content, name, file.reader),
        address: (object?.layout.headers ?? file.sections)[index].address,
      };
    },
    globalFunctions() {
      const symbols = link()?.symbols ?? readStaticSymbols(file);
      const defined = symbols.filter(
        ({ type, section }) => type === SymbolType.function && section !== SectionIndex.undefined,
      );
      return defined.length === 0 ? null : defined.filter(({ isLocal }) => !isLocal).map(({ value }) => value);
    },
  };
}

function unpacked(file: ElfFile, index: number, inflate: Inflate): Uint8Array {
  const header = file.sections[index];
  const stored = sectionBytes(file, header);
  const hasHeader = (header.flags & COMPRESSED) !== 0;
  if (!hasHeader && !header.name.startsWith(".zdebug")) return stored.bytes;
  const name = `section ${quote(header.name)}`;
  if (hasHeader && stored.u32(0) !== ZLIB) {
    throw new FormatError(`${name} is not compressed with zlib: unpack it with objcopy --decompress-debug-sections`);
  }
  const word = stored.wordSize;
  const size = hasHeader
    ? stored.size(word)
    : new Reader(stored.bytes, name, { isBigEndian: true, wordSize: 8 }).size(4);
  if (size > MAX_UNPACKED_SIZE) throw new FormatError(`${name} unpacks to more than ${MAX_UNPACKED_SIZE >> 20} MiB`);
  const packed = stored.part(name, hasHeader ? 3 * word : 12).bytes;
  let content: Uint8Array;
  try {
    content = inflate(packed, size);
  } catch (cause) {
    throw new FormatError(
      `${name} cannot be unpacked: it is damaged, or larger than the ${size} bytes that it states`,
      { cause },
    );
  }
  if (content.length !== size) throw new FormatError(`${name} unpacks to ${content.length} bytes, not ${size}`);
  return content;
}
