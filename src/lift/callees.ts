// The passes `callees` and `late-callees` find the indirect calls that have only one target:
//
//     lw t9, -32720(gp); jalr t9         is a call of puts
//
// The function is then lifted again, as what a call passes and whether it returns depend on its callee. The second pass
// sees the targets that went through a stack slot.
//
// Layer: lift. It may import state and the layers before that.

import { opsWith } from "../ir/walk.ts";
import { Op } from "../pcode/opcode.ts";
import type { Parts } from "../state/function-state.ts";
import type { FlowFacts, FlowRequest } from "./flow-types.ts";
import type { JumpSite } from "./jump-sites.ts";
import { targetOf } from "./linkage.ts";

/** True if it finds any that is new. */
export function resolveCallees(
  { fn, sites, environment }: Parts<"fn" | "environment" | "sites">,
  jumps: readonly JumpSite[],
  request: FlowRequest,
  facts: FlowFacts,
): boolean {
  const known = facts.callees.size;
  if (sites.every(({ callee }) => callee !== null)) return false;
  for (const op of opsWith(fn, Op.CALL)) {
    if (sites[fn.graph.extra(op)].callee !== null) continue;
    const call = fn.calls[fn.graph.extra(op)];
    const target = targetOf(fn, fn.graph.list(op)[0]);
    const isCode = typeof target === "bigint" && environment.memory.regionAt(target)?.isExecutable === true;
    // A jump to a fixed place that is no function is only a jump, and the pass `jump-tables` makes it one.
    const isInside =
      call.isTail &&
      isCode &&
      // A stub that moves floats for MIPS16 code goes on in the other instruction set.
      environment.target.codeAt(target, request.context).context === request.context &&
      !environment.isFunctionStart(environment.target.codeAt(target).address) &&
      !jumps.some((jump) => jump.call === call && jump.isFrameReleased && environment.isBare);
    if (typeof target === "string" || (isCode && !isInside)) facts.callees.set(call.address, target);
  }
  return facts.callees.size > known;
}
