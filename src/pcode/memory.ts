export interface Region {
  readonly address: bigint;
  readonly bytes: Uint8Array;
  /** At least `bytes.length`; the rest reads as zeros. */
  readonly size: number;
  readonly isReadOnly: boolean;
  readonly isVolatile: boolean;
  readonly isExecutable: boolean;
}

/** The bytes of a program, by byte address. Where regions overlap, the earlier one wins. */
export class Memory {
  readonly regions: readonly Region[];
  /** Repeated for an instruction that starts in a region and ends past it. Null: such a read fails. */
  readonly tailPadding: Uint8Array | null;
  readonly #ends: readonly bigint[];

  constructor(regions: readonly Region[], tailPadding: Uint8Array | null = new Uint8Array(1)) {
    this.regions = regions;
    this.tailPadding = tailPadding;
    this.#ends = regions.map((region) => region.address + BigInt(region.size));
  }

  regionAt(address: bigint): Region | undefined {
    for (let index = 0; index < this.regions.length; index++) {
      if (address >= this.regions[index].address && address < this.#ends[index]) return this.regions[index];
    }
    return undefined;
  }

  /** The unsigned integer at an address, if one region holds all of it. */
  readInteger(address: bigint, size: number, isBigEndian: boolean): bigint | undefined {
    const region = this.regionAt(address);
    if (region === undefined) return undefined;
    const start = Number(address - region.address);
    if (start + size > region.size) return undefined;
    let value = 0n;
    for (let step = 0; step < size; step++) {
      const at = start + (isBigEndian ? step : size - 1 - step);
      value = (value << 8n) | BigInt(at < region.bytes.length ? region.bytes[at] : 0);
    }
    return value;
  }
}
