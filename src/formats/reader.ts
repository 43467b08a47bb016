import { FormatError, hex } from "./error.ts";

export interface Encoding {
  readonly isBigEndian: boolean;
  readonly wordSize: 4 | 8;
}

/** Many entries may share one long string, so the names read from a table are limited in proportion to it. */
const NAME_BYTES_PER_TABLE_BYTE = 32;
const NAME_BYTES_FOR_ANY_TABLE = 1 << 20;

let utf8: InstanceType<typeof TextDecoder> | undefined;

/** A named stretch of a file. Every read is checked, and an error says which stretch was too short. */
export class Reader implements Encoding {
  readonly bytes: Uint8Array;
  readonly name: string;
  readonly isBigEndian: boolean;
  readonly wordSize: 4 | 8;
  readonly #view: DataView;
  #nameBudget: number;

  constructor(bytes: Uint8Array, name: string, encoding: Encoding) {
    this.bytes = bytes;
    this.name = name;
    this.isBigEndian = encoding.isBigEndian;
    this.wordSize = encoding.wordSize;
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.#nameBudget = NAME_BYTES_FOR_ANY_TABLE + bytes.length * NAME_BYTES_PER_TABLE_BYTE;
  }

  get length(): number {
    return this.bytes.length;
  }

  part(name: string, offset: number, size: number = this.length - offset): Reader {
    if (offset < 0 || size < 0 || offset + size > this.length) {
      const place = `${name} (${Math.max(size, 0)} bytes at ${hex(offset)})`;
      throw new FormatError(`${place} runs past the end of ${this.name} (${this.length} bytes): cut short or damaged`);
    }
    return new Reader(this.bytes.subarray(offset, offset + size), name, this);
  }

  u8(offset: number): number {
    return this.bytes[this.#checked(offset, 1)];
  }

  u16(offset: number): number {
    return this.#view.getUint16(this.#checked(offset, 2), !this.isBigEndian);
  }

  u32(offset: number): number {
    return this.#view.getUint32(this.#checked(offset, 4), !this.isBigEndian);
  }

  i32(offset: number): number {
    return this.u32(offset) | 0;
  }

  u64(offset: number): bigint {
    return this.#view.getBigUint64(this.#checked(offset, 8), !this.isBigEndian);
  }

  word(offset: number): bigint {
    return this.wordSize === 8 ? this.u64(offset) : BigInt(this.u32(offset));
  }

  /** A word that is a size or a file offset. One too large to be exact fails every later bounds check. */
  size(offset: number): number {
    return this.wordSize === 8 ? Number(this.u64(offset)) : this.u32(offset);
  }

  /** Text up to a zero byte, or up to the end of a field of fixed width. */
  string(offset: number, width?: number): string {
    const rest = this.bytes.subarray(
      this.#checked(offset, width ?? 1),
      width === undefined ? undefined : offset + width,
    );
    const zero = rest.indexOf(0);
    const length = zero < 0 ? rest.length : zero;
    this.#nameBudget -= length;
    if (this.#nameBudget < 0) throw new FormatError(`the names in ${this.name} overlap more than in any real file`);
    utf8 ??= new TextDecoder();
    // Browsers refuse to decode a view of shared memory.
    const text = rest.subarray(0, length);
    return utf8.decode(text.buffer instanceof ArrayBuffer ? text : new Uint8Array(text));
  }

  #checked(offset: number, size: number): number {
    if (offset >= 0 && offset + size <= this.bytes.length) return offset;
    throw new FormatError(`offset ${hex(offset)} is outside ${this.name} (${this.length} bytes): cut short or damaged`);
  }
}

/** Reads fields of varying length, one after another. */
export class Cursor {
  readonly reader: Reader;
  offset: number;

  constructor(reader: Reader, offset = 0) {
    this.reader = reader;
    this.offset = offset;
  }

  get isAtEnd(): boolean {
    return this.offset >= this.reader.length;
  }

  /** Steps over a field, and gives its offset. */
  skip(size: number): number {
    this.offset += size;
    return this.offset - size;
  }

  u8(): number {
    return this.reader.u8(this.offset++);
  }

  string(): string {
    const text = this.reader.string(this.offset);
    const zero = this.reader.bytes.indexOf(0, this.offset);
    this.offset = zero < 0 ? this.reader.length : zero + 1;
    return text;
  }

  /** An unsigned LEB128 number that counts something. One too large to be exact fails every later bounds check. */
  count(): number {
    let value = 0;
    for (let scale = 1; scale < 2 ** 70; scale *= 128) {
      const byte = this.u8();
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value;
    }
    throw this.#tooLong();
  }

  #tooLong(): FormatError {
    return new FormatError(`the number before offset ${hex(this.offset)} of ${this.reader.name} is too long`);
  }

  unsignedLeb(): bigint {
    let value = 0n;
    for (let shift = 0n; shift < 70n; shift += 7n) {
      const byte = this.u8();
      value |= BigInt(byte & 0x7f) << shift;
      if (byte < 0x80) return value;
    }
    throw this.#tooLong();
  }

  signedLeb(): bigint {
    const start = this.offset;
    const value = this.unsignedLeb();
    return BigInt.asIntN(7 * (this.offset - start), value);
  }
}
