import type { Call } from "../ir/function.ts";
import { NONE, type Value } from "../ir/graph.ts";
import { liveCalls } from "../lift/calls.ts";
import type { FlowFacts, FlowInstruction } from "../lift/flow.ts";
import { Op } from "../pcode/opcode.ts";
import { SpaceKind } from "../pcode/raw.ts";
import type { FunctionState } from "../state/environment.ts";
import { isSave } from "./accesses.ts";

const MAX_INSTRUCTIONS_AFTER = 6;

/** What the first instruction that moves the stack pointer after this call adds to it; 0 if it pushes or calls. */
function cleanUpAfter({ environment }: FunctionState, call: FlowInstruction): number {
  const { stackPointer } = environment.target.abi;
  for (let site = call.next, steps = 0; site !== null && steps < MAX_INSTRUCTIONS_AFTER; site = site.next, steps++) {
    const move = site.ops.find(({ output }) => output === stackPointer);
    if (move === undefined) continue;
    const isPlain =
      move.inputs[0] === stackPointer &&
      move.inputs[1]?.space.kind === SpaceKind.Constant &&
      !site.ops.some(({ opcode }) => opcode === Op.STORE);
    if (!isPlain) return 0;
    return (
      Number(BigInt.asIntN(8 * move.inputs[1].size, move.inputs[1].offset)) * (move.opcode === Op.INT_SUB ? -1 : 1)
    );
  }
  return 0;
}

interface Arguments {
  /** The bytes that were pushed in the call's own block. */
  readonly pushed: number;
  /** A plain store fills the first slot. */
  readonly isStored: boolean;
  /** The first slot points into the frame, or is the function's own first. */
  readonly mayBeBuffer: boolean;
}

function argumentsOf(state: FunctionState, sites: readonly FlowInstruction[], call: Call): Arguments {
  const { fn, builder, environment } = state;
  const { graph } = fn;
  const { abi, convention } = environment.locations;
  const ops = fn.blocks.find((block) => block.ops.includes(call.value))?.ops ?? [];
  const stores = ops.slice(0, ops.indexOf(call.value)).filter((op) => graph.opcode(op) === Op.STORE);
  const isPush = (op: Value): boolean =>
    !isSave(state, op) && sites[graph.origin(op)].ops.some(({ output }) => output === abi.stackPointer);
  const pushes = new Set(stores.filter(isPush).map((op) => graph.left(op)));
  const slotAt = (offset: number): Value =>
    builder.withNumber(Op.INT_ADD, call.stackPointer, BigInt(convention.stackArgumentsOffset + offset));
  let pushed = 0;
  while (pushes.has(slotAt(pushed))) pushed += convention.stackSlotSize;
  const store = stores.findLast((op) => graph.left(op) === slotAt(0));
  const first = store === undefined ? NONE : graph.right(store);
  const isOwnFirst =
    graph.opcode(first) === Op.LOAD && builder.frameOffset(graph.left(first)) === environment.locations.firstIncoming;
  return {
    pushed,
    isStored: pushes.size === 0 && store !== undefined,
    mayBeBuffer: builder.frameOffset(first) !== undefined || (isOwnFirst && state.stackPop > 0),
  };
}

function poppedAt(state: FunctionState, sites: readonly FlowInstruction[], call: Call): number {
  const { popsArguments, locations } = state.environment;
  const slot = locations.convention.stackSlotSize;
  const after = cleanUpAfter(state, sites[state.fn.graph.origin(call.value)]);
  const { pushed, isStored, mayBeBuffer } = argumentsOf(state, sites, call);
  // A caller that keeps room for arguments makes it again.
  if (isStored && after < 0 && (popsArguments || after === -slot)) return -after;
  if (popsArguments) return after >= pushed ? 0 : pushed;
  // An ELF callee pops only its hidden result pointer, which leaves the caller one slot short of an aligned stack.
  return pushed > 0 && mayBeBuffer && (after + slot) % locations.abi.stackAlignment === 0 ? slot : 0;
}

/** The bytes that are still on the stack at a return, which some callee must have popped. */
function unaccounted({ fn, builder, returnChecks, stackPop }: FunctionState): number {
  const offsets = returnChecks.map((at) => builder.frameOffset(fn.stackChecks[at]) ?? stackPop);
  return stackPop - Math.min(stackPop, ...offsets);
}

function mayPop({ environment }: FunctionState): boolean {
  const { abi, convention } = environment.locations;
  return convention.stackShift > 0 && [...abi.conventions.values()].some(({ calleePops }) => calleePops);
}

/** Where callees may pop their arguments, an unknown one is judged by its caller. True if any such call is new. */
export function findPoppingCalls(state: FunctionState, sites: readonly FlowInstruction[], facts: FlowFacts): boolean {
  const { fn, environment } = state;
  if (facts.pops.size > 0 || !mayPop(state)) return false;
  const unknown = liveCalls(fn).filter((call) => {
    const { callee } = state.sites[fn.graph.extra(call.value)];
    // A function of this file that pops shows it at its first return, which is seldom out of sight.
    const isOwn = typeof callee?.target === "bigint" && !environment.isBare && !environment.popsArguments;
    return !call.isTail && !isOwn && (callee?.stackPop ?? null) === null;
  });
  for (const call of unknown) {
    const popped = poppedAt(state, sites, call) || (unknown.length === 1 ? unaccounted(state) : 0);
    if (popped > 0) facts.pops.set(call.address, popped);
  }
  return facts.pops.size > 0;
}

export function checkBalance(state: FunctionState): void {
  if (mayPop(state) && unaccounted(state) > 0)
    state.findings.add("lost_stack_pointer", "some callee pops its arguments, and nothing shows which", null);
}
