import type { Call, FunctionIr, Storage } from "../ir/function.ts";
import { NONE, type Value } from "../ir/graph.ts";
import { liveValues, phiSources } from "../ir/walk.ts";
import { Op } from "../pcode/opcode.ts";
import type { Varnode } from "../pcode/raw.ts";
import type { Unit } from "./environment.ts";
import { argumentRegisters } from "./ssa.ts";

export function overlaps(first: Varnode, second: Varnode): boolean {
  if (first === second) return true;
  const distance = Number(second.offset - first.offset);
  return first.space === second.space && distance < first.size && -distance < second.size;
}

export function calleeOf(fn: FunctionIr, call: Call): bigint | null {
  const [target] = fn.graph.list(call.value);
  const opcode = fn.graph.opcode(target);
  return opcode === Op.ADDRESS || opcode === Op.CONSTANT ? fn.graph.number(target) : null;
}

export function liveCalls(fn: FunctionIr): Call[] {
  const calls: Call[] = [];
  for (const { ops } of fn.blocks) {
    for (const op of ops) if (fn.graph.opcode(op) === Op.CALL) calls.push(fn.calls[fn.graph.extra(op)]);
  }
  return calls;
}

/** The value whose low bytes these are, under any number of partial writes and reads. */
function lowestPart({ graph }: FunctionIr, value: Value): Value {
  let part = value;
  for (;;) {
    if (graph.opcode(part) === Op.PIECE) part = graph.right(part);
    else if (graph.opcode(part) === Op.SUBPIECE) part = graph.left(part);
    else return part;
  }
}

/** Marks what nobody set for a call to read: on some path it is left over from an earlier call, or from the caller. */
function findLeftovers({ fn, environment }: Unit): Uint8Array {
  const { graph } = fn;
  const convention = environment.target.abi.defaultConvention;
  const passed = argumentRegisters(convention);
  const values = liveValues(fn);
  const isLeftover = new Uint8Array(graph.count);
  const phis = values.filter((value) => graph.opcode(value) === Op.MULTIEQUAL);
  for (const value of values) {
    const opcode = graph.opcode(value);
    if (opcode === Op.UNDEFINED) isLeftover[value] = 1;
    if (opcode === Op.COPY) isLeftover[value] = 1;
    if (opcode === Op.INPUT) {
      const input = fn.inputs[graph.extra(value)];
      isLeftover[value] = Number(
        input.kind === "register" && !passed.some((register) => overlaps(register, input.register)),
      );
    }
  }
  for (let hasChanged = true; hasChanged; ) {
    hasChanged = false;
    for (const phi of phis) {
      if (isLeftover[phi] || !graph.list(phi).some((input) => isLeftover[lowestPart(fn, input)])) continue;
      isLeftover[phi] = 1;
      hasChanged = true;
    }
  }
  return isLeftover;
}

/**
 * Decides what each call passes. Nothing says what these callees read, so the safe side is taken: every integer
 * register up to the first that holds nothing, and every float register up to the last that was set.
 */
export function chooseArguments(unit: Unit): void {
  const { fn } = unit;
  const { graph } = fn;
  const calls = liveCalls(fn);
  if (calls.length === 0) return;
  const { integerArguments, floatArguments, integerResults, floatResults, variadic } =
    unit.environment.target.abi.defaultConvention;
  const isLeftover = findLeftovers(unit);
  // A register that still holds what came into the function, or out of a call, in that same register.
  const isUntouched = (value: Value, register: Varnode): boolean => {
    const held = heldRegister(fn, lowestPart(fn, value));
    return held !== null && overlaps(held, register);
  };
  for (const call of calls) {
    const [target, ...inputs] = graph.list(call.value);
    const valueIn = (register: Varnode): Value =>
      inputs[call.arguments.findIndex((storage) => storage.kind === "register" && storage.register === register)];
    const isSet = (register: Varnode): boolean => !isLeftover[lowestPart(fn, valueIn(register))];
    const isSpareResult = (register: Varnode): boolean => {
      if (register === integerResults[0] || register === floatResults[0]) return false;
      const sources = phiSources(fn, [valueIn(register)]);
      return sources.some((source) => graph.opcode(source) === Op.RESULT && isUntouched(source, register));
    };
    const isFresh = (register: Varnode): boolean =>
      isSet(register) && !phiSources(fn, [valueIn(register)]).every((source) => isUntouched(source, register));
    const hasStackArguments = call.arguments.some(({ kind }) => kind === "stack");
    const firstGap = integerArguments.findIndex((register) => !isSet(register) || isSpareResult(register));
    const lastFresh = integerArguments.findLastIndex((register) => isFresh(register) && !isSpareResult(register));
    const integerCount =
      hasStackArguments || firstGap < 0 ? integerArguments.length : Math.max(firstGap, lastFresh + 1);
    const floatCount = floatArguments.findLastIndex((register) => isFresh(register) && !isSpareResult(register)) + 1;
    const announced = variadic.floatCountRegister === null ? NONE : valueIn(variadic.floatCountRegister);
    const announcedCount = announced !== NONE && graph.isConstant(announced) ? graph.lowBits(announced) : 0;
    const registers = [
      ...integerArguments.slice(0, integerCount),
      ...floatArguments.slice(0, Math.max(floatCount, announcedCount <= floatArguments.length ? announcedCount : 0)),
    ];
    const kept: Storage[] = registers.map((register) => ({ kind: "register", register }));
    const values = registers.map((register) =>
      isSpareResult(register) ? unit.builder.undefinedValue(register.size) : valueIn(register),
    );
    call.arguments.forEach((storage, index) => {
      if (storage.kind !== "stack") return;
      kept.push(storage);
      values.push(inputs[index]);
    });
    call.isVariadic = announcedCount > 0 && announcedCount <= floatArguments.length;
    call.arguments = kept;
    graph.setList(call.value, [target, ...values.map((value) => withoutGarbage(unit, value))]);
  }
}

/** The register that an INPUT or a RESULT came in. */
export function heldRegister(fn: FunctionIr, value: Value): Varnode | null {
  const { graph } = fn;
  if (graph.opcode(value) === Op.RESULT) return fn.calls[graph.extra(graph.left(value))].results[graph.extra(value)];
  const input = graph.opcode(value) === Op.INPUT ? fn.inputs[graph.extra(value)] : undefined;
  return input?.kind === "register" ? input.register : null;
}

/** Clears the bytes above a partial write, where they can only be left over. */
function withoutGarbage({ fn, builder }: Unit, value: Value): Value {
  const { graph } = fn;
  if (graph.opcode(value) !== Op.PIECE) return value;
  const above = graph.opcode(lowestPart(fn, graph.left(value)));
  const isGarbage = above === Op.UNDEFINED || above === Op.COPY;
  return isGarbage ? builder.resize(graph.right(value), graph.size(value)) : value;
}

/** What is still read after a call, and is not the callee's result, is what the register held before. */
export function keepUnchangedRegisters({ fn: { graph } }: Unit): void {
  for (let value = 1 as Value; value < graph.count; value++) {
    if (graph.opcode(value) === Op.COPY) graph.replace(value, graph.left(value));
  }
}
