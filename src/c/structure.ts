import type { CType } from "../abi/types.ts";
import { mergeConditions, mergeSwitchGuards } from "./structure/conditions.ts";
import { Emitter } from "./structure/emit.ts";
import { buildNodes, type FlowBlock, type Negate, orderNodes } from "./structure/nodes.ts";
import { placeNodes } from "./structure/placement.ts";
import { tidy } from "./structure/tidy.ts";
import type { Statement } from "./tree.ts";

export type { FlowBlock };

/** Turns a control-flow graph, whose entry is the first block, into nested statements along its dominator tree. */
export function structure(blocks: readonly FlowBlock[], negate: Negate, intType: CType): Statement[] {
  const nodes = buildNodes(blocks[0]);
  mergeSwitchGuards(nodes);
  mergeConditions(orderNodes(nodes), negate, intType);
  const order = orderNodes(nodes);
  placeNodes(order);
  const emitter = new Emitter(negate);
  const body = tidy(emitter.emitFunction(order[0]), emitter.gotoCounts, negate);
  const last = body.at(-1);
  if (last?.kind === "return" && last.value === null) body.pop();
  return body;
}
