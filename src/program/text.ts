// Finds text in a file's memory: bytes that read as ASCII or UTF-8 and end in a zero.
//
// Layer: program. It may import c/print and the layers before that.
import type { Section } from "../formats/image.ts";
import type { Memory } from "../pcode/memory.ts";

const MAX_LENGTH = 1 << 16;

export function isTextByte(byte: number): boolean {
  return (byte >= 0x20 && byte < 0x7f) || (byte >= 0x07 && byte <= 0x0d) || byte === 0x1b;
}

/** The bytes from an address up to a zero. */
export function terminatedAt(memory: Memory, address: bigint): Uint8Array | undefined {
  const region = memory.regionAt(address);
  if (region === undefined) return undefined;
  const start = Number(address - region.address);
  const bytes = region.bytes.subarray(start, start + MAX_LENGTH);
  const end = bytes.indexOf(0);
  return end < 0 ? undefined : bytes.subarray(0, end);
}

/** The same, if they read as ASCII or UTF-8. */
export function textAt(memory: Memory, address: bigint): Uint8Array | undefined {
  const bytes = terminatedAt(memory, address);
  for (let at = 0; bytes !== undefined && at < bytes.length; at++) {
    if (isTextByte(bytes[at])) continue;
    // A UTF-8 sequence has as many bytes as its first byte has leading ones.
    const following = bytes[at] >= 0xc2 && bytes[at] <= 0xf4 ? Math.clz32(~bytes[at] << 24) - 1 : 0;
    if (following === 0) return undefined;
    for (const end = at + following; at < end; ) if ((bytes[++at] & 0xc0) !== 0x80) return undefined;
  }
  return bytes;
}

const LEAST_LENGTH = 4;

/** All the text that ends in a zero, in the sections that hold data; in firmware, which has none, in all. */
export function terminatedStrings(memory: Memory, sections: readonly Section[]): { address: bigint; text: string }[] {
  const holding = sections.filter(({ role }) => role === "constant" || role === "data");
  const decoder = new TextDecoder();
  const strings: { address: bigint; text: string }[] = [];
  for (const { address, size } of holding.length > 0 ? holding : sections) {
    const region = memory.regionAt(address);
    const offset = Number(address - (region?.address ?? 0n));
    const bytes = region?.bytes.subarray(offset, offset + size) ?? [];
    for (let start = 0, at = 0; at < bytes.length; at++) {
      if (isTextByte(bytes[at]) || bytes[at] >= 0x80) continue;
      let text: Uint8Array | undefined;
      // The run may start with bytes that are no valid UTF-8. Each try skips past the next of those.
      for (; bytes[at] === 0 && at - start >= LEAST_LENGTH && text === undefined; start++) {
        text = textAt(memory, address + BigInt(start));
        if (text === undefined) while (start < at && bytes[start] < 0x80) start++;
        else strings.push({ address: address + BigInt(start), text: decoder.decode(text) });
      }
      start = at + 1;
    }
  }
  return strings;
}
