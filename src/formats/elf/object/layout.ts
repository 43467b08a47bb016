import { FormatError } from "../../error.ts";
import type { ThreadLocalBlock } from "../../image.ts";
import { LoadedMemory } from "../../loaded-memory.ts";
import { alignmentAt, alignUp } from "../../spans.ts";
import { type ElfFile, SectionFlag, type SectionHeader, SectionType, sectionBytes } from "../headers.ts";
import { threadOffset } from "../runtime.ts";

export interface Layout {
  /** The given headers with their addresses. */
  readonly headers: readonly SectionHeader[];
  /** For each, its bytes within `memory`: a copy, for the relocations to change. */
  readonly contents: readonly Uint8Array[];
  readonly memory: LoadedMemory;
  readonly threadLocal: ThreadLocalBlock | null;
  readonly end: bigint;
}

const GROUPS = ["code", "constants", "data", "thread-local data"] as const;
const MAX_ALIGNMENT = 1 << 16;
const MAX_PADDING = 16 << 20;

/** A header for a section that the loader makes itself. */
export function madeSection(name: string, type: number, flags: number, size: number, alignment: number): SectionHeader {
  return {
    name,
    type,
    flags: flags | SectionFlag.allocate,
    size,
    alignment,
    address: 0n,
    offset: -1,
    link: 0,
    info: 0,
  };
}

/**
 * Places the sections as a linker would, in regions: code, constants, data, thread-local data; in each, the zeros last.
 */
export function layOut(file: ElfFile, unplaced: readonly SectionHeader[], base: bigint): Layout {
  const headers = [...unplaced];
  const contents: Uint8Array[] = unplaced.map(() => new Uint8Array(0));
  const room = 2 * file.reader.length + MAX_PADDING;
  const memory = new LoadedMemory(file.reader, room);
  const hasBytes = (index: number): boolean => headers[index].type !== SectionType.noBits;
  let threadLocal: ThreadLocalBlock | null = null;
  let end = base;
  for (const group of GROUPS) {
    const members = [...headers.keys()].filter((index) => groupOf(headers[index]) === group);
    members.sort((left, right) => Number(hasBytes(right)) - Number(hasBytes(left)));
    const alignmentOf = (index: number): number => alignmentAt(0n, Math.min(headers[index].alignment, MAX_ALIGNMENT));
    const alignment = members.reduce((most, index) => Math.max(most, alignmentOf(index)), 1);
    const isBlock = group === "thread-local data" && members.length > 0;
    if (isBlock) end += BigInt.asUintN(Math.log2(alignment), -end);
    const address = end;
    const skew = Number(address % BigInt(MAX_ALIGNMENT));
    let size = 0;
    let filledSize = 0;
    for (const index of members) {
      size = alignUp(skew + size, alignmentOf(index)) - skew;
      headers[index] = { ...headers[index], address: address + BigInt(size) };
      size += headers[index].size;
      if (hasBytes(index)) filledSize = size;
    }
    if (filledSize > room)
      throw new FormatError(`the sections (sh_size) take ${filledSize} bytes, far more than the file has`);

    const bytes = new Uint8Array(filledSize);
    for (const index of members.filter(hasBytes)) {
      const start = Number(headers[index].address - address);
      contents[index] = bytes.subarray(start, start + headers[index].size);
      if (headers[index].offset >= 0) contents[index].set(sectionBytes(file, headers[index]).bytes);
    }
    memory.map(`the object's ${group}`, {
      address,
      bytes,
      size,
      isReadOnly: !group.endsWith("data"),
      isExecutable: group === "code",
    });
    if (isBlock) {
      const offset = threadOffset(file, size, alignment);
      threadLocal = {
        address,
        initialSize: filledSize,
        size,
        alignment,
        threadOffset: offset === null ? null : BigInt(offset),
      };
    }
    end += BigInt(alignUp(size, 16));
  }
  return { headers, contents, memory, threadLocal, end };
}

export function isUnloaded(header: SectionHeader | undefined): boolean {
  return header !== undefined && (header.flags & SectionFlag.allocate) === 0;
}

function groupOf({ flags }: SectionHeader): (typeof GROUPS)[number] | null {
  if ((flags & SectionFlag.allocate) === 0) return null;
  if (flags & SectionFlag.threadLocal) return "thread-local data";
  if (flags & SectionFlag.execute) return "code";
  return flags & SectionFlag.write ? "data" : "constants";
}
