import type { ImageSymbol } from "../image.ts";
import { byAddress } from "../spans.ts";
import { type ElfFile, SectionFlag } from "./headers.ts";
import { isIndirect } from "./indirect.ts";
import { type ElfSymbol, SectionIndex, SymbolType } from "./symbols.ts";

/** Mapping symbols (`$x`, `$d`) and assembler labels name no object, nor do the marks around a MIPS16 function's tables. */
const LABEL = /^(\$|\.L|$|__(jump|jend|pool|pend)_\w+_\d+$)/;
const BOUNDARY = /^_*(etext|ftext|executable_start|start_|stop_)/;
const COLD_PART = /\.cold(\.\d+)?$/;

/** The things that the file defines, each once, in address order. */
export function definedSymbols(
  file: ElfFile,
  exportable: readonly ElfSymbol[],
  others: readonly ElfSymbol[],
  copies: ReadonlySet<bigint>,
): ImageSymbol[] {
  const symbols = new Map<string, ImageSymbol>();
  const add = (symbol: ElfSymbol, isExported: boolean): void => {
    const kind = kindOf(file, symbol);
    if (kind === null || LABEL.test(symbol.name) || (kind === "data" && copies.has(symbol.value))) return;
    const { value: address, size, isWeak, version } = symbol;
    // An indirect function's symbol is at the code that picks it, which must not pass for the function.
    const name = isIndirect(symbol) ? `${symbol.name}_resolver` : symbol.name;
    const key = `${address} ${name}`;
    if (!symbols.has(key)) symbols.set(key, { name, address, size, kind, isExported, isWeak, version });
  };
  for (const symbol of exportable) if (!isIndirect(symbol)) add(symbol, symbol.isVisible);
  for (const symbol of others) if (!isIndirect(symbol)) add(symbol, false);
  // A resolver's own name is better than one made from the function's.
  for (const symbol of [...exportable, ...others]) if (isIndirect(symbol)) add(symbol, false);
  return [...symbols.values()].sort(byAddress);
}

export function isColdPart(symbol: ImageSymbol): boolean {
  return symbol.kind === "function" && COLD_PART.test(symbol.name);
}

function kindOf(file: ElfFile, { name, type, section, size, isVisible }: ElfSymbol): ImageSymbol["kind"] | null {
  if (section === SectionIndex.undefined || section === SectionIndex.absolute) return null;
  switch (type) {
    case SymbolType.function:
    case SymbolType.indirect:
      return "function";
    case SymbolType.object:
    case SymbolType.common:
      return "data";
    case SymbolType.threadLocal:
      return "thread-local";
    case SymbolType.none: {
      // Assembly often leaves the type out. Without a size, a name in data is only a boundary such as `_end`.
      const isInCode = ((file.sections[section]?.flags ?? 0) & SectionFlag.execute) !== 0;
      if (isInCode) return size > 0 || (isVisible && !BOUNDARY.test(name)) ? "function" : null;
      return size > 0 ? "data" : null;
    }
    default:
      return null;
  }
}
