// Layer: verify. It may import program and the layers before that.
import { applyEffect, isMemoryEffect } from "../pcode/effects.ts";
import type { Machine } from "../pcode/machine.ts";
import { Op } from "../pcode/opcode.ts";
import { type AddressSpace, type RawOp, SpaceKind, type Varnode } from "../pcode/raw.ts";
import type { Code, Spot } from "./code.ts";
import type { Frame } from "./frame.ts";
import { type Flavour, type Inputs, Source } from "./inputs.ts";
import { MachineMemory } from "./machine-memory.ts";
import type { Registers } from "./registers.ts";
import type { Subject } from "./subject.ts";
import { constant, derive, Leftover, leftBy, type Term } from "./terms.ts";
import { Cut, type Step, Trace } from "./trace.ts";
import type { World } from "./world.ts";

const MAX_BLOCK_ELEMENTS = 2048n;
export const USES_UNSET = "the machine code relies on a value that nothing has set";
export const TOO_LONG = "the machine code runs too long";

/** What all the runs of one function share. */
export interface Bench {
  readonly world: World;
  readonly registers: Registers;
  readonly subject: Subject;
  readonly code: Code;
  readonly frame: Frame;
}

/** The machine of one run: it computes with terms, and notes what it is asked and what it decides. */
export class Tracer implements Machine<Term> {
  readonly trace = new Trace();
  readonly memory: MachineMemory;
  /** The instruction that is running. */
  spot: Spot;
  /** The index of its op that jumped or called through a pointer, if one did. */
  followedAt: number | null = null;
  readonly #bench: Bench;
  readonly #inputs: Inputs;
  readonly #turns = new Map<Spot, number>();
  readonly #stackCells = new Map<number, Term>();

  constructor(bench: Bench, inputs: Inputs) {
    this.#bench = bench;
    this.#inputs = inputs;
    this.spot = bench.code.entry;
    this.memory = new MachineMemory(bench.world, bench.frame, this.trace, this);
    bench.registers.clear();
  }

  fresh(size: number, flavour?: Flavour): Term {
    const turn = this.#turns.get(this.spot) ?? 0;
    this.#turns.set(this.spot, turn + 1);
    return this.#inputs.draw(Source.Instruction + this.spot.index, turn, size, flavour);
  }

  /** One that no parameter fills. */
  stackCell(index: number): Term {
    const { stackSlotSize } = this.#bench.world.program.locations.convention;
    const term =
      this.#stackCells.get(index) ??
      leftBy(Leftover.Argument, this.#inputs.draw(Source.StackCell, index, stackSlotSize));
    this.#stackCells.set(index, term);
    return term;
  }

  /** Notes a step, with the writes that lead up to it. */
  step(kind: Step["kind"], target: Step["target"], values: Step["values"]): Step {
    const seesFrameFrom = kind === "call" ? this.#calleesView() : this.#bench.world.stack.end;
    const writes = this.memory.takeWrites(seesFrameFrom);
    const step = {
      kind,
      address: this.spot.address,
      target,
      values,
      writes,
      seesFrameFrom,
      sureCount: 0,
      answers: [],
      fills: [],
      renewsMemory: false,
    };
    this.trace.steps.push(step);
    return step;
  }

  /** Notes a value that control depends on. */
  decide(term: Term, at: number): void {
    if (term.unset !== 0n) throw new Cut(USES_UNSET);
    if (term.reach !== 0) this.trace.decisions.push({ spot: this.spot, at, term, step: this.trace.steps.length });
  }

  takes(condition: Term, at: number): boolean {
    this.decide(condition, at);
    return condition.value !== 0n;
  }

  follow(pointer: Term, at: number): bigint {
    if (pointer.unset !== 0n) throw new Cut(USES_UNSET);
    if (this.#bench.code.targetsOf(this.spot) !== undefined) this.decide(pointer, at);
    this.followedAt = at;
    return pointer.value;
  }

  read(varnode: Varnode): Term {
    const { space, offset, size } = varnode;
    if (space.kind === SpaceKind.Constant) return constant(offset, size);
    return space.kind === SpaceKind.Memory
      ? this.memory.load(space, offset, size)
      : this.#bench.registers.read(varnode);
  }

  write(varnode: Varnode, value: Term): void {
    if (varnode.space.kind === SpaceKind.Memory) this.memory.store(varnode.space, varnode.offset, varnode.size, value);
    else this.#bench.registers.write(varnode, value);
  }

  loadThrough(space: AddressSpace, pointer: Term, size: number, distance = 0): Term {
    const address = addressIn(space, pointer, distance);
    if (space.kind === SpaceKind.Memory) return this.memory.load(space, address, size, pointer);
    return this.read(this.#bench.world.program.target.language.varnode(space, address, size));
  }

  storeThrough(space: AddressSpace, pointer: Term, size: number, value: Term, distance = 0): void {
    const address = addressIn(space, pointer, distance);
    if (space.kind === SpaceKind.Memory) this.memory.store(space, address, size, value);
    else this.write(this.#bench.world.program.target.language.varnode(space, address, size), value);
  }

  compute(op: RawOp, inputs: readonly Term[]): Term | null | undefined {
    const { opcode, output } = op;
    const { world } = this.#bench;
    if (opcode === Op.CALLOTHER) return this.#opaque(op, inputs);
    if (isMemoryEffect(opcode)) return this.#effect(opcode, inputs);
    if (output === null) return undefined;
    if (opcode === Op.THREAD_POINTER) return constant(world.threadPointer, output.size);
    if (opcode === Op.SELECT && inputs[0].unset === 0n) this.decide(inputs[0], this.spot.ops?.indexOf(op) ?? 0);
    const term = inputs.length === 0 ? undefined : derive(opcode, output.size, inputs);
    if (term !== undefined || opcode < Op.INT_DIV || opcode > Op.INT_SREM) return term;
    throw new Cut("the machine code divides by zero");
  }

  /** From where on a callee can read the frame's objects. What the call itself pushed is not among them. */
  #calleesView(): bigint {
    const { target, locations } = this.#bench.world.program;
    const top = this.read(target.abi.stackPointer).value + BigInt(locations.convention.stackShift);
    return target.abi.stackGrowsDown && top > this.memory.escaped ? top : this.memory.escaped;
  }

  /** It stands for a function in the C, so it is a stub like a callee. */
  #opaque({ output }: RawOp, [number, ...operands]: readonly Term[]): Term | null {
    const step = this.step("opaque", this.#bench.world.program.target.language.userOps[Number(number.value)], operands);
    const answer = output === null ? null : this.fresh(output.size);
    step.answers.push(answer?.value ?? 0n);
    return answer;
  }

  #effect(opcode: Op, inputs: readonly Term[]): Term | null {
    const { dataSpace } = this.#bench.world.program.target.language;
    return applyEffect(opcode, opcode === Op.BLOCK_COPY ? Number(inputs[3].value) : inputs[1].size, inputs, {
      load: (pointer, distance, size) => this.loadThrough(dataSpace, pointer, size, distance),
      store: (pointer, distance, size, value) => this.storeThrough(dataSpace, pointer, size, value, distance),
      combine: (own, size, a, b) => derive(own, size, [a, b]) as Term,
      areEqual: (a, b) => this.takes(derive(Op.INT_EQUAL, 1, [a, b]) as Term, 0),
      count: (elements) => {
        const isShort = derive(Op.INT_LESS, 1, [elements, constant(MAX_BLOCK_ELEMENTS, elements.size)]) as Term;
        if (!this.takes(isShort, 0)) throw new Cut(TOO_LONG);
        return Number(elements.value);
      },
    });
  }
}

function addressIn(space: AddressSpace, pointer: Term, distance: number): bigint {
  if (pointer.unset !== 0n) throw new Cut(USES_UNSET);
  return space.wordSize === 1 && distance === 0
    ? pointer.value
    : pointer.value * BigInt(space.wordSize) + BigInt(distance);
}
