// Runs the C against the trace of the machine code: at each call and at the end, the two must have done the same.
import { isRecord } from "../../abi/layout.ts";
import type { CType } from "../../abi/types.ts";
import type { CallTarget } from "../../analysis/environment.ts";
import { cellPort, overlaps } from "../../analysis/ports.ts";
import { cellCountOf } from "../../analysis/prototype.ts";
import { toIdentifier } from "../../c/identifiers.ts";
import { interpretC } from "../../c/interpret.ts";
import {
  type CEnvironment,
  type CValue,
  EndlessRun,
  UndecidedRun,
  UndefinedRun,
} from "../../c/interpret-expression.ts";
import type { Expression } from "../../c/tree.ts";
import { hex } from "../../formats/error.ts";
import { Op } from "../../pcode/opcode.ts";
import { CMemory } from "./c-memory.ts";
import { byteOf } from "./cells.ts";
import { type Inputs, Source } from "./inputs.ts";
import { isHousekeeping } from "./machine-memory.ts";
import { resultAddressOf } from "./stubs.ts";
import { Leftover, ones, type Term } from "./terms.ts";
import { Cut, type Step, type Trace } from "./trace.ts";
import type { Bench } from "./tracer.ts";

export type DifferenceKind = "result" | "write" | "call" | "control" | "undefined";

export class Mismatch {
  readonly kind: DifferenceKind;
  readonly message: string;

  constructor(kind: DifferenceKind, message: string) {
    this.kind = kind;
    this.message = message;
  }
}

export interface Comparison {
  /** How many steps of the trace the C matched. */
  readonly matched: number;
  readonly mismatch: Mismatch | null;
  /** Why the C got no further, short of the trace's end. */
  readonly cut: string | null;
}

/** Thrown when the C has matched the last step. */
const FINISHED = new Cut("finished");
const STATEMENTS_PER_INSTRUCTION = 40;

export function runC(bench: Bench, inputs: Inputs, trace: Trace, nameOf: (target: CallTarget) => string): Comparison {
  const run = new CRun(bench, inputs, trace, nameOf);
  const ended = (mismatch: Mismatch | null, cut: string | null): Comparison => ({
    matched: run.matched,
    mismatch,
    cut,
  });
  try {
    if (trace.steps.length > 0) run.run();
    return ended(null, null);
  } catch (thrown) {
    if (thrown instanceof Mismatch) return ended(thrown, null);
    if (thrown instanceof Cut) return ended(null, thrown === FINISHED ? null : thrown.reason);
    if (thrown instanceof EndlessRun)
      return ended(new Mismatch("control", `the machine code ${run.expected()}, but the C runs on`), null);
    if (thrown instanceof UndefinedRun)
      return ended(
        new Mismatch("undefined", `the C makes ${thrown.message}, which the language leaves undefined`),
        null,
      );
    if (thrown instanceof UndecidedRun) return ended(null, `the C cannot be run: ${thrown.message}`);
    throw thrown;
  }
}

class CRun implements CEnvironment {
  readonly frameAddress: bigint;
  readonly resultAddress: bigint;
  readonly maxSteps: number;
  matched = 0;
  readonly #bench: Bench;
  readonly #inputs: Inputs;
  readonly #trace: Trace;
  readonly #nameOf: (target: CallTarget) => string;
  readonly #memory: CMemory;
  /** The types that `va_arg` has taken. */
  readonly #fetched: CType[] = [];
  #nextCell: number;

  constructor(bench: Bench, inputs: Inputs, trace: Trace, nameOf: (target: CallTarget) => string) {
    this.frameAddress = bench.world.frame;
    this.resultAddress = resultAddressOf(bench);
    this.maxSteps = 1000 + trace.instructions * STATEMENTS_PER_INSTRUCTION;
    this.#bench = bench;
    this.#inputs = inputs;
    this.#trace = trace;
    this.#nameOf = nameOf;
    this.#memory = new CMemory(bench, trace);
    this.#nextCell = cellCountOf(bench.subject.prototype);
  }

  run(): void {
    const { tree, prototype } = this.#bench.subject;
    const result = interpretC(
      tree,
      this.#trace.parameters.map(({ value }) => value),
      this,
    );
    const step = this.#step("return", "returns");
    const results = result === null || prototype.hiddenPointer !== null ? [] : [result].flat();
    step.values?.forEach((term, at) => {
      if (!agrees(term, results[at], false))
        throw unequal("result", at === 0 ? "the result" : `part ${at + 1} of the result`, term, results[at]);
    });
    this.#compareWrites(step);
    this.matched++;
  }

  /** What the machine code does next, as the rest of a sentence. */
  expected(): string {
    const { kind, target } = this.#trace.steps[this.matched];
    if (target === null) return kind === "trap" ? "traps" : "returns";
    return kind === "call" ? `calls ${this.#nameOf(target)}` : `does ${target}`;
  }

  load(address: bigint, size: number): bigint {
    return this.#memory.load(address, size);
  }

  store(address: bigint, size: number, value: bigint): void {
    this.#memory.store(address, size, value);
  }

  addressOf(place: Expression & { kind: "external" | "string" }): bigint {
    const { world } = this.#bench;
    if (place.kind === "string") {
      const isFaithful = [...place.bytes, 0].every(
        (byte, at) => this.#memory.byteAt(place.address + BigInt(at)) === byte,
      );
      if (!isFaithful)
        throw new Mismatch("undefined", `the C's string literal is not the text at ${hex(place.address)}`);
      return place.address;
    }
    const { name, address, symbol, isThreadLocal } = place.external;
    const found =
      address ?? (symbol !== undefined ? world.symbolAddress(symbol) : isThreadLocal ? world.threadBlock : undefined);
    if (found === undefined) throw new Cut(`the C uses ${name}, which it leaves to the user`);
    return found;
  }

  call(pointer: bigint, operands: readonly CValue[], call: Expression & { kind: "call" }): CValue {
    const { world } = this.#bench;
    const named = call.callee.kind === "cast" ? call.callee.operand : call.callee;
    const isDirect = named.kind === "external" && named.type.kind === "function";
    const target = world.calleeAt(pointer * BigInt(isDirect ? 1 : world.program.target.language.codeSpace.wordSize));
    const name = call.call < 0 && isDirect ? named.external.name : this.#nameOf(target);
    const step = this.#step(call.call < 0 ? "opaque" : "call", `calls ${name}`);
    const isSame = call.call < 0 ? name.startsWith(toIdentifier(`opaque_${step.target}`)) : step.target === target;
    if (!isSame || step.values === null)
      throw new Mismatch("call", `the machine code ${this.expected()}, but the C calls ${name}`);
    step.values.forEach((term, at) => {
      const operand = operands[at] as bigint | undefined;
      // All calls of an import with no prototype pass as many arguments as the longest, filled up with 0.
      const isFiller =
        typeof target === "string" && step.sureCount === 0 && operand === 0n && isLiteral(call.operands[at]);
      if (!isFiller && !agrees(term, operand, at < step.sureCount))
        throw unequal("call", `argument ${at + 1} of ${name}`, term, operand);
    });
    this.#pass(step);
    if (step.renewsMemory) this.#memory.renew();
    for (const fill of step.fills) this.#memory.put(fill);
    return isRecord(call.type) && call.type.fields.length === step.answers.length && !hasArray(call.type)
      ? step.answers
      : (step.answers[0] ?? 0n);
  }

  intrinsic({ opcode, size, type }: Expression & { kind: "intrinsic" }, operands: readonly bigint[]): bigint {
    if (opcode === Op.THREAD_POINTER) return this.#bench.world.threadPointer;
    if (opcode === Op.ALLOCA) return this.#allocate(operands[0]);
    if (opcode === Op.NEXT_ARGUMENT) return this.#nextArgument(type);
    if (opcode === Op.TRAP) this.#pass(this.#step("trap", "traps"));
    for (let at = 0; at < operands[1]; at++) this.store(operands[0] + BigInt(at * size), size, this.#nextStackCell());
    return 0n;
  }

  #step(kind: Step["kind"], action: string): Step {
    const step = this.#trace.steps[this.matched];
    if (step.kind === kind) return step;
    throw new Mismatch(
      kind === "call" || step.kind === "call" ? "call" : "control",
      `the machine code ${this.expected()}, but the C ${action}`,
    );
  }

  #pass(step: Step): void {
    this.#compareWrites(step);
    if (++this.matched === this.#trace.steps.length) throw FINISHED;
  }

  #compareWrites({ writes, seesFrameFrom }: Step): void {
    const { world, frame, subject } = this.#bench;
    const memory = this.#memory;
    const own = memory.takeWrites(seesFrameFrom);
    for (const [address, { term, index }] of writes) {
      const [byte, inC] = [byteOf(term?.value ?? 0n, index), memory.byteAt(address)];
      if (term === null || ((byte ^ inC) & ~byteOf(term.unset, index)) === 0) continue;
      if (
        memory.isStack(address) &&
        ((isHousekeeping(term, world) && !own.has(address)) || isLeftover(term, subject.prototype.namedCount !== null))
      )
        continue;
      const inWords = own.has(address) ? `the C writes ${hex(inC)}` : "the C writes nothing";
      throw new Mismatch("write", `at ${hex(address)} the machine code writes the byte ${hex(byte)}, but ${inWords}`);
    }
    for (const [address, before] of own) {
      if (writes.has(address) || memory.byteAt(address) === before) continue;
      // The C copies the arguments that came on the stack into its frame. What `alloca` gave has no record.
      if (memory.isStack(address) && (frame.depthInArguments(address) >= 0 || frame.objectAt(address) === undefined))
        continue;
      throw new Mismatch(
        "write",
        `at ${hex(address)} the C writes the byte ${hex(memory.byteAt(address))}, but the machine code writes nothing`,
      );
    }
  }

  /** The C asks for as much spare room below as above, so its block lies around the machine code's. */
  #allocate(size: bigint): bigint {
    const { rooms } = this.#memory;
    const allocation = this.#trace.allocations[rooms.length];
    if (allocation === undefined) throw new Cut("the C has an alloca that the machine code has not reached");
    const start = allocation.after - (size - (allocation.before - allocation.after)) / 2n;
    rooms.push({ start, end: start + size });
    return start;
  }

  #nextArgument(type: CType): bigint {
    const { ports } = this.#bench.world.program;
    const { parameters } = this.#bench.subject.prototype;
    const next = ports.convention
      .place(
        {
          kind: "function",
          size: 0,
          returnType: this.#bench.subject.prototype.returnType,
          parameters,
          isVariadic: true,
        },
        [...this.#fetched, type],
      )
      .parameters.at(-1)?.pieces[0]?.container;
    this.#fetched.push(type);
    if (next === undefined) throw new Cut("the C takes an argument that has no place");
    if (next.kind === "stack") {
      this.#nextCell = cellPort(ports.portOf(next));
      return this.#nextStackCell();
    }
    const index = ports.arguments.findIndex((register) => overlaps(register, next.register));
    return this.#inputs.draw(Source.Register, index, ports.arguments[index].size).value;
  }

  #nextStackCell(): bigint {
    return this.#inputs.draw(
      Source.StackCell,
      this.#nextCell++,
      this.#bench.world.program.ports.convention.stackCellSize,
    ).value;
  }
}

/** What merely lay in a register, and goes on unchanged, was never meant to be a value. */
function agrees(term: Term, value: bigint | undefined, isNeeded: boolean): boolean {
  if (value !== undefined && ((term.value ^ value) & ~term.unset & ones(term.size)) === 0n) return true;
  return term.unset === ones(term.size) || isLeftover(term, isNeeded);
}

/** Where it `isNeeded`, what the caller left is a parameter that the C lacks. */
function isLeftover({ leftover }: Term, isNeeded: boolean): boolean {
  return leftover === Leftover.FromCallee || (leftover === Leftover.FromCaller && !isNeeded);
}

function isLiteral({ kind }: Expression): boolean {
  return kind === "integer" || kind === "float";
}

function hasArray({ fields }: CType & { kind: "struct" | "union" }): boolean {
  return fields.some(({ type }) => type.kind === "array");
}

function unequal(kind: DifferenceKind, what: string, term: Term, value: bigint | undefined): Mismatch {
  const inC = value === undefined ? "missing" : hex(value & ones(term.size));
  return new Mismatch(kind, `${what} is ${hex(term.value)} in the machine code, but ${inC} in the C`);
}
