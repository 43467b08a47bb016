// The steps of an AES round (FIPS 197), of which each processor's instructions are made. A state is two halves of eight
// bytes, so each half holds two columns.
import type { Varnode } from "../../pcode/raw.ts";
import type { Emitter } from "../emitter.ts";
import { callHelper, defineHelper, type Helper } from "./helper.ts";

/** The product of two bytes in the field of AES. */
function times(a: number, b: number): number {
  let product = 0;
  for (let bit = 7; bit >= 0; bit--) product = (product << 1) ^ (product & 0x80 ? 0x11b : 0) ^ ((b >> bit) & 1 ? a : 0);
  return product;
}

/** The inverse of each byte in the field, through an affine map. 3 generates the field, and 0xf6 is its inverse. */
function substitutionBox(isInverse: boolean): Uint8Array {
  const box = new Uint8Array(256).fill(0x63);
  for (let step = 0, byte = 1, inverse = 1; step < 255; step++) {
    const spread = inverse ^ (inverse << 1) ^ (inverse << 2) ^ (inverse << 3) ^ (inverse << 4);
    box[byte] = spread ^ (spread >> 8) ^ 0x63;
    byte = times(byte, 3);
    inverse = times(inverse, 0xf6);
  }
  return isInverse ? box.map((_, byte) => box.indexOf(byte)) : box;
}

function byteOf(value: bigint, index: number): number {
  return Number((value >> BigInt(index * 8)) & 0xffn);
}

function fromBytes(byteAt: (index: number) => number): bigint {
  let value = 0n;
  for (let index = 7; index >= 0; index--) value = (value << 8n) | BigInt(byteAt(index));
  return value;
}

/** SubBytes and ShiftRows, for the first of the two halves. Each row lies `stride` bytes further than the last. */
function substitution(name: string, isInverse: boolean): Helper {
  const box = substitutionBox(isInverse);
  const stride = isInverse ? 12 : 4;
  const numbers = Array.from(box, (byte) => `0x${byte.toString(16).padStart(2, "0")},`);
  const rows = Array.from({ length: 16 }, (_, row) => `    ${numbers.slice(row * 16, row * 16 + 16).join(" ")}`);
  return defineHelper(
    `uint64_t ${name}(uint64_t half, uint64_t other_half)`,
    [
      "static const uint8_t box[256] = {",
      ...rows,
      "};",
      "uint64_t result = 0;",
      "for (int i = 0; i < 8; i++) {",
      `    int from = (i + i % 4 * ${stride}) % 16;`,
      "    result |= (uint64_t)box[(uint8_t)((from < 8 ? half : other_half) >> from % 8 * 8)] << i * 8;",
      "}",
      "return result;",
    ],
    { evaluate: (half, other) => fromBytes((at) => box[byteOf((other << 64n) | half, (at + (at % 4) * stride) % 16)]) },
  );
}

/** MixColumns, for two columns. `factors` are the first row of its matrix. */
function mixing(name: string, factors: readonly number[]): Helper {
  const mixed = (columns: bigint, at: number): number =>
    factors.reduce((sum, factor, step) => sum ^ times(byteOf(columns, (at & 4) + ((at + step) % 4)), factor), 0);
  return defineHelper(
    `uint64_t ${name}(uint64_t columns)`,
    [
      `static const uint8_t factors[4] = { ${factors.join(", ")} };`,
      "uint64_t result = 0;",
      "for (int i = 0; i < 4; i++) {",
      "    uint64_t multiple = columns;",
      "    for (int factor = factors[i]; factor != 0; factor >>= 1) {",
      "        result ^= factor & 1 ? multiple : 0;",
      "        multiple = ((multiple & 0x7f7f7f7f7f7f7f7f) << 1) ^ ((multiple >> 7) & 0x0101010101010101) * 0x1b;",
      "    }",
      "    columns = ((columns >> 8) & 0x00ffffff00ffffff) | ((columns << 24) & 0xff000000ff000000);",
      "}",
      "return result;",
    ],
    { evaluate: (columns) => fromBytes((at) => mixed(columns, at)) },
  );
}

let substitutions: readonly Helper[] | undefined;

/** SubBytes and ShiftRows. Swapping the halves of a state swaps those of the result, so one helper serves both. */
export function substituteAndShift(e: Emitter, [low, high]: readonly Varnode[], isInverse: boolean): Varnode[] {
  substitutions ??= [substitution("aes_sub_shift", false), substitution("aes_inverse_sub_shift", true)];
  const helper = substitutions[Number(isInverse)];
  return [callHelper(e, helper, low, high), callHelper(e, helper, high, low)];
}

export function mixColumns(e: Emitter, halves: readonly Varnode[], isInverse: boolean): Varnode[] {
  const helper = isInverse ? mixing("aes_inverse_mix", [14, 11, 13, 9]) : mixing("aes_mix", [2, 3, 1, 1]);
  return halves.map((half) => callHelper(e, helper, half));
}
