// One call whose callee is run for real, where a stub would stand in for it. The stub does what the C's prototype says,
// so it cannot show that the prototype is wrong. The real callee can:
//
//   - It starts with all that the C does not pass withheld (withheld.ts), which shows a dropped argument.
//   - It leaves the registers, the flags and the stack pointer as its code does. The C gets only the prototype's
//     results and the callee's writes, so it goes astray if the caller uses anything else.
//
// To the C the call is still one step, so the callee's own C is not needed.
//
// Layer: verify. It may import program and the layers before that.

import { overlaps, type Varnode } from "../pcode/raw.ts";
import { isInRegister } from "../state/locations.ts";
import { type Carried, locationsIn, type Prototype } from "../state/prototype.ts";
import { CalleeStack } from "./callee-stack.ts";
import type { InstructionNode } from "./code.ts";
import { Passing } from "./passing.ts";
import type { RegisterByte } from "./registers.ts";
import type { CallFacts } from "./subject.ts";
import { byteOf, type TermByte } from "./term-bytes.ts";
import { join, Leftover, leftBy, ones, slice, type TracedTerm, type Withheld, withheldBitsOf } from "./terms.ts";
import { Cut, Mismatch, type TraceStep } from "./trace.ts";
import type { Harness, Tracer } from "./tracer.ts";
import { isAmong, unusedWrites } from "./unused-writes.ts";
import { Withholding } from "./withheld.ts";
import { isIn } from "./world.ts";

/** A call as the C makes it, once its arguments are recorded. */
export interface MadeCall {
  readonly facts: CallFacts;
  readonly prototype: Prototype;
  readonly step: TraceStep;
  /** The hidden result pointer. */
  readonly buffer: TracedTerm | null;
}

export class RealCall {
  readonly call: MadeCall;
  readonly withholding: Withholding;
  readonly stack: CalleeStack;
  readonly #harness: Harness;
  readonly #tracer: Tracer;
  readonly #passing: Passing;
  readonly #name: string;
  /** What each byte of a register held on entry, before it was marked. */
  readonly #before = new Map<TermByte, { readonly term: TracedTerm; readonly index: number }>();

  /** And what it was marked as. */
  readonly #sources = new Map<TermByte, Withheld>();

  constructor(harness: Harness, tracer: Tracer, call: MadeCall) {
    const { prototype, step, buffer } = call;
    this.call = call;
    this.#harness = harness;
    this.#tracer = tracer;
    this.#passing = new Passing(harness.world, tracer);
    this.#name = harness.nameOf(step.target ?? "");
    this.withholding = new Withholding(step, this.#name);
    const entry = tracer.stackPointer;
    const reachableFrom = this.#lowestReachable(entry, [...(step.values ?? []), ...(buffer === null ? [] : [buffer])]);
    this.stack = new CalleeStack(harness, prototype, entry, reachableFrom, this.withholding);
    this.#withholdRegisters();
    this.#markLeftoverArguments();
    for (const [byte, { term }] of this.#before) {
      const marks = byte.term === term ? null : byte.term?.withheld;
      const mark = marks?.find(({ bits }) => byteOf(bits, byte.index) !== 0);
      if (mark !== undefined) this.#sources.set(byte, mark.source);
    }
  }

  /** The callee has returned. `line` ends with the instructions that it ran since its last branch. */
  finish(line: readonly InstructionNode[]): void {
    const { facts, prototype, step } = this.call;
    const { locations } = this.#harness.world.program;
    if (facts.stops) {
      // With the arguments of real runs, or with its real callees, it may never take this path.
      if (!this.withholding.isPathCertain) throw new Cut("a callee returns that is not expected to");
      throw new Mismatch("control", `${this.#name} returns, but the C takes it never to`);
    }
    const popped = Number(this.#tracer.stackPointer - this.stack.entry) - locations.convention.stackShift;
    if (popped !== facts.popped || this.#hasChangedPreserved()) this.acceptOddity();
    // The C of a direct call and that of its callee agree on a convention, whichever it is.
    if (facts.callee === null && !facts.isTail && popped !== facts.popped) {
      const expected = `the C's call is for a function that pops ${facts.popped}`;
      throw new Mismatch("call", `${this.#name} pops ${popped} bytes of arguments, but ${expected}`);
    }
    this.#unmarkKeptRegisters();
    for (const carried of prototype.results) step.answers.push(this.#passing.gather(carried).value);
    this.#markLeftoverResults(line);
  }

  /**
   * The callee has broken the convention. That is its nature, unless made-up inputs have led it to overrun its frame,
   * or a stub has popped what the real function would not.
   */
  acceptOddity(): void {
    if (!this.withholding.isPathCertain && this.stack.hasFrame) throw new Cut("a callee has lost its frame");
  }

  #hasChangedPreserved(): boolean {
    const { world, registers } = this.#harness;
    const { stackPointer } = world.program.target.abi;
    return world.program.locations.convention.preserved.some(
      (register) =>
        !overlaps(register, stackPointer) && registers.bytesOf(register).some((byte) => this.#hasChanged(byte)),
    );
  }

  #hasChanged(byte: TermByte): boolean {
    const before = this.#before.get(byte);
    if (byte.term === null || before === undefined) return false;
    return byteOf(byte.term.value, byte.index) !== byteOf(before.term.value, before.index);
  }

  /** The start of the lowest object that the callee can have a pointer to, or a pointer to the end of. */
  #lowestReachable(entry: bigint, values: readonly TracedTerm[]): bigint {
    const { frame, world } = this.#harness;
    const { memory, trace } = this.#tracer;
    let lowest = world.stack.end;
    const pointers = [memory.escaped, ...values.map(({ value }) => value)];
    for (const pointer of [...pointers, ...trace.allocations.map(({ after }) => after)]) {
      const start = (frame.objectAt(pointer - 1n) ?? frame.objectAt(pointer))?.start ?? pointer;
      if (pointer >= entry && start < lowest) lowest = start;
    }
    return lowest;
  }

  #withholdRegisters(): void {
    const { world, registers } = this.#harness;
    const { language } = world.program.target;
    const given = this.#givenBytes();
    const argumentBytes = new Set(world.argumentRegisters.flatMap((register) => registers.bytesOf(register)));
    const usual = world.argumentRegisters.filter((register) => !world.program.locations.isStray(register));
    const usualBytes = new Set(usual.flatMap((register) => registers.bytesOf(register)));
    const partlyGiven = new Set([...given].map(({ register }) => register));
    let last: { term: TracedTerm; register: Varnode; isDoubtful: boolean; marked: TracedTerm } | undefined;
    for (const byte of registers.all) {
      const { term, index, register } = byte;
      if (term === null) continue;
      this.#before.set(byte, { term, index });
      // A constant elsewhere is a part of the processor's set-up, such as the address of the GOT.
      const isSetUp = !argumentBytes.has(byte) && term.inputMask === 0 && !isIn(world.stack, term.value);
      if (given.has(byte) || isSetUp) continue;
      const isDoubtful = !usualBytes.has(byte) || partlyGiven.has(register) || this.#isVariadic;
      if (last?.term !== term || last.register !== register || last.isDoubtful !== isDoubtful) {
        const place = (): string => language.registerName(register) ?? "a register";
        last = { term, register, isDoubtful, marked: this.withholding.unpassed(term, place, isDoubtful) };
      }
      byte.term = last.marked;
    }
  }

  get #isVariadic(): boolean {
    return this.call.prototype.namedCount !== null;
  }

  /** The bytes of registers that any C compiler sets for this call. */
  #givenBytes(): Set<RegisterByte> {
    const { world, registers } = this.#harness;
    const { locations, target } = world.program;
    const { stackPointer, returnAddress, globalRegisters } = target.abi;
    const { parameters, hiddenPointer } = this.call.prototype;
    const { floatCountRegister } = locations.convention.variadic;
    const whole = [stackPointer, ...globalRegisters, ...target.entryValues(0n).map(({ register }) => register)];
    if (returnAddress?.kind === "register") whole.push(returnAddress.register);
    if (hiddenPointer !== null && isInRegister(hiddenPointer)) whole.push(locations.register(hiddenPointer));
    if (floatCountRegister !== null && this.#isVariadic) whole.push(floatCountRegister);
    const given = new Set(whole.flatMap((register) => registers.bytesOf(register)));
    for (const { location, size, extension } of parameters.flatMap(({ parts }) => parts)) {
      if (!isInRegister(location)) continue;
      const bytes = registers.bytesOf(locations.register(location));
      for (const byte of extension === "none" ? bytes.slice(0, size) : bytes) given.add(byte);
    }
    return given;
  }

  #markLeftoverArguments(): void {
    const { locations } = this.#harness.world.program;
    this.call.prototype.parameters.forEach(({ parts }, parameter) => {
      for (const { location, size } of parts) {
        const held = this.#passing.readLocation(location);
        const passed = slice(held, 0, Math.min(size, held.size));
        if (passed.leftoverBits === 0n || passed.leftover === Leftover.Nan) continue;
        const isDoubtful = isInRegister(location) && locations.isStray(locations.register(location));
        const marked = this.withholding.leftover(passed, parameter, isDoubtful);
        const above = held.size - passed.size;
        this.#passing.writeLocation(location, above === 0 ? marked : join(slice(held, passed.size, above), marked));
      }
    });
  }

  /** What the callee has left alone, or saved and restored, is the caller's own again. */
  #unmarkKeptRegisters(): void {
    for (const [byte, source] of this.#sources) {
      const isStillMarked = byte.term !== null && byteOf(withheldBitsOf(byte.term, source), byte.index) !== 0;
      if (isStillMarked && !this.#hasChanged(byte)) Object.assign(byte, this.#before.get(byte));
    }
  }

  /**
   * The caller may move what the callee left in a scratch register on to a place where the C has a guess. That counts
   * only if the callee, on its one path, set the register for no use of its own.
   */
  #markLeftoverResults(line: readonly InstructionNode[]): void {
    const { world } = this.#harness;
    const { locations } = world.program;
    const { results } = this.call.prototype;
    const returned = locationsIn(results)
      .filter(isInRegister)
      .map((location) => locations.register(location));
    const kept = [...returned, ...locations.convention.preserved];
    const deliberate = this.withholding.isPathCertain ? unusedWrites(world.program, line, kept) : [];
    const written = this.call.facts.callee?.written ?? -1;
    const counted = [...kept, ...deliberate.flatMap((write) => write.registers)];
    for (const register of world.scratchRegisters) {
      // The C has no guess for a register that it takes the callee to leave alone.
      const isTakenAsKept = locations.maskOf(register) !== 0 && (locations.maskOf(register) & written) === 0;
      if (isTakenAsKept || isAmong(register, counted)) continue;
      const left = this.#tracer.read(register);
      if (left.unset === ones(left.size)) continue;
      this.#tracer.write(register, leftBy(left.leftover === Leftover.No ? Leftover.Argument : left.leftover, left));
    }
    for (const carried of results) this.#markAbove(carried);
  }

  #markAbove({ parts }: Carried): void {
    for (const { location, size, extension } of parts) {
      const held = this.#passing.readLocation(location);
      if (extension !== "none" || size >= held.size) continue;
      const above = leftBy(Leftover.Argument, slice(held, size, held.size - size));
      this.#passing.writeLocation(location, join(above, slice(held, 0, size)));
    }
  }
}
