// The passes `system-calls` and `late-system-calls`. A system call is lifted with every register that it might read.
// Once its number is known, it gets its name and keeps only its own arguments:
//
//     linux_syscall6(3, fd, rsi, rdx, r10, r8, r9)     becomes     sys_close(fd)
//
// A call whose number stays unknown loses the registers at its end that hold nothing for it.
//
// Layer: lift. It may import state and the layers before that.
import { cutAfter, reorderBlocks } from "../ir/edges.ts";
import { type Block, isEffect } from "../ir/function.ts";
import type { Value } from "../ir/graph.ts";
import { phiSources } from "../ir/walk.ts";
import { Op } from "../pcode/opcode.ts";
import { type Helper, helperNamed, registerHelper, type SystemCalls } from "../processors/helpers/helper.ts";
import type { Parts } from "../state/function-state.ts";

type State = Parts<"fn" | "builder" | "environment">;

/** `isLast`: no more numbers will become known. */
export function nameSystemCalls(state: State, isLast: boolean): boolean {
  const { fn, environment } = state;
  const { graph, opaqueNames } = fn;
  const { language } = environment.target;
  if (opaqueNames.length === 0) return false;
  let hasChanged = false;
  const exits = new Map<Block, number>();
  for (const block of fn.blocks) {
    for (const [at, op] of block.ops.entries()) {
      if (graph.opcode(op) !== Op.CALLOTHER) continue;
      const helper = helperNamed(language, opaqueNames[graph.extra(op)]);
      const [number, ...given] = graph.list(op);
      const chosen =
        helper?.systemCalls && choose(state, helper.systemCalls, lastStored(state, block, number), given, isLast);
      if (chosen !== undefined) {
        opaqueNames[graph.extra(op)] = registerHelper(language, chosen.helper);
        graph.setList(op, chosen.inputs);
        hasChanged = true;
      }
      // The passes that follow the stack pointer expect every move of it to be still there.
      if (isLast && (chosen?.helper ?? helper)?.neverReturns && !exits.has(block)) exits.set(block, at + 1);
    }
  }
  for (const [block, count] of exits) cutAfter(graph, block, count);
  if (exits.size > 0) reorderBlocks(fn);
  return hasChanged || exits.size > 0;
}

/** Unoptimised code passes the number through a slot, which stays in memory if the frame's address is taken. */
function lastStored({ fn: { graph }, builder }: State, { ops }: Block, value: Value): Value {
  const offset = graph.opcode(value) === Op.LOAD ? builder.frameOffset(graph.left(value)) : undefined;
  if (offset === undefined) return value;
  for (let at = ops.indexOf(value) - 1; at >= 0; at--) {
    const op = ops[at];
    if (!isEffect(graph, op)) continue;
    const place = graph.opcode(op) === Op.STORE ? builder.frameOffset(graph.left(op)) : undefined;
    if (place === undefined) break;
    const stored = graph.right(op);
    if (place === offset && graph.size(stored) === graph.size(value)) return graph.isConstant(stored) ? stored : value;
    if (place < offset + graph.size(value) && offset < place + graph.size(stored)) break;
  }
  return value;
}

function choose(
  state: State,
  calls: SystemCalls,
  number: Value,
  given: readonly Value[],
  isLast: boolean,
): { helper: Helper; inputs: Value[] } | undefined {
  const { graph } = state.fn;
  const named = graph.isConstant(number) ? calls.named(graph.number(number)) : undefined;
  if (named !== undefined) {
    // With no stack of its own, a `clone` is a `fork`.
    const isFork = named.name === "sys_clone" && graph.isNumber(given[1], 0);
    const helper = isFork ? { ...named, name: "sys_clone_on_same_stack", leavesC: false } : named;
    const zero = state.builder.smallConstant(graph.size(number), 0);
    const inputs = given
      .slice(0, named.parameters.length)
      .map((value) => (named.hasOptionalArguments && holdsNothing(state, value) ? zero : value));
    return { helper, inputs };
  }
  if (!isLast) return undefined;
  const count = countArguments(state, number, given);
  return { helper: calls.numbered(count), inputs: [number, ...given.slice(0, count)] };
}

/**
 * A wrapper such as `syscall(number, a, b)` moves each parameter down by one register. The register that `b` came in
 * still holds it, and those after that hold what they held on entry: none of them is an argument.
 */
function countArguments(state: State, number: Value, given: readonly Value[]): number {
  const { graph } = state.fn;
  // Where even the number comes in a register that is no parameter, the caller has set them all.
  if (holdsNothing(state, number)) return given.length;
  const unset = given.findIndex((value) => holdsNothing(state, value));
  const set = unset < 0 ? given : given.slice(0, unset);
  const isInput = (value: Value): boolean => graph.opcode(value) === Op.INPUT;
  const repeated = set.findIndex(
    (value, at) => value === (at === 0 ? number : set[at - 1]) && set.slice(at).every(isInput),
  );
  return repeated < 0 ? set.length : repeated;
}

/** It is undefined on every path, or what a register held on entry that is no parameter. */
function holdsNothing({ fn, environment }: State, value: Value): boolean {
  const { graph } = fn;
  const { locations } = environment;
  return phiSources(fn, [value]).every((source) => {
    const whole = graph.opcode(source) === Op.SUBPIECE ? graph.left(source) : source;
    if (graph.opcode(whole) !== Op.INPUT) return graph.opcode(whole) === Op.UNDEFINED;
    const storage = fn.inputs[graph.extra(whole)];
    return storage.kind === "register" && (locations.maskOf(storage.register) & locations.argumentMask) === 0;
  });
}
