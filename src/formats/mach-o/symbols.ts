import { FormatError } from "../error.ts";
import type { ImageSymbol } from "../image.ts";
import { Cursor } from "../reader.ts";
import { contains } from "../spans.ts";
import { Command, type LoadCommands, type MachOFile } from "./commands.ts";

const MAX_NAME_SIZE = 1 << 14;
const ExportFlag = { absolute: 2, weak: 4, reexported: 8 } as const;

export interface SymbolEntry {
  readonly name: string;
  /** For one that is undefined, the size of a common variable, or 0. */
  readonly value: bigint;
  /** Counted from 1. */
  readonly section: number | null;
  readonly isUndefined: boolean;
  readonly isExternal: boolean;
  readonly isWeak: boolean;
}

/** The name as the source spells it. */
export function plainName(name: string): string {
  return name.replace(/^_/, "");
}

export function readExports(file: MachOFile): ImageSymbol[] {
  const trie =
    file.table("the exports trie", Command.exportsTrie) ?? file.table("the exports trie", Command.dyldInfo, 40);
  if (trie === null) return [];
  const symbols: ImageSymbol[] = [];
  const pending = [{ offset: 0, name: "" }];
  // In a tree no byte is read twice.
  let unread = trie.length;
  for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
    const cursor = new Cursor(trie, node.offset);
    const infoSize = Number(cursor.unsignedLeb());
    const info = new Cursor(trie, cursor.skip(infoSize));
    const flags = infoSize > 0 ? Number(info.unsignedLeb()) : ExportFlag.absolute;
    if ((flags & (ExportFlag.absolute | ExportFlag.reexported)) === 0) {
      symbols.push(...symbolAt(file, node.name, file.base + info.unsignedLeb(), true, (flags & ExportFlag.weak) !== 0));
    }
    for (let count = cursor.u8(); count > 0; count--) {
      const name = node.name + cursor.string();
      pending.push({ name, offset: Number(cursor.unsignedLeb()) });
    }
    unread -= cursor.offset - node.offset;
    if (unread < 0 || node.name.length > MAX_NAME_SIZE) throw new FormatError("the exports trie has a loop");
  }
  return symbols;
}

export function readSymbolEntries(file: LoadCommands): SymbolEntry[] {
  const command = file.command(Command.symbols);
  if (command === undefined) return [];
  const table = file.reader.part("the symbol table (nsyms)", command.u32(8), 16 * command.u32(12));
  const names = file.reader.part("the string table", command.u32(16), command.u32(20));
  return Array.from({ length: command.u32(12) }, (_, index) => {
    const at = 16 * index;
    // With the bits that mark an entry for a debugger.
    const type = table.u8(at + 4) & 0xee;
    const isUndefined = type === 0;
    const isInSection = type === 0x0e;
    return {
      name: isUndefined || isInSection ? names.string(table.u32(at)) : "",
      value: table.u64(at + 8),
      section: isInSection ? table.u8(at + 5) : null,
      isUndefined,
      isExternal: (table.u8(at + 4) & 1) !== 0,
      isWeak: (table.u16(at + 6) & (isUndefined ? 0x40 : 0x80)) !== 0,
    };
  });
}

export function readSymbolTable(file: MachOFile): ImageSymbol[] {
  return readSymbolEntries(file).flatMap(({ name, value, section, isWeak }) =>
    section === null ? [] : symbolAt(file, name, value, false, isWeak),
  );
}

/** Nothing for a symbol outside the program's own code and data, such as that of the file's header. */
function symbolAt(file: MachOFile, name: string, address: bigint, isExported: boolean, isWeak: boolean): ImageSymbol[] {
  const role = file.sections.find((section) => contains(section, address))?.role;
  if (role === undefined || role === "metadata" || name === "") return [];
  return [
    {
      name: plainName(name),
      address,
      size: 0,
      kind: role === "code" ? "function" : "data",
      isExported,
      isWeak,
      version: null,
    },
  ];
}
