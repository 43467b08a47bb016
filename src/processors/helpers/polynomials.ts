// Arithmetic on polynomials over two elements: checksums and carry-less products.
import { defineHelper, type Helper, unsignedName } from "./helper.ts";

/** With their bits reversed, as the instructions have them. */
const POLYNOMIALS = { crc32: 0xedb88320n, crc32c: 0x82f63b78n };

/** Takes `size` more bytes into a checksum, least significant first. */
export function checksumHelper(kind: keyof typeof POLYNOMIALS, size: number): Helper {
  const polynomial = POLYNOMIALS[kind];
  const bits = size * 8;
  return defineHelper(
    `uint32_t ${kind}_${bits}(uint32_t crc, ${unsignedName(size)} data)`,
    [
      `for (int i = 0; i < ${bits}; i++)`,
      `    crc = (crc >> 1) ^ ((crc ^ (data >> i)) & 1 ? 0x${polynomial.toString(16)} : 0);`,
      "return crc;",
    ],
    {
      evaluate(start, data) {
        let crc = start;
        for (let at = 0n; at < bits; at++) crc = (crc >> 1n) ^ ((crc ^ (data >> at)) & 1n ? polynomial : 0n);
        return crc;
      },
    },
  );
}

function carrylessProduct(a: bigint, b: bigint): bigint {
  let product = 0n;
  for (let at = 0n; at < 64n; at++) if ((b >> at) & 1n) product ^= a << at;
  return product;
}

function productBody(first: number, term: string): string[] {
  return [
    "uint64_t product = 0;",
    `for (int i = ${first}; i < 64; i++)`,
    `    product ^= (b >> i) & 1 ? ${term} : 0;`,
    "return product;",
  ];
}

export const CARRYLESS_LOW = defineHelper(
  "uint64_t carryless_product_low(uint64_t a, uint64_t b)",
  productBody(0, "a << i"),
  { evaluate: (a, b) => BigInt.asUintN(64, carrylessProduct(a, b)) },
);

export const CARRYLESS_HIGH = defineHelper(
  "uint64_t carryless_product_high(uint64_t a, uint64_t b)",
  productBody(1, "a >> (64 - i)"),
  { evaluate: (a, b) => carrylessProduct(a, b) >> 64n },
);
