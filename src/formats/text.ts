import { FormatError, quote } from "./error.ts";

export const MAX_TEXT_SIZE = 2 ** 27;

/** Decodes UTF-8 or UTF-16, with or without a byte-order mark. Every line ends in a bare line feed. */
export function decodeText(bytes: Uint8Array): string {
  if (bytes.length > MAX_TEXT_SIZE) {
    throw new FormatError(`the text has ${bytes.length} bytes; the limit is ${MAX_TEXT_SIZE >> 20} MiB`);
  }
  // Copied, since browsers refuse to decode a view of shared memory.
  return normalizeText(new TextDecoder(encodingOf(bytes)).decode(new Uint8Array(bytes)));
}

export function normalizeText(text: string): string {
  return text.replace(/^\ufeff+/, "").replace(/\r{1,4}\n|\r/g, "\n");
}

/** An error in the line at `index`, counted from zero. */
export function lineError(index: number, cause: string): FormatError {
  return new FormatError(`line ${index + 1}: ${cause}`);
}

/** The bytes that pairs of hex digits spell. */
export function parseHexDigits(digits: string, lineIndex: number): number[] {
  const stray = /[^0-9a-f]/i.exec(digits);
  if (stray !== null) throw lineError(lineIndex, `${quote(stray[0])} in ${quote(digits)} is not a hex digit`);
  if (digits.length % 2 !== 0) throw lineError(lineIndex, `${quote(digits)} has an odd number of hex digits`);
  return Array.from({ length: digits.length / 2 }, (_, index) =>
    Number.parseInt(digits.slice(2 * index, 2 * index + 2), 16),
  );
}

function encodingOf(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if (first === 0xff && second === 0xfe) return "utf-16le";
  if (first === 0xfe && second === 0xff) return "utf-16be";
  // All our texts start with an ASCII character, which shows the byte order when no mark does.
  if (first === 0 && second > 0) return "utf-16be";
  return first > 0 && second === 0 ? "utf-16le" : "utf-8";
}
