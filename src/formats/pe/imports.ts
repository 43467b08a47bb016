import { FormatError } from "../error.ts";
import type { PeFile } from "./headers.ts";

/** One library's run of slots in the import address table, with the name that each is bound to. */
export interface ImportTable {
  readonly library: string;
  readonly address: bigint;
  readonly names: readonly string[];
}

const MAX_LIBRARIES = 1024;
const MAX_IMPORTS = 1 << 16;
const MAX_NAME_SIZE = 4096;

/** Where each kind of descriptor keeps its fields. */
const LAYOUTS = [
  { directory: "import", size: 20, library: 12, lookup: 0, slots: 16 },
  { directory: "delay import", size: 32, library: 4, lookup: 16, slots: 12 },
] as const;

export function readImportTables(file: PeFile): ImportTable[] {
  const tables: ImportTable[] = [];
  let room = MAX_IMPORTS;
  for (const layout of LAYOUTS) {
    const directory = file.directory(layout.directory);
    if (directory === null) continue;
    const descriptors = file.read(`the ${layout.directory} directory`, directory.start);
    for (let at = 0; descriptors.u32(at + layout.library) !== 0; at += layout.size) {
      if (tables.length === MAX_LIBRARIES)
        throw new FormatError(`the file imports from more than ${MAX_LIBRARIES} libraries`);
      const library = readName(file, descriptors.u32(at + layout.library));
      const slots = descriptors.u32(at + layout.slots);
      const names = readNames(file, library, descriptors.u32(at + layout.lookup) || slots, room);
      room -= names.length;
      tables.push({ library, address: file.addressOf(slots), names });
    }
  }
  return tables;
}

export function readName(file: PeFile, relative: number): string {
  const rest = file.read("an imported or exported name", relative);
  return rest.string(0, Math.min(rest.length, MAX_NAME_SIZE));
}

function readNames(file: PeFile, library: string, lookupAt: number, room: number): string[] {
  const lookup = file.read("an import lookup table", lookupAt);
  const stem = library
    .toLowerCase()
    .replace(/\.\w+$/, "")
    .replace(/\W/g, "_");
  const names: string[] = [];
  for (let at = 0; lookup.word(at) !== 0n; at += lookup.wordSize) {
    if (names.length === room) throw new FormatError(`the file has more than ${MAX_IMPORTS} imports`);
    const isOrdinal = lookup.i32(at + lookup.wordSize - 4) < 0;
    names.push(isOrdinal ? `${stem}_ordinal_${lookup.u16(at)}` : readName(file, lookup.u32(at) + 2));
  }
  return names;
}
