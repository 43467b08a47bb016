// Local evidence that two registers of a 32-bit processor are the halves of one 64-bit value.
//
// Parameters are a pair if the code joins them. Results are a pair if the high one takes a carry from the low one, or
// if both are cut from one wide value.
//
// Layer: signatures. It may import frame and the layers before that.

import type { FunctionIr } from "../../ir/function.ts";
import type { Value } from "../../ir/graph.ts";
import { operandsOf, phiSources, returnOps } from "../../ir/walk.ts";
import { Op } from "../../pcode/opcode.ts";
import { isDataFloatOperation } from "../../pcode/opcode-classes.ts";
import type { Parts } from "../../state/function-state.ts";
import { isOnStack, registerLocation, slotIndexOf } from "../../state/locations.ts";

/** The inputs that are the first half of a pair, with what the pair holds. */
export function findPairs(
  { fn, environment: { locations } }: Parts<"fn" | "environment">,
  values: readonly Value[],
): Map<Value, "integer" | "float"> {
  const { graph } = fn;
  const pairs = new Map<Value, "integer" | "float">();
  if (locations.abi.model.pointerSize >= 8) return pairs;
  const integers = locations.integers.map(registerLocation);
  const firstOf = (piece: Value): Value | undefined => {
    const [high, low] = [graph.left(piece), graph.right(piece)];
    if (graph.opcode(piece) !== Op.PIECE || graph.opcode(high) !== Op.INPUT || graph.opcode(low) !== Op.INPUT)
      return undefined;
    const [first, second] = fn.dataSpace.isBigEndian ? [high, low] : [low, high];
    const [a, b] = [first, second].map((input) => locations.locationOf(fn.inputs[graph.extra(input)]));
    const isNext = isOnStack(a)
      ? slotIndexOf(b) === slotIndexOf(a) + 1
      : integers.includes(a) && integers[integers.indexOf(a) + 1] === b;
    return isNext ? first : undefined;
  };
  for (const value of values) {
    const half = firstOf(value);
    if (half !== undefined && !pairs.has(half)) pairs.set(half, "integer");
    const opcode = graph.opcode(value);
    if (!isDataFloatOperation(opcode) || opcode === Op.FLOAT_INT2FLOAT) continue;
    for (const operand of operandsOf(fn, value)) {
      const first = firstOf(operand);
      if (first !== undefined) pairs.set(first, "float");
    }
  }
  return pairs;
}

const CARRY_TESTS = [Op.INT_LESS, Op.INT_LESSEQUAL, Op.INT_EQUAL, Op.INT_NOTEQUAL];

const SUMS = [Op.INT_ADD, Op.INT_SUB, Op.INT_2COMP, Op.INT_NEGATE];

const MAX_CONE = 60;

/** Whether the first two integer results are a pair. */
export function returnsPair({ fn, builder, environment }: Parts<"fn" | "builder" | "environment">): boolean {
  const { graph } = fn;
  const { abi, convention } = environment.locations;
  if (abi.model.pointerSize >= 8 || convention.integerResults.length < 2) return false;
  const [first, second] = [0, 1].map((at) =>
    phiSources(
      fn,
      returnOps(fn).map((op) => graph.list(op)[at]),
    ),
  );
  const [highs, lows] = fn.dataSpace.isBigEndian ? [first, second] : [second, first];
  const lowCone = coneOf(fn, lows);
  const feedsLow = (value: Value): boolean => lowCone.has(value) && !graph.isConstant(value);
  const isSum = (value: Value): boolean => SUMS.includes(graph.opcode(value));
  const summed = new Set([...lowCone].filter(isSum).flatMap((sum) => [sum, ...operandsOf(fn, sum)]));
  const isCarry = (term: Value): boolean => {
    const test = graph.left(term);
    return (
      graph.opcode(term) === Op.INT_ZEXT &&
      CARRY_TESTS.includes(graph.opcode(test)) &&
      operandsOf(fn, test).some((operand) => feedsLow(operand) && (summed.has(operand) || lows.includes(operand)))
    );
  };
  return [...coneOf(fn, highs)].some((value) => {
    if (graph.opcode(value) !== Op.SUBPIECE) return isSum(value) && operandsOf(fn, value).some(isCarry);
    const isHighWord = graph.extra(value) > 0 && graph.size(value) === abi.model.pointerSize;
    return isHighWord && feedsLow(builder.slice(graph.left(value), 0, graph.size(value)));
  });
}

/** The nearest of the values that these are computed from. */
function coneOf(fn: FunctionIr, values: readonly Value[]): Set<Value> {
  const cone = new Set(values);
  for (const value of cone) {
    const opcode = fn.graph.opcode(value);
    if (cone.size > MAX_CONE + values.length) break;
    if (opcode !== Op.LOAD && opcode !== Op.RESULT) for (const operand of operandsOf(fn, value)) cone.add(operand);
  }
  return cone;
}
