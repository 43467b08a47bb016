import { readOptional } from "../error.ts";
import type { Image, Pointer, Section } from "../image.ts";
import type { LoadedMemory } from "../loaded-memory.ts";
import type { LoadOptions } from "../options.ts";
import { carve, contains, disjoint, endOf, lower } from "../spans.ts";
import { readAbiVariant } from "./abi-variant.ts";
import { Bindings } from "./bindings.ts";
import { Dynamic } from "./dynamic.ts";
import { type ElfFile, FileType, findSegment, SegmentType } from "./headers.ts";
import { definedSymbols } from "./image-symbols.ts";
import { Machine, targetOf } from "./machines.ts";
import { lazyResolver, tocPointer, withoutDescriptors } from "./powerpc64.ts";
import { readDynamicRelocations } from "./relocations.ts";
import { mipsGlobalPointer, readStartAndEnd, readThreadLocalBlock, riscVGlobalPointer } from "./runtime.ts";
import { sectionsFromHeaders, sectionsFromSegments } from "./sections.ts";
import { mapSegments } from "./segments.ts";
import { findStubs, stubsLieAmongCode } from "./stubs.ts";
import { readDynamicSymbols, readStaticSymbols, SectionIndex, SymbolType } from "./symbols.ts";
import { functionRanges, readCodeRanges } from "./unwind.ts";

const DF_1_PIE = 0x8000000n;

/** Loads an executable or a shared library. */
export function loadLinkedElf(file: ElfFile, options: LoadOptions): Image {
  const { warnings } = file;
  const target = targetOf(file, options);
  const { memory, initialValues } = mapSegments(file);
  const dynamic = new Dynamic(file, memory);
  const relocations = readDynamicRelocations(file, dynamic);
  const usedCount = relocations.reduce((count, { symbol }) => (symbol === 0 ? count : Math.max(count, symbol + 1)), 0);
  const dynamicSymbols = readDynamicSymbols(file, dynamic, usedCount);
  const staticSymbols = readOptional("symbol table", warnings, () => readStaticSymbols(file)) ?? [];
  const bindings = new Bindings(file, memory, dynamicSymbols, staticSymbols);
  bindings.apply(relocations, dynamic);

  let sections =
    file.sections.length > 0
      ? disjoint([...sectionsFromHeaders(file, file.sections), ...initialValues])
      : sectionsFromSegments(file, dynamic, bindings);
  let globalPointer: bigint | undefined;
  if (file.machine === Machine.mips) globalPointer = mipsGlobalPointer(file, memory, dynamic, sections, bindings);
  if (file.machine === Machine.riscV)
    globalPointer = riscVGlobalPointer(file, memory, [...dynamicSymbols, ...staticSymbols]);
  if (file.machine === Machine.powerPc64) {
    const functions = dynamicSymbols.filter(({ type, section }) => type === SymbolType.function && section !== 0);
    globalPointer = tocPointer(
      file,
      memory,
      functions.map(({ value }) => value),
    );
  }
  if (file.type === FileType.executable) addPrefilledSlots(memory, sections, bindings.pointers);

  const stubs = findStubs(file, memory, sections, dynamic, bindings, globalPointer);
  for (const { name, value, section, type } of dynamicSymbols) {
    // An imported function with an address: its lazy stub on MIPS, or the PLT entry that stands for it in comparisons.
    if (section === SectionIndex.undefined && type === SymbolType.function && value !== 0n) stubs.set(value, name);
  }
  const frames = readOptional("unwind tables", warnings, () => readCodeRanges(file, memory, sections)) ?? [];
  if (stubsLieAmongCode(file) && stubs.size > 0) {
    // The linker covers the stubs and their resolver with one unwind entry.
    const first = lazyResolver(file, dynamic) ?? [...stubs.keys()].reduce(lower);
    const plt = frames.find((range) => contains(range, first));
    if (plt !== undefined)
      sections = carve(sections, { name: ".plt", role: "stubs", address: plt.address, size: plt.size });
  }

  const soname = dynamic.names("DT_SONAME")[0] ?? null;
  const isExecutable =
    file.type === FileType.executable ||
    ((dynamic.get("DT_FLAGS_1") ?? 0n) & DF_1_PIE) !== 0n ||
    (soname === null && findSegment(file, SegmentType.interpreter) !== undefined);
  const symbols = definedSymbols(file, dynamicSymbols, staticSymbols, bindings.copies);
  const abiVariant = readAbiVariant(file);
  const baseRegister = file.machine === Machine.powerPc64 ? "r2" : "gp";
  const image: Image = {
    format: "elf",
    kind: isExecutable ? "executable" : "library",
    ...target,
    abiVariant,
    // Old linkers give a library the start of its code as an entry point, which means nothing.
    entryAddress: isExecutable ? file.entry : null,
    isPositionIndependent: file.type === FileType.shared && bindings.isExact,
    regions: memory.regions,
    sections,
    symbols,
    imports: [...bindings.imports.values()],
    pointers: bindings.pointers,
    stubs,
    codeRanges: functionRanges(frames, sections, symbols, stubs),
    ...readStartAndEnd(file, memory, dynamic, bindings.pointers),
    threadLocal: readThreadLocalBlock(file, memory, isExecutable),
    fixedRegisters: new Map(globalPointer === undefined ? [] : [[baseRegister, globalPointer]]),
    libraries: dynamic.names("DT_NEEDED"),
    soname,
    warnings,
  };
  return abiVariant.hasDescriptors ? withoutDescriptors(image, memory) : image;
}

/** Where addresses are final, the linker fills GOT entries itself and leaves no relocation. */
function addPrefilledSlots(memory: LoadedMemory, sections: readonly Section[], pointers: Map<bigint, Pointer>): void {
  const word = memory.encoding.wordSize;
  // A MIPS entry holds a rounded address, which may lie just outside its segment.
  const PAGE = 0x8000n;
  for (const section of sections) {
    const region = memory.regionAt(section.address);
    if (section.role !== "slots" || region === undefined) continue;
    const size = Math.min(section.size, region.bytes.length - Number(section.address - region.address));
    for (let at = 0; at + word <= size; at += word) {
      const slot = section.address + BigInt(at);
      const address = memory.readWord(slot);
      const reach = address % (2n * PAGE) === 0n ? PAGE : 0n;
      const isAddress = memory.regions.some(
        (other) => address + reach >= other.address && address - reach <= endOf(other),
      );
      if (address !== 0n && isAddress && !pointers.has(slot)) pointers.set(slot, { kind: "address", address });
    }
  }
}
