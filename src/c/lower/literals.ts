// Chooses how a number is shown: in decimal, in hexadecimal or as a character.
//
// Layer: c/lower. It may import c/structure and the layers before that.

import type { CType } from "../../abi/types.ts";
import { isInteger } from "../tree/operators.ts";
import type { Expression } from "../tree/tree.ts";

/** `'0'`, `'A'` and `'a'`, which are added to a byte to make a digit or a letter. */
export const CHARACTER_BASES = new Set([0x30n, 0x41n, 0x61n]);

/** A printable constant beside a byte is shown as a character. */
export function asCharacter(literal: Expression, beside: CType): Expression {
  if (literal.kind !== "integer" || beside.size !== 1 || !isInteger(beside)) return literal;
  const isSpace = beside.name === "char" && literal.value >= 9n && literal.value <= 13n;
  const isPrintable =
    literal.value >= 0x20n && literal.value < 0x7fn && (beside.name === "char" || literal.value !== 0x40n);
  return isSpace || isPrintable ? { ...literal, isCharacter: true } : literal;
}

/** A large number that is not round in decimal is more likely a mask or a code than a count. */
export function readsBetterInHex(number: bigint): boolean {
  return number % 100n !== 0n && (number > 9999n || number < -9999n);
}
