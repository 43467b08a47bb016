// Checks where a function goes when it leaves. A return need not lead to the caller, and a jump may come back:
//
//     lea rcx, [next]; push rcx; ret         the pass `false-returns` makes a jump of this
//     lea rcx, [next]; push rcx; jmp f       the pass `planted-returns` makes a call of this
//
// Both only note what they find, and the function is lifted again (`revisions.ts`).
//
// Layer: lift. It may import state and the layers before that.

import type { Block, FunctionIr } from "../ir/function.ts";
import { type Graph, NONE, type Value } from "../ir/graph.ts";
import { inputRegisterOf, withoutOffset } from "../ir/match.ts";
import { operandsOf, phiSources } from "../ir/walk.ts";
import { Op } from "../pcode/opcode.ts";
import { isLiteral } from "../pcode/opcode-classes.ts";
import type { Varnode } from "../pcode/raw.ts";
import type { Parts } from "../state/function-state.ts";
import type { Flow, FlowFacts } from "./flow-types.ts";
import type { JumpSite } from "./jump-sites.ts";

type State = Parts<"fn" | "builder" | "environment" | "sites">;

/** A return, or a tail call on a processor with a link register. */
export interface ExitSite {
  readonly address: bigint;
  readonly block: Block;
  /** Its return address stands in `stackChecks` here, and the stack pointer after that. */
  readonly at: number;
  readonly isTailCall: boolean;
}

/** How many blocks before a jump are searched for the push of a return address. */
const MAX_BLOCKS = 3;

/** True if it finds any that is new. */
export function findFalseReturns(state: State, exits: readonly ExitSite[], facts: FlowFacts): boolean {
  const { fn, builder, sites } = state;
  const known = facts.falseReturns.size;
  for (const { address, block, at, isTailCall } of exits) {
    if (isTailCall || block.index < 0 || facts.returns.has(address)) continue;
    const sources = phiSources(fn, [withoutModeBit(fn.graph, fn.stackChecks[at])]);
    // A callee that pops its arguments unseen leaves the stack looking too deep.
    const isStackKnown = sites.every(({ callee }) => (callee?.stackPop ?? null) !== null || !state.environment.mayPop);
    const takesOwnPush =
      state.environment.locations.link === null && (builder.frameOffset(fn.stackChecks[at + 1]) ?? 0) < 0;
    const isPushed =
      takesOwnPush && isStackKnown && sources.every((source) => fn.graph.opcode(source) !== Op.UNDEFINED);
    if (isPushed || sources.every((source) => isNoReturnAddress(state, source))) facts.falseReturns.add(address);
  }
  return facts.falseReturns.size > known;
}

function isNoReturnAddress(state: State, value: Value): boolean {
  const { fn, environment } = state;
  const { graph } = fn;
  const isArgument = (input: Value): boolean => {
    const register = inputRegisterOf(fn, input);
    return register !== undefined && !environment.locations.isStray(register);
  };
  if (graph.opcode(value) !== Op.LOAD) return isArgument(value) || codeAt(state, value) !== undefined;
  return isArgument(withoutOffset(graph, graph.left(value)));
}

/** True if it finds any that is new. */
export function findPlantedReturns(
  state: State,
  flow: Flow,
  jumps: readonly JumpSite[],
  exits: readonly ExitSite[],
  facts: FlowFacts,
): boolean {
  const { fn, environment } = state;
  const { link } = environment.locations;
  const known = facts.continuations.size;
  for (const { address, end, block, call, isDirect, isFrameReleased } of jumps) {
    if (call === null || (link === null && isFrameReleased)) continue;
    const exit = link === null ? undefined : exits.find((site) => site.isTailCall && site.block === block);
    const continuation = codeAt(state, exit ? fn.stackChecks[exit.at] : lastStoredAt(fn, block, call.stackPointer));
    // At a `switch`, the link register or the top of the stack may hold a label or a table for any reason.
    if (continuation === undefined || (!isDirect && continuation !== end) || environment.isFunctionStart(continuation))
      continue;
    // A table of offsets may lie right after its jump, with its address in the link register.
    const isBase = (value: Value): boolean => codeAt(state, value) === continuation;
    if (!isDirect && operandsOf(fn, fn.graph.list(call.value)[0]).some(isBase)) continue;
    if (link === null || !isLinkedBefore(flow, link, continuation)) facts.continuations.set(address, continuation);
  }
  return facts.continuations.size > known;
}

/** Whether an address is in the link register only because a call stands before it. */
function isLinkedBefore(flow: Flow, link: Varnode, address: bigint): boolean {
  return flow.outlines.some(
    ({ ops, isPlain }, instruction) =>
      !isPlain &&
      flow.addressOf(instruction) <= address &&
      address <= flow.endOf(instruction) &&
      ops.some(({ output }) => output === link),
  );
}

function lastStoredAt({ graph }: FunctionIr, start: Block, pointer: Value): Value {
  for (let block = start, count = 0; count < MAX_BLOCKS; block = block.predecessors[0], count++) {
    const store = block.ops.findLast((op) => graph.opcode(op) === Op.STORE && graph.left(op) === pointer);
    if (store !== undefined) return graph.right(store);
    if (block.predecessors.length !== 1) break;
  }
  return NONE;
}

/** The byte address that a value leads to, if it is a fixed place in the code. */
function codeAt({ fn: { graph }, environment }: Parts<"fn" | "environment">, value: Value): bigint | undefined {
  if (!isLiteral(graph.opcode(value))) return undefined;
  const { target, memory } = environment;
  const { address } = target.codeAt(graph.number(value) * BigInt(target.language.codeSpace.wordSize));
  const isCode =
    memory.regionAt(address)?.isExecutable &&
    (graph.opcode(value) === Op.ADDRESS || environment.hasAbsoluteAddresses || environment.isBare);
  return isCode ? address : undefined;
}

export function withoutModeBit(graph: Graph, target: Value): Value {
  return graph.opcode(target) === Op.INT_AND && graph.isConstant(graph.right(target)) ? graph.left(target) : target;
}
