// Puts the segments of a linked ELF file into memory, with what firmware keeps outside them.

import { FormatError, quote } from "../error.ts";
import type { Section } from "../image.ts";
import { LoadedMemory } from "../loaded-memory.ts";
import { alignmentAt, alignUp, endOf } from "../spans.ts";
import {
  type ElfFile,
  liesApart,
  occupiesMemory,
  SectionFlag,
  SectionType,
  type Segment,
  SegmentType,
  sectionBytes,
} from "./headers.ts";

const PAGE_SIZE = 4096;
const MAX_COPY_PADDING = 64n;
const COPY_ALIGNMENT = 8;

export interface MappedFile {
  readonly memory: LoadedMemory;
  /** The first values of the data, where they lie in flash for the start-up code to copy. No header names them. */
  readonly initialValues: readonly Section[];
}

export function mapSegments(file: ElfFile): MappedFile {
  const memory = new LoadedMemory(file.reader);
  for (const [index, segment] of file.segments.entries()) {
    if (segment.type !== SegmentType.load) continue;
    const { address, size, isWritable, isExecutable } = segment;
    const name = `segment ${index}`;
    memory.map(name, { address, bytes: bytesOf(file, segment, name), size, isReadOnly: !isWritable, isExecutable });
  }
  if (memory.regions.length === 0) throw new FormatError("the program header table has no PT_LOAD segment");

  for (const section of file.sections) {
    if (!occupiesMemory(section) || !liesApart(section, file.segments)) continue;
    const { name, address, size, type, flags } = section;
    memory.map(`section ${quote(name)}`, {
      address,
      bytes: type === SectionType.noBits ? new Uint8Array(0) : sectionBytes(file, section).bytes,
      size,
      isReadOnly: (flags & SectionFlag.write) === 0,
      isExecutable: (flags & SectionFlag.execute) !== 0,
    });
  }
  return { memory, initialValues: mapInitialValues(file, memory) };
}

function bytesOf(file: ElfFile, { offset, fileSize }: Segment, name: string): Uint8Array {
  const { reader } = file;
  if (fileSize === 0) return new Uint8Array(0);
  const missing = offset + fileSize - reader.length;
  // The kernel fills the file's last page with zeros, so some tools that drop the section headers cut those off too.
  const isInLastPage = offset <= reader.length && offset + fileSize <= alignUp(reader.length, PAGE_SIZE);
  if (missing <= 0 || !isInLastPage || file.hasSectionTable) return reader.part(name, offset, fileSize).bytes;
  file.warnings.push(`the file ends ${missing} bytes before ${name} does: they are taken for zeros`);
  return reader.part(name, offset).bytes;
}

/** A segment whose physical address follows the code lies there in flash, and is copied to its own address. */
function mapInitialValues(file: ElfFile, memory: LoadedMemory): Section[] {
  const sections: Section[] = [];
  for (const segment of file.segments) {
    const { type, physicalAddress: address } = segment;
    if (type !== SegmentType.load || address === segment.address) continue;
    const { bytes } = memory.regionAt(segment.address) ?? { bytes: new Uint8Array(0) };
    const copy = { address, size: Math.min(segment.fileSize, bytes.length) };
    const followsFlash = memory.regions.some(
      (region) => region.isReadOnly && address >= endOf(region) && address - endOf(region) < MAX_COPY_PADDING,
    );
    const isFree = memory.regions.every((region) => endOf(region) <= address || region.address >= endOf(copy));
    if (copy.size === 0 || !followsFlash || !isFree) continue;
    const name = ".initial_values";
    memory.map(name, { ...copy, bytes: bytes.subarray(0, copy.size), isReadOnly: true, isExecutable: false });
    sections.push({ ...copy, name, role: "constant", alignment: alignmentAt(address, COPY_ALIGNMENT) });
  }
  return sections;
}
