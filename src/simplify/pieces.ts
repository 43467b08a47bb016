// Folds the operations that cut and join bytes. Machine code works on whole registers, so a 32-bit sum arrives as
//
//     SUBPIECE(zext(a) + zext(b))     and becomes     a + b
//
// Each fold gives the simpler value, or NONE if it does not apply.
//
// Layer: simplify. It may import ir and the layers before that.
import { NONE, type Value } from "../ir/graph.ts";
import { isZero } from "../ir/match.ts";
import { Op } from "../pcode/opcode.ts";
import type { ValueMaker } from "./value-maker.ts";

/** Pushes a SUBPIECE towards the leaves, so that wide registers and vector lanes leave no trace. */
export function foldSubpiece(builder: ValueMaker, whole: Value, offset: number, size: number): Value {
  const graph = builder.graph;
  const opcode = graph.opcode(whole);
  const a = graph.left(whole);
  const b = graph.right(whole);
  const wholeSize = graph.size(whole);
  // Arithmetic on three or seven bytes reads worse than a part of the whole.
  const isNatural = (size & (size - 1)) === 0 && (offset === 0 || wholeSize > 8);
  switch (opcode) {
    case Op.UNDEFINED:
      return builder.undefinedValue(size);
    case Op.SUBPIECE:
      return builder.slice(a, graph.extra(whole) + offset, size);
    case Op.PIECE: {
      const cut = graph.size(b);
      if (offset >= cut) return builder.slice(a, offset - cut, size);
      if (offset + size <= cut) return builder.slice(b, offset, size);
      return builder.join(builder.slice(a, 0, offset + size - cut), builder.slice(b, offset, cut - offset));
    }
    case Op.INT_ZEXT:
    case Op.INT_SEXT: {
      const inner = graph.size(a);
      if (offset + size <= inner) return builder.slice(a, offset, size);
      if (offset < inner) return builder.make(opcode, size, builder.slice(a, offset, inner - offset));
      if (opcode === Op.INT_ZEXT) return builder.constant(size, 0n);
      return size === inner ? builder.withNumber(Op.INT_SRIGHT, a, BigInt(inner * 8 - 1)) : NONE;
    }
    case Op.INT_AND:
    case Op.INT_OR:
    case Op.INT_XOR:
      return isNatural
        ? builder.make(opcode, size, builder.slice(a, offset, size), builder.slice(b, offset, size))
        : NONE;
    case Op.INT_NEGATE:
      return isNatural ? builder.make(opcode, size, builder.slice(a, offset, size)) : NONE;
    case Op.SELECT:
      if (wholeSize <= 8 && !(isNatural && size >= 4)) return NONE;
      return builder.make(
        opcode,
        size,
        a,
        builder.slice(b, offset, size),
        builder.slice(graph.operand(whole, 2), offset, size),
      );
    case Op.INT_ADD:
    case Op.INT_SUB:
    case Op.INT_MULT:
      if (offset !== 0 || !isNatural || size < 4) return NONE;
      return builder.make(opcode, size, builder.slice(a, 0, size), builder.slice(b, 0, size));
    case Op.INT_2COMP:
      return offset === 0 && isNatural && size >= 4 ? builder.make(opcode, size, builder.slice(a, 0, size)) : NONE;
    case Op.INT_LEFT:
    case Op.INT_RIGHT:
      return graph.isConstant(b) ? sliceOfShift(builder, whole, offset, size) : NONE;
    default:
      return NONE;
  }
}

/** A part of a value shifted by whole bytes is another part of that value. */
function sliceOfShift(builder: ValueMaker, shift: Value, offset: number, size: number): Value {
  const graph = builder.graph;
  const shifted = graph.left(shift);
  const count = graph.lowBits(graph.right(shift));
  const isLeft = graph.opcode(shift) === Op.INT_LEFT;
  if (isLeft && offset === 0 && size >= 4) {
    return builder.withNumber(Op.INT_LEFT, builder.slice(shifted, 0, size), BigInt(count));
  }
  if (count % 8 !== 0) return NONE;
  const start = offset + (isLeft ? -count : count) / 8;
  const from = Math.max(start, 0);
  const to = Math.min(start + size, graph.size(shift));
  if (to <= from) return builder.constant(size, 0n);
  if (to - from === size) return builder.slice(shifted, from, size);
  if (graph.size(shift) <= 8) return NONE;
  const part = builder.make(Op.INT_ZEXT, size, builder.slice(shifted, from, to - from));
  return builder.withNumber(Op.INT_LEFT, part, BigInt((from - start) * 8));
}

/** Joins halves that are an extension, or neighbouring parts of one value. */
export function foldPiece(builder: ValueMaker, high: Value, low: Value): Value {
  const graph = builder.graph;
  const lowSize = graph.size(low);
  const size = graph.size(high) + lowSize;
  const opcode = graph.opcode(high);
  if (isZero(graph, high)) return builder.make(Op.INT_ZEXT, size, low);
  if (opcode === Op.UNDEFINED && graph.opcode(low) === Op.UNDEFINED) return builder.undefinedValue(size);
  if (opcode === Op.SUBPIECE && graph.extra(high) >= lowSize) {
    const start = graph.extra(high) - lowSize;
    if (builder.slice(graph.left(high), start, lowSize) === low) return builder.slice(graph.left(high), start, size);
  }
  if (opcode === Op.INT_SRIGHT && graph.left(high) === low) {
    const count = graph.right(high);
    if (graph.isConstant(count) && graph.lowBits(count) === lowSize * 8 - 1)
      return builder.make(Op.INT_SEXT, size, low);
  }
  return NONE;
}

/** Merges two extensions, and drops one that restores what a SUBPIECE has cut. */
export function foldExtension(builder: ValueMaker, opcode: Op, size: number, narrow: Value): Value {
  const graph = builder.graph;
  const inner = graph.opcode(narrow);
  const a = graph.left(narrow);
  if (inner === Op.INT_ZEXT || inner === opcode) return builder.make(inner, size, a);
  const isRoundTrip = inner === Op.SUBPIECE && graph.extra(narrow) === 0 && graph.size(a) === size && size <= 8;
  if (opcode === Op.INT_ZEXT && isRoundTrip && builder.bitLength(a) <= graph.size(narrow) * 8) return a;
  return NONE;
}
