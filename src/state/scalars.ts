import { type CType, type DataModel, DOUBLE, FLOAT } from "../abi/types.ts";
import { Op } from "../pcode/opcode.ts";

export function roundUpToPowerOfTwo(size: number): number {
  return size <= 1 ? 1 : 1 << (32 - Math.clz32(size - 1));
}

export function floatType(size: number, model: DataModel): CType | undefined {
  if (size === 4) return FLOAT;
  if (size === 8) return DOUBLE;
  return size === model.longDouble.valueSize ? model.longDouble : undefined;
}

export function readsFloats(opcode: Op): boolean {
  if (opcode === Op.FLOAT_INT2FLOAT || opcode === Op.FLOAT_UINT2FLOAT) return false;
  return (
    (opcode >= Op.FLOAT_EQUAL && opcode <= Op.FLOAT_ROUND) ||
    (opcode >= Op.FLOAT_ROUND_EVEN && opcode <= Op.FLOAT_TRUNC_UNSIGNED)
  );
}

export function givesFloat(opcode: Op): boolean {
  if (opcode === Op.FLOAT_TRUNC) return false;
  return (
    (opcode >= Op.FLOAT_ADD && opcode <= Op.FLOAT_ROUND) ||
    (opcode >= Op.FLOAT_ROUND_EVEN && opcode <= Op.FLOAT_UINT2FLOAT)
  );
}
