import { type Block, type Call, Exit, type FunctionIr, type Storage } from "../ir/function.ts";
import { NONE, type Value } from "../ir/graph.ts";
import { Op } from "../pcode/opcode.ts";
import type { Varnode } from "../pcode/raw.ts";
import type { Usage } from "../signatures/local/register-use.ts";
import type { Callee, Surprises, Unit } from "../state/environment.ts";
import type { Ports } from "../state/locations.ts";
import { type Carried, declaredPrototype, type Prototype } from "../state/prototype.ts";
import type { Flow, FlowFacts } from "./flow.ts";
import { descriptorCalledBy, targetValue } from "./linkage.ts";

/** The registers of the function being translated, at the current instruction. */
export interface Registers {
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
  readonly usage: Usage;
}

export function liveCalls(fn: FunctionIr): Call[] {
  const calls: Call[] = [];
  for (const { ops } of fn.blocks) {
    for (const op of ops) if (fn.graph.opcode(op) === Op.CALL) calls.push(fn.calls[fn.graph.extra(op)]);
  }
  return calls;
}

export function returnOps(fn: FunctionIr): Value[] {
  return fn.blocks.filter(({ exit }) => exit === Exit.Return).map(({ ops }) => ops[ops.length - 1]);
}

/** What a call instruction takes off the stack pointer. */
export function stackShiftOf({ convention, abi }: Ports): bigint {
  const shift = Math.abs(convention.stackShift);
  return BigInt(abi.stackGrowsDown ? shift : -shift);
}

function prototypeOf(callee: Callee | null, ports: Ports): Prototype | null {
  return (callee?.declared && declaredPrototype(callee.declared.type, ports)) ?? null;
}

function registersIn(carried: readonly Carried[], ports: Ports): Varnode[] {
  return carried.flatMap(({ parts }) => parts.filter(({ port }) => port >= 0).map(({ port }) => ports.register(port)));
}

/** The registers that a callee is known to read. */
function certainRegisters(callee: Callee | null, ports: Ports, surprises: Surprises): Varnode[] {
  const prototype = prototypeOf(callee, ports);
  if (prototype !== null) return registersIn(prototype.parameters, ports);
  if (callee?.target === "___tls_get_addr") return [ports.convention.integerResults[0]];
  const inputs = callee === null ? undefined : surprises.get(callee.target)?.inputs;
  return inputs?.flatMap((port) => (port >= 0 ? [ports.register(port)] : [])) ?? [];
}

/** All that the function's calls and returns may read or write. */
export function registersOfCalls(flow: Flow, ports: Ports, surprises: Surprises): Set<Varnode> {
  const registers = new Set(ports.registers);
  const callees = new Set<Callee | null>();
  for (const { callee } of flow.sites) callees.add(callee);
  for (const { tailCallee } of flow.blocks) callees.add(tailCallee);
  for (const callee of callees) {
    for (const register of certainRegisters(callee, ports, surprises)) registers.add(register);
    for (const register of registersIn(prototypeOf(callee, ports)?.results ?? [], ports)) registers.add(register);
  }
  return registers;
}

/** Puts calls into the graph, with every register that may hold an argument and a RESULT for each that may change. */
export class CallTranslator {
  readonly #unit: Unit;
  readonly #surprises: Surprises;
  readonly #facts: FlowFacts;
  readonly #registers: Registers;
  readonly #storages: readonly Storage[];

  constructor(unit: Unit, surprises: Surprises, facts: FlowFacts, registers: Registers) {
    this.#unit = unit;
    this.#surprises = surprises;
    this.#facts = facts;
    this.#registers = registers;
    this.#storages = unit.environment.ports.arguments.map((register) => ({ kind: "register", register }));
  }

  translate(block: Block, { target, address, callee, isTail, usage }: PendingCall): void {
    const { fn, builder, environment, sites } = this.#unit;
    const { graph } = fn;
    const { ports } = environment;
    const registers = this.#registers;
    const prototype = prototypeOf(callee, ports);
    const stackPointer = registers.read(ports.abi.stackPointer);
    const inputs = [callee === null ? target : targetValue(this.#unit, callee.target)];
    const passed: Storage[] = [];
    const certain = certainRegisters(callee, ports, this.#surprises);
    const isExact = prototype !== null && prototype.namedCount === null;
    for (let bit = 0; bit < ports.arguments.length && !isExact; bit++) {
      const value = registers.read(ports.arguments[bit]);
      if (graph.opcode(value) === Op.UNDEFINED || certain.includes(ports.arguments[bit])) continue;
      inputs.push(value);
      passed.push(this.#storages[bit]);
    }
    for (const register of certain) {
      inputs.push(registers.read(register));
      passed.push({ kind: "register", register });
    }
    const value = graph.createWithList(Op.CALL, 0, inputs, fn.calls.length);
    const results = prototype === null ? ports.results : registersIn(prototype.results, ports);
    block.ops.push(value);
    fn.calls.push({ value, address, isTail, stackPointer, arguments: passed, results });
    const popped = callee?.stackPop ?? this.#facts.pops.get(address) ?? 0;
    sites.push({ callee, usage, popped, filledCells: 0, prototype, isExact });
    if (callee?.isNoreturn) return;

    // Compilers keep values in scratch registers across a call whose callee they can see.
    const isSeen = typeof callee?.target === "bigint" || descriptorCalledBy(this.#unit, target) !== undefined;
    if (!isSeen) registers.forget();
    if (!isTail) {
      registers.write(
        ports.abi.stackPointer,
        builder.withNumber(Op.INT_ADD, stackPointer, stackShiftOf(ports) + BigInt(popped)),
      );
    }
    const written = callee?.written ?? -1;
    for (let index = 0; index < results.length; index++) {
      if (prototype === null && (written & ports.maskOf(results[index])) === 0) continue;
      const result = graph.create(Op.RESULT, results[index].size, value, NONE, index);
      block.ops.push(result);
      registers.write(results[index], result);
    }
  }
}
