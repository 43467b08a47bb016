// The machine on which p-code is executed during a run. It computes with terms, makes up an input wherever one is
// needed, and writes the steps and the branch decisions to the trace.
//
// Layer: verify. It may import program and the layers before that.

import { applyEffect, isMemoryEffect } from "../pcode/effects.ts";
import type { Machine } from "../pcode/machine.ts";
import { Op } from "../pcode/opcode.ts";
import { isDivision } from "../pcode/opcode-classes.ts";
import { type AddressSpace, type RawOp, SpaceKind, type Varnode } from "../pcode/raw.ts";
import { helperNamed } from "../processors/helpers/helper.ts";
import type { View } from "../program/view.ts";
import type { CallTarget } from "../state/environment.ts";
import type { CalleeStack } from "./callee-stack.ts";
import type { InstructionNode, MachineCode } from "./code.ts";
import type { Frame } from "./frame.ts";
import { computedBy } from "./helpers.ts";
import { type Flavour, InputSource, type Inputs } from "./inputs.ts";
import { MachineMemory } from "./machine-memory.ts";
import type { RegisterBytes } from "./registers.ts";
import type { Subject } from "./subject.ts";
import { constant, derive, Leftover, leftBy, type TracedTerm } from "./terms.ts";
import { Cut, Trace, type TraceStep } from "./trace.ts";
import { loadedThrough, noteOperands, relyOn, type Withholding } from "./withheld.ts";
import type { World } from "./world.ts";

const MAX_BLOCK_ELEMENTS = 2048n;
export const USES_UNSET = "the machine code relies on a value that nothing has set";
export const TOO_LONG = "the machine code runs too long";

/** What all the runs of one function share. */
export interface Harness {
  readonly world: World;
  readonly view: View;
  readonly registers: RegisterBytes;
  readonly subject: Subject;
  readonly code: MachineCode;
  readonly frame: Frame;
  nameOf(target: CallTarget): string;
}

export class Tracer implements Machine<TracedTerm> {
  readonly trace = new Trace();
  readonly memory: MachineMemory;
  /** The instruction that is running. */
  node: InstructionNode;
  /** The pointer through which it jumped or called, if it did, and the index of that op. */
  followed: { readonly pointer: TracedTerm; readonly at: number } | null = null;
  /** Of the callee that is running for real; null while the function itself runs. */
  withholding: Withholding | null = null;
  /** The instructions that have read the stack protector's secret. */
  readonly guardReaders = new Set<InstructionNode>();
  readonly #harness: Harness;
  readonly #inputs: Inputs;
  readonly #occurrences = new Map<InstructionNode, number>();
  readonly #stackSlots = new Map<number, TracedTerm>();

  constructor(harness: Harness, inputs: Inputs) {
    this.#harness = harness;
    this.#inputs = inputs;
    this.node = harness.code.entry;
    this.memory = new MachineMemory(harness.world, harness.frame, this.trace, this);
    harness.registers.clear();
  }

  get stackPointer(): bigint {
    return this.read(this.#harness.world.program.target.abi.stackPointer).value;
  }

  startCallee(step: TraceStep, stack: CalleeStack, withholding: Withholding): void {
    this.withholding = withholding;
    this.memory.startCallee(stack, step.fills);
  }

  finishCallee(): void {
    this.withholding = null;
    this.memory.finishCallee(this.stackPointer);
  }

  codePointerAt(address: bigint): bigint | undefined {
    return this.#inputs.keepsCodePointers ? this.#harness.world.initialCodePointer(address) : undefined;
  }

  noteGuard(): void {
    this.guardReaders.add(this.node);
  }

  fresh(size: number, flavour?: Flavour): TracedTerm {
    const occurrence = this.#occurrences.get(this.node) ?? 0;
    this.#occurrences.set(this.node, occurrence + 1);
    return this.#inputs.draw(InputSource.Instruction + this.node.index, occurrence, size, flavour);
  }

  /** The value in an incoming stack slot that no parameter fills. */
  stackSlot(index: number): TracedTerm {
    const { stackSlotSize } = this.#harness.world.program.locations.convention;
    const term =
      this.#stackSlots.get(index) ??
      leftBy(Leftover.Argument, this.#inputs.draw(InputSource.StackSlot, index, stackSlotSize));
    this.#stackSlots.set(index, term);
    return term;
  }

  /** Notes a step, with the writes that lead up to it. */
  step(kind: TraceStep["kind"], target: TraceStep["target"], values: TraceStep["values"]): TraceStep {
    const seesFrameFrom = kind === "call" ? this.#frameVisibleFrom() : this.#harness.world.stack.end;
    const writes = this.memory.takeWrites(seesFrameFrom);
    const step = {
      kind,
      address: this.node.address,
      target,
      values,
      writes,
      seesFrameFrom,
      declaredCount: 0,
      needed: new Set<number>(),
      isRunnable: false,
      answers: [],
      fills: [],
      clobbersMemory: false,
    };
    this.trace.steps.push(step);
    return step;
  }

  /** Notes a value that control depends on. */
  decide(term: TracedTerm, at: number): void {
    if (term.unset !== 0n) throw new Cut(USES_UNSET);
    relyOn(term);
    if (term.inputMask === 0) return;
    this.withholding?.excuseDoubtful();
    // A decision within a callee is made during that callee's step.
    const step = this.trace.steps.length - (this.withholding === null ? 0 : 1);
    this.trace.decisions.push({ node: this.node, at, term, step });
  }

  takes(condition: TracedTerm, at: number): boolean {
    this.decide(condition, at);
    return condition.value !== 0n;
  }

  follow(pointer: TracedTerm, at: number): bigint {
    if (pointer.unset !== 0n) throw new Cut(USES_UNSET);
    relyOn(pointer);
    this.followed = { pointer, at };
    return pointer.value;
  }

  read(varnode: Varnode): TracedTerm {
    const { space, offset, size } = varnode;
    if (space.kind === SpaceKind.Constant) return constant(offset, size);
    return space.kind === SpaceKind.Memory
      ? this.memory.load(space, offset, size)
      : this.#harness.registers.read(varnode);
  }

  write(varnode: Varnode, value: TracedTerm): void {
    if (varnode.space.kind === SpaceKind.Memory) this.memory.store(varnode.space, varnode.offset, varnode.size, value);
    else this.#harness.registers.write(varnode, value);
  }

  loadThrough(space: AddressSpace, pointer: TracedTerm, size: number, distance = 0): TracedTerm {
    const address = addressIn(space, pointer, distance);
    if (space.kind === SpaceKind.Memory) return loadedThrough(pointer, this.memory.load(space, address, size, pointer));
    return this.read(this.#harness.world.program.target.language.varnode(space, address, size));
  }

  storeThrough(space: AddressSpace, pointer: TracedTerm, size: number, value: TracedTerm, distance = 0): void {
    const address = addressIn(space, pointer, distance);
    relyOn(pointer);
    if (space.kind === SpaceKind.Memory) this.memory.store(space, address, size, value);
    else this.write(this.#harness.world.program.target.language.varnode(space, address, size), value);
  }

  compute(op: RawOp, inputs: readonly TracedTerm[]): TracedTerm | null | undefined {
    const { opcode, output } = op;
    const { world } = this.#harness;
    if (this.withholding !== null) noteOperands(opcode, inputs);
    if (opcode === Op.CALLOTHER) return this.#opaque(op, inputs);
    if (isMemoryEffect(opcode)) return this.#effect(opcode, inputs);
    if (output === null) return undefined;
    if (opcode === Op.THREAD_POINTER) return constant(world.threadPointer, output.size);
    if (opcode === Op.SELECT && inputs[0].unset === 0n) this.decide(inputs[0], this.node.ops?.indexOf(op) ?? 0);
    const term = inputs.length === 0 ? undefined : derive(opcode, output.size, inputs);

    if (term === undefined && isDivision(opcode)) throw new Cut("the machine code divides by zero");
    return term;
  }

  /** From where on a callee can read the frame's objects. What the call itself pushed is not among them. */
  #frameVisibleFrom(): bigint {
    const { target, locations } = this.#harness.world.program;
    const top = this.stackPointer + BigInt(locations.convention.stackShift);
    return target.abi.stackGrowsDown && top > this.memory.escaped ? top : this.memory.escaped;
  }

  /** An opaque operation is a function call in the C, so it is recorded and answered like one. */
  #opaque({ output }: RawOp, [number, ...operands]: readonly TracedTerm[]): TracedTerm | null {
    const { language } = this.#harness.world.program.target;
    const name = language.userOps[Number(number.value)];
    const helper = helperNamed(language, name);
    if (helper?.evaluate !== undefined) return output && computedBy(helper.evaluate, output.size, operands);
    // What a real callee does is no step of the function.
    const step = this.withholding === null ? this.step("opaque", name, operands) : null;
    this.withholding?.excuseDoubtful();
    if (helper?.systemCalls?.named(operands[0].value)?.neverReturns) throw new Cut("the program exits");
    const answer = output === null ? null : this.fresh(output.size);
    step?.answers.push(answer?.value ?? 0n);
    return answer;
  }

  #effect(opcode: Op, inputs: readonly TracedTerm[]): TracedTerm | null {
    const { dataSpace } = this.#harness.world.program.target.language;
    return applyEffect(opcode, opcode === Op.BLOCK_COPY ? Number(inputs[3].value) : inputs[1].size, inputs, {
      load: (pointer, distance, size) => this.loadThrough(dataSpace, pointer, size, distance),
      store: (pointer, distance, size, value) => this.storeThrough(dataSpace, pointer, size, value, distance),
      combine: (operation, size, a, b) => derive(operation, size, [a, b]) as TracedTerm,
      areEqual: (a, b) => this.takes(derive(Op.INT_EQUAL, 1, [a, b]) as TracedTerm, 0),
      count: (elements) => {
        const isShort = derive(Op.INT_LESS, 1, [elements, constant(MAX_BLOCK_ELEMENTS, elements.size)]) as TracedTerm;
        if (!this.takes(isShort, 0)) throw new Cut(TOO_LONG);
        return Number(elements.value);
      },
    });
  }
}

function addressIn(space: AddressSpace, pointer: TracedTerm, distance: number): bigint {
  if (pointer.unset !== 0n) throw new Cut(USES_UNSET);
  return space.wordSize === 1 && distance === 0
    ? pointer.value
    : pointer.value * BigInt(space.wordSize) + BigInt(distance);
}
