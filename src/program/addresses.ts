// What a number means as an address in one file: whether memory there is constant, what the loader puts there, and
// which object it belongs to. The passes ask these through their `Environment`.
//
// Layer: program. It may import c/print and the layers before that.
import type { Pointer, Section } from "../formats/image.ts";
import type { LoaderSlot } from "../state/environment.ts";
import type { LoadedFile } from "./file.ts";
import type { KnownFunctions } from "./functions.ts";
import { isData } from "./layout.ts";
import { spanAt } from "./sorted.ts";
import { textAt } from "./text.ts";

/** Below this, a number is far more likely to be just that. */
const LEAST_ADDRESS = 0x10000n;

const MAX_FOLDED_BIAS = 1n << 20n;
const MAX_ANCHOR_REACH = 4096n;

/** A GOT holds the addresses of pages of this size. */
const PAGE_REACH = 0x10000n;

export function toSlot(pointer: Pointer): LoaderSlot {
  return pointer.kind === "import" ? { kind: "symbol", name: pointer.name, addend: pointer.addend } : pointer;
}

export class Addresses {
  readonly #file: LoadedFile;
  readonly #functions: KnownFunctions;
  /** The processor has a space of its own for data, so a data pointer never leads into the file's memory. */
  readonly #holdsOnlyCode: boolean;

  constructor(file: LoadedFile, functions: KnownFunctions) {
    const { language } = file.target;
    this.#file = file;
    this.#functions = functions;
    this.#holdsOnlyCode = !file.isBare && language.dataSpace !== language.codeSpace;
  }

  /** A part of a word that the loader fills is not, since its number depends on where the file lies. */
  isConstant(address: bigint): boolean {
    const region = this.#file.memory.regionAt(address);
    if (region === undefined || region.isVolatile || this.#holdsOnlyCode) return false;
    if (this.#file.isBare || this.#file.image.kind === "firmware") return region.isReadOnly;
    const role = this.#file.layout.sectionAt(address)?.role;
    const word = address - (address % BigInt(this.#file.target.abi.model.pointerSize));
    const isFixed = role === "constant" || role === "code" || region.isReadOnly;
    return (
      isFixed &&
      spanAt(this.#file.layout.copies, address) === undefined &&
      (word === address || !this.#file.image.pointers.has(word))
    );
  }

  isText(address: bigint): boolean {
    return (
      this.isConstant(address) &&
      !this.#file.image.pointers.has(address) &&
      (textAt(this.#file.memory, address)?.length ?? 0) > 1
    );
  }

  isDevice(address: bigint): boolean {
    const { language, isVolatile } = this.#file.target;
    if (isVolatile(language.varnode(language.dataSpace, address * BigInt(language.dataSpace.wordSize), 1))) return true;
    return language.dataSpace === language.codeSpace && this.#file.memory.regionAt(address) === undefined;
  }

  loaderSlotAt(address: bigint): LoaderSlot | undefined {
    const pointer = this.#file.image.pointers.get(address);
    if (pointer === undefined) return undefined;
    const role = this.#file.layout.sectionAt(address)?.role;
    if (role !== "slots" && role !== "constant" && role !== "code") return undefined;
    // Code that goes through a slot for an exported object may add any offset, and still means that object.
    const object =
      role === "slots" && pointer.kind === "address" && pointer.address % PAGE_REACH !== 0n
        ? this.#file.layout.objectAt(pointer.address)
        : undefined;
    const isExported = pointer.kind === "address" && object?.isExported && object.address === pointer.address;
    return isExported ? { kind: "symbol", name: object.name, addend: 0n } : toSlot(pointer);
  }

  /** Whether a plain number is taken for an address: one in the data, a function's start, or data amid the code. */
  isAddress(number: bigint): boolean {
    if (this.#holdsOnlyCode || (number < LEAST_ADDRESS && this.#file.image.kind !== "object")) return false;
    const section = this.#file.layout.sectionAt(number) ?? this.#file.layout.sectionAt(number - 1n);
    if (isData(section) || spanAt(this.#file.layout.copies, number) !== undefined) return true;
    return (
      this.#functions.isStart(this.#file.addressOf(number)) ||
      section?.role === "slots" ||
      (section?.role === "code" &&
        (this.#file.image.kind === "firmware" || this.#file.layout.rangeAt(number) === undefined))
    );
  }

  isNearData(number: bigint): boolean {
    if (this.#holdsOnlyCode || number < LEAST_ADDRESS) return false;
    const isNear = ({ address, size }: Section): boolean =>
      number >= address - MAX_FOLDED_BIAS && number < address + BigInt(size);
    return this.#file.image.sections.some((section) => isData(section) && isNear(section));
  }

  areApart(first: bigint, second: bigint): boolean {
    const { layout } = this.#file;
    const isCopy = spanAt(layout.copies, second) !== undefined && spanAt(layout.copies, first) === undefined;
    return isData(layout.sectionAt(first)) && (isCopy || layout.sectionAt(first) !== layout.sectionAt(second - 1n));
  }

  /** Whether the file has data whose addresses cannot be told from small numbers. */
  get hasUnmovableData(): boolean {
    const isLow = ({ address }: Section): boolean => address < LEAST_ADDRESS && this.#file.image.kind !== "object";
    return (
      this.#file.hasAbsoluteAddresses &&
      this.#file.image.sections.some((section) => isData(section) && (this.#holdsOnlyCode || isLow(section)))
    );
  }

  endsAtCopy(address: bigint): boolean {
    const isCopy = (byte: bigint): boolean => spanAt(this.#file.layout.copies, byte) !== undefined;
    return isCopy(address) && !isCopy(address - 1n) && isData(this.#file.layout.sectionAt(address - 1n));
  }

  isLinkageBase(address: bigint): boolean {
    if (this.#file.isBare || this.#file.image.kind === "firmware") return false;
    if (this.#file.fixedRegisters.some(({ value }) => value === address)) return true;
    const section = this.#file.layout.sectionAt(address);
    // PowerPC's code gets within reach of an object by adding a number of pages to the TOC pointer.
    const isPage = this.#file.fixedRegisters.some(
      ({ value }) => address % PAGE_REACH === 0n || (address - value) % PAGE_REACH === 0n,
    );
    return (
      section?.role === "slots" || (isPage && !isData(section) && !isData(this.#file.layout.sectionAt(address - 1n)))
    );
  }

  /**
   * Whether `base + index + distance` is in the object at `base + distance`. A small negative distance is more often a
   * biased index, as in `table[c - 'a']`.
   */
  movesAnchor(base: bigint, distance: bigint): boolean {
    if (this.#file.isBare) return false;
    const section = this.#file.layout.sectionAt(base);
    if (!isData(section)) return true;
    const object = this.#file.layout.objectAt(base);
    if (object !== undefined && (object.isExported || !this.sharesAnchors)) return false;
    return (
      this.#file.layout.sectionAt(base + distance) === section &&
      (distance >= 0n || distance < -MAX_ANCHOR_REACH || this.sharesAnchors)
    );
  }

  /** Where an address takes several instructions to make, compilers reach many objects from one. */
  get sharesAnchors(): boolean {
    return this.#file.locations.convention.stackShift === 0;
  }
}
