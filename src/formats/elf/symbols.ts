import { FormatError } from "../error.ts";
import type { Reader } from "../reader.ts";
import type { Dynamic } from "./dynamic.ts";
import { type ElfFile, SectionType, sectionBytes } from "./headers.ts";
import { Machine } from "./machines.ts";

export const SymbolType = {
  none: 0,
  object: 1,
  function: 2,
  section: 3,
  file: 4,
  common: 5,
  threadLocal: 6,
  indirect: 10,
} as const;
export const SectionIndex = { undefined: 0, absolute: 0xfff1, common: 0xfff2 } as const;

export interface ElfSymbol {
  readonly name: string;
  readonly value: bigint;
  readonly size: number;
  readonly type: number;
  readonly section: number;
  readonly isLocal: boolean;
  readonly isWeak: boolean;
  /** Other files can bind to it. */
  readonly isVisible: boolean;
  readonly version: string | null;
  /** The library that its version is needed from. */
  readonly library: string | null;
}

interface Version {
  readonly version: string;
  readonly library: string | null;
}

const MAX_VERSIONS = 0x8000;

export function symbolSize(reader: Reader): number {
  return reader.wordSize === 8 ? 24 : 16;
}

export function readStaticSymbols(file: ElfFile): ElfSymbol[] {
  const section = file.sections.find(({ type }) => type === SectionType.symbols);
  if (section === undefined) return [];
  const namesSection = file.sections[section.link];
  if (namesSection === undefined)
    throw new FormatError(`the symbol table's sh_link is ${section.link}: no such section`);
  const table = sectionBytes(file, section);
  const names = sectionBytes(file, namesSection);
  return Array.from({ length: Math.floor(table.length / symbolSize(table)) }, (_, index) => {
    const symbol = withModeBit(file, readSymbol(table, index, names), table, index);
    // The linker writes the version into the name here; the dynamic table has it in its own place.
    const at = symbol.name.indexOf("@");
    return at > 0 ? { ...symbol, name: symbol.name.slice(0, at) } : symbol;
  });
}

/** No header gives their count: it is what the hash table covers, or `usedCount` if relocations reach further. */
export function readDynamicSymbols(file: ElfFile, dynamic: Dynamic, usedCount: number): ElfSymbol[] {
  const rest = dynamic.table("DT_SYMTAB");
  if (rest === null) return [];
  const names = dynamic.strings;
  if (names === null) throw new FormatError("the dynamic section has DT_SYMTAB, but no DT_STRTAB");
  const count = Math.max(usedCount, hashedCount(file, dynamic));
  const table = rest.part("the dynamic symbol table", 0, count * symbolSize(rest));
  const versionIndexes = dynamic.table("DT_VERSYM");
  const versions = readVersions(dynamic);
  return Array.from({ length: count }, (_, index) => ({
    ...readSymbol(table, index, names),
    ...versions.get((versionIndexes?.u16(2 * index) ?? 0) & 0x7fff),
  }));
}

function readSymbol(table: Reader, index: number, names: Reader): ElfSymbol {
  const at = index * symbolSize(table);
  const [valueAt, infoAt] = table.wordSize === 8 ? [at + 8, at + 4] : [at + 4, at + 12];
  const info = table.u8(infoAt);
  const binding = info >> 4;
  const visibility = table.u8(infoAt + 1) & 3;
  return {
    name: names.string(table.u32(at)),
    value: table.word(valueAt),
    size: table.size(valueAt + table.wordSize),
    type: info & 0xf,
    section: table.u16(infoAt + 2),
    isLocal: binding === 0,
    isWeak: binding === 2,
    isVisible: binding !== 0 && (visibility === 0 || visibility === 3),
    version: null,
    library: null,
  };
}

/** On MIPS, only the dynamic table gives compressed code an odd address. The static one marks it in `st_other`. */
function withModeBit(file: ElfFile, symbol: ElfSymbol, table: Reader, index: number): ElfSymbol {
  if (file.machine !== Machine.mips || symbol.type !== SymbolType.function) return symbol;
  const other = table.u8(index * symbolSize(table) + (table.wordSize === 8 ? 5 : 13));
  const isCompressed = (other & 0xf0) === 0xf0 || (other & 0xc0) === 0x80;
  return isCompressed && symbol.section !== SectionIndex.undefined ? { ...symbol, value: symbol.value | 1n } : symbol;
}

function hashedCount(file: ElfFile, dynamic: Dynamic): number {
  if (file.machine === Machine.mips) return dynamic.number("DT_MIPS_SYMTABNO");
  const table = dynamic.table("DT_GNU_HASH");
  if (table === null) return dynamic.table("DT_HASH")?.u32(4) ?? 0;
  const firstHashed = table.u32(4);
  const bucketsAt = 16 + table.u32(8) * table.wordSize;
  const chainsAt = bucketsAt + 4 * table.u32(0);
  let last = 0;
  for (let at = bucketsAt; at < chainsAt; at += 4) last = Math.max(last, table.u32(at));
  if (last < firstHashed) return firstHashed;
  while ((table.u32(chainsAt + 4 * (last - firstHashed)) & 1) === 0) last++;
  return last + 1;
}

function readVersions(dynamic: Dynamic): Map<number, Version> {
  const versions = new Map<number, Version>();
  let count = 0;
  function* chain(table: Reader, start: number, nextField: number): Generator<number> {
    for (let at = start, step = 1; step !== 0; at += step) {
      if (++count > MAX_VERSIONS) throw new FormatError(`${table.name} lists more than ${MAX_VERSIONS} versions`);
      yield at;
      step = table.u32(at + nextField);
    }
  }

  const definitions = dynamic.table("DT_VERDEF");
  if (definitions !== null) {
    for (const at of chain(definitions, 0, 16)) {
      const namesTheFile = (definitions.u16(at + 2) & 1) !== 0;
      if (namesTheFile) continue;
      const version = dynamic.string(definitions.u32(at + definitions.u32(at + 12)));
      versions.set(definitions.u16(at + 4), { version, library: null });
    }
  }
  const needs = dynamic.table("DT_VERNEED");
  if (needs !== null) {
    for (const at of chain(needs, 0, 12)) {
      const library = dynamic.string(needs.u32(at + 4));
      for (const entry of chain(needs, at + needs.u32(at + 8), 12)) {
        versions.set(needs.u16(entry + 6) & 0x7fff, { version: dynamic.string(needs.u32(entry + 8)), library });
      }
    }
  }
  return versions;
}
