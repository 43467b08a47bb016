// Operations on the bits of one word.
import { defineHelper, type Helper, unsignedName } from "./helper.ts";

/** The start of the name of the mark that the pass `bit-scans` replaces. */
export const KEPT_FOR_ZERO = "kept_for_zero";

/** `destination` is the offset of the register that holds `old`. */
export function keptForZeroHelper(size: number): Helper {
  const word = unsignedName(size);
  return defineHelper(
    `${word} ${KEPT_FOR_ZERO}${size * 8}(${word} source, ${word} old, ${word} found, uint32_t destination)`,
    ["return source == 0 ? old : found;"],
    { evaluate: (source, old, found) => (source === 0n ? old : found) },
  );
}

/** Spreads the low bits of a value over the places that a mask has, or gathers them from there. */
export function scatteringHelper(size: number, isDeposit: boolean): Helper {
  const word = unsignedName(size);
  const [from, to] = isDeposit ? ["bit", "(mask & -mask)"] : ["(mask & -mask)", "bit"];
  return defineHelper(
    `${word} ${isDeposit ? "deposit" : "extract"}_bits${size * 8}(${word} x, ${word} mask)`,
    [
      `${word} result = 0;`,
      `for (${word} bit = 1; mask != 0; mask &= mask - 1, bit <<= 1)`,
      `    result |= x & ${from} ? ${to} : 0;`,
      "return result;",
    ],
    {
      evaluate(x, mask) {
        let result = 0n;
        for (let rest = mask, bit = 1n; rest !== 0n; rest &= rest - 1n, bit <<= 1n) {
          const place = rest & -rest;
          if (x & (isDeposit ? bit : place)) result |= isDeposit ? place : bit;
        }
        return result;
      },
    },
  );
}
