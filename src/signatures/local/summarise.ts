// Writes a function's `Summary`, once the local passes are done.
//
// Layer: signatures. It may import frame and the layers before that.

import { isStray } from "../../frame/accesses.ts";
import type { Call, FunctionIr } from "../../ir/function.ts";
import type { Value } from "../../ir/graph.ts";
import { callIndexOf, inputRegisterOf } from "../../ir/match.ts";
import { liveCalls, liveValues, operandsOf, returnOps } from "../../ir/walk.ts";
import { Op } from "../../pcode/opcode.ts";
import type { Editor } from "../../simplify/editor.ts";
import type { Parts } from "../../state/function-state.ts";
import { isOnStack, registerLocation } from "../../state/locations.ts";
import { locationsIn } from "../../state/prototype.ts";
import type { RegisterUse } from "../../state/register-use.ts";
import { type CallSummary, FROM_CALLER, type InputSummary, NO_SOURCE, type Summary } from "../summary.ts";
import { classifyRegisters } from "./call-registers.ts";
import { findPairs } from "./pairs.ts";
import { findResultBuffer } from "./result-buffer.ts";
import { findResultEvidence, heldRegister } from "./results.ts";
import { certainDemand, ValueIds } from "./value-ids.ts";

type State = Parts<"fn" | "builder" | "environment" | "sites" | "stack">;

export function summarise(state: State, useAtExit: RegisterUse): Summary {
  const { fn, stack } = state;
  const { graph } = fn;
  const evidence = findResultEvidence(state, useAtExit);
  const values = liveValues(fn);
  const ids = new ValueIds(state, values, certainDemand(state));
  const { inputValues, resultsByCall, readDirectly, addresses, symbols } = survey(state, values, ids);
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

  const uses = ids.finish(readDirectly);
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
  /** The inputs and results that some operation computes with, rather than merging or passing them on. */
  readonly readDirectly: Set<Value>;
  readonly addresses: Set<bigint>;
  readonly symbols: Set<string>;
}

function survey({ fn, sites }: Parts<"fn" | "sites">, values: readonly Value[], ids: ValueIds): Survey {
  const { graph } = fn;
  const found: Survey = {
    inputValues: [],
    resultsByCall: fn.calls.map(() => []),
    readDirectly: new Set(),
    addresses: new Set(),
    symbols: new Set(),
  };
  for (const value of values) {
    const opcode = graph.opcode(value);
    const register = opcode === Op.RESULT ? heldRegister(fn, value) : null;
    if (register !== null)
      found.resultsByCall[callIndexOf(graph, value)].push(registerLocation(register), ids.of(value));
    if (opcode === Op.INPUT) found.inputValues.push(value);

    const site = opcode === Op.CALL ? sites[graph.extra(value)] : undefined;
    // Calling a function is not taking its address.
    const operands = site?.callee ? graph.list(value).slice(1) : operandsOf(fn, value);
    const isComputing = site === undefined ? opcode !== Op.MULTIEQUAL && opcode !== Op.RETURN : site.isExact;
    for (const operand of operands) {
      const kind = graph.opcode(operand);
      if (isComputing && (kind === Op.INPUT || kind === Op.RESULT)) found.readDirectly.add(operand);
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
  const users = values.filter((value) => mayComputeWithInput(fn, value));
  return inputs.map((value) => {
    const isFloatCount = inputRegisterOf(fn, value) === locations.convention.variadic.floatCountRegister;
    return {
      location: locations.locationOf(fn.inputs[fn.graph.extra(value)]),
      valueId: ids.of(value),
      isReliedOn: !isStray(state, value) || (!isFloatCount && isComputedWith(state, value, users)),
      pair: halves.get(value),
    };
  });
}

function summariseCall(state: State, call: Call, results: readonly number[], ids: ValueIds): CallSummary {
  const { graph } = state.fn;
  const { locations } = state.environment;
  const site = state.sites[graph.extra(call.value)];
  const [target, ...held] = graph.list(call.value);
  const passed = call.arguments.map((storage) => locations.locationOf(storage));
  // There is nothing to decide about the arguments of an exact call.
  const undecided = site.isExact ? [] : passed;
  const pairs: number[] = [];
  for (const [at, location] of undecided.entries()) {
    const valueId = ids.ofUse(held[at]);
    if (valueId !== 0 || (locations.bitOf(location) & locations.argumentMask) === 0) pairs.push(location, valueId);
  }
  return {
    target: site.callee?.target ?? null,
    isTail: call.isTail,
    isFinal: site.callee?.isNoreturn ?? false,
    popped: site.popped,
    declared: site.prototype === null ? null : locationsIn(site.prototype.parameters),
    isExact: site.isExact,
    ...classifyRegisters(state, site, undecided, held, target),
    slotCount: passed.filter(isOnStack).length,
    filledSlots: site.filledSlots,
    arguments: pairs,
    results,
  };
}

function sourceTable(
  count: number,
  inputs: readonly InputSummary[],
  resultsByCall: readonly (readonly number[])[],
): Int32Array {
  const sources = new Int32Array(2 * count).fill(NO_SOURCE);
  for (const { valueId, location } of inputs) sources.set([FROM_CALLER, location], 2 * valueId);
  for (const [call, pairs] of resultsByCall.entries()) {
    for (let at = 0; at < pairs.length; at += 2) sources.set([call, pairs[at]], 2 * pairs[at + 1]);
  }
  return sources;
}

/** A quick filter for `isComputedWith`. */
function mayComputeWithInput(fn: FunctionIr, value: Value): boolean {
  const { graph } = fn;
  const opcode = graph.opcode(value);
  if (opcode === Op.RETURN || opcode === Op.SELECT || opcode === Op.PIECE || opcode === Op.MULTIEQUAL) return false;
  const isOfInput = (operand: Value): boolean => {
    const kind = graph.opcode(operand);
    return kind === Op.INPUT || ((kind === Op.SUBPIECE || kind === Op.INT_ZEXT) && isOfInput(graph.left(operand)));
  };
  return opcode === Op.CALL ? isOfInput(graph.list(value)[0]) : operandsOf(fn, value).some(isOfInput);
}

/** Whether the code does more with an input than save it in the frame. `users` come each after its operands. */
function isComputedWith({ fn, builder }: Editor, input: Value, users: readonly Value[]): boolean {
  const { graph } = fn;
  const parts = [input];
  for (const value of users) {
    const opcode = graph.opcode(value);
    const operands = opcode === Op.CALL ? graph.list(value).slice(0, 1) : operandsOf(fn, value);
    if (!operands.some((operand) => parts.includes(operand))) continue;
    if (opcode === Op.SUBPIECE || opcode === Op.INT_ZEXT) parts.push(value);
    else if (opcode !== Op.STORE || builder.frameOffset(graph.left(value)) === undefined) return true;
  }
  return false;
}
