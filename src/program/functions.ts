// The functions that are known before any code is analysed: from symbols, the entry point, unwind tables, debug
// information and the user. `discover/` finds the rest.
//
// Layer: program. It may import c/print and the layers before that.
import type { ImageSymbol } from "../formats/image.ts";
import { endOf } from "../formats/spans.ts";
import type { CallTarget } from "../state/environment.ts";
import type { LoadedFile } from "./file.ts";
import { indexBefore, inOrder } from "./sorted.ts";

/** A function that the file, or the user, says is there. */
export interface KnownFunction {
  readonly pointer: bigint;
  size: number | null;
  name: string | null;
  /** Its symbols that other files can use. */
  readonly exports: ImageSymbol[];
  isNoreturn: boolean;
}

const COLD_PART = /\.cold(\.\d+)?$/;

export class KnownFunctions {
  /** By byte address. */
  readonly byAddress = new Map<bigint, KnownFunction>();
  /** Constructors, destructors, and the resolvers of indirect functions. */
  readonly calledByLoader: readonly bigint[];
  readonly #file: LoadedFile;
  readonly #codeEnds = new Set<bigint>();
  #starts: bigint[] | undefined;

  constructor(file: LoadedFile) {
    this.#file = file;
    this.#addSymbols();
    const { image, layout } = file;
    const resolvers = image.imports.flatMap(({ indirect }) => indirect?.resolver ?? []);
    this.calledByLoader = [...image.initializers, ...image.finalizers, ...resolvers];
    const entries = image.entryAddress === null ? [] : [image.entryAddress];
    for (const pointer of [...entries, ...this.calledByLoader]) {
      if (layout.isCode(file.addressOf(pointer))) this.#note(pointer);
    }
    this.#addRanges();
    for (const [address, { size }] of this.byAddress) if (size !== null) this.#codeEnds.add(address + BigInt(size));
  }

  /** The one that a code pointer leads to. */
  of(pointer: bigint): KnownFunction | undefined {
    return this.byAddress.get(this.#file.addressOf(pointer));
  }

  isExported(pointer: bigint): boolean {
    return (this.of(pointer)?.exports.length ?? 0) > 0;
  }

  /** Whether a function or a stub starts at a byte address. */
  isStart(address: bigint): boolean {
    return this.byAddress.has(address) || this.#file.image.stubs.has(address);
  }

  /** Whether a function starts in `[from, to]`. */
  hasStartIn(from: bigint, to: bigint): boolean {
    this.#starts ??= inOrder(this.byAddress.keys());
    return (this.#starts[indexBefore(this.#starts, to, (start) => start)] ?? -1n) >= from;
  }

  isCodeEnd(address: bigint): boolean {
    return this.#codeEnds.has(address);
  }

  /** Looks through a stub, and gives a known function the pointer that the file has for it. */
  resolve(target: CallTarget): CallTarget {
    if (typeof target === "string") return target;
    const { stubs } = this.#file.image;
    const behind = stubs.get(this.#file.addressOf(target)) ?? stubs.get(target) ?? target;
    return typeof behind === "string" ? behind : (this.of(behind)?.pointer ?? behind);
  }

  #note(pointer: bigint): KnownFunction {
    const known = this.of(pointer) ?? { pointer, size: null, name: null, exports: [], isNoreturn: false };
    this.byAddress.set(this.#file.addressOf(pointer), known);
    return known;
  }

  #addSymbols(): void {
    const { image, options, layout } = this.#file;
    for (const { address, name, kind, isNoreturn } of options.symbols) {
      if (kind !== "function") continue;
      const known = this.#note(this.#pointerAt(address));
      known.name = name;
      known.isNoreturn = isNoreturn;
    }
    const symbols = image.symbols.filter(
      ({ kind, name, address }) =>
        kind === "function" && !COLD_PART.test(name) && layout.isCode(this.#file.addressOf(address)),
    );
    for (const symbol of symbols.toSorted(byPublicity)) {
      const known = this.#note(symbol.address);
      known.name ??= symbol.name;
      if (symbol.size > 0) known.size ??= symbol.size;
      if (symbol.isExported) known.exports.push(symbol);
    }
  }

  /** Where there are two instruction sets, neither a range nor debug information says which a function is in. */
  #addRanges(): void {
    const { image, options, layout, target } = this.#file;
    const hasModes = this.#file.addressOf(1n) === 0n;
    for (const range of image.codeRanges) {
      const isUsable = !range.isFragment && layout.isCode(range.address) && !image.stubs.has(range.address);
      // ARM's ranges may also hold several functions each.
      if (isUsable && (!hasModes || !target.hasLiteralPools)) this.#note(range.address).size ??= range.size;
      if (!target.hasLiteralPools) this.#codeEnds.add(endOf(range));
    }
    for (const [address, name] of options.debugInfo?.functionNames ?? []) {
      const known =
        this.byAddress.get(address) ?? (hasModes || !layout.isCode(address) ? undefined : this.#note(address));
      if (known !== undefined) known.name ??= name;
    }
  }

  /** The file's own pointer for a function that the user names by its address. */
  #pointerAt(address: bigint): bigint {
    const odd = address | 1n;
    const isOdd =
      this.#file.addressOf(odd) === address && this.#file.image.symbols.some((symbol) => symbol.address === odd);
    return isOdd ? odd : address;
  }
}

/** Of a function's names, the best is an exported one, and then that with the fewest leading underscores. */
function byPublicity(a: ImageSymbol, b: ImageSymbol): number {
  if (a.isExported !== b.isExported) return a.isExported ? -1 : 1;
  return a.name.search(/[^_]|$/) - b.name.search(/[^_]|$/);
}
