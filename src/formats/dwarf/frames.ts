import { FormatError, hex } from "../error.ts";
import { Cursor, type Reader } from "../reader.ts";
import { signExtend } from "../stub-patterns.ts";

/** What a CIE says of the FDEs that refer to it. */
interface CommonEntry {
  readonly hasAugmentation: boolean;
  readonly addressEncoding: number;
  readonly handlerEncoding: number;
  readonly codeAlignment: number;
  readonly dataAlignment: number;
  readonly instructions: Reader;
}

/** An FDE: how to unwind one stretch of code. */
export interface Frame {
  readonly address: bigint;
  readonly size: number;
  readonly hasHandlers: boolean;
  readonly common: CommonEntry;
  readonly instructions: Reader;
}

export const OMITTED = 0xff;
const FORMAT_BITS = 0x0f;
const PC_RELATIVE = 0x10;

/** The first `count` FDEs of an `.eh_frame` at the address `base`, or of a `.debug_frame`, which has none. */
export function* readFrames(table: Reader, base: bigint | null, count = Infinity): Generator<Frame> {
  const commonEntries = new Map<number, CommonEntry>();
  for (let at = 0, left = count; at + 8 <= table.length && left > 0; ) {
    const length = table.u32(at);
    if (length === 0) break;
    const cursor = new Cursor(table.part(`an entry of ${table.name}`, at, 4 + length), 8);
    const link = table.u32(at + 4);
    if (link === (base === null ? 0xffffffff : 0)) {
      commonEntries.set(at, readCommonEntry(cursor));
    } else {
      const common = commonEntries.get(base === null ? link : at + 4 - link);
      if (common === undefined) throw new FormatError(`the FDE at offset ${hex(at)} of ${table.name} has no CIE`);
      yield readFrame(cursor, common, (base ?? 0n) + BigInt(at));
      left--;
    }
    at += 4 + length;
  }
}

function rest({ reader, offset }: Cursor): Reader {
  return reader.part("the rules of a frame", offset);
}

function readCommonEntry(cursor: Cursor): CommonEntry {
  const version = cursor.u8();
  const augmentation = cursor.string();
  if (version >= 4) cursor.skip(2);
  const codeAlignment = cursor.count();
  const dataAlignment = Number(cursor.signedLeb());
  if (version === 1) cursor.u8();
  else cursor.count();
  const entry = { hasAugmentation: augmentation.startsWith("z"), addressEncoding: 0, handlerEncoding: OMITTED };
  if (entry.hasAugmentation) {
    const end = cursor.count() + cursor.offset;
    for (const letter of augmentation) {
      if (letter === "R") entry.addressEncoding = cursor.u8();
      else if (letter === "L") entry.handlerEncoding = cursor.u8();
      else if (letter === "P") readEncoded(cursor, cursor.u8() & FORMAT_BITS, 0n);
    }
    cursor.offset = end;
  }
  return { ...entry, codeAlignment, dataAlignment, instructions: rest(cursor) };
}

function readFrame(cursor: Cursor, common: CommonEntry, base: bigint): Frame {
  const address = BigInt.asUintN(8 * cursor.reader.wordSize, readEncoded(cursor, common.addressEncoding, base));
  const size = Number(readEncoded(cursor, common.addressEncoding & FORMAT_BITS, base));
  let hasHandlers = false;
  if (common.hasAugmentation) {
    const end = cursor.count() + cursor.offset;
    hasHandlers =
      common.handlerEncoding !== OMITTED && readEncoded(cursor, common.handlerEncoding & FORMAT_BITS, 0n) !== 0n;
    cursor.offset = end;
  }
  return { address, size, hasHandlers, common, instructions: rest(cursor) };
}

/** `base` is the address of the cursor's first byte. */
export function readEncoded(cursor: Cursor, encoding: number, base: bigint): bigint {
  const origin = (encoding & 0x70) === PC_RELATIVE ? base + BigInt(cursor.offset) : 0n;
  const { reader } = cursor;
  switch (encoding & FORMAT_BITS) {
    case 0x0:
      return origin + reader.word(cursor.skip(reader.wordSize));
    case 0x1:
      return origin + cursor.unsignedLeb();
    case 0x2:
      return origin + BigInt(reader.u16(cursor.skip(2)));
    case 0x3:
      return origin + BigInt(reader.u32(cursor.skip(4)));
    case 0x4:
    case 0xc:
      return origin + reader.u64(cursor.skip(8));
    case 0x9:
      return origin + cursor.signedLeb();
    case 0xa:
      return origin + BigInt(signExtend(reader.u16(cursor.skip(2)), 16));
    case 0xb:
      return origin + BigInt(reader.i32(cursor.skip(4)));
    default:
      throw new FormatError(`${reader.name} has the unknown pointer encoding ${hex(encoding)}`);
  }
}
