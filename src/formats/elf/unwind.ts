import { OMITTED, readEncoded, readFrames } from "../dwarf/frames.ts";
import type { CodeRange, ImageSymbol, Section } from "../image.ts";
import type { LoadedMemory } from "../loaded-memory.ts";
import { Cursor, type Reader } from "../reader.ts";
import { contains, disjoint, endOf, lower } from "../spans.ts";
import { signExtend } from "../stub-patterns.ts";
import { type ElfFile, findSegment, SegmentType } from "./headers.ts";
import { isColdPart } from "./image-symbols.ts";
import { Machine } from "./machines.ts";

export function readCodeRanges(file: ElfFile, memory: LoadedMemory, sections: readonly Section[]): CodeRange[] {
  const frames = sections.find(({ name }) => name === ".eh_frame");
  const index = findSegment(file, SegmentType.frameIndex);
  let ranges: CodeRange[] = [];
  if (frames !== undefined) {
    ranges = frameRanges(memory.read(".eh_frame", frames.address, frames.size), frames.address, Infinity);
  } else if (index !== undefined) {
    const header = memory.read(".eh_frame_hdr", index.address, index.size);
    const cursor = new Cursor(header, 4);
    const address = memory.wrap(readEncoded(cursor, header.u8(1), index.address));
    // Without the C runtime's end marker, only this count says where the entries stop.
    const count = header.u8(2) === OMITTED ? Infinity : Number(readEncoded(cursor, header.u8(2), index.address));
    ranges = frameRanges(memory.read(".eh_frame", address), address, count);
  }
  return file.machine === Machine.arm ? ranges.concat(readExceptionIndex(file, memory, sections)) : ranges;
}

function frameRanges(table: Reader, base: bigint, count: number): CodeRange[] {
  return Array.from(readFrames(table, base, count), ({ address, size, hasHandlers, instructions }) => {
    return { address, size, isFragment: startsMidFrame(new Cursor(instructions)), hasHandlers };
  });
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
