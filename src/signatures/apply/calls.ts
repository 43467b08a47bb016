// Binds a function's calls: each gets a prototype, one operand for each parameter, and one RESULT for each result.
//
// The prototype is the callee's, if the callee is known. A call through a pointer gets one of its own, from what the
// plan says that it passes and reads.
//
// Layer: signatures. It may import frame and the layers before that.

import { valueSizeOf } from "../../abi/layout.ts";
import { functionType } from "../../abi/types.ts";
import { IntList } from "../../containers/int-list.ts";
import { type Block, type Call, Exit, HARMLESS } from "../../ir/function.ts";
import { NONE, newValueList, type Value } from "../../ir/graph.ts";
import { Op } from "../../pcode/opcode.ts";
import type { CallSite } from "../../state/call-site.ts";
import type { CallTarget } from "../../state/environment.ts";
import type { Parts } from "../../state/function-state.ts";
import { type Location, type Locations, registerLocation } from "../../state/locations.ts";
import { conventionOf, locationsIn, type Prototype } from "../../state/prototype.ts";
import type { CallPlan, Plan, Signature } from "../signature.ts";
import { firstRegisters, firstStorages, gather, scatterTo } from "./parts.ts";
import { prototypeFor } from "./prototype.ts";
import { unnamedArguments } from "./unnamed.ts";

type State = Parts<"fn" | "builder" | "environment" | "sites" | "stack" | "findings">;

export type PrototypeOf = (target: CallTarget) => Prototype | undefined;

/** A call before it is bound. */
interface UnboundCall {
  readonly call: Call;
  readonly site: CallSite;
  readonly plan: CallPlan | null;
  readonly held: HeldValues;
}

/** The ops of the block at hand, as far as it is bound. */
const bound = new IntList<Value>();
/** The RESULTs that lifting gave the call at hand. */
const oldResults = new IntList<Value>();

export function bindCalls(state: State, plan: Plan, prototypeOf: PrototypeOf): void {
  const { fn, sites } = state;
  const { graph } = fn;
  for (let place = 0; place < fn.blocks.length; place++) {
    const block = fn.blocks[place];
    const { ops } = block;
    const countBefore = graph.count;
    bound.length = 0;
    for (let at = 0; at < ops.length; at++) {
      bound.push(ops[at]);
      if (graph.opcode(ops[at]) !== Op.CALL) continue;
      const index = graph.extra(ops[at]);
      const call = fn.calls[index];
      const site = sites[index];
      oldResults.length = 0;
      while (at + 1 < ops.length && graph.opcode(ops[at + 1]) === Op.RESULT) oldResults.push(ops[++at]);
      graph.currentOrigin = graph.origin(call.value);
      const held = new HeldValues(state, call, site, plan.calls[index]);
      const unbound = { call, site, plan: plan.calls[index], held };
      site.prototype = prototypeOfCall(state, unbound, prototypeOf);
      bindCall(state, block, call, site.prototype, held);
    }
    if (graph.count > countBefore || bound.length !== ops.length) block.ops = bound.toArray();
  }
}

function prototypeOfCall(state: State, unbound: UnboundCall, prototypeOf: PrototypeOf): Prototype {
  const { site, plan } = unbound;
  if (site.isExact && site.prototype !== null) return site.prototype;
  const known = site.prototype ?? (site.callee === null ? undefined : prototypeOf(site.callee.target));
  const prototype = known ?? prototypeFromCaller(state, unbound);
  if (prototype.namedCount === null) return prototype;
  const unnamed = unnamedArguments(prototype.parameters, plan?.passed ?? [], state.environment.locations);
  return { ...prototype, parameters: [...prototype.parameters, ...unnamed] };
}

/** Flags the function if no C prototype does just what the call does. */
function prototypeFromCaller(state: State, { call, site, plan, held }: UnboundCall): Prototype {
  const resultBuffer = plan?.resultBuffer ?? null;
  const { locations } = state.environment;
  const passed = plan?.passed ?? [];
  const isVariadic = plan?.isVariadic === true && passed.length > 0;
  const named = isVariadic ? passed.slice(0, 1) : passed;
  const signature: Signature = {
    parameters: named.map((location) => ({ location, size: heldSize(state, location, held.get(location) ?? NONE) })),
    results: resultBuffer === null ? (plan?.results ?? []) : [],
    isExternallyCallable: true,
    stackPop: site.popped,
    isVariadic,
    resultBuffer,
  };
  const prototype = prototypeFor(signature, locations);

  const reached = locationsIn(prototype.parameters);
  const passesAll = named.every((location) => reached.includes(location) || location === resultBuffer?.location);
  const returnsAll = signature.results.length === 0 || prototype.results.length > 0;
  const popsAlike = site.popped === 0 || site.popped === poppedByCallee(prototype, locations);
  if (!passesAll || !returnsAll || !popsAlike) {
    state.findings.add(
      "unsupported_operation",
      "no C prototype fits the registers and the stack of the call",
      call.address,
    );
  }
  return prototype;
}

function poppedByCallee(prototype: Prototype, locations: Locations): number {
  const parameters = prototype.parameters.map(({ type }) => type);
  const { stackPop } = conventionOf(prototype, locations).place(functionType(prototype.returnType, parameters));
  return stackPop - locations.convention.stackShift;
}

/**
 * The value in each location that a call may pass. A call of an undeclared import keeps only those that its plan names.
 */
class HeldValues {
  readonly #locations: readonly Location[];
  readonly #inputs: readonly Value[];
  readonly #kept: readonly Location[] | undefined;

  constructor({ fn, environment }: Parts<"fn" | "environment">, call: Call, site: CallSite, plan: CallPlan | null) {
    this.#locations = environment.locations.locationsOf(call.arguments);
    this.#inputs = fn.graph.list(call.value);
    this.#kept = site.prototype === null && typeof site.callee?.target === "string" ? plan?.passed : undefined;
  }

  get(location: Location): Value | undefined {
    const at = this.#locations.lastIndexOf(location);
    return at < 0 || this.#kept?.includes(location) === false ? undefined : this.#inputs[at + 1];
  }
}

/** The size of an argument: that of its location, but for a `float`, which fills half of its register. */
function heldSize(
  { fn: { graph }, environment: { locations } }: Parts<"fn" | "environment">,
  location: Location,
  value: Value,
): number {
  const whole = locations.sizeOf(location);
  if (!locations.isFloat(location) || whole !== 8 || locations.abi.model.pointerSize < 8) return whole;
  const isPartial = graph.opcode(value) === Op.PIECE && graph.size(graph.right(value)) === 4;
  const above = graph.opcode(graph.left(value)) === Op.SUBPIECE ? graph.left(graph.left(value)) : graph.left(value);
  const isSingle = isPartial
    ? graph.opcode(above) === Op.UNDEFINED
    : graph.opcode(value) === Op.INT_ZEXT && graph.size(graph.left(value)) === 4;
  // As a `double`, these bits would be a number too small for anyone to write.
  if (graph.isConstant(value)) return graph.number(value) > 0n && graph.number(value) >> 32n === 0n ? 4 : whole;
  return isSingle ? 4 : whole;
}

function bindCall(state: State, block: Block, call: Call, prototype: Prototype, held: HeldValues): void {
  const { fn, builder, environment } = state;
  const { graph } = fn;
  const { locations } = environment;
  const { parameters, hiddenPointer } = prototype;
  const inputs = newValueList(1 + parameters.length + (hiddenPointer === null ? 0 : 1));
  inputs[0] = graph.input(call.value, 0);
  for (let at = 0; at < parameters.length; at++) inputs[at + 1] = gather(state, parameters[at], held);
  const buffer =
    hiddenPointer === null
      ? NONE
      : (held.get(hiddenPointer) ?? builder.undefinedValue(locations.abi.model.pointerSize));
  if (buffer !== NONE) inputs[inputs.length - 1] = buffer;
  graph.setList(call.value, inputs);

  const values = newValueList(prototype.results.length);
  for (let at = 0; at < values.length; at++) {
    values[at] = graph.create(Op.RESULT, valueSizeOf(prototype.results[at].type), call.value, NONE, at);
    if (block.exit !== Exit.Stop || oldResults.length > 0) bound.push(values[at]);
  }
  // A callee hands its hidden result pointer back in the first result register. The other registers hold nothing.
  const first = locations.results[0] ?? locations.abi.stackPointer;
  for (let at = 0; at < oldResults.length; at++) {
    const old = oldResults.get(at);
    const register = call.results[graph.extra(old)];
    let value = scatterTo(state, registerLocation(register), graph.size(old), prototype.results, values);
    if (value === NONE)
      value =
        buffer !== NONE && register === first
          ? buffer
          : builder.leaf(Op.UNDEFINED, graph.size(old), prototype.neverReturns ? HARMLESS : 0);
    graph.replace(old, value);
  }
  const starts = startsOf(prototype, locations);
  call.arguments = starts.arguments;
  call.results = starts.results;
}

const knownStarts = new WeakMap<Prototype, Pick<Call, "arguments" | "results">>();

/** Where each parameter and each result starts. All calls of one callee share these lists. */
function startsOf(prototype: Prototype, locations: Locations): Pick<Call, "arguments" | "results"> {
  let starts = knownStarts.get(prototype);
  if (starts === undefined) {
    starts = {
      arguments: firstStorages(prototype.parameters, locations),
      results: firstRegisters(prototype.results, locations),
    };
    knownStarts.set(prototype, starts);
  }
  return starts;
}
