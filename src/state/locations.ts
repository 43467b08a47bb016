// Argument locations: the registers and stack slots through which values enter and leave a function.
//
// A location is one number, so that it can be a key and can pass between threads. Registers are zero or more, and stack
// slots negative. A set of the convention's registers is a mask, with a bit for each of `Locations.registers`.
//
// Layer: state. It may import simplify and the layers before that.
import type { Abi, Convention, Placed } from "../abi/convention.ts";
import { arrayOf, type CType, FLOAT, functionType, intType, VOID } from "../abi/types.ts";
import { overlaps, SpaceKind, type Storage, type Varnode } from "../pcode/raw.ts";
import type { Target } from "../processors/target.ts";

export type Location = number;

/** A register's location is its offset times this, plus its size. */
const SIZE_LIMIT = 64;
/** A mask has room for only so many registers. A callee that reads further ones tells its callers by an update. */
const MAX_OF_A_CLASS = 12;

/** The stack slot with this index among the arguments. */
export function stackLocation(index: number): Location {
  return -1 - index;
}

export function slotIndexOf(location: Location): number {
  return -1 - location;
}

export function isOnStack(location: Location): boolean {
  return location < 0;
}

export function isInRegister(location: Location): boolean {
  return location >= 0;
}

/** How many stack slots a call passes if this is its last location; 0 for a register. */
export function slotsUpTo(location: Location): number {
  return Math.max(0, -location);
}

export function registerLocation({ offset, size }: Varnode): Location {
  return Number(offset) * SIZE_LIMIT + size;
}

/** The upper half of the vector register whose lower half is this float register. */
export function upperHalfOf(location: Location): Location {
  return location + 8 * SIZE_LIMIT;
}

/** The locations of a target's default convention, and what the convention does with floats and wide values. */
export class Locations {
  readonly abi: Abi;
  readonly convention: Convention;
  readonly integers: readonly Varnode[];
  readonly floats: readonly Varnode[];
  /** All that a call may pass in registers. */
  readonly arguments: readonly Varnode[];
  /** All that a call may give back: the convention's, then those that wide values and helper routines add. */
  readonly results: readonly Varnode[];
  /** The upper halves of the first vector registers among the results. */
  readonly upperHalves: readonly Varnode[];
  /** A `long double` fills both halves of a vector register. */
  readonly hasQuadFloats: boolean;
  /** If so: the upper half of each of `floats`. */
  readonly quadHalves: readonly Varnode[];
  /** The registers in which only other conventions pass arguments, as `regparm` does. A pointer may lead to any. */
  readonly alternates: readonly Varnode[];
  readonly alternateMask: number;
  /** The registers that only other conventions preserve. */
  readonly mayBePreserved: readonly Varnode[];
  /** The slots that a callee of another convention may use for its register arguments, before those on the stack. */
  readonly homeSlots: number;
  /** The register of each bit of a mask. */
  readonly registers: readonly Varnode[];
  readonly integerMask: number;
  readonly floatMask: number;
  readonly argumentMask: number;
  readonly resultMask: number;
  /** The registers in which a result of one word or one float comes back. */
  readonly firstResultMask: number;
  /** The register that holds the return address on entry, if one does. */
  readonly link: Varnode | null;
  /** Where the first stack argument lies, from FRAME. */
  readonly firstIncoming: number;
  /** A `float` is converted to the wider format of its register. */
  readonly widensFloats: boolean;
  /** What fills a 64-bit register above a 32-bit result. On PowerPC that follows the sign of its type. */
  readonly wordExtension: "zero" | "sign" | "by-type";
  /** An integer argument uses up the place of a float register, as on MIPS and Windows. */
  readonly sharesPositions: boolean;
  /** A variadic function gets even its named floats in integer registers. */
  readonly movesVariadicFloats: boolean;
  /** It gives a float back in integer registers, too. */
  readonly movesVariadicResults: boolean;
  readonly #target: Target;
  readonly #masks: number[] = [];
  readonly #preserved: boolean[] = [];
  readonly #storages = new Map<Location, Storage>();
  /** For each of `#argumentLists`. */
  readonly #locationLists = new Map<readonly Storage[], readonly Location[]>();
  readonly #argumentLists = new Map<number, readonly Storage[]>();
  readonly #bits: ReadonlyMap<Location, number>;
  readonly #floatLocations: ReadonlySet<Location>;

  constructor(target: Target) {
    const { abi, language } = target;
    const convention = abi.defaultConvention;
    const { integerResults, floatResults, longDoubleResult, hiddenPointerRegister, variadic } = convention;
    this.#target = target;
    this.abi = abi;
    this.convention = convention;
    this.integers = distinct(convention.integerArguments).slice(0, MAX_OF_A_CLASS);
    this.arguments = distinct([
      ...this.integers,
      ...convention.floatArguments.slice(0, MAX_OF_A_CLASS),
      hiddenPointerRegister,
      variadic.floatCountRegister,
    ]);
    this.floats = this.arguments.filter((register) => convention.floatArguments.includes(register));
    const hasVectors = abi.model.pointerSize === 8 && longDoubleResult !== null;
    this.upperHalves = floatResults
      .slice(0, hasVectors ? 2 : 0)
      .filter(({ space, size }) => size === 8 && !space.isBigEndian)
      .map(({ space, offset }) => language.varnode(space, offset + 8n, 8));
    this.hasQuadFloats = this.upperHalves.length > 0 && abi.model.longDouble.valueSize === 16;
    this.quadHalves = this.hasQuadFloats
      ? this.floats.map(({ space, offset }) => language.varnode(space, offset + 8n, 8))
      : [];
    const spare =
      integerResults[0] === this.integers[0] && abi.model.pointerSize === 4 ? this.integers.slice(2, 4) : [];
    this.results = distinct([
      ...integerResults,
      ...floatResults,
      ...this.upperHalves,
      longDoubleResult,
      convention.imaginaryResult,
      ...spare,
    ]).filter(({ size }) => size <= 10);
    // C can ask only for a convention that has an attribute.
    const others = [...abi.conventions.values()].filter(({ attribute }) => attribute !== null);
    const longestFirst = others.toSorted((a, b) => b.integerArguments.length - a.integerArguments.length);
    // Code fills a register that calls preserve before nearly every call, so that says nothing of the callee.
    this.alternates = distinct([...this.arguments, ...longestFirst.flatMap((other) => other.integerArguments)])
      .slice(this.arguments.length)
      .filter((register) => !this.#overlapsPreserved(register));
    this.mayBePreserved = others
      .flatMap(({ preserved }) => preserved)
      .filter((register) => !this.#overlapsPreserved(register));
    const furthest = Math.max(convention.stackArgumentsOffset, ...others.map((other) => other.stackArgumentsOffset));
    this.homeSlots = (furthest - convention.stackArgumentsOffset) / convention.stackSlotSize;
    this.registers = [...new Set([...this.arguments, ...this.results, ...this.alternates])].slice(0, 30);
    this.#bits = new Map(this.registers.map((register, bit) => [registerLocation(register), 1 << bit]));
    this.#floatLocations = new Set(
      [...convention.floatArguments, ...floatResults, longDoubleResult].flatMap((register) =>
        register ? registerLocation(register) : [],
      ),
    );
    this.integerMask = this.#maskOfAll(this.integers);
    this.floatMask = this.#maskOfAll(this.floats);
    this.alternateMask = this.#maskOfAll(this.alternates);
    this.argumentMask = (1 << this.arguments.length) - 1;
    this.resultMask = this.#maskOfAll(this.results);
    this.firstResultMask = this.#maskOfAll(distinct([integerResults[0], floatResults[0], longDoubleResult]));
    this.link = abi.returnAddress?.kind === "register" ? abi.returnAddress.register : null;
    this.firstIncoming = convention.stackArgumentsOffset - convention.stackShift;
    this.widensFloats = this.#resultPieces(FLOAT).pieces[0]?.extension === "float";
    const extendsSign = (isSigned: boolean) => this.#resultPieces(intType(4, isSigned)).pieces[0]?.extension === "sign";
    this.wordExtension = extendsSign(false) ? "sign" : extendsSign(true) ? "by-type" : "zero";
    const hasFloats = this.floats.length > 0;
    this.movesVariadicFloats = hasFloats && !this.#lastIsInFirstFloat([FLOAT], true);
    const variadicResult = convention.place(functionType(FLOAT, [FLOAT], true)).result.pieces[0]?.container;
    this.movesVariadicResults = variadicResult?.kind === "register" && integerResults.includes(variadicResult.register);
    this.sharesPositions = hasFloats && !this.#lastIsInFirstFloat([intType(abi.model.intSize, true), FLOAT], false);
  }

  /** Whether the last of these parameters travels in the first float register. */
  #lastIsInFirstFloat(types: readonly CType[], isVariadic: boolean): boolean {
    const { parameters } = this.convention.place(functionType(VOID, types, isVariadic));
    const container = parameters[types.length - 1].pieces[0]?.container;
    return container?.kind === "register" && overlaps(container.register, this.floats[0]);
  }

  /**
   * The location of a hidden result pointer that no parameter can stand for, in a function that pops that many bytes.
   */
  hiddenPointerOf(stackPop: number): Location | null {
    const { hiddenPointerRegister, stackShift } = this.convention;
    if (hiddenPointerRegister !== null) return registerLocation(hiddenPointerRegister);
    if (stackPop === 0) return null;
    const returnType: CType = {
      kind: "struct",
      tag: "large",
      size: 64,
      alignment: 1,
      fields: [{ name: "bytes", offset: 0, type: arrayOf(intType(1, false), 64) }],
    };
    const placement = this.convention.place(functionType(returnType, []));
    return placement.stackPop === stackShift + stackPop ? stackLocation(0) : null;
  }

  #resultPieces(returnType: CType): Placed {
    return this.convention.place(functionType(returnType, [])).result;
  }

  /** The mask of the registers that this one overlaps. */
  maskOf(varnode: Varnode): number {
    const { id } = varnode;
    if (id < 0) return 0;
    return id < this.#masks.length && this.#masks[id] >= 0 ? this.#masks[id] : this.#findMask(varnode);
  }

  #findMask(varnode: Varnode): number {
    while (this.#masks.length <= varnode.id) this.#masks.push(-1);
    const overlapped = varnode.space.kind === SpaceKind.Register ? this.registers : [];
    this.#masks[varnode.id] = overlapped.reduce(
      (mask, register, bit) => (overlaps(register, varnode) ? mask | (1 << bit) : mask),
      0,
    );
    return this.#masks[varnode.id];
  }

  /** Whether the convention passes nothing in a register. */
  isStray(register: Varnode): boolean {
    const count = this.convention.variadic.floatCountRegister;
    return (this.maskOf(register) & this.argumentMask & ~(count === null ? 0 : this.maskOf(count))) === 0;
  }

  /** Whether a callee must restore some part of a register. */
  isPreserved(register: Varnode): boolean {
    this.#preserved[register.id] ??= this.#overlapsPreserved(register);
    return this.#preserved[register.id];
  }

  #overlapsPreserved(register: Varnode): boolean {
    return this.convention.preserved.some((preserved) => overlaps(preserved, register));
  }

  /** The one bit of exactly this location; 0 if it has none. */
  bitOf(location: Location): number {
    return this.#bits.get(location) ?? 0;
  }

  locationsIn(mask: number): Location[] {
    return this.registers.filter((_, bit) => (mask >> bit) & 1).map(registerLocation);
  }

  locationOf(storage: Storage): Location {
    if (storage.kind === "register") return registerLocation(storage.register);
    const { stackArgumentsOffset, stackSlotSize } = this.convention;
    return stackLocation(Math.floor((storage.offset - stackArgumentsOffset) / stackSlotSize));
  }

  locationsOf(storages: readonly Storage[]): readonly Location[] {
    return this.#locationLists.get(storages) ?? storages.map((storage) => this.locationOf(storage));
  }

  register(location: Location): Varnode {
    const storage = this.storageOf(location);
    if (storage.kind !== "register") throw new Error("a stack slot is taken for a register");
    return storage.register;
  }

  /** The same object each time. */
  storageOf(location: Location): Storage {
    let storage = this.#storages.get(location);
    if (storage === undefined) {
      storage = this.#makeStorage(location);
      this.#storages.set(location, storage);
    }
    return storage;
  }

  #makeStorage(location: Location): Storage {
    const { language } = this.#target;
    const { stackArgumentsOffset, stackSlotSize } = this.convention;
    if (isOnStack(location))
      return {
        kind: "stack",
        offset: stackArgumentsOffset + slotIndexOf(location) * stackSlotSize,
        size: stackSlotSize,
      };
    const offset = BigInt(Math.floor(location / SIZE_LIMIT));
    return { kind: "register", register: language.varnode(language.registerSpace, offset, location % SIZE_LIMIT) };
  }

  /** The argument registers of a mask. Most calls share one of a few such lists. */
  argumentsIn(mask: number): readonly Storage[] {
    let storages = this.#argumentLists.get(mask);
    if (storages === undefined) {
      storages = this.locationsIn(mask).map((location) => this.storageOf(location));
      this.#argumentLists.set(mask, storages);
      this.#locationLists.set(storages, this.locationsIn(mask));
    }
    return storages;
  }

  /** The float register of which this location is the upper half, if it is one. */
  lowerHalfOf(location: Location): Location | undefined {
    const lower = location - 8 * SIZE_LIMIT;
    const isHalf =
      isInRegister(location) &&
      lower >= 0 &&
      this.upperHalves.length > 0 &&
      this.sizeOf(location) === 8 &&
      !this.isFloat(location);
    return isHalf && this.isFloat(lower) ? lower : undefined;
  }

  sizeOf(location: Location): number {
    return isOnStack(location) ? this.convention.stackSlotSize : location % SIZE_LIMIT;
  }

  isFloat(location: Location): boolean {
    return this.#floatLocations.has(location);
  }

  #maskOfAll(registers: readonly Varnode[]): number {
    return registers.reduce((mask, register) => mask | this.maskOf(register), 0);
  }
}

/** Leaves out each register that overlaps an earlier one. */
function distinct(registers: readonly (Varnode | null | undefined)[]): Varnode[] {
  const kept: Varnode[] = [];
  for (const register of registers) {
    if (register && register.id >= 0 && !kept.some((other) => overlaps(other, register))) kept.push(register);
  }
  return kept;
}

const known = new WeakMap<Target, Locations>();

export function locationsOf(target: Target): Locations {
  const locations = known.get(target) ?? new Locations(target);
  known.set(target, locations);
  return locations;
}
