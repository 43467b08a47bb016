// Reads a value as a linear sum, which is how addresses are taken apart:
//
//     (p + (i << 2)) + 8     is     1*p + 4*i + 8
//
// Layer: ir. It may import formats and the layers before that.
import { Op } from "../pcode/opcode.ts";
import { isAddOrSubtract } from "../pcode/opcode-classes.ts";
import type { Graph, Value } from "./graph.ts";

export interface Term {
  readonly value: Value;
  readonly factor: bigint;
}

/** A value as `constant` plus its terms. */
export interface Sum {
  readonly terms: Term[];
  constant: bigint;
}

const MAX_DEPTH = 6;

/** A constant's number, read with its sign. */
export function signedNumber(graph: Graph, constant: Value): bigint {
  return BigInt.asIntN(graph.size(constant) * 8, graph.number(constant));
}

/** Looks through additions, subtractions and constant factors, but not into a value that `isLeaf` accepts. */
export function asSum(graph: Graph, root: Value, isLeaf?: (value: Value) => boolean): Sum {
  const sum: Sum = { terms: [], constant: 0n };
  const add = (value: Value, factor: bigint, depth: number): void => {
    const opcode = graph.opcode(value);
    const a = graph.left(value);
    const b = graph.right(value);
    if (opcode === Op.CONSTANT) {
      sum.constant += factor * signedNumber(graph, value);
    } else if (depth === MAX_DEPTH || (depth > 0 && isLeaf?.(value))) {
      sum.terms.push({ value, factor });
    } else if (isAddOrSubtract(opcode)) {
      add(a, factor, depth + 1);
      add(b, opcode === Op.INT_ADD ? factor : -factor, depth + 1);
    } else if (opcode === Op.INT_MULT && graph.isConstant(b)) {
      add(a, factor * signedNumber(graph, b), depth + 1);
    } else if (opcode === Op.INT_LEFT && graph.isConstant(b)) {
      add(a, factor << graph.number(b), depth + 1);
    } else {
      sum.terms.push({ value, factor });
    }
  };
  add(root, 1n, 0);
  sum.constant = BigInt.asIntN(graph.size(root) * 8, sum.constant);
  return sum;
}

export function larger(a: bigint, b: bigint): bigint {
  if (a > b) return a;
  return b;
}

export function smaller(a: bigint, b: bigint): bigint {
  if (a < b) return a;
  return b;
}
