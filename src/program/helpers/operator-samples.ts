// The operands on which a function must agree with an operator, to be taken for its helper.
//
// Layer: program. It may import c/print and the layers before that.
import type { Algebra, Operator } from "../../abi/library/operators.ts";
import type { CType } from "../../abi/types.ts";
import { evaluate } from "../../pcode/evaluate.ts";
import { Op } from "../../pcode/opcode.ts";

interface Sized {
  readonly size: number;
  readonly bits: bigint;
}

const { NaN: NAN, POSITIVE_INFINITY: INFINITY } = Number;

/** Each with another rounding, sign, size or special case. `tiny` is the least number, and `huge` the greatest. */
function floatPairs(tiny: number, huge: number, epsilon: number): number[][] {
  return [
    [1234.5678, 7.0123],
    [-5.75, 0.1],
    [3.1e9, -3.3e-3],
    [0.999, 0.999],
    [-77777.7, -0.3],
    [1.3e19, 1.2e19],
    [-4.1e18, 4.1e18],
    [1, epsilon / 2],
    [1 + epsilon, epsilon / 2],
    [1 + epsilon, -1],
    [0, -0],
    [-0, -0],
    [2.5, 0],
    [0, -7],
    [tiny * 3, 0.5],
    [tiny * 1001, tiny * 17],
    [huge, huge],
    [-huge, 1e-3],
    [1e-40, 1e-30],
    [INFINITY, 2],
    [-INFINITY, INFINITY],
    [0.25, -INFINITY],
    [NAN, 1],
    [-2, NAN],
  ];
}

const INTEGER_PAIRS = [
  [0x1234_5678_1bcd_ef13n, 1237n],
  [-1000003n, 77n],
  [123456789n, -10n],
  [-0x7654_3210_7edc_ba99n, -0x1_0000_0013n],
  [0n, 5n],
  [1n, 1n],
  [7n, 9n],
  [-1n, 2n],
  [0x100_0001n, 0x1_0000n],
  [0x20_0000_0100_0003n, -1n],
  [-0x8000_0000n, 3n],
  [-0x8000_0000_0000_0000n, 0x7fff_ffffn],
  [0x7fff_ffff_7fff_ffffn, 0x7fff_ffff_7fff_fffen],
];

function bitsOf(number: number, size: number): bigint {
  const view = new DataView(new ArrayBuffer(8));
  if (size === 4) view.setFloat32(0, number);
  else view.setFloat64(0, number);
  return size === 4 ? BigInt(view.getUint32(0)) : view.getBigUint64(0);
}

/** C says nothing of a float that does not fit its integer type, and helpers differ there. */
function fits(number: number, type: CType): boolean {
  if (type.kind !== "int") return true;
  const limit = 2 ** (type.size * 8 - Number(type.isSigned));
  return number < limit && (type.isSigned ? number > -limit : number >= 0);
}

export function samplesFor({ kind: operatorKind, parameters, results }: Operator): bigint[][] {
  const [{ kind, size }] = parameters;
  const cut = (pair: bigint[]): bigint[] =>
    pair.slice(0, parameters.length).map((bits) => BigInt.asUintN(size * 8, bits));
  if (kind !== "float") return INTEGER_PAIRS.map(cut);
  const pairs = size === 4 ? floatPairs(2 ** -149, 3.4e38, 2 ** -23) : floatPairs(2 ** -1074, 1.79e308, 2 ** -52);
  return pairs
    .filter(([first]) => operatorKind !== "conversion" || fits(first, results[0]))
    .map((pair) => cut(pair.map((number) => bitsOf(number, size))));
}

const NUMBERS: Algebra<Sized> = {
  constant: (size, number) => ({ size, bits: BigInt.asUintN(size * 8, number) }),
  make(opcode, size, ...operands) {
    const sizes = operands.map((operand) => operand.size);
    return {
      size,
      bits:
        evaluate(
          opcode,
          size,
          operands.map(({ bits }) => bits),
          sizes,
        ) ?? 0n,
    };
  },
};

/** Whether these are the operator's results. Any NaN will do for another. */
export function agrees(operator: Operator, operands: readonly bigint[], results: readonly bigint[]): boolean {
  const sized = operands.map((bits, at) => ({ size: operator.parameters[at].size, bits }));
  return operator.apply(NUMBERS, sized).every(({ size, bits }, at) => {
    const isNan = (number: bigint): boolean => evaluate(Op.FLOAT_NAN, 1, [number], [size]) === 1n;
    return bits === results[at] || (operator.results[at].kind === "float" && isNan(bits) && isNan(results[at]));
  });
}
