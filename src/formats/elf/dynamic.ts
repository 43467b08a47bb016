import { FormatError } from "../error.ts";
import type { LoadedMemory } from "../loaded-memory.ts";
import type { Reader } from "../reader.ts";
import { type ElfFile, SegmentType } from "./headers.ts";

const TAGS = {
  DT_NEEDED: 1,
  DT_PLTRELSZ: 2,
  DT_PLTGOT: 3,
  DT_HASH: 4,
  DT_STRTAB: 5,
  DT_SYMTAB: 6,
  DT_RELA: 7,
  DT_RELASZ: 8,
  DT_STRSZ: 10,
  DT_INIT: 12,
  DT_FINI: 13,
  DT_SONAME: 14,
  DT_REL: 17,
  DT_RELSZ: 18,
  DT_PLTREL: 20,
  DT_JMPREL: 23,
  DT_INIT_ARRAY: 25,
  DT_FINI_ARRAY: 26,
  DT_INIT_ARRAYSZ: 27,
  DT_FINI_ARRAYSZ: 28,
  DT_PREINIT_ARRAY: 32,
  DT_PREINIT_ARRAYSZ: 33,
  DT_RELRSZ: 35,
  DT_RELR: 36,
  DT_CREL: 0x40000026,
  DT_ANDROID_REL: 0x6000000f,
  DT_ANDROID_RELSZ: 0x60000010,
  DT_ANDROID_RELA: 0x60000011,
  DT_ANDROID_RELASZ: 0x60000012,
  DT_ANDROID_RELR: 0x6fffe000,
  DT_ANDROID_RELRSZ: 0x6fffe001,
  DT_GNU_HASH: 0x6ffffef5,
  DT_VERSYM: 0x6ffffff0,
  DT_FLAGS_1: 0x6ffffffb,
  DT_VERDEF: 0x6ffffffc,
  DT_VERNEED: 0x6ffffffe,
  DT_PPC_GOT: 0x70000000,
  DT_PPC64_GLINK: 0x70000000,
  DT_MIPS_LOCAL_GOTNO: 0x7000000a,
  DT_MIPS_SYMTABNO: 0x70000011,
  DT_MIPS_GOTSYM: 0x70000013,
} as const;

export type Tag = keyof typeof TAGS;

/** The dynamic section. That of a static file is empty. */
export class Dynamic {
  readonly #values = new Map<number, bigint[]>();
  readonly #memory: LoadedMemory;
  readonly strings: Reader | null;

  constructor(file: ElfFile, memory: LoadedMemory) {
    this.#memory = memory;
    // As for the loader, the last such segment counts, and its sizes do not: the entries end at DT_NULL.
    const segment = file.segments.findLast(({ type, address }) => type === SegmentType.dynamic && address !== 0n);
    const length = segment === undefined ? 0 : memory.read("the dynamic section", segment.address).length;
    const word = memory.encoding.wordSize;
    for (let at = 0; segment !== undefined && at < length; at += 2 * word) {
      const tag = Number(memory.readWord(segment.address + BigInt(at)));
      if (tag === 0) break;
      const values = this.#values.get(tag) ?? [];
      values.push(memory.readWord(segment.address + BigInt(at + word)));
      this.#values.set(tag, values);
    }
    this.strings = this.table("DT_STRTAB", "DT_STRSZ");
  }

  get(tag: Tag): bigint | undefined {
    return this.#values.get(TAGS[tag])?.at(-1);
  }

  number(tag: Tag): number {
    return Number(this.get(tag) ?? 0n);
  }

  /** With no size tag, the table runs to the end of its segment. */
  table(tag: Tag, sizeTag?: Tag): Reader | null {
    const address = this.get(tag);
    if (address === undefined) return null;
    return this.#memory.read(tag, address, sizeTag === undefined ? undefined : this.number(sizeTag));
  }

  string(offset: number): string {
    if (this.strings === null) throw new FormatError("the dynamic section has names, but no DT_STRTAB");
    return this.strings.string(offset);
  }

  names(tag: Tag): string[] {
    return (this.#values.get(TAGS[tag]) ?? []).map((offset) => this.string(Number(offset)));
  }
}
