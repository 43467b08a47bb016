// A 32-bit processor works on a 64-bit value half by half. Once the high half is known for a part of a wide operation,
// joining the halves gives that operation back.
import { NONE, type Value } from "../ir/graph.ts";
import { asSum, type Term } from "../ir/linear.ts";
import { liveValues, operandsOf } from "../ir/walk.ts";
import { Op } from "../pcode/opcode.ts";
import type { Builder } from "../simplify/builder.ts";
import type { FunctionState } from "../state/environment.ts";
import { registerLocation } from "../state/locations.ts";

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

/** How well two values go together as the halves of one. */
function kinship({ fn, builder }: FunctionState, high: Value, low: Value): number {
  const { graph } = fn;
  if (graph.opcode(builder.join(high, low)) !== Op.PIECE) return 2;
  if (graph.opcode(high) !== graph.opcode(low)) return 0;
  if (graph.opcode(high) === Op.INPUT) {
    const [first, second] = [high, low].map((input) => fn.inputs[graph.extra(input)]);
    const placeOf = (own: typeof first): number => (own.kind === "stack" ? own.offset : Number(own.register.offset));
    return first.kind === second.kind && Math.abs(placeOf(first) - placeOf(second)) === HALF ? 2 : 0;
  }
  return 1;
}

/** The wide operation of which a sum is the high half; NONE if it is none. */
function widened(state: FunctionState, sum: Value): Value {
  const { builder } = state;
  const { graph } = builder;
  const { terms, constant } = asSum(graph, sum, (part) => ![Op.INT_ADD, Op.INT_SUB].includes(graph.opcode(part)));
  const carries = terms.map((term) => carryIn(builder, term));
  const [carry, another] = carries.filter((own) => own !== undefined);
  const rest = terms.filter((_, at) => carries[at] === undefined);
  if (carry === undefined || another !== undefined) return NONE;
  const isSum = carry.opcode === Op.INT_ADD;
  const added = rest.filter(({ factor }) => factor === 1n).map(({ value }) => value);
  const taken = rest.filter(({ factor }) => factor === -1n).map(({ value }) => value);
  const [first, second] = isSum ? added : [added[0], taken[0]];
  const used = Number(first !== undefined) + Number(second !== undefined);
  if (used !== rest.length || (used === 2 && constant !== 0n)) return NONE;
  const highs = [
    first ?? builder.constant(HALF, constant),
    second ?? builder.constant(HALF, first === undefined ? 0n : isSum ? constant : -constant),
  ];
  const fit = ([a, b]: readonly Value[]): number => kinship(state, a, carry.lows[0]) + kinship(state, b, carry.lows[1]);
  if (isSum && fit(highs.toReversed()) > fit(highs)) highs.reverse();
  const [a, b] = highs.map((high, at) => builder.join(high, carry.lows[at]));
  return builder.make(carry.opcode, 2 * HALF, a, b);
}

export function joinCarries(state: FunctionState): boolean {
  const { fn, builder, environment } = state;
  const { graph } = fn;
  if (environment.target.abi.model.pointerSize !== HALF) return false;
  const isSum = (value: Value): boolean => graph.opcode(value) === Op.INT_ADD || graph.opcode(value) === Op.INT_SUB;
  const values = liveValues(fn);
  const inner = new Set(values.filter(isSum).flatMap((sum) => [graph.left(sum), graph.right(sum)]));
  let hasChanged = false;
  for (const sum of values) {
    if (!isSum(sum) || graph.size(sum) !== HALF || inner.has(sum)) continue;
    graph.currentOrigin = graph.origin(sum);
    const wide = widened(state, sum);
    const high = wide === NONE ? sum : builder.slice(wide, HALF, HALF);
    if (high === sum) continue;
    graph.replace(sum, high);
    hasChanged = true;
  }
  return hasChanged;
}

/** Two phis of one block that are joined become one. */
export function joinPhis({ fn, builder, environment }: FunctionState): boolean {
  const { graph } = fn;
  if (environment.target.abi.model.pointerSize !== HALF) return false;
  const homes = new Map(fn.blocks.flatMap((block) => block.phis.map((phi) => [phi, block] as const)));
  let hasChanged = false;
  for (const piece of liveValues(fn)) {
    const [high, low] = [graph.left(piece), graph.right(piece)];
    const home = homes.get(high);
    const isPair = graph.opcode(piece) === Op.PIECE && graph.size(high) === HALF && graph.size(low) === HALF;
    if (!isPair || home === undefined || home !== homes.get(low) || high === low) continue;
    graph.currentOrigin = graph.origin(low);
    const inputs = graph.list(high).map((input, edge) => builder.join(input, graph.list(low)[edge]));
    const wide = graph.createWithList(Op.MULTIEQUAL, 2 * HALF, inputs);
    home.phis.push(wide);
    graph.replace(high, builder.slice(wide, HALF, HALF));
    graph.replace(low, builder.slice(wide, 0, HALF));
    homes.delete(high);
    homes.delete(low);
    hasChanged = true;
  }
  return hasChanged;
}

/** The inputs that are joined with the one in the next location. */
export function findPairs(
  { fn, environment: { locations } }: FunctionState,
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
    return (a < 0 ? b === a - 1 : integers.includes(a) && integers[integers.indexOf(a) + 1] === b) ? first : undefined;
  };
  for (const value of values) {
    const own = firstOf(value);
    if (own !== undefined && !pairs.has(own)) pairs.set(own, "integer");
    const opcode = graph.opcode(value);
    if (opcode < Op.FLOAT_EQUAL || opcode > Op.FLOAT_ROUND || opcode === Op.FLOAT_INT2FLOAT) continue;
    for (const operand of operandsOf(fn, value)) {
      const first = firstOf(operand);
      if (first !== undefined) pairs.set(first, "float");
    }
  }
  return pairs;
}
