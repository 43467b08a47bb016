// Build attributes: what the compiler notes of the ABI in `.ARM.attributes` and `.gnu.attributes`. Both have the form
// of Arm's "Addenda to the ABI": the letter A, then a part for each vendor, which has a list for each scope.
import { FormatError } from "../error.ts";
import { Cursor, type Reader } from "../reader.ts";

const FORMAT_VERSION = 0x41;
const WHOLE_FILE = 1;
/** Its value is a number and then a text. */
const COMPATIBILITY = 32;

/** Odd tags have text, but Arm has its own rule for its first 32. */
function hasText(vendor: string, tag: number): boolean {
  if (vendor === "aeabi" && tag < COMPATIBILITY) return tag === 4 || tag === 5;
  return tag % 2 === 1 || tag === COMPATIBILITY;
}

/** The numbers that a vendor gives for the whole file, by tag. Null if the section has no part of that vendor. */
export function readAttributes(section: Reader, vendor: string): Map<number, number> | null {
  if (section.u8(0) !== FORMAT_VERSION) throw new FormatError(`${section.name} has an unknown format version`);
  for (let at = 1; at < section.length; at += section.u32(at)) {
    const part = section.part("a vendor's attributes", at, section.u32(at));
    if (part.string(4) !== vendor) continue;
    const start = 4 + vendor.length + 1;
    if (start === part.length || part.u8(start) !== WHOLE_FILE) return new Map();
    return readList(part.part("the file's attributes", start, part.u32(start + 1)), vendor);
  }
  return null;
}

function readList(list: Reader, vendor: string): Map<number, number> {
  const numbers = new Map<number, number>();
  for (const cursor = new Cursor(list, 5); !cursor.isAtEnd; ) {
    const tag = Number(cursor.unsignedLeb());
    if (tag === COMPATIBILITY || !hasText(vendor, tag)) numbers.set(tag, Number(cursor.unsignedLeb()));
    if (hasText(vendor, tag)) while (cursor.u8() !== 0);
  }
  return numbers;
}
