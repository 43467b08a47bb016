// Small shapes of value that many passes look for.
//
// Layer: ir. It may import formats and the layers before that.

import { Op } from "../pcode/opcode.ts";
import { isAnchor } from "../pcode/opcode-classes.ts";
import type { Varnode } from "../pcode/raw.ts";
import type { FunctionIr } from "./function.ts";
import type { Graph, Value } from "./graph.ts";

/** `x + constant`. The builder keeps the constant on the right. */
export function isOffset(graph: Graph, value: Value): boolean {
  return graph.opcode(value) === Op.INT_ADD && graph.isConstant(graph.right(value));
}

/** The `x` of `x + constant`. Any other value is itself. */
export function withoutOffset(graph: Graph, value: Value): Value {
  return isOffset(graph, value) ? graph.left(value) : value;
}

/** `phi + constant`: the next value of a loop's counter or pointer. */
export function isStepOf(graph: Graph, value: Value, phi: Value): boolean {
  return isOffset(graph, value) && graph.left(value) === phi;
}

/** An address that C can write with no variable, such as `&frame.count`: an anchor plus a constant. */
export function isAnchoredOffset(graph: Graph, value: Value): boolean {
  return isOffset(graph, value) && isAnchor(graph.opcode(graph.left(value)));
}

export function isZero(graph: Graph, value: Value): boolean {
  return graph.isNumber(value, 0);
}

/** The low bytes of a wider value. */
export function isLowPart(graph: Graph, value: Value): boolean {
  return graph.opcode(value) === Op.SUBPIECE && graph.extra(value) === 0;
}

/** The register whose value on entry this is, if it is one. */
export function inputRegisterOf({ graph, inputs }: FunctionIr, value: Value): Varnode | undefined {
  const input = graph.opcode(value) === Op.INPUT ? inputs[graph.extra(value)] : undefined;
  return input?.kind === "register" ? input.register : undefined;
}

/** The index, among the function's calls, of the one that gives this RESULT. */
export function callIndexOf(graph: Graph, result: Value): number {
  return graph.extra(graph.left(result));
}
