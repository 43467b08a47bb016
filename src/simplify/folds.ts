// The rewrites that need more than a rule can say: operands of several widths, known bits, or addresses. The builder
// tries them before the rules. Each gives the simpler value, or NONE if it does not apply.
//
// Layer: simplify. It may import ir and the layers before that.

import { NONE, type Value } from "../ir/graph.ts";
import { isZero } from "../ir/match.ts";
import { Op } from "../pcode/opcode.ts";
import { foldAddressBits, foldAddressMask, foldAddressSum, foldFrameBits } from "./addresses.ts";
import { foldBoundary, foldSignedLess } from "./flags.ts";
import { isNonNegative } from "./known-bits.ts";
import { foldExtension, foldPiece, foldSubpiece } from "./pieces.ts";
import type { ValueMaker } from "./value-maker.ts";

export function foldStructure(builder: ValueMaker, opcode: Op, size: number, a: Value, b: Value, extra: number): Value {
  const { graph } = builder;
  switch (opcode) {
    case Op.SUBPIECE:
      return foldSubpiece(builder, a, extra, size);
    case Op.PIECE:
      return foldPiece(builder, a, b);
    case Op.INT_SEXT:
      return isNonNegative(graph, a) ? builder.make(Op.INT_ZEXT, size, a) : foldExtension(builder, opcode, size, a);
    case Op.INT_ZEXT:
      return foldExtension(builder, opcode, size, a);
    case Op.BOOL_AND:
    case Op.BOOL_OR:
      return foldBoundary(builder, opcode, a, b) || foldBoundary(builder, opcode, b, a);
    case Op.INT_EQUAL:
    case Op.INT_NOTEQUAL:
      return (
        testWholeLoad(builder, opcode, a, b) ||
        foldSignedLess(builder, opcode, a, b) ||
        foldSignedLess(builder, opcode, b, a)
      );
    case Op.INT_SLESS:
      return foldKnownSign(builder, a, b);
    case Op.BOOL_XOR:
      return builder.make(Op.INT_NOTEQUAL, 1, a, b);
    case Op.INT_ADD:
      return foldAddressSum(builder, a, b);
    case Op.INT_AND:
      if (size > 8) return NONE;
      if (graph.isConstant(b)) return foldMask(builder, a, b);
      return dropMaskedPiece(builder, a, b) || dropMaskedPiece(builder, b, a);
    case Op.INT_OR:
      return graph.isConstant(b) ? foldAddressBits(builder, a, graph.number(b)) : NONE;
    case Op.INT_LEFT:
    case Op.INT_RIGHT:
    case Op.INT_SRIGHT:
      return foldShift(builder, opcode, a, b);
    case Op.FLOAT_FLOAT2FLOAT: {
      // Widening a float is exact, so a conversion that follows it may as well start from the original.
      const isWidened = graph.opcode(a) === opcode && graph.size(graph.left(a)) <= graph.size(a);
      return isWidened ? builder.make(opcode, size, graph.left(a)) : NONE;
    }
    default:
      return NONE;
  }
}

/** `a <s b`, where one is a constant and the other cannot be negative. */
function foldKnownSign(builder: ValueMaker, a: Value, b: Value): Value {
  const { graph } = builder;
  if (isZero(graph, a) && isNonNegative(graph, b)) return builder.make(Op.INT_NOTEQUAL, 1, b, a);
  if (graph.isConstant(b) && isNonNegative(graph, a)) {
    if (graph.number(b) === 1n) return builder.make(Op.INT_EQUAL, 1, a, builder.constant(graph.size(a), 0n));
    if (graph.number(b) === 0n) return builder.constant(1, 0n);
  }
  const isAlwaysTrue = graph.isConstant(a) && !isNonNegative(graph, a) && isNonNegative(graph, b);
  return isAlwaysTrue ? builder.constant(1, 1n) : NONE;
}

/** Compilers test a flag in just its byte. `(byte 1 of flags) & 2` becomes `flags & 0x200`, as the source had it. */
function testWholeLoad(builder: ValueMaker, opcode: Op, masked: Value, zero: Value): Value {
  const { graph } = builder;
  const part = graph.left(masked);
  const mask = graph.right(masked);
  if (graph.opcode(masked) !== Op.INT_AND || graph.opcode(part) !== Op.SUBPIECE || !graph.isConstant(mask)) return NONE;
  const whole = graph.left(part);
  if (!isZero(graph, zero) || graph.size(whole) > 4 || graph.opcode(whole) !== Op.LOAD) return NONE;
  const bits = builder.withNumber(Op.INT_AND, whole, graph.number(mask) << BigInt(8 * graph.extra(part)));
  return builder.make(opcode, 1, bits, builder.constant(graph.size(whole), 0n));
}

/** Gives a constant count one form: no larger than it need be, and of the size of the value that it shifts. */
function foldShift(builder: ValueMaker, opcode: Op, value: Value, count: Value): Value {
  const { graph } = builder;
  const size = graph.size(value);
  if (opcode === Op.INT_SRIGHT && isNonNegative(graph, value)) return builder.make(Op.INT_RIGHT, size, value, count);
  if (graph.opcode(count) === Op.INT_ZEXT) return builder.make(opcode, size, value, graph.left(count));
  if (!graph.isConstant(count)) return NONE;
  const limit = BigInt(size * 8 - (opcode === Op.INT_SRIGHT ? 1 : 0));
  if (graph.number(count) > limit) return builder.withNumber(opcode, value, limit);
  return graph.size(count) === size ? NONE : builder.withNumber(opcode, value, graph.number(count));
}

/** `value & constant`, by the bits that the value may have. */
function foldMask(builder: ValueMaker, value: Value, mask: Value): Value {
  const { graph } = builder;
  const low = graph.lowBits(mask);
  const high = graph.highBits(mask);
  const clearsNothing = (graph.lowBits(value) & ~low) === 0 && (graph.highBits(value) & ~high) === 0;
  if (clearsNothing) return value;
  const opcode = graph.opcode(value);
  if (opcode === Op.ADDRESS) return foldAddressMask(builder, value, graph.number(mask));
  if (opcode === Op.INT_OR) {
    for (let side = 0; side < 2; side++) {
      const part = graph.operand(value, side);
      const isMaskedOut = (graph.lowBits(part) & low) === 0 && (graph.highBits(part) & high) === 0;
      if (isMaskedOut) return builder.make(Op.INT_AND, graph.size(value), graph.operand(value, 1 - side), mask);
    }
  }
  return dropMaskedPiece(builder, value, mask) || foldFrameBits(builder, Op.INT_AND, value, graph.number(mask));
}

/** Code that sets a register's low byte (`sete al`) may leave it to a mask to clear what was above. */
function dropMaskedPiece(builder: ValueMaker, value: Value, mask: Value): Value {
  const { graph } = builder;
  const low = graph.right(value);
  if (graph.opcode(value) !== Op.PIECE || builder.bitLength(mask) > graph.size(low) * 8) return NONE;
  return builder.make(Op.INT_AND, graph.size(value), builder.resize(low, graph.size(value)), mask);
}
