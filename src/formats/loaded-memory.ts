import type { Region } from "../pcode/memory.ts";
import { FormatError, hex } from "./error.ts";
import { type Encoding, Reader } from "./reader.ts";

const MAX_REGIONS = 1024;
const MAX_REGION_SIZE = 2 ** 40;
/** Segments may share bytes of the file, and each one that is relocated gets copied. */
const MAX_MAPPINGS_PER_BYTE = 4;
const MAX_ZEROS_FILLED = 1 << 16;

/** A file's segments while it is being loaded. A region is copied when it is first written to. */
export class LoadedMemory {
  readonly regions: Region[] = [];
  readonly encoding: Encoding;
  readonly #copies = new Map<number, DataView>();
  readonly #filled = new Set<number>();
  #mappableBytes: number;

  constructor(file: Reader, mappableBytes = file.length * MAX_MAPPINGS_PER_BYTE) {
    this.encoding = file;
    this.#mappableBytes = mappableBytes;
  }

  map(name: string, region: Omit<Region, "isVolatile">): void {
    const { address, bytes, size } = region;
    if (size === 0) return;
    if (size < bytes.length) throw new FormatError(`${name} is larger in the file than in memory`);
    if (size > MAX_REGION_SIZE || address + BigInt(size) > 1n << BigInt(this.encoding.wordSize * 8)) {
      throw new FormatError(`${name} (${hex(size)} bytes at ${hex(address)}) does not fit in memory`);
    }
    if (this.regions.length === MAX_REGIONS) throw new FormatError(`the file has more than ${MAX_REGIONS} segments`);
    this.#mappableBytes -= bytes.length;
    if (this.#mappableBytes < 0) throw new FormatError(`${name} maps bytes that other segments already map many times`);
    this.regions.push({ ...region, isVolatile: false });
  }

  regionAt(address: bigint): Region | undefined {
    return this.regions[this.#indexAt(address)];
  }

  /** The file's bytes at an address: `size` of them, or all up to the end of their segment. */
  read(name: string, address: bigint, size?: number): Reader {
    if (size === 0) return new Reader(new Uint8Array(0), name, this.encoding);
    const region = this.regionAt(address);
    if (region === undefined) throw new FormatError(`${name} is at ${hex(address)}, which is in no segment`);
    const offset = Number(address - region.address);
    const { bytes } = size === undefined ? region : this.#filledUpTo(this.#indexAt(address), offset + size);
    return new Reader(bytes, "its segment", this.encoding).part(name, offset, size);
  }

  /** Zero where the file holds no bytes. */
  readWord(address: bigint): bigint {
    const region = this.regionAt(address);
    if (region === undefined) return 0n;
    const { wordSize, isBigEndian } = this.encoding;
    const offset = Number(address - region.address);
    const { bytes } = region;
    const isWhole = offset + wordSize <= bytes.length;
    const view = isWhole
      ? new DataView(bytes.buffer, bytes.byteOffset + offset, wordSize)
      : new DataView(Uint8Array.from({ length: wordSize }, (_, at) => bytes[offset + at] ?? 0).buffer);
    return wordSize === 8 ? view.getBigUint64(0, !isBigEndian) : BigInt(view.getUint32(0, !isBigEndian));
  }

  writeWord(address: bigint, value: bigint): void {
    const index = this.#indexAt(address);
    if (index < 0) throw new FormatError(`a relocation is at ${hex(address)}, which is in no segment`);
    const { wordSize, isBigEndian } = this.encoding;
    const offset = Number(address - this.regions[index].address);
    if (offset + wordSize > this.#filledUpTo(index, offset + wordSize).bytes.length) return;
    const view = this.#writable(index);
    if (wordSize === 8) view.setBigUint64(offset, value, !isBigEndian);
    else view.setUint32(offset, Number(BigInt.asUintN(32, value)), !isBigEndian);
  }

  wrap(address: bigint): bigint {
    return BigInt.asUintN(this.encoding.wordSize * 8, address);
  }

  #indexAt(address: bigint): number {
    return this.regions.findIndex((region) => address >= region.address && address - region.address < region.size);
  }

  /** Gives a region the first of the zeros that follow its bytes, if `end` lies among those: a tool may have cut them off. */
  #filledUpTo(index: number, end: number): Region {
    const region = this.regions[index];
    if (end <= region.bytes.length || end > region.size || this.#filled.has(index)) return region;
    const bytes = new Uint8Array(Math.min(region.size, region.bytes.length + MAX_ZEROS_FILLED));
    if (end > bytes.length) return region;
    bytes.set(region.bytes);
    this.#filled.add(index);
    this.#copies.set(index, new DataView(bytes.buffer));
    this.regions[index] = { ...region, bytes };
    return this.regions[index];
  }

  #writable(index: number): DataView {
    let view = this.#copies.get(index);
    if (view === undefined) {
      // Not `slice`: on a Buffer it shares the bytes.
      const bytes = new Uint8Array(this.regions[index].bytes);
      this.regions[index] = { ...this.regions[index], bytes };
      view = new DataView(bytes.buffer);
      this.#copies.set(index, view);
    }
    return view;
  }
}
