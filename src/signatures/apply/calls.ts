// Binds a function's calls: each gets a prototype, one operand for each parameter, and one RESULT for each result.
//
// The prototype is the callee's, if the callee is known. A call through a pointer gets one of its own, from what the
// plan says that it passes and reads.
//
// Layer: signatures. It may import frame and the layers before that.

import { valueSizeOf } from "../../abi/layout.ts";
import { functionType } from "../../abi/types.ts";
import { type Block, type Call, Exit } from "../../ir/function.ts";
import { NONE, type Value } from "../../ir/graph.ts";
import { liveCalls } from "../../ir/walk.ts";
import { Op } from "../../pcode/opcode.ts";
import type { CallSite } from "../../state/call-site.ts";
import type { CallTarget } from "../../state/environment.ts";
import type { Parts } from "../../state/function-state.ts";
import { isInRegister, type Location, type Locations, registerLocation } from "../../state/locations.ts";
import { conventionOf, locationsIn, type Prototype } from "../../state/prototype.ts";
import { roomAt } from "../local/result-buffer.ts";
import { type CallPlan, LEAST_BUFFER_SIZE, type Plan, type Signature } from "../signature.ts";
import { firstRegisters, firstStorages, gather, scatterAll } from "./parts.ts";
import { prototypeFor } from "./prototype.ts";
import { unnamedArguments } from "./unnamed.ts";

type State = Parts<"fn" | "builder" | "environment" | "sites" | "stack" | "findings">;

export type PrototypeOf = (target: CallTarget) => Prototype | undefined;

/** A call before it is bound. */
interface UnboundCall {
  readonly call: Call;
  readonly site: CallSite;
  readonly plan: CallPlan | null;
  /** The value in each location that it may pass. */
  readonly held: ReadonlyMap<Location, Value>;
  readonly resultBuffer: Signature["resultBuffer"];
}

export function bindCalls(state: State, plan: Plan, prototypeOf: PrototypeOf): void {
  const { fn, sites } = state;
  const { graph } = fn;
  // These look at the whole function, so they must come before it is taken apart.
  const buffers = new Map(liveCalls(fn).map((call) => [call, resultBufferOf(state, call, plan)]));
  for (const block of fn.blocks) {
    const ops = block.ops;
    block.ops = [];
    for (let at = 0; at < ops.length; at++) {
      block.ops.push(ops[at]);
      if (graph.opcode(ops[at]) !== Op.CALL) continue;
      const index = graph.extra(ops[at]);
      const [call, site] = [fn.calls[index], sites[index]];
      const results: Value[] = [];
      while (at + 1 < ops.length && graph.opcode(ops[at + 1]) === Op.RESULT) results.push(ops[++at]);
      graph.currentOrigin = graph.origin(call.value);
      const held = heldValues(state, call, site, plan.calls[index]);
      const unbound = { call, site, plan: plan.calls[index], held, resultBuffer: buffers.get(call) ?? null };
      site.prototype = prototypeOfCall(state, unbound, prototypeOf);
      bindCall(state, block, call, site.prototype, held, results);
    }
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
function prototypeFromCaller(state: State, { call, site, plan, held, resultBuffer }: UnboundCall): Prototype {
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

/** A call through a pointer that gives its callee a hidden pointer gets a struct as large as the room there. */
function resultBufferOf(state: State, call: Call, plan: Plan): Signature["resultBuffer"] {
  const index = state.fn.graph.extra(call.value);
  const site = state.sites[index];
  const location = site.callee === null ? state.environment.locations.hiddenPointerOf(site.popped) : null;
  if (location === null || !plan.calls[index]?.passed.includes(location)) return null;
  const size = roomAt(state, heldValues(state, call, site, null).get(location) ?? NONE);
  return size === undefined || (isInRegister(location) && size < LEAST_BUFFER_SIZE) ? null : { location, size };
}

/**
 * The value in each location that a call may pass. A call of an undeclared import keeps only those that its plan names.
 */
function heldValues(
  { fn, environment }: Parts<"fn" | "environment">,
  call: Call,
  site: CallSite,
  plan: CallPlan | null,
): Map<Location, Value> {
  const inputs = fn.graph.list(call.value);
  const held = new Map(
    call.arguments.map((storage, at) => [environment.locations.locationOf(storage), inputs[at + 1]]),
  );
  const isUnknown = site.prototype === null && plan !== null && typeof site.callee?.target === "string";
  if (isUnknown) for (const location of held.keys()) if (!plan.passed.includes(location)) held.delete(location);
  return held;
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

function bindCall(
  state: State,
  block: Block,
  call: Call,
  prototype: Prototype,
  held: ReadonlyMap<Location, Value>,
  results: readonly Value[],
): void {
  const { fn, builder, environment } = state;
  const { graph } = fn;
  const { locations } = environment;
  const inputs = prototype.parameters.map((carried) => gather(state, carried, (location) => held.get(location)));
  const buffer =
    prototype.hiddenPointer === null
      ? NONE
      : (held.get(prototype.hiddenPointer) ?? builder.undefinedValue(locations.abi.model.pointerSize));
  graph.setList(call.value, [graph.list(call.value)[0], ...inputs, ...(buffer === NONE ? [] : [buffer])]);
  call.arguments = firstStorages(prototype.parameters, locations);
  const old = new Map(results.map((result) => [registerLocation(call.results[graph.extra(result)]), result]));
  const values = prototype.results.map(({ type }, at) =>
    graph.create(Op.RESULT, valueSizeOf(type), call.value, NONE, at),
  );
  if (block.exit !== Exit.Stop || results.length > 0) block.ops.push(...values);
  const reached = scatterAll(state, old, prototype.results, values);
  // A callee hands its hidden result pointer back in the first result register. The other registers hold nothing.
  const first = registerLocation(locations.results[0] ?? locations.abi.stackPointer);
  for (const [location, result] of old) {
    if (!reached.has(location))
      graph.replace(
        result,
        buffer !== NONE && location === first ? buffer : builder.undefinedValue(graph.size(result)),
      );
  }
  call.results = firstRegisters(prototype.results, locations);
}
