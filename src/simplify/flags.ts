// Recovers comparisons from condition flags. After `cmp x, y`:
//
//     jl    tests    sborrow(x, y) != ((x - y) <s 0)       which is    x <s y
//     jbe   tests    x < y || x - y == 0                   which is    x <= y
//
// Each flag has been simplified by itself (`x - 5 == 0` is `x == 5` by now), so no pattern would match every form.
// Instead, these folds take `x` and `y` from one flag, build the other flag from them, and see whether the builder
// gives the very value that the code tests.
//
// Layer: simplify. It may import ir and the layers before that.
import { maskOf, NONE, type Value } from "../ir/graph.ts";
import { Op } from "../pcode/opcode.ts";
import { isOrdering } from "../pcode/opcode-classes.ts";
import type { ValueMaker } from "./value-maker.ts";

/** `x <= y && x != y` is `x < y`, and `x < y || x == y` is `x <= y`. */
export function foldBoundary(builder: ValueMaker, opcode: Op, order: Value, equality: Value): Value {
  const { graph } = builder;
  const relation = graph.opcode(order);
  const isAnd = opcode === Op.BOOL_AND;
  if (!isOrdering(relation) || graph.opcode(equality) !== (isAnd ? Op.INT_NOTEQUAL : Op.INT_EQUAL)) return NONE;
  const isSigned = relation === Op.INT_SLESS || relation === Op.INT_SLESSEQUAL;
  const [less, atMost] = isSigned ? [Op.INT_SLESS, Op.INT_SLESSEQUAL] : [Op.INT_LESS, Op.INT_LESSEQUAL];
  let [x, y] = [graph.left(order), graph.right(order)];
  if (isAnd && relation === less) {
    // The rules have made a comparison with a constant strict: `x <= 4` is `x < 5` by now. This undoes that.
    const ones = maskOf(graph.size(x));
    const [least, most] = isSigned ? [(ones >> 1n) + 1n, ones >> 1n] : [0n, ones];
    if (graph.isConstant(x) && graph.number(x) !== most) x = builder.withNumber(Op.INT_ADD, x, 1n);
    else if (graph.isConstant(y) && graph.number(y) !== least) y = builder.withNumber(Op.INT_ADD, y, -1n);
    else return NONE;
  } else if (!isAnd && relation === atMost) {
    return NONE;
  }
  return isTestOf(builder, equality, x, y) ? builder.make(isAnd ? less : atMost, 1, x, y) : NONE;
}

/** Whether an `==` or a `!=` is that of `x` and `y`, in any of the forms that flags give it. */
function isTestOf(builder: ValueMaker, equality: Value, x: Value, y: Value): boolean {
  const { graph } = builder;
  const opcode = graph.opcode(equality);
  if (builder.make(opcode, 1, x, y) === equality || builder.make(opcode, 1, y, x) === equality) return true;
  const size = graph.size(x);
  return builder.make(opcode, 1, builder.make(Op.INT_SUB, size, x, y), builder.constant(size, 0n)) === equality;
}

/** The overflow flag differs from the sign flag just if `x <s y`. */
export function foldSignedLess(builder: ValueMaker, opcode: Op, overflow: Value, sign: Value): Value {
  const { graph } = builder;
  if (graph.opcode(overflow) !== Op.INT_SBORROW) return NONE;
  const [x, y] = [graph.left(overflow), graph.right(overflow)];
  const size = graph.size(x);
  if (builder.make(Op.INT_SLESS, 1, builder.make(Op.INT_SUB, size, x, y), builder.constant(size, 0n)) !== sign)
    return NONE;
  return opcode === Op.INT_NOTEQUAL ? builder.make(Op.INT_SLESS, 1, x, y) : builder.make(Op.INT_SLESSEQUAL, 1, y, x);
}
