// The typing rules of the graph. A value's only type is its size, so they say which sizes each opcode takes.
//
// Layer: ir. It may import formats and the layers before that.
import { Op } from "../pcode/opcode.ts";

/** Whether an op's output size, operand count and operand sizes go together. */
export function hasFittingSizes(opcode: Op, size: number, inputs: readonly number[], extra: number): boolean {
  const [a, b, c] = inputs;
  const count = inputs.length;
  const areAllAlike = inputs.every((input) => input === size);
  switch (opcode) {
    case Op.MULTIEQUAL:
      return areAllAlike;
    case Op.INT_2COMP:
    case Op.INT_NEGATE:
    case Op.BYTE_SWAP:
    case Op.FLOAT_NEG:
    case Op.FLOAT_ABS:
    case Op.FLOAT_SQRT:
      return count === 1 && areAllAlike;
    case Op.INT_ADD:
    case Op.INT_SUB:
    case Op.INT_MULT:
    case Op.INT_DIV:
    case Op.INT_SDIV:
    case Op.INT_REM:
    case Op.INT_SREM:
    case Op.INT_AND:
    case Op.INT_OR:
    case Op.INT_XOR:
    case Op.FLOAT_ADD:
    case Op.FLOAT_SUB:
    case Op.FLOAT_MULT:
    case Op.FLOAT_DIV:
      return count === 2 && areAllAlike;
    case Op.FLOAT_FMA:
      return count === 3 && areAllAlike;
    case Op.INT_EQUAL:
    case Op.INT_NOTEQUAL:
    case Op.INT_LESS:
    case Op.INT_LESSEQUAL:
    case Op.INT_SLESS:
    case Op.INT_SLESSEQUAL:
    case Op.INT_CARRY:
    case Op.INT_SCARRY:
    case Op.INT_SBORROW:
    case Op.FLOAT_EQUAL:
    case Op.FLOAT_NOTEQUAL:
    case Op.FLOAT_LESS:
    case Op.FLOAT_LESSEQUAL:
      return count === 2 && size === 1 && a === b;
    case Op.BOOL_NEGATE:
      return count === 1 && size === 1 && areAllAlike;
    case Op.BOOL_AND:
    case Op.BOOL_OR:
    case Op.BOOL_XOR:
      return count === 2 && size === 1 && areAllAlike;
    case Op.INT_LEFT:
    case Op.INT_RIGHT:
    case Op.INT_SRIGHT:
    case Op.INT_ROTATE:
      return count === 2 && a === size;
    case Op.INT_ZEXT:
    case Op.INT_SEXT:
      return count === 1 && a <= size;
    case Op.SUBPIECE:
      return count === 1 && extra + size <= a;
    case Op.PIECE:
      return count === 2 && a + b === size;
    case Op.SELECT:
      return count === 3 && a === 1 && b === size && c === size;
    case Op.LOAD:
      return count === 1;
    case Op.STORE:
      return count === 2;
    default:
      return true;
  }
}
