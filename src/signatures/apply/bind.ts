// Replaces registers and stack cells by C values: one for each parameter, argument and result.
import { valueSizeOf } from "../../abi/layout.ts";
import { type Block, type Call, Exit } from "../../ir/function.ts";
import { NONE, type Value } from "../../ir/graph.ts";
import { liveCalls, returnOps } from "../../lift/calls.ts";
import { Op } from "../../pcode/opcode.ts";
import type { CallSite, CallTarget, Unit } from "../../state/environment.ts";
import { cellPort, type Port, registerPort } from "../../state/locations.ts";
import {
  type Carried,
  cellCountOf,
  conventionOf,
  functionType,
  type Part,
  type Prototype,
} from "../../state/prototype.ts";
import { roomAt } from "../local/result-buffer.ts";
import { LEAST_BUFFER_SIZE, type PortUse, prototypeFor, type Signature, unnamedArguments } from "../signature.ts";

/** What the whole program has decided about one call whose callee does not say what it takes. */
export interface CallPlan {
  readonly passed: readonly Port[];
  readonly results: readonly PortUse[];
  readonly isVariadic: boolean;
}

/** What the whole program has decided about one function. Plain data. */
export interface Plan {
  readonly calls: readonly (CallPlan | null)[];
  /** The inputs that matter. */
  readonly needs: readonly { readonly port: Port; readonly isReliedOn: boolean }[];
  /** The stack cells from the first that `Overflow` names up to this one are copied into the frame. */
  readonly overflowCells: number;
  /** Why the C may not be exact. */
  readonly doubts: readonly string[];
}

export function bind(
  unit: Unit,
  own: Prototype,
  plan: Plan,
  prototypeOf: (target: CallTarget) => Prototype | undefined,
): void {
  const { fn, sites } = unit;
  const { graph } = fn;
  const buffers = new Map(liveCalls(fn).map((call) => [call, resultBufferOf(unit, call, plan)]));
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
      const held = heldValues(unit, fn.calls[index], sites[index], plan.calls[index]);
      sites[index].prototype = prototypeOfCall(
        unit,
        fn.calls[index],
        sites[index],
        plan.calls[index],
        held,
        buffers,
        prototypeOf,
      );
      bindCall(unit, block, fn.calls[index], sites[index].prototype, held, results);
    }
  }
  bindReturns(unit, own);
  bindParameters(unit, own, plan);
  for (const doubt of plan.doubts) unit.findings.add("unsupported_operation", doubt, null);
  unit.prototype = own;
}

/** A call through a pointer that gives its callee a hidden pointer gets a struct as large as the room there. */
function resultBufferOf(unit: Unit, call: Call, plan: Plan): Signature["resultBuffer"] {
  const index = unit.fn.graph.extra(call.value);
  const site = unit.sites[index];
  const port = site.callee === null ? unit.environment.ports.hiddenPointerOf(site.popped) : null;
  if (port === null || !plan.calls[index]?.passed.includes(port)) return null;
  const size = roomAt(unit, heldValues(unit, call, site, null).get(port) ?? NONE);
  return size === undefined || (port >= 0 && size < LEAST_BUFFER_SIZE) ? null : { port, size };
}

function heldValues({ fn, environment }: Unit, call: Call, site: CallSite, plan: CallPlan | null): Map<Port, Value> {
  const inputs = fn.graph.list(call.value);
  const held = new Map(call.arguments.map((storage, at) => [environment.ports.portOf(storage), inputs[at + 1]]));
  const isUnknown = site.prototype === null && plan !== null && typeof site.callee?.target === "string";
  if (isUnknown) for (const port of held.keys()) if (!plan.passed.includes(port)) held.delete(port);
  return held;
}

function prototypeOfCall(
  unit: Unit,
  call: Call,
  site: CallSite,
  plan: CallPlan | null,
  held: ReadonlyMap<Port, Value>,
  buffers: ReadonlyMap<Call, Signature["resultBuffer"]>,
  prototypeOf: (target: CallTarget) => Prototype | undefined,
): Prototype {
  const { ports } = unit.environment;
  if (site.isExact && site.prototype !== null) return site.prototype;
  const passed = plan?.passed ?? [];
  let prototype = site.prototype ?? (site.callee === null ? undefined : prototypeOf(site.callee.target));
  if (prototype === undefined) {
    const isVariadic = plan?.isVariadic === true && passed.length > 0;
    const uses = (isVariadic ? passed.slice(0, 1) : passed).map((port) => ({
      port,
      size: heldSize(unit, port, held.get(port) ?? NONE),
    }));
    const resultBuffer = buffers.get(call) ?? null;
    const signature: Signature = {
      parameters: uses,
      results: resultBuffer === null ? (plan?.results ?? []) : [],
      isOpen: true,
      stackPop: site.popped,
      isVariadic,
      resultBuffer,
    };
    prototype = prototypeFor(signature, ports);
    const reached = new Set(prototype.parameters.flatMap(({ parts }) => parts.map(({ port }) => port)));
    const isLost =
      uses.some(({ port }) => !reached.has(port) && port !== resultBuffer?.port) ||
      (signature.results.length > 0 && prototype.results.length === 0);
    const type = functionType(
      prototype.returnType,
      prototype.parameters.map((parameter) => parameter.type),
    );
    const popped =
      site.popped === 0 ? 0 : conventionOf(prototype, ports).place(type).stackPop - ports.convention.stackShift;
    if (isLost || popped !== site.popped)
      unit.findings.add(
        "unsupported_operation",
        "no C prototype fits the registers and the stack of the call",
        call.address,
      );
  }
  if (prototype.namedCount === null) return prototype;
  return {
    ...prototype,
    parameters: [...prototype.parameters, ...unnamedArguments(prototype.parameters, passed, ports)],
  };
}

/** A `float` fills half of its register. */
function heldSize({ fn: { graph }, environment: { ports } }: Unit, port: Port, value: Value): number {
  const whole = ports.sizeOf(port);
  if (!ports.isFloat(port) || whole !== 8 || ports.abi.model.pointerSize < 8) return whole;
  const isPartial = graph.opcode(value) === Op.PIECE && graph.size(graph.right(value)) === 4;
  const above = graph.opcode(graph.left(value)) === Op.SUBPIECE ? graph.left(graph.left(value)) : graph.left(value);
  const isSingle = isPartial
    ? graph.opcode(above) === Op.UNDEFINED
    : graph.opcode(value) === Op.INT_ZEXT && graph.size(graph.left(value)) === 4;
  // As a `double`, these bits would be a number too small for anyone to write.
  if (graph.isConstant(value)) return graph.number(value) > 0n && graph.number(value) >> 32n === 0n ? 4 : whole;
  return isSingle ? 4 : whole;
}

/** The C value whose parts lie in these ports. */
function gather({ builder }: Unit, { type, parts }: Carried, held: (port: Port) => Value | undefined): Value {
  const size = valueSizeOf(type);
  let value = NONE;
  for (const part of parts.toSorted((a, b) => a.shift - b.shift)) {
    const whole = held(part.port);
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

/** What a port of that size holds of a C value. */
function scatter({ builder, fn }: Unit, value: Value, { shift, size, extension }: Part, portSize: number): Value {
  if (extension === "float") return builder.make(Op.FLOAT_FLOAT2FLOAT, portSize, value);
  const piece = builder.slice(value, shift, Math.min(size, portSize, fn.graph.size(value) - shift));
  return builder.make(extension === "sign" ? Op.INT_SEXT : Op.INT_ZEXT, portSize, piece);
}

/** Replaces each of `old` by what the C values put in its port. */
function scatterAll(
  unit: Unit,
  old: ReadonlyMap<Port, Value>,
  carried: readonly Carried[],
  values: readonly Value[],
): Set<Port> {
  const { graph } = unit.fn;
  const reached = new Set<Port>();
  carried.forEach(({ parts }, at) => {
    for (const part of parts) {
      const value = old.get(part.port);
      reached.add(part.port);
      if (value !== undefined) graph.replace(value, scatter(unit, values[at], part, graph.size(value)));
    }
  });
  return reached;
}

function bindCall(
  unit: Unit,
  block: Block,
  call: Call,
  prototype: Prototype,
  held: ReadonlyMap<Port, Value>,
  results: readonly Value[],
): void {
  const { fn, builder, environment } = unit;
  const { graph } = fn;
  const { ports } = environment;
  const inputs = prototype.parameters.map((carried) => gather(unit, carried, (port) => held.get(port)));
  const buffer =
    prototype.hiddenPointer === null
      ? NONE
      : (held.get(prototype.hiddenPointer) ?? builder.undefinedValue(ports.abi.model.pointerSize));
  graph.setList(call.value, [graph.list(call.value)[0], ...inputs, ...(buffer === NONE ? [] : [buffer])]);
  call.arguments = prototype.parameters.map(({ parts }) => ports.storageOf(parts[0]?.port ?? cellPort(0)));
  const old = new Map(results.map((result) => [registerPort(call.results[graph.extra(result)]), result]));
  const values = prototype.results.map(({ type }, at) =>
    graph.create(Op.RESULT, valueSizeOf(type), call.value, NONE, at),
  );
  if (block.exit !== Exit.Stop || results.length > 0) block.ops.push(...values);
  const reached = scatterAll(unit, old, prototype.results, values);
  const first = registerPort(ports.results[0] ?? ports.abi.stackPointer);
  for (const [port, result] of old) {
    if (!reached.has(port))
      graph.replace(result, buffer !== NONE && port === first ? buffer : builder.undefinedValue(graph.size(result)));
  }
  call.results = prototype.results.flatMap(({ parts }) => (parts[0]?.port >= 0 ? [ports.register(parts[0].port)] : []));
}

function bindReturns(unit: Unit, own: Prototype): void {
  const { fn, environment } = unit;
  const { graph } = fn;
  const held = fn.results.map(registerPort);
  for (const op of returnOps(fn)) {
    const inputs = graph.list(op);
    graph.currentOrigin = graph.origin(op);
    graph.setList(
      op,
      own.results.map((carried) => gather(unit, carried, (port) => inputs[held.indexOf(port)])),
    );
  }
  fn.results = own.results.flatMap(({ parts }) =>
    parts[0]?.port >= 0 ? [environment.ports.register(parts[0].port)] : [],
  );
}

function bindParameters(unit: Unit, own: Prototype, plan: Plan): void {
  const { fn, builder, environment, overflow } = unit;
  const { graph } = fn;
  const { ports } = environment;
  const { stackCellSize } = ports.convention;
  const entry = fn.blocks[0];
  graph.currentOrigin = 0;
  const old = new Map<Port, Value>();
  const stale: Value[] = [];
  for (let value = 1 as Value; value < graph.count; value++) {
    if (graph.opcode(value) !== Op.INPUT) continue;
    stale.push(value);
    old.set(ports.portOf(fn.inputs[graph.extra(value)]), value);
  }
  const cellAt = (cell: number): Value =>
    builder.withNumber(
      Op.INT_ADD,
      builder.leaf(Op.FRAME, ports.abi.stackPointer.size),
      BigInt(ports.firstIncoming + cell * stackCellSize),
    );
  const namedCells = own.namedCount === null ? plan.overflowCells : Math.min(cellCountOf(own), plan.overflowCells);
  for (let cell = overflow?.firstCell ?? Infinity; cell < namedCells; cell++) {
    const input = graph.create(Op.UNDEFINED, stackCellSize, NONE, NONE, 0);
    old.set(cellPort(cell), input);
    stale.push(input);
    entry.ops.push(graph.create(Op.STORE, 0, cellAt(cell), input, fn.dataSpace.index));
  }

  const parameters = own.parameters.map(({ type }, at) =>
    graph.intern(Op.INPUT, valueSizeOf(type), NONE, NONE, NONE, fn.inputs.length + at),
  );
  const firstParameter = fn.inputs.length;
  fn.inputs = [...fn.inputs, ...own.parameters.map(({ parts }) => ports.storageOf(parts[0]?.port ?? cellPort(0)))];
  fn.firstParameter = firstParameter;
  const reached = scatterAll(unit, old, own.parameters, parameters);
  if (own.namedCount !== null) {
    const hasCells = overflow !== null && plan.overflowCells > namedCells;
    const wanted = [...plan.needs.map(({ port }) => port), ...(hasCells ? [cellPort(namedCells)] : [])];
    const unnamed = unnamedArguments(own.parameters, wanted, ports).filter(
      ({ parts }) => parts[0].port >= 0 || !hasCells,
    );
    const fetched = unnamed.map(({ type }) =>
      graph.createWithList(Op.NEXT_ARGUMENT, type.size, [], Number(type.kind === "float")),
    );
    entry.ops.push(...fetched);
    for (const port of scatterAll(unit, old, unnamed, fetched)) reached.add(port);
    const count = builder.constant(4, BigInt(plan.overflowCells - namedCells));
    if (hasCells) entry.ops.push(graph.createWithList(Op.VARARGS, 0, [cellAt(namedCells), count]));
  }
  if (own.hiddenPointer !== null) {
    const pointer = old.get(own.hiddenPointer);
    if (pointer !== undefined) graph.replace(pointer, builder.leaf(Op.RESULT_BUFFER, graph.size(pointer)));
    reached.add(own.hiddenPointer);
  }
  for (const input of stale)
    if (graph.resolve(input) === input) graph.replace(input, builder.undefinedValue(graph.size(input)));
  for (const { port, isReliedOn } of plan.needs) {
    if (reached.has(port)) continue;
    const name =
      port < 0
        ? `stack cell ${cellPort(port)}`
        : (environment.target.language.registerName(ports.register(port)) ?? "a register");
    unit.findings.add(
      isReliedOn ? "undefined_input" : "unset_value",
      `the function reads ${name}, in which its calling convention passes nothing`,
      null,
    );
  }
  if (overflow !== null && fn.frame !== null) {
    const end = ports.firstIncoming + plan.overflowCells * stackCellSize;
    fn.frame = { ...fn.frame, size: Math.max(fn.frame.size, end - fn.frame.offset) };
  }
}
