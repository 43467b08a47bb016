// Functions that a file's own code picks when it is loaded (IFUNCs). Each is known by its resolver: a symbol of the type
// STT_GNU_IFUNC and the addend of an IRELATIVE relocation both give the address of that.

import type { Import } from "../image.ts";
import { type ElfSymbol, SectionIndex, SymbolType } from "./symbols.ts";

export function isIndirect({ type, section }: ElfSymbol): boolean {
  return type === SymbolType.indirect && section !== SectionIndex.undefined;
}

export class IndirectFunctions {
  readonly #byResolver = new Map<bigint, Import>();
  /** The names that other files see, and those given out here. */
  readonly #taken = new Set<string>();

  constructor(exportable: readonly ElfSymbol[], others: readonly ElfSymbol[]) {
    const exported = new Set(exportable.filter((symbol) => isIndirect(symbol) && symbol.isVisible));
    const definedNames = new Set<string>();
    const groups = new Map<bigint, ElfSymbol[]>();
    for (const symbol of exportable) {
      if (symbol.isVisible || symbol.section === SectionIndex.undefined) this.#taken.add(symbol.name);
    }
    for (const symbol of [...exportable, ...others].filter(isIndirect)) {
      const group = groups.get(symbol.value) ?? [];
      groups.set(symbol.value, group);
      group.push(symbol);
    }
    for (const [resolver, group] of groups) {
      // Of several aliases, the public one has the fewest underscores.
      group.sort((a, b) => a.name.length - b.name.length);
      const exports = group.filter((symbol) => exported.has(symbol));
      // Two versions of one name may each have a resolver, and C has room for only one.
      const free = exports.filter(({ name }) => !definedNames.has(name));
      for (const { name } of free) definedNames.add(name);
      this.#add(resolver, free[0]?.name ?? this.#localName(group[0].name, resolver), free);
    }
  }

  get all(): Import[] {
    return [...this.#byResolver.values()];
  }

  /** The name of the function that a resolver picks. */
  nameOf(resolver: bigint): string {
    return (this.#byResolver.get(resolver) ?? this.#add(resolver, `ifunc_${resolver.toString(16)}`, [])).name;
  }

  /** Static functions of several source files may share a name. */
  #localName(name: string, resolver: bigint): string {
    const plain = name.replace(/\./g, "_") || "ifunc";
    return this.#taken.has(plain) ? `${plain}_${resolver.toString(16)}` : plain;
  }

  #add(resolver: bigint, name: string, symbols: readonly ElfSymbol[]): Import {
    const indirect = { resolver, exports: symbols.map((symbol) => ({ name: symbol.name, version: symbol.version })) };
    const picked: Import = {
      name,
      kind: "function",
      isWeak: false,
      library: null,
      version: null,
      copy: null,
      indirect,
    };
    this.#taken.add(name);
    this.#byResolver.set(resolver, picked);
    return picked;
  }
}
