// Takes an address apart into its one pointer and the integers that are added to it: `p + 4 * i + 8`.
//
// Layer: types. It may import variables and the layers before that.
import type { FunctionIr } from "../ir/function.ts";
import type { Value } from "../ir/graph.ts";
import { NONE } from "../ir/graph.ts";
import { asSum, type Sum, type Term } from "../ir/linear.ts";
import { Op } from "../pcode/opcode.ts";
import { isAddOrSubtract, isAnchor } from "../pcode/opcode-classes.ts";

/** An address as one pointer plus integers. */
export interface AddressParts {
  readonly base: Value;
  readonly terms: readonly Term[];
  readonly constant: bigint;
}

/** The terms of a sum that could be its pointer. An anchor is certain to be, and a scaled term is not. */
export function candidateBases({ graph }: FunctionIr, terms: readonly Term[]): Term[] {
  const anchors = terms.filter(({ value }) => isAnchor(graph.opcode(value)));
  if (anchors.length > 0) return anchors.length === 1 && anchors[0].factor === 1n ? anchors : [];
  return terms.filter(({ value, factor }) => {
    const opcode = graph.opcode(value);
    const isSum = isAddOrSubtract(opcode);
    const isRounded = opcode === Op.INT_AND && graph.lowBits(graph.right(value)) < 0;
    const isLeaf = graph.isPinned(value) || graph.left(value) === NONE;
    return factor === 1n && (isLeaf || opcode === Op.SELECT || isSum || isRounded);
  });
}

/** A value as a sum, down to the values that have variables. With `isItself`, it is taken apart even if it has one. */
export function sumOf({ graph }: FunctionIr, value: Value, isNamed: Uint8Array, isItself: boolean): Sum {
  if (isNamed[value] && !isItself) return { terms: [{ value, factor: 1n }], constant: 0n };
  return asSum(graph, value, (part) => isNamed[part] === 1);
}
