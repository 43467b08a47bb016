// The passes `float-loads` and `float-stores`. Without a float unit, a 32-bit processor moves a `double` as two words:
//
//     PIECE(LOAD [p + 4], LOAD [p]) * x           becomes       LOAD [p] * x
//     STORE [p], low half of x;  STORE [p + 4], high half of x        becomes       STORE [p], x
//
// Only what is computed with as a float is joined. Two words that are merely copied together may be anything.
//
// Layer: idioms. It may import signatures and the layers before that.
import { type Block, isEffect } from "../ir/function.ts";
import { NONE, type Value } from "../ir/graph.ts";
import { liveValues, operandsOf, phiSources } from "../ir/walk.ts";
import { Op } from "../pcode/opcode.ts";
import { givesFloat, readsFloats } from "../pcode/opcode-classes.ts";
import type { Parts } from "../state/function-state.ts";

type State = Parts<"fn" | "builder" | "environment" | "sites">;

const WORD = 4;

function movesFloatsAsWords({ environment: { locations } }: State): boolean {
  return locations.abi.model.pointerSize === WORD && locations.convention.floatResults.every(({ size }) => size < 8);
}

/** The address of two plain accesses as one, if they lie as the halves of a number do. */
function joinedAddress({ fn, builder }: State, high: Value, low: Value): Value {
  const { graph, dataSpace } = fn;
  if (graph.extra(high) !== dataSpace.index || graph.extra(low) !== dataSpace.index) return NONE;
  const [first, second] = (dataSpace.isBigEndian ? [high, low] : [low, high]).map((access) => graph.left(access));
  return builder.offsetBy(first, WORD) === second ? first : NONE;
}

function floatOperands({ fn, sites }: State): Value[] {
  const { graph } = fn;
  const operands = liveValues(fn).flatMap((value) => {
    if (graph.opcode(value) !== Op.CALL) return readsFloats(graph.opcode(value)) ? operandsOf(fn, value) : [];
    const parameters = sites[graph.extra(value)].prototype?.parameters ?? [];
    return graph.list(value).filter((_, at) => parameters[at - 1]?.type.kind === "float");
  });
  return phiSources(fn, operands);
}

export function joinFloatLoads(state: State): boolean {
  if (!movesFloatsAsWords(state)) return false;
  const { fn, builder } = state;
  const { graph } = fn;
  const isWordLoad = (value: Value): boolean => graph.opcode(value) === Op.LOAD && graph.size(value) === WORD;
  const pieces = floatOperands(state).filter(
    (value) => graph.opcode(value) === Op.PIECE && isWordLoad(graph.left(value)) && isWordLoad(graph.right(value)),
  );
  if (pieces.length === 0) return false;
  const homes = new Map<Value, Block>(fn.blocks.flatMap((block) => block.ops.map((op) => [op, block] as const)));
  let hasChanged = false;
  for (const piece of pieces) {
    const [high, low] = [graph.left(piece), graph.right(piece)];
    const home = homes.get(high);
    const address = home !== undefined && home === homes.get(low) ? joinedAddress(state, high, low) : NONE;
    if (home === undefined || address === NONE) continue;
    const [first, last] = [high, low].map((load) => home.ops.indexOf(load)).sort((a, b) => a - b);
    if (home.ops.slice(first, last).some((op) => isEffect(graph, op))) continue;
    graph.currentOrigin = graph.origin(home.ops[first]);
    const whole = graph.create(Op.LOAD, 2 * WORD, address, NONE, fn.dataSpace.index);
    home.ops[first] = whole;
    home.ops.splice(last, 1);
    graph.replace(high, builder.slice(whole, WORD, WORD));
    graph.replace(low, builder.slice(whole, 0, WORD));
    homes.delete(high);
    homes.delete(low);
    hasChanged = true;
  }
  return hasChanged;
}

export function joinFloatStores(state: State): boolean {
  if (!movesFloatsAsWords(state)) return false;
  const { fn } = state;
  const { graph } = fn;
  const operands = new Set(floatOperands(state));
  const isFloat = (value: Value): boolean =>
    phiSources(fn, [value]).some((source) => operands.has(source) || givesFloat(graph.opcode(source)));
  /** The `double` of which a store writes a word. */
  const wholeOf = (op: Value): Value => {
    const stored = graph.opcode(op) === Op.STORE ? graph.right(op) : NONE;
    const isHalf =
      graph.opcode(stored) === Op.SUBPIECE && graph.size(stored) === WORD && graph.extra(stored) % WORD === 0;
    return isHalf && graph.size(graph.left(stored)) === 2 * WORD ? graph.left(stored) : NONE;
  };
  let hasChanged = false;
  for (const { ops } of fn.blocks) {
    for (let at = 0; at + 1 < ops.length; at++) {
      const whole = wholeOf(ops[at]);
      if (whole === NONE || whole !== wholeOf(ops[at + 1]) || !isFloat(whole)) continue;
      const [low, high] = ops
        .slice(at, at + 2)
        .sort((a, b) => graph.extra(graph.right(a)) - graph.extra(graph.right(b)));
      const address = graph.right(low) === graph.right(high) ? NONE : joinedAddress(state, high, low);
      if (address === NONE) continue;
      graph.currentOrigin = graph.origin(ops[at]);
      ops.splice(at, 2, graph.create(Op.STORE, 0, address, whole, fn.dataSpace.index));
      hasChanged = true;
    }
  }
  return hasChanged;
}
