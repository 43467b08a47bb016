// The tables of a COFF object, as Microsoft's compilers, Clang and MinGW write them: sections, symbols and relocations.

import { FormatError, LINK_TIME_CODE, quote } from "../error.ts";
import { Machine } from "../pe/headers.ts";
import { Reader } from "../reader.ts";

export const SectionFlag = {
  zeros: 0x80,
  linkerInput: 0x200,
  removed: 0x800,
  manyRelocations: 0x1000000,
  discardable: 0x2000000,
  execute: 0x20000000,
  write: 0x80000000,
} as const;
export const StorageClass = { external: 2, static: 3, weakExternal: 105 } as const;
export const SectionNumber = { undefined: 0, absolute: -1 } as const;

export interface CoffRelocation {
  readonly offset: number;
  readonly symbol: CoffSymbol;
  readonly type: number;
}

export interface CoffSection {
  readonly name: string;
  readonly size: number;
  readonly alignment: number;
  readonly flags: number;
  /** Empty for zeros. */
  readonly bytes: Uint8Array;
  readonly relocations: readonly CoffRelocation[];
}

export interface CoffSymbol {
  readonly name: string;
  /** An offset in its section; for one that is undefined, the size of a common variable or 0. */
  readonly value: number;
  /** Counted from 1. */
  readonly section: number;
  readonly storage: number;
  readonly isFunction: boolean;
  /** What a weak external stands for where nothing else defines it. */
  fallback?: CoffSymbol;
}

export interface CoffFile {
  readonly reader: Reader;
  readonly machine: number;
  readonly sections: readonly CoffSection[];
  readonly symbols: readonly CoffSymbol[];
}

const THUMB = 0x1c4;
const MACHINES: readonly number[] = [...Object.values(Machine), THUMB];
const HEADER_SIZE = 20;
/** `/bigobj` has counts and section numbers of 32 bits. */
const BIG_HEADER_SIZE = 56;
const BIG_CLASS_START = 0xd1baa1c7;
const SECTION_SIZE = 40;
const RELOCATION_SIZE = 10;
const DEFAULT_ALIGNMENT = 16;
const BASE_64 = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

/** The other things that the linker takes all start with a machine of 0 and a count of 0xffff. */
function isExtended(file: Reader): boolean {
  return file.u32(0) === 0xffff0000 && file.u16(4) <= 2 && MACHINES.includes(file.u16(6));
}

/** There is no magic number, and bare code may start like a machine's. So the first section's name must fit too. */
export function isCoffObject(bytes: Uint8Array): boolean {
  if (bytes.length < HEADER_SIZE) return false;
  const file = new Reader(bytes, "the file", { isBigEndian: false, wordSize: 4 });
  if (isExtended(file)) return true;
  if (!MACHINES.includes(file.u16(0)) || file.u16(16) !== 0 || bytes.length < HEADER_SIZE + SECTION_SIZE) return false;
  const tablesEnd = HEADER_SIZE + SECTION_SIZE * file.u16(2);
  return file.u16(2) > 0 && file.u32(8) >= tablesEnd && /^[./\w][!-~]*$/.test(file.string(HEADER_SIZE, 8));
}

/** A member of an import library that only names a function of a DLL. */
export function isImportRecord(bytes: Uint8Array): boolean {
  return isCoffObject(bytes) && bytes[0] === 0 && bytes[4] === 0;
}

export function readCoffFile(bytes: Uint8Array): CoffFile {
  if (isImportRecord(bytes))
    throw new FormatError("it only names a function of a DLL, and holds no code: give the DLL");
  const narrow = new Reader(bytes, "the file", { isBigEndian: false, wordSize: 4 });
  const isBig = isExtended(narrow);
  if (isBig && narrow.u32(12) !== BIG_CLASS_START) throw new FormatError(LINK_TIME_CODE);
  const machine = narrow.u16(isBig ? 6 : 0);
  const wordSize = machine === Machine.x86 || machine === THUMB ? 4 : 8;
  const reader = new Reader(bytes, "the file", { isBigEndian: false, wordSize });
  const sectionCount = isBig ? reader.u32(44) : reader.u16(2);
  const symbolsAt = reader.u32(isBig ? 48 : 8);
  const symbolSize = isBig ? 20 : 18;
  const symbolTable = reader.part("the symbol table", symbolsAt, symbolSize * reader.u32(isBig ? 52 : 12));
  const names = reader.part("the string table", symbolsAt + symbolTable.length);
  const byIndex = readSymbols(symbolTable, symbolSize, names);
  const table = reader.part("the section table", isBig ? BIG_HEADER_SIZE : HEADER_SIZE, SECTION_SIZE * sectionCount);

  let room = reader.length;
  const sections = Array.from({ length: sectionCount }, (_, index) => {
    const section = readSection(reader, table.part("a section header", index * SECTION_SIZE), names, byIndex);
    room -= section.bytes.length + RELOCATION_SIZE * section.relocations.length;
    if (room < 0) throw new FormatError(`section ${quote(section.name)} overlaps other sections`);
    return section;
  });
  return { reader, machine, sections, symbols: [...byIndex.values()] };
}

/** By their indexes, which count the auxiliary records too. */
function readSymbols(table: Reader, size: number, names: Reader): Map<number, CoffSymbol> {
  const symbols = new Map<number, CoffSymbol>();
  const FIRST_SPECIAL = 0xff00;
  for (let at = 0; at < table.length; at += size * (1 + table.u8(at + size - 1))) {
    const short = table.u16(at + 12);
    symbols.set(at / size, {
      name: table.u32(at) === 0 ? names.string(table.u32(at + 4)) : table.string(at, 8),
      value: table.u32(at + 8),
      section: size === 20 ? table.i32(at + 12) : short >= FIRST_SPECIAL ? short - 0x10000 : short,
      storage: table.u8(at + size - 2),
      isFunction: table.u16(at + size - 4) >> 4 === 2,
    });
  }
  for (const [index, symbol] of symbols) {
    if (symbol.storage === StorageClass.weakExternal) symbol.fallback = symbols.get(table.u32((index + 1) * size));
  }
  return symbols;
}

function readSection(file: Reader, header: Reader, names: Reader, symbols: Map<number, CoffSymbol>): CoffSection {
  const name = sectionName(header.string(0, 8), names);
  const label = `section ${quote(name)}`;
  const [size, offset, flags] = [header.u32(16), header.u32(20), header.u32(36)];
  const hasBytes = (flags & SectionFlag.zeros) === 0 && offset !== 0;
  const alignmentCode = (flags >>> 20) & 0xf;

  // A count too large for the header is kept in the first relocation, which is no other use.
  const skipped = flags & SectionFlag.manyRelocations ? 1 : 0;
  const count = skipped ? file.u32(header.u32(24)) : header.u16(32);
  const table = file.part(`the relocations of ${label}`, count === 0 ? 0 : header.u32(24), RELOCATION_SIZE * count);
  const relocations = Array.from({ length: Math.max(count - skipped, 0) }, (_, index) => {
    const at = RELOCATION_SIZE * (index + skipped);
    const symbol = symbols.get(table.u32(at + 4));
    if (symbol === undefined) throw new FormatError(`a relocation of ${label} names a symbol that does not exist`);
    return { offset: table.u32(at) - header.u32(12), symbol, type: table.u16(at + 8) };
  });
  return {
    name,
    size,
    flags,
    alignment: alignmentCode === 0 ? DEFAULT_ALIGNMENT : 2 ** (alignmentCode - 1),
    bytes: hasBytes ? file.part(label, offset, size).bytes : new Uint8Array(0),
    relocations: relocations.filter(({ type }) => type !== 0),
  };
}

/** A long name is an offset in the string table: `/123`, or in base 64 after `//`. */
function sectionName(short: string, names: Reader): string {
  if (/^\/\d+$/.test(short)) return names.string(Number(short.slice(1)));
  if (!short.startsWith("//")) return short;
  return names.string([...short.slice(2)].reduce((offset, digit) => 64 * offset + BASE_64.indexOf(digit), 0));
}
