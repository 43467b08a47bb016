import type { Section } from "../image.ts";
import { alignmentAt, carve, contains, disjoint, endOf } from "../spans.ts";
import type { Bindings } from "./bindings.ts";
import type { Dynamic, Tag } from "./dynamic.ts";
import {
  type ElfFile,
  findSegment,
  occupiesMemory,
  SectionFlag,
  type SectionHeader,
  SectionType,
  SegmentType,
} from "./headers.ts";

const STUB_NAMES = /^\.(i?plt(\.(sec|got|bnd))?|MIPS\.stubs|glink)$/;
const SLOT_NAMES = /^\.(i?got(2|\.plt)?|i?plt|toc)$/;
const METADATA_NAMES = /^\.(interp|eh_frame(_hdr)?|gcc_except_table.*|ARM\.extab.*|sframe|rld_map|[cd]tors|tdata)$/;
const MAX_ALIGNMENT = 2 ** 28;
/** Segments are aligned to pages, which says nothing of the objects in them. */
const SEGMENT_ALIGNMENT = 64;
const MAX_SLOT_RUNS = 256;

export function sectionsFromHeaders(file: ElfFile, headers: readonly SectionHeader[]): Section[] {
  const sealed = findSegment(file, SegmentType.readOnlyAfterRelocation);
  return disjoint(
    headers.filter(occupiesMemory).map((header) => {
      const { name, address, size } = header;
      const isSealed = sealed !== undefined && contains(sealed, address) && endOf(header) <= endOf(sealed);
      const alignment = alignmentAt(address, Math.min(header.alignment, MAX_ALIGNMENT));
      return { name, address, size, alignment, role: roleOf(header, isSealed) };
    }),
  );
}

function roleOf({ name, type, flags }: SectionHeader, isSealed: boolean): Section["role"] {
  if (flags & SectionFlag.execute) return STUB_NAMES.test(name) ? "stubs" : name === ".got" ? "slots" : "code";
  if (SLOT_NAMES.test(name)) return "slots";
  if (METADATA_NAMES.test(name) || flags & SectionFlag.threadLocal) return "metadata";
  if (type === SectionType.noBits) return "zeros";
  if (type !== SectionType.bits) return "metadata";
  return flags & SectionFlag.write && !isSealed && !name.startsWith(".data.rel.ro") ? "data" : "constant";
}

/** Rebuilds what section headers would have said, from what the loader itself needs. */
export function sectionsFromSegments(file: ElfFile, dynamic: Dynamic, bindings: Bindings): Section[] {
  const loads = file.segments.filter((segment) => segment.type === SegmentType.load);
  let sections = disjoint(
    loads.flatMap(({ address, offset, fileSize, size, isExecutable, isWritable }): Section[] => {
      const part = (name: string, role: Section["role"], start: bigint, length: number): Section => {
        return { name, role, address: start, size: length, alignment: alignmentAt(start, SEGMENT_ALIGNMENT) };
      };
      const zeros = part(".bss", "zeros", address + BigInt(fileSize), size - fileSize);
      // Where the zeros at the file's end were cut off, an object may lie on both sides of it.
      if (isWritable && !isExecutable && offset + fileSize >= file.reader.length)
        return [part(".data", "data", address, size)];
      if (isExecutable) return [part(".text", "code", address, fileSize), zeros];
      return [
        isWritable ? part(".data", "data", address, fileSize) : part(".rodata", "constant", address, fileSize),
        zeros,
      ];
    }),
  );
  const mark = (name: string, role: Section["role"], address: bigint | undefined, size: number): void => {
    if (address !== undefined) sections = carve(sections, { name, role, address, size });
  };
  const markSegment = (name: string, role: Section["role"], type: number): void => {
    const segment = findSegment(file, type);
    mark(name, role, segment?.address, segment?.fileSize ?? 0);
  };
  const markTable = (name: string, tag: Tag, sizeTag: Tag): void => {
    mark(name, "metadata", dynamic.get(tag), dynamic.number(sizeTag));
  };

  markSegment(".data.rel.ro", "constant", SegmentType.readOnlyAfterRelocation);
  const headersSize = file.reader.wordSize === 8 ? 64 + 56 * file.segments.length : 52 + 32 * file.segments.length;
  mark(".headers", "metadata", loads.find((segment) => segment.offset === 0)?.address, headersSize);
  markSegment(".interp", "metadata", SegmentType.interpreter);
  markSegment(".note", "metadata", SegmentType.note);
  markSegment(".dynamic", "metadata", SegmentType.dynamic);
  markSegment(".tdata", "metadata", SegmentType.threadLocal);
  markSegment(".eh_frame_hdr", "metadata", SegmentType.frameIndex);
  markTable(".dynstr", "DT_STRTAB", "DT_STRSZ");
  markTable(".rel.dyn", "DT_REL", "DT_RELSZ");
  markTable(".rela.dyn", "DT_RELA", "DT_RELASZ");
  markTable(".relr.dyn", "DT_RELR", "DT_RELRSZ");
  markTable(".rela.plt", "DT_JMPREL", "DT_PLTRELSZ");
  markTable(".init_array", "DT_INIT_ARRAY", "DT_INIT_ARRAYSZ");
  markTable(".fini_array", "DT_FINI_ARRAY", "DT_FINI_ARRAYSZ");

  const word = BigInt(file.reader.wordSize);
  const slots = withLocalSlots(bindings, word);
  const runStarts = [...slots].filter((slot) => !slots.has(slot - word));
  for (const start of runStarts.slice(0, MAX_SLOT_RUNS)) {
    let end = start;
    while (slots.has(end)) end += word;
    mark(".got", "slots", start, Number(end - start));
  }
  return sections;
}

/** A GOT entry for something of the file's own is relocated like any pointer. It shows by lying amid other entries. */
function withLocalSlots({ slots, pointers }: Bindings, word: bigint): Set<bigint> {
  const all = new Set(slots);
  for (const slot of slots) {
    let end = slot + word;
    while (pointers.has(end) && !slots.has(end)) end += word;
    if (slots.has(end)) for (let at = slot + word; at < end; at += word) all.add(at);
  }
  return all;
}
