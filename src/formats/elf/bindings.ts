import { FormatError, hex } from "../error.ts";
import type { Import, Pointer } from "../image.ts";
import type { LoadedMemory } from "../loaded-memory.ts";
import type { Dynamic } from "./dynamic.ts";
import type { ElfFile } from "./headers.ts";
import { IndirectFunctions } from "./indirect.ts";
import { Machine } from "./machines.ts";
import { type Effect, effectsOf, packedRelativePlaces, type Relocation } from "./relocations.ts";
import { type ElfSymbol, SectionIndex, SymbolType } from "./symbols.ts";

export function importOf(symbol: ElfSymbol): Import {
  const { name, isWeak, library, version } = symbol;
  return { name, kind: importKind(symbol.type), isWeak, library, version, copy: null };
}

function importKind(type: number): Import["kind"] {
  if (type === SymbolType.function || type === SymbolType.indirect) return "function";
  if (type === SymbolType.threadLocal) return "thread-local";
  return type === SymbolType.none ? "unknown" : "data";
}

/** Does the dynamic linker's work: decides what each relocated word points to, and writes it. */
export class Bindings {
  readonly pointers = new Map<bigint, Pointer>();
  readonly imports = new Map<string, Import>();
  /** The words known to be GOT entries, and those among them that PLT entries jump through. */
  readonly slots = new Set<bigint>();
  readonly jumpSlots = new Set<bigint>();
  /** The addresses of objects that are copied here from a library. */
  readonly copies = new Set<bigint>();
  /** False once a relocation could not be applied, or changed code. */
  isExact = true;

  readonly #file: ElfFile;
  readonly #memory: LoadedMemory;
  readonly #symbols: readonly ElfSymbol[];
  readonly #indirectFunctions: IndirectFunctions;

  constructor(file: ElfFile, memory: LoadedMemory, symbols: readonly ElfSymbol[], staticSymbols: readonly ElfSymbol[]) {
    this.#file = file;
    this.#memory = memory;
    this.#symbols = symbols;
    for (const symbol of symbols) {
      if (symbol.section === SectionIndex.undefined && symbol.name !== "") this.#import(symbol);
    }
    this.#indirectFunctions = new IndirectFunctions(symbols, staticSymbols);
  }

  apply(relocations: readonly Relocation[], dynamic: Dynamic): void {
    const effects = effectsOf(this.#file);
    for (const { type, address, symbol } of relocations) {
      if (effects[type] !== "copy") continue;
      const copied = this.#symbol(symbol);
      this.copies.add(address);
      this.imports.set(copied.name, { ...importOf(copied), kind: "data", copy: { address, size: copied.size } });
    }
    if (this.#file.machine === Machine.mips) this.#bindMipsGot(dynamic);
    this.#applyPacked(dynamic);

    const unknownTypes = new Set<number>();
    for (const relocation of relocations) {
      const effect: Effect | undefined = effects[relocation.type];
      if (effect !== undefined) this.#applyOne(relocation, effect);
      else if (relocation.type !== 0) unknownTypes.add(relocation.type);
    }
    if (unknownTypes.size > 0) {
      this.isExact = false;
      this.#file.warnings.push(`relocations of type ${[...unknownTypes].slice(0, 10).join(", ")} were not applied`);
    }
    for (const picked of this.#indirectFunctions.all) this.imports.set(picked.name, picked);
  }

  #applyOne({ address, symbol: index, addend: explicit }: Relocation, effect: Effect): void {
    const isSlot = effect === "slot" || effect === "jump-slot";
    const addendAt = effect === "descriptor" ? address + BigInt(this.#memory.encoding.wordSize) : address;
    const stored = explicit ?? (isSlot ? 0n : this.#memory.readWord(addendAt));
    const addend = BigInt.asIntN(8 * this.#memory.encoding.wordSize, stored);
    if (isSlot) this.slots.add(address);
    if (effect === "jump-slot" || effect === "indirect") this.jumpSlots.add(address);
    switch (effect) {
      case "copy":
        break;
      case "relative":
        this.#set(address, this.#address(addend));
        break;
      case "indirect":
        this.#set(address, this.#indirect(this.#memory.wrap(addend)));
        break;
      case "absolute":
      case "slot":
      case "jump-slot":
        this.#set(address, index === 0 ? this.#address(addend) : this.#resolve(this.#symbol(index), addend));
        break;
      default: {
        const symbol = index === 0 ? null : this.#symbol(index);
        const name = symbol?.section === SectionIndex.undefined ? symbol.name : null;
        const offset = effect === "module" ? 0n : addend + (name === null ? (symbol?.value ?? 0n) : 0n);
        this.slots.add(address);
        this.#set(address, { kind: "thread-local", form: effect, name, offset });
      }
    }
  }

  #applyPacked(dynamic: Dynamic): void {
    const table = dynamic.table("DT_RELR", "DT_RELRSZ") ?? dynamic.table("DT_ANDROID_RELR", "DT_ANDROID_RELRSZ");
    if (table === null) return;
    let room = this.#file.reader.length / table.wordSize;
    for (const place of packedRelativePlaces(table)) {
      if (--room < 0) throw new FormatError("DT_RELR lists more words than the file has");
      this.#set(place, this.#address(this.#memory.readWord(place)));
    }
  }

  /** A MIPS GOT has no relocations: local entries come first, then one for each symbol from DT_MIPS_GOTSYM on. */
  #bindMipsGot(dynamic: Dynamic): void {
    const start = dynamic.get("DT_PLTGOT");
    if (start === undefined) return;
    const word = this.#memory.encoding.wordSize;
    const localCount = dynamic.number("DT_MIPS_LOCAL_GOTNO");
    const globals = this.#symbols.slice(dynamic.number("DT_MIPS_GOTSYM"));
    const table = this.#memory.read("the GOT (DT_MIPS_LOCAL_GOTNO)", start, (localCount + globals.length) * word);
    const hasModuleEntry = localCount > 1 && table.word(word) >> BigInt(8 * word - 1) === 1n;
    for (let index = hasModuleEntry ? 2 : 1; index < localCount + globals.length; index++) {
      const address = start + BigInt(index * word);
      const isLocal = index < localCount;
      this.slots.add(address);
      this.#set(
        address,
        isLocal ? this.#address(table.word(index * word)) : this.#resolve(globals[index - localCount], 0n),
      );
    }
  }

  #resolve(symbol: ElfSymbol, addend: bigint): Pointer {
    const isImport = symbol.section === SectionIndex.undefined || this.copies.has(symbol.value);
    if (isImport && symbol.name !== "") return { kind: "import", name: this.#import(symbol), addend };
    return symbol.type === SymbolType.indirect ? this.#indirect(symbol.value) : this.#address(symbol.value + addend);
  }

  #address(address: bigint): Pointer {
    return { kind: "address", address: this.#memory.wrap(address) };
  }

  #indirect(resolver: bigint): Pointer {
    return { kind: "import", name: this.#indirectFunctions.nameOf(resolver), addend: 0n };
  }

  #import(symbol: ElfSymbol): string {
    if (!this.imports.has(symbol.name)) this.imports.set(symbol.name, importOf(symbol));
    return symbol.name;
  }

  #symbol(index: number): ElfSymbol {
    const symbol = this.#symbols[index];
    if (symbol === undefined) throw new FormatError(`a relocation names symbol ${index}, which does not exist`);
    return symbol;
  }

  #set(address: bigint, pointer: Pointer): void {
    this.#memory.writeWord(address, pointer.kind === "address" ? pointer.address : 0n);
    this.pointers.set(address, pointer);
    if (this.isExact && this.#memory.regionAt(address)?.isReadOnly) {
      this.isExact = false;
      this.#file.warnings.push(`the loader changes a read-only segment (a text relocation at ${hex(address)})`);
    }
  }
}
