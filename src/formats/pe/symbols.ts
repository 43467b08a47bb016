import { FormatError } from "../error.ts";
import type { ImageSymbol } from "../image.ts";
import { COFF_SYMBOL_SIZE, Machine, type PeFile } from "./headers.ts";
import { readName } from "./imports.ts";

/** Ordinals have 16 bits. */
const MAX_EXPORTS = 1 << 16;
const StorageClass = { external: 2, static: 3 } as const;
/** Section symbols, import slots, and the linker's `__name__` boundaries. */
const NOT_AN_OBJECT = /^(\.|__imp_|_+head_|__\w+__$|$)|_iname$/;

export function readExports(file: PeFile, warnings: string[]): ImageSymbol[] {
  const directory = file.directory("export");
  if (directory === null) return [];
  const header = file.read("the export directory", directory.start, 40);
  const [count, nameCount] = [header.u32(20), header.u32(24)];
  if (Math.max(count, nameCount) > MAX_EXPORTS)
    throw new FormatError(`the export directory lists more than ${MAX_EXPORTS} exports`);
  const addresses = file.read("the export address table", header.u32(28), 4 * count);
  const names = file.read("the export name table", header.u32(32), 4 * nameCount);
  const indexes = file.read("the export ordinal table", header.u32(36), 2 * nameCount);

  const entries = Array.from({ length: nameCount }, (_, at) => ({
    index: indexes.u16(2 * at),
    name: readName(file, names.u32(4 * at)),
  }));
  const named = new Set(entries.map(({ index }) => index));
  for (let index = 0; index < count; index++) {
    if (!named.has(index)) entries.push({ index, name: `ordinal_${header.u32(16) + index}` });
  }
  const symbols: ImageSymbol[] = [];
  let forwardedCount = 0;
  for (const { index, name } of entries) {
    const relative = addresses.u32(4 * index);
    if (relative >= directory.start && relative < directory.start + directory.size) forwardedCount++;
    else if (relative !== 0) symbols.push(symbolAt(file, name, file.addressOf(relative), true));
  }
  if (forwardedCount > 0)
    warnings.push(`exports that are forwarded to other libraries were left out (${forwardedCount})`);
  return symbols;
}

/** The symbol table that MinGW's linker leaves in a file that is not stripped. */
export function readCoffSymbols(file: PeFile): ImageSymbol[] {
  const offset = file.coffHeader.u32(8);
  if (offset === 0) return [];
  const table = file.reader.part("the COFF symbol table", offset, file.coffHeader.u32(12) * COFF_SYMBOL_SIZE);
  const names = file.reader.part("the COFF string table", offset + table.length);
  const symbols: ImageSymbol[] = [];
  for (let at = 0; at < table.length; at += COFF_SYMBOL_SIZE * (1 + table.u8(at + 17))) {
    const section = file.sections[table.u16(at + 12) - 1];
    const storage = table.u8(at + 16);
    if (
      !section ||
      section.role === "metadata" ||
      (storage !== StorageClass.external && storage !== StorageClass.static)
    )
      continue;
    const name = table.u32(at) === 0 ? names.string(table.u32(at + 4)) : table.string(at, 8);
    const isFunction = table.u16(at + 14) >> 4 === 2;
    if (NOT_AN_OBJECT.test(name) || (section.role === "code" && !isFunction)) continue;
    const plainName = undecorated(name, file.machine);
    symbols.push(symbolAt(file, plainName, section.address + BigInt(table.u32(at + 8)), false));
  }
  return symbols;
}

/** 32-bit x86 marks a C name with its calling convention. */
export function undecorated(name: string, machine: number): string {
  return machine === Machine.x86 && !name.startsWith("?") ? name.replace(/^[_@]|@\d+$/g, "") : name;
}

function symbolAt(file: PeFile, name: string, address: bigint, isExported: boolean): ImageSymbol {
  const kind = file.memory.regionAt(address)?.isExecutable ? "function" : "data";
  return { name, address, size: 0, kind, isExported, isWeak: false, version: null };
}
