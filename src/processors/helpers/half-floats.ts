// C has no half float on most targets. So a half is 16 bits of an integer, and arithmetic on it is done in `double`:
//
//     fadd h0, h1, h2     is     half_from_double(float_from_half(a) + float_from_half(b))
//
// A `double` has more than twice the digits of a half, so rounding twice gives what rounding once does.
import { evaluate } from "../../pcode/evaluate.ts";
import { floatToNumber, numberToFloat } from "../../pcode/float.ts";
import { Op } from "../../pcode/opcode.ts";
import { givesFloat, readsFloats } from "../../pcode/opcode-classes.ts";
import type { RawOp, Varnode } from "../../pcode/raw.ts";
import type { Language } from "../../sleigh/language.ts";
import { Emitter } from "../emitter.ts";
import { rewriteOps } from "../idioms.ts";
import { callHelper, defineHelper, type Helper } from "./helper.ts";

const HALF = 2;
const LARGEST = 65504;

const FROM_HALF = defineHelper(
  "float float_from_half(uint16_t half)",
  [
    "uint32_t exponent = (half >> 10) & 31, fraction = half & 0x3ff;",
    "union { uint32_t bits; float value; } both = { (exponent == 31 ? 255 : exponent + 112) << 23 | fraction << 13 };",
    "if (exponent == 0)",
    "    both.value = fraction * 0x1p-24f;",
    "return half & 0x8000 ? -both.value : both.value;",
  ],
  { evaluate: (half) => numberToFloat(floatToNumber(half, HALF), 4) },
);

/** For each rounding: the suffix of the helper's name, and C that rounds `exact` so. */
const ROUNDINGS = new Map([
  [Op.FLOAT_ROUND_CURRENT, ["", "__builtin_nearbyint(exact)"]],
  [Op.FLOAT_ROUND_EVEN, ["_nearest", "exact - __builtin_remainder(exact, 1)"]],
  [Op.FLOAT_FLOOR, ["_down", "__builtin_floor(exact)"]],
  [Op.FLOAT_CEIL, ["_up", "__builtin_ceil(exact)"]],
  [Op.FLOAT_ROUND_ZERO, ["_towards_zero", "__builtin_trunc(exact)"]],
]);

function halfOf(number: number, rounding: Op): bigint {
  if (!Number.isFinite(number) || number === 0) return numberToFloat(number, HALF);
  // A quarter short of the next unit, a number that is too large rounds either to infinity or to the largest half.
  const limited = Math.sign(number) * Math.min(Math.abs(number), LARGEST + 24);
  const exponent = Number((numberToFloat(limited, 8) >> 52n) & 0x7ffn) - 1023;
  const unit = 2 ** (Math.max(exponent, -14) - 10);
  const units = evaluate(rounding, 8, [numberToFloat(limited / unit, 8)], [8]) ?? 0n;
  return numberToFloat(floatToNumber(units, 8) * unit, HALF);
}

function toHalfHelper(rounding: Op): Helper {
  const [suffix, round] = ROUNDINGS.get(rounding) ?? [];
  return defineHelper(
    `uint16_t half_from_double${suffix}(double x)`,
    [
      "int sign = __builtin_signbit(x) ? 0x8000 : 0, exponent = 0;",
      "if (!__builtin_isfinite(x))",
      "    return sign | (x == x ? 0x7c00 : 0x7e00);",
      `double units = __builtin_fmin(__builtin_fabs(x), ${LARGEST + 24}) * 0x1p24;`,
      "for (; units >= 2048; exponent++)",
      "    units /= 2;",
      "volatile double exact = sign ? -units : units;",
      `volatile double rounded = ${round};`,
      "return sign | ((exponent << 10) + (int)__builtin_fabs(rounded));",
    ],
    { evaluate: (x) => halfOf(floatToNumber(x, 8), rounding) },
  );
}

function resized(e: Emitter, value: Varnode, size: number): Varnode {
  return value.size === size ? value : e.op(Op.FLOAT_FLOAT2FLOAT, size, value);
}

/** Rounds a `float` or a `double`. */
export function toHalf(e: Emitter, value: Varnode, rounding = Op.FLOAT_ROUND_CURRENT): Varnode {
  return callHelper(e, toHalfHelper(rounding), resized(e, value, 8));
}

function usesHalves({ opcode, output, inputs }: RawOp): boolean {
  return (output?.size === HALF && givesFloat(opcode)) || (inputs[0]?.size === HALF && readsFloats(opcode));
}

export function withoutHalfFloats(language: Language, ops: readonly RawOp[]): readonly RawOp[] {
  if (!ops.some(usesHalves)) return ops;
  const e = new Emitter(language, ops);
  return rewriteOps(e, ops, (op) => {
    const { opcode, output, inputs } = op;
    if (output === null || !usesHalves(op)) return false;
    if (opcode === Op.FLOAT_NEG) e.emit(Op.INT_XOR, output, inputs[0], e.constant(0x8000, HALF));
    else if (opcode === Op.FLOAT_ABS) e.emit(Op.INT_AND, output, inputs[0], e.constant(0x7fff, HALF));
    else e.copy(output, computeWidened(e, opcode, output.size, inputs));
    return true;
  });
}

function computeWidened(e: Emitter, opcode: Op, size: number, inputs: readonly Varnode[]): Varnode {
  const areHalves = readsFloats(opcode) && inputs[0].size === HALF;
  const floats = areHalves ? inputs.map((input) => callHelper(e, FROM_HALF, input)) : inputs;
  if (opcode === Op.FLOAT_FLOAT2FLOAT) return size === HALF ? toHalf(e, floats[0]) : resized(e, floats[0], size);
  if (!givesFloat(opcode)) return e.op(opcode, size, ...floats);
  const result = e.op(opcode, 8, ...(areHalves ? floats.map((float) => resized(e, float, 8)) : floats));
  return size === HALF ? toHalf(e, result) : resized(e, result, size);
}
