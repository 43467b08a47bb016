// Copies an expression with some of its parts exchanged, as a pass needs to restate a test in other variables.
//
// Layer: simplify. It may import ir and the layers before that.

import { NONE, type Value } from "../ir/graph.ts";
import type { Builder } from "./builder.ts";

const MAX_DEPTH = 8;

/** A pure value made anew from other parts. NONE if it is too deep, or if `replacement` refuses a part with NONE. */
export function substitute(
  builder: Builder,
  root: Value,
  replacement: (value: Value) => Value | undefined,
  depth = 0,
): Value {
  const { graph } = builder;
  const exchanged = replacement(root);
  if (exchanged !== undefined) return exchanged;
  if (graph.isPinned(root) || graph.left(root) === NONE) return root;
  if (depth === MAX_DEPTH) return NONE;
  const operands = [0, 1, 2].map((at) => graph.operand(root, at));
  const [a, b, c] = operands.map((operand) =>
    operand === NONE ? NONE : substitute(builder, operand, replacement, depth + 1),
  );
  if ([a, b, c].some((operand, at) => operand === NONE && operands[at] !== NONE)) return NONE;
  return builder.make(graph.opcode(root), graph.size(root), a, b, c, graph.extra(root));
}
