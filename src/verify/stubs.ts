// Stands in for the caller and the callees of the function under test. As the caller, it sets up the stack and the
// parameters and collects the results. As a callee, it records the arguments, clobbers what the calling convention
// allows, and returns made-up results. So one function can be run without the rest of its program.
//
// Layer: verify. It may import program and the layers before that.

import type { DeclaredFunction } from "../abi/declarations/declared.ts";
import { isAggregate, valueSizeOf } from "../abi/layout.ts";
import { isThreadLookup } from "../lift/thread-locals.ts";
import { execute } from "../pcode/machine.ts";
import { overlaps } from "../pcode/raw.ts";
import type { CallTarget } from "../state/environment.ts";
import { type Carried, type Prototype, slotCountOf } from "../state/prototype.ts";
import { InputSource, type Inputs } from "./inputs.ts";
import { unset } from "./machine-memory.ts";
import { computeOperator } from "./operators.ts";
import { flavourOf, Passing } from "./passing.ts";
import { Random } from "./random.ts";
import type { MadeCall } from "./real-call.ts";
import type { CallFacts } from "./subject.ts";
import { constant, Leftover, leftBy, ones, type TracedTerm } from "./terms.ts";
import { Cut, Mismatch, OVERRUN, type TraceStep } from "./trace.ts";
import type { Harness, Tracer } from "./tracer.ts";
import { drawUpperHalf } from "./unnamed-arguments.ts";
import { relyOn } from "./withheld.ts";
import { isIn } from "./world.ts";

export function resultAddressOf({ world }: Harness): bigint {
  return world.heapPointer(1);
}

function returnAddressSize({ world }: Harness): number {
  const { returnAddress } = world.program.target.abi;
  if (returnAddress === null) return world.pointerSize;
  return returnAddress.kind === "stack" ? returnAddress.size : returnAddress.register.size;
}

export class Stubs {
  readonly returnAddress: TracedTerm;
  readonly #harness: Harness;
  readonly #inputs: Inputs;
  readonly #tracer: Tracer;
  readonly #passing: Passing;

  constructor(harness: Harness, inputs: Inputs, tracer: Tracer) {
    this.#harness = harness;
    this.#inputs = inputs;
    this.#tracer = tracer;
    this.#passing = new Passing(harness.world, tracer);
    this.returnAddress = constant(harness.world.returnAddress, returnAddressSize(harness));
  }

  enter(): void {
    const { world, subject, code } = this.#harness;
    const { target, locations, fixedRegisters } = world.program;
    const { stackPointer, returnAddress } = target.abi;
    const tracer = this.#tracer;
    const top = world.frame - BigInt(locations.convention.stackShift);
    for (const { register, value } of [
      ...target.entryValues(code.entry.address, code.entry.instruction?.nextContext),
      ...fixedRegisters,
    ]) {
      tracer.write(register, constant(BigInt.asUintN(register.size * 8, value), register.size));
    }
    tracer.write(stackPointer, constant(top, stackPointer.size));
    if (returnAddress?.kind === "register") tracer.write(returnAddress.register, this.returnAddress);
    if (returnAddress?.kind === "stack") tracer.memory.put(top + BigInt(returnAddress.offset), this.returnAddress);
    this.#passParameters(subject.prototype);
  }

  leave(): TraceStep {
    return this.#tracer.step(
      "return",
      null,
      this.#harness.subject.prototype.results.map((carried) => this.#passing.gather(carried)),
    );
  }

  /** Where a function that is entered now returns to. Null if the convention does not say. */
  findReturnAddress(): TracedTerm | null {
    const { world } = this.#harness;
    const { returnAddress } = world.program.target.abi;
    if (returnAddress?.kind === "register") return this.#tracer.read(returnAddress.register);
    const { stackPointer } = this.#tracer;
    if (returnAddress === null || !isIn(world.stack, stackPointer)) return null;
    return this.#tracer.memory.peek(stackPointer + BigInt(returnAddress.offset), returnAddress.size);
  }

  /** For a call instruction. The processor data models an interrupt as a call that pushes nothing. */
  isInterrupt(): boolean {
    const { target, locations } = this.#harness.world.program;
    const pushes = this.#tracer.node.ops?.some(
      ({ output }) => output !== null && overlaps(output, target.abi.stackPointer),
    );
    return locations.convention.stackShift !== 0 && !pushes;
  }

  /** Runs the processor's model of a helper in another file, such as a profiling hook. False if it has none. */
  runsFixup(name: CallTarget, next: bigint): boolean {
    const { target } = this.#harness.world.program;
    const ops = typeof name === "string" ? target.callFixup(name, { next, target: next }) : undefined;
    if (ops === undefined) return false;
    if (execute(ops, this.#tracer, target.language.spaces).kind !== "next")
      throw new Cut(`the machine code calls ${name}, which does not simply return`);
    return true;
  }

  /** Answers a call that looks up a thread-local variable, which the C names instead. False for any other call. */
  looksUpThreadLocal(target: CallTarget, isJump: boolean): boolean {
    const { world } = this.#harness;
    const { locations, image } = world.program;
    const threadBlockBias = image.threadLocal?.lookupBias ?? 0n;
    if (target !== world.descriptorFunction && !isThreadLookup(target)) return false;
    for (const register of locations.registers) {
      const { value } = this.#tracer.read(register);
      const slot = image.pointers.get(value);
      if (slot?.kind !== "thread-local" || (slot.form !== "module" && slot.form !== "descriptor")) continue;
      const offset =
        world.fixedValue(
          world.program.target.language.dataSpace,
          value + BigInt(world.pointerSize),
          world.pointerSize,
        ) ?? 0n;
      const answer =
        slot.form === "module"
          ? world.threadAddress({ ...slot, offset: offset + threadBlockBias })
          : world.threadAddress(slot) - world.threadPointer;
      const [result] = locations.convention.integerResults;
      this.#tracer.write(result, constant(BigInt.asUintN(result.size * 8, answer), result.size));
      this.#pop(0, isJump);
      return true;
    }
    return false;
  }

  /** Answers a call of a helper that stands for an operator. False for any other call. */
  computesOperator(target: CallTarget, isJump: boolean): boolean {
    const helper = this.#harness.world.program.operators.of(target);
    if (helper === undefined) return false;
    computeOperator(helper, this.#passing);
    this.#pop(0, isJump);
    return true;
  }

  /** Records a call as a step. Null if the C does not have it. */
  makeCall(target: CallTarget, facts: CallFacts | undefined): MadeCall | null {
    const tracer = this.#tracer;
    const { program, library } = this.#harness.world;
    if (target === "__stack_chk_fail" && !program.options.keepsStackProtector) throw new Cut(OVERRUN);
    if (!facts?.prototype) {
      tracer.step("call", target, null);
      return null;
    }
    const declared = typeof facts.callee?.target === "string" ? program.declared.function(target) : undefined;
    const prototype =
      declared !== undefined && facts.prototype.isDeclared ? library.place(facts.prototype) : facts.prototype;
    const values = prototype.parameters.map((carried) => this.#passing.gather(carried));
    const buffer = prototype.hiddenPointer === null ? null : this.#passing.readLocation(prototype.hiddenPointer);
    for (const value of values) tracer.memory.escape(value);
    // If only some paths have an `alloca`, then on the others the outgoing arguments overlap an object of the frame.
    // The C does not write them there.
    if (this.#harness.frame.isDynamic) {
      const { stackArgumentsOffset, stackSlotSize } = program.locations.convention;
      const firstSlot = tracer.stackPointer + BigInt(stackArgumentsOffset);
      tracer.memory.waive(firstSlot, slotCountOf(prototype) * stackSlotSize);
    }
    const step = tracer.step("call", target, values);
    if (prototype.isDeclared) step.declaredCount = prototype.namedCount ?? values.length;
    if (declared !== undefined) this.#checkLibraryCall(declared, prototype, step);
    return { facts, prototype, step, buffer };
  }

  /** Stands in for the callee of a step. */
  answer({ facts, prototype, step, buffer }: MadeCall, isJump: boolean): void {
    const tracer = this.#tracer;
    if (this.#inputs.calleesWrite) this.#changeMemory(step, prototype, step.values ?? []);
    this.#clobber(facts);
    this.#clobberStack(prototype, tracer.stackPointer);
    for (const carried of prototype.results) {
      if (this.#leavesAlone(facts, carried)) {
        step.answers.push(this.#passing.gather(carried).value);
        continue;
      }
      const answer = tracer.fresh(valueSizeOf(carried.type), flavourOf(carried.type));
      this.#passing.scatter(carried, answer, (size) => (prototype.isDeclared ? unset(size) : constant(0n, size)));
      step.answers.push(answer.value);
    }
    if (buffer !== null) this.#returnStruct(step, buffer, prototype.returnType.size);
    this.#pop(facts.popped, isJump);
  }

  /** Does what is left once a real callee, which was entered with the stack pointer at `entry`, has returned. */
  afterRealCall({ prototype, step, buffer }: MadeCall, entry: bigint): void {
    const { dataSpace } = this.#harness.world.program.target.language;
    this.#clobberStack(prototype, entry);
    if (buffer === null) return;
    // In the C, it is the caller that stores a struct result.
    const { size } = prototype.returnType;
    const contents = this.#tracer.loadThrough(dataSpace, buffer, size);
    this.#tracer.storeThrough(dataSpace, buffer, size, contents);
    step.answers.push(contents.value);
  }

  /** Stands in for a function that a real callee calls. The C makes no such call, so it is not a step. */
  answerCallee(target: CallTarget, isJump: boolean): void {
    const tracer = this.#tracer;
    const { program, library, scratchRegisters } = this.#harness.world;
    const { convention } = program.locations;
    const known = typeof target === "string" ? program.callees.of(target) : undefined;
    const declared = known?.declared;
    for (const argument of declared === undefined ? [] : this.#argumentsOf(declared))
      if (!isAggregate(argument.type)) relyOn(this.#passing.gather(argument));
    if (known?.isNoreturn) throw new Cut("a callee does not return");
    const popped = known?.stackPop ?? (this.#harness.view.environment.popsArguments ? null : 0);
    if (popped === null) throw new Cut("a callee calls a function that may pop its arguments");
    tracer.withholding?.doubtAll();
    tracer.withholding?.excuseDoubtful();
    for (const register of scratchRegisters) {
      const isResult = declared === undefined && register === convention.integerResults[0];
      tracer.write(register, isResult ? tracer.fresh(register.size) : unset(register.size));
    }
    const result = declared && library.resultOf(declared);
    if (result !== undefined && result.parts.length > 0)
      this.#passing.scatter(result, tracer.fresh(valueSizeOf(result.type), flavourOf(result.type)), unset);
    this.#pop(popped, isJump);
  }

  #argumentsOf(declared: DeclaredFunction): Carried[] {
    return this.#harness.world.library.argumentsOf(declared, (format) => this.#passing.gather(format).value);
  }

  /** The C must pass every place from which the library function takes an argument. */
  #checkLibraryCall(declared: DeclaredFunction, { parameters }: Prototype, step: TraceStep): void {
    const namedCount = declared.type.parameters.length;
    this.#argumentsOf(declared).forEach(({ type, parts }, number) => {
      for (const part of parts) {
        const at = parameters.findIndex((passed) => passed.parts.some(({ location }) => location === part.location));
        if (at >= 0 && number >= namedCount) step.needed.add(at);
        const value = this.#passing.gather({ type, parts: [part] });
        if (!isAggregate(type)) relyOn(value);
        if (at < 0 && value.unset !== ones(value.size))
          throw new Mismatch("call", `${step.target} takes argument ${number + 1} from where the C passes nothing`);
      }
    });
  }

  /** Argument registers without a parameter hold something too, so that a parameter that the C lacks shows. */
  #passParameters({ parameters, namedCount, hiddenPointer, isDeclared }: Prototype): void {
    const { locations } = this.#harness.world.program;
    const { trace } = this.#tracer;
    const count = locations.convention.variadic.floatCountRegister;
    locations.arguments.forEach((register, index) => {
      const isCount = register === count;
      const term = isCount
        ? constant(1n, register.size)
        : this.#inputs.draw(InputSource.Register, index, register.size);
      if (!isCount || namedCount !== null) this.#tracer.write(register, leftBy(Leftover.Argument, term));
    });
    for (const [at, register] of namedCount === null ? [] : locations.quadHalves.entries()) {
      const upper = drawUpperHalf(this.#inputs, locations, locations.arguments.indexOf(locations.floats[at]));
      this.#tracer.write(register, leftBy(Leftover.Argument, upper));
    }
    const random = new Random(this.#inputs.seed);
    parameters.forEach((carried, index) => {
      const value = this.#inputs.draw(InputSource.Parameter, index, valueSizeOf(carried.type), flavourOf(carried.type));
      this.#passing.scatter(carried, value, (size) =>
        isDeclared ? unset(size) : leftBy(Leftover.Other, constant(random.bytes(size), size)),
      );
      trace.parameters.push(value);
    });
    if (hiddenPointer !== null)
      this.#passing.writeLocation(
        hiddenPointer,
        constant(resultAddressOf(this.#harness), locations.sizeOf(hiddenPointer)),
      );
  }

  /** A callee may give back what it was given by not touching the register, and its callers may count on that. */
  #leavesAlone({ callee }: CallFacts, { parts }: Carried): boolean {
    const { locations } = this.#harness.world.program;
    const written = callee?.written ?? -1;
    return parts.every(
      ({ location }) => locations.bitOf(location) !== 0 && (locations.bitOf(location) & written) === 0,
    );
  }

  /** In the frame, only the word that an argument points to is sure to be the callee's to write. */
  #changeMemory(step: TraceStep, { parameters }: Prototype, values: readonly TracedTerm[]): void {
    const { world, frame } = this.#harness;
    step.clobbersMemory = true;
    this.#tracer.memory.clobberShared();
    values.forEach(({ value: address, size, unset }, at) => {
      const { type } = parameters[at];
      const object = size === world.pointerSize && unset === 0n ? frame.objectAt(address) : undefined;
      if (object === undefined || (type.kind === "pointer" && type.isConst)) return;
      const word = this.#tracer.fresh(Math.min(size, Number(object.end - address)));
      this.#tracer.memory.put(address, word);
      step.fills.push({ address, size: word.size, value: word.value });
    });
  }

  /**
   * Overwrites the registers that the callee may change. An undeclared callee puts a made-up value in the result
   * register, which exposes a result that the C lacks. If it is unknown which registers the callee writes, they keep
   * their values, because the compiler may have known and relied on them.
   */
  #clobber({ callee, prototype }: CallFacts): void {
    const { locations } = this.#harness.world.program;
    const tracer = this.#tracer;
    const written = callee === null ? -1 : callee.written;
    // Where the default convention passes nothing in registers, those of the others are not among the locations.
    const isForeign = typeof callee?.target !== "bigint" && locations.integers.length === 0;
    if (isForeign) {
      for (const { integerArguments } of locations.abi.conventions.values()) {
        for (const register of integerArguments)
          if (!locations.convention.preserved.includes(register)) tracer.write(register, unset(register.size));
      }
    }
    locations.registers.forEach((register, bit) => {
      if ((written !== null && ((written >> bit) & 1) === 0) || locations.convention.preserved.includes(register))
        return;
      const isResult = !prototype?.isDeclared && register === locations.convention.integerResults[0];
      let term: TracedTerm;
      if (written === null) term = tracer.read(register);
      else if (isResult) term = tracer.fresh(register.size);
      else term = unset(register.size);
      tracer.write(register, leftBy(Leftover.Other, term));
    });
  }

  /** A callee may overwrite its return address and stack arguments, so what the caller pops from there is no value. */
  #clobberStack(prototype: Prototype, entry: bigint): void {
    const { target, locations } = this.#harness.world.program;
    const { returnAddress } = target.abi;
    const { stackArgumentsOffset, stackSlotSize } = locations.convention;
    const { memory } = this.#tracer;
    if (returnAddress?.kind === "stack") memory.erase(entry + BigInt(returnAddress.offset), returnAddress.size);
    for (let slot = slotCountOf(prototype) - 1; slot >= 0; slot--) {
      const address = entry + BigInt(stackArgumentsOffset + slot * stackSlotSize);
      memory.put(address, leftBy(Leftover.Other, memory.load(target.language.dataSpace, address, stackSlotSize)));
    }
  }

  #returnStruct(step: TraceStep, buffer: TracedTerm, size: number): void {
    const { target, locations } = this.#harness.world.program;
    const contents = this.#tracer.fresh(size);
    this.#tracer.storeThrough(target.language.dataSpace, buffer, size, contents);
    if (locations.results[0]?.size === buffer.size) this.#tracer.write(locations.results[0], buffer);
    step.answers.push(contents.value);
  }

  #pop(argumentBytes: number, isJump: boolean): void {
    const { target, locations } = this.#harness.world.program;
    const { stackPointer } = target.abi;
    const hasPushed = isJump || !this.isInterrupt();
    const value = this.#tracer.stackPointer + BigInt((hasPushed ? locations.convention.stackShift : 0) + argumentBytes);
    this.#tracer.write(stackPointer, constant(BigInt.asUintN(stackPointer.size * 8, value), stackPointer.size));
  }
}
