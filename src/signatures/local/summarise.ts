// Writes a function's `Summary`, once the local passes are done.
//
// Layer: signatures. It may import frame and the layers before that.

import { EMPTY } from "../../containers/arrays.ts";
import { IntList } from "../../containers/int-list.ts";
import { findComputedInputs, isStray } from "../../frame/accesses.ts";
import type { Call } from "../../ir/function.ts";
import type { Value } from "../../ir/graph.ts";
import { callIndexOf, inputRegisterOf } from "../../ir/match.ts";
import { liveCalls, liveValues, returnOps } from "../../ir/walk.ts";
import { Op } from "../../pcode/opcode.ts";
import type { Parts } from "../../state/function-state.ts";
import { isOnStack, type Location, registerLocation } from "../../state/locations.ts";
import { locationsIn } from "../../state/prototype.ts";
import type { RegisterUse } from "../../state/register-use.ts";
import { type CallSummary, FROM_CALLER, type InputSummary, NO_SOURCE, type Summary } from "../summary.ts";
import { classifyRegisters } from "./call-registers.ts";
import { findPairs } from "./pairs.ts";
import { findResultBuffer, roomGivenBy } from "./result-buffer.ts";
import { findResultEvidence, heldRegister } from "./results.ts";
import { certainDemand, ValueIds } from "./value-ids.ts";

type State = Parts<"fn" | "builder" | "environment" | "sites" | "stack">;

export function summarise(state: State, useAtExit: RegisterUse): Summary {
  const { fn, stack } = state;
  const { graph } = fn;
  const evidence = findResultEvidence(state, useAtExit);
  const values = liveValues(fn);
  const ids = new ValueIds(state, values, certainDemand(state));
  const { inputValues, resultsByCall, isReadDirectly, addresses, symbols } = survey(state, values, ids);
  const inputs = summariseInputs(state, inputValues, values, ids);

  const calls: (CallSummary | null)[] = fn.calls.map(() => null);
  for (const call of liveCalls(fn)) {
    const index = graph.extra(call.value);
    calls[index] = summariseCall(state, call, resultsByCall[index], ids);
  }

  const returns = returnOps(fn);
  const returned: number[] = [];
  for (const op of returns) {
    for (const [at, value] of graph.list(op).entries()) {
      if (ids.ofUse(value) !== 0) returned.push(registerLocation(fn.results[at]), ids.of(value));
    }
  }

  const uses = ids.finish(isReadDirectly);
  return {
    inputs,
    calls,
    evidence,
    returned,
    ...uses,
    sources: sourceTable(uses.demand.length, inputs, resultsByCall),
    stackPop: stack.stackPop,
    isUnoptimised: stack.isUnoptimised,
    isNoreturn: returns.length === 0 && fn.missingCode.size === 0,
    varargs: stack.varargs,
    resultBuffer: findResultBuffer(state, inputValues, values),
    addresses: [...addresses],
    symbols: [...symbols],
  };
}

/** What one walk over the live values finds. */
interface Survey {
  readonly inputValues: Value[];
  /** For each call: pairs of a location and the id of the result in it. */
  readonly resultsByCall: number[][];
  /** By value: whether some operation computes with it, rather than merging it or passing it on. */
  readonly isReadDirectly: Uint8Array;
  readonly addresses: Set<bigint>;
  readonly symbols: Set<string>;
}

function survey({ fn, sites }: Parts<"fn" | "sites">, values: readonly Value[], ids: ValueIds): Survey {
  const { graph } = fn;
  const found: Survey = {
    inputValues: [],
    resultsByCall: fn.calls.map(() => []),
    isReadDirectly: new Uint8Array(graph.count),
    addresses: new Set(),
    symbols: new Set(),
  };
  for (let at = 0; at < values.length; at++) {
    const value = values[at];
    const opcode = graph.opcode(value);
    const register = opcode === Op.RESULT ? heldRegister(fn, value) : null;
    if (register !== null)
      found.resultsByCall[callIndexOf(graph, value)].push(registerLocation(register), ids.of(value));
    if (opcode === Op.INPUT) found.inputValues.push(value);

    const site = opcode === Op.CALL ? sites[graph.extra(value)] : undefined;
    // Calling a function is not taking its address.
    const first = site?.callee ? 1 : 0;
    const isComputing = site === undefined ? opcode !== Op.MULTIEQUAL && opcode !== Op.RETURN : site.isExact;
    for (let index = first, count = graph.inputCount(value); index < count; index++) {
      const operand = graph.input(value, index);
      const kind = graph.opcode(operand);
      if (isComputing) found.isReadDirectly[operand] = 1;
      if (kind === Op.ADDRESS) found.addresses.add(graph.number(operand));
      if (kind === Op.SYMBOL) found.symbols.add(fn.symbols[graph.extra(operand)]);
    }
  }
  return found;
}

function summariseInputs(
  state: State,
  inputs: readonly Value[],
  values: readonly Value[],
  ids: ValueIds,
): InputSummary[] {
  const { fn } = state;
  const { locations } = state.environment;
  const halves = findPairs(state, values);
  const isComputedWith = findComputedInputs(state, values);
  return inputs.map((value) => {
    const isFloatCount = inputRegisterOf(fn, value) === locations.convention.variadic.floatCountRegister;
    return {
      location: locations.locationOf(fn.inputs[fn.graph.extra(value)]),
      valueId: ids.of(value),
      isReliedOn: !isStray(state, value) || (!isFloatCount && isComputedWith[value] === 1),
      isOnlySaved: ids.demand[value] > 0 && isComputedWith[value] === 0,
      pair: halves.get(value),
    };
  });
}

const pairs = new IntList();

function summariseCall(state: State, call: Call, results: readonly number[], ids: ValueIds): CallSummary {
  const { graph } = state.fn;
  const { locations } = state.environment;
  const site = state.sites[graph.extra(call.value)];
  const inputs = graph.list(call.value);
  const passed = locations.locationsOf(call.arguments);
  // There is nothing to decide about the arguments of an exact call.
  const undecided = site.isExact ? EMPTY : passed;
  let slotCount = 0;
  for (let at = 0; at < passed.length; at++) if (isOnStack(passed[at])) slotCount++;
  pairs.length = 0;
  for (let at = 0; at < undecided.length; at++) {
    const valueId = ids.ofUse(inputs[at + 1]);
    if (valueId === 0 && (locations.bitOf(undecided[at]) & locations.argumentMask) !== 0) continue;
    pairs.push(undecided[at]);
    pairs.push(valueId);
  }
  const registers = classifyRegisters(state, site, undecided, inputs);
  const { written, leftover, consumed } = site.registerUse;
  return {
    target: site.callee?.target ?? null,
    isTail: call.isTail,
    isFinal: site.callee?.isNoreturn ?? false,
    popped: site.popped,
    declared: site.prototype === null ? null : locationsIn(site.prototype.parameters),
    isExact: site.isExact,
    filled: registers.filled,
    inherited: registers.inherited,
    untouched: registers.untouched,
    clobbered: registers.clobbered,
    deliberate: registers.deliberate,
    prepared: written & ~leftover & ~consumed & locations.alternateMask,
    room: roomGivenBy(state, call, registers.deliberate),
    handedOn: registers.handedOn,
    source: registers.source,
    announced: registers.announced,
    slotCount,
    filledSlots: site.filledSlots,
    touchedSlots: site.touchedSlots,
    arguments: pairs.toArray(),
    results: results.length === 0 ? EMPTY : results.slice(),
  };
}

function sourceTable(
  count: number,
  inputs: readonly InputSummary[],
  resultsByCall: readonly (readonly number[])[],
): Int32Array {
  const sources = new Int32Array(2 * count).fill(NO_SOURCE);
  const set = (valueId: number, source: number, location: Location): void => {
    sources[2 * valueId] = source;
    sources[2 * valueId + 1] = location;
  };
  for (const { valueId, location } of inputs) set(valueId, FROM_CALLER, location);
  for (let call = 0; call < resultsByCall.length; call++) {
    const results = resultsByCall[call];
    for (let at = 0; at < results.length; at += 2) set(results[at + 1], call, results[at]);
  }
  return sources;
}
