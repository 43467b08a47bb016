// The pass `addresses`. In a file that is loaded at a fixed place, an address is a plain number in the code:
//
//     mov edi, 0x402010; call puts        the CONSTANT 0x402010 becomes an ADDRESS
//
// Nothing but its value tells it from other numbers. It is taken for an address if it lies in the file's sections,
// and the function never multiplies, shifts or masks with it. The base of an indexed access need only lie near them,
// since a compiler folds the `- 2020` of `table[year - 2020]` into it.
//
// Layer: lift. It may import state and the layers before that.

import type { Value } from "../ir/graph.ts";
import { signedNumber } from "../ir/linear.ts";
import { isOffset } from "../ir/match.ts";
import { liveValues } from "../ir/walk.ts";
import { Op } from "../pcode/opcode.ts";
import { isDataFloatOperation, isMemoryAccess, isNonAdditive } from "../pcode/opcode-classes.ts";
import type { Parts } from "../state/function-state.ts";

export function recogniseAddresses({ fn, builder, environment }: Parts<"fn" | "builder" | "environment">): boolean {
  if (!environment.hasAbsoluteAddresses) return false;
  const { graph } = fn;
  const { pointerSize } = environment.target.abi.model;
  const numbers = new Set<Value>();
  const candidates = new Set<Value>();
  const bases = new Set<Value>();
  const values = liveValues(fn);
  for (let at = 0; at < values.length; at++) {
    const value = values[at];
    const opcode = graph.opcode(value);
    if (isMemoryAccess(opcode) && isOffset(graph, graph.left(value))) bases.add(graph.right(graph.left(value)));
    const group = isNonAdditive(opcode) || isDataFloatOperation(opcode) ? numbers : candidates;
    for (let index = 0; index < graph.inputCount(value); index++) {
      const operand = graph.input(value, index);
      if (graph.isConstant(operand) && graph.size(operand) === pointerSize) group.add(operand);
    }
  }
  let hasChanged = false;
  for (const constant of candidates) {
    const number = graph.number(constant);
    const isAddress = environment.isAddress(number) || (bases.has(constant) && environment.isNearData(number));
    if (numbers.has(constant) || !isAddress) continue;
    graph.replace(constant, graph.literal(Op.ADDRESS, pointerSize, number));
    hasChanged = true;
  }
  // Simplifying has made `p - table` a sum with a negative number. So it has `p + 2 == n + table`.
  for (const sum of values) {
    if (graph.size(sum) !== pointerSize || !isOffset(graph, sum)) continue;
    const negated = -signedNumber(graph, graph.right(sum));
    if (negated <= 0n || !environment.isAddress(negated)) continue;
    const address = graph.literal(Op.ADDRESS, pointerSize, negated);
    graph.replace(sum, builder.make(Op.INT_SUB, pointerSize, graph.left(sum), address));
    hasChanged = true;
  }
  return hasChanged;
}
