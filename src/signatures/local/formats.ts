import { formatArguments } from "../../abi/library/format.ts";
import { isStray } from "../../frame/accesses.ts";
import { Exit } from "../../ir/function.ts";
import type { Value } from "../../ir/graph.ts";
import { postorder } from "../../ir/walk.ts";
import { liveCalls } from "../../lift/calls.ts";
import type { FlowFacts } from "../../lift/flow.ts";
import { Op } from "../../pcode/opcode.ts";
import type { FunctionState } from "../../state/environment.ts";
import { placePrototype, slotCountOf } from "../../state/prototype.ts";

const MAX_FORMAT_LENGTH = 8192;
const MAX_PROLOGUE_BLOCKS = 4;

/** A variadic function saves the float registers only if its caller says that it passes some. Ours always does. */
export function saveFloatsAlways(state: FunctionState): boolean {
  const { fn, builder, environment } = state;
  const { graph } = fn;
  if (environment.locations.convention.variadic.floatCountRegister === null) return false;
  const savesFloat = (op: Value): boolean => {
    const stored = graph.opcode(op) === Op.STORE ? graph.right(op) : op;
    const input = graph.opcode(stored) === Op.INPUT ? fn.inputs[graph.extra(stored)] : undefined;
    return input?.kind === "register" && environment.locations.floats.includes(input.register);
  };
  for (const block of fn.blocks.slice(0, MAX_PROLOGUE_BLOCKS)) {
    const side =
      block.exit === Exit.Branch
        ? block.successors.findIndex(({ ops, predecessors }) => predecessors.length === 1 && ops.some(savesFloat))
        : -1;
    if (side < 0) continue;
    const leaves = postorder(fn, [block.condition]).filter(
      (value) => graph.isPinned(value) || graph.opcode(value) === Op.INPUT,
    );
    if (!leaves.every((leaf) => isStray(state, leaf))) continue;
    block.condition = builder.constant(1, side === 0 ? 1n : 0n);
    return true;
  }
  return false;
}

/** Reads from its format string what each call of `printf` and its kin passes. True if one needs more stack slots. */
export function readFormats(state: FunctionState, facts: FlowFacts): boolean {
  const { fn, sites, environment } = state;
  const { graph } = fn;
  const { locations } = environment;
  let hasGrown = false;
  for (const call of liveCalls(fn)) {
    const site = sites[graph.extra(call.value)];
    const declared = site.callee?.declared;
    if (site.isExact || site.prototype === null || !declared?.format) continue;
    const location = site.prototype.parameters[declared.format.index]?.parts[0]?.location;
    const text = textAt(
      state,
      graph.list(call.value)[1 + call.arguments.findIndex((storage) => locations.locationOf(storage) === location)],
    );
    const unnamed = text === undefined ? undefined : formatArguments(text, declared.format.kind, locations.abi.model);
    const prototype = unnamed === undefined ? undefined : placePrototype(declared.type, unnamed, locations);
    if (prototype === undefined) continue;
    const slots = slotCountOf(prototype);
    if (slots > call.arguments.filter(({ kind }) => kind === "stack").length) {
      hasGrown ||= !facts.slotCounts.has(call.address);
      facts.slotCounts.set(call.address, slots);
    } else {
      site.prototype = prototype;
      site.isExact = true;
    }
  }
  return hasGrown;
}

function textAt({ fn: { graph }, environment }: FunctionState, pointer: Value): string | undefined {
  if (graph.opcode(pointer) !== Op.ADDRESS || !environment.isConstant(graph.number(pointer))) return undefined;
  const region = environment.memory.regionAt(graph.number(pointer));
  const start = Number(graph.number(pointer) - (region?.address ?? 0n));
  const bytes = region?.bytes.subarray(start, start + MAX_FORMAT_LENGTH);
  const end = bytes?.indexOf(0) ?? -1;
  return bytes === undefined || end < 0 ? undefined : String.fromCharCode(...bytes.subarray(0, end));
}
