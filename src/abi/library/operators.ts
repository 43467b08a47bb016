// The compiler's helpers that stand for one of C's operators, on processors that have no instruction for it:
// `__aeabi_dmul` and `__muldf3` are `*` on doubles. The names and meanings are those of GCC's manual, "The GCC low-level
// runtime library", and of Arm's "Run-time ABI".
import { Op } from "../../pcode/opcode.ts";
import { type CType, DOUBLE, FLOAT, intType } from "../types.ts";

/** Makes the results of an operator, from numbers or from the values of a graph. */
export interface Algebra<Value> {
  make(opcode: Op, size: number, ...operands: Value[]): Value;
  constant(size: number, number: bigint): Value;
}

export interface Operator {
  readonly names: readonly string[];
  readonly kind: "arithmetic" | "conversion" | "division" | "comparison";
  readonly parameters: readonly CType[];
  /** Several come back where as many arguments would go. */
  readonly results: readonly CType[];
  /** Of a comparison: what it gives for less, equal, greater and unordered. */
  readonly outcomes?: readonly bigint[];
  apply<Value>(algebra: Algebra<Value>, operands: readonly Value[]): Value[];
}

const INT = intType(4, true);

const FLOATS = [
  { type: FLOAT, mode: "sf", letter: "f" },
  { type: DOUBLE, mode: "df", letter: "d" },
];

/** The wide ones come first: a helper that gives one gives the narrow one too. */
const INTEGERS = [
  { type: intType(8, true), mode: "di", letters: "l" },
  { type: intType(8, false), mode: "di", letters: "ul" },
  { type: intType(4, true), mode: "si", letters: "i" },
  { type: intType(4, false), mode: "si", letters: "ui" },
];

function operator(
  kind: Operator["kind"],
  names: string[],
  parameters: CType[],
  result: CType,
  opcodes: Op[],
): Operator {
  return {
    names,
    kind,
    parameters,
    results: opcodes.map(() => result),
    apply: (algebra, operands) => opcodes.map((opcode) => algebra.make(opcode, result.size, ...operands)),
  };
}

function comparison(names: string[], type: CType, result: CType, outcomes: readonly number[]): Operator {
  const numbers = outcomes.map(BigInt);
  return {
    names,
    kind: "comparison",
    parameters: [type, type],
    results: [result],
    outcomes: numbers,
    apply(algebra, [a, b]) {
      const distinct = [...new Set(numbers)].sort((x, y) => Number(y - x));
      let value = algebra.constant(result.size, distinct.pop() ?? 0n);
      for (const number of distinct) {
        const holds = floatTest(
          algebra,
          a,
          b,
          numbers.map((outcome) => outcome === number),
        );
        value = algebra.make(Op.SELECT, result.size, holds, algebra.constant(result.size, number), value);
      }
      return [value];
    },
  };
}

/** The test that holds in just those of the four cases that are marked: less, equal, greater and unordered. */
export function floatTest<Value>(algebra: Algebra<Value>, a: Value, b: Value, cases: readonly boolean[]): Value {
  const [isLess, isEqual, isGreater, isUnordered] = cases;
  const either = (x: Value, y: Value) => algebra.make(Op.BOOL_OR, 1, x, y);
  const not = (x: Value) => algebra.make(Op.BOOL_NEGATE, 1, x);
  if (isLess === isEqual && isEqual === isGreater) {
    if (isLess === isUnordered) return algebra.constant(1, BigInt(isLess));
    const hasNan = either(algebra.make(Op.FLOAT_NAN, 1, a), algebra.make(Op.FLOAT_NAN, 1, b));
    return isUnordered ? hasNan : not(hasNan);
  }
  if (isUnordered)
    return not(
      floatTest(
        algebra,
        a,
        b,
        cases.map((holds) => !holds),
      ),
    );
  if (isLess && isGreater) return either(algebra.make(Op.FLOAT_LESS, 1, a, b), algebra.make(Op.FLOAT_LESS, 1, b, a));
  if (!isLess && !isGreater) return algebra.make(Op.FLOAT_EQUAL, 1, a, b);
  return algebra.make(isEqual ? Op.FLOAT_LESSEQUAL : Op.FLOAT_LESS, 1, ...(isLess ? [a, b] : [b, a]));
}

function floatOperators({ type, mode, letter }: (typeof FLOATS)[number], word: CType): Operator[] {
  const opcodes = { add: Op.FLOAT_ADD, sub: Op.FLOAT_SUB, mul: Op.FLOAT_MULT, div: Op.FLOAT_DIV };
  const [add, subtract, ...others] = Object.entries(opcodes).map(([name, opcode]) =>
    operator("arithmetic", [`__${name}${mode}3`, `__aeabi_${letter}${name}`], [type, type], type, [opcode]),
  );
  const reversed: Operator = {
    ...subtract,
    names: [`__aeabi_${letter}rsub`],
    apply: (algebra, [a, b]) => subtract.apply(algebra, [b, a]),
  };
  const gnu = (names: string) => names.split(" ").map((name) => `__${name}${mode}2`);
  const tests = { eq: [0, 1, 0, 0], lt: [1, 0, 0, 0], le: [1, 1, 0, 0], ge: [0, 1, 1, 0], gt: [0, 0, 1, 0] };
  return [
    add,
    subtract,
    reversed,
    ...others,
    operator("arithmetic", [...gnu("neg"), `__aeabi_${letter}neg`], [type], type, [Op.FLOAT_NEG]),
    // Only the sign of these results has a meaning, and several names are often one function.
    comparison(gnu("cmp eq ne lt le"), type, word, [-1, 0, 1, 1]),
    comparison(gnu("gt ge"), type, word, [-1, 0, 1, -1]),
    // As GCC's portable library has them, for code that has no names.
    comparison([], type, word, [-1, 0, 1, 2]),
    comparison([], type, word, [-1, 0, 1, -2]),
    comparison([], type, word, [1, 0, 1, 1]),
    comparison([...gnu("unord"), `__aeabi_${letter}cmpun`], type, word, [0, 0, 0, 1]),
    ...Object.entries(tests).map(([name, outcomes]) =>
      comparison([`__aeabi_${letter}cmp${name}`], type, INT, outcomes),
    ),
    ...INTEGERS.flatMap((integer) => {
      const { isSigned } = integer.type;
      const toInteger = [
        `__fix${isSigned ? "" : "uns"}${mode}${integer.mode}`,
        `__aeabi_${letter}2${integer.letters}z`,
      ];
      const toFloat = [`__float${isSigned ? "" : "un"}${integer.mode}${mode}`, `__aeabi_${integer.letters}2${letter}`];
      return [
        operator("conversion", toInteger, [type], integer.type, [isSigned ? Op.FLOAT_TRUNC : Op.FLOAT_TRUNC_UNSIGNED]),
        operator("conversion", toFloat, [integer.type], type, [isSigned ? Op.FLOAT_INT2FLOAT : Op.FLOAT_UINT2FLOAT]),
      ];
    }),
  ];
}

function divisions({ type, mode, letters }: (typeof INTEGERS)[number]): Operator[] {
  const [quotient, remainder] = type.isSigned ? [Op.INT_SDIV, Op.INT_SREM] : [Op.INT_DIV, Op.INT_REM];
  const sign = type.isSigned ? "" : "u";
  const armNames = type.size === 4 ? [`__aeabi_${letters}div`] : [];
  return [
    operator("division", [`__aeabi_${letters}divmod`], [type, type], type, [quotient, remainder]),
    operator("division", [`__${sign}div${mode}3`, ...armNames], [type, type], type, [quotient]),
    operator("division", [`__${sign}mod${mode}3`], [type, type], type, [remainder]),
  ];
}

/** `wordSize` is that of an integer register, which some comparisons fill. */
export function helperOperators(wordSize: number): Operator[] {
  return [
    ...FLOATS.flatMap((format) => floatOperators(format, intType(wordSize, true))),
    operator("conversion", ["__extendsfdf2", "__aeabi_f2d"], [FLOAT], DOUBLE, [Op.FLOAT_FLOAT2FLOAT]),
    operator("conversion", ["__truncdfsf2", "__aeabi_d2f"], [DOUBLE], FLOAT, [Op.FLOAT_FLOAT2FLOAT]),
    ...INTEGERS.flatMap(divisions),
  ];
}
