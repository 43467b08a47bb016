import { readOptional } from "../../error.ts";
import type { Image } from "../../image.ts";
import type { LoadOptions } from "../../options.ts";
import { withRelativeTables } from "../../relative-tables.ts";
import { readAbiVariant } from "../abi-variant.ts";
import { type ElfFile, type SectionHeader, SectionType } from "../headers.ts";
import { definedSymbols } from "../image-symbols.ts";
import { Machine, targetOf } from "../machines.ts";
import { sectionsFromHeaders } from "../sections.ts";
import { functionRanges, readCodeRanges } from "../unwind.ts";
import { isUnloaded, type Layout } from "./layout.ts";
import { linkObject } from "./link.ts";
import { GP_BIAS } from "./mips.ts";

/** Loads a relocatable object or a kernel module. */
export function loadElfObject(file: ElfFile, options: LoadOptions): Image {
  const target = targetOf(file, options);
  const linked = linkObject(file, options);
  const { layout, symbols, externals, got } = linked;
  const { headers, memory } = layout;
  const { pointers, distances } = linked.applyRelocations();
  const sections = sectionsFromHeaders(file, headers.with(got.index, { ...headers[got.index], size: got.size }));
  const loaded = symbols.filter(({ section }) => !isUnloaded(headers[section]));
  const exportable = loaded.map((symbol) => ({ ...symbol, isVisible: !symbol.isLocal }));
  const defined = definedSymbols(file, exportable, [], new Set());
  const frames = readOptional("unwind tables", file.warnings, () => readCodeRanges(file, memory, sections)) ?? [];
  const image: Image = {
    format: "elf",
    kind: "object",
    ...target,
    abiVariant: readAbiVariant(file),
    entryAddress: null,
    isPositionIndependent: false,
    regions: memory.regions,
    sections,
    symbols: defined,
    imports: externals.imports,
    pointers,
    stubs: externals.stubs,
    codeRanges: functionRanges(frames, sections, defined, externals.stubs),
    initializers: readArrays(layout, SectionType.initializers),
    finalizers: readArrays(layout, SectionType.finalizers).reverse(),
    threadLocal: layout.threadLocal,
    fixedRegisters: new Map(file.machine === Machine.mips ? [["gp", got.address + GP_BIAS]] : []),
    libraries: [],
    soname: null,
    warnings: file.warnings,
  };
  return withRelativeTables(image, distances);
}

/** The entries of `.init_array` or `.fini_array`: those of sections with a priority in their name come first. */
function readArrays({ headers, memory }: Layout, type: number): bigint[] {
  const LOWEST_PRIORITY = 65536;
  const priority = ({ name }: SectionHeader): number => Number(/\.(\d+)$/.exec(name)?.[1] ?? LOWEST_PRIORITY);
  const arrays = headers.filter((header) => header.type === type && !isUnloaded(header));
  return arrays
    .sort((left, right) => priority(left) - priority(right))
    .flatMap(({ address, size }) => {
      const table = memory.read("the initializers or finalizers", address, size);
      return Array.from({ length: Math.floor(size / table.wordSize) }, (_, index) =>
        table.word(index * table.wordSize),
      );
    });
}
