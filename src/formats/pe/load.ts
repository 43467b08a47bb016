import { DEBUG_ONLY, FormatError, hex, readOptional } from "../error.ts";
import type { CodeRange, Image, ImageSymbol, Import, Pointer } from "../image.ts";
import { chooseTarget, type LoadOptions } from "../options.ts";
import { Reader } from "../reader.ts";
import { byAddress, carve, contains, disjoint } from "../spans.ts";
import { aarch64Stubs, resolveStubs, x86Stubs } from "../stub-patterns.ts";
import { readConstructorLists } from "./constructors.ts";
import { Machine, PeFile } from "./headers.ts";
import { readImportTables } from "./imports.ts";
import { readCoffSymbols, readExports } from "./symbols.ts";
import { readCodeRanges } from "./unwind.ts";

export const LANGUAGES: Readonly<Record<number, [string, string]>> = {
  [Machine.x86]: ["x86:LE:32:default", "windows"],
  [Machine.x86_64]: ["x86:LE:64:default", "windows"],
  [Machine.arm64]: ["AARCH64:LE:64:v8A", "windows"],
};
const FileFlag = { relocationsStripped: 1, library: 0x2000 } as const;

export function loadPe(bytes: Uint8Array, options: LoadOptions): Image {
  const file = new PeFile(bytes);
  const hasCode = file.memory.regions.some(({ isExecutable, bytes }) => isExecutable && bytes.length > 0);
  if (!hasCode && file.sectionNamed(".debug_info") !== null) throw new FormatError(DEBUG_ONLY);
  const target = chooseTarget(LANGUAGES[file.machine] ?? null, options, `Machine is ${hex(file.machine)}`);
  const warnings =
    file.directory(".NET") === null ? [] : ["the file holds .NET code, which is not machine code and is left out"];
  const pointers = readBaseRelocations(file, warnings);
  const flags = file.coffHeader.u16(18);
  const isPositionIndependent =
    file.machine !== Machine.x86 &&
    (flags & FileFlag.relocationsStripped) === 0 &&
    ![...pointers.keys()].some((address) => file.memory.regionAt(address)?.isExecutable);

  const word = file.reader.wordSize;
  const tables = readImportTables(file);
  const imports = new Map<string, Import>();
  let sections = disjoint(file.sections.filter((section) => section !== null));
  for (const { library, address, names } of tables) {
    sections = carve(sections, { name: ".iat", role: "slots", address, size: names.length * word });
    for (const [index, name] of names.entries()) {
      const slot = address + BigInt(index * word);
      file.memory.writeWord(slot, 0n);
      pointers.set(slot, { kind: "import", name, addend: 0n });
      imports.set(name, { name, kind: "unknown", isWeak: false, library, version: null, copy: null });
    }
  }

  const exports = readExports(file, warnings);
  const ranges = readOptional("unwind table", warnings, () => readUnwindTable(file, warnings)) ?? [];
  const stubs = findThunks(file, pointers, ranges, exports);
  const exportKeys = new Set(exports.map(({ address, name }) => `${address} ${name}`));
  const locals = (readOptional("symbol table", warnings, () => readCoffSymbols(file)) ?? []).filter(
    ({ address, name }) => !exportKeys.has(`${address} ${name}`) && stubs.get(address) !== name,
  );
  const isLibrary = (flags & FileFlag.library) !== 0;
  const { threadLocal, initializers } = readThreadLocalStorage(file);
  // In a program, `main` itself has the constructors run.
  const lists = isLibrary ? readConstructorLists(file.memory, pointers, sections) : null;
  return {
    format: "pe",
    kind: isLibrary ? "library" : "executable",
    ...target,
    entryAddress: file.entry === 0 ? null : file.addressOf(file.entry),
    isPositionIndependent,
    regions: file.memory.regions,
    sections,
    symbols: [...exports, ...locals].sort(byAddress),
    imports: [...imports.values()],
    pointers,
    stubs,
    codeRanges: ranges.filter(({ address }) => !stubs.has(address)),
    threadLocal,
    initializers: [...initializers, ...(lists?.constructors ?? [])],
    hasConstructorLists: lists !== null,
    stackGuardAddress: readOptional("load configuration", warnings, () => readSecurityCookie(file)) ?? undefined,
    finalizers: lists?.destructors ?? [],
    fixedRegisters: new Map(),
    libraries: [...new Set(tables.map(({ library }) => library))],
    soname: null,
    warnings,
  };
}

function readUnwindTable(file: PeFile, warnings: string[]): CodeRange[] {
  const directory = file.directory("exception");
  if (directory === null) return [];
  return readCodeRanges(file, file.read("the exception directory", directory.start, directory.size), warnings);
}

/** The file is loaded where it asks to be, so these change nothing: they show which words are addresses. */
function readBaseRelocations(file: PeFile, warnings: string[]): Map<bigint, Pointer> {
  const pointers = new Map<bigint, Pointer>();
  const directory = file.directory("relocation");
  const table = file.read("the base relocations", directory?.start ?? 0, directory?.size ?? 0);
  const wholeWord = table.wordSize === 8 ? 10 : 3;
  const unknownTypes = new Set<number>();
  for (let at = 0; at + 8 <= table.length; at += table.u32(at + 4)) {
    const block = table.part("a block of base relocations", at, table.u32(at + 4));
    if (block.length < 8)
      throw new FormatError(`a base relocation's BlockSize is ${block.length}, less than its header`);
    for (let entry = 8; entry + 2 <= block.length; entry += 2) {
      const type = block.u16(entry) >> 12;
      const place = file.addressOf(block.u32(0) + (block.u16(entry) & 0xfff));
      if (type === wholeWord) pointers.set(place, { kind: "address", address: file.memory.readWord(place) });
      else if (type !== 0) unknownTypes.add(type);
    }
  }
  if (unknownTypes.size > 0) warnings.push(`base relocations of type ${[...unknownTypes].join(", ")} were not read`);
  return pointers;
}

/** Jumps through import slots, but for those that end a function or are an export's whole body. */
function findThunks(
  file: PeFile,
  pointers: ReadonlyMap<bigint, Pointer>,
  ranges: readonly CodeRange[],
  exports: readonly ImageSymbol[],
): Map<bigint, string | bigint> {
  const jumps = file.memory.regions.flatMap(({ address, bytes, isExecutable }) => {
    if (!isExecutable) return [];
    const code = new Reader(bytes, "the code", file.reader);
    return [
      ...(file.machine === Machine.arm64 ? aarch64Stubs(code, address) : x86Stubs(code, address, code.wordSize === 8)),
    ];
  });
  const exported = new Set(exports.map(({ address }) => address));
  let next = 0;
  const thunks = jumps.sort(byAddress).filter(({ address, slot }) => {
    while (next < ranges.length && ranges[next].address < address) next++;
    const isInFunction = next > 0 && contains(ranges[next - 1], address);
    return pointers.get(slot)?.kind === "import" && !isInFunction && !exported.has(address);
  });
  return resolveStubs(thunks, pointers);
}

function readSecurityCookie(file: PeFile): bigint | null {
  const directory = file.directory("load configuration");
  if (directory === null) return null;
  const configuration = file.read("the load configuration", directory.start);
  const at = file.reader.wordSize === 8 ? 88 : 60;
  return configuration.u32(0) > at ? configuration.word(at) : null;
}

function readThreadLocalStorage(file: PeFile): Pick<Image, "threadLocal" | "initializers"> {
  const directory = file.directory("thread-local");
  if (directory === null) return { threadLocal: null, initializers: [] };
  const word = file.reader.wordSize;
  const header = file.read("the TLS directory", directory.start, 4 * word + 8);
  const address = header.word(0);
  const initialSize = Number(header.word(word) - address);
  if (initialSize < 0) throw new FormatError("the TLS directory's raw data ends before it starts");
  const alignmentCode = (header.u32(4 * word + 4) >>> 20) & 0xf;
  const alignment = alignmentCode === 0 ? word : 2 ** (alignmentCode - 1);

  const initializers: bigint[] = [];
  for (let slot = header.word(3 * word); slot !== 0n && file.memory.readWord(slot) !== 0n; slot += BigInt(word)) {
    initializers.push(file.memory.readWord(slot));
  }
  const size = initialSize + header.u32(4 * word);
  return { threadLocal: { address, initialSize, size, alignment, threadOffset: null }, initializers };
}
