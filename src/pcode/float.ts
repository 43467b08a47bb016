/** A finite number is `(-1)^isNegative * significand * 2^exponent`. */
export interface FloatParts {
  readonly kind: "finite" | "infinite" | "nan";
  readonly isNegative: boolean;
  readonly significand: bigint;
  readonly exponent: number;
}

interface Format {
  readonly exponentBits: number;
  /** The significand's bits, with the leading one. */
  readonly precision: number;
  /** The bits that are stored of it: x87 keeps the leading one. */
  readonly storedBits: number;
}

const FORMATS: Readonly<Record<number, Format>> = {
  2: { exponentBits: 5, precision: 11, storedBits: 10 },
  4: { exponentBits: 8, precision: 24, storedBits: 23 },
  8: { exponentBits: 11, precision: 53, storedBits: 52 },
  10: { exponentBits: 15, precision: 64, storedBits: 64 },
  16: { exponentBits: 15, precision: 113, storedBits: 112 },
};

export const NAN: FloatParts = { kind: "nan", isNegative: false, significand: 0n, exponent: 0 };

export function isFloatSize(size: number): boolean {
  return FORMATS[size] !== undefined;
}

export function bitLengthOf(value: bigint): number {
  return value === 0n ? 0 : value.toString(2).length;
}

export function decodeFloat(bits: bigint, size: number): FloatParts {
  const { exponentBits, precision, storedBits } = FORMATS[size];
  const isNegative = ((bits >> BigInt(size * 8 - 1)) & 1n) === 1n;
  const field = Number(BigInt.asUintN(exponentBits, bits >> BigInt(storedBits)));
  const fraction = BigInt.asUintN(precision - 1, bits);
  if (field === 2 ** exponentBits - 1)
    return { kind: fraction === 0n ? "infinite" : "nan", isNegative, significand: fraction, exponent: 0 };
  const significand = field === 0 ? fraction : fraction | (1n << BigInt(precision - 1));
  return {
    kind: "finite",
    isNegative,
    significand,
    exponent: Math.max(field, 1) - (2 ** (exponentBits - 1) - 1) - (precision - 1),
  };
}

/** Rounds to nearest, halves to even. Every NaN becomes the quiet one of its sign. */
export function encodeFloat({ kind, isNegative, significand, exponent }: FloatParts, size: number): bigint {
  const { exponentBits, precision, storedBits } = FORMATS[size];
  const leading = 1n << BigInt(precision - 1);
  const pack = (field: number, digits: bigint): bigint =>
    (BigInt(isNegative) << BigInt(size * 8 - 1)) |
    (BigInt(field) << BigInt(storedBits)) |
    BigInt.asUintN(storedBits, digits);
  const topField = 2 ** exponentBits - 1;
  if (kind !== "finite") return pack(topField, kind === "nan" ? leading | (leading >> 1n) : leading);
  const lowest = 2 - 2 ** (exponentBits - 1) - (precision - 1);
  let unit = Math.max(exponent + bitLengthOf(significand) - precision, lowest);
  let digits = shiftToNearest(significand, unit - exponent);
  if (digits === leading * 2n) {
    digits = leading;
    unit++;
  }
  const field = digits < leading ? 0 : unit - lowest + 1;
  return field >= topField ? pack(topField, leading) : pack(field, digits);
}

/** `value / 2^count`, halves to even. */
export function shiftToNearest(value: bigint, count: number): bigint {
  if (count <= 0) return value << BigInt(-count);
  const kept = value >> BigInt(count);
  const rest = BigInt.asUintN(count, value);
  const half = 1n << BigInt(count - 1);
  return rest > half || (rest === half && (kept & 1n) === 1n) ? kept + 1n : kept;
}

const view = new DataView(new ArrayBuffer(8));

export function floatToNumber(bits: bigint, size: number): number {
  view.setBigUint64(0, size === 8 ? bits : encodeFloat(decodeFloat(bits, size), 8));
  return view.getFloat64(0);
}

export function numberToFloat(number: number, size: number): bigint {
  view.setFloat64(0, number);
  return encodeFloat(decodeFloat(view.getBigUint64(0), 8), size);
}
