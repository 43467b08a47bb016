import type { FunctionIr } from "../ir/function.ts";
import type { Value } from "../ir/graph.ts";
import { asSum, type Term } from "../ir/linear.ts";
import { Op } from "../pcode/opcode.ts";

/** An address as one pointer plus integers. */
export interface AddressParts {
  readonly base: Value;
  readonly terms: readonly Term[];
  readonly constant: bigint;
}

/** Whether a value is the address of something that C names. */
export function isAnchor(opcode: Op): boolean {
  return opcode === Op.FRAME || opcode === Op.ADDRESS || opcode === Op.SYMBOL || opcode === Op.RESULT_BUFFER;
}

/** The terms of a sum that could be its pointer. */
export function candidateBases({ graph }: FunctionIr, terms: readonly Term[]): Term[] {
  const anchors = terms.filter(({ value }) => isAnchor(graph.opcode(value)));
  if (anchors.length > 0) return anchors.length === 1 && anchors[0].factor === 1n ? anchors : [];
  return terms.filter(({ value, factor }) => {
    const opcode = graph.opcode(value);
    const isSum = opcode === Op.INT_ADD || opcode === Op.INT_SUB;
    const isRounded = opcode === Op.INT_AND && graph.lowBits(graph.right(value)) < 0;
    return (
      factor === 1n && (graph.isPinned(value) || graph.left(value) === 0 || opcode === Op.SELECT || isSum || isRounded)
    );
  });
}

/** With `isItself`, the value is taken apart even though it has a variable. */
export function sumOf(
  { graph }: FunctionIr,
  value: Value,
  isNamed: Uint8Array,
  isItself: boolean,
): ReturnType<typeof asSum> {
  if (isNamed[value] && !isItself) return { terms: [{ value, factor: 1n }], constant: 0n };
  return asSum(graph, value, (part) => isNamed[part] === 1);
}
