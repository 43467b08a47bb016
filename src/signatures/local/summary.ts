// What the rest of the program needs to know of a function, before its calls have arguments. Plain data.

import { isStray } from "../../frame/accesses.ts";
import { findPairs } from "../../idioms/pairs.ts";
import { type FunctionIr, isEffect } from "../../ir/function.ts";
import type { Value } from "../../ir/graph.ts";
import { liveValues, nearestSource, operandsOf } from "../../ir/walk.ts";
import { liveCalls, returnOps } from "../../lift/calls.ts";
import { Op } from "../../pcode/opcode.ts";
import { ALL_BYTES, forEachDemand, propagateDemand } from "../../simplify/demand.ts";
import type { CallSite, CallTarget, FunctionState, VarargsArea } from "../../state/environment.ts";
import { type Location, type Locations, overlaps, registerLocation } from "../../state/locations.ts";
import { findResultBuffer, type ResultBuffer } from "./result-buffer.ts";
import { findResultEvidence, heldRegister, type ResultEvidence } from "./results.ts";

export interface CallSummary {
  /** Null for a call through a pointer. */
  readonly target: CallTarget | null;
  readonly isTail: boolean;
  /** It is known not to return. */
  readonly isFinal: boolean;
  readonly popped: number;
  /** The locations that its prototype names; null without one. */
  readonly declared: readonly Location[] | null;
  /** Its arguments are all known. */
  readonly isExact: boolean;
  /** The registers that hold something on every path. */
  readonly filled: number;
  /** Of those: the ones that hold the function's own argument on some path, and the ones that it never wrote. */
  readonly inherited: number;
  readonly untouched: number;
  /** The registers that an earlier call has spoilt on some path. */
  readonly clobbered: number;
  /** The registers that were written for nothing else. */
  readonly deliberate: number;
  /** The registers that hold results of the earlier call `source`, and have a meaning only if its callee gives one. */
  readonly handedOn: number;
  readonly source: number;
  /** How many float registers it says that it passes, as the caller of a variadic function does; else -1. */
  readonly announced: number;
  readonly slotCount: number;
  readonly filledSlots: number;
  /** Pairs of a location and the value id that it holds. An argument register whose value id would be none is left out. */
  readonly arguments: readonly number[];
  readonly results: readonly number[];
}

export interface InputSummary {
  readonly location: Location;
  readonly valueId: number;
  /** The code computes with it. Compilers also let any register stand for a variable that is not yet set. */
  readonly isReliedOn: boolean;
  /** It and the next location are the halves of one value. */
  readonly pair?: "integer" | "float";
}

export interface Summary {
  readonly inputs: readonly InputSummary[];
  /** By the index of the call; null for one that is never reached. */
  readonly calls: readonly (CallSummary | null)[];
  readonly evidence: readonly ResultEvidence[];
  /** Pairs of a location and a value id that a return gives it. */
  readonly returned: readonly number[];
  /** For each value id, the low bytes that are read whatever the calls pass and the function returns. Value id 0 is none. */
  readonly demand: Uint8Array;
  /** The `Role` of each value id. */
  readonly roles: Uint8Array;
  /** For each value id, a pair: the index of the call whose result it is, -1 for an input, or NO_SOURCE; and its location. */
  readonly sources: Int32Array;
  /** Value id n reads the triples (value id, more, most) from `edgeStarts[n]` up to `edgeStarts[n + 1]`. */
  readonly edgeStarts: Int32Array;
  readonly edges: Int32Array;
  readonly stackPop: number;
  readonly isUnoptimised: boolean;
  readonly isNoreturn: boolean;
  readonly varargs: VarargsArea | null;
  /** The bytes that it writes at fixed offsets from a pointer that may be its hidden result pointer. */
  readonly resultBuffer: ResultBuffer | null;
  /** The addresses and the symbols that it names, but for those of its direct calls. */
  readonly addresses: readonly bigint[];
  readonly symbols: readonly string[];
}

export const NO_SOURCE = -2;

/** What a value id does with its operands; for an input or a result, what is done with it. */
export enum Role {
  Computing,
  Moving,
  Merging,
}

/** Numbers the values through which an argument or a result may yet be needed. */
class ValueIds {
  readonly demand: Uint8Array;
  readonly #state: FunctionState;
  readonly #numbers: Int32Array;
  readonly #mayGrow: Uint8Array;
  readonly #values: Value[] = [0 as Value];

  constructor(state: FunctionState, values: readonly Value[], demand: Uint8Array) {
    const { fn } = state;
    const { graph } = fn;
    this.#state = state;
    this.demand = demand;
    this.#numbers = new Int32Array(graph.count);
    this.#mayGrow = new Uint8Array(graph.count);
    for (const value of values) {
      const opcode = graph.opcode(value);
      const isSource = opcode === Op.INPUT || opcode === Op.RESULT || opcode === Op.MULTIEQUAL;
      if (demand[value] >= graph.size(value)) continue;
      if (
        isSource ||
        this.#mayGrow[graph.left(value)] | this.#mayGrow[graph.right(value)] | this.#mayGrow[graph.operand(value, 2)]
      )
        this.#mayGrow[value] = 1;
    }
  }

  /** 0 if no further demand on the value can matter. */
  ofUse(value: Value): number {
    return this.#mayGrow[value] ? this.of(value) : 0;
  }

  of(value: Value): number {
    this.#numbers[value] ||= this.#values.push(value) - 1;
    return this.#numbers[value];
  }

  #roleOf(value: Value, readDirectly: ReadonlySet<Value>): Role {
    const opcode = this.#state.fn.graph.opcode(value);
    if (opcode === Op.INPUT || opcode === Op.RESULT) return readDirectly.has(value) ? Role.Computing : Role.Merging;
    if (opcode === Op.MULTIEQUAL) return Role.Merging;
    return opcode === Op.PIECE || opcode === Op.SUBPIECE ? Role.Moving : Role.Computing;
  }

  finish(readDirectly: ReadonlySet<Value>): Pick<Summary, "demand" | "roles" | "edgeStarts" | "edges"> {
    const starts = [0, 0];
    const edges: number[] = [];
    const add = (operand: Value, more: number, most: number): void => {
      if (this.#mayGrow[operand]) edges.push(this.of(operand), more, most);
    };
    for (let valueId = 1; valueId < this.#values.length; valueId++) {
      forEachDemand(this.#state.fn, this.#values[valueId], add);
      starts.push(edges.length);
    }
    return {
      demand: new Uint8Array(this.#values.map((value) => this.demand[value])),
      roles: new Uint8Array(this.#values.map((value) => this.#roleOf(value, readDirectly))),
      edgeStarts: Int32Array.from(starts),
      edges: Int32Array.from(edges),
    };
  }
}

export function summarise(state: FunctionState): Summary {
  const { fn, sites, environment } = state;
  const { graph } = fn;
  const { locations } = environment;
  const evidence = findResultEvidence(state);
  const values = liveValues(fn);
  const valueIds = new ValueIds(state, values, certainDemand(state));
  const results = fn.calls.map((): number[] => []);
  const addresses: bigint[] = [];
  const symbols: string[] = [];
  const inputValues: Value[] = [];
  const readDirectly = new Set<Value>();
  for (const value of values) {
    const opcode = graph.opcode(value);
    const register = opcode === Op.RESULT ? heldRegister(fn, value) : null;
    if (register !== null) results[graph.extra(graph.left(value))].push(registerLocation(register), valueIds.of(value));
    if (opcode === Op.INPUT) inputValues.push(value);
    const operands =
      opcode === Op.CALL
        ? graph.list(value).slice(sites[graph.extra(value)].callee === null ? 0 : 1)
        : operandsOf(fn, value);
    const isComputing =
      opcode === Op.CALL ? sites[graph.extra(value)].isExact : opcode !== Op.MULTIEQUAL && opcode !== Op.RETURN;
    for (const operand of operands) {
      if (isComputing && (graph.opcode(operand) === Op.INPUT || graph.opcode(operand) === Op.RESULT))
        readDirectly.add(operand);
      if (graph.opcode(operand) === Op.ADDRESS) addresses.push(graph.number(operand));
      if (graph.opcode(operand) === Op.SYMBOL) symbols.push(fn.symbols[graph.extra(operand)]);
    }
  }
  const halves = findPairs(state, values);
  const users = values.filter((value) => mayComputeWithInput(fn, value));
  const inputs = inputValues.map((value): InputSummary => {
    const input = fn.inputs[graph.extra(value)];
    const isCount = input.kind === "register" && input.register === locations.convention.variadic.floatCountRegister;
    const isReliedOn = !isStray(state, value) || (!isCount && isComputedWith(state, value, users));
    return {
      location: locations.locationOf(input),
      valueId: valueIds.of(value),
      isReliedOn,
      pair: halves.get(value),
    };
  });
  const calls: (CallSummary | null)[] = fn.calls.map(() => null);
  for (const call of liveCalls(fn)) {
    const index = graph.extra(call.value);
    const site = sites[index];
    const held = graph.list(call.value).slice(1);
    const passed = call.arguments.map((storage) => locations.locationOf(storage));
    const { isExact } = site;
    const pairs: number[] = [];
    for (let at = 0; at < passed.length && !isExact; at++) {
      const valueId = valueIds.ofUse(held[at]);
      if (valueId !== 0 || (locations.bitOf(passed[at]) & locations.argumentMask) === 0)
        pairs.push(passed[at], valueId);
    }
    calls[index] = {
      target: site.callee?.target ?? null,
      isTail: call.isTail,
      isFinal: site.callee?.isNoreturn ?? false,
      popped: site.popped,
      declared: site.prototype?.parameters.flatMap(({ parts }) => parts.map(({ location }) => location)) ?? null,
      isExact,
      ...classifyRegisters(state, site, isExact ? [] : passed, held, graph.list(call.value)[0]),
      slotCount: passed.filter((location) => location < 0).length,
      filledSlots: site.filledSlots,
      arguments: pairs,
      results: results[index],
    };
  }
  const returns = returnOps(fn);
  const returned = returns.flatMap((op) =>
    graph
      .list(op)
      .flatMap((value, at) => (valueIds.ofUse(value) ? [registerLocation(fn.results[at]), valueIds.of(value)] : [])),
  );
  const graphOfValueIds = valueIds.finish(readDirectly);
  const sources = new Int32Array(2 * graphOfValueIds.demand.length).fill(NO_SOURCE);
  const noteSource = (valueId: number, call: number, location: Location): void => {
    sources[2 * valueId] = call;
    sources[2 * valueId + 1] = location;
  };
  for (const { valueId, location } of inputs) noteSource(valueId, -1, location);
  for (const [call, pairs] of results.entries())
    for (let at = 0; at < pairs.length; at += 2) noteSource(pairs[at + 1], call, pairs[at]);
  return {
    inputs,
    calls,
    evidence,
    returned,
    ...graphOfValueIds,
    sources,
    stackPop: state.stackPop,
    isUnoptimised: state.isUnoptimised,
    isNoreturn: returns.length === 0 && fn.missingCode.size === 0,
    varargs: state.varargs,
    resultBuffer: findResultBuffer(state, inputValues, values),
    addresses: [...new Set(addresses)],
    symbols: [...new Set(symbols)],
  };
}

/** What branches, effects and the calls with a prototype read. */
function certainDemand({ fn, sites, environment }: FunctionState): Uint8Array {
  const { graph } = fn;
  return propagateDemand(fn, (ask) => {
    for (const { condition, ops } of fn.blocks) {
      ask(condition, ALL_BYTES);
      for (const op of ops) {
        const opcode = graph.opcode(op);
        if (opcode === Op.RETURN || !isEffect(graph, op)) continue;
        if (opcode !== Op.CALL) {
          forEachDemand(fn, op, (operand) => ask(operand, ALL_BYTES));
          continue;
        }
        const [target, ...held] = graph.list(op);
        const passed = fn.calls[graph.extra(op)].arguments.map((storage) => environment.locations.locationOf(storage));
        ask(target, ALL_BYTES);
        for (const { parts } of sites[graph.extra(op)].prototype?.parameters ?? []) {
          for (const { location, size, extension } of parts)
            ask(held[passed.indexOf(location)] ?? target, extension === "float" ? ALL_BYTES : size);
        }
      }
    }
  });
}

type Classes = Pick<
  CallSummary,
  "filled" | "inherited" | "untouched" | "clobbered" | "deliberate" | "handedOn" | "source" | "announced"
>;

function classifyRegisters(
  { fn, environment: { locations } }: FunctionState,
  { registerUse }: CallSite,
  passed: readonly Location[],
  held: readonly Value[],
  target: Value,
): Classes {
  const { graph } = fn;
  let supplied = 0;
  let handedOn = 0;
  let source = -1;
  let announced = -1;
  let holdsTarget = 0;
  passed.forEach((location, at) => {
    const bit = locations.bitOf(location);
    const value = held[at];
    if (bit === 0) return;
    if (locations.register(location) === locations.convention.variadic.floatCountRegister) {
      if (graph.isConstant(value) && (registerUse.unread & bit) !== 0) announced = graph.lowBits(value);
      return;
    }
    supplied |= bit;
    if (value === target) holdsTarget |= bit;
    const result = (registerUse.written & bit) === 0 ? nearestSource(fn, value) : value;
    const register =
      graph.opcode(result) === Op.RESULT && (registerUse.written & bit) === 0 ? heldRegister(fn, result) : null;
    if (register === null || !overlaps(register, locations.register(location))) return;
    handedOn |= bit;
    source = graph.extra(graph.left(result));
  });
  const filled = supplied & ~registerUse.leftover & ~handedOn & ~movedVectors(registerUse, locations);
  // Unoptimised code leaves the pointer that it calls in the register after the last argument.
  const isLast =
    (holdsTarget & locations.integerMask) !== 0 && (registerUse.unread & locations.integerMask) < holdsTarget;
  return {
    filled: isLast ? filled & ~holdsTarget : filled,
    inherited: registerUse.inherited & supplied,
    untouched: registerUse.inherited & supplied & ~registerUse.written,
    clobbered: registerUse.clobbered,
    deliberate: registerUse.unread & supplied,
    handedOn,
    source,
    announced: announced <= locations.floats.length ? announced : -1,
  };
}

/** The float registers that were last used whole, to copy or clear memory. */
function movedVectors({ written, unread, consumed }: CallSite["registerUse"], locations: Locations): number {
  let mask = 0;
  for (const [at, upper] of locations.upperHalves.entries()) {
    const bit = locations.maskOf(locations.floats[at]);
    if ((written & ~unread & ~consumed & locations.maskOf(upper)) !== 0 && (unread & bit) === 0) mask |= bit;
  }
  return mask;
}

function mayComputeWithInput(fn: FunctionIr, value: Value): boolean {
  const { graph } = fn;
  const opcode = graph.opcode(value);
  if (opcode === Op.RETURN || opcode === Op.SELECT || opcode === Op.PIECE || opcode === Op.MULTIEQUAL) return false;
  const isOfInput = (operand: Value): boolean => {
    const own = graph.opcode(operand);
    return own === Op.INPUT || ((own === Op.SUBPIECE || own === Op.INT_ZEXT) && isOfInput(graph.left(operand)));
  };
  return opcode === Op.CALL ? isOfInput(graph.list(value)[0]) : operandsOf(fn, value).some(isOfInput);
}

/** `users` are in order, each after its operands. */
function isComputedWith({ fn, builder }: FunctionState, input: Value, users: readonly Value[]): boolean {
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
