import type { Declarations, DeclaredFunction } from "../abi/declarations/declared.ts";
import { libraryFunction, libraryVariable } from "../abi/library/index.ts";
import type { CType } from "../abi/types.ts";
import type { DebugInfo } from "../formats/dwarf/debug-info.ts";
import type { Image, ImageSymbol, Pointer, Section } from "../formats/image.ts";
import { endOf } from "../formats/spans.ts";
import { isThreadLookup } from "../lift/linkage.ts";
import { Memory } from "../pcode/memory.ts";
import { Op } from "../pcode/opcode.ts";
import type { NamedAddress } from "../pipeline/outcome.ts";
import type { EntryValue, Lifted, Target } from "../processors/target.ts";
import type { Context } from "../sleigh/language.ts";
import type { Callee, CallTarget, Environment, LoaderSlot } from "../state/environment.ts";
import { type Locations, locationsOf } from "../state/locations.ts";
import { conventionOf } from "../state/prototype.ts";
import type { SourceVariable } from "../state/source-names.ts";
import { JumpThunks } from "./jump-thunks.ts";
import { indexBefore, inOrder, isData, Layout, spanAt } from "./layout.ts";
import { EVERY_REGISTER, type Scanned, scan } from "./scan.ts";
import { StackHelpers } from "./stack-helpers.ts";
import { textAt } from "./text.ts";

export interface ProgramOptions {
  /** The user's names, which go before the file's. */
  readonly symbols: readonly NamedAddress[];
  readonly declarations: Declarations | null;
  readonly debugInfo: DebugInfo | null;
  readonly keepsStackProtector: boolean;
  /** Only for bare memory. */
  readonly bare?: { readonly context: Context; readonly tailPadding: Uint8Array | null };
}

/** A function that the file, or the user, says is there. */
export interface KnownFunction {
  readonly pointer: bigint;
  size: number | null;
  name: string | null;
  /** Its symbols that other files can use. */
  readonly exports: ImageSymbol[];
  isNoreturn: boolean;
}

/** A callee's callees are followed this deep, so that no answer depends on the order of the questions. */
const SCAN_DEPTH = 3;
/** Below this, a number is far more likely to be just that. */
const LEAST_ADDRESS = 0x10000n;
const MAX_ANCHOR_REACH = 4096n;
/** A GOT holds the addresses of pages of this size. */
const PAGE_REACH = 0x10000n;
const COLD_PART = /\.cold(\.\d+)?$/;

/** A file, or bare memory, with all that is known before any function is analysed. */
export class Program implements Omit<Environment, "isFunctionStart" | "nextFunctionStart"> {
  readonly target: Target;
  readonly locations: Locations;
  readonly memory: Memory;
  readonly image: Image;
  readonly layout: Layout;
  readonly options: ProgramOptions;
  readonly context: Context;
  readonly fixedRegisters: readonly EntryValue[];
  readonly threadOffset: bigint | null;
  readonly threadBlockBias: bigint;
  readonly isBare: boolean;
  readonly hasAbsoluteAddresses: boolean;
  readonly popsArguments: boolean;
  /** Some convention of the target has callees pop their arguments. */
  readonly mayPop: boolean;
  readonly keepsStackProtector: boolean;
  /** By byte address. */
  readonly functions = new Map<bigint, KnownFunction>();
  readonly #scans = Array.from({ length: SCAN_DEPTH + 1 }, () => new Map<CallTarget, Scanned>());
  readonly #callees = new Map<CallTarget, Callee>();
  readonly #stackHelpers: StackHelpers | null;
  readonly #thunks = new JumpThunks(this);
  readonly #codeEnds = new Set<bigint>();
  readonly #isGlibc: boolean;
  /** The processor has a space of its own for data, so a data pointer never leads into the file's memory. */
  readonly #holdsOnlyCode: boolean;
  #dataPointers: Map<bigint, LoaderSlot> | undefined;
  #starts: bigint[] | undefined;
  #likelyCases: Set<bigint> | undefined;
  #codePointers: bigint[] | undefined;

  constructor(target: Target, image: Image, options: ProgramOptions) {
    const { language, abi } = target;
    this.target = target;
    this.locations = locationsOf(target);
    this.image = image;
    this.layout = new Layout(image);
    this.options = options;
    this.isBare = options.bare !== undefined;
    this.memory = new Memory(image.regions, options.bare?.tailPadding);
    this.context = options.bare?.context ?? language.defaultContext;
    this.fixedRegisters = [...image.fixedRegisters].flatMap(([name, value]) => {
      const register = language.register(name);
      return register === undefined ? [] : [{ register, value, isAddress: true }];
    });
    this.threadOffset = image.threadLocal?.threadOffset ?? null;
    this.threadBlockBias = image.threadLocal?.lookupBias ?? 0n;
    this.hasAbsoluteAddresses = !this.isBare && !image.isPositionIndependent;
    this.mayPop =
      [...abi.conventions.values()].some(({ calleePops }) => calleePops) && abi.defaultConvention.stackShift !== 0;
    this.popsArguments = this.mayPop && abi.model.isWindows === true;
    this.keepsStackProtector = options.keepsStackProtector;
    this.#isGlibc = image.imports.some(
      ({ version }) => version?.startsWith("GLIBC_2.") && Number(version.split(".")[1]) < 33,
    );
    this.#holdsOnlyCode = !this.isBare && language.dataSpace !== language.codeSpace;
    this.#stackHelpers = image.format === "pe" ? new StackHelpers(this) : null;
    this.#findFunctions();
  }

  /** The instruction there, with a compiler's helper that follows no convention written in place of its call. */
  lift(address: bigint, context: Context): Lifted | null {
    const lifted = this.target.lift(this.memory, address, context);
    const call = lifted?.ops?.at(-1);
    if (lifted !== null && call?.opcode !== Op.CALL && this.#callsNextFunction(lifted, address)) return asCall(lifted);
    if (lifted?.ops == null || this.functions.size === 0) return lifted;
    const next = (): bigint => address + BigInt(lifted.instruction.span);
    if (call?.opcode === Op.CALL) {
      const target = call.inputs[0].offset;
      const name = this.image.stubs.get(target) ?? this.functions.get(target)?.name;
      const fixup = typeof name === "string" ? this.target.callFixup(name, { next: next(), target }) : undefined;
      if (fixup !== undefined) return { instruction: lifted.instruction, ops: [...lifted.ops.slice(0, -1), ...fixup] };
    }
    const ops = this.#stackHelpers?.inPlaceOf(lifted.ops, address, next()) ?? this.#thunks.inPlaceOf(lifted.ops);
    return ops === undefined ? lifted : { instruction: lifted.instruction, ops };
  }

  /** A call of the next instruction only reads the program counter, unless another function starts there. */
  #callsNextFunction({ instruction: { ops, span, mnemonic } }: Lifted, address: bigint): boolean {
    const last = ops?.at(-1);
    if (last?.opcode !== Op.BRANCH || last.inputs[0].offset !== address + BigInt(span)) return false;
    return this.isKnownStart(last.inputs[0].offset) && /^(call|bl$)/i.test(mnemonic);
  }

  addressOf(pointer: bigint): bigint {
    return this.target.codeAt(pointer).address;
  }

  /** Looks through a stub, and gives a known function the pointer that the file has for it. */
  resolve(target: CallTarget): CallTarget {
    if (typeof target === "string") return target;
    const address = this.addressOf(target);
    const through = this.image.stubs.get(address) ?? this.image.stubs.get(target);
    return typeof through === "string"
      ? through
      : (this.functions.get(this.addressOf(through ?? target))?.pointer ?? through ?? target);
  }

  callee(given: CallTarget): Callee {
    let callee = this.#callees.get(given);
    if (callee === undefined) {
      const target = this.resolve(given);
      const isDeclared = typeof target === "string" || this.isBare;
      callee = {
        target,
        declared: isDeclared ? this.declared(target) : undefined,
        ...this.#scan(target, this.isBare ? 1 : SCAN_DEPTH),
      };
      this.#callees.set(given, callee);
    }
    return callee;
  }

  /** What a header, debug information or the table of library functions says. */
  declared(target: CallTarget): DeclaredFunction | undefined {
    const { declarations, debugInfo } = this.options;
    const known = typeof target === "string" ? undefined : this.functions.get(this.addressOf(target));
    const name = typeof target === "string" ? target : (known?.name ?? `func_${this.addressOf(target).toString(16)}`);
    const own =
      declarations?.functions.get(name) ??
      (typeof target === "string" ? undefined : debugInfo?.functionAt(target)?.declared);
    if (own !== undefined || isThreadLookup(target)) return own;
    const isLibrary =
      typeof target === "string" || (this.isBare ? known?.name != null : (known?.exports.length ?? 0) > 0);
    return isLibrary ? libraryFunction(name, this.target.abi.model, this.#isGlibc) : undefined;
  }

  /** The name and the type of the object that starts at an address, or of an import, as far as they are declared. */
  declaredObject(key: bigint | string): { name: string | undefined; type: CType | undefined } {
    const { declarations, debugInfo, symbols } = this.options;
    if (typeof key === "string")
      return { name: key, type: declarations?.variables.get(key) ?? libraryVariable(key, this.target.abi.model) };
    const copy = spanAt(this.layout.copies, key);
    if (copy?.address === key) return this.declaredObject(copy.imported.name);
    const globals = debugInfo?.globals ?? [];
    const debug = globals[indexBefore(globals, key, ({ address }) => address)];
    const own = debug?.address === key && !debug.isThreadLocal ? debug : undefined;
    const symbol = this.layout.objectAt(key);
    const name =
      symbols.find(({ address, kind }) => address === key && kind === "data")?.name ??
      (symbol?.address === key && (symbol.isExported || !own) ? symbol.name : own?.name);
    return { name, type: declarations?.variables.get(name ?? `data_${key.toString(16)}`) ?? own?.type ?? undefined };
  }

  isKnownStart(address: bigint): boolean {
    return this.functions.has(address) || this.image.stubs.has(address);
  }

  /** Whether a known function starts in `[from, to]`. */
  hasStartIn(from: bigint, to: bigint): boolean {
    this.#starts ??= inOrder(this.functions.keys());
    return (this.#starts[indexBefore(this.#starts, to, (start) => start)] ?? -1n) >= from;
  }

  isCodeEnd(address: bigint): boolean {
    return this.#codeEnds.has(address);
  }

  isInFragment(address: bigint): boolean {
    return this.layout.rangeAt(address)?.isFragment ?? false;
  }

  isConstant(address: bigint): boolean {
    const region = this.memory.regionAt(address);
    if (region === undefined || region.isVolatile || this.#holdsOnlyCode) return false;
    if (this.isBare || this.image.kind === "firmware") return region.isReadOnly;
    const role = this.layout.sectionAt(address)?.role;
    const word = address - (address % BigInt(this.target.abi.model.pointerSize));
    const isFixed = role === "constant" || role === "code" || region.isReadOnly;
    return (
      isFixed &&
      spanAt(this.layout.copies, address) === undefined &&
      (word === address || !this.image.pointers.has(word))
    );
  }

  isText(address: bigint): boolean {
    return (
      this.isConstant(address) && !this.image.pointers.has(address) && (textAt(this.memory, address)?.length ?? 0) > 1
    );
  }

  isDevice(address: bigint): boolean {
    const { language, isVolatile } = this.target;
    if (isVolatile(language.varnode(language.dataSpace, address * BigInt(language.dataSpace.wordSize), 1))) return true;
    return language.dataSpace === language.codeSpace && this.memory.regionAt(address) === undefined;
  }

  loaderSlotAt(address: bigint): LoaderSlot | undefined {
    const pointer = this.image.pointers.get(address);
    if (pointer === undefined) return undefined;
    const role = this.layout.sectionAt(address)?.role;
    if (role !== "slots" && role !== "constant" && role !== "code") return undefined;
    // Code that goes through a slot for an exported object may add any offset, and still means that object.
    const object =
      role === "slots" && pointer.kind === "address" && pointer.address % PAGE_REACH !== 0n
        ? this.layout.objectAt(pointer.address)
        : undefined;
    const isExported = pointer.kind === "address" && object?.isExported && object.address === pointer.address;
    return isExported ? { kind: "symbol", name: object.name, addend: 0n } : toSlot(pointer);
  }

  isAddress(number: bigint): boolean {
    if (this.#holdsOnlyCode || (number < LEAST_ADDRESS && this.image.kind !== "object")) return false;
    const section = this.layout.sectionAt(number) ?? this.layout.sectionAt(number - 1n);
    if (isData(section) || spanAt(this.layout.copies, number) !== undefined) return true;
    return (
      this.isKnownStart(this.addressOf(number)) ||
      section?.role === "slots" ||
      (section?.role === "code" && (this.image.kind === "firmware" || this.layout.rangeAt(number) === undefined))
    );
  }

  /** Whether the file has data whose addresses cannot be told from small numbers. */
  get hasUnmovableData(): boolean {
    const isLow = ({ address }: Section): boolean => address < LEAST_ADDRESS && this.image.kind !== "object";
    return (
      this.hasAbsoluteAddresses &&
      this.image.sections.some((section) => isData(section) && (this.#holdsOnlyCode || isLow(section)))
    );
  }

  endsAtCopy(address: bigint): boolean {
    const isCopy = (own: bigint): boolean => spanAt(this.layout.copies, own) !== undefined;
    return isCopy(address) && !isCopy(address - 1n) && isData(this.layout.sectionAt(address - 1n));
  }

  isLinkageBase(address: bigint): boolean {
    if (this.isBare || this.image.kind === "firmware") return false;
    if (this.fixedRegisters.some(({ value }) => value === address)) return true;
    const section = this.layout.sectionAt(address);
    const isPage = this.fixedRegisters.length > 0 && address % PAGE_REACH === 0n;
    return section?.role === "slots" || (isPage && !isData(section) && !isData(this.layout.sectionAt(address - 1n)));
  }

  sourceVariables(entry: bigint): readonly SourceVariable[] {
    const { language } = this.target;
    const locals = this.options.debugInfo?.functionAt(this.functions.get(entry)?.pointer ?? entry)?.locals ?? [];
    return locals.flatMap(({ name, type, locations }) =>
      locations.flatMap((location): SourceVariable[] => {
        const { start, end } = location;
        const register = location.kind === "frame" ? null : language.register(location.register);
        if (location.part !== undefined || register === undefined) return [];
        return [{ name, type, start, end, register, offset: location.kind === "register" ? null : location.offset }];
      }),
    );
  }

  movesAnchor(base: bigint, distance: bigint): boolean {
    if (this.isBare) return false;
    const section = this.layout.sectionAt(base);
    if (!isData(section)) return true;
    const object = this.layout.objectAt(base);
    if (object !== undefined && (object.isExported || !this.sharesAnchors)) return false;
    return (
      this.layout.sectionAt(base + distance) === section &&
      (distance >= 0n || distance < -MAX_ANCHOR_REACH || this.sharesAnchors)
    );
  }

  /** Where an address takes several instructions to make, compilers reach many objects from one. */
  get sharesAnchors(): boolean {
    return this.locations.convention.stackShift === 0;
  }

  /** Every pointer in the file's data, by where it lies. */
  get dataPointers(): ReadonlyMap<bigint, LoaderSlot> {
    if (this.#dataPointers !== undefined) return this.#dataPointers;
    const pointers = new Map<bigint, LoaderSlot>();
    for (const [address, pointer] of this.image.pointers) {
      if (this.layout.sectionAt(address)?.role !== "slots") pointers.set(address, toSlot(pointer));
    }
    const size = BigInt(this.target.abi.model.pointerSize);
    // A file that has relocations for its data says where all its pointers are.
    const isGuessed = this.hasAbsoluteAddresses && this.image.format === "elf" && this.image.kind === "executable";
    for (const section of isGuessed ? this.image.sections : []) {
      if (section.role !== "data" && section.role !== "constant" && section.name !== ".tdata") continue;
      for (let at = ((section.address + size - 1n) / size) * size; at + size <= endOf(section); at += size) {
        const address = this.memory.readInteger(at, Number(size), this.target.language.isBigEndian) ?? 0n;
        if (!pointers.has(at) && (this.isAddress(address) || this.layout.isCode(address)))
          pointers.set(at, { kind: "address", address });
      }
    }
    this.#dataPointers = pointers;
    return pointers;
  }

  /** Those of the pointers in data that lead into code, in order. */
  get codePointers(): readonly bigint[] {
    this.#codePointers ??= inOrder(
      new Set(
        [...this.dataPointers.values()].flatMap((slot) =>
          slot.kind === "address" && this.layout.isCode(slot.address) ? [slot.address] : [],
        ),
      ),
    );
    return this.#codePointers;
  }

  /** Those of them that only a row of pointers amid the code holds, as a jump table is. */
  get likelyCases(): ReadonlySet<bigint> {
    if (this.#likelyCases !== undefined) return this.#likelyCases;
    const { dataPointers } = this;
    const size = BigInt(this.target.abi.model.pointerSize);
    const cases = new Set<bigint>();
    const others = new Set<bigint>();
    for (const [at, slot] of this.target.hasLiteralPools ? [] : dataPointers) {
      const isInRow = this.layout.isCode(at) && (dataPointers.has(at - size) || dataPointers.has(at + size));
      if (slot.kind === "address") (isInRow ? cases : others).add(slot.address);
    }
    this.#likelyCases = new Set([...cases].filter((address) => !others.has(address)));
    return this.#likelyCases;
  }

  labelsIn(from: bigint, to: bigint): readonly bigint[] {
    const pointers = this.codePointers;
    return pointers.slice(
      indexBefore(pointers, from - 1n, (own) => own) + 1,
      indexBefore(pointers, to - 1n, (own) => own) + 1,
    );
  }

  #scan(given: CallTarget, depth: number): Scanned {
    const target = this.resolve(given);
    let scanned = this.#scans[depth].get(target);
    if (scanned !== undefined) return scanned;
    const known = typeof target === "string" ? undefined : this.functions.get(this.addressOf(target));
    const declared =
      typeof target === "string" || (this.isBare && known !== undefined) ? this.declared(target) : undefined;
    if (declared !== undefined || typeof target === "string") {
      const convention = conventionOf(declared?.type ?? {}, this.locations);
      const stackPop = !this.mayPop
        ? 0
        : declared === undefined
          ? null
          : convention.place(declared.type).stackPop - convention.stackShift;
      scanned = { isNoreturn: declared?.isNoreturn ?? false, stackPop, written: EVERY_REGISTER };
    } else {
      scanned =
        depth === 0
          ? { isNoreturn: false, stackPop: null, written: null }
          : scan(this, target, (inner) => this.#scan(inner, depth - 1));
    }
    if (known?.isNoreturn) scanned = { ...scanned, isNoreturn: true };
    this.#scans[depth].set(target, scanned);
    return scanned;
  }

  #findFunctions(): void {
    const { image, options, layout } = this;
    const note = (pointer: bigint): KnownFunction => {
      const address = this.addressOf(pointer);
      const known = this.functions.get(address) ?? { pointer, size: null, name: null, exports: [], isNoreturn: false };
      this.functions.set(address, known);
      return known;
    };
    for (const { address, name, kind, isNoreturn } of options.symbols) {
      if (kind === "function") Object.assign(note(this.#pointerAt(address)), { name, isNoreturn });
    }
    const symbols = image.symbols.filter(
      ({ kind, name, address }) =>
        kind === "function" && !COLD_PART.test(name) && layout.isCode(this.addressOf(address)),
    );
    // Of several names, the public one has the fewest underscores.
    const rank = ({ isExported, name }: ImageSymbol): number => Number(!isExported) * 100 + name.search(/[^_]|$/);
    for (const symbol of symbols.toSorted((a, b) => rank(a) - rank(b))) {
      const known = note(symbol.address);
      known.name ??= symbol.name;
      if (symbol.size > 0) known.size ??= symbol.size;
      if (symbol.isExported) known.exports.push(symbol);
    }
    for (const pointer of [
      ...(image.entryAddress === null ? [] : [image.entryAddress]),
      ...image.initializers,
      ...image.finalizers,
    ]) {
      if (layout.isCode(this.addressOf(pointer))) note(pointer);
    }
    const hasModes = this.addressOf(1n) === 0n;
    for (const range of image.codeRanges) {
      const isUsable = !range.isFragment && layout.isCode(range.address) && !image.stubs.has(range.address);
      // Where there are two instruction sets, a range does not say which it is in, and may hold several functions.
      if (isUsable && (!hasModes || !this.target.hasLiteralPools)) note(range.address).size ??= range.size;
      if (!this.target.hasLiteralPools) this.#codeEnds.add(endOf(range));
    }
    for (const [address, name] of options.debugInfo?.functionNames ?? []) {
      const known = this.functions.get(address) ?? (hasModes || !layout.isCode(address) ? undefined : note(address));
      if (known !== undefined) known.name ??= name;
    }
    for (const [address, { size }] of this.functions) if (size !== null) this.#codeEnds.add(address + BigInt(size));
  }

  /** The file's own pointer for a function that the user names by its address. */
  #pointerAt(address: bigint): bigint {
    const isOdd =
      this.addressOf(address | 1n) === address &&
      this.image.symbols.some((symbol) => symbol.address === (address | 1n));
    return isOdd ? address | 1n : address;
  }
}

function toSlot(pointer: Pointer): LoaderSlot {
  return pointer.kind === "import" ? { kind: "symbol", name: pointer.name, addend: pointer.addend } : pointer;
}

function asCall({ instruction }: Lifted): Lifted {
  return {
    instruction,
    ops: instruction.ops?.map((op) => (op.opcode === Op.BRANCH ? { ...op, opcode: Op.CALL } : op)) ?? null,
  };
}
