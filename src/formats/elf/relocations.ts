import { FormatError } from "../error.ts";
import { Cursor, type Reader } from "../reader.ts";
import type { Dynamic } from "./dynamic.ts";
import { type ElfFile, occupiesMemory, type SectionHeader, SectionType, sectionBytes } from "./headers.ts";
import { Machine } from "./machines.ts";

export interface Relocation {
  readonly address: bigint;
  readonly type: number;
  readonly symbol: number;
  /** Null: the addend is what the place holds. */
  readonly addend: bigint | null;
}

/** `slot` and `jump-slot` hold a symbol's address and ignore what the place held. */
export type Effect =
  | "absolute"
  | "relative"
  | "slot"
  | "jump-slot"
  | "copy"
  | "indirect"
  | "module"
  | "block-offset"
  | "thread-offset"
  | "descriptor";

type Effects = Readonly<Record<number, Effect>>;

const Group = { sharesInfo: 1, sharesStep: 2, sharesAddend: 4, hasAddends: 8 } as const;

const HAS_ADDENDS = 4n;
const Changes = { symbol: 1n, type: 2n, addend: 4n } as const;

/** What each dynamic relocation type does, from the processors' ABI supplements. */
export function effectsOf({ machine, reader }: ElfFile): Effects {
  const isWide = reader.wordSize === 8;
  const run = (first: number): Effects => ({
    [first]: "copy",
    [first + 1]: "slot",
    [first + 2]: "jump-slot",
    [first + 3]: "relative",
  });
  const threadLocal = (module: number, blockOffset: number, threadOffset: number): Effects => ({
    [module]: "module",
    [blockOffset]: "block-offset",
    [threadOffset]: "thread-offset",
  });
  switch (machine) {
    case Machine.x86_64:
      return { [isWide ? 1 : 10]: "absolute", ...run(5), ...threadLocal(16, 17, 18), 36: "descriptor", 37: "indirect" };
    case Machine.x86:
      return { 1: "absolute", ...run(5), ...threadLocal(35, 36, 14), 41: "descriptor", 42: "indirect" };
    case Machine.aarch64:
      return { 257: "absolute", ...run(1024), ...threadLocal(1028, 1029, 1030), 1031: "descriptor", 1032: "indirect" };
    case Machine.arm:
      return { 2: "absolute", ...run(20), ...threadLocal(17, 18, 19), 160: "indirect" };
    case Machine.riscV: {
      const sized = isWide
        ? { 2: "absolute" as const, ...threadLocal(7, 9, 11) }
        : { 1: "absolute" as const, ...threadLocal(6, 8, 10) };
      return { ...sized, 3: "relative", 4: "copy", 5: "jump-slot", 12: "descriptor", 58: "indirect" };
    }
    case Machine.mips: {
      const sized = isWide ? threadLocal(40, 41, 48) : threadLocal(38, 39, 47);
      return { ...sized, 3: "absolute", 51: "slot", 126: "copy", 127: "jump-slot", 128: "indirect" };
    }
    case Machine.powerPc:
      return { 1: "absolute", 24: "absolute", ...run(19), ...threadLocal(68, 78, 73), 248: "indirect" };
    case Machine.powerPc64:
      return {
        38: "absolute",
        43: "absolute",
        ...run(19),
        ...threadLocal(68, 78, 73),
        247: "indirect",
        248: "indirect",
      };
    default:
      return {};
  }
}

function readRelocations(file: ElfFile, table: Reader, hasAddends: boolean): Relocation[] {
  const word = table.wordSize;
  const entrySize = (hasAddends ? 3 : 2) * word;
  return Array.from({ length: Math.floor(table.length / entrySize) }, (_, index) => {
    const at = index * entrySize;
    const address = table.word(at);
    const addend = hasAddends ? BigInt.asIntN(8 * word, table.word(at + 2 * word)) : null;
    if (word === 4) return { address, addend, type: table.u32(at + 4) & 0xff, symbol: table.u32(at + 4) >>> 8 };
    // 64-bit MIPS packs three types as single bytes, in the same order for both byte orders.
    if (file.machine === Machine.mips) return { address, addend, type: table.u8(at + 15), symbol: table.u32(at + 8) };
    const [symbolAt, typeAt] = table.isBigEndian ? [8, 12] : [12, 8];
    return { address, addend, type: table.u32(at + typeAt), symbol: table.u32(at + symbolAt) };
  });
}

export function isRelocationTable({ type }: SectionHeader): boolean {
  return type === SectionType.rel || type === SectionType.rela || type === SectionType.compactRelocations;
}

export function readRelocationSection(file: ElfFile, header: SectionHeader): Relocation[] {
  const table = sectionBytes(file, header);
  if (header.type !== SectionType.compactRelocations)
    return readRelocations(file, table, header.type === SectionType.rela);
  // LLVM gives ordinary tables this type there.
  if (file.machine === Machine.mips) throw new FormatError(`${table.name} is CREL, which is not defined for MIPS`);
  return readCompactRelocations(table);
}

export function readDynamicRelocations(file: ElfFile, dynamic: Dynamic): Relocation[] {
  const DT_RELA = 7;
  const tables: [Reader | null, boolean][] = [
    [dynamic.table("DT_REL", "DT_RELSZ"), false],
    [dynamic.table("DT_RELA", "DT_RELASZ"), true],
    [dynamic.table("DT_JMPREL", "DT_PLTRELSZ"), dynamic.number("DT_PLTREL") === DT_RELA],
  ];
  if (dynamic.strings === null) {
    // A static executable applies its own indirect relocations, and only a section header shows where they are.
    for (const type of [SectionType.rel, SectionType.rela]) {
      const section = file.sections.findLast((candidate) => candidate.type === type && occupiesMemory(candidate));
      if (section !== undefined) tables.push([sectionBytes(file, section), type === SectionType.rela]);
    }
  }
  const compact = dynamic.table("DT_CREL");
  return [
    ...(compact === null ? [] : readCompactRelocations(compact)),
    ...readAndroidRelocations(file, dynamic.table("DT_ANDROID_REL", "DT_ANDROID_RELSZ"), false),
    ...readAndroidRelocations(file, dynamic.table("DT_ANDROID_RELA", "DT_ANDROID_RELASZ"), true),
    ...tables.flatMap(([table, hasAddends]) => (table === null ? [] : readRelocations(file, table, hasAddends))),
  ];
}

/** Android packs relocations as differences, in groups that may share a step, a type and symbol, or an addend. */
function readAndroidRelocations(file: ElfFile, table: Reader | null, hasAddends: boolean): Relocation[] {
  if (table === null) return [];
  if (table.string(0, 4) !== "APS2") throw new FormatError(`${table.name} does not start with APS2`);
  const cursor = new Cursor(table, 4);
  const bits = 8 * table.wordSize;
  const typeBits = bits === 64 ? 32 : 8;
  const count = Number(cursor.signedLeb());
  if (count > file.reader.length / table.wordSize)
    throw new FormatError(`${table.name} lists more words than the file has`);
  const relocations: Relocation[] = [];
  let address = cursor.signedLeb();
  let addend = 0n;
  while (relocations.length < count) {
    const end = Math.min(count, relocations.length + Number(cursor.signedLeb()));
    const flags = Number(cursor.signedLeb());
    const step = flags & Group.sharesStep ? cursor.signedLeb() : null;
    const sharedInfo = flags & Group.sharesInfo ? cursor.signedLeb() : null;
    if (!(flags & Group.hasAddends)) addend = 0n;
    else if (flags & Group.sharesAddend) addend += cursor.signedLeb();
    while (relocations.length < end) {
      address = BigInt.asUintN(bits, address + (step ?? cursor.signedLeb()));
      const info = BigInt.asUintN(bits, sharedInfo ?? cursor.signedLeb());
      if (flags & Group.hasAddends && !(flags & Group.sharesAddend)) addend += cursor.signedLeb();
      const [type, symbol] = [Number(BigInt.asUintN(typeBits, info)), Number(info >> BigInt(typeBits))];
      relocations.push({ address, type, symbol, addend: hasAddends ? addend : null });
    }
  }
  return relocations;
}

/**
 * CREL, LLVM's compact form. A header gives the count, whether there are addends, and a power of two that scales all
 * offsets. Each entry is a step from the one before, whose low bits say which of its other fields change too.
 */
export function readCompactRelocations(table: Reader): Relocation[] {
  const cursor = new Cursor(table);
  const header = cursor.unsignedLeb();
  const count = Number(header >> 3n);
  if (count > table.length) throw new FormatError(`${table.name} lists more relocations than it has bytes`);
  const hasAddends = (header & HAS_ADDENDS) !== 0n;
  const bits = 8 * table.wordSize;
  const stepFrom = (value: number): number => Number(BigInt.asUintN(32, BigInt(value) + cursor.signedLeb()));
  let [offset, addend, symbol, type] = [0n, 0n, 0, 0];
  return Array.from({ length: count }, () => {
    const step = cursor.unsignedLeb();
    offset += step >> (hasAddends ? 3n : 2n);
    if (step & Changes.symbol) symbol = stepFrom(symbol);
    if (step & Changes.type) type = stepFrom(type);
    if (hasAddends && step & Changes.addend) addend = BigInt.asIntN(bits, addend + cursor.signedLeb());
    return { address: BigInt.asUintN(bits, offset << (header & 3n)), type, symbol, addend: hasAddends ? addend : null };
  });
}

/** The places that a RELR table lists: an even word is an address, an odd one a bitmap of the words that follow. */
export function* packedRelativePlaces(table: Reader): Generator<bigint> {
  const word = BigInt(table.wordSize);
  let next = 0n;
  for (let at = 0; at + table.wordSize <= table.length; at += table.wordSize) {
    const entry = table.word(at);
    if ((entry & 1n) === 0n) {
      yield entry;
      next = entry + word;
      continue;
    }
    for (let bits = entry >> 1n, place = next; bits !== 0n; bits >>= 1n, place += word) {
      if (bits & 1n) yield place;
    }
    next += (8n * word - 1n) * word;
  }
}
