// Loads a COFF object: a `.obj` file, or a member of a `.lib`.

import { FormatError, hex, LINK_TIME_CODE, readOptional } from "../error.ts";
import type { CodeRange, Image, ImageSymbol } from "../image.ts";
import { chooseTarget, type LoadOptions } from "../options.ts";
import { LANGUAGES } from "../pe/load.ts";
import { undecorated } from "../pe/symbols.ts";
import { readCodeRanges } from "../pe/unwind.ts";
import { Reader } from "../reader.ts";
import { withRelativeTables } from "../relative-tables.ts";
import { disjoint, endOf } from "../spans.ts";
import { endedAtNext } from "../symbol-sizes.ts";
import { readCoffFile, StorageClass } from "./headers.ts";
import { definitionOf, isCommon, LinkedCoff } from "./link.ts";

/** Sections, labels, the handlers within a function, and literals, whose names only serve the linker to merge them. */
const NOT_AN_OBJECT = /^([.$]|\?(catch|dtor)\$|\?\?_C@|__(real|[xyz]mm)@|$)/;

export function loadCoffObject(bytes: Uint8Array, options: LoadOptions): Image {
  const linked = new LinkedCoff(readCoffFile(bytes), options);
  const { file, memory, externals, pointers } = linked;
  if (file.symbols.some(({ name }) => name.endsWith("__gnu_lto_slim"))) throw new FormatError(LINK_TIME_CODE);
  const warnings: string[] = [];
  const imports = new Map([...linked.slotImports, ...externals.imports].map((imported) => [imported.name, imported]));
  const image: Image = {
    format: "coff",
    kind: "object",
    ...chooseTarget(LANGUAGES[file.machine], options, `Machine is ${hex(file.machine)}`),
    entryAddress: null,
    isPositionIndependent: false,
    regions: memory.regions,
    sections: disjoint(linked.sections.filter((section) => section !== null)),
    symbols: definedSymbols(linked),
    imports: [...imports.values()],
    pointers,
    stubs: externals.stubs,
    codeRanges: readOptional("unwind table", warnings, () => readUnwindTables(linked, warnings)) ?? [],
    // MinGW's runtime walks its lists from the end, and a higher number in a name stands for an earlier turn.
    initializers: [
      ...listed(linked, /^\.CRT\$XI/),
      ...listed(linked, /^\.CRT\$XC/),
      ...listed(linked, /^\.ctors/).reverse(),
    ],
    finalizers: [...listed(linked, /^\.dtors/), ...listed(linked, /^\.CRT\$X[PT]/)],
    threadLocal: null,
    fixedRegisters: new Map(),
    libraries: [],
    soname: null,
    warnings,
  };
  return withRelativeTables(image, linked.distances);
}

function definedSymbols(linked: LinkedCoff): ImageSymbol[] {
  const { file, sections } = linked;
  const found = file.symbols.flatMap((symbol) => {
    const definition = definitionOf(symbol);
    const section = isCommon(definition) ? sections.at(-1) : sections[definition.section - 1];
    const isWeak = symbol.storage === StorageClass.weakExternal;
    const isExported = isWeak || symbol.storage === StorageClass.external;
    if (!section || section.role === "metadata" || NOT_AN_OBJECT.test(symbol.name)) return [];
    const isCode = section.role === "code";
    if (!isExported && (symbol.storage !== StorageClass.static || (isCode && !symbol.isFunction))) return [];
    const address = linked.addressOf(symbol);
    const size = isCommon(definition) ? definition.value : Number(endOf(section) - address);
    const name = undecorated(symbol.name, file.machine);
    const kind = isCode ? ("function" as const) : ("data" as const);
    return [{ name, address, size: isCode ? 0 : Math.max(size, 0), kind, isExported, isWeak, version: null }];
  });
  return endedAtNext(found);
}

/** The relocated bytes of the sections with such a name, in the order of their names. */
function contentsOf({ file, sections, memory }: LinkedCoff, pattern: RegExp): Reader[] {
  const named = file.sections.flatMap(({ name, bytes }, index) => {
    const address = sections[index]?.address;
    return address !== undefined && pattern.test(name) ? [memory.read(name, address, bytes.length)] : [];
  });
  return named.sort((a, b) => Number(a.name > b.name) - Number(a.name < b.name));
}

function listed(linked: LinkedCoff, pattern: RegExp): bigint[] {
  const pointers = contentsOf(linked, pattern).flatMap((table) =>
    Array.from({ length: Math.floor(table.length / table.wordSize) }, (_, index) => table.word(index * table.wordSize)),
  );
  return pointers.filter((pointer) => linked.memory.regionAt(pointer)?.isExecutable);
}

function readUnwindTables(linked: LinkedCoff, warnings: string[]): CodeRange[] {
  const { file, memory, base } = linked;
  const parts = contentsOf(linked, /^\.pdata/);
  const bytes = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const part of parts) {
    bytes.set(part.bytes, at);
    at += part.length;
  }
  const addressOf = (relative: number): bigint => base + BigInt(relative);
  const read = (name: string, relative: number, size?: number): Reader => memory.read(name, addressOf(relative), size);
  return readCodeRanges(
    { machine: file.machine, memory, addressOf, read },
    new Reader(bytes, ".pdata", file.reader),
    warnings,
  );
}
