import { FormatError, hex, quote } from "../../error.ts";
import type { Pointer } from "../../image.ts";
import type { LoadOptions } from "../../options.ts";
import type { Distance } from "../../relative-tables.ts";
import { alignUp } from "../../spans.ts";
import { importOf } from "../bindings.ts";
import { type ElfFile, SectionFlag, type SectionHeader, SectionType, sectionBytes } from "../headers.ts";
import { IndirectFunctions, isIndirect } from "../indirect.ts";
import { Machine } from "../machines.ts";
import { isRelocationTable, type Relocation, readRelocationSection } from "../relocations.ts";
import { type ElfSymbol, readStaticSymbols, SectionIndex, SymbolType } from "../symbols.ts";
import { AARCH64 } from "./aarch64.ts";
import { ARM } from "./arm.ts";
import { Externals, STUB_SIZE } from "./externals.ts";
import { MadeOffsetTable } from "./got.ts";
import { isUnloaded, type Layout, layOut, madeSection } from "./layout.ts";
import { GP_BIAS, MIPS_O32 } from "./mips.ts";
import { POWER_PC } from "./powerpc.ts";
import { riscV } from "./risc-v.ts";
import { Place, type Relocator, type Site } from "./site.ts";
import { X32, X86, X86_64 } from "./x86.ts";

export const DEFAULT_BASE = 0x100000n;
/** Section indexes from here on are special in a symbol. */
const MAX_SECTIONS = 0xff00 - 3;
const COMMON_ALIGNMENT = 64;
const ARM_TARGET1 = 38;

interface RelocationTable {
  /** The index of the section that it changes. */
  readonly section: number;
  readonly relocations: readonly Relocation[];
}

export interface LinkedObject {
  readonly layout: Layout;
  /** With their addresses, or their offsets in the thread-local block. */
  readonly symbols: readonly ElfSymbol[];
  readonly externals: Externals;
  readonly got: MadeOffsetTable;
  /** Changes the layout's memory, and gives what its words then point to, or hold a distance to. */
  applyRelocations(): { pointers: Map<bigint, Pointer>; distances: Distance[] };
  /** A copy of a section of debug information or unwind tables, with the relocations that we know applied. */
  relocated(section: number, content: Uint8Array): Uint8Array;
}

/** Does what a linker would: gives every section and symbol an address. */
export function linkObject(file: ElfFile, options: LoadOptions): LinkedObject {
  if (file.sections.length === 0) throw new FormatError("e_shoff is 0: an object file needs section headers");
  if (file.sections.length > MAX_SECTIONS) throw new FormatError(`the object has more than ${MAX_SECTIONS} sections`);
  const unplaced = readStaticSymbols(file);
  const tables = readTables(file, unplaced.length, (section) => !isUnloaded(file.sections[section]));
  const relocator = relocatorOf(file);
  const called = calledImports(file, tables, unplaced, relocator);

  const word = file.reader.wordSize;
  const [stubsIndex, gotIndex, commonIndex] = [0, 1, 2].map((step) => file.sections.length + step);
  const commonSize = unplaced.reduce((sum, symbol) => sum + commonRoom(symbol), 0);
  const relocationCount = tables.reduce((sum, { relocations }) => sum + relocations.length, 0);
  const hasThreadLocals = unplaced.some(({ type }) => type === SymbolType.threadLocal);
  const stubCount = called.size + unplaced.filter(isIndirect).length;
  const made = [
    madeSection(".plt", SectionType.bits, SectionFlag.execute, stubCount * STUB_SIZE, STUB_SIZE),
    madeSection(".got", SectionType.bits, SectionFlag.write, relocationCount * word * (hasThreadLocals ? 2 : 1), word),
    madeSection(".common", SectionType.noBits, SectionFlag.write, commonSize, COMMON_ALIGNMENT),
  ];
  const layout = layOut(file, [...file.sections, ...made], options.baseAddress ?? DEFAULT_BASE);
  const { headers } = layout;
  const externals = new Externals(headers[stubsIndex].address, layout.end, word);
  const got = new MadeOffsetTable(layout, gotIndex, externals);
  const linkerSymbols = new Map([
    ["_GLOBAL_OFFSET_TABLE_", got.address],
    ["_gp_disp", got.address + GP_BIAS],
    ["__gnu_local_gp", got.address + GP_BIAS],
  ]);
  let nextCommon = headers[commonIndex].address;
  const addressOf = (symbol: ElfSymbol, index: number): bigint => {
    if (symbol.section === SectionIndex.common) {
      nextCommon += BigInt(commonRoom(symbol));
      return nextCommon - BigInt(commonRoom(symbol));
    }
    if (symbol.section !== SectionIndex.undefined) {
      const { address = 0n, flags = 0 } = headers[symbol.section] ?? {};
      return symbol.value + address - (flags & SectionFlag.threadLocal ? (layout.threadLocal?.address ?? 0n) : 0n);
    }
    if (symbol.name === "") return symbol.value;
    if (symbol.type === SymbolType.threadLocal) return externals.addThreadLocal(importOf(symbol));
    if (called.has(index)) return externals.addFunction(importOf(symbol), file.machine === Machine.arm);
    return linkerSymbols.get(symbol.name) ?? externals.addOther(importOf(symbol));
  };
  const symbols = unplaced.map((symbol, index) => ({ ...symbol, value: addressOf(symbol, index) }));
  const targets = withIndirectStubs(symbols, externals, file.machine === Machine.arm);

  /** Gives the sites of the table, and those of them that it could not apply. */
  const apply = ({ section, relocations }: RelocationTable, content: Uint8Array): { sites: Site[]; failed: Site[] } => {
    if (relocator === null) {
      throw new FormatError(
        `the relocations of objects with e_machine ${file.machine} are not supported: link the object first`,
      );
    }
    const placeAt = (offset: bigint): Place =>
      new Place(headers[section].address + offset, content, Number(offset), file.reader.isBigEndian);
    const sites = relocations.map((relocation) => siteOf(relocation, placeAt(relocation.address), targets));
    const applyOne = relocator.forSection(sites, got);
    return { sites, failed: sites.filter((site, index) => !applyOne(site, index)) };
  };
  const isPointer = ({ type }: Site): boolean =>
    type === relocator?.pointerType || (file.machine === Machine.arm && type === ARM_TARGET1);

  return {
    layout,
    symbols,
    externals,
    got,
    applyRelocations() {
      const pointers = new Map<bigint, Pointer>();
      const distances: Distance[] = [];
      for (const table of tables) {
        const { sites, failed } = apply(table, layout.contents[table.section]);
        refuseFailed(failed, headers[table.section].name);
        for (const { place } of sites.filter(isPointer))
          pointers.set(place.address, externals.pointerTo(place.read(word)));
        if (headers[table.section].flags & SectionFlag.execute) continue;
        for (const site of sites)
          if (!isPointer(site)) distances.push({ place: site.place.address, target: site.symbol });
      }
      return { pointers: new Map([...pointers, ...got.pointers]), distances };
    },
    relocated(section, content) {
      const copy = new Uint8Array(content);
      for (const table of readTables(file, symbols.length, (target) => target === section)) apply(table, copy);
      return copy;
    },
  };
}

/** The symbols as relocations see them: that of an indirect function lies at its resolver, and leads to a stub. */
function withIndirectStubs(
  symbols: readonly ElfSymbol[],
  externals: Externals,
  hasThumb: boolean,
): readonly ElfSymbol[] {
  if (!symbols.some(isIndirect)) return symbols;
  const { all } = new IndirectFunctions(
    symbols.map((symbol) => ({ ...symbol, isVisible: !symbol.isLocal })),
    [],
  );
  const stubs = new Map(all.map((picked) => [picked.indirect?.resolver, externals.addFunction(picked, hasThumb)]));
  return symbols.map((symbol) => (isIndirect(symbol) ? { ...symbol, value: stubs.get(symbol.value) ?? 0n } : symbol));
}

function refuseFailed([site]: readonly Site[], section: string): void {
  const isForUnwinder = /^\.(eh_frame|gcc_except_table|ARM\.ex)/.test(section);
  if (site === undefined || isForUnwinder) return;
  const relocation = `relocation type ${site.type} (for ${quote(site.symbolName)}, in section ${quote(section)})`;
  throw new FormatError(`${relocation} is not supported: link the object first`);
}

function relocatorOf({ machine, reader, flags }: ElfFile): Relocator | null {
  const { isBigEndian, wordSize } = reader;
  if (machine === Machine.riscV) return riscV(wordSize);
  if (wordSize === 8) {
    if (isBigEndian) return null;
    return { [Machine.x86_64]: X86_64, [Machine.aarch64]: AARCH64 }[machine] ?? null;
  }
  const isN32 = (flags & 0x20) !== 0;
  if (machine === Machine.mips) return isN32 ? null : MIPS_O32;
  if (machine === Machine.powerPc) return POWER_PC;
  if (machine === Machine.x86_64) return X32;
  return isBigEndian ? null : ({ [Machine.x86]: X86, [Machine.arm]: ARM }[machine] ?? null);
}

function commonRoom({ section, size }: ElfSymbol): number {
  return section === SectionIndex.common ? alignUp(size, COMMON_ALIGNMENT) : 0;
}

function readTables(file: ElfFile, symbolCount: number, isWanted: (section: number) => boolean): RelocationTable[] {
  let room = file.reader.length;
  return file.sections.flatMap((header) => {
    const isKnown = isRelocationTable(header);
    if (!(isKnown || looksLikeRelocations(file, header)) || !isWanted(header.info)) return [];
    const name = `section ${quote(header.name)}`;
    if (!isKnown) {
      throw new FormatError(
        `${name} holds relocations in an unknown form (sh_type ${hex(header.type)}): link the object first`,
      );
    }
    if (header.info >= file.sections.length)
      throw new FormatError(`sh_info of ${name} is ${header.info}: no such section`);
    room -= sectionBytes(file, header).length;
    if (room < 0) throw new FormatError(`${name} overlaps other tables of relocations`);
    const relocations = readRelocationSection(file, header).filter(({ type }) => type !== 0);
    if (relocations.some(({ symbol }) => symbol >= symbolCount))
      throw new FormatError(`${name} names a symbol that does not exist`);
    return [{ section: header.info, relocations }];
  });
}

/** Like every table of relocations, it names the symbol table and a section. A group names a symbol instead. */
function looksLikeRelocations({ sections }: ElfFile, { type, link, info }: SectionHeader): boolean {
  const GROUP = 17;
  return type !== GROUP && sections[link]?.type === SectionType.symbols && info > 0 && info < sections.length;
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

function siteOf({ type, addend, symbol: symbolIndex }: Relocation, place: Place, symbols: readonly ElfSymbol[]): Site {
  const { value, name, isLocal, type: symbolType, section } = symbols[symbolIndex];
  const isImport = section === SectionIndex.undefined && name !== "";
  const isDefinedFunction = symbolType === SymbolType.function && section !== SectionIndex.undefined;
  const symbol = { symbol: value, symbolName: name, symbolIndex, isLocal, isImport, isDefinedFunction };
  return { type, place, ...symbol, addend: addend ?? 0n, hasAddend: addend !== null };
}
