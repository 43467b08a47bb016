import type { Graph, Value } from "../ir/graph.ts";
import { Op } from "../pcode/opcode.ts";
import { demandedBytes } from "./demand.ts";
import type { Unit } from "./environment.ts";
import { bitLength } from "./known-bits.ts";
import { roundUpToPowerOfTwo } from "./scalars.ts";

const MAX_WIDTH_ROUNDS = 16;

/** Gives each phi the size of what it carries: a 32-bit variable in a 64-bit register, a float in a vector register. */
export function narrowPhis({ fn, builder }: Unit): boolean {
  const { graph } = fn;
  const phis = fn.blocks.flatMap((block) => block.phis);
  if (phis.length === 0) return false;
  const demand = demandedBytes(fn);
  const widths = significantBytes(graph, phis);
  const narrowed: [Value, Value][] = [];
  for (const block of fn.blocks) {
    for (const phi of [...block.phis]) {
      const size = roundUpToPowerOfTwo(Math.min(demand[phi], widths.get(phi) ?? Infinity));
      if (size >= graph.size(phi) || graph.size(phi) > 8) continue;
      graph.currentOrigin = graph.origin(phi);
      const narrow = graph.createWithList(
        Op.MULTIEQUAL,
        size,
        graph.list(phi).map((input) => builder.slice(input, 0, size)),
      );
      block.phis.push(narrow);
      narrowed.push([phi, narrow]);
    }
  }
  for (const [phi, narrow] of narrowed) graph.replace(phi, builder.resize(narrow, graph.size(phi)));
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
      const width = graph.list(phi).reduce((widest, input) => Math.max(widest, widthOf(input, 0)), 0);
      hasChanged ||= width !== widths.get(phi);
      widths.set(phi, width);
    }
    if (!hasChanged) return widths;
  }
  return new Map();
}
