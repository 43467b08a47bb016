// Folds operations on constants. The usual ones are worked out on 32-bit halves, and the rest by `evaluate`, on `bigint`s.
//
//
// Layer: simplify. It may import ir and the layers before that.

import { carryOf } from "../containers/halves.ts";
import { type Graph, NONE, type Value } from "../ir/graph.ts";
import { evaluate } from "../pcode/evaluate.ts";
import { Op } from "../pcode/opcode.ts";

/** `b` and `c` are constants or NONE. Gives NONE if the operation has no value, as a division by zero has none. */
export function foldConstants(
  graph: Graph,
  opcode: Op,
  size: number,
  a: Value,
  b: Value,
  c: Value,
  extra: number,
): Value {
  if (size <= 8 && graph.size(a) <= 8) {
    const folded = foldHalves(graph, opcode, size, a, b, extra);
    if (folded !== NONE) return folded;
  }
  if (opcode === Op.SUBPIECE) return graph.literal(Op.CONSTANT, size, graph.number(a) >> BigInt(extra * 8));
  if (opcode === Op.INT_ZEXT) return graph.literal(Op.CONSTANT, size, graph.number(a));
  const result = evaluateOn(graph, opcode, size, a, b, c);
  return result === undefined ? NONE : graph.literal(Op.CONSTANT, size, result);
}

function evaluateOn(graph: Graph, opcode: Op, size: number, a: Value, b: Value, c: Value): bigint | undefined {
  if (b === NONE) return evaluate(opcode, size, [graph.number(a)], [graph.size(a)]);
  const numbers = [graph.number(a), graph.number(b)];
  const sizes = [graph.size(a), graph.size(b)];
  if (c !== NONE) {
    numbers.push(graph.number(c));
    sizes.push(graph.size(c));
  }
  return evaluate(opcode, size, numbers, sizes);
}

/** The bits that a constant may have are just those that it has. */
function foldHalves(graph: Graph, opcode: Op, size: number, a: Value, b: Value, extra: number): Value {
  const aLow = graph.lowBits(a);
  const aHigh = graph.highBits(a);
  const bLow = graph.lowBits(b);
  const bHigh = graph.highBits(b);
  let low: number;
  let high = 0;
  switch (opcode) {
    case Op.INT_ADD:
      low = aLow + bLow;
      high = aHigh + bHigh + carryOf(aLow, bLow);
      break;
    case Op.INT_2COMP:
      low = -aLow;
      high = aLow === 0 ? -aHigh : ~aHigh;
      break;
    case Op.INT_AND:
      low = aLow & bLow;
      high = aHigh & bHigh;
      break;
    case Op.INT_OR:
      low = aLow | bLow;
      high = aHigh | bHigh;
      break;
    case Op.INT_XOR:
      low = aLow ^ bLow;
      high = aHigh ^ bHigh;
      break;
    case Op.INT_EQUAL:
    case Op.INT_NOTEQUAL:
      if (graph.size(b) > 8) return NONE;
      low = (aLow === bLow && aHigh === bHigh) === (opcode === Op.INT_EQUAL) ? 1 : 0;
      break;
    case Op.SUBPIECE:
    case Op.INT_ZEXT:
      if (extra !== 0) return NONE;
      low = aLow;
      high = aHigh;
      break;
    default:
      return NONE;
  }
  return graph.literalOfHalves(Op.CONSTANT, size, low | 0, high | 0);
}
