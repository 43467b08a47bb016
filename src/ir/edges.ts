import type { Builder } from "../simplify/builder.ts";
import { Block, Exit, type FunctionIr, link } from "./function.ts";
import { NONE, type Value } from "./graph.ts";

/** The last edge on the way through blocks that do nothing and that only this way reaches. */
export function skipEmpty(start: Block, first: Block): { from: Block; to: Block } {
  let from = start;
  let to = first;
  while (to.exit === Exit.Jump && to.predecessors.length === 1 && to.ops.length === 0 && to.phis.length === 0) {
    from = to;
    to = to.successors[0];
  }
  return { from, to };
}

/** What the phis of a block get from one predecessor. */
export function incoming({ graph }: FunctionIr, from: Block, to: Block): Value[] {
  const edge = to.predecessors.indexOf(from);
  return to.phis.map((phi) => graph.list(phi)[edge]);
}

export function connect({ graph }: FunctionIr, from: Block, to: Block, values: readonly Value[]): void {
  link(from, to);
  for (const [at, phi] of to.phis.entries()) graph.list(phi).push(values[at]);
}

/** The caller renews the order of the blocks. */
export function addBlock(fn: FunctionIr, address: bigint): Block {
  const block = new Block(address);
  fn.blocks.push(block);
  return block;
}

const MAX_DEPTH = 8;

/** A pure value made anew from other parts. NONE if it is too deep, or if `replacement` refuses a part with NONE. */
export function substitute(
  builder: Builder,
  root: Value,
  replacement: (value: Value) => Value | undefined,
  depth = 0,
): Value {
  const { graph } = builder;
  const own = replacement(root);
  if (own !== undefined) return own;
  if (graph.isPinned(root) || graph.left(root) === NONE) return root;
  if (depth === MAX_DEPTH) return NONE;
  const operands = [0, 1, 2].map((at) => graph.operand(root, at));
  const [a, b, c] = operands.map((operand) =>
    operand === NONE ? NONE : substitute(builder, operand, replacement, depth + 1),
  );
  if ([a, b, c].some((operand, at) => operand === NONE && operands[at] !== NONE)) return NONE;
  return builder.make(graph.opcode(root), graph.size(root), a, b, c, graph.extra(root));
}
