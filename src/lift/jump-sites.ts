// The pass `jump-sites` lists the jumps whose meaning is still open: those to another function, and indirect ones. Each
// may be a tail call, a return, a way into a cold part or a switch, and the passes that follow decide which.
//
// Their main evidence is the stack pointer. Before a tail call, the function's frame is gone.
//
// Layer: lift. It may import state and the layers before that.
import { type Block, type Call, Exit } from "../ir/function.ts";
import { Op } from "../pcode/opcode.ts";
import type { Parts } from "../state/function-state.ts";
import type { Flow } from "./flow-types.ts";

export interface JumpSite {
  readonly block: Block;
  readonly address: bigint;
  /** Of the jump instruction. */
  readonly end: bigint;
  /** The tail call that stands for it so far. Null once the jump has known targets. */
  readonly call: Call | null;
  readonly isDirect: boolean;
  /** The function's frame is gone, as before a tail call. */
  readonly isFrameReleased: boolean;
}

/** The jumps that are, or may turn out to be, tail calls or switches. Call it while calls know their stack pointer. */
export function findJumpSites(state: Parts<"fn" | "builder" | "environment">, flow: Flow): JumpSite[] {
  const { fn } = state;
  const sites: JumpSite[] = [];
  for (let index = 0; index < flow.blocks.length; index++) {
    const { block, firstStep, endStep, instruction, tailCallee } = flow.blocks[index];
    const last = endStep > firstStep ? flow.instructionAt(endStep - 1) : instruction;
    const isDirect = tailCallee !== null;
    const endsInJump = endStep > firstStep && flow.segmentAt(endStep - 1).exit === Op.BRANCHIND;
    const isIndirect = block.exit !== Exit.Jump && endsInJump && flow.calleeAt(endStep - 1) === null;
    if (block.index < 0 || !(isDirect || isIndirect)) continue;
    const op =
      block.exit === Exit.Switch ? undefined : block.ops.findLast((value) => fn.graph.opcode(value) === Op.CALL);
    const call = op === undefined ? null : fn.calls[fn.graph.extra(op)];
    const address = flow.addressOf(last);
    sites.push({
      block,
      address,
      end: flow.endOf(last),
      isDirect,
      call,
      isFrameReleased: call !== null && isFrameReleasedAt(state, call),
    });
  }
  return sites;
}

/** A function that has aligned its stack gets the old stack pointer back by a load. */
function isFrameReleasedAt(
  { fn: { graph }, builder, environment }: Parts<"fn" | "builder" | "environment">,
  { stackPointer }: Call,
): boolean {
  const offset = builder.frameOffset(stackPointer);
  if (offset === undefined) return graph.opcode(graph.left(stackPointer)) === Op.LOAD;
  return offset === -environment.locations.convention.stackShift;
}
