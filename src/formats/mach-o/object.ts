// Loads a Mach-O object. Its sections have addresses already, from 0 on. They are moved to the base address, the constant
// ones together at the end. After them come the stubs, slots and common variables that a linker would make.

import { readFrames } from "../dwarf/frames.ts";
import { Externals, STUB_SIZE } from "../elf/object/externals.ts";
import { DEFAULT_BASE } from "../elf/object/link.ts";
import { Place } from "../elf/object/site.ts";
import { FormatError, hex, quote, readOptional } from "../error.ts";
import type { CodeRange, Image, ImageSymbol, Pointer, Section } from "../image.ts";
import { LoadedMemory } from "../loaded-memory.ts";
import { chooseTarget, type LoadOptions } from "../options.ts";
import { Reader } from "../reader.ts";
import { type Distance, withRelativeTables } from "../relative-tables.ts";
import { alignmentAt, alignUp, contains, disjoint, endOf, higher } from "../spans.ts";
import { endedAtNext } from "../symbol-sizes.ts";
import { Command, LANGUAGES, type LoadCommands, type MachOSection, readSection, SectionType } from "./commands.ts";
import { applyRelocation, type MachORelocation, readObjectRelocations, usesSlot } from "./object-relocations.ts";
import { plainName, readSymbolEntries, type SymbolEntry } from "./symbols.ts";

const MAX_SECTIONS = 255;
const IS_DEBUG = 0x2000000;
const COMMON_ALIGNMENT = 64;
const MAX_ALIGNMENT = 1 << 15;
const WORD = 8;
/** The assembler's own labels. Every name from the source starts with an underscore or, in Objective-C, a sign. */
const LABEL = /^([lL]|GCC_except_table|$)/;

interface FilledSection extends Section {
  /** A copy, for the relocations to change. */
  readonly bytes: Uint8Array;
}

interface ObjectSection extends MachOSection, FilledSection {
  readonly relocations: readonly MachORelocation[];
  readonly isLoaded: boolean;
  /** From the address that the file gives it. */
  readonly move: bigint;
}

export function loadMachOObject(file: LoadCommands, options: LoadOptions): Image {
  const target = chooseTarget(LANGUAGES[file.processor] ?? null, options, `cputype is ${hex(file.processor)}`);
  const base = options.baseAddress ?? DEFAULT_BASE;
  const own = withConstantsLast(readSections(file, base));
  const entries = readSymbolEntries(file);
  const linker = new Linker(own, entries, base);
  for (const section of own) linker.relocate(section);

  const loaded = [...own.filter(({ isLoaded }) => isLoaded), ...linker.made];
  const sections = disjoint(
    loaded.map(({ name, address, size, alignment, role }) => ({ name, address, size, alignment, role })),
  );
  const listed = (wanted: number): bigint[] =>
    own.flatMap(({ type, name, bytes }) => {
      const table = new Reader(bytes, name, file.reader);
      const length = type === wanted ? Math.floor(table.length / WORD) : 0;
      return Array.from({ length }, (_, index) => table.u64(WORD * index));
    });
  const warnings: string[] = [];
  const image: Image = {
    format: "mach-o",
    kind: "object",
    ...target,
    entryAddress: null,
    isPositionIndependent: false,
    regions: mapSections(file.reader, loaded).regions,
    sections,
    symbols: definedSymbols(entries, linker, own),
    imports: linker.externals.imports,
    pointers: linker.pointers,
    stubs: linker.externals.stubs,
    codeRanges: readOptional("unwind tables", warnings, () => readCodeRanges(file, own)) ?? [],
    initializers: listed(SectionType.initializers),
    finalizers: listed(SectionType.finalizers).reverse(),
    threadLocal: null,
    fixedRegisters: new Map(),
    libraries: [],
    soname: null,
    warnings,
  };
  return withRelativeTables(image, linker.distances);
}

function readSections(file: LoadCommands, base: bigint): ObjectSection[] {
  const segment = file.command(Command.segment);
  const count = segment?.u32(64) ?? 0;
  if (segment === undefined || count > MAX_SECTIONS)
    throw new FormatError(`an object needs one segment, of at most ${MAX_SECTIONS} sections`);
  let room = file.reader.length;
  return Array.from({ length: count }, (_, index) => {
    const header = segment.part("a section header (nsects)", 72 + 80 * index, 80);
    const section = readSection(header, header.string(16, 16) === "__TEXT", base);
    const label = `section ${quote(section.name)}`;
    const isLoaded = (header.u32(64) & IS_DEBUG) === 0;
    const isRead = isLoaded || section.name === "__compact_unwind";
    const { bytes } = file.reader.part(label, header.u32(48), isRead && section.role !== "zeros" ? section.size : 0);
    const table = file.reader.part(`the relocations of ${label}`, header.u32(56), isRead ? 8 * header.u32(60) : 0);
    room -= bytes.length + table.length;
    if (room < 0) throw new FormatError(`${label} overlaps other sections`);
    const relocations = readObjectRelocations(file.processor, table);
    return { ...section, bytes: new Uint8Array(bytes), relocations, isLoaded, move: base };
  });
}

/** Code and unwind tables keep their distance, since no relocation states it. */
function withConstantsLast(sections: readonly ObjectSection[]): ObjectSection[] {
  let end = sections.reduce((last, section) => higher(last, endOf(section)), 0n);
  return sections.map((section) => {
    if (section.role !== "constant" || !section.isLoaded) return section;
    const alignment = Math.min(section.alignment, MAX_ALIGNMENT);
    const address = end + BigInt.asUintN(Math.log2(alignment), -end);
    end = address + BigInt(section.size);
    return { ...section, address, alignment, move: section.move + address - section.address };
  });
}

/** The constant sections share a region, since they may become one. */
function mapSections(file: Reader, sections: readonly FilledSection[]): LoadedMemory {
  const memory = new LoadedMemory(file, Infinity);
  const constants = sections.filter(({ role }) => role === "constant");
  for (const { name, address, size, bytes, role } of sections) {
    if (role === "constant") continue;
    const isReadOnly = role !== "data" && role !== "zeros";
    const isExecutable = role === "code" || role === "stubs";
    memory.map(`section ${quote(name)}`, { address, bytes, size, isReadOnly, isExecutable });
  }
  if (constants.length === 0) return memory;
  const { address } = constants[0];
  const bytes = new Uint8Array(Number(endOf(constants[constants.length - 1]) - address));
  for (const section of constants) bytes.set(section.bytes, Number(section.address - address));
  memory.map("the constants", { address, bytes, size: bytes.length, isReadOnly: true, isExecutable: false });
  return memory;
}

function isCommon({ isUndefined, value }: SymbolEntry): boolean {
  return isUndefined && value > 0n;
}

class Linker {
  readonly externals: Externals;
  readonly pointers = new Map<bigint, Pointer>();
  readonly distances: Distance[] = [];
  /** The stubs, the slots and the common variables. */
  readonly made: FilledSection[] = [];
  /** By the index of the symbol. */
  readonly addresses: readonly bigint[];
  readonly #slots = new Map<number, bigint>();
  readonly #entries: readonly SymbolEntry[];
  readonly #sections: readonly ObjectSection[];

  constructor(sections: readonly ObjectSection[], entries: readonly SymbolEntry[], base: bigint) {
    this.#entries = entries;
    this.#sections = sections;
    const relocations = sections.flatMap((section) => section.relocations);
    if (relocations.some(({ symbol, subtracted }) => Math.max(symbol, subtracted ?? -1) >= entries.length))
      throw new FormatError("a relocation names a symbol that does not exist");
    const symbolsOf = (isWanted: (relocation: MachORelocation) => boolean): Set<number> =>
      new Set(relocations.filter(isWanted).map(({ symbol }) => symbol));
    const called = symbolsOf(({ kind }) => kind === "call" || kind === "branch");
    const slotted = symbolsOf(usesSlot);

    let end = sections.reduce((last, section) => higher(last, endOf(section)), base);
    const make = (name: string, role: Section["role"], size: number): FilledSection => {
      const address = end + BigInt.asUintN(Math.log2(COMMON_ALIGNMENT), -end);
      const bytes = new Uint8Array(role === "zeros" ? 0 : size);
      end = address + BigInt(size);
      this.made.push({ name, role, address, size, bytes, alignment: alignmentAt(address, COMMON_ALIGNMENT) });
      return this.made[this.made.length - 1];
    };
    const roomOf = ({ value }: SymbolEntry): number => alignUp(Number(value), COMMON_ALIGNMENT);
    const stubs = make("__stubs", "stubs", called.size * STUB_SIZE);
    const got = make("__got", "slots", slotted.size * WORD);
    let nextCommon = make(
      "__common",
      "zeros",
      entries.filter(isCommon).reduce((sum, entry) => sum + roomOf(entry), 0),
    ).address;
    this.externals = new Externals(stubs.address, end, WORD);

    this.addresses = entries.map((entry, index) => {
      if (!entry.isUndefined)
        return entry.section === null ? entry.value : entry.value + this.#addressOf(~entry.section);
      if (isCommon(entry)) {
        nextCommon += BigInt(roomOf(entry));
        return nextCommon - BigInt(roomOf(entry));
      }
      const imported = {
        name: plainName(entry.name),
        kind: "unknown",
        isWeak: entry.isWeak,
        library: null,
        version: null,
        copy: null,
      } as const;
      return called.has(index) ? this.externals.addFunction(imported, false) : this.externals.addOther(imported);
    });
    for (const symbol of slotted) {
      const place = new Place(got.address, got.bytes, 0, false).plus(WORD * this.#slots.size);
      place.write(WORD, this.#addressOf(symbol));
      this.#slots.set(symbol, place.address);
      this.pointers.set(place.address, this.externals.pointerTo(this.#addressOf(symbol)));
    }
  }

  relocate({ address, bytes, relocations, isLoaded, move }: ObjectSection): void {
    for (const relocation of relocations) {
      const { kind, symbol, subtracted, offset, size } = relocation;
      if (kind === "thread-local") {
        const name = plainName(this.#entries[symbol]?.name ?? "");
        throw new FormatError(`only a linker can place the thread-local ${quote(name)}: link the object first`);
      }
      const place = new Place(address + BigInt(offset), bytes, offset, false);
      const target = usesSlot(relocation) ? (this.#slots.get(symbol) ?? 0n) : this.#addressOf(symbol);
      applyRelocation(
        relocation,
        place,
        subtracted === undefined ? target : target - this.#addressOf(subtracted),
        move,
      );
      if (subtracted !== undefined)
        this.distances.push({ place: place.address, target: this.#sections[~symbol - 1]?.address ?? target });
      if (isLoaded && kind === "pointer" && size === WORD && subtracted === undefined)
        this.pointers.set(place.address, this.externals.pointerTo(place.read(WORD)));
    }
  }

  #addressOf(symbol: number): bigint {
    return symbol < 0 ? (this.#sections[~symbol - 1]?.move ?? 0n) : this.addresses[symbol];
  }
}

function definedSymbols(entries: readonly SymbolEntry[], linker: Linker, own: readonly ObjectSection[]): ImageSymbol[] {
  const symbols = entries.flatMap((entry, index): ImageSymbol[] => {
    const { name, isExternal: isExported, isWeak } = entry;
    const address = linker.addresses[index];
    const facts = { name, address, isExported, isWeak, version: null };
    if (isCommon(entry)) return [{ ...facts, kind: "data", size: Number(entry.value) }];
    const section = entry.section === null ? undefined : own[entry.section - 1];
    if (!section?.isLoaded || section.role === "metadata" || !contains(section, address)) return [];
    const isCode = section.role === "code";
    return [{ ...facts, kind: isCode ? "function" : "data", size: isCode ? 0 : Number(endOf(section) - address) }];
  });
  // A label still ends the variable before it.
  return endedAtNext(symbols)
    .filter(({ name, isExported }) => isExported || !LABEL.test(name))
    .map((symbol) => ({ ...symbol, name: plainName(symbol.name) }));
}

/** A function is in the compact table, unless only DWARF can describe its frame. */
function readCodeRanges({ reader }: LoadCommands, sections: readonly ObjectSection[]): CodeRange[] {
  const COMPACT_ENTRY_SIZE = 32;
  const ranges: CodeRange[] = [];
  for (const { name, address, bytes } of sections) {
    const table = new Reader(bytes, name, reader);
    for (const frame of name === "__eh_frame" ? readFrames(table, address) : [])
      ranges.push({ address: frame.address, size: frame.size, isFragment: false, hasHandlers: frame.hasHandlers });
    for (let at = 0; name === "__compact_unwind" && at < table.length; at += COMPACT_ENTRY_SIZE)
      ranges.push({
        address: table.u64(at),
        size: table.u32(at + 8),
        isFragment: false,
        hasHandlers: table.u64(at + 24) !== 0n,
      });
  }
  const code = sections.filter(({ role }) => role === "code");
  const inCode = ranges.filter((range) => code.some((section) => contains(section, range.address)));
  return disjoint(inCode.sort((a, b) => Number(b.hasHandlers) - Number(a.hasHandlers)));
}
