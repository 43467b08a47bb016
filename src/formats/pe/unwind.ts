import type { CodeRange } from "../image.ts";
import type { Reader } from "../reader.ts";
import { disjoint } from "../spans.ts";
import { Machine, type PeFile } from "./headers.ts";

export function readCodeRanges(file: PeFile): CodeRange[] {
  const directory = file.directory("exception");
  if (directory === null || (file.machine !== Machine.x86_64 && file.machine !== Machine.arm64)) return [];
  const table = file.read("the exception directory", directory.start, directory.size);
  const [entrySize, readEntry] = file.machine === Machine.x86_64 ? [12, readX64Entry] : [8, readArm64Entry];
  return disjoint(
    Array.from({ length: Math.floor(table.length / entrySize) }, (_, index) =>
      readEntry(file, table, index * entrySize),
    ),
  );
}

function readX64Entry(file: PeFile, table: Reader, at: number): CodeRange {
  const range = { address: file.addressOf(table.u32(at)), size: table.u32(at + 4) - table.u32(at) };
  const refersToEntry = (table.u32(at + 8) & 1) !== 0;
  if (refersToEntry) return { ...range, isFragment: true };
  const info = file.read("unwind information", table.u32(at + 8), 4);
  const flags = info.u8(0) >> 3;
  const isChained = (flags & 4) !== 0;
  // GCC does not chain a cold part: it repeats the frame's description, with no prologue.
  const hasFrameWithoutPrologue = info.u8(1) === 0 && info.u8(2) > 0;
  return { ...range, isFragment: isChained || hasFrameWithoutPrologue, hasHandlers: (flags & 3) !== 0 };
}

function readArm64Entry(file: PeFile, table: Reader, at: number): CodeRange {
  const address = file.addressOf(table.u32(at));
  const word = table.u32(at + 4);
  const isPacked = (word & 3) !== 0;
  if (isPacked) return { address, size: ((word >>> 2) & 0x7ff) * 4, isFragment: (word & 3) === 2 };
  const info = file.read("unwind information", word);
  const header = info.u32(0);
  const isExtended = header >>> 22 === 0;
  const hasOneEpilogue = (header & (1 << 21)) !== 0;
  const scopeCount = hasOneEpilogue ? 0 : isExtended ? info.u16(4) : (header >>> 22) & 31;
  const END_OF_OWN_CODES = 0xe5;
  const isFragment = info.u8((isExtended ? 8 : 4) + 4 * scopeCount) === END_OF_OWN_CODES;
  return { address, size: (header & 0x3ffff) * 4, isFragment, hasHandlers: (header & (1 << 20)) !== 0 };
}
