import { FormatError, quote, readOptional } from "../../error.ts";
import type { Image, Pointer } from "../../image.ts";
import type { LoadOptions } from "../../options.ts";
import { alignUp } from "../../spans.ts";
import { type ElfFile, SectionFlag, type SectionHeader, SectionType, sectionBytes } from "../headers.ts";
import { definedSymbols } from "../image-symbols.ts";
import { Machine, targetOf } from "../machines.ts";
import { type Relocation, readRelocations } from "../relocations.ts";
import { sectionsFromHeaders } from "../sections.ts";
import { type ElfSymbol, readStaticSymbols, SectionIndex, SymbolType } from "../symbols.ts";
import { functionRanges, readCodeRanges } from "../unwind.ts";
import { AARCH64 } from "./aarch64.ts";
import { ARM } from "./arm.ts";
import { Externals, STUB_SIZE } from "./externals.ts";
import { type Layout, layOut, madeSection } from "./layout.ts";
import { GP_BIAS, MIPS_O32 } from "./mips.ts";
import { POWER_PC } from "./powerpc.ts";
import { RISC_V_64 } from "./risc-v.ts";
import { type GlobalOffsetTable, Place, type Relocator, type Site } from "./site.ts";
import { X86, X86_64 } from "./x86.ts";

const DEFAULT_BASE = 0x100000n;
/** Section indexes from here on are special in a symbol. */
const MAX_SECTIONS = 0xff00 - 3;
const COMMON_ALIGNMENT = 64;
const ARM_TARGET1 = 38;

interface RelocationTable {
  /** The index of the section that it changes. */
  readonly section: number;
  readonly relocations: readonly Relocation[];
}

/** Loads a relocatable object or a kernel module, by doing what a linker would. */
export function loadElfObject(file: ElfFile, options: LoadOptions): Image {
  if (file.sections.length === 0) throw new FormatError("e_shoff is 0: an object file needs section headers");
  if (file.sections.length > MAX_SECTIONS) throw new FormatError(`the object has more than ${MAX_SECTIONS} sections`);
  const target = targetOf(file, options);
  const unplaced = readStaticSymbols(file);
  const tables = readTables(file, unplaced.length);
  const relocator = relocatorOf(file);
  if (relocator === null && tables.length > 0) {
    throw new FormatError(
      `the relocations of objects for ${target.languageId} are not supported: link the object first`,
    );
  }
  const called = calledImports(file, tables, unplaced, relocator);

  const word = file.reader.wordSize;
  const [stubsIndex, gotIndex, commonIndex] = [0, 1, 2].map((step) => file.sections.length + step);
  const commonSize = unplaced.reduce((sum, symbol) => sum + commonRoom(symbol), 0);
  const relocationCount = tables.reduce((sum, { relocations }) => sum + relocations.length, 0);
  const made = [
    madeSection(".plt", SectionType.bits, SectionFlag.execute, called.size * STUB_SIZE, STUB_SIZE),
    madeSection(".got", SectionType.bits, SectionFlag.write, relocationCount * word, word),
    madeSection(".common", SectionType.noBits, SectionFlag.write, commonSize, COMMON_ALIGNMENT),
  ];
  const layout = layOut(file, [...file.sections, ...made], options.baseAddress ?? DEFAULT_BASE);
  const { headers, memory } = layout;
  const externals = new Externals(headers[stubsIndex].address, layout.end, word);
  const gotAddress = headers[gotIndex].address;
  const linkerSymbols = new Map([
    ["_GLOBAL_OFFSET_TABLE_", gotAddress],
    ["_gp_disp", gotAddress + GP_BIAS],
    ["__gnu_local_gp", gotAddress + GP_BIAS],
  ]);
  let nextCommon = headers[commonIndex].address;
  const symbols = unplaced.map((symbol, index): ElfSymbol => {
    const at = (value: bigint): ElfSymbol => ({ ...symbol, value });
    if (symbol.section === SectionIndex.common) {
      const address = nextCommon;
      nextCommon += BigInt(commonRoom(symbol));
      return at(address);
    }
    if (symbol.section !== SectionIndex.undefined) return at(symbol.value + (headers[symbol.section]?.address ?? 0n));
    if (symbol.name === "") return symbol;
    if (called.has(index)) return at(externals.addFunction(symbol, file.machine === Machine.arm));
    return at(linkerSymbols.get(symbol.name) ?? externals.addOther(symbol));
  });

  const pointers = new Map<bigint, Pointer>();
  const slots = new Map<bigint, bigint>();
  const got: GlobalOffsetTable = {
    address: gotAddress,
    slotFor(address) {
      const slot = slots.get(address) ?? gotAddress + BigInt(slots.size * word);
      slots.set(address, slot);
      new Place(slot, layout.contents[gotIndex], Number(slot - gotAddress), file.reader.isBigEndian).write(
        word,
        address,
      );
      pointers.set(slot, externals.pointerTo(address));
      return slot;
    },
  };
  if (relocator !== null) {
    for (const table of tables) {
      for (const place of relocate(
        file,
        layout,
        relocator,
        sitesOf(file, layout, table, symbols),
        table.section,
        got,
      )) {
        pointers.set(place.address, externals.pointerTo(place.read(word)));
      }
    }
  }

  const sections = sectionsFromHeaders(file, headers.with(gotIndex, { ...headers[gotIndex], size: slots.size * word }));
  const usable = symbols.filter(
    ({ section, type }) => type !== SymbolType.threadLocal && !isUnloaded(headers[section]),
  );
  const defined = definedSymbols(
    file,
    usable.map((symbol) => ({ ...symbol, isVisible: !symbol.isLocal })),
    [],
    new Set(),
  );
  const frames = readOptional("unwind tables", file.warnings, () => readCodeRanges(file, memory, sections)) ?? [];
  return {
    format: "elf",
    kind: "object",
    ...target,
    entryAddress: null,
    isPositionIndependent: false,
    regions: memory.regions,
    sections,
    symbols: defined,
    imports: externals.imports,
    pointers,
    stubs: externals.stubs,
    codeRanges: functionRanges(frames, sections, defined, externals.stubs),
    initializers: readArrays(layout, SectionType.initializers),
    finalizers: readArrays(layout, SectionType.finalizers).reverse(),
    threadLocal: null,
    fixedRegisters: new Map(file.machine === Machine.mips ? [["gp", gotAddress + GP_BIAS]] : []),
    libraries: [],
    soname: null,
    warnings: file.warnings,
  };
}

function relocatorOf({ machine, reader, flags }: ElfFile): Relocator | null {
  const { isBigEndian, wordSize } = reader;
  if (wordSize === 8) {
    if (isBigEndian) return null;
    return { [Machine.x86_64]: X86_64, [Machine.aarch64]: AARCH64, [Machine.riscV]: RISC_V_64 }[machine] ?? null;
  }
  const isN32 = (flags & 0x20) !== 0;
  if (machine === Machine.mips) return isN32 ? null : MIPS_O32;
  if (machine === Machine.powerPc) return POWER_PC;
  return isBigEndian ? null : ({ [Machine.x86]: X86, [Machine.arm]: ARM }[machine] ?? null);
}

function isUnloaded(header: SectionHeader | undefined): boolean {
  return header !== undefined && (header.flags & SectionFlag.allocate) === 0;
}

function commonRoom({ section, size }: ElfSymbol): number {
  return section === SectionIndex.common ? alignUp(size, COMMON_ALIGNMENT) : 0;
}

function readTables(file: ElfFile, symbolCount: number): RelocationTable[] {
  let room = file.reader.length;
  return file.sections.flatMap((header) => {
    const isTable = header.type === SectionType.rel || header.type === SectionType.rela;
    if (!isTable || isUnloaded(file.sections[header.info])) return [];
    const name = `section ${quote(header.name)}`;
    if (header.info >= file.sections.length)
      throw new FormatError(`sh_info of ${name} is ${header.info}: no such section`);
    const bytes = sectionBytes(file, header);
    room -= bytes.length;
    if (room < 0) throw new FormatError(`${name} overlaps other tables of relocations`);
    const relocations = readRelocations(file, bytes, header.type === SectionType.rela).filter(({ type }) => type !== 0);
    if (relocations.some(({ symbol }) => symbol >= symbolCount))
      throw new FormatError(`${name} names a symbol that does not exist`);
    return [{ section: header.info, relocations }];
  });
}

/** An undefined symbol has no type: only its uses show that it is a function. */
function calledImports(
  file: ElfFile,
  tables: readonly RelocationTable[],
  symbols: readonly ElfSymbol[],
  relocator: Relocator | null,
): Set<number> {
  const called = new Set<number>();
  for (const { section, relocations } of tables) {
    const header = file.sections[section];
    if ((header.flags & SectionFlag.execute) === 0) continue;
    const { bytes } = sectionBytes(file, header);
    for (const { type, address, symbol } of relocations) {
      const isImport = symbols[symbol].section === SectionIndex.undefined;
      if (isImport && relocator?.isBranch(type, bytes[Number(address) - 1])) called.add(symbol);
    }
  }
  return called;
}

function sitesOf(
  file: ElfFile,
  layout: Layout,
  { section, relocations }: RelocationTable,
  symbols: readonly ElfSymbol[],
): Site[] {
  return relocations.map(({ type, address, addend, symbol: symbolIndex }) => {
    const { value, name, isLocal, type: symbolType, section: home } = symbols[symbolIndex];
    const isOwnFunction = symbolType === SymbolType.function && home !== SectionIndex.undefined;
    const place = new Place(
      layout.headers[section].address + address,
      layout.contents[section],
      Number(address),
      file.reader.isBigEndian,
    );
    return { type, place, symbol: value, symbolName: name, symbolIndex, isLocal, isOwnFunction, addend: addend ?? 0n };
  });
}

/** Applies a section's relocations, and gives the places that now hold a whole address. */
function relocate(
  file: ElfFile,
  layout: Layout,
  relocator: Relocator,
  sites: readonly Site[],
  section: number,
  got: GlobalOffsetTable,
): Place[] {
  const apply = relocator.forSection(sites, got);
  const { name } = layout.headers[section];
  const isForUnwinder = /^\.(eh_frame|gcc_except_table|ARM\.ex)/.test(name);
  for (const [index, site] of sites.entries()) {
    if (apply(site, index) || isForUnwinder) continue;
    const relocation = `relocation type ${site.type} (for ${quote(site.symbolName)}, in section ${quote(name)})`;
    throw new FormatError(`${relocation} is not supported: link the object first`);
  }
  const isPointer = ({ type }: Site): boolean =>
    type === relocator.pointerType || (file.machine === Machine.arm && type === ARM_TARGET1);
  return sites.filter(isPointer).map(({ place }) => place);
}

/** The entries of `.init_array` or `.fini_array`: those of sections with a priority in their name come first. */
function readArrays({ headers, memory }: Layout, type: number): bigint[] {
  const LOWEST_PRIORITY = 65536;
  const priority = ({ name }: SectionHeader): number => Number(/\.(\d+)$/.exec(name)?.[1] ?? LOWEST_PRIORITY);
  const arrays = headers.filter((header) => header.type === type && !isUnloaded(header));
  return arrays
    .sort((left, right) => priority(left) - priority(right))
    .flatMap(({ address, size }) => {
      const table = memory.read("the initializers or finalizers", address, size);
      return Array.from({ length: Math.floor(size / table.wordSize) }, (_, index) =>
        table.word(index * table.wordSize),
      );
    });
}
