// The passes `callee-pops` and `stack-balance`, for conventions in which a callee may pop its own arguments
// (`stdcall`).
//
//     push 1; push 2; call [import]; ...no add esp, 8...; ret
//
// If the callee is unknown, only its caller shows what it pops. That is guessed, and the function is lifted again. If
// the stack then does not balance, the next guess is tried. If none does, the function is flagged.
//
// Layer: frame. It may import lift and the layers before that.
import type { Call } from "../ir/function.ts";
import { NONE, type Value } from "../ir/graph.ts";
import { withoutOffset } from "../ir/match.ts";
import { liveCalls } from "../ir/walk.ts";
import type { Flow, FlowFacts } from "../lift/flow-types.ts";
import { Op } from "../pcode/opcode.ts";
import { SpaceKind } from "../pcode/raw.ts";
import type { Environment } from "../state/environment.ts";
import type { Parts } from "../state/function-state.ts";
import { isSave } from "./accesses.ts";

type State = Parts<"fn" | "builder" | "environment" | "sites" | "stack" | "findings">;

const MAX_INSTRUCTIONS_AFTER = 8;

/** What the instructions after a call add to the stack pointer, each by itself. One that pushes or calls gives 0. */
function stepsAfter({ environment }: Parts<"environment">, flow: Flow, call: number): number[] {
  const { stackPointer } = environment.target.abi;
  const steps: number[] = [];
  for (const instruction of flow.lineFrom(flow.nextOf(call), MAX_INSTRUCTIONS_AFTER)) {
    const ops = flow.opsOf(instruction);
    const move = ops.find(({ output }) => output === stackPointer);
    if (move === undefined) continue;
    const [from, step] = move.inputs;
    if (ops.some(({ opcode }) => opcode === Op.STORE)) steps.push(0);
    else if (from !== stackPointer || step?.space.kind !== SpaceKind.Constant) break;
    else steps.push(Number(BigInt.asIntN(8 * step.size, step.offset)) * (move.opcode === Op.INT_SUB ? -1 : 1));
  }
  return steps;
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
  const before = ops.slice(0, ops.indexOf(call.value));
  // MSVC pushes some arguments, makes another call, and pushes the rest. GCC and Clang push them all after the last call.
  const start = environment.popsArguments ? 0 : before.findLastIndex((op) => graph.opcode(op) === Op.CALL) + 1;
  const stores = before.slice(start).filter((op) => graph.opcode(op) === Op.STORE);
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

/** What the caller does around one call of an unknown callee. */
interface Evidence extends PushedArguments {
  /** What the first and the second move of the stack pointer after the call add to it. */
  readonly after: number;
  readonly next: number | undefined;
}

/** What a callee most likely pops, to judge by its caller. */
function likelyPop(
  { popsArguments, locations }: Environment,
  { after, next, pushed, isStored, mayBeBuffer }: Evidence,
): number {
  const slot = locations.convention.stackSlotSize;
  const { stackAlignment } = locations.abi;
  // A caller that stores its arguments in room that it keeps must make that room again (`sub esp, 8`).
  if (isStored && after < 0 && (popsArguments || after === -slot)) return -after;
  if (popsArguments) return after >= pushed ? 0 : pushed;
  // An ELF callee pops its hidden result pointer, which leaves the caller one slot short of an aligned stack.
  if (pushed > 0 && mayBeBuffer && (after + slot) % stackAlignment === 0) return slot;
  // The caller takes back only the padding, and keeps none of it for its next call.
  return after > 0 && after < pushed && (after + pushed) % stackAlignment === 0 && next !== 0 ? pushed : 0;
}

/** What each call pops. `total` is what they must pop together, if all lie on one path. */
type Guess = (environment: Environment, calls: readonly Evidence[], total: number) => number[];

const MAX_CHOICES = 10;

/** The one set of calls whose arguments add up to the total, if there is just one. */
function bySum(_: Environment, calls: readonly Evidence[], total: number): number[] {
  const choices: number[][] = [];
  for (let set = 1; calls.length <= MAX_CHOICES && set < 1 << calls.length; set++) {
    const pops = calls.map(({ pushed }, at) => ((set >> at) & 1 ? pushed : 0));
    if (pops.reduce((sum, popped) => sum + popped) === total) choices.push(pops);
  }
  const isUnique = choices.length > 0 && choices.every((pops) => pops.join() === choices[0].join());
  return isUnique ? choices[0] : calls.map(() => 0);
}

const likely: Guess = (environment, calls, total) =>
  calls.map((call) => likelyPop(environment, call) || (calls.length === 1 ? Math.max(total, 0) : 0));

/** In the order in which they are tried. The last is the first again, to be flagged. */
const GUESSES: readonly Guess[] = [
  likely,
  bySum,
  (_, calls) =>
    calls.map(({ after, pushed, isStored }) => (isStored && after < 0 ? -after : after < pushed ? pushed : 0)),
  (_, calls) => calls.map(({ pushed }) => pushed),
  likely,
];

/** The stack pointer after each return that is still reached. */
function pointersAtReturns({ fn, stack }: State): Value[] {
  return stack.returnChecks.filter(({ block }) => fn.blocks[block.index] === block).map(({ at }) => fn.stackChecks[at]);
}

/** The same, from FRAME. One that is unknown is taken to be right. */
function offsetsAtReturns(state: State): number[] {
  return pointersAtReturns(state).map((pointer) => state.builder.frameOffset(pointer) ?? state.stack.stackPop);
}

/** The bytes that are still on the stack at a return, which some callee must have popped. */
function unaccounted(state: State): number {
  const { stackPop } = state.stack;
  return stackPop - Math.min(stackPop, ...offsetsAtReturns(state));
}

/** Whether the stack pointer is off at some return, or differs between two ways to one call. */
function isRefuted(state: State, unknown: readonly Call[], facts: FlowFacts): boolean {
  const { fn, stack } = state;
  const isMerged = (value: Value): boolean => fn.graph.opcode(withoutOffset(fn.graph, value)) === Op.MULTIEQUAL;
  const pointers = [...pointersAtReturns(state), ...unknown.map((call) => call.stackPointer)];
  const isOff = offsetsAtReturns(state).some((offset) => offset !== stack.stackPop);
  return (
    isOff || (facts.allocations.size === 0 && pointers.some(isMerged) && facts.popGuess > 0 && facts.pops.size > 0)
  );
}

/** True if it has a new guess. */
export function findPoppingCalls(state: State, flow: Flow, facts: FlowFacts): boolean {
  const { fn, environment } = state;
  if (!environment.mayPop) return false;
  const unknown = liveCalls(fn).filter((call) => {
    const { callee } = state.sites[fn.graph.extra(call.value)];
    // A function of this file that pops shows it at its first return, which is seldom out of sight.
    const isInFile = typeof callee?.target === "bigint" && !environment.isBare && !environment.popsArguments;
    return !call.isTail && !isInFile && (callee?.stackPop ?? null) === null;
  });
  const evidence = unknown.map((call): Evidence => {
    const [after = 0, next] = stepsAfter(state, flow, fn.graph.origin(call.value));
    return { after, next, ...argumentsOf(state, flow, call) };
  });
  // With nothing guessed so far, a jump table may bring further calls.
  const isOpen = facts.popGuess <= 1 && facts.pops.size === 0;
  if (isOpen) facts.popGuess = 0;
  while (facts.popGuess < GUESSES.length && (facts.popGuess === 0 || isRefuted(state, unknown, facts))) {
    const total = [...facts.pops.values()].reduce((sum, popped) => sum + popped, unaccounted(state));
    const guessed = GUESSES[facts.popGuess++](environment, evidence, total);
    const pops = guessed.map((popped, at): [bigint, number] => [unknown[at].address, popped]);
    if (pops.every(([address, popped]) => (facts.pops.get(address) ?? 0) === popped)) continue;
    facts.pops.clear();
    for (const [address, popped] of pops) if (popped > 0) facts.pops.set(address, popped);
    return true;
  }
  return false;
}

export function checkBalance(state: State): void {
  const { environment, stack, findings } = state;
  const offsets = offsetsAtReturns(state);
  if (environment.mayPop && unaccounted(state) > 0) {
    findings.add("lost_stack_pointer", "some callee pops its arguments, and nothing shows which", null);
  } else if (!environment.mayPop && offsets.some((offset) => offset !== stack.stackPop)) {
    findings.add("lost_stack_pointer", "the function returns with another stack pointer than it was called with", null);
  }
}
