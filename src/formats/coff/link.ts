// Does for one COFF object what a linker would: gives every section and symbol an address, and makes an import table.

import { Externals, STUB_SIZE } from "../elf/object/externals.ts";
import { DEFAULT_BASE } from "../elf/object/link.ts";
import { Place } from "../elf/object/site.ts";
import { FormatError, hex, quote } from "../error.ts";
import type { Import, Pointer, Section } from "../image.ts";
import { LoadedMemory } from "../loaded-memory.ts";
import type { LoadOptions } from "../options.ts";
import { Machine, METADATA_NAMES } from "../pe/headers.ts";
import { undecorated } from "../pe/symbols.ts";
import type { Distance } from "../relative-tables.ts";
import { alignmentAt, alignUp } from "../spans.ts";
import { type CoffFile, type CoffSection, type CoffSymbol, SectionFlag, SectionNumber } from "./headers.ts";
import { type CoffRelocator, RELOCATORS } from "./relocations.ts";

const SLOT_PREFIX = "__imp_";
/** As in a linked file, `__ImageBase` lies in no section. */
const HEADERS_SIZE = 0x1000n;
const COMMON_ALIGNMENT = 32;
const MAX_PADDING = 16 << 20;
/** The C runtime defines these as offsets in the thread's block, on 32-bit x86. */
const THREAD_OFFSETS = new Map([
  ["__except_list", 0n],
  ["__tls_array", 0x2cn],
]);
const REGIONS = [
  { name: "code", roles: ["code", "stubs"] },
  { name: "constants", roles: ["constant", "metadata", "slots"] },
  { name: "data", roles: ["data", "zeros"] },
] as const;

type Unplaced = Omit<Section, "address">;

export class LinkedCoff {
  readonly file: CoffFile;
  readonly base: bigint;
  readonly memory: LoadedMemory;
  /** The file's own, with null for those that a program never sees; then the stubs, the slots and the commons. */
  readonly sections: (Section | null)[];
  readonly externals: Externals;
  /** The imports that the code reaches through a slot. */
  readonly slotImports: Import[] = [];
  readonly pointers = new Map<bigint, Pointer>();
  readonly distances: Distance[] = [];
  readonly #relocator: CoffRelocator;
  /** Each section's bytes within `memory`. */
  readonly #contents: Uint8Array[] = [];
  /** Of the undefined symbols that the loaded sections use, and of the commons, by name. */
  readonly #addresses = new Map<string, bigint>();

  constructor(file: CoffFile, options: LoadOptions) {
    const relocator = RELOCATORS[file.machine];
    if (relocator === undefined)
      throw new FormatError(`the relocations of objects for Machine ${hex(file.machine)} are not supported`);
    this.file = file;
    this.base = options.baseAddress ?? DEFAULT_BASE;
    this.#relocator = relocator;
    this.memory = new LoadedMemory(file.reader, Infinity);

    const word = file.reader.wordSize;
    const { called, slots, others } = this.#usedImports();
    const commons = file.symbols.filter(isCommon);
    const commonSize = commons.reduce((sum, { value }) => sum + alignUp(value, COMMON_ALIGNMENT), 0);
    const unplaced: (Unplaced | null)[] = [
      ...file.sections.map(describe),
      { name: ".stubs", role: "stubs", size: called.length * STUB_SIZE, alignment: STUB_SIZE },
      { name: ".iat", role: "slots", size: slots.length * word, alignment: word },
      { name: ".common", role: "zeros", size: commonSize, alignment: COMMON_ALIGNMENT },
    ];
    this.sections = unplaced.map(() => null);
    const end = this.#layOut(unplaced);
    const [stubsStart, slotsStart, commonsStart] = this.sections.slice(-3).map((section) => section?.address ?? 0n);

    this.externals = new Externals(stubsStart, end, word);
    for (const symbol of called)
      this.#addresses.set(symbol.name, this.externals.addFunction(this.#import(symbol), false));
    for (const symbol of others) this.#addresses.set(symbol.name, this.externals.addOther(this.#import(symbol)));
    for (const [index, symbol] of slots.entries()) {
      const slot = slotsStart + BigInt(index * word);
      const imported = this.#import({ ...symbol, name: symbol.name.slice(SLOT_PREFIX.length) });
      this.slotImports.push(imported);
      this.pointers.set(slot, { kind: "import", name: imported.name, addend: 0n });
      this.#addresses.set(symbol.name, slot);
    }
    let next = commonsStart;
    for (const { name, value } of commons) {
      this.#addresses.set(name, next);
      next += BigInt(alignUp(value, COMMON_ALIGNMENT));
    }
    for (const [index, section] of file.sections.entries()) {
      const address = this.sections[index]?.address;
      if (address !== undefined) this.#relocate(section, address, this.#contents[index]);
    }
  }

  /** In a section that is not loaded, its offset there. */
  addressOf(given: CoffSymbol): bigint {
    const { name, section, value } = definitionOf(given);
    if (section !== SectionNumber.undefined) return (this.sections[section - 1]?.address ?? 0n) + BigInt(value);
    return this.#addresses.get(name) ?? this.#linkerSymbol(name) ?? 0n;
  }

  /** A copy of a section of debug information, with the relocations that we know applied. */
  relocatedCopy(index: number): Uint8Array {
    const { bytes, relocations } = this.file.sections[index];
    const address = this.sections[index]?.address ?? 0n;
    const copy = new Uint8Array(bytes);
    for (const { type, offset, symbol } of relocations) {
      const place = new Place(address + BigInt(offset), copy, offset, false);
      if (type === this.#relocator.offsetType) place.write(4, place.read(4) + BigInt(symbol.value));
      else this.#relocator.apply({ type, place, target: this.addressOf(symbol), base: this.base });
    }
    return copy;
  }

  #linkerSymbol(name: string): bigint | undefined {
    return /^_?__(ImageBase|image_base__)$/.test(name) ? this.base : THREAD_OFFSETS.get(name);
  }

  #import({ name, fallback }: CoffSymbol): Import {
    const plain = undecorated(name, this.file.machine);
    // On 32-bit x86, `_name` is cdecl and `_name@12` is stdcall.
    const convention = this.file.machine === Machine.x86 ? /^_[^@]+(?:@(\d+))?$/.exec(name) : null;
    const stackPop = convention === null ? undefined : Number(convention[1] ?? 0);
    const isWeak = fallback?.section === SectionNumber.absolute;
    return { name: plain, kind: "unknown", isWeak, library: null, version: null, copy: null, stackPop };
  }

  /** Few compilers give an undefined symbol a type: mostly its uses show that it is a function. */
  #usedImports(): Record<"called" | "slots" | "others", CoffSymbol[]> {
    const used = new Map<string, CoffSymbol>();
    const branchedTo = new Set<string>();
    for (const section of this.file.sections.filter(isLoaded)) {
      for (const { symbol: given, type, offset } of section.relocations) {
        const symbol = definitionOf(given);
        if (symbol.section !== SectionNumber.undefined || isCommon(symbol)) continue;
        if (this.#linkerSymbol(symbol.name) === undefined) used.set(symbol.name, symbol);
        const isBranch =
          section.flags & SectionFlag.execute && this.#relocator.isBranch(type, section.bytes[offset - 1]);
        if (isBranch || symbol.isFunction) branchedTo.add(symbol.name);
      }
    }
    const imports: Record<"called" | "slots" | "others", CoffSymbol[]> = { called: [], slots: [], others: [] };
    for (const [name, symbol] of used) {
      if (name.startsWith(SLOT_PREFIX)) imports.slots.push(symbol);
      else imports[branchedTo.has(name) ? "called" : "others"].push(symbol);
    }
    return imports;
  }

  /** Gives the end of the last region. */
  #layOut(unplaced: readonly (Unplaced | null)[]): bigint {
    let end = this.base + HEADERS_SIZE;
    for (const { name, roles } of REGIONS) {
      const address = end;
      const placed: { index: number; start: number }[] = [];
      let filledSize = 0;
      for (const role of roles) {
        for (const [index, section] of unplaced.entries()) {
          if (section?.role !== role) continue;
          end += BigInt.asUintN(Math.log2(section.alignment), -end);
          this.sections[index] = { ...section, address: end, alignment: alignmentAt(end, section.alignment) };
          placed.push({ index, start: Number(end - address) });
          end += BigInt(section.size);
          if (role !== "zeros") filledSize = Number(end - address);
        }
      }
      if (filledSize > 2 * this.file.reader.length + MAX_PADDING)
        throw new FormatError(`the sections take ${filledSize} bytes, far more than the file has`);
      const bytes = new Uint8Array(filledSize);
      for (const { index, start } of placed) {
        const stored = this.file.sections[index]?.bytes ?? new Uint8Array(0);
        this.#contents[index] = bytes.subarray(start, start + stored.length);
        this.#contents[index].set(stored);
      }
      const size = Number(end - address);
      this.memory.map(`the object's ${name}`, {
        address,
        bytes,
        size,
        isReadOnly: name !== "data",
        isExecutable: name === "code",
      });
      end += BigInt.asUintN(4, -end);
    }
    return end;
  }

  #relocate({ name, flags, relocations }: CoffSection, address: bigint, content: Uint8Array): void {
    for (const { type, offset, symbol } of relocations) {
      const place = new Place(address + BigInt(offset), content, offset, false);
      if (!this.#relocator.apply({ type, place, target: this.addressOf(symbol), base: this.base })) {
        const problem = this.#relocator.threadLocalTypes.includes(type)
          ? `only a linker can place the thread-local ${quote(symbol.name)}`
          : `relocation type ${type} (for ${quote(symbol.name)}, in section ${quote(name)}) is not supported`;
        throw new FormatError(`${problem}: link the object first`);
      }
      if (type === this.#relocator.distanceType && (flags & SectionFlag.execute) === 0)
        this.distances.push({ place: place.address, target: this.addressOf(symbol) });
      if (type === this.#relocator.pointerType && !THREAD_OFFSETS.has(symbol.name))
        this.pointers.set(place.address, this.externals.pointerTo(place.read(this.file.reader.wordSize)));
    }
  }
}

export function isCommon({ section, value }: CoffSymbol): boolean {
  return section === SectionNumber.undefined && value > 0;
}

/** A weak external is its fallback, unless that is a mere 0: then it is a weak import. */
export function definitionOf(symbol: CoffSymbol): CoffSymbol {
  const { fallback } = symbol;
  return fallback === undefined || fallback.section === SectionNumber.absolute ? symbol : fallback;
}

function isLoaded({ flags, name }: CoffSection): boolean {
  const isDebugInformation = (flags & SectionFlag.discardable) !== 0 && name.startsWith(".debug");
  // The tables of Control Flow Guard and of safe handlers hold indexes of symbols.
  const isForLinker =
    (flags & (SectionFlag.linkerInput | SectionFlag.removed)) !== 0 || /^\.(g[a-z]+\$y|sxdata)$/.test(name);
  return !isDebugInformation && !isForLinker;
}

function describe(section: CoffSection): Unplaced | null {
  if (!isLoaded(section)) return null;
  const { flags, size, alignment, bytes } = section;
  // What follows a `$` only orders the parts of one section.
  const name = section.name.split("$")[0];
  let role: Section["role"] = flags & SectionFlag.write ? "data" : "constant";
  if (flags & SectionFlag.execute) role = "code";
  else if (METADATA_NAMES.test(name) || /^\.(CRT|[cd]tors|eh_frame)\b/.test(name)) role = "metadata";
  else if (bytes.length < size) role = "zeros";
  return { name, size, alignment, role };
}
