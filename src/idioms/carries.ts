// The pass `carries`. A 32-bit processor adds 64-bit values half by half:
//
//     low = a0 + b0;  high = a1 + b1 + (low < a0)       high becomes the upper half of  (a1:a0) + (b1:b0)
//
// Wherever the two halves are then joined, the builder folds them into the one wide sum. Subtraction is alike.
//
// Layer: idioms. It may import signatures and the layers before that.
import { NONE, type Value } from "../ir/graph.ts";
import { asSum, type Term } from "../ir/linear.ts";
import { liveValues } from "../ir/walk.ts";
import { Op } from "../pcode/opcode.ts";
import { isAddOrSubtract } from "../pcode/opcode-classes.ts";
import type { Storage } from "../pcode/raw.ts";
import type { Builder } from "../simplify/builder.ts";
import type { Editor } from "../simplify/editor.ts";
import type { Parts } from "../state/function-state.ts";

const HALF = 4;

interface Carry {
  readonly opcode: Op.INT_ADD | Op.INT_SUB;
  readonly lows: readonly [Value, Value];
}

/** The operation on the low halves whose carry or borrow a term is. */
function carryIn(builder: Builder, { value, factor }: Term): Carry | undefined {
  const { graph } = builder;
  const test = graph.left(value);
  if (graph.opcode(value) !== Op.INT_ZEXT || graph.opcode(test) !== Op.INT_LESS) return undefined;
  const [a, b] = [graph.left(test), graph.right(test)];
  if (graph.size(a) !== HALF) return undefined;
  if (factor === -1n) return { opcode: Op.INT_SUB, lows: [a, b] };
  if (factor !== 1n) return undefined;
  if (graph.isConstant(a)) return { opcode: Op.INT_ADD, lows: [b, builder.make(Op.INT_NEGATE, HALF, a)] };
  const lows = [graph.left(a), graph.right(a)] as const;
  return graph.opcode(a) === Op.INT_ADD && lows.includes(b) ? { opcode: Op.INT_ADD, lows } : undefined;
}

/**
 * How well two values go together as the halves of one: 0, 1 or 2. A sum does not say which high half belongs to which
 * low one.
 */
function kinship({ fn, builder }: Editor, high: Value, low: Value): number {
  const { graph } = fn;
  if (graph.opcode(builder.join(high, low)) !== Op.PIECE) return 2;
  if (graph.opcode(high) !== graph.opcode(low)) return 0;
  if (graph.opcode(high) === Op.INPUT) {
    const [first, second] = [high, low].map((input) => fn.inputs[graph.extra(input)]);
    const placeOf = (storage: Storage): number =>
      storage.kind === "stack" ? storage.offset : Number(storage.register.offset);
    return first.kind === second.kind && Math.abs(placeOf(first) - placeOf(second)) === HALF ? 2 : 0;
  }
  return 1;
}

/** The wide operation of which a sum is the high half; NONE if it is none. */
function widened(state: Editor, sum: Value, isNoSum: Uint8Array): Value {
  const { builder } = state;
  const { graph } = builder;
  const { terms, constant } = asSum(graph, sum, isNoSum);
  const carries = terms.map((term) => carryIn(builder, term));
  const [carry, another] = carries.filter((found) => found !== undefined);
  const rest = terms.filter((_, at) => carries[at] === undefined);
  if (carry === undefined || another !== undefined) return NONE;
  const isSum = carry.opcode === Op.INT_ADD;
  const added = rest.filter(({ factor }) => factor === 1n).map(({ value }) => value);
  const taken = rest.filter(({ factor }) => factor === -1n).map(({ value }) => value);
  const [first, second] = isSum ? added : [added[0], taken[0]];
  const used = [first, second].filter((high) => high !== undefined).length;
  if (used !== rest.length || (used === 2 && constant !== 0n)) return NONE;
  // A high half that is missing is a constant, which has merged with the sum's.
  const secondConstant = isSum ? constant : -constant;
  const highs = [
    first ?? builder.constant(HALF, constant),
    second ?? builder.constant(HALF, first === undefined ? 0n : secondConstant),
  ];
  const fit = ([a, b]: readonly Value[]): number => kinship(state, a, carry.lows[0]) + kinship(state, b, carry.lows[1]);
  if (isSum && fit(highs.toReversed()) > fit(highs)) highs.reverse();
  const [a, b] = highs.map((high, at) => builder.join(high, carry.lows[at]));
  return builder.make(carry.opcode, 2 * HALF, a, b);
}

export function joinCarries(state: Parts<"fn" | "builder" | "environment">): boolean {
  const { fn, builder, environment } = state;
  const { graph } = fn;
  if (environment.target.abi.model.pointerSize !== HALF) return false;
  const isSum = (value: Value): boolean => isAddOrSubtract(graph.opcode(value));
  const values = liveValues(fn);
  // Only the outermost sum has all the terms.
  const isInner = new Uint8Array(graph.count);
  const isNoSum = new Uint8Array(graph.count).fill(1);
  for (const sum of values) {
    if (!isSum(sum)) continue;
    isNoSum[sum] = 0;
    isInner[graph.left(sum)] = 1;
    isInner[graph.right(sum)] = 1;
  }
  let hasChanged = false;
  for (const sum of values) {
    if (!isSum(sum) || graph.size(sum) !== HALF || isInner[sum]) continue;
    graph.currentOrigin = graph.origin(sum);
    const wide = widened(state, sum, isNoSum);
    const high = wide === NONE ? sum : builder.slice(wide, HALF, HALF);
    if (high === sum) continue;
    graph.replace(sum, high);
    hasChanged = true;
  }
  return hasChanged;
}
