import { FormatError, hex, quote } from "../error.ts";
import type { Section } from "../image.ts";
import { LoadedMemory } from "../loaded-memory.ts";
import { Reader } from "../reader.ts";
import { alignmentAt } from "../spans.ts";

export const Processor = { x86_64: 0x1000007, arm64: 0x100000c } as const;
export const LANGUAGES: Readonly<Record<number, [string, string]>> = {
  [Processor.x86_64]: ["x86:LE:64:default", "gcc"],
  [Processor.arm64]: ["AARCH64:LE:64:AppleSilicon", "default"],
};
export const FileType = { object: 1, debugCompanion: 10 } as const;
export const Command = {
  symbols: 0x2,
  thread: 0x5,
  installName: 0xd,
  segment: 0x19,
  encryption: 0x2c,
  dyldInfo: 0x22,
  functionStarts: 0x26,
  main: 0x28,
  exportsTrie: 0x33,
  chainedFixups: 0x34,
} as const;
export const SectionType = { stubs: 8, initializers: 9, finalizers: 0xa, initializerOffsets: 0x16 } as const;

/** Plain, weak, re-exported, lazy and upward. A binding's ordinal counts them all. */
const LIBRARY_COMMANDS = [0xc, 0x18, 0x1f, 0x20, 0x23];
const FILE_KINDS: Readonly<Record<number, "executable" | "library">> = { 2: "executable", 6: "library", 8: "library" };
const ZERO_TYPES = [0x1, 0xc, 0x12];
const SLOT_TYPES = [0x6, 0x7];
const HAS_INSTRUCTIONS = 0x80000400;
const METADATA_NAMES = /^__(unwind_info|eh_frame|gcc_except_tab|mod_(init|term)_func|init_offsets)$/;
const MAX_COMMANDS = 1 << 14;

export interface MachOSection extends Section {
  readonly type: number;
}

/** The header and the load commands of a thin 64-bit Mach-O file. */
export class LoadCommands {
  readonly reader: Reader;
  readonly processor: number;
  readonly fileType: number;
  readonly #commands: Reader[] = [];

  constructor(bytes: Uint8Array) {
    this.reader = new Reader(bytes, "the file", { isBigEndian: false, wordSize: 8 });
    const header = this.reader.part("the Mach-O header", 0, 32);
    if (header.u32(0) !== 0xfeedfacf)
      throw new FormatError(`the magic is ${hex(header.u32(0))}: only 64-bit Mach-O files are supported`);
    this.processor = header.u32(4);
    this.fileType = header.u32(12);
    const count = header.u32(16);
    if (count > MAX_COMMANDS) throw new FormatError(`ncmds is ${count}; the limit is ${MAX_COMMANDS}`);
    const table = this.reader.part("the load commands (sizeofcmds)", header.length, header.u32(20));
    for (let at = 0; this.#commands.length < count; at += table.u32(at + 4)) {
      if (table.u32(at + 4) < 8)
        throw new FormatError(`cmdsize of load command ${this.#commands.length} is less than 8`);
      this.#commands.push(table.part(`load command ${this.#commands.length}`, at, table.u32(at + 4)));
    }
  }

  command(type: number): Reader | undefined {
    return this.commandsOf([type])[0];
  }

  /** The part of the file that an offset and a size at `field` of a command give. */
  table(name: string, type: number, field = 8): Reader | null {
    const command = this.command(type);
    if (command === undefined || command.u32(field + 4) === 0) return null;
    return this.reader.part(name, command.u32(field), command.u32(field + 4));
  }

  commandsOf(types: readonly number[]): Reader[] {
    // The top bit only says that the loader must understand the command.
    return this.#commands.filter((command) => types.includes(command.u32(0) & 0x7fffffff));
  }
}

/** A linked file, with its segments in memory. */
export class MachOFile extends LoadCommands {
  readonly kind: "executable" | "library";
  readonly memory: LoadedMemory;
  /** The address of the file's header, which the offsets in its tables count from. */
  readonly base: bigint;
  readonly segmentAddresses: readonly bigint[];
  readonly sections: MachOSection[] = [];
  readonly libraries: readonly string[];

  constructor(bytes: Uint8Array) {
    super(bytes);
    if (this.fileType === FileType.debugCompanion)
      throw new FormatError("the file holds only debug information (a dSYM): give the program that it belongs to");
    this.kind = FILE_KINDS[this.fileType];
    if (this.kind === undefined)
      throw new FormatError(`filetype is ${this.fileType}: not an object, an executable, a library or a bundle`);
    this.memory = new LoadedMemory(this.reader);
    const segments = this.commandsOf([Command.segment]);
    for (const segment of segments) this.#mapSegment(segment);
    this.segmentAddresses = segments.map((segment) => segment.u64(24));
    const first = segments.find((segment) => segment.size(40) === 0 && segment.size(48) > 0);
    if (first === undefined) throw new FormatError("no segment maps the start of the file");
    this.base = first.u64(24);
    this.libraries = this.commandsOf(LIBRARY_COMMANDS).map((command) => command.string(command.u32(8)));
  }

  #mapSegment(segment: Reader): void {
    const name = segment.string(8, 16);
    const label = `segment ${quote(name)}`;
    const { bytes } = this.reader.part(label, segment.size(40), segment.size(48));
    const protection = segment.u32(60);
    if (protection === 0 || name === "__LINKEDIT") return;
    const isReadOnly = (protection & 2) === 0;
    this.memory.map(label, {
      address: segment.u64(24),
      bytes,
      size: segment.size(32),
      isReadOnly,
      isExecutable: (protection & 4) !== 0,
    });
    for (let index = 0; index < segment.u32(64); index++) {
      const header = segment.part("a section header (nsects)", 72 + 80 * index, 80);
      const section = readSection(header, isReadOnly || name === "__DATA_CONST");
      const distance = Number(section.address - segment.u64(24));
      if (distance < 0 || distance + section.size > segment.size(32))
        throw new FormatError(`section ${quote(section.name)} lies outside ${label}`);
      this.sections.push(section);
    }
  }
}

export function readSection(header: Reader, isConstant: boolean, base = 0n): MachOSection {
  const name = header.string(0, 16);
  const address = base + header.u64(32);
  const flags = header.u32(64);
  const type = flags & 0xff;
  let role: Section["role"] = isConstant || name === "__const" ? "constant" : "data";
  if (type === SectionType.stubs || name === "__stub_helper") role = "stubs";
  else if (flags & HAS_INSTRUCTIONS) role = "code";
  else if (SLOT_TYPES.includes(type)) role = "slots";
  else if (ZERO_TYPES.includes(type)) role = "zeros";
  else if (METADATA_NAMES.test(name)) role = "metadata";
  return {
    name,
    address,
    size: header.size(40),
    alignment: alignmentAt(address, 2 ** Math.min(header.u32(52), 28)),
    role,
    type,
  };
}
