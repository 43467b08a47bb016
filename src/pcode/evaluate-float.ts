import { bitLengthOf, decodeFloat, encodeFloat, type FloatParts, isFloatSize, NAN, shiftToNearest } from "./float.ts";
import { Op } from "./opcode.ts";

/** More than twice any format's precision, so that a quotient or a root rounds as the exact one would. */
const GUARD_BITS = 256;

function finite(signed: bigint, exponent: number, zeroIsNegative = false): FloatParts {
  return {
    kind: "finite",
    isNegative: signed === 0n ? zeroIsNegative : signed < 0n,
    significand: signed < 0n ? -signed : signed,
    exponent,
  };
}

function isZero({ kind, significand }: FloatParts): boolean {
  return kind === "finite" && significand === 0n;
}

function negated(a: FloatParts): FloatParts {
  return { ...a, isNegative: !a.isNegative };
}

function add(a: FloatParts, b: FloatParts): FloatParts {
  if (a.kind === "nan" || b.kind === "nan") return NAN;
  if (a.kind === "infinite") return b.kind === "infinite" && a.isNegative !== b.isNegative ? NAN : a;
  if (b.kind === "infinite") return b;
  const exponent = Math.min(a.exponent, b.exponent);
  const scaled = (part: FloatParts): bigint =>
    (part.isNegative ? -part.significand : part.significand) << BigInt(part.exponent - exponent);
  return finite(scaled(a) + scaled(b), exponent, a.isNegative && b.isNegative);
}

function multiply(a: FloatParts, b: FloatParts): FloatParts {
  const isInfinite = a.kind === "infinite" || b.kind === "infinite";
  if (a.kind === "nan" || b.kind === "nan" || (isInfinite && (isZero(a) || isZero(b)))) return NAN;
  return {
    kind: isInfinite ? "infinite" : "finite",
    isNegative: a.isNegative !== b.isNegative,
    significand: a.significand * b.significand,
    exponent: a.exponent + b.exponent,
  };
}

function divide(a: FloatParts, b: FloatParts): FloatParts {
  const isNegative = a.isNegative !== b.isNegative;
  if (
    a.kind === "nan" ||
    b.kind === "nan" ||
    (a.kind === "infinite" && b.kind === "infinite") ||
    (isZero(a) && isZero(b))
  )
    return NAN;
  if (a.kind === "infinite" || isZero(b)) return { ...a, kind: "infinite", isNegative };
  if (b.kind === "infinite") return finite(0n, 0, isNegative);
  const dividend = a.significand << BigInt(GUARD_BITS);
  const significand = (dividend / b.significand) * 2n + BigInt(dividend % b.significand !== 0n);
  return { kind: "finite", isNegative, significand, exponent: a.exponent - b.exponent - GUARD_BITS - 1 };
}

function squareRoot(a: FloatParts): FloatParts {
  if (isZero(a)) return a;
  if (a.kind === "nan" || a.isNegative) return NAN;
  if (a.kind === "infinite") return a;
  const shift = GUARD_BITS + (a.exponent & 1);
  const square = a.significand << BigInt(shift);
  let root = 1n << BigInt((bitLengthOf(square) >> 1) + 1);
  for (let next = (root + square / root) >> 1n; next < root; next = (root + square / root) >> 1n) root = next;
  return finite(root * 2n + BigInt(root * root !== square), (a.exponent - shift) / 2 - 1);
}

/** Below, at or above zero as a is less than, equal to or greater than b; NaN if they are unordered. */
function compare(a: FloatParts, b: FloatParts): number {
  if (a.kind === "infinite" && b.kind === "infinite" && a.isNegative === b.isNegative) return 0;
  const difference = add(a, negated(b));
  if (difference.kind === "nan") return Number.NaN;
  if (isZero(difference)) return 0;
  return difference.isNegative ? -1 : 1;
}

function toWhole(opcode: Op, a: FloatParts): FloatParts {
  if (a.kind !== "finite" || a.exponent >= 0) return a;
  const count = BigInt(-a.exponent);
  let significand = a.significand >> count;
  if (opcode === Op.FLOAT_ROUND_EVEN || opcode === Op.FLOAT_ROUND_CURRENT)
    significand = shiftToNearest(a.significand, -a.exponent);
  if (opcode === Op.FLOAT_ROUND) significand = (a.significand + (1n << (count - 1n))) >> count;
  if (opcode === (a.isNegative ? Op.FLOAT_FLOOR : Op.FLOAT_CEIL)) significand = -(-a.significand >> count);
  return { ...a, significand, exponent: 0 };
}

/** Saturates, and gives 0 for a NaN. */
function toInteger(a: FloatParts, size: number, isSigned: boolean): bigint {
  if (a.kind === "nan") return 0n;
  const highest = (1n << BigInt(size * 8 - Number(isSigned))) - 1n;
  const lowest = isSigned ? -highest - 1n : 0n;
  const magnitude = a.kind === "infinite" ? highest + 1n : a.significand << BigInt(a.exponent);
  const value = a.isNegative ? -magnitude : magnitude;
  return value < lowest ? lowest : value > highest ? highest : value;
}

export function evaluateFloat(
  opcode: Op,
  size: number,
  inputs: readonly bigint[],
  sizes: readonly number[],
): bigint | undefined {
  const rounded = (parts: FloatParts): bigint | undefined => (isFloatSize(size) ? encodeFloat(parts, size) : undefined);
  if (opcode === Op.FLOAT_INT2FLOAT) return rounded(finite(BigInt.asIntN(sizes[0] * 8, inputs[0]), 0));
  if (opcode === Op.FLOAT_UINT2FLOAT) return rounded(finite(inputs[0], 0));
  if (!sizes.every(isFloatSize)) return undefined;
  const [a, b, c] = inputs.map((bits, at) => decodeFloat(bits, sizes[at]));
  switch (opcode) {
    case Op.FLOAT_EQUAL:
      return BigInt(compare(a, b) === 0);
    case Op.FLOAT_NOTEQUAL:
      return BigInt(compare(a, b) !== 0);
    case Op.FLOAT_LESS:
      return BigInt(compare(a, b) < 0);
    case Op.FLOAT_LESSEQUAL:
      return BigInt(compare(a, b) <= 0);
    case Op.FLOAT_NAN:
      return BigInt(a.kind === "nan");
    case Op.FLOAT_ADD:
      return rounded(add(a, b));
    case Op.FLOAT_SUB:
      return rounded(add(a, negated(b)));
    case Op.FLOAT_MULT:
      return rounded(multiply(a, b));
    case Op.FLOAT_DIV:
      return rounded(divide(a, b));
    case Op.FLOAT_FMA:
      return rounded(add(multiply(a, b), c));
    case Op.FLOAT_SQRT:
      return rounded(squareRoot(a));
    case Op.FLOAT_NEG:
      return inputs[0] ^ (1n << BigInt(size * 8 - 1));
    case Op.FLOAT_ABS:
      return BigInt.asUintN(size * 8 - 1, inputs[0]);
    case Op.FLOAT_FLOAT2FLOAT:
      return rounded(a);
    case Op.FLOAT_TRUNC:
      return toInteger(a, size, true);
    case Op.FLOAT_TRUNC_UNSIGNED:
      return toInteger(a, size, false);
    case Op.FLOAT_CEIL:
    case Op.FLOAT_FLOOR:
    case Op.FLOAT_ROUND:
    case Op.FLOAT_ROUND_EVEN:
    case Op.FLOAT_ROUND_CURRENT:
    case Op.FLOAT_ROUND_ZERO:
      return rounded(toWhole(opcode, a));
    default:
      return undefined;
  }
}
