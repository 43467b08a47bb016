import { FormatError, quote, readOptional } from "../error.ts";
import { Reader } from "../reader.ts";
import { contains, endOf } from "../spans.ts";

export const FileType = { relocatable: 1, executable: 2, shared: 3 } as const;
export const SegmentType = {
  load: 1,
  dynamic: 2,
  interpreter: 3,
  note: 4,
  programHeaders: 6,
  threadLocal: 7,
  frameIndex: 0x6474e550,
  readOnlyAfterRelocation: 0x6474e552,
  mipsRegisters: 0x70000000,
  armExceptionIndex: 0x70000001,
} as const;
export const SectionType = {
  bits: 1,
  symbols: 2,
  rela: 4,
  noBits: 8,
  rel: 9,
  dynamicSymbols: 11,
  initializers: 14,
  finalizers: 15,
  preinitializers: 16,
  compactRelocations: 0x40000014,
} as const;
export const SectionFlag = { write: 1, allocate: 2, execute: 4, threadLocal: 0x400 } as const;

export interface Segment {
  readonly type: number;
  readonly offset: number;
  readonly address: bigint;
  readonly physicalAddress: bigint;
  readonly fileSize: number;
  readonly size: number;
  readonly alignment: number;
  readonly isWritable: boolean;
  readonly isExecutable: boolean;
}

export interface SectionHeader {
  readonly name: string;
  readonly type: number;
  readonly flags: number;
  readonly address: bigint;
  readonly offset: number;
  readonly size: number;
  readonly link: number;
  readonly info: number;
  readonly alignment: number;
}

export interface ElfFile {
  readonly reader: Reader;
  readonly type: number;
  readonly machine: number;
  readonly flags: number;
  readonly entry: bigint;
  readonly segments: readonly Segment[];
  /** Empty when the file has none, or when they contradict the segments. */
  readonly sections: readonly SectionHeader[];
  /** Its header says that it has section headers, whether or not they could be read. */
  readonly hasSectionTable: boolean;
  readonly warnings: string[];
}

const EXTENDED_INDEX = 0xffff;

export function readElfFile(bytes: Uint8Array): ElfFile {
  const { file, header } = readFileHeader(bytes);
  const { reader, entry, warnings } = file;
  if (file.type === FileType.relocatable) return { ...file, sections: readSections(reader, header) };
  const segments = readSegments(reader, header);
  const read = (): SectionHeader[] => agreeing(readSections(reader, header), segments, entry);
  const sections = readOptional("section headers", warnings, read);
  if (sections?.length === 0) warnings.push("the file has no section headers: its segments were used");
  return { ...file, segments, sections: sections ?? [] };
}

/** Without the segments, which in a file of debug information describe another file. */
export function readElfSections(bytes: Uint8Array): ElfFile {
  const { file, header } = readFileHeader(bytes);
  return { ...file, sections: readSections(file.reader, header) };
}

function readFileHeader(bytes: Uint8Array): { file: ElfFile; header: Reader } {
  const identity = new Reader(bytes, "the file", { isBigEndian: false, wordSize: 4 }).part("the ELF header", 0, 16);
  const [width, order] = [identity.u8(4), identity.u8(5)];
  if (width !== 1 && width !== 2) throw new FormatError(`EI_CLASS is ${width}, not 1 (32-bit) or 2 (64-bit)`);
  if (order !== 1 && order !== 2) throw new FormatError(`EI_DATA is ${order}, not 1 (little-endian) or 2 (big-endian)`);
  const word = width === 2 ? 8 : 4;
  const reader = new Reader(bytes, "the file", { isBigEndian: order === 2, wordSize: word });
  const header = reader.part("the ELF header", 0, 40 + 3 * word);
  const type = header.u16(16);
  if (type < FileType.relocatable || type > FileType.shared) {
    throw new FormatError(`e_type is ${type}: not an object, an executable or a shared library`);
  }
  const [machine, entry, flags] = [header.u16(18), header.word(24), header.u32(24 + 3 * word)];
  const hasSectionTable = header.size(24 + 2 * word) !== 0;
  return {
    file: { reader, type, machine, flags, entry, hasSectionTable, segments: [], sections: [], warnings: [] },
    header,
  };
}

export function sectionBytes(file: ElfFile, section: SectionHeader): Reader {
  return file.reader.part(`section ${quote(section.name)}`, section.offset, section.size);
}

export function findSegment(file: ElfFile, type: number): Segment | undefined {
  return file.segments.find((segment) => segment.type === type && segment.size > 0);
}

/** The thread-local zeros have an address, but take no room there. */
export function occupiesMemory({ flags, type, size }: SectionHeader): boolean {
  if (size === 0 || (flags & SectionFlag.allocate) === 0) return false;
  return type !== SectionType.noBits || (flags & SectionFlag.threadLocal) === 0;
}

/**
 * Whether a section of firmware lies outside all segments. Those only say what goes into flash, and several linkers
 * leave the RAM out. A file that a dynamic loader loads has no such sections.
 */
export function liesApart(section: SectionHeader, segments: readonly Segment[]): boolean {
  return segments.every((segment) => {
    if (segment.type !== SegmentType.load) return segment.type !== SegmentType.dynamic;
    return segment.size === 0 || endOf(section) <= segment.address || section.address >= endOf(segment);
  });
}

function readSegments(file: Reader, header: Reader): Segment[] {
  const word = file.wordSize;
  const [entrySize, count] = [header.u16(30 + 3 * word), header.u16(32 + 3 * word)];
  const expectedSize = word === 8 ? 56 : 32;
  if (count === 0) throw new FormatError("e_phnum is 0: the file has no segment to load");
  if (entrySize !== expectedSize) throw new FormatError(`e_phentsize is ${entrySize}, not ${expectedSize}`);
  const table = file.part("the program header table (e_phoff, e_phnum)", header.size(24 + word), count * entrySize);
  return Array.from({ length: count }, (_, index) => {
    const at = index * entrySize;
    const flags = table.u32(at + (word === 8 ? 4 : 24));
    return {
      type: table.u32(at),
      offset: table.size(at + word),
      address: table.word(at + 2 * word),
      physicalAddress: table.word(at + 3 * word),
      fileSize: table.size(at + 4 * word),
      size: table.size(at + 5 * word),
      alignment: Math.max(table.size(at + entrySize - word), 1),
      isWritable: (flags & 2) !== 0,
      isExecutable: (flags & 1) !== 0,
    };
  });
}

function readSections(file: Reader, header: Reader): SectionHeader[] {
  const word = file.wordSize;
  const offset = header.size(24 + 2 * word);
  if (offset === 0) return [];
  const entrySize = header.u16(34 + 3 * word);
  if (entrySize !== 16 + 6 * word) throw new FormatError(`e_shentsize is ${entrySize}, not ${16 + 6 * word}`);

  // A count or an index too large for the file header is kept in the first section header.
  const tableName = "the section header table (e_shoff, e_shnum)";
  const first = file.part(tableName, offset, entrySize);
  const count = header.u16(36 + 3 * word) || first.size(8 + 3 * word);
  const shortIndex = header.u16(38 + 3 * word);
  const namesIndex = shortIndex === EXTENDED_INDEX ? first.u32(8 + 4 * word) : shortIndex;
  const table = file.part(tableName, offset, count * entrySize);
  if (namesIndex >= count) throw new FormatError(`e_shstrndx is ${namesIndex}, but there are ${count} sections`);
  const namesAt = namesIndex * entrySize;
  const names = file.part("the section names", table.size(namesAt + 8 + 2 * word), table.size(namesAt + 8 + 3 * word));

  return Array.from({ length: count }, (_, index) => {
    const at = index * entrySize;
    return {
      name: names.string(table.u32(at)),
      type: table.u32(at + 4),
      flags: Number(table.word(at + 8) & 0xffffffffn),
      address: table.word(at + 8 + word),
      offset: table.size(at + 8 + 2 * word),
      size: table.size(at + 8 + 3 * word),
      link: table.u32(at + 8 + 4 * word),
      info: table.u32(at + 12 + 4 * word),
      alignment: Math.max(table.size(at + 16 + 4 * word), 1),
    };
  });
}

/** The loader obeys the segments alone, so section headers count only while they tell the same story. */
function agreeing(sections: SectionHeader[], segments: readonly Segment[], entry: bigint): SectionHeader[] {
  if (sections.length === 0) return sections;
  const loads = segments.filter((segment) => segment.type === SegmentType.load);
  const loaded = sections.filter(occupiesMemory);
  for (const section of loaded) {
    const isMapped = loads.some((segment) => {
      const distance = Number(section.address - segment.address);
      if (distance < 0 || distance + section.size > segment.size) return false;
      if (section.flags & SectionFlag.execute && !segment.isExecutable) return false;
      if (section.type === SectionType.noBits) return true;
      return section.offset === segment.offset + distance && distance + section.size <= segment.fileSize;
    });
    if (!isMapped && !liesApart(section, segments))
      throw new FormatError(`section ${quote(section.name)} contradicts the segments`);
  }
  const entrySection = loaded.find((section) => contains(section, entry));
  const entersCode = entry !== 0n && loads.some((segment) => segment.isExecutable && contains(segment, entry));
  if (loaded.length === 0 || (entersCode && !((entrySection?.flags ?? 0) & SectionFlag.execute))) {
    throw new FormatError("they do not describe the file's code");
  }
  return sections;
}
