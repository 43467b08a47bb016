import { Cursor, Reader } from "../reader.ts";

const HEADER_SIZE = 8;
const MEMORY_SECTION = 5;

/** A copy of a WebAssembly module, whose one memory can grow by only so many pages of 64 KiB. */
export function withMemoryLimit(module: Uint8Array, sparePages: number): Uint8Array {
  const cursor = new Cursor(new Reader(module, "the demangler", { isBigEndian: false, wordSize: 4 }), HEADER_SIZE);
  while (cursor.u8() !== MEMORY_SECTION) cursor.skip(cursor.count());
  const start = cursor.offset;
  const end = cursor.count() + cursor.offset;
  cursor.skip(2); // The count of memories, and whether there is a limit.
  const pages = cursor.count();
  const twoBytes = (value: number): number[] => [0x80 | (value & 0x7f), value >> 7];
  const content = [1, 1, ...twoBytes(pages), ...twoBytes(pages + sparePages)];
  const limited = new Uint8Array(start + 1 + content.length + module.length - end);
  limited.set(module.subarray(0, start));
  limited.set([content.length, ...content], start);
  limited.set(module.subarray(end), start + 1 + content.length);
  return limited;
}
