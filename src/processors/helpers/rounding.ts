// Float operations for a file that changes the rounding mode, or reads the exception flags. A C compiler takes plain
// arithmetic to be pure: it works out `1.0 / 3` itself, and does `x / y` once for both sides of an `fesetround`. It can
// do neither with operands and a result that are volatile.
import { evaluate } from "../../pcode/evaluate.ts";
import { Op } from "../../pcode/opcode.ts";
import { defineHelper, type Helper } from "./helper.ts";

const FLOAT_NAMES: Readonly<Record<number, string>> = { 4: "float", 8: "double", 10: "long double" };
const SUFFIXES: Readonly<Record<number, string>> = { 4: "f", 8: "", 10: "l" };

/** A name, and the C, in which `$` is the suffix of a function for the type. */
const OPERATIONS = new Map([
  [Op.FLOAT_ADD, ["add", "x + y"]],
  [Op.FLOAT_SUB, ["subtract", "x - y"]],
  [Op.FLOAT_MULT, ["multiply", "x * y"]],
  [Op.FLOAT_DIV, ["divide", "x / y"]],
  [Op.FLOAT_SQRT, ["sqrt", "__builtin_sqrt$(x)"]],
  [Op.FLOAT_FMA, ["fma", "__builtin_fma$(x, y, z)"]],
  [Op.FLOAT_ROUND_CURRENT, ["round", "__builtin_nearbyint$(x)"]],
  [Op.FLOAT_FLOAT2FLOAT, ["from_float", "x"]],
  [Op.FLOAT_INT2FLOAT, ["from_int", "x"]],
  [Op.FLOAT_UINT2FLOAT, ["from_uint", "x"]],
]);

function operandType(opcode: Op, size: number): string | undefined {
  if (opcode !== Op.FLOAT_INT2FLOAT && opcode !== Op.FLOAT_UINT2FLOAT) return FLOAT_NAMES[size];
  return size === 4 || size === 8 ? `${opcode === Op.FLOAT_UINT2FLOAT ? "u" : ""}int${size * 8}_t` : undefined;
}

/** Undefined if the operation is always exact. `isEffect`: it must run for its exception flags alone. */
export function roundingHelper(opcode: Op, size: number, sizes: number[], isEffect: boolean): Helper | undefined {
  const [stem, text] = OPERATIONS.get(opcode) ?? [];
  const from = operandType(opcode, sizes[0]);
  const type = FLOAT_NAMES[size];
  if (stem === undefined || from === undefined || type === undefined) return undefined;
  const isConversion = text === "x";
  if (isConversion && sizes[0] < size) return undefined;
  const name = `float${size * 8}_${stem}${isConversion ? sizes[0] * 8 : ""}`;
  const parameters = [..."abc"].slice(0, sizes.length);
  return defineHelper(
    `${type} ${name}(${parameters.map((parameter) => `${from} ${parameter}`).join(", ")})`,
    [
      `volatile ${from} ${parameters.map((parameter, at) => `${"xyz"[at]} = ${parameter}`).join(", ")};`,
      `volatile ${type} result = ${text.replace("$", SUFFIXES[size])};`,
      "return result;",
    ],
    { evaluate: (...inputs) => evaluate(opcode, size, inputs, sizes) ?? 0n, isEffect },
  );
}
