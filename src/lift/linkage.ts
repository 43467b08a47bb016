// What the linker and the loader put between code and the things that it names: slots, stubs, thread-local blocks.
import { type FunctionIr, spaceIn, VOLATILE } from "../ir/function.ts";
import { NONE, type Value } from "../ir/graph.ts";
import { liveValues, operandsOf } from "../ir/walk.ts";
import { Op } from "../pcode/opcode.ts";
import { type RawOp, SpaceKind } from "../pcode/raw.ts";
import type { Target } from "../processors/target.ts";
import type { Context } from "../sleigh/language.ts";
import {
  type CallTarget,
  type Environment,
  type FunctionState,
  type LoaderSlot,
  THREAD_BLOCK,
} from "../state/environment.ts";
import { type Locations, registerLocation } from "../state/locations.ts";

/** The opposite of `Target.codeAt`. */
export function codePointer(target: Target, address: bigint, context: Context): bigint {
  const odd = target.codeAt(address | 1n, context);
  return odd.address === address && odd.context === context ? address | 1n : address;
}

function symbol({ fn, builder, environment }: FunctionState, name: string): Value {
  const known = fn.symbols.indexOf(name);
  return builder.leaf(
    Op.SYMBOL,
    environment.target.abi.model.pointerSize,
    known < 0 ? fn.symbols.push(name) - 1 : known,
  );
}

export function targetValue(state: FunctionState, target: CallTarget): Value {
  return typeof target === "string" ? symbol(state, target) : state.fn.graph.literal(Op.ADDRESS, 8, target);
}

/** What a value that is called stands for, if that is fixed. */
export function targetOf({ graph, symbols }: FunctionIr, value: Value): CallTarget | undefined {
  const opcode = graph.opcode(value);
  if (opcode === Op.SYMBOL) return symbols[graph.extra(value)];
  return opcode === Op.ADDRESS || opcode === Op.CONSTANT ? graph.number(value) : undefined;
}

/** The target of an instruction that calls, or jumps, through a slot at a fixed address. */
export function slotCalledBy(
  ops: readonly RawOp[],
  environment: Pick<Environment, "loaderSlotAt">,
): CallTarget | undefined {
  let source = ops.find(({ opcode }) => opcode === Op.CALLIND || opcode === Op.BRANCHIND)?.inputs[0];
  const copy = ops.find(({ output }) => output === source);
  if (copy?.opcode === Op.COPY) source = copy.inputs[0];
  const slot = source?.space.kind === SpaceKind.Memory ? environment.loaderSlotAt(source.offset) : undefined;
  if (slot?.kind === "address") return slot.address;
  return slot?.kind === "symbol" && slot.addend === 0n ? slot.name : undefined;
}

/** What a return instruction takes off the stack beyond the return address. */
export function poppedBy(ops: readonly RawOp[], { abi, convention }: Locations): number {
  if (convention.stackShift === 0 || ops.filter(({ opcode }) => opcode === Op.LOAD).length !== 1) return 0;
  let popped = -Math.abs(convention.stackShift);
  for (const { opcode, output, inputs } of ops) {
    const isStep = opcode === Op.INT_ADD && output === abi.stackPointer && inputs[1].space.kind === SpaceKind.Constant;
    if (isStep) popped += Number(inputs[1].offset);
  }
  return popped > 0 && popped < 0x10000 ? popped : 0;
}

function threadLocalAddress(state: FunctionState, slot: LoaderSlot & { kind: "thread-local" }, offset: bigint): Value {
  return state.builder.withNumber(Op.INT_ADD, symbol(state, slot.name ?? THREAD_BLOCK), offset);
}

function fromThreadPointer({ builder, fn }: FunctionState, address: Value): Value {
  const size = fn.graph.size(address);
  return builder.make(Op.INT_SUB, size, address, builder.leaf(Op.THREAD_POINTER, size));
}

function slotValue(state: FunctionState, slot: LoaderSlot, size: number): Value {
  if (slot.kind === "address") return state.fn.graph.literal(Op.ADDRESS, size, slot.address);
  if (slot.kind === "symbol") return state.builder.withNumber(Op.INT_ADD, symbol(state, slot.name), slot.addend);
  return slot.form === "thread-offset" ? fromThreadPointer(state, threadLocalAddress(state, slot, slot.offset)) : NONE;
}

/** Replaces a load whose value is known. */
export function foldLoad(state: FunctionState, load: Value): void {
  const { builder, environment, fn } = state;
  const { graph } = fn;
  const pointer = graph.left(load);
  const opcode = graph.opcode(pointer);
  if (graph.extra(load) >= VOLATILE) return;
  const size = graph.size(load);
  const { stackGuardOffset, abi } = environment.target;
  const foldGuard = (): void => {
    if (!environment.keepsStackProtector) graph.replace(load, builder.leaf(Op.STACK_GUARD, size));
  };
  if (opcode === Op.ADDRESS || opcode === Op.CONSTANT) {
    const space = fn.spaces[spaceIn(graph.extra(load))];
    const address = graph.number(pointer);
    if (space !== fn.dataSpace || space.wordSize !== 1) return;
    const slot = environment.loaderSlotAt(address);
    if (slot !== undefined) {
      const value = size === abi.model.pointerSize ? slotValue(state, slot, size) : NONE;
      if (value !== NONE) graph.replace(load, value);
    } else if (environment.isConstant(address) && environment.isConstant(address + BigInt(size - 1))) {
      const number = environment.memory.readInteger(address, size, space.isBigEndian);
      if (number !== undefined) graph.replace(load, builder.constant(size, number));
    }
  } else if (opcode === Op.SYMBOL) {
    if (fn.symbols[graph.extra(pointer)] === "__stack_chk_guard") foldGuard();
  } else if (opcode === Op.THREAD_POINTER) {
    // Where the guard lies beside it, the thread's first word is the pointer itself.
    if (stackGuardOffset !== null && stackGuardOffset > 0 && size === graph.size(pointer)) graph.replace(load, pointer);
  } else if (opcode === Op.INT_ADD && graph.opcode(graph.left(pointer)) === Op.THREAD_POINTER) {
    const offset = graph.right(pointer);
    if (graph.isConstant(offset) && graph.lowBits(offset) === stackGuardOffset) foldGuard();
  }
}

const THREAD_LOOKUPS = new Set(["__tls_get_addr", "___tls_get_addr", "__tls_get_addr_opt"]);

export function isThreadLookup(target: CallTarget | undefined): boolean {
  return typeof target === "string" && THREAD_LOOKUPS.has(target);
}

/** The thread-local descriptor whose function this is. That changes no register but its result. */
export function descriptorCalledBy(
  { fn: { graph }, environment }: FunctionState,
  target: Value,
): (LoaderSlot & { kind: "thread-local" }) | undefined {
  const pointer = graph.opcode(target) === Op.LOAD ? graph.left(target) : NONE;
  const slot = graph.opcode(pointer) === Op.ADDRESS ? environment.loaderSlotAt(graph.number(pointer)) : undefined;
  return slot?.kind === "thread-local" && slot.form === "descriptor" ? slot : undefined;
}

/** Replaces the calls that look up a thread-local variable, and an executable's offsets from the thread pointer. */
export function resolveThreadLocals(state: FunctionState): boolean {
  const { fn, builder, environment, sites } = state;
  const { graph } = fn;
  const { pointerSize } = environment.target.abi.model;
  const slotIn = (value: Value, distance = 0): LoaderSlot | undefined =>
    graph.opcode(value) === Op.ADDRESS ? environment.loaderSlotAt(graph.number(value) + BigInt(distance)) : undefined;
  const lookedUp = (op: Value): Value => {
    const [target, ...inputs] = graph.list(op);
    const descriptor = descriptorCalledBy(state, target);
    if (descriptor !== undefined) {
      return fromThreadPointer(state, threadLocalAddress(state, descriptor, descriptor.offset));
    }
    if (!isThreadLookup(sites[graph.extra(op)].callee?.target)) return NONE;
    for (const input of inputs) {
      const module = slotIn(input);
      if (module?.kind !== "thread-local" || module.form !== "module") continue;
      const second = slotIn(input, pointerSize);
      const stored = environment.memory.readInteger(
        graph.number(input) + BigInt(pointerSize),
        pointerSize,
        fn.dataSpace.isBigEndian,
      );
      const offset = second?.kind === "thread-local" ? second.offset : (stored ?? 0n) + environment.threadBlockBias;
      return threadLocalAddress(state, module, offset);
    }
    return NONE;
  };
  let hasChanged = false;
  const firstResult = environment.locations.convention.integerResults[0];
  for (const block of environment.isBare ? [] : fn.blocks) {
    for (const op of block.ops) {
      const address = graph.opcode(op) === Op.CALL ? lookedUp(op) : NONE;
      if (address === NONE) continue;
      const call = fn.calls[graph.extra(op)];
      const before = (location: number): Value =>
        graph.list(op)[
          1 + call.arguments.findIndex((storage) => environment.locations.locationOf(storage) === location)
        ];
      for (const result of block.ops) {
        if (graph.opcode(result) !== Op.RESULT || graph.left(result) !== op) continue;
        const register = call.results[graph.extra(result)];
        const kept = before(registerLocation(register));
        const other =
          graph.size(kept) === register.size && kept !== graph.list(op)[0]
            ? kept
            : builder.undefinedValue(register.size);
        graph.replace(result, register === firstResult ? builder.resize(address, register.size) : other);
      }
      block.ops = block.ops.filter((other) => other !== op);
      hasChanged = true;
    }
  }
  if (environment.threadOffset === null) return hasChanged;
  const block = builder.withNumber(Op.INT_ADD, symbol(state, THREAD_BLOCK), -environment.threadOffset);
  graph.replace(builder.leaf(Op.THREAD_POINTER, pointerSize), block);
  return true;
}

/** In a file that is loaded at a fixed place, nothing but its value tells an address from a number. */
export function recogniseAddresses({ fn, environment }: FunctionState): boolean {
  const { graph } = fn;
  const { pointerSize } = environment.target.abi.model;
  if (!environment.hasAbsoluteAddresses) return false;
  const numbers = new Set<Value>();
  const candidates = new Set<Value>();
  for (const value of liveValues(fn)) {
    const opcode = graph.opcode(value);
    const isArithmetic =
      (opcode >= Op.INT_XOR && opcode <= Op.INT_SREM) || (opcode >= Op.FLOAT_EQUAL && opcode <= Op.FLOAT_ROUND);
    for (const operand of operandsOf(fn, value)) {
      if (graph.isConstant(operand) && graph.size(operand) === pointerSize)
        (isArithmetic ? numbers : candidates).add(operand);
    }
  }
  let hasChanged = false;
  for (const constant of candidates) {
    if (numbers.has(constant) || !environment.isAddress(graph.number(constant))) continue;
    graph.replace(constant, graph.literal(Op.ADDRESS, pointerSize, graph.number(constant)));
    hasChanged = true;
  }
  return hasChanged;
}
