// The pass `narrow-phis` gives each phi the size of what it carries. Registers are wider than most variables:
//
//     v:8 = phi(zext(a:4), zext(b:4))     becomes     v:8 = zext(phi(a:4, b:4))
//
// A phi shrinks if nothing reads its upper bytes, or if they are always zero or a copy of the sign.
//
// Layer: simplify. It may import ir and the layers before that.
import type { Graph, Value } from "../ir/graph.ts";
import { signedNumber } from "../ir/linear.ts";
import { Op } from "../pcode/opcode.ts";
import { roundUpToPowerOfTwo } from "../pcode/sizes.ts";
import { demandedBytes } from "./demand.ts";
import type { Editor } from "./editor.ts";
import { bitLength } from "./known-bits.ts";

const MAX_WIDTH_ROUNDS = 16;
const WORD = 4;

export function narrowPhis({ fn, builder }: Editor): boolean {
  const { graph } = fn;
  const phis: Value[] = [];
  for (const block of fn.blocks) if (block.phis.length > 0) phis.push(...block.phis);
  if (phis.length === 0) return false;
  const demand = demandedBytes(fn);
  const widths = significantBytes(graph, phis);
  const signed = signExtended(graph, phis);
  const narrowed: [Value, Value, Op][] = [];
  for (const block of fn.blocks) {
    for (let at = 0, count = block.phis.length; at < count; at++) {
      const phi = block.phis[at];
      const plain = roundUpToPowerOfTwo(Math.min(demand[phi], widths.get(phi) ?? Infinity));
      const isSigned = plain > WORD && signed.has(phi);
      const size = isSigned ? WORD : plain;
      if (size >= graph.size(phi) || graph.size(phi) > 8) continue;
      graph.currentOrigin = graph.origin(phi);
      const narrow = graph.createWithList(
        Op.MULTIEQUAL,
        size,
        graph.list(phi).map((input) => builder.slice(input, 0, size)),
      );
      block.phis.push(narrow);
      narrowed.push([phi, narrow, isSigned ? Op.INT_SEXT : Op.INT_ZEXT]);
    }
  }
  for (const [phi, narrow, extension] of narrowed) graph.replace(phi, builder.make(extension, graph.size(phi), narrow));
  return narrowed.length > 0;
}

/** For each phi, the bytes above which all that reaches it is zero. Empty if the rounds run out. */
function significantBytes(graph: Graph, phis: readonly Value[]): Map<Value, number> {
  const widths = new Map(phis.map((phi) => [phi, 0]));
  const widthOf = (value: Value, depth: number): number => {
    if (graph.opcode(value) === Op.SELECT && depth < 3) {
      return Math.max(widthOf(graph.right(value), depth + 1), widthOf(graph.operand(value, 2), depth + 1));
    }
    // A counter that starts from a small constant is still an int.
    if (graph.isConstant(value))
      return Math.max(Math.ceil(bitLength(graph, value) / 8), Math.min(graph.size(value), 4));
    return (
      widths.get(value) ?? (graph.opcode(value) === Op.INT_ZEXT ? graph.size(graph.left(value)) : graph.size(value))
    );
  };
  for (let round = 0; round < MAX_WIDTH_ROUNDS; round++) {
    let hasChanged = false;
    for (const phi of phis) {
      const inputs = graph.list(phi);
      let width = 0;
      for (let edge = 0; edge < inputs.length; edge++) width = Math.max(width, widthOf(inputs[edge], 0));
      hasChanged ||= width !== widths.get(phi);
      widths.set(phi, width);
    }
    if (!hasChanged) return widths;
  }
  return new Map();
}

/** The 64-bit phis that only ever hold a 32-bit value with its sign. */
function signExtended(graph: Graph, phis: readonly Value[]): Set<Value> {
  const found = new Set(phis.filter((phi) => graph.size(phi) === 2 * WORD));
  const fits = (value: Value): boolean => {
    if (graph.isConstant(value)) return BigInt.asIntN(8 * WORD, graph.number(value)) === signedNumber(graph, value);
    if (graph.opcode(value) === Op.SELECT) {
      const arms = [graph.right(value), graph.operand(value, 2)];
      return arms.every((arm) => graph.opcode(arm) !== Op.SELECT) && arms.every(fits);
    }
    return (
      found.has(value) ||
      (graph.opcode(value) === Op.INT_SEXT && graph.size(graph.left(value)) <= WORD) ||
      bitLength(graph, value) < 8 * WORD
    );
  };
  // Optimistic, so that it sees through loops: every phi fits until one of its inputs does not.
  for (let round = 0, size = -1; size !== found.size; round++) {
    if (round === MAX_WIDTH_ROUNDS) return new Set();
    size = found.size;
    for (const phi of found) if (!graph.list(phi).every(fits)) found.delete(phi);
  }
  return found;
}
