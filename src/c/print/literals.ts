// The text of literals and comments. A number must mean just its bits in its type, and text from a file must stay text:
// nothing in it may end its string or its comment.
//
// Layer: c/print. It may import c/shorthand and the layers before that.
import type { DataModel, FloatType, IntType } from "../../abi/types.ts";
import { decodeFloat, floatToNumber } from "../../pcode/float.ts";

/** A literal of exactly this type. A negative one starts with `-`; anything else that is compound is in parentheses. */
export function integerLiteral(value: bigint, type: IntType, isHex: boolean, model: DataModel): string {
  if (type.size > 8) {
    const bits = BigInt.asUintN(128, value);
    const low = `0x${BigInt.asUintN(64, bits).toString(16)}ULL`;
    return bits >> 64n === 0n
      ? `((${type.name})${low})`
      : `((${type.name})((unsigned __int128)0x${(bits >> 64n).toString(16)}ULL << 64 | ${low}))`;
  }
  const length = type.size <= model.intSize ? "" : type.size <= model.longSize ? "L" : "LL";
  const suffix = (type.isSigned ? "" : "U") + length;
  if (value >= 0n) return digitsOf(value, isHex) + suffix;
  // C has no literal for the least integer: its digits alone would be of a wider type.
  if (value === leastOf(type)) return `(-${digitsOf(-value - 1n, isHex)}${suffix} - 1)`;
  return `-${digitsOf(-value, isHex)}${suffix}`;
}

function digitsOf(magnitude: bigint, isHex: boolean): string {
  return isHex ? `0x${magnitude.toString(16)}` : magnitude.toString();
}

function leastOf({ size }: IntType): bigint {
  return -(1n << BigInt(size * 8 - 1));
}

/** Whether `integerLiteral` starts with a minus sign. */
export function isNegativeLiteral(value: bigint, type: IntType): boolean {
  return value < 0n && type.size <= 8 && value !== leastOf(type);
}

export function floatSuffix(valueSize: number): string {
  if (valueSize === 4) return "f";
  return valueSize === 8 ? "" : "l";
}

/** The shortest decimal that reads back as these bits. A wider float than `double` is written in hexadecimal. */
export function floatLiteral(bits: bigint, { valueSize }: FloatType): string {
  const { kind, isNegative, significand, exponent } = decodeFloat(bits, valueSize);
  const sign = isNegative ? "-" : "";
  const suffix = floatSuffix(valueSize);
  if (kind === "infinite") return `${sign}__builtin_inf${suffix}()`;
  if (kind === "nan") {
    const quietBit = 1n << ({ 4: 22n, 8: 51n, 10: 62n }[valueSize] ?? 111n);
    return `${sign}__builtin_nan${significand & quietBit ? "" : "s"}${suffix}("0x${(significand & ~quietBit).toString(16)}")`;
  }
  if (valueSize > 8) return significand === 0n ? `${sign}0.0L` : `${sign}0x${significand.toString(16)}p${exponent}L`;
  const magnitude = Math.abs(floatToNumber(bits, valueSize));
  let shortest = magnitude;
  for (let digits = 9; valueSize === 4 && digits > 0; digits--) {
    const candidate = Number(magnitude.toPrecision(digits));
    if (Math.fround(candidate) === magnitude) shortest = candidate;
  }
  const text = String(shortest);
  return `${sign}${text}${/[.e]/.test(text) ? "" : ".0"}${suffix}`;
}

const ESCAPES = new Map([
  [0x09, "\\t"],
  [0x0a, "\\n"],
  [0x0b, "\\v"],
  [0x0c, "\\f"],
  [0x0d, "\\r"],
  [0x22, '\\"'],
  [0x5c, "\\\\"],
]);

export function characterLiteral(value: bigint): string {
  const code = Number(value);
  const character = String.fromCharCode(code);
  if (character === "'") return "'\\''";
  return `'${character === '"' ? character : (ESCAPES.get(code) ?? character)}'`;
}

export function stringLiteral(bytes: Uint8Array): string {
  const characters = Array.from(
    bytes,
    (byte) =>
      ESCAPES.get(byte) ??
      (byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : `\\${byte.toString(8).padStart(3, "0")}`),
  );
  // Two question marks could start a trigraph.
  return `"${characters.join("").replace(/\?(?=\?)/g, "\\077")}"`;
}

export function comment(text: string): string {
  return `/* ${text
    .replace(/[^\x20-\x7e]/g, "?")
    .replaceAll("*/", "* /")
    .replaceAll("/*", "/ *")} */`;
}
