// The passes `callee-pops` and `stack-balance`, for conventions in which a callee may pop its own arguments
// (`stdcall`).
//
//     push 1; push 2; call [import]; ...no add esp, 8...; ret
//
// If the callee is unknown, only its caller shows what it pops. That is noted, and the function is lifted again. If
// bytes are still left on the stack at a return, the function is flagged.
//
// Layer: frame. It may import lift and the layers before that.
import type { Call } from "../ir/function.ts";
import { NONE, type Value } from "../ir/graph.ts";
import { liveCalls } from "../ir/walk.ts";
import type { Flow, FlowFacts } from "../lift/flow-types.ts";
import { Op } from "../pcode/opcode.ts";
import { SpaceKind } from "../pcode/raw.ts";
import type { Parts } from "../state/function-state.ts";
import { isSave } from "./accesses.ts";

type State = Parts<"fn" | "builder" | "environment" | "sites" | "stack" | "findings">;

const MAX_INSTRUCTIONS_AFTER = 6;

/** What the first instruction that moves the stack pointer after this call adds to it; 0 if it pushes or calls. */
function cleanUpAfter({ environment }: Parts<"environment">, flow: Flow, call: number): number {
  const { stackPointer } = environment.target.abi;
  for (const instruction of flow.lineFrom(flow.nextOf(call), MAX_INSTRUCTIONS_AFTER)) {
    const ops = flow.opsOf(instruction);
    const move = ops.find(({ output }) => output === stackPointer);
    if (move === undefined) continue;
    const isPlain =
      move.inputs[0] === stackPointer &&
      move.inputs[1]?.space.kind === SpaceKind.Constant &&
      !ops.some(({ opcode }) => opcode === Op.STORE);
    if (!isPlain) return 0;
    return (
      Number(BigInt.asIntN(8 * move.inputs[1].size, move.inputs[1].offset)) * (move.opcode === Op.INT_SUB ? -1 : 1)
    );
  }
  return 0;
}

interface PushedArguments {
  /** The bytes that were pushed in the call's own block. */
  readonly pushed: number;
  /** A plain store fills the first slot. */
  readonly isStored: boolean;
  /** The first slot points into the frame, or is the function's own first. */
  readonly mayBeBuffer: boolean;
}

function argumentsOf(state: State, flow: Flow, call: Call): PushedArguments {
  const { fn, builder, environment } = state;
  const { graph } = fn;
  const { abi, convention } = environment.locations;
  const ops = fn.blocks.find((block) => block.ops.includes(call.value))?.ops ?? [];
  const stores = ops.slice(0, ops.indexOf(call.value)).filter((op) => graph.opcode(op) === Op.STORE);
  const isPush = (op: Value): boolean =>
    !isSave(state, op) && flow.opsOf(graph.origin(op)).some(({ output }) => output === abi.stackPointer);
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
    mayBeBuffer: builder.frameOffset(first) !== undefined || (isOwnFirst && state.stack.stackPop > 0),
  };
}

/** What a callee pops, to judge by its caller. */
function poppedAt(state: State, flow: Flow, call: Call): number {
  const { popsArguments, locations } = state.environment;
  const slot = locations.convention.stackSlotSize;
  const after = cleanUpAfter(state, flow, state.fn.graph.origin(call.value));
  const { pushed, isStored, mayBeBuffer } = argumentsOf(state, flow, call);
  // A caller that stores its arguments in room that it keeps must make that room again (`sub esp, 8`).
  if (isStored && after < 0 && (popsArguments || after === -slot)) return -after;
  if (popsArguments) return after >= pushed ? 0 : pushed;
  // An ELF callee pops only its hidden result pointer, which leaves the caller one slot short of an aligned stack.
  return pushed > 0 && mayBeBuffer && (after + slot) % locations.abi.stackAlignment === 0 ? slot : 0;
}

/** The bytes that are still on the stack at a return, which some callee must have popped. */
function unaccounted({ fn, builder, stack }: State): number {
  const { returnChecks, stackPop } = stack;
  const offsets = returnChecks.map((at) => builder.frameOffset(fn.stackChecks[at]) ?? stackPop);
  return stackPop - Math.min(stackPop, ...offsets);
}

function mayPop({ environment }: Parts<"environment">): boolean {
  const { abi, convention } = environment.locations;
  return convention.stackShift > 0 && [...abi.conventions.values()].some(({ calleePops }) => calleePops);
}

/** True if it finds any. It looks only once, as later rounds would see the same code. */
export function findPoppingCalls(state: State, flow: Flow, facts: FlowFacts): boolean {
  const { fn, environment } = state;
  if (facts.pops.size > 0 || !mayPop(state)) return false;
  const unknown = liveCalls(fn).filter((call) => {
    const { callee } = state.sites[fn.graph.extra(call.value)];
    // A function of this file that pops shows it at its first return, which is seldom out of sight.
    const isInFile = typeof callee?.target === "bigint" && !environment.isBare && !environment.popsArguments;
    return !call.isTail && !isInFile && (callee?.stackPop ?? null) === null;
  });
  for (const call of unknown) {
    const popped = poppedAt(state, flow, call) || (unknown.length === 1 ? unaccounted(state) : 0);
    if (popped > 0) facts.pops.set(call.address, popped);
  }
  return facts.pops.size > 0;
}

export function checkBalance(state: State): void {
  if (mayPop(state) && unaccounted(state) > 0)
    state.findings.add("lost_stack_pointer", "some callee pops its arguments, and nothing shows which", null);
}
