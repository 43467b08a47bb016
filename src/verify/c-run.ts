// Runs the C against the trace of the machine code. The trace lists the steps that can be seen from outside: calls,
// opaque operations, and the final return or trap. At each one the C must take the same step, with the same arguments
// and the same writes before it. At a call, the C gets the results and the writes that the callee gave the machine code.
//
// Layer: verify. It may import program and the layers before that.

import { isRecord } from "../abi/layout.ts";
import type { CType } from "../abi/types.ts";
import type { Expression } from "../c/tree/tree.ts";
import { hex } from "../formats/error.ts";
import { Op } from "../pcode/opcode.ts";
import { CMemory } from "./c-memory.ts";
import { agrees, agreesWholly, compareWrites, unequal } from "./compare.ts";
import { asLifted } from "./helpers.ts";
import type { Inputs } from "./inputs.ts";
import { interpretC } from "./interpret-c.ts";
import { type CEnvironment, type CValue, EndlessRun, UndecidedRun, UndefinedRun } from "./interpret-expression.ts";
import { resultAddressOf } from "./stubs.ts";
import { Cut, Mismatch, type Trace, type TraceStep } from "./trace.ts";
import type { Harness } from "./tracer.ts";
import { UnnamedArguments } from "./unnamed-arguments.ts";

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
const LEAST_PAGE = 1024n;

export function runC(harness: Harness, inputs: Inputs, trace: Trace): Comparison {
  const run = new CRun(harness, inputs, trace);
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
  readonly #harness: Harness;
  readonly #trace: Trace;
  readonly #memory: CMemory;
  readonly #unnamed: UnnamedArguments;

  constructor(harness: Harness, inputs: Inputs, trace: Trace) {
    this.frameAddress = harness.world.frame;
    this.resultAddress = resultAddressOf(harness);
    this.maxSteps = 1000 + trace.instructions * STATEMENTS_PER_INSTRUCTION;
    this.#harness = harness;
    this.#trace = trace;
    this.#memory = new CMemory(harness, trace);
    this.#unnamed = new UnnamedArguments(harness, inputs);
  }

  run(): void {
    const { tree, prototype } = this.#harness.subject;
    const result = interpretC(
      tree,
      this.#trace.parameters.map(({ value }) => value),
      this,
    );
    const step = this.#expectStep("return", "returns");
    const results = result === null || prototype.hiddenPointer !== null ? [] : [result].flat();
    step.values?.forEach((term, at) => {
      if (!agrees(term, results[at], false))
        throw unequal("result", at === 0 ? "the result" : `part ${at + 1} of the result`, term, results[at]);
    });
    compareWrites(this.#harness, step, this.#memory);
    this.matched++;
  }

  /** What the machine code does next, as the rest of a sentence. */
  expected(): string {
    const { kind, target } = this.#trace.steps[this.matched];
    if (target === null) return kind === "trap" ? "traps" : "returns";
    return kind === "call" ? `calls ${this.#harness.nameOf(target)}` : `does ${target}`;
  }

  load(address: bigint, size: number): bigint {
    return this.#memory.load(address, size);
  }

  store(address: bigint, size: number, value: bigint): void {
    this.#memory.store(address, size, value);
  }

  addressOf(lvalue: Expression & { kind: "external" | "string" }): bigint {
    const { world } = this.#harness;
    if (lvalue.kind === "string") {
      const isFaithful = [...lvalue.bytes, 0].every(
        (byte, at) => this.#memory.byteAt(lvalue.address + BigInt(at)) === byte,
      );
      if (!isFaithful)
        throw new Mismatch("undefined", `the C's string literal is not the text at ${hex(lvalue.address)}`);
      return lvalue.address;
    }
    const { name, address, symbol, isThreadLocal } = lvalue.external;
    let found = address ?? undefined;
    if (symbol !== undefined) found ??= world.symbolAddress(symbol);
    else if (isThreadLocal) found ??= world.threadBlock;
    if (found === undefined) throw new Cut(`the C uses ${name}, which it leaves to the user`);
    return found;
  }

  call(pointer: bigint, operands: readonly CValue[], call: Expression & { kind: "call" }): CValue {
    const { world, subject } = this.#harness;
    const named = call.callee.kind === "cast" ? call.callee.operand : call.callee;
    const isDirect = named.kind === "external" && named.type.kind === "function";
    const target = world.calleeAt(pointer * BigInt(isDirect ? 1 : world.program.target.language.codeSpace.wordSize));
    const isOpaque = call.call < 0;
    const name = isOpaque && isDirect ? named.external.name : this.#harness.nameOf(target);
    const step = this.#expectStep(isOpaque ? "opaque" : "call", `calls ${name}`);
    const operation = isDirect ? named.external.operation : undefined;
    const lifted = operation && asLifted(operation, operands, step.values ?? []);
    const isSame = step.target === (lifted?.name ?? target);
    if (!isSame || step.values === null)
      throw new Mismatch("call", `the machine code ${this.expected()}, but the C calls ${name}`);
    step.values.forEach((term, at) => {
      const operand = (lifted?.operands ?? operands)[at] as bigint | undefined;
      // All calls of an import with no prototype pass as many arguments as the longest, filled up with 0.
      const isFiller =
        typeof target === "string" && step.declaredCount === 0 && operand === 0n && isLiteral(call.operands[at]);
      // What a variadic function finds beyond its named parameters is no leftover, but the C need not hand it on.
      const isFixed = subject.prototype.namedCount === null;
      const isEqual =
        isFixed && step.needed.has(at)
          ? agreesWholly(term, operand)
          : isFiller || agrees(term, operand, isFixed && at < step.declaredCount);
      if (!isEqual) throw unequal("call", `argument ${at + 1} of ${name}`, term, operand);
    });
    this.#completeStep(step);
    if (step.clobbersMemory) this.#memory.clobberShared();
    for (const fill of step.fills) this.#memory.put(fill);
    return isRecord(call.type) && call.type.fields.length === step.answers.length && !hasArray(call.type)
      ? step.answers
      : (step.answers[0] ?? 0n);
  }

  intrinsic({ opcode, size, type }: Expression & { kind: "intrinsic" }, operands: readonly bigint[]): bigint {
    if (opcode === Op.THREAD_POINTER) return this.#harness.world.threadPointer;
    if (opcode === Op.RETURN_ADDRESS) return this.#harness.world.returnAddress;
    if (opcode === Op.ALLOCA) return this.#allocate(operands[0]);
    if (opcode === Op.NEXT_ARGUMENT) return this.#unnamed.next(type);
    if (opcode === Op.TRAP) this.#completeStep(this.#expectStep("trap", "traps"));
    // What is left is VARARGS, which copies the unnamed stack arguments into an array.
    const [to, count] = operands;
    if (to + count * BigInt(size) > (this.#harness.frame.objectAt(to)?.end ?? 0n))
      throw new UndefinedRun("a copy of more arguments than its array holds");
    for (let at = 0; at < count; at++) this.store(to + BigInt(at * size), size, this.#unnamed.nextSlot());
    return 0n;
  }

  #expectStep(kind: TraceStep["kind"], action: string): TraceStep {
    const step = this.#trace.steps[this.matched];
    if (step.kind === kind) return step;
    throw new Mismatch(
      kind === "call" || step.kind === "call" ? "call" : "control",
      `the machine code ${this.expected()}, but the C ${action}`,
    );
  }

  #completeStep(step: TraceStep): void {
    compareWrites(this.#harness, step, this.#memory);
    if (++this.matched === this.#trace.steps.length) throw FINISHED;
  }

  /** The C's `alloca` adds equal padding below and above, so its block is centred on the machine code's. */
  #allocate(size: bigint): bigint {
    const { allocaBlocks } = this.#memory;
    const allocation = this.#trace.allocations[allocaBlocks.length];
    if (allocation === undefined) throw new Cut("the C has an alloca that the machine code has not reached");
    // The block also has the whole pages that a loop has probed before, each of which moved the stack pointer.
    const padding = (size - (allocation.before - allocation.after)) % LEAST_PAGE;
    const start = allocation.after - padding / 2n;
    allocaBlocks.push({ start, end: start + size });
    return start;
  }
}

function isLiteral({ kind }: Expression): boolean {
  return kind === "integer" || kind === "float";
}

function hasArray({ fields }: CType & { kind: "struct" | "union" }): boolean {
  return fields.some(({ type }) => type.kind === "array");
}
