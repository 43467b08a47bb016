import { evaluateFloat } from "./evaluate-float.ts";
import { bitLengthOf } from "./float.ts";
import { Op } from "./opcode.ts";

/** What an op computes from unsigned bit patterns. Undefined for a division by zero, and for an op that is no value. */
export function evaluate(
  opcode: Op,
  outputSize: number,
  inputs: readonly bigint[],
  inputSizes: readonly number[],
): bigint | undefined {
  const result = compute(opcode, outputSize, inputs, inputSizes);
  return result === undefined ? undefined : BigInt.asUintN(outputSize * 8, BigInt(result));
}

function compute(
  opcode: Op,
  size: number,
  inputs: readonly bigint[],
  sizes: readonly number[],
): bigint | boolean | number | undefined {
  const a = inputs[0];
  const b = inputs.length > 1 ? inputs[1] : 0n;
  const bits = sizes[0] * 8;
  switch (opcode) {
    case Op.COPY:
    case Op.INT_ZEXT:
      return a;
    case Op.INT_SEXT:
      return BigInt.asIntN(bits, a);
    case Op.INT_EQUAL:
      return a === b;
    case Op.INT_NOTEQUAL:
      return a !== b;
    case Op.INT_LESS:
      return a < b;
    case Op.INT_LESSEQUAL:
      return a <= b;
    case Op.INT_SLESS:
      return BigInt.asIntN(bits, a) < BigInt.asIntN(bits, b);
    case Op.INT_SLESSEQUAL:
      return BigInt.asIntN(bits, a) <= BigInt.asIntN(bits, b);
    case Op.INT_ADD:
      return a + b;
    case Op.INT_SUB:
      return a - b;
    case Op.INT_MULT:
      return a * b;
    case Op.INT_CARRY:
      return (a + b) >> BigInt(bits) !== 0n;
    case Op.INT_SCARRY:
      return BigInt.asIntN(bits, a) + BigInt.asIntN(bits, b) !== BigInt.asIntN(bits, a + b);
    case Op.INT_SBORROW:
      return BigInt.asIntN(bits, a) - BigInt.asIntN(bits, b) !== BigInt.asIntN(bits, a - b);
    case Op.INT_2COMP:
      return -a;
    case Op.INT_NEGATE:
      return ~a;
    case Op.INT_XOR:
    case Op.BOOL_XOR:
      return a ^ b;
    case Op.INT_AND:
    case Op.BOOL_AND:
      return a & b;
    case Op.INT_OR:
    case Op.BOOL_OR:
      return a | b;
    case Op.BOOL_NEGATE:
      return a ^ 1n;
    case Op.INT_LEFT:
      return b >= bits ? 0n : a << b;
    case Op.INT_RIGHT:
      return b >= bits ? 0n : a >> b;
    case Op.INT_SRIGHT:
      return BigInt.asIntN(bits, a) >> (b >= bits ? BigInt(bits) : b);
    case Op.INT_ROTATE:
      return (a << (b % BigInt(bits))) | (a >> (BigInt(bits) - (b % BigInt(bits))));
    case Op.INT_DIV:
      return b === 0n ? undefined : a / b;
    case Op.INT_REM:
      return b === 0n ? undefined : a % b;
    case Op.INT_SDIV:
      return b === 0n ? undefined : BigInt.asIntN(bits, a) / BigInt.asIntN(bits, b);
    case Op.INT_SREM:
      return b === 0n ? undefined : BigInt.asIntN(bits, a) % BigInt.asIntN(bits, b);
    case Op.PIECE:
      return (a << BigInt(sizes[1] * 8)) | b;
    case Op.SUBPIECE:
      return a >> (b * 8n);
    case Op.SELECT:
      return a !== 0n ? b : inputs[2];
    case Op.POPCOUNT:
      return a.toString(2).replaceAll("0", "").length;
    case Op.LZCOUNT:
      return bits - bitLengthOf(a);
    case Op.TZCOUNT:
      return a === 0n ? bits : bitLengthOf(a & -a) - 1;
    case Op.BYTE_SWAP: {
      let swapped = 0n;
      for (let at = 0; at < bits; at += 8) swapped = (swapped << 8n) | ((a >> BigInt(at)) & 0xffn);
      return swapped;
    }
    default:
      return evaluateFloat(opcode, size, inputs, sizes);
  }
}
