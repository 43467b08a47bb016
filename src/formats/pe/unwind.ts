import { FormatError, hex, readOptional } from "../error.ts";
import type { CodeRange } from "../image.ts";
import type { Reader } from "../reader.ts";
import { disjoint, endOf } from "../spans.ts";
import { Machine, type PeFile } from "./headers.ts";

/** A linked file or an object. The tables hold distances from its base. */
type Unwound = Pick<PeFile, "machine" | "memory" | "addressOf" | "read">;

interface Entry extends CodeRange {
  /** Where the data of its exception handler lies, from the image's base. */
  readonly handlerData?: number;
}

const FUNC_INFO_VERSIONS = [0x19930520, 0x19930521, 0x19930522];
const MAX_HANDLER_RECORDS = 2_000_000;
const MAX_DAMAGED_ENTRIES = 1000;

export function readCodeRanges(file: Unwound, table: Reader, warnings: string[]): CodeRange[] {
  if (file.machine !== Machine.x86_64 && file.machine !== Machine.arm64) return [];
  const [entrySize, readEntry] = file.machine === Machine.x86_64 ? [12, readX64Entry] : [8, readArm64Entry];
  const entries: Entry[] = [];
  const damage: string[] = [];
  for (let at = 0; at + entrySize <= table.length; at += entrySize) {
    // An incremental link leaves room for the entries of functions to come.
    if (table.u32(at) === 0) continue;
    const entry = readOptional(`unwind entry at ${hex(at)}`, damage, () => readEntry(file, table, at));
    if (entry !== null) entries.push(entry);
    if (damage.length > MAX_DAMAGED_ENTRIES)
      throw new FormatError(`more than ${MAX_DAMAGED_ENTRIES} entries are damaged`);
  }
  if (damage.length > 0) warnings.push(damage[0] + (damage.length > 1 ? `; and ${damage.length - 1} more` : ""));
  const funclets = readFunclets(file, new Set(entries.flatMap(({ handlerData }) => handlerData ?? [])));
  const ranges: CodeRange[] = [];
  for (const { handlerData: _, ...range } of disjoint(entries)) {
    const last = ranges.at(-1);
    // ARM64 starts a new entry wherever a function saves more registers.
    if (file.machine === Machine.arm64 && range.isFragment && last !== undefined && endOf(last) === range.address) {
      const hasHandlers = last.hasHandlers || range.hasHandlers;
      ranges[ranges.length - 1] = { ...last, size: last.size + range.size, hasHandlers };
    } else ranges.push(funclets.has(range.address) ? { ...range, isFragment: true } : range);
  }
  return ranges;
}

/**
 * The catch blocks and clean-ups that Microsoft's C++ tables name. They run in the frame of the function they are part
 * of.
 */
function readFunclets(file: Unwound, handlerData: ReadonlySet<number>): Set<bigint> {
  const funclets = new Set<bigint>();
  const wordAt = (relative: number): number | undefined => {
    const address = file.addressOf(relative);
    const isMapped = file.memory.regionAt(address) !== undefined && file.memory.regionAt(address + 3n) !== undefined;
    return isMapped ? file.read("exception data", relative, 4).u32(0) : undefined;
  };
  let budget = MAX_HANDLER_RECORDS;
  const records = (header: number, size: number): number[] => {
    const count = Math.min(wordAt(header) ?? 0, budget);
    budget -= count;
    const start = wordAt(header + 4) ?? 0;
    return Array.from({ length: count }, (_, index) => start + index * size);
  };
  for (const info of new Set([...handlerData].map(wordAt))) {
    if (info === undefined || !FUNC_INFO_VERSIONS.includes((wordAt(info) ?? 0) & 0x1fffffff)) continue;
    const cleanUps = records(info + 4, 8).map((state) => wordAt(state + 4));
    const catches = records(info + 12, 20).flatMap((block) => records(block + 12, 20).map((at) => wordAt(at + 12)));
    for (const relative of [...cleanUps, ...catches]) if (relative) funclets.add(file.addressOf(relative));
  }
  return funclets;
}

function readX64Entry(file: Unwound, table: Reader, at: number): Entry {
  const range = { address: file.addressOf(table.u32(at)), size: table.u32(at + 4) - table.u32(at) };
  const refersToEntry = (table.u32(at + 8) & 1) !== 0;
  if (refersToEntry) return { ...range, isFragment: true };
  const info = file.read("unwind information", table.u32(at + 8), 4);
  const flags = info.u8(0) >> 3;
  const isChained = (flags & 4) !== 0;
  // GCC does not chain a cold part: it repeats the frame's description, with no prologue.
  const hasFrameWithoutPrologue = info.u8(1) === 0 && info.u8(2) > 0;
  const hasHandlers = (flags & 3) !== 0;
  const handlerData = hasHandlers ? table.u32(at + 8) + 8 + 4 * Math.ceil(info.u8(2) / 2) : undefined;
  return { ...range, isFragment: isChained || hasFrameWithoutPrologue, hasHandlers, handlerData };
}

function readArm64Entry(file: Unwound, table: Reader, at: number): Entry {
  const address = file.addressOf(table.u32(at));
  const word = table.u32(at + 4);
  const isPacked = (word & 3) !== 0;
  if (isPacked) return { address, size: ((word >>> 2) & 0x7ff) * 4, isFragment: (word & 3) === 2 };
  const info = file.read("unwind information", word);
  const header = info.u32(0);
  const isExtended = header >>> 22 === 0;
  const hasOneEpilogue = (header & (1 << 21)) !== 0;
  const scopeCount = hasOneEpilogue ? 0 : isExtended ? info.u16(4) : (header >>> 22) & 31;
  const codes = (isExtended ? 8 : 4) + 4 * scopeCount;
  const codesEnd = codes + 4 * (isExtended ? info.u8(6) : header >>> 27);
  const hasHandlers = (header & (1 << 20)) !== 0;
  const handlerData = hasHandlers ? word + codesEnd + 4 : undefined;
  return {
    address,
    size: (header & 0x3ffff) * 4,
    isFragment: endsChained(info, codes, codesEnd),
    hasHandlers,
    handlerData,
  };
}

/** Whether the prologue's unwind codes end in `end_c`, after which come those of the code that ran before. */
function endsChained(info: Reader, start: number, end: number): boolean {
  const [ALLOC_LARGE, ADD_FP, END, END_CHAINED, SAVE_ANY] = [0xe0, 0xe2, 0xe4, 0xe5, 0xe7];
  for (let at = start; at < end; ) {
    const code = info.u8(at);
    if (code === END || code === END_CHAINED) return code === END_CHAINED;
    if (code === ALLOC_LARGE) at += 4;
    else if (code === SAVE_ANY) at += 3;
    else at += code === ADD_FP || (code >= 0xc0 && code < ALLOC_LARGE) ? 2 : 1;
  }
  return false;
}
