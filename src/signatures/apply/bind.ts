// Replaces registers and stack slots by C values: one for each parameter, argument and result.
import { valueSizeOf } from "../../abi/layout.ts";
import { type Block, type Call, Exit } from "../../ir/function.ts";
import { NONE, type Value } from "../../ir/graph.ts";
import { liveCalls, returnOps } from "../../lift/calls.ts";
import { Op } from "../../pcode/opcode.ts";
import type { CallSite, CallTarget, FunctionState } from "../../state/environment.ts";
import { type Location, registerLocation, stackLocation } from "../../state/locations.ts";
import {
  type Carried,
  conventionOf,
  functionType,
  type Part,
  type Prototype,
  slotCountOf,
} from "../../state/prototype.ts";
import { roomAt } from "../local/result-buffer.ts";
import { LEAST_BUFFER_SIZE, type LocationUse, prototypeFor, type Signature, unnamedArguments } from "../signature.ts";

/** What the whole program has decided about one call whose callee does not say what it takes. */
export interface CallPlan {
  readonly passed: readonly Location[];
  readonly results: readonly LocationUse[];
  readonly isVariadic: boolean;
}

/** What the whole program has decided about one function. Plain data. */
export interface Plan {
  readonly calls: readonly (CallPlan | null)[];
  /** The inputs that matter. */
  readonly needs: readonly { readonly location: Location; readonly isReliedOn: boolean }[];
  /** The stack slots from the first that `Overflow` names up to this one are copied into the frame. */
  readonly varargsSlots: number;
  /** Why the C may not be exact. */
  readonly doubts: readonly string[];
}

export function bind(
  state: FunctionState,
  own: Prototype,
  plan: Plan,
  prototypeOf: (target: CallTarget) => Prototype | undefined,
): void {
  const { fn, sites } = state;
  const { graph } = fn;
  const buffers = new Map(liveCalls(fn).map((call) => [call, resultBufferOf(state, call, plan)]));
  for (const block of fn.blocks) {
    const ops = block.ops;
    block.ops = [];
    for (let at = 0; at < ops.length; at++) {
      block.ops.push(ops[at]);
      if (graph.opcode(ops[at]) !== Op.CALL) continue;
      const index = graph.extra(ops[at]);
      const results: Value[] = [];
      while (at + 1 < ops.length && graph.opcode(ops[at + 1]) === Op.RESULT) results.push(ops[++at]);
      graph.currentOrigin = graph.origin(fn.calls[index].value);
      const held = heldValues(state, fn.calls[index], sites[index], plan.calls[index]);
      sites[index].prototype = prototypeOfCall(
        state,
        fn.calls[index],
        sites[index],
        plan.calls[index],
        held,
        buffers,
        prototypeOf,
      );
      bindCall(state, block, fn.calls[index], sites[index].prototype, held, results);
    }
  }
  bindReturns(state, own);
  bindParameters(state, own, plan);
  for (const doubt of plan.doubts) state.findings.add("unsupported_operation", doubt, null);
  state.prototype = own;
}

/** A call through a pointer that gives its callee a hidden pointer gets a struct as large as the room there. */
function resultBufferOf(state: FunctionState, call: Call, plan: Plan): Signature["resultBuffer"] {
  const index = state.fn.graph.extra(call.value);
  const site = state.sites[index];
  const location = site.callee === null ? state.environment.locations.hiddenPointerOf(site.popped) : null;
  if (location === null || !plan.calls[index]?.passed.includes(location)) return null;
  const size = roomAt(state, heldValues(state, call, site, null).get(location) ?? NONE);
  return size === undefined || (location >= 0 && size < LEAST_BUFFER_SIZE) ? null : { location, size };
}

function heldValues(
  { fn, environment }: FunctionState,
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

function prototypeOfCall(
  state: FunctionState,
  call: Call,
  site: CallSite,
  plan: CallPlan | null,
  held: ReadonlyMap<Location, Value>,
  buffers: ReadonlyMap<Call, Signature["resultBuffer"]>,
  prototypeOf: (target: CallTarget) => Prototype | undefined,
): Prototype {
  const { locations } = state.environment;
  if (site.isExact && site.prototype !== null) return site.prototype;
  const passed = plan?.passed ?? [];
  let prototype = site.prototype ?? (site.callee === null ? undefined : prototypeOf(site.callee.target));
  if (prototype === undefined) {
    const isVariadic = plan?.isVariadic === true && passed.length > 0;
    const uses = (isVariadic ? passed.slice(0, 1) : passed).map((location) => ({
      location,
      size: heldSize(state, location, held.get(location) ?? NONE),
    }));
    const resultBuffer = buffers.get(call) ?? null;
    const signature: Signature = {
      parameters: uses,
      results: resultBuffer === null ? (plan?.results ?? []) : [],
      isExternallyCallable: true,
      stackPop: site.popped,
      isVariadic,
      resultBuffer,
    };
    prototype = prototypeFor(signature, locations);
    const reached = new Set(prototype.parameters.flatMap(({ parts }) => parts.map(({ location }) => location)));
    const isLost =
      uses.some(({ location }) => !reached.has(location) && location !== resultBuffer?.location) ||
      (signature.results.length > 0 && prototype.results.length === 0);
    const type = functionType(
      prototype.returnType,
      prototype.parameters.map((parameter) => parameter.type),
    );
    const popped =
      site.popped === 0 ? 0 : conventionOf(prototype, locations).place(type).stackPop - locations.convention.stackShift;
    if (isLost || popped !== site.popped)
      state.findings.add(
        "unsupported_operation",
        "no C prototype fits the registers and the stack of the call",
        call.address,
      );
  }
  if (prototype.namedCount === null) return prototype;
  return {
    ...prototype,
    parameters: [...prototype.parameters, ...unnamedArguments(prototype.parameters, passed, locations)],
  };
}

/** A `float` fills half of its register. */
function heldSize(
  { fn: { graph }, environment: { locations } }: FunctionState,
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

/** The C value whose parts lie in these locations. */
function gather(
  { builder }: FunctionState,
  { type, parts }: Carried,
  held: (location: Location) => Value | undefined,
): Value {
  const size = valueSizeOf(type);
  let value = NONE;
  for (const part of parts.toSorted((a, b) => a.shift - b.shift)) {
    const whole = held(part.location);
    let piece = builder.undefinedValue(part.size);
    if (whole !== undefined)
      piece =
        part.extension === "float"
          ? builder.make(Op.FLOAT_FLOAT2FLOAT, part.size, whole)
          : builder.resize(whole, part.size);
    value = value === NONE ? piece : builder.join(piece, value);
  }
  return value === NONE ? builder.undefinedValue(size) : builder.resize(value, size);
}

/** What a location of that size holds of a C value. */
function scatter(
  { builder, fn }: FunctionState,
  value: Value,
  { shift, size, extension }: Part,
  locationSize: number,
): Value {
  if (extension === "float") return builder.make(Op.FLOAT_FLOAT2FLOAT, locationSize, value);
  const piece = builder.slice(value, shift, Math.min(size, locationSize, fn.graph.size(value) - shift));
  return builder.make(extension === "sign" ? Op.INT_SEXT : Op.INT_ZEXT, locationSize, piece);
}

/** Replaces each of `old` by what the C values put in its location. */
function scatterAll(
  state: FunctionState,
  old: ReadonlyMap<Location, Value>,
  carried: readonly Carried[],
  values: readonly Value[],
): Set<Location> {
  const { graph } = state.fn;
  const reached = new Set<Location>();
  carried.forEach(({ parts }, at) => {
    for (const part of parts) {
      const value = old.get(part.location);
      reached.add(part.location);
      if (value !== undefined) graph.replace(value, scatter(state, values[at], part, graph.size(value)));
    }
  });
  return reached;
}

function bindCall(
  state: FunctionState,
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
  call.arguments = prototype.parameters.map(({ parts }) => locations.storageOf(parts[0]?.location ?? stackLocation(0)));
  const old = new Map(results.map((result) => [registerLocation(call.results[graph.extra(result)]), result]));
  const values = prototype.results.map(({ type }, at) =>
    graph.create(Op.RESULT, valueSizeOf(type), call.value, NONE, at),
  );
  if (block.exit !== Exit.Stop || results.length > 0) block.ops.push(...values);
  const reached = scatterAll(state, old, prototype.results, values);
  const first = registerLocation(locations.results[0] ?? locations.abi.stackPointer);
  for (const [location, result] of old) {
    if (!reached.has(location))
      graph.replace(
        result,
        buffer !== NONE && location === first ? buffer : builder.undefinedValue(graph.size(result)),
      );
  }
  call.results = prototype.results.flatMap(({ parts }) =>
    parts[0]?.location >= 0 ? [locations.register(parts[0].location)] : [],
  );
}

function bindReturns(state: FunctionState, own: Prototype): void {
  const { fn, environment } = state;
  const { graph } = fn;
  const held = fn.results.map(registerLocation);
  for (const op of returnOps(fn)) {
    const inputs = graph.list(op);
    graph.currentOrigin = graph.origin(op);
    graph.setList(
      op,
      own.results.map((carried) => gather(state, carried, (location) => inputs[held.indexOf(location)])),
    );
  }
  fn.results = own.results.flatMap(({ parts }) =>
    parts[0]?.location >= 0 ? [environment.locations.register(parts[0].location)] : [],
  );
}

function bindParameters(state: FunctionState, own: Prototype, plan: Plan): void {
  const { fn, builder, environment, varargs } = state;
  const { graph } = fn;
  const { locations } = environment;
  const { stackSlotSize } = locations.convention;
  const entry = fn.blocks[0];
  graph.currentOrigin = 0;
  const old = new Map<Location, Value>();
  const stale: Value[] = [];
  for (let value = 1 as Value; value < graph.count; value++) {
    if (graph.opcode(value) !== Op.INPUT) continue;
    stale.push(value);
    old.set(locations.locationOf(fn.inputs[graph.extra(value)]), value);
  }
  const slotAt = (slot: number): Value =>
    builder.withNumber(
      Op.INT_ADD,
      builder.leaf(Op.FRAME, locations.abi.stackPointer.size),
      BigInt(locations.firstIncoming + slot * stackSlotSize),
    );
  const namedSlots = own.namedCount === null ? plan.varargsSlots : Math.min(slotCountOf(own), plan.varargsSlots);
  for (let slot = varargs?.firstSlot ?? Infinity; slot < namedSlots; slot++) {
    const input = graph.create(Op.UNDEFINED, stackSlotSize, NONE, NONE, 0);
    old.set(stackLocation(slot), input);
    stale.push(input);
    entry.ops.push(graph.create(Op.STORE, 0, slotAt(slot), input, fn.dataSpace.index));
  }

  const parameters = own.parameters.map(({ type }, at) =>
    graph.intern(Op.INPUT, valueSizeOf(type), NONE, NONE, NONE, fn.inputs.length + at),
  );
  const firstParameter = fn.inputs.length;
  fn.inputs = [
    ...fn.inputs,
    ...own.parameters.map(({ parts }) => locations.storageOf(parts[0]?.location ?? stackLocation(0))),
  ];
  fn.firstParameter = firstParameter;
  const reached = scatterAll(state, old, own.parameters, parameters);
  if (own.namedCount !== null) {
    const hasSlots = varargs !== null && plan.varargsSlots > namedSlots;
    const wanted = [...plan.needs.map(({ location }) => location), ...(hasSlots ? [stackLocation(namedSlots)] : [])];
    const unnamed = unnamedArguments(own.parameters, wanted, locations).filter(
      ({ parts }) => parts[0].location >= 0 || !hasSlots,
    );
    const fetched = unnamed.map(({ type }) =>
      graph.createWithList(Op.NEXT_ARGUMENT, type.size, [], Number(type.kind === "float")),
    );
    entry.ops.push(...fetched);
    for (const location of scatterAll(state, old, unnamed, fetched)) reached.add(location);
    const count = builder.constant(4, BigInt(plan.varargsSlots - namedSlots));
    if (hasSlots) entry.ops.push(graph.createWithList(Op.VARARGS, 0, [slotAt(namedSlots), count]));
  }
  if (own.hiddenPointer !== null) {
    const pointer = old.get(own.hiddenPointer);
    if (pointer !== undefined) graph.replace(pointer, builder.leaf(Op.RESULT_BUFFER, graph.size(pointer)));
    reached.add(own.hiddenPointer);
  }
  for (const input of stale)
    if (graph.resolve(input) === input) graph.replace(input, builder.undefinedValue(graph.size(input)));
  for (const { location, isReliedOn } of plan.needs) {
    if (reached.has(location)) continue;
    const name =
      location < 0
        ? `stack cell ${stackLocation(location)}`
        : (environment.target.language.registerName(locations.register(location)) ?? "a register");
    state.findings.add(
      isReliedOn ? "undefined_input" : "unset_value",
      `the function reads ${name}, in which its calling convention passes nothing`,
      null,
    );
  }
  if (varargs !== null && fn.frame !== null) {
    const end = locations.firstIncoming + plan.varargsSlots * stackSlotSize;
    fn.frame = { ...fn.frame, size: Math.max(fn.frame.size, end - fn.frame.offset) };
  }
}
