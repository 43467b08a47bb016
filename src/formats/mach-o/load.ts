import { FormatError, hex, readOptional } from "../error.ts";
import type { CodeRange, Image, ImageSymbol, Import, Pointer } from "../image.ts";
import { chooseTarget, type LoadOptions } from "../options.ts";
import { Cursor } from "../reader.ts";
import { byAddress, contains, disjoint, endOf, lower } from "../spans.ts";
import { aarch64Stubs, resolveStubs, x86Stubs } from "../stub-patterns.ts";
import { Command, FileType, LANGUAGES, LoadCommands, MachOFile, Processor, SectionType } from "./commands.ts";
import { readFixups } from "./fixups.ts";
import { loadMachOObject } from "./object.ts";
import { plainName, readExports, readSymbolTable } from "./symbols.ts";

/** The flavor of the state that holds the general registers, and the index of the program counter among them. */
const THREAD_STATES: Readonly<Record<number, { flavor: number; counter: number; wrapper: number }>> = {
  [Processor.x86_64]: { flavor: 4, counter: 16, wrapper: 7 },
  [Processor.arm64]: { flavor: 6, counter: 32, wrapper: 1 },
};
const MH_PIE = 0x200000;

/** The file is thin: it holds one architecture. */
export function loadMachO(bytes: Uint8Array, options: LoadOptions): Image {
  const commands = new LoadCommands(bytes);
  if (commands.fileType === FileType.object) return loadMachOObject(commands, options);
  const file = new MachOFile(bytes);
  const target = chooseTarget(LANGUAGES[file.processor] ?? null, options, `cputype is ${hex(file.processor)}`);
  if (file.command(Command.encryption)?.u32(16)) throw new FormatError("cryptid is set: the file's code is encrypted");
  const hasFixups = file.command(Command.dyldInfo) !== undefined || file.command(Command.chainedFixups) !== undefined;
  const warnings = hasFixups
    ? []
    : ["the file has neither dyld information nor chained fixups: its imports are unknown"];

  const exports = readExports(file);
  const exportKeys = new Set(exports.map(({ address, name }) => `${address} ${name}`));
  const locals = (readOptional("symbol table", warnings, () => readSymbolTable(file)) ?? []).filter(
    ({ address, name }) => !exportKeys.has(`${address} ${name}`),
  );
  const { pointers, imports } = applyFixups(file, exports);
  const sections = disjoint(file.sections);
  const jumps = sections.flatMap(({ type, address, size }) => {
    if (type !== SectionType.stubs) return [];
    const code = file.memory.read("the stubs", address, size);
    return [...(file.processor === Processor.arm64 ? aarch64Stubs(code, address) : x86Stubs(code, address, true))];
  });
  const tableOf = (wanted: number, entrySize: 4 | 8): bigint[] =>
    sections.flatMap(({ type, address, size }) => {
      if (type !== wanted) return [];
      const table = file.memory.read("the initializers or finalizers", address, size);
      const entry = (at: number): bigint => (entrySize === 8 ? table.u64(at) : file.base + BigInt(table.u32(at)));
      return Array.from({ length: Math.floor(size / entrySize) }, (_, index) => entry(index * entrySize));
    });

  const main = file.command(Command.main);
  const entryAddress = main === undefined ? readThreadStart(file) : file.base + main.u64(8);
  const symbols = [...exports, ...locals];
  if (main !== undefined && entryAddress !== null && !symbols.some(({ address }) => address === entryAddress)) {
    // There is no start-up code in the file: the loader calls `main` itself.
    symbols.push({
      name: "main",
      address: entryAddress,
      size: 0,
      kind: "function",
      isExported: false,
      isWeak: false,
      version: null,
    });
  }
  const installName = file.command(Command.installName);
  return {
    format: "mach-o",
    kind: file.kind,
    ...target,
    entryAddress,
    isPositionIndependent: hasFixups && (file.kind === "library" || (file.reader.u32(24) & MH_PIE) !== 0),
    regions: file.memory.regions,
    sections: sections.map(({ type: _, ...section }) => section),
    symbols: symbols.sort(byAddress),
    imports,
    pointers,
    stubs: resolveStubs(jumps, pointers),
    codeRanges: readOptional("function starts", warnings, () => readFunctionStarts(file)) ?? [],
    initializers: [...tableOf(SectionType.initializers, 8), ...tableOf(SectionType.initializerOffsets, 4)],
    finalizers: tableOf(SectionType.finalizers, 8).reverse(),
    threadLocal: null,
    fixedRegisters: new Map(),
    libraries: file.libraries,
    soname: installName?.string(installName.u32(8)) ?? null,
    warnings,
  };
}

/** The program counter in LC_UNIXTHREAD, with which static, old and packed programs give their start-up code. */
function readThreadStart(file: MachOFile): bigint | null {
  const command = file.command(Command.thread);
  const wanted = THREAD_STATES[file.processor];
  if (command === undefined || wanted === undefined) return null;
  for (let at = 8; at + 8 <= command.length; at += 8 + 4 * command.u32(at + 4)) {
    const flavor = command.u32(at);
    // A state for either word size wraps the one for 64 bits, header and all.
    const state = flavor === wanted.wrapper && command.u32(at + 8) === wanted.flavor ? at + 8 : at;
    if (command.u32(state) === wanted.flavor) return command.u64(state + 8 + 8 * wanted.counter);
  }
  throw new FormatError("LC_UNIXTHREAD has no state with a program counter");
}

function applyFixups(
  file: MachOFile,
  exports: readonly ImageSymbol[],
): { pointers: Map<bigint, Pointer>; imports: Import[] } {
  const pointers = new Map<bigint, Pointer>();
  const imports = new Map<string, Import>();
  const exportAddresses = new Map(exports.map(({ name, address }) => [name, address]));
  const pointTo = (place: bigint, address: bigint): void => {
    file.memory.writeWord(place, address);
    pointers.set(place, { kind: "address", address });
  };
  // A few bytes of opcodes can ask for any number of fixups.
  let room = file.reader.length / 4;
  for (const { place, target } of readFixups(file)) {
    if (--room < 0) throw new FormatError("the fixup tables list more words than the file has");
    if (typeof target === "bigint") {
      pointTo(place, target);
      continue;
    }
    const name = plainName(target.name);
    const address = target.ordinal <= 0 ? exportAddresses.get(name) : undefined;
    if (address !== undefined) {
      pointTo(place, file.memory.wrap(address + target.addend));
      continue;
    }
    file.memory.writeWord(place, 0n);
    pointers.set(place, { kind: "import", name, addend: target.addend });
    const library = file.libraries[target.ordinal - 1] ?? null;
    imports.set(name, { name, kind: "unknown", isWeak: target.isWeak, library, version: null, copy: null });
  }
  return { pointers, imports: [...imports.values()] };
}

/** Each function is taken to run up to the next one. */
function readFunctionStarts(file: MachOFile): CodeRange[] {
  const table = file.table("the function starts", Command.functionStarts);
  if (table === null) return [];
  const starts: bigint[] = [];
  for (const cursor = new Cursor(table); !cursor.isAtEnd; ) {
    const step = cursor.unsignedLeb();
    if (step === 0n) break;
    starts.push((starts.at(-1) ?? file.base) + step);
  }
  const code = file.sections.filter(({ role }) => role === "code");
  const withHandlers = functionsWithHandlers(file);
  return starts.flatMap((address, index) => {
    const section = code.find((candidate) => contains(candidate, address));
    if (section === undefined) return [];
    const end = lower(starts[index + 1] ?? endOf(section), endOf(section));
    return [{ address, size: Number(end - address), isFragment: false, hasHandlers: withHandlers.has(address) }];
  });
}

/** From the LSDA list of the compact unwind table, which the first and the last entry of its index bound. */
function functionsWithHandlers(file: MachOFile): Set<bigint> {
  const functions = new Set<bigint>();
  const section = file.sections.find(({ name }) => name === "__unwind_info");
  if (section === undefined) return functions;
  const table = file.memory.read("__unwind_info", section.address, section.size);
  const [indexAt, count] = [table.u32(20), table.u32(24)];
  if (count === 0) return functions;
  const end = table.u32(indexAt + 12 * (count - 1) + 8);
  for (let at = table.u32(indexAt + 8); at < end; at += 8) functions.add(file.base + BigInt(table.u32(at)));
  return functions;
}
