// Binds a function's own parameters: each INPUT of a register or a stack slot is replaced by its part of a C parameter.
//
// A variadic function gets its unnamed arguments by `va_arg`, and puts them where its machine code expects them: in
// its registers, and in a copy of the stack's arguments in its frame.
//
// Layer: signatures. It may import frame and the layers before that.

import { valueSizeOf } from "../../abi/layout.ts";
import { NONE, type Value } from "../../ir/graph.ts";
import { Op } from "../../pcode/opcode.ts";
import type { Parts } from "../../state/function-state.ts";
import {
  isInRegister,
  isOnStack,
  type Location,
  slotIndexOf,
  stackLocation,
  upperHalfOf,
} from "../../state/locations.ts";
import { type Prototype, slotCountOf } from "../../state/prototype.ts";
import type { NeededInput, Plan } from "../signature.ts";
import { firstStorages, scatterAll } from "./parts.ts";
import { unnamedArguments } from "./unnamed.ts";

type State = Parts<"fn" | "builder" | "environment" | "stack" | "findings">;

/** The values that stand for what the caller passes, until they are replaced. */
interface OldInputs {
  readonly byLocation: Map<Location, Value>;
  readonly all: Value[];
}

export function bindParameters(state: State, prototype: Prototype, plan: Plan): void {
  const { fn, builder, environment } = state;
  const { graph } = fn;
  graph.currentOrigin = 0;
  const old = findInputs(state);
  const isVariadic = prototype.namedCount !== null;
  const namedSlots = isVariadic ? Math.min(slotCountOf(prototype), plan.varargsSlots) : plan.varargsSlots;
  copyNamedSlots(state, old, namedSlots);

  const firstParameter = fn.inputs.length;
  const parameters = prototype.parameters.map(({ type }, at) =>
    builder.leaf(Op.INPUT, valueSizeOf(type), firstParameter + at),
  );
  fn.inputs = [...fn.inputs, ...firstStorages(prototype.parameters, environment.locations)];
  fn.firstParameter = firstParameter;
  const reached = scatterAll(state, old.byLocation, prototype.parameters, parameters);

  if (isVariadic) {
    for (const location of fetchUnnamed(state, prototype, plan, old, namedSlots)) reached.add(location);
  }
  if (prototype.hiddenPointer !== null) {
    const pointer = old.byLocation.get(prototype.hiddenPointer);
    if (pointer !== undefined) graph.replace(pointer, builder.leaf(Op.RESULT_BUFFER, graph.size(pointer)));
    reached.add(prototype.hiddenPointer);
  }
  for (const input of old.all) {
    if (graph.resolve(input) === input) graph.replace(input, builder.undefinedValue(graph.size(input)));
  }
  for (const needed of plan.needs) if (!reached.has(needed.location)) reportUnpassed(state, needed);

  if (state.stack.varargs !== null && fn.frame !== null) {
    const end = slotOffset(state, plan.varargsSlots);
    fn.frame = { ...fn.frame, size: Math.max(fn.frame.size, end - fn.frame.offset) };
  }
}

function findInputs({ fn, environment }: Parts<"fn" | "environment">): OldInputs {
  const { graph } = fn;
  const inputs: OldInputs = { byLocation: new Map(), all: [] };
  for (let value = 1 as Value; value < graph.count; value++) {
    if (graph.opcode(value) !== Op.INPUT) continue;
    inputs.all.push(value);
    inputs.byLocation.set(environment.locations.locationOf(fn.inputs[graph.extra(value)]), value);
  }
  return inputs;
}

/** From FRAME. */
function slotOffset({ environment: { locations } }: Parts<"environment">, slot: number): number {
  return locations.firstIncoming + slot * locations.convention.stackSlotSize;
}

function slotAddress(state: Parts<"builder" | "environment">, slot: number): Value {
  const frame = state.builder.leaf(Op.FRAME, state.environment.locations.abi.stackPointer.size);
  return state.builder.withNumber(Op.INT_ADD, frame, BigInt(slotOffset(state, slot)));
}

/** Stores the named parameters that a pointer can reach to where it finds them. Each starts as a placeholder. */
function copyNamedSlots(state: State, old: OldInputs, namedSlots: number): void {
  const { fn, stack, environment } = state;
  if (stack.varargs === null) return;
  for (let slot = stack.varargs.firstSlot; slot < namedSlots; slot++) {
    const input = fn.graph.create(Op.UNDEFINED, environment.locations.convention.stackSlotSize, NONE, NONE, 0);
    old.byLocation.set(stackLocation(slot), input);
    old.all.push(input);
    fn.blocks[0].ops.push(fn.graph.create(Op.STORE, 0, slotAddress(state, slot), input, fn.dataSpace.index));
  }
}

/** Returns the locations that get an unnamed argument. */
function fetchUnnamed(
  state: State,
  prototype: Prototype,
  plan: Plan,
  old: OldInputs,
  namedSlots: number,
): Set<Location> {
  const { fn, builder, stack, environment } = state;
  const { graph } = fn;
  const [entry] = fn.blocks;
  const copiesSlots = stack.varargs !== null && plan.varargsSlots > namedSlots;
  const wanted = plan.needs.map(({ location }) => location);
  // A function that saves a whole vector register may be asked for a `long double`.
  const { locations } = environment;
  if (locations.hasQuadFloats)
    wanted.push(
      ...wanted
        .filter((location) => locations.isFloat(location))
        .map(upperHalfOf)
        .filter((upper) => old.byLocation.has(upper)),
    );
  if (copiesSlots) wanted.push(stackLocation(namedSlots));
  // The slots are copied all at once, below.
  const unnamed = unnamedArguments(prototype.parameters, wanted, locations).filter(
    ({ parts }) => !copiesSlots || isInRegister(parts[0].location),
  );
  const fetched = unnamed.map(({ type }) =>
    graph.createWithList(Op.NEXT_ARGUMENT, type.size, [], type.kind === "float" ? 1 : 0),
  );
  entry.ops.push(...fetched);
  const reached = scatterAll(state, old.byLocation, unnamed, fetched);
  if (copiesSlots) {
    const count = builder.constant(4, BigInt(plan.varargsSlots - namedSlots));
    entry.ops.push(graph.createWithList(Op.VARARGS, 0, [slotAddress(state, namedSlots), count]));
  }
  return reached;
}

function reportUnpassed(
  { environment, findings }: Parts<"environment" | "findings">,
  { location, isReliedOn }: NeededInput,
): void {
  const { target, locations } = environment;
  const name = isOnStack(location)
    ? `stack cell ${slotIndexOf(location)}`
    : (target.language.registerName(locations.register(location)) ?? "a register");
  const code = isReliedOn ? "undefined_input" : "unset_value";
  findings.add(code, `the function reads ${name}, in which its calling convention passes nothing`, null);
}
