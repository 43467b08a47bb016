// Comparisons from flags. Each flag has been simplified by itself, so no pattern would match every form that they take.
// Instead the flag that would complete a comparison is made anew, and equal values are the same Value.
import { maskOf, NONE, type Value } from "../ir/graph.ts";
import { Op } from "../pcode/opcode.ts";
import type { Builder } from "./builder.ts";

/** `x <= y && x != y`, and `x < y || x == y`. */
export function foldBoundary(builder: Builder, opcode: Op, order: Value, equality: Value): Value {
  const { graph } = builder;
  const own = graph.opcode(order);
  const isAnd = opcode === Op.BOOL_AND;
  if (
    own < Op.INT_SLESS ||
    own > Op.INT_LESSEQUAL ||
    graph.opcode(equality) !== (isAnd ? Op.INT_NOTEQUAL : Op.INT_EQUAL)
  )
    return NONE;
  const isSigned = own === Op.INT_SLESS || own === Op.INT_SLESSEQUAL;
  const [less, atMost] = isSigned ? [Op.INT_SLESS, Op.INT_SLESSEQUAL] : [Op.INT_LESS, Op.INT_LESSEQUAL];
  let [x, y] = [graph.left(order), graph.right(order)];
  if (isAnd && own === less) {
    const ones = maskOf(graph.size(x));
    const [least, most] = isSigned ? [(ones >> 1n) + 1n, ones >> 1n] : [0n, ones];
    if (graph.isConstant(x) && graph.number(x) !== most) x = builder.withNumber(Op.INT_ADD, x, 1n);
    else if (graph.isConstant(y) && graph.number(y) !== least) y = builder.withNumber(Op.INT_ADD, y, -1n);
    else return NONE;
  } else if (!isAnd && own === atMost) {
    return NONE;
  }
  return isTestOf(builder, equality, x, y) ? builder.make(isAnd ? less : atMost, 1, x, y) : NONE;
}

function isTestOf(builder: Builder, equality: Value, x: Value, y: Value): boolean {
  const { graph } = builder;
  const opcode = graph.opcode(equality);
  if (builder.make(opcode, 1, x, y) === equality || builder.make(opcode, 1, y, x) === equality) return true;
  const size = graph.size(x);
  return builder.make(opcode, 1, builder.make(Op.INT_SUB, size, x, y), builder.constant(size, 0n)) === equality;
}

/** The overflow flag compared with the sign flag. */
export function foldSignedLess(builder: Builder, opcode: Op, overflow: Value, sign: Value): Value {
  const { graph } = builder;
  if (graph.opcode(overflow) !== Op.INT_SBORROW) return NONE;
  const [x, y] = [graph.left(overflow), graph.right(overflow)];
  const size = graph.size(x);
  if (builder.make(Op.INT_SLESS, 1, builder.make(Op.INT_SUB, size, x, y), builder.constant(size, 0n)) !== sign)
    return NONE;
  return opcode === Op.INT_NOTEQUAL ? builder.make(Op.INT_SLESS, 1, x, y) : builder.make(Op.INT_SLESSEQUAL, 1, y, x);
}
