// Local evidence on the size of a struct that is returned through a hidden pointer.
//
// Usually that pointer is just a first parameter. But C cannot name it if it has a register of its own (AArch64's
// `x8`), or if the callee pops it (32-bit x86). The C must then return a struct too, and needs its size: the callee
// shows it by what it writes, and the caller by the room that it gives.
//
// Layer: signatures. It may import frame and the layers before that.

import { findAccesses } from "../../frame/accesses.ts";
import { findEscapes } from "../../frame/escapes.ts";
import type { Call } from "../../ir/function.ts";
import type { Value } from "../../ir/graph.ts";
import { operandsOf, phiSources, returnOps } from "../../ir/walk.ts";
import { Op } from "../../pcode/opcode.ts";
import type { Parts } from "../../state/function-state.ts";
import type { Location } from "../../state/locations.ts";
import { isOnStack } from "../../state/locations.ts";

/**
 * The room at a pointer into the frame, up to the next object. Undefined unless the function itself writes none of it.
 */
function roomAt(state: Parts<"fn" | "builder" | "stack">, pointer: Value): number | undefined {
  const { frame } = state.fn;
  const start = state.builder.frameOffset(pointer);
  if (start === undefined || frame === null) return undefined;
  const later = findEscapes(state).filter(({ offset }) => offset > start);
  const end = later.reduce((least, { offset }) => Math.min(least, offset), frame.offset + frame.size);
  const isWritten = findAccesses(state).some((access) => access.isStore && access.start >= start && access.start < end);
  return isWritten || end <= start ? undefined : end - start;
}

/** The room that a call gives its callee through such a pointer; 0 if none shows. `deliberate` is the call's mask. */
export function roomGivenBy(
  state: Parts<"fn" | "builder" | "environment" | "sites" | "stack">,
  call: Call,
  deliberate: number,
): number {
  const {
    fn,
    sites,
    environment: { locations },
  } = state;
  const location = locations.hiddenPointerOf(sites[fn.graph.extra(call.value)].popped);
  if (location === null || !(isOnStack(location) || deliberate & locations.bitOf(location))) return 0;
  const at = locations.locationsOf(call.arguments).indexOf(location);
  return at < 0 ? 0 : (roomAt(state, fn.graph.input(call.value, at + 1)) ?? 0);
}

export interface ResultBuffer {
  readonly location: Location;
  readonly size: number;
  /** Every use of the pointer is understood. */
  readonly isExact: boolean;
  /** The callees to which it hands the pointer on as their own. What they write comes on top. */
  readonly forwardedTo: readonly bigint[];
}

/** How many bytes an op touches at the pointer that is its operand number `at`, if that is fixed. */
function reachOf({ fn, sites }: Parts<"fn" | "sites">, op: Value, at: number): number | undefined {
  const { graph } = fn;
  const operands = operandsOf(fn, op);
  const times = (count: Value, size: number): number | undefined =>
    graph.isConstant(count) ? graph.lowBits(count) * size : undefined;
  switch (graph.opcode(op)) {
    case Op.LOAD:
      return graph.size(op);
    case Op.STORE:
      return at === 0 ? graph.size(operands[1]) : undefined;
    case Op.BLOCK_COPY:
      return times(operands[2], graph.lowBits(operands[3]));
    case Op.BLOCK_FILL:
      return times(operands[2], graph.size(operands[1]));
    case Op.CALL: {
      const callee = sites[graph.extra(op)].callee?.target;
      return callee === "memcpy" || callee === "memset" ? times(operands[3], 1) : undefined;
    }
    default:
      return undefined;
  }
}

/** What a function writes through its own hidden pointer. */
export function findResultBuffer(
  state: Parts<"fn" | "environment" | "sites" | "stack">,
  inputs: readonly Value[],
  values: readonly Value[],
): ResultBuffer | null {
  const { fn, environment, sites } = state;
  const { graph } = fn;
  const { locations } = environment;
  const location = locations.hiddenPointerOf(state.stack.stackPop);
  const pointer = inputs.find((input) => locations.locationOf(fn.inputs[graph.extra(input)]) === location);
  if (location === null || pointer === undefined) return null;
  // A function that pops one slot for another reason does not give it back.
  const isGivenBack = returnOps(fn).some((op) =>
    phiSources(fn, [graph.input(op, 0)]).some((value) => value === pointer || graph.opcode(value) === Op.RESULT),
  );
  if (isOnStack(location) && !isGivenBack) return null;
  const forwardedTo: bigint[] = [];
  const offsetOf = (address: Value): number | undefined => {
    if (address === pointer) return 0;
    const isSum = graph.opcode(address) === Op.INT_ADD && graph.left(address) === pointer;
    return isSum && graph.isConstant(graph.right(address)) ? graph.lowBits(graph.right(address)) : undefined;
  };
  let size = 0;
  let isExact = true;
  for (const user of values) {
    const operands = operandsOf(fn, user);
    const at = operands.findIndex((operand) => offsetOf(operand) !== undefined);
    if (at < 0 || offsetOf(user) !== undefined || graph.opcode(user) === Op.RETURN) continue;
    const callee = graph.opcode(user) === Op.CALL ? sites[graph.extra(user)].callee?.target : undefined;
    if (typeof callee === "bigint" && passesOnlyAt(state, user, location, pointer, offsetOf)) {
      forwardedTo.push(callee);
      continue;
    }
    const reach = reachOf(state, user, at);
    if (reach !== undefined) size = Math.max(size, (offsetOf(operands[at]) ?? 0) + reach);
    // The pointer may only be left in its register at a call that is given nothing.
    const isIdleCall =
      graph.opcode(user) === Op.CALL && (sites[graph.extra(user)].registerUse.written & locations.argumentMask) === 0;
    if (reach === undefined && !(isIdleCall && size > 0)) isExact = false;
  }
  return { location, size, isExact, forwardedTo };
}

/** Whether a call has the pointer in this location, and in no other anything that leads into its buffer. */
function passesOnlyAt(
  { fn, environment }: Parts<"fn" | "environment">,
  call: Value,
  location: Location,
  pointer: Value,
  offsetOf: (address: Value) => number | undefined,
): boolean {
  const passed = environment.locations.locationsOf(fn.calls[fn.graph.extra(call)].arguments);
  const inputs = fn.graph.list(call).slice(1);
  return inputs.every((input, at) => (passed[at] === location ? input === pointer : offsetOf(input) === undefined));
}
