import { FormatError, hex } from "../error.ts";
import type { Cursor, Reader } from "../reader.ts";
import { Form } from "./constants.ts";

export interface UnitFormat {
  readonly version: number;
  readonly offsetSize: number;
  readonly addressSize: number;
}

/** The size of a value of this form, or null if each value gives its own. */
export function fixedSize(form: number, { version, offsetSize, addressSize }: UnitFormat): number | null {
  switch (form) {
    case Form.flagPresent:
    case Form.implicitConst:
      return 0;
    case Form.data1:
    case Form.flag:
    case Form.ref1:
    case Form.strx1:
    case Form.addrx1:
      return 1;
    case Form.data2:
    case Form.ref2:
    case Form.strx2:
    case Form.addrx2:
      return 2;
    case Form.strx3:
    case Form.addrx3:
      return 3;
    case Form.data4:
    case Form.ref4:
    case Form.refSup4:
    case Form.strx4:
    case Form.addrx4:
      return 4;
    case Form.data8:
    case Form.ref8:
    case Form.refSig8:
    case Form.refSup8:
      return 8;
    case Form.data16:
      return 16;
    case Form.addr:
      return addressSize;
    case Form.refAddr:
      return version === 2 ? addressSize : offsetSize;
    case Form.strp:
    case Form.secOffset:
    case Form.strpSup:
    case Form.lineStrp:
    case Form.gnuRefAlt:
    case Form.gnuStrpAlt:
      return offsetSize;
    default:
      return null;
  }
}

/** Reads the length of a block; null if the form is no block. */
export function blockLength(cursor: Cursor, form: number): number | null {
  if (form === Form.exprloc || form === Form.block) return cursor.count();
  if (form === Form.block1) return cursor.u8();
  if (form === Form.block2) return cursor.reader.u16(cursor.skip(2));
  return form === Form.block4 ? cursor.reader.u32(cursor.skip(4)) : null;
}

/** Steps over a value whose size is not fixed. */
export function skipValue(cursor: Cursor, form: number): void {
  switch (form) {
    case Form.string:
      while (cursor.u8() !== 0);
      return;
    case Form.sdata:
    case Form.udata:
    case Form.refUdata:
    case Form.strx:
    case Form.addrx:
    case Form.loclistx:
    case Form.rnglistx:
      while (cursor.u8() >= 0x80);
      return;
  }
  const length = blockLength(cursor, form);
  if (length === null) throw new FormatError(`${cursor.reader.name} uses the unknown form ${hex(form)}`);
  cursor.skip(length);
}

export function unsignedAt(reader: Reader, offset: number, size: number): bigint {
  if (size === 4) return BigInt(reader.u32(offset));
  if (size === 8) return reader.u64(offset);
  let value = 0n;
  for (let index = 0; index < size; index++) {
    value = (value << 8n) | BigInt(reader.u8(offset + (reader.isBigEndian ? index : size - 1 - index)));
  }
  return value;
}

export function readUnsigned(cursor: Cursor, size: number): bigint {
  return unsignedAt(cursor.reader, cursor.skip(size), size);
}
