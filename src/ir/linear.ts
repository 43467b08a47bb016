// Reads a value as a linear sum, which is how addresses are taken apart:
//
//     (p + (i << 2)) + 8     is     1*p + 4*i + 8
//
// Layer: ir. It may import formats and the layers before that.

import { appended } from "../containers/arrays.ts";
import { Op } from "../pcode/opcode.ts";
import { isAddOrSubtract } from "../pcode/opcode-classes.ts";
import type { Graph, Value } from "./graph.ts";

export interface Term {
  readonly value: Value;
  readonly factor: bigint;
}

/** A value as `constant` plus its terms. */
export interface Sum {
  terms: Term[];
  constant: bigint;
}

const MAX_DEPTH = 6;

/** A constant's number, read with its sign. */
export function signedNumber(graph: Graph, constant: Value): bigint {
  return BigInt.asIntN(graph.size(constant) * 8, graph.number(constant));
}

/** Looks through additions, subtractions and constant factors, but not into a part that `isLeaf` marks. */
export function asSum(graph: Graph, root: Value, isLeaf?: Uint8Array): Sum {
  const sum: Sum = { terms: NO_TERMS, constant: 0n };
  addTerms(graph, sum, root, 1n, 0, isLeaf);
  sum.constant = BigInt.asIntN(graph.size(root) * 8, sum.constant);
  return sum;
}

const NO_TERMS: Term[] = [];

function addTerms(graph: Graph, sum: Sum, value: Value, factor: bigint, depth: number, isLeaf?: Uint8Array): void {
  const opcode = graph.opcode(value);
  const a = graph.left(value);
  const b = graph.right(value);
  const isOpen = depth < MAX_DEPTH && (depth === 0 || isLeaf?.[value] !== 1);
  if (opcode === Op.CONSTANT) {
    sum.constant += factor === 1n ? signedNumber(graph, value) : factor * signedNumber(graph, value);
  } else if (isOpen && isAddOrSubtract(opcode)) {
    addTerms(graph, sum, a, factor, depth + 1, isLeaf);
    addTerms(graph, sum, b, opcode === Op.INT_ADD ? factor : -factor, depth + 1, isLeaf);
  } else if (isOpen && opcode === Op.INT_MULT && graph.isConstant(b)) {
    addTerms(graph, sum, a, factor * signedNumber(graph, b), depth + 1, isLeaf);
  } else if (isOpen && opcode === Op.INT_LEFT && graph.isConstant(b)) {
    addTerms(graph, sum, a, factor << graph.number(b), depth + 1, isLeaf);
  } else {
    sum.terms = appended(sum.terms, { value, factor });
  }
}

export function larger(a: bigint, b: bigint): bigint {
  if (a > b) return a;
  return b;
}

export function smaller(a: bigint, b: bigint): bigint {
  if (a < b) return a;
  return b;
}
