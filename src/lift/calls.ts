// Lifts calls. Which registers a call passes is decided much later, for the whole program. Until then, the graph must
// keep alive all that may matter:
//
//     call f     becomes     v1 = CALL f, rdi, rsi, rdx, rcx, r8, r9, xmm0, ...
//                            rax = RESULT v1;  rdx = RESULT v1;  xmm0 = RESULT v1; ...
//
// A callee with a declared prototype gets just the registers that the prototype names.
//
// Layer: lift. It may import state and the layers before that.

import { EMPTY } from "../containers/arrays.ts";
import { IntList } from "../containers/int-list.ts";
import type { Block } from "../ir/function.ts";
import { NONE, type Value } from "../ir/graph.ts";
import { withoutOffset } from "../ir/match.ts";
import { Op } from "../pcode/opcode.ts";
import { type RawOp, SpaceKind, type Varnode } from "../pcode/raw.ts";
import type { Callee, CalleeUpdates } from "../state/environment.ts";
import type { Parts } from "../state/function-state.ts";
import type { Locations } from "../state/locations.ts";
import { isInRegister, type Location, registerLocation } from "../state/locations.ts";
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
  /** Empties all that a call need not preserve. One through a pointer may be of a convention that preserves more. */
  forget(isIndirect: boolean): void;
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
export function stackShiftOf({ convention, abi }: Locations): number {
  const shift = Math.abs(convention.stackShift);
  return abi.stackGrowsDown ? shift : -shift;
}

function registersIn(carried: readonly Carried[], locations: Locations): Varnode[] {
  return carried.flatMap(({ parts }) =>
    parts.filter(({ location }) => isInRegister(location)).map(({ location }) => locations.register(location)),
  );
}

/** What a call does with the registers, as far as its callee tells. */
export interface CallRegisters {
  readonly prototype: Prototype | null;
  /** The prototype names every argument. */
  readonly isExact: boolean;
  /** Those that the callee is known to read. */
  readonly certain: readonly Varnode[];
  readonly results: readonly Varnode[];
  /** Those of the results that the callee can write. */
  readonly changed: readonly Varnode[];
}

function callRegisters(callee: Callee | null, locations: Locations, inputs: readonly Location[]): CallRegisters {
  const prototype =
    callee?.helper?.prototype ?? (callee?.declared && declaredPrototype(callee.declared.type, locations)) ?? null;
  if (prototype !== null) {
    const results = registersIn(prototype.results, locations);
    const certain = registersIn(prototype.parameters, locations);
    return { prototype, isExact: prototype.namedCount === null, certain, results, changed: results };
  }
  const { results, convention } = locations;
  const read = inputs.filter(isInRegister).map((location) => locations.register(location));
  const certain = callee?.target === "___tls_get_addr" ? [convention.integerResults[0]] : read;
  const changed = results.filter((register) => ((callee?.written ?? -1) & locations.maskOf(register)) !== 0);
  return { prototype, isExact: false, certain, results, changed };
}

const knownRegisters = new WeakMap<Callee | Locations, CallRegisters>();

/** The `CallRegisters` of each callee of one function. */
export class CallRegisterTable {
  readonly #byCallee = new Map<Callee | null, CallRegisters>();

  constructor(flow: Flow, locations: Locations, calleeUpdates: CalleeUpdates) {
    const add = (callee: Callee | null): void => {
      if (this.#byCallee.has(callee)) return;
      const update = callee === null ? undefined : calleeUpdates.get(callee.target);
      // Without an update, they are the same for every caller.
      let registers = update === undefined ? knownRegisters.get(callee ?? locations) : undefined;
      if (registers === undefined) {
        registers = callRegisters(callee, locations, update?.inputs ?? EMPTY);
        if (update === undefined) knownRegisters.set(callee ?? locations, registers);
      }
      this.#byCallee.set(callee, registers);
    };
    add(null);
    flow.callees.forEach(add);
    for (let index = 0; index < flow.blocks.length; index++) add(flow.blocks[index].tailCallee);
  }

  of(callee: Callee | null): CallRegisters {
    return this.#byCallee.get(callee) as CallRegisters;
  }

  /** Adds all that prototypes and updates name. */
  addNamed(registers: Varnode[]): void {
    for (const { prototype, certain, results } of this.#byCallee.values()) {
      if (certain.length > 0) registers.push(...certain);
      if (prototype !== null) registers.push(...results);
    }
  }
}

// One call is translated at a time.
const inputs = new IntList<Value>();

export class CallTranslator {
  readonly #state: State;
  readonly #table: CallRegisterTable;
  readonly #facts: FlowFacts;
  readonly #registers: CurrentRegisters;

  constructor(state: State, table: CallRegisterTable, facts: FlowFacts, registers: CurrentRegisters) {
    this.#state = state;
    this.#table = table;
    this.#facts = facts;
    this.#registers = registers;
  }

  translate(block: Block, { target, address, callee, isTail, registerUse }: PendingCall): void {
    const { fn, builder, environment, sites } = this.#state;
    const { graph } = fn;
    const { locations } = environment;
    const registers = this.#registers;
    const { prototype, isExact, certain, results, changed } = this.#table.of(callee);
    const stackPointer = registers.read(locations.abi.stackPointer);
    inputs.length = 0;
    inputs.push(callee === null ? target : targetValue(this.#state, callee.target));
    let mask = 0;
    for (let bit = 0; bit < locations.arguments.length && !isExact; bit++) {
      const value = registers.read(locations.arguments[bit]);
      // A callee's leftover means something once the code has moved it there.
      const isMoved = graph.extra(value) > 0 && (registerUse.written & ~registerUse.leftover & (1 << bit)) !== 0;
      if ((graph.opcode(value) === Op.UNDEFINED && !isMoved) || certain.includes(locations.arguments[bit])) continue;
      inputs.push(value);
      mask |= 1 << bit;
    }
    for (let bit = locations.arguments.length; callee === null && locations.alternateMask >> bit !== 0; bit++) {
      const value = (locations.alternateMask >> bit) & 1 ? registers.read(locations.registers[bit]) : target;
      if (value === target || graph.opcode(value) === Op.UNDEFINED || (registerUse.leftover >> bit) & 1) continue;
      // Unoptimised code fills the stack's arguments through a register.
      if (withoutOffset(graph, value) === withoutOffset(graph, stackPointer) && ((registerUse.unread >> bit) & 1) === 0)
        continue;
      inputs.push(value);
      mask |= 1 << bit;
    }
    let passed = locations.argumentsIn(mask);
    if (certain.length > 0)
      passed = passed.concat(certain.map((register) => locations.storageOf(registerLocation(register))));
    for (let at = 0; at < certain.length; at++) inputs.push(registers.read(certain[at]));
    for (let at = 0; !isExact && at < locations.quadHalves.length; at++) {
      const upper = locations.quadHalves[at];
      const bit = locations.maskOf(locations.floats[at]) & mask;
      if (bit === 0 || certain.includes(upper) || !this.#isFilledWhole(bit, upper, registerUse)) continue;
      passed = passed.concat(locations.storageOf(registerLocation(upper)));
      inputs.push(registers.read(upper));
    }
    const value = graph.createWithList(Op.CALL, 0, inputs.toArray(), fn.calls.length);
    block.ops.push(value);
    fn.calls.push({ value, address, isTail, stackPointer, arguments: passed, results });
    const popped = callee?.stackPop ?? this.#facts.pops.get(address) ?? 0;
    sites.push({ callee, registerUse, certain, filledSlots: 0, touchedSlots: 0, prototype, popped, isExact });
    if (callee?.isNoreturn) return;

    // Compilers keep values in scratch registers across a call whose callee they can see.
    const isSeen = typeof callee?.target === "bigint" || descriptorCalledBy(this.#state, target) !== undefined;
    if (!isSeen) registers.forget(callee === null);
    if (!isTail)
      registers.write(locations.abi.stackPointer, builder.offsetBy(stackPointer, stackShiftOf(locations) + popped));
    for (let at = 0; at < changed.length; at++) {
      const result = graph.create(Op.RESULT, changed[at].size, value, NONE, results.indexOf(changed[at]));
      block.ops.push(result);
      registers.write(changed[at], result);
    }
  }

  /** Whether the float register of this bit may hold a `long double` or a vector for the call. */
  #isFilledWhole(bit: number, upper: Varnode, { written }: RegisterUse): boolean {
    const { graph } = this.#state.fn;
    const value = this.#registers.read(upper);
    if ((written & bit) === 0) return graph.opcode(value) === Op.RESULT;
    return graph.opcode(value) !== Op.UNDEFINED && !graph.isNumber(value, 0);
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
