import { FormatError, hex } from "../error.ts";
import type { CodeRange, ImageSymbol, Section } from "../image.ts";
import type { LoadedMemory } from "../loaded-memory.ts";
import { Cursor, type Reader } from "../reader.ts";
import { contains, disjoint, endOf, lower } from "../spans.ts";
import { signExtend } from "../stub-patterns.ts";
import { type ElfFile, findSegment, SegmentType } from "./headers.ts";
import { isColdPart } from "./image-symbols.ts";
import { Machine } from "./machines.ts";

/** What a CIE says of the FDEs that refer to it. */
interface CommonEntry {
  readonly hasAugmentation: boolean;
  readonly addressEncoding: number;
  readonly handlerEncoding: number;
}

const OMITTED = 0xff;
const FORMAT_BITS = 0x0f;
const PC_RELATIVE = 0x10;

export function readCodeRanges(file: ElfFile, memory: LoadedMemory, sections: readonly Section[]): CodeRange[] {
  const frames = sections.find(({ name }) => name === ".eh_frame");
  const index = findSegment(file, SegmentType.frameIndex);
  let ranges: CodeRange[] = [];
  if (frames !== undefined) {
    ranges = readFrames(memory.read(".eh_frame", frames.address, frames.size), frames.address, Infinity);
  } else if (index !== undefined) {
    const header = memory.read(".eh_frame_hdr", index.address, index.size);
    const cursor = new Cursor(header, 4);
    const address = memory.wrap(readEncoded(cursor, header.u8(1), index.address));
    // Without the C runtime's end marker, only this count says where the entries stop.
    const count = header.u8(2) === OMITTED ? Infinity : Number(readEncoded(cursor, header.u8(2), index.address));
    ranges = readFrames(memory.read(".eh_frame", address), address, count);
  }
  return file.machine === Machine.arm ? ranges.concat(readExceptionIndex(file, memory, sections)) : ranges;
}

function readFrames(table: Reader, base: bigint, count: number): CodeRange[] {
  const ranges: CodeRange[] = [];
  const commonEntries = new Map<number, CommonEntry>();
  for (let at = 0; at + 8 <= table.length && ranges.length < count; ) {
    const length = table.u32(at);
    if (length === 0) break;
    const cursor = new Cursor(table.part("an .eh_frame entry", at, 4 + length), 8);
    const distance = table.u32(at + 4);
    if (distance === 0) {
      commonEntries.set(at, readCommonEntry(cursor));
    } else {
      const common = commonEntries.get(at + 4 - distance);
      if (common === undefined) throw new FormatError(`the FDE at offset ${hex(at)} of .eh_frame has no CIE`);
      ranges.push(readFrame(cursor, common, base + BigInt(at)));
    }
    at += 4 + length;
  }
  return ranges;
}

function readCommonEntry(cursor: Cursor): CommonEntry {
  const version = cursor.u8();
  const augmentation = cursor.string();
  if (version >= 4) cursor.skip(2);
  cursor.unsignedLeb(); // Code alignment.
  cursor.signedLeb(); // Data alignment.
  if (version === 1) cursor.u8();
  else cursor.unsignedLeb();
  const entry = { hasAugmentation: augmentation.startsWith("z"), addressEncoding: 0, handlerEncoding: OMITTED };
  if (!entry.hasAugmentation) return entry;
  cursor.unsignedLeb();
  for (const letter of augmentation) {
    if (letter === "R") entry.addressEncoding = cursor.u8();
    else if (letter === "L") entry.handlerEncoding = cursor.u8();
    else if (letter === "P") readEncoded(cursor, cursor.u8() & FORMAT_BITS, 0n);
  }
  return entry;
}

function readFrame(cursor: Cursor, common: CommonEntry, base: bigint): CodeRange {
  const address = BigInt.asUintN(8 * cursor.reader.wordSize, readEncoded(cursor, common.addressEncoding, base));
  const size = Number(readEncoded(cursor, common.addressEncoding & FORMAT_BITS, base));
  let hasHandlers = false;
  if (common.hasAugmentation) {
    const length = Number(cursor.unsignedLeb());
    const end = cursor.offset + length;
    hasHandlers =
      common.handlerEncoding !== OMITTED && readEncoded(cursor, common.handlerEncoding & FORMAT_BITS, 0n) !== 0n;
    cursor.offset = end;
  }
  return { address, size, isFragment: startsMidFrame(cursor), hasHandlers };
}

/** A function's first rule comes after its first instruction. A cold part has rules before it. */
function startsMidFrame(cursor: Cursor): boolean {
  if (cursor.isAtEnd) return false;
  const opcode = cursor.u8();
  const savesRegister = opcode >> 6 === 2 || opcode === 0x05 || opcode === 0x10 || opcode === 0x11;
  if (opcode === 0x0c) cursor.unsignedLeb();
  const growsFrame = (opcode === 0x0c || opcode === 0x0e) && cursor.unsignedLeb() !== 0n;
  return savesRegister || growsFrame || opcode === 0x0f;
}

/** `base` is the address of the cursor's first byte. */
function readEncoded(cursor: Cursor, encoding: number, base: bigint): bigint {
  const origin = (encoding & 0x70) === PC_RELATIVE ? base + BigInt(cursor.offset) : 0n;
  const { reader } = cursor;
  switch (encoding & FORMAT_BITS) {
    case 0x0:
      return origin + reader.word(cursor.skip(reader.wordSize));
    case 0x1:
      return origin + cursor.unsignedLeb();
    case 0x2:
      return origin + BigInt(reader.u16(cursor.skip(2)));
    case 0x3:
      return origin + BigInt(reader.u32(cursor.skip(4)));
    case 0x4:
    case 0xc:
      return origin + reader.u64(cursor.skip(8));
    case 0x9:
      return origin + cursor.signedLeb();
    case 0xa:
      return origin + BigInt(signExtend(reader.u16(cursor.skip(2)), 16));
    case 0xb:
      return origin + BigInt(reader.i32(cursor.skip(4)));
    default:
      throw new FormatError(`${reader.name} has the unknown pointer encoding ${hex(encoding)}`);
  }
}

function readExceptionIndex(file: ElfFile, memory: LoadedMemory, sections: readonly Section[]): CodeRange[] {
  const segment = findSegment(file, SegmentType.armExceptionIndex);
  if (segment === undefined) return [];
  const CANNOT_UNWIND = 1;
  const table = memory.read(".ARM.exidx", segment.address, segment.size);
  const target = (at: number): bigint => segment.address + BigInt(at + signExtend(table.u32(at), 31));
  const ranges: CodeRange[] = [];
  for (let at = 0; at + 8 <= table.length; at += 8) {
    const address = target(at) & ~1n;
    const section = sections.find((candidate) => contains(candidate, address));
    // The linker makes such entries for any code that has no table, whether or not a function starts there.
    if (section === undefined || table.u32(at + 4) === CANNOT_UNWIND) continue;
    const next = at + 16 <= table.length ? target(at + 8) & ~1n : endOf(section);
    const end = lower(next, endOf(section));
    const hasHandlers = table.i32(at + 4) >= 0 && memory.read(".ARM.extab", target(at + 4)).i32(0) >= 0;
    ranges.push({ address, size: Number(end - address), isFragment: false, hasHandlers });
  }
  return ranges;
}

/** The ranges that are the program's own code, with the cold parts that only symbols show. */
export function functionRanges(
  frames: readonly CodeRange[],
  sections: readonly Section[],
  symbols: readonly ImageSymbol[],
  stubs: ReadonlyMap<bigint, unknown>,
): CodeRange[] {
  const code = sections.filter(({ role }) => role === "code");
  const coldParts = symbols.filter(isColdPart);
  const coldAddresses = new Set(coldParts.map(({ address }) => address));
  const ranges = [
    ...frames.map((range) => (coldAddresses.has(range.address) ? { ...range, isFragment: true } : range)),
    ...coldParts.map(({ address, size }) => ({ address, size, isFragment: true })),
  ];
  const isInCode = (range: CodeRange): boolean =>
    code.some((section) => contains(section, range.address) && endOf(range) <= endOf(section));
  return disjoint(ranges.filter((range) => !stubs.has(range.address) && isInCode(range)));
}
