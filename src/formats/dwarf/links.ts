import { Cursor, type Reader } from "../reader.ts";
import type { Container } from "./containers.ts";

/** What a file says about the files that hold its debug information. */
export interface DebugLinks {
  /** In hex. */
  readonly buildId: string | null;
  /** From `.gnu_debuglink`. */
  readonly separate: { readonly name: string; readonly checksum: number } | null;
  /** From `.gnu_debugaltlink`. */
  readonly supplement: { readonly path: string; readonly buildId: string } | null;
}

function hexOf({ bytes }: Reader): string {
  return Array.from(bytes.subarray(0, 64), (byte) => byte.toString(16).padStart(2, "0")).join("");
}

export function readLinks(container: Container): DebugLinks {
  const note = container.section(".note.gnu.build-id")?.bytes;
  const link = container.section(".gnu_debuglink")?.bytes;
  const shared = container.section(".gnu_debugaltlink")?.bytes;
  const cursor = shared && new Cursor(shared);
  return {
    buildId: note ? hexOf(note.part("the build id", 16, note.u32(4))) : null,
    separate: link ? { name: link.string(0), checksum: link.u32(link.length - 4) } : null,
    supplement: cursor ? { path: cursor.string(), buildId: hexOf(shared.part("a build id", cursor.offset)) } : null,
  };
}

/** Information from another build would put wrong types on the code. */
export function belongsTo(program: DebugLinks, debug: DebugLinks, debugBytes: Uint8Array): boolean {
  if (program.buildId !== null && debug.buildId !== null) return program.buildId === debug.buildId;
  return program.separate === null || program.separate.checksum === crc32(debugBytes);
}

function crc32(bytes: Uint8Array): number {
  const table = Int32Array.from({ length: 256 }, (_, byte) => {
    let value = byte;
    for (let bit = 0; bit < 8; bit++) value = (value >>> 1) ^ (value & 1 ? 0xedb88320 : 0);
    return value;
  });
  let sum = -1;
  for (const byte of bytes) sum = table[(sum ^ byte) & 0xff] ^ (sum >>> 8);
  return ~sum >>> 0;
}
