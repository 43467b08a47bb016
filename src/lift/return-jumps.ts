// The pass `return-jumps` finds the indirect jumps that are returns, since they go to the address that the caller gave:
//
//     mov r3, lr; ...; bx r3             pop ecx; add esp, 8; jmp ecx
//
// It notes them, with what each pops, and the function is lifted again with a RETURN there.
//
// Layer: lift. It may import state and the layers before that.

import { inputRegisterOf } from "../ir/match.ts";
import { Op } from "../pcode/opcode.ts";
import type { Parts } from "../state/function-state.ts";
import type { FlowFacts } from "./flow-types.ts";
import type { JumpSite } from "./jump-sites.ts";
import { withoutModeBit } from "./return-addresses.ts";

/** True if it finds any that is new. */
export function findReturns(
  { fn, builder, environment }: Parts<"fn" | "builder" | "environment">,
  sites: readonly JumpSite[],
  facts: FlowFacts,
): boolean {
  const { graph } = fn;
  const { abi, convention } = environment.locations;
  const known = facts.returns.size;
  for (const { call, address, isDirect } of sites) {
    const popped = call === null || isDirect ? undefined : builder.frameOffset(call.stackPointer);
    if (call === null || popped === undefined || popped < 0) continue;
    const target = withoutModeBit(graph, graph.input(call.value, 0));
    const isReturnAddress =
      abi.returnAddress?.kind === "register"
        ? inputRegisterOf(fn, target) === abi.returnAddress.register
        : graph.opcode(target) === Op.LOAD && builder.frameOffset(graph.left(target)) === -convention.stackShift;
    if (isReturnAddress) facts.returns.set(address, popped);
  }
  return facts.returns.size > known;
}
