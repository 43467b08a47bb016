import { FormatError, hex } from "../../error.ts";

/** MIPS and PowerPC count offsets in a thread-local block from this far into it. */
export const BLOCK_BIAS = 0x8000n;

/** What a GOT entry for thread-local storage holds: the argument of `__tls_get_addr` for the first two. */
export type ThreadLocalEntry = "variable" | "module-block" | "thread-offset" | "descriptor";

export interface GlobalOffsetTable {
  readonly address: bigint;
  /** The address of an entry that holds `target`, made on first use. */
  slotFor(target: bigint): bigint;
  /** The same for a site's thread-local symbol. The site's own addend is left out: it mostly applies to the result. */
  threadLocalSlot(entry: ThreadLocalEntry, site: Site, addend?: bigint): bigint;
  /** The distance of a site's thread-local symbol, with its addend, from the thread pointer. */
  threadOffsetOf(site: Site): bigint;
}

/** One relocation of an object file, with its symbol resolved. */
export interface Site {
  readonly type: number;
  readonly place: Place;
  readonly symbol: bigint;
  readonly symbolName: string;
  readonly symbolIndex: number;
  readonly isLocal: boolean;
  readonly isImport: boolean;
  /** Its symbol is a function that the file defines, so the low bit of `symbol` tells Thumb from ARM. */
  readonly isDefinedFunction: boolean;
  /** Zero where the processor keeps addends in the place. */
  readonly addend: bigint;
  /** The table gives the addend, as a compact one does on any processor. What the place holds then means nothing. */
  readonly hasAddend: boolean;
}

/** For a processor that mostly keeps addends in the place. */
export function addendOf({ hasAddend, addend }: Site, stored: bigint): bigint {
  return hasAddend ? addend : stored;
}

/** How one processor's object files are relocated. */
export interface Relocator {
  /** The type that stores a whole address. */
  readonly pointerType: number;
  /** Whether a relocation is that of a call or a jump. `previousByte` is the one before its place. */
  isBranch(type: number, previousByte: number): boolean;
  /** Gives the function that applies one of a section's `sites`, and answers false for a type that it does not know. */
  forSection(sites: readonly Site[], got: GlobalOffsetTable): (site: Site, index: number) => boolean;
}

/** The bytes that a relocation changes. */
export class Place {
  readonly address: bigint;
  readonly #section: Uint8Array;
  readonly #offset: number;
  readonly #isBigEndian: boolean;

  constructor(address: bigint, section: Uint8Array, offset: number, isBigEndian: boolean) {
    this.address = address;
    this.#section = section;
    this.#offset = offset;
    this.#isBigEndian = isBigEndian;
  }

  plus(distance: number): Place {
    return new Place(this.address + BigInt(distance), this.#section, this.#offset + distance, this.#isBigEndian);
  }

  read(size: number): bigint {
    let value = 0n;
    for (let byte = size - 1; byte >= 0; byte--)
      value = (value << 8n) | BigInt(this.#section[this.#indexOf(byte, size)]);
    return value;
  }

  readSigned(size: number): bigint {
    return BigInt.asIntN(8 * size, this.read(size));
  }

  write(size: number, value: bigint): true {
    for (let byte = 0; byte < size; byte++)
      this.#section[this.#indexOf(byte, size)] = Number((value >> BigInt(8 * byte)) & 0xffn);
    return true;
  }

  /** The value whose bits lie scattered over an instruction, sign-extended from the highest. */
  gather(size: number, fields: Fields): bigint {
    const word = this.read(size);
    const value = fields.reduce(
      (sum, [from, to, width]) => sum | (BigInt.asUintN(width, word >> BigInt(to)) << BigInt(from)),
      0n,
    );
    return BigInt.asIntN(widthOf(fields), value);
  }

  scatter(size: number, fields: Fields, value: bigint): true {
    let word = this.read(size);
    for (const [from, to, width] of fields) {
      const mask = (1n << BigInt(width)) - 1n;
      word = (word & ~(mask << BigInt(to))) | (((value >> BigInt(from)) & mask) << BigInt(to));
    }
    return this.write(size, word);
  }

  /** As `scatter`, for a distance that must fit whole. */
  scatterSigned(size: number, fields: Fields, value: bigint): true {
    return this.scatter(size, fields, this.fitting(widthOf(fields), value));
  }

  fitting(bits: number, value: bigint): bigint {
    if (BigInt.asIntN(bits, value) === value) return value;
    throw new FormatError(`the relocation at ${hex(this.address)} cannot reach its target in ${bits} bits`);
  }

  #indexOf(byte: number, size: number): number {
    if (this.#offset < 0 || this.#offset + size > this.#section.length) {
      throw new FormatError(`r_offset ${hex(this.#offset)} is outside the section that it relocates`);
    }
    return this.#offset + (this.#isBigEndian ? size - 1 - byte : byte);
  }
}

/** Runs of bits: where each starts in the value, where in the instruction, and how many they are. */
export type Fields = readonly (readonly [from: number, to: number, width: number])[];

function widthOf(fields: Fields): number {
  return Math.max(...fields.map(([from, , width]) => from + width));
}
