// Replaces a load whose value is known before the program runs:
//
//     LOAD [constant memory]      becomes   the number there
//     LOAD [a slot of the GOT]    becomes   the ADDRESS or the SYMBOL that the loader puts there
//     LOAD [the stack's canary]   becomes   STACK_GUARD, so that the protector's check folds away
//     LOAD [a split stack's limit] becomes  0, so that the call for more stack does: the C has all that it needs
//
// Lifting tries each load at once, and `simplify` tries again whenever its address has changed.
//
// Layer: lift. It may import state and the layers before that.

import { PROBE, spaceIn, VOLATILE } from "../ir/function.ts";
import { NONE, type Value } from "../ir/graph.ts";
import { isAnchoredOffset, isOffset } from "../ir/match.ts";
import { Op } from "../pcode/opcode.ts";
import { isAnchor, isLiteral } from "../pcode/opcode-classes.ts";
import type { LoaderSlot } from "../state/environment.ts";
import type { Parts } from "../state/function-state.ts";
import { symbolValue } from "./linkage.ts";
import { fromThreadPointer, threadLocalAddress } from "./thread-locals.ts";

type State = Parts<"fn" | "builder" | "environment">;

function slotValue(state: State, slot: LoaderSlot, size: number): Value {
  if (slot.kind === "address") return state.fn.graph.literal(Op.ADDRESS, size, slot.address);
  if (slot.kind === "symbol") return state.builder.withNumber(Op.INT_ADD, symbolValue(state, slot.name), slot.addend);
  return slot.form === "thread-offset" ? fromThreadPointer(state, threadLocalAddress(state, slot, slot.offset)) : NONE;
}

/** Records the replacement, if there is one. */
export function foldLoad(state: State, load: Value): void {
  const { graph } = state.fn;
  // The file's own memory neither faults nor minds being read.
  const isOwn = isAnchor(graph.opcode(graph.left(load))) || isAnchoredOffset(graph, graph.left(load));
  if (graph.extra(load) & PROBE && isOwn) graph.setExtra(load, graph.extra(load) & ~(VOLATILE | PROBE));
  if (graph.extra(load) >= VOLATILE) return;
  let known = isLiteral(graph.opcode(graph.left(load))) ? contentOfMemory(state, load) : contentOfThread(state, load);
  if (known === NONE && graph.opcode(graph.left(load)) === Op.SELECT)
    known = chosenSlot(state, graph.left(load), graph.size(load));
  if (known !== NONE) graph.replace(load, known);
}

/** Clang makes `c ? &a : &b` by choosing between two slots of the GOT. */
function chosenSlot(state: State, pointer: Value, size: number): Value {
  const { graph } = state.fn;
  if (graph.opcode(pointer) !== Op.SELECT) {
    const slot = isLiteral(graph.opcode(pointer)) ? state.environment.loaderSlotAt(graph.number(pointer)) : undefined;
    return slot === undefined || size !== graph.size(pointer) ? NONE : slotValue(state, slot, size);
  }
  const [first, second] = [1, 2].map((at) => chosenSlot(state, graph.operand(pointer, at), size));
  return first === NONE || second === NONE
    ? NONE
    : state.builder.make(Op.SELECT, size, graph.left(pointer), first, second);
}

function contentOfMemory(state: State, load: Value): Value {
  const { builder, environment, fn } = state;
  const { graph } = fn;
  const space = fn.spaces[spaceIn(graph.extra(load))];
  if (space !== fn.dataSpace || space.wordSize !== 1) return NONE;
  const address = graph.number(graph.left(load));
  const size = graph.size(load);
  const slot = environment.loaderSlotAt(address);
  if (slot !== undefined)
    return size === environment.target.abi.model.pointerSize ? slotValue(state, slot, size) : NONE;
  if (!environment.isConstant(address) || !environment.isConstant(address + BigInt(size - 1))) return NONE;
  const number = environment.memory.readInteger(address, size, space.isBigEndian);
  return number === undefined ? NONE : builder.constant(size, number);
}

/** The canary, which is a global or lies beside the thread pointer; or the thread pointer itself. */
function contentOfThread({ builder, environment, fn }: State, load: Value): Value {
  const { graph } = fn;
  const { stackGuardOffset, stackLimitOffset } = environment.target;
  const pointer = graph.left(load);
  if (graph.opcode(pointer) === Op.THREAD_POINTER) {
    // Where the canary lies above the thread pointer, the first word there points to itself.
    const holdsItself = stackGuardOffset !== null && stackGuardOffset > 0 && graph.size(load) === graph.size(pointer);
    return holdsItself ? pointer : NONE;
  }
  const isGlobalCanary =
    graph.opcode(pointer) === Op.SYMBOL && fn.symbols[graph.extra(pointer)] === "__stack_chk_guard";
  const isOfThread = isOffset(graph, pointer) && graph.opcode(graph.left(pointer)) === Op.THREAD_POINTER;
  const offset = isOfThread ? graph.lowBits(graph.right(pointer)) : undefined;
  if (offset === stackLimitOffset) return builder.smallConstant(graph.size(load), 0);
  const isThreadCanary = offset === stackGuardOffset;
  const isFolded = (isGlobalCanary || isThreadCanary) && !environment.keepsStackProtector;
  return isFolded ? builder.leaf(Op.STACK_GUARD, graph.size(load)) : NONE;
}
