// Lifts calls. Which registers a call passes is decided much later, for the whole program. Until then, the graph must
// keep alive all that may matter:
//
//     call f     becomes     v1 = CALL f, rdi, rsi, rdx, rcx, r8, r9, xmm0, ...
//                            rax = RESULT v1;  rdx = RESULT v1;  xmm0 = RESULT v1; ...
//
// A callee with a declared prototype gets just the registers that the prototype names.
//
// Layer: lift. It may import state and the layers before that.
import type { Block } from "../ir/function.ts";
import { NONE, type Value } from "../ir/graph.ts";
import { Op } from "../pcode/opcode.ts";
import type { Storage, Varnode } from "../pcode/raw.ts";
import { type RawOp, SpaceKind } from "../pcode/raw.ts";
import type { Callee, CalleeUpdates } from "../state/environment.ts";
import type { Parts } from "../state/function-state.ts";
import type { Locations } from "../state/locations.ts";
import { isInRegister } from "../state/locations.ts";
import { type Carried, declaredPrototype, type Prototype } from "../state/prototype.ts";
import type { RegisterUse } from "../state/register-use.ts";
import type { Flow, FlowFacts } from "./flow-types.ts";
import { targetValue } from "./linkage.ts";
import { descriptorCalledBy } from "./thread-locals.ts";

type State = Parts<"fn" | "builder" | "environment" | "sites">;

/** The registers of the function being translated, at the current instruction. */
export interface CurrentRegisters {
  read(register: Varnode): Value;
  write(register: Varnode, value: Value): void;
  /** Empties all that a call need not preserve. */
  forget(): void;
}

export interface PendingCall {
  /** NONE for a direct call. */
  readonly target: Value;
  readonly address: bigint;
  readonly callee: Callee | null;
  readonly isTail: boolean;
  readonly registerUse: RegisterUse;
}

/** What a call instruction takes off the stack pointer. */
export function stackShiftOf({ convention, abi }: Locations): bigint {
  const shift = Math.abs(convention.stackShift);
  return BigInt(abi.stackGrowsDown ? shift : -shift);
}

function prototypeOf(callee: Callee | null, locations: Locations): Prototype | null {
  return (callee?.declared && declaredPrototype(callee.declared.type, locations)) ?? null;
}

function registersIn(carried: readonly Carried[], locations: Locations): Varnode[] {
  return carried.flatMap(({ parts }) =>
    parts.filter(({ location }) => isInRegister(location)).map(({ location }) => locations.register(location)),
  );
}

/** The registers that a callee is known to read. */
function certainRegisters(callee: Callee | null, locations: Locations, calleeUpdates: CalleeUpdates): Varnode[] {
  const prototype = prototypeOf(callee, locations);
  if (prototype !== null) return registersIn(prototype.parameters, locations);
  if (callee?.target === "___tls_get_addr") return [locations.convention.integerResults[0]];
  const inputs = callee === null ? undefined : calleeUpdates.get(callee.target)?.inputs;
  return inputs?.flatMap((location) => (isInRegister(location) ? [locations.register(location)] : [])) ?? [];
}

/** All that the function's calls and returns may read or write. */
export function registersOfCalls(flow: Flow, locations: Locations, calleeUpdates: CalleeUpdates): Set<Varnode> {
  const registers = new Set(locations.registers);
  const callees = new Set<Callee | null>();
  for (const { callee } of flow.instructions) callees.add(callee);
  for (const { tailCallee } of flow.blocks) callees.add(tailCallee);
  for (const callee of callees) {
    for (const register of certainRegisters(callee, locations, calleeUpdates)) registers.add(register);
    for (const register of registersIn(prototypeOf(callee, locations)?.results ?? [], locations))
      registers.add(register);
  }
  return registers;
}

export class CallTranslator {
  readonly #state: State;
  readonly #calleeUpdates: CalleeUpdates;
  readonly #facts: FlowFacts;
  readonly #registers: CurrentRegisters;
  readonly #storages: readonly Storage[];

  constructor(state: State, calleeUpdates: CalleeUpdates, facts: FlowFacts, registers: CurrentRegisters) {
    this.#state = state;
    this.#calleeUpdates = calleeUpdates;
    this.#facts = facts;
    this.#registers = registers;
    this.#storages = state.environment.locations.arguments.map((register) => ({ kind: "register", register }));
  }

  translate(block: Block, { target, address, callee, isTail, registerUse }: PendingCall): void {
    const { fn, builder, environment, sites } = this.#state;
    const { graph } = fn;
    const { locations } = environment;
    const registers = this.#registers;
    const prototype = prototypeOf(callee, locations);
    const stackPointer = registers.read(locations.abi.stackPointer);
    const inputs = [callee === null ? target : targetValue(this.#state, callee.target)];
    const passed: Storage[] = [];
    const certain = certainRegisters(callee, locations, this.#calleeUpdates);
    const isExact = prototype !== null && prototype.namedCount === null;
    for (let bit = 0; bit < locations.arguments.length && !isExact; bit++) {
      const value = registers.read(locations.arguments[bit]);
      if (graph.opcode(value) === Op.UNDEFINED || certain.includes(locations.arguments[bit])) continue;
      inputs.push(value);
      passed.push(this.#storages[bit]);
    }
    for (const register of certain) {
      inputs.push(registers.read(register));
      passed.push({ kind: "register", register });
    }
    const value = graph.createWithList(Op.CALL, 0, inputs, fn.calls.length);
    const results = prototype === null ? locations.results : registersIn(prototype.results, locations);
    block.ops.push(value);
    fn.calls.push({ value, address, isTail, stackPointer, arguments: passed, results });
    const popped = callee?.stackPop ?? this.#facts.pops.get(address) ?? 0;
    sites.push({ callee, registerUse, popped, filledSlots: 0, prototype, isExact });
    if (callee?.isNoreturn) return;

    // Compilers keep values in scratch registers across a call whose callee they can see.
    const isSeen = typeof callee?.target === "bigint" || descriptorCalledBy(this.#state, target) !== undefined;
    if (!isSeen) registers.forget();
    if (!isTail) {
      registers.write(
        locations.abi.stackPointer,
        builder.withNumber(Op.INT_ADD, stackPointer, stackShiftOf(locations) + BigInt(popped)),
      );
    }
    const written = callee?.written ?? -1;
    for (let index = 0; index < results.length; index++) {
      if (prototype === null && (written & locations.maskOf(results[index])) === 0) continue;
      const result = graph.create(Op.RESULT, results[index].size, value, NONE, index);
      block.ops.push(result);
      registers.write(results[index], result);
    }
  }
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
