// The pass `thread-locals`. Code reaches a thread-local variable in one of three ways, none of which C can write:
//
//     __tls_get_addr(&got_entry)        (descriptor->function)(descriptor)        thread pointer + offset
//
// Each becomes the SYMBOL of the variable, or of the file's thread-local block, plus an offset. The ABI is that of
// Drepper, "ELF Handling For Thread-Local Storage".
//
// Layer: lift. It may import state and the layers before that.

import type { Block } from "../ir/function.ts";
import { NONE, type Value } from "../ir/graph.ts";
import { Op } from "../pcode/opcode.ts";
import type { Editor } from "../simplify/editor.ts";
import { type CallTarget, type LoaderSlot, THREAD_BLOCK } from "../state/environment.ts";
import type { Parts } from "../state/function-state.ts";
import { registerLocation } from "../state/locations.ts";
import { symbolValue } from "./linkage.ts";

type State = Parts<"fn" | "builder" | "environment" | "sites">;

type ThreadLocalSlot = LoaderSlot & { kind: "thread-local" };

export function threadLocalAddress(
  state: Parts<"fn" | "builder" | "environment">,
  slot: ThreadLocalSlot,
  offset: bigint,
): Value {
  return state.builder.withNumber(Op.INT_ADD, symbolValue(state, slot.name ?? THREAD_BLOCK), offset);
}

/** The distance from the thread pointer to an address. The code adds the pointer again, and the two cancel. */
export function fromThreadPointer({ builder, fn }: Editor, address: Value): Value {
  const size = fn.graph.size(address);
  return builder.make(Op.INT_SUB, size, address, builder.leaf(Op.THREAD_POINTER, size));
}

const THREAD_LOOKUPS = new Set(["__tls_get_addr", "___tls_get_addr", "__tls_get_addr_opt"]);

export function isThreadLookup(target: CallTarget | undefined): boolean {
  return typeof target === "string" && THREAD_LOOKUPS.has(target);
}

/** The thread-local descriptor whose function this is. That changes no register but its result. */
export function descriptorCalledBy(
  { fn: { graph }, environment }: Parts<"fn" | "environment">,
  target: Value,
): ThreadLocalSlot | undefined {
  const pointer = graph.opcode(target) === Op.LOAD ? graph.left(target) : NONE;
  const slot = graph.opcode(pointer) === Op.ADDRESS ? environment.loaderSlotAt(graph.number(pointer)) : undefined;
  return slot?.kind === "thread-local" && slot.form === "descriptor" ? slot : undefined;
}

export function resolveThreadLocals(state: State): boolean {
  const { fn, builder, environment } = state;
  const hasReplaced = !environment.isBare && replaceLookups(state);
  if (environment.threadOffset === null) return hasReplaced;
  // In an executable, the file's own block lies at a fixed distance from the thread pointer.
  const threadPointer = builder.withNumber(Op.INT_ADD, symbolValue(state, THREAD_BLOCK), -environment.threadOffset);
  fn.graph.replace(builder.leaf(Op.THREAD_POINTER, environment.target.abi.model.pointerSize), threadPointer);
  return true;
}

function replaceLookups(state: State): boolean {
  const { graph, blocks } = state.fn;
  let hasChanged = false;
  for (let index = 0; index < blocks.length; index++) {
    const block = blocks[index];
    for (let at = 0, { ops } = block; at < ops.length; at++) {
      const op = ops[at];
      const result = graph.opcode(op) === Op.CALL ? lookedUpBy(state, op) : NONE;
      if (result === NONE) continue;
      removeCall(state, block, op, result);
      hasChanged = true;
    }
  }
  return hasChanged;
}

/** What a call returns if it looks up a thread-local variable; NONE for any other call. */
function lookedUpBy(state: State, call: Value): Value {
  const { fn, environment, sites } = state;
  const { graph } = fn;
  const [target, ...inputs] = graph.list(call);
  const descriptor = descriptorCalledBy(state, target);
  if (descriptor !== undefined)
    return fromThreadPointer(state, threadLocalAddress(state, descriptor, descriptor.offset));
  if (!isThreadLookup(sites[graph.extra(call)].callee?.target)) return NONE;

  // The argument points to two words: the module, and the offset in its block.
  const { pointerSize } = environment.target.abi.model;
  for (const input of inputs) {
    const module = graph.opcode(input) === Op.ADDRESS ? environment.loaderSlotAt(graph.number(input)) : undefined;
    if (module?.kind !== "thread-local" || module.form !== "module") continue;
    const secondWord = graph.number(input) + BigInt(pointerSize);
    const relocated = environment.loaderSlotAt(secondWord);
    if (relocated?.kind === "thread-local") return threadLocalAddress(state, module, relocated.offset);
    const stored = environment.memory.readInteger(secondWord, pointerSize, fn.dataSpace.isBigEndian) ?? 0n;
    return threadLocalAddress(state, module, stored + environment.threadBlockBias);
  }
  return NONE;
}

/** The first result register gets `returned`. The others keep what they held, as a descriptor's function promises. */
function removeCall({ fn, builder, environment }: State, block: Block, op: Value, returned: Value): void {
  const { graph } = fn;
  const { locations } = environment;
  const call = fn.calls[graph.extra(op)];
  const [target, ...inputs] = graph.list(op);
  for (const result of block.ops) {
    if (graph.opcode(result) !== Op.RESULT || graph.left(result) !== op) continue;
    const register = call.results[graph.extra(result)];
    const at = call.arguments.findIndex((storage) => locations.locationOf(storage) === registerLocation(register));
    const isKept = at >= 0 && graph.size(inputs[at]) === register.size && inputs[at] !== target;
    const kept = isKept ? inputs[at] : builder.undefinedValue(register.size);
    const isFirst = register === locations.convention.integerResults[0];
    graph.replace(result, isFirst ? builder.resize(returned, register.size) : kept);
  }
  block.ops = block.ops.filter((other) => other !== op);
}
