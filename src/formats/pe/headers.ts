import { FormatError, hex, quote } from "../error.ts";
import type { Section } from "../image.ts";
import { LoadedMemory } from "../loaded-memory.ts";
import { Reader } from "../reader.ts";
import { alignmentAt } from "../spans.ts";

export const Machine = { x86: 0x14c, x86_64: 0x8664, arm64: 0xaa64 } as const;

const DIRECTORIES = {
  export: 0,
  import: 1,
  exception: 3,
  relocation: 5,
  "thread-local": 9,
  "load configuration": 10,
  "delay import": 13,
  ".NET": 14,
};
const SectionFlag = { discardable: 0x2000000, execute: 0x20000000, write: 0x80000000 } as const;
export const METADATA_NAMES = /^\.(pdata|xdata|reloc|rsrc|edata|idata|didat|tls|eh_fram)$/;
export const COFF_SYMBOL_SIZE = 18;
const SECTION_HEADER_SIZE = 40;
const MAX_OBJECT_ALIGNMENT = 64;

/** The headers of a PE file, and its sections in memory. */
export class PeFile {
  readonly reader: Reader;
  readonly coffHeader: Reader;
  readonly machine: number;
  readonly base: bigint;
  readonly entry: number;
  readonly memory: LoadedMemory;
  /** In the order of the section table; null for those that the program never sees. */
  readonly sections: readonly (Section | null)[];
  readonly #directories: Reader;
  readonly #sectionTable: Reader;

  constructor(bytes: Uint8Array) {
    const narrow = new Reader(bytes, "the file", { isBigEndian: false, wordSize: 4 });
    const start = narrow.part("the DOS header", 0, 64).u32(0x3c);
    if (narrow.part("the PE signature (e_lfanew)", start, 4).u32(0) !== 0x4550) {
      throw new FormatError("e_lfanew points to no PE signature: DOS and 16-bit Windows programs are not supported");
    }
    this.coffHeader = narrow.part("the COFF header", start + 4, 20);
    this.machine = this.coffHeader.u16(0);
    const optional = narrow.part("the optional header", start + 24, this.coffHeader.u16(16));
    const magic = optional.u16(0);
    if (magic !== 0x10b && magic !== 0x20b)
      throw new FormatError(`the optional header's Magic is ${hex(magic)}, not 0x10b or 0x20b`);
    const isWide = magic === 0x20b;
    this.reader = new Reader(bytes, "the file", { isBigEndian: false, wordSize: isWide ? 8 : 4 });
    this.base = isWide ? optional.u64(24) : optional.word(28);
    this.entry = optional.u32(16);
    const directoriesAt = isWide ? 112 : 96;
    const directoryCount = Math.min(optional.u32(directoriesAt - 4), 16);
    this.#directories = optional.part("the data directories", directoriesAt, 8 * directoryCount);

    this.memory = new LoadedMemory(this.reader);
    const count = this.coffHeader.u16(2);
    const table = narrow.part(
      "the section table (NumberOfSections)",
      start + 24 + optional.length,
      count * SECTION_HEADER_SIZE,
    );
    this.#sectionTable = table;
    this.sections = Array.from({ length: count }, (_, index) => this.#mapSection(table, index * SECTION_HEADER_SIZE));
    // Start-up code reads the headers through `__ImageBase`.
    const headers = bytes.subarray(0, optional.u32(60));
    this.memory.map("the headers", {
      address: this.base,
      bytes: headers,
      size: headers.length,
      isReadOnly: true,
      isExecutable: false,
    });
  }

  addressOf(relative: number): bigint {
    return this.base + BigInt(relative);
  }

  read(name: string, relative: number, size?: number): Reader {
    return this.memory.read(name, this.addressOf(relative), size);
  }

  directory(name: keyof typeof DIRECTORIES): { start: number; size: number } | null {
    const at = 8 * DIRECTORIES[name];
    if (at >= this.#directories.length || this.#directories.u32(at) === 0) return null;
    return { start: this.#directories.u32(at), size: this.#directories.u32(at + 4) };
  }

  /** Any section, loaded or not. A name of over eight bytes is in the COFF string table. */
  sectionNamed(name: string): { bytes: Reader; address: bigint } | null {
    const table = this.#sectionTable;
    const strings = this.coffHeader.u32(8) + COFF_SYMBOL_SIZE * this.coffHeader.u32(12);
    for (let at = 0; at < table.length; at += SECTION_HEADER_SIZE) {
      const short = table.string(at, 8);
      if ((/^\/\d+$/.test(short) ? this.reader.string(strings + Number(short.slice(1))) : short) !== name) continue;
      const bytes = this.reader.part(name, table.u32(at + 20), Math.min(table.u32(at + 8), table.u32(at + 16)));
      return { bytes, address: this.addressOf(table.u32(at + 12)) };
    }
    return null;
  }

  #mapSection(table: Reader, at: number): Section | null {
    const name = table.string(at, 8);
    const flags = table.u32(at + 36);
    const isDebugInformation = (flags & SectionFlag.discardable) !== 0 && /^(\/|\.debug)/.test(name);
    if (isDebugInformation) return null;
    const address = this.addressOf(table.u32(at + 12));
    const size = table.u32(at + 8) || table.u32(at + 16);
    const offset = table.u32(at + 20);
    const label = `section ${quote(name)}`;
    const { bytes } = this.reader.part(label, offset, offset === 0 ? 0 : Math.min(size, table.u32(at + 16)));
    const isExecutable = (flags & SectionFlag.execute) !== 0;
    const isReadOnly = (flags & SectionFlag.write) === 0;
    this.memory.map(label, { address, bytes, size, isReadOnly, isExecutable });

    let role: Section["role"] = bytes.length === 0 ? "zeros" : "data";
    if (isExecutable) role = "code";
    else if (METADATA_NAMES.test(name)) role = "metadata";
    else if (isReadOnly) role = "constant";
    return { name, address, size, role, alignment: alignmentAt(address, MAX_OBJECT_ALIGNMENT) };
  }
}
