// Layer: verify. It may import program and the layers before that.
import { codePointer } from "../lift/linkage.ts";
import { execute } from "../pcode/machine.ts";
import { Op } from "../pcode/opcode.ts";
import type { Context, Instruction } from "../sleigh/language.ts";
import type { CallTarget } from "../state/environment.ts";
import type { Spot } from "./code.ts";
import { withoutDeadOps } from "./dead-ops.ts";
import type { Inputs } from "./inputs.ts";
import { Stubs } from "./stubs.ts";
import { Cut, type Trace } from "./trace.ts";
import { type Bench, TOO_LONG, Tracer } from "./tracer.ts";

const MAX_ALLOCATION = 1n << 20n;
const INSTRUCTIONS_PER_PATIENCE = 2500;
/** A loop that inputs control is worth fewer passes than one that runs a fixed number of times. */
const DECISIONS_PER_PATIENCE = 32;

/** `patience` scales how long a run may go on without entering a block that is new to it. */
export function runMachine(bench: Bench, inputs: Inputs, patience: number): Trace {
  const run = new MachineRun(bench, inputs);
  try {
    run.run(patience);
  } catch (thrown) {
    if (!(thrown instanceof Cut)) throw thrown;
    run.tracer.trace.cut = thrown.reason;
  }
  return run.tracer.trace;
}

/** Follows control through the function. Each of its moves gives the next instruction, or null at the end. */
class MachineRun {
  readonly tracer: Tracer;
  readonly #bench: Bench;
  readonly #stubs: Stubs;
  readonly #allocated = new Set<Spot>();
  /** Nothing but padding has run since the last call. */
  #isAfterCall = false;

  constructor(bench: Bench, inputs: Inputs) {
    this.#bench = bench;
    this.tracer = new Tracer(bench, inputs);
    this.#stubs = new Stubs(bench, inputs, this.tracer);
  }

  run(patience: number): void {
    let [maxInstructions, maxDecisions] = [0, 0];
    const { tracer } = this;
    const { trace } = tracer;
    const { allocations } = this.#bench.subject;
    this.#stubs.enter();
    for (let spot: Spot | null = this.#bench.code.entry; spot !== null; ) {
      if (spot.startsBlock && !trace.blocks.has(spot)) {
        trace.blocks.set(spot, trace.steps.length);
        maxInstructions = trace.instructions + patience * INSTRUCTIONS_PER_PATIENCE;
        maxDecisions = trace.decisions.length + patience * DECISIONS_PER_PATIENCE;
      }
      if (++trace.instructions > maxInstructions || trace.decisions.length > maxDecisions) throw new Cut(TOO_LONG);
      tracer.spot = spot;
      spot = allocations.size > 0 && allocations.has(spot.address) ? this.#allocate(spot) : this.#execute(spot);
    }
  }

  #allocate(spot: Spot): Spot | null {
    const { stackPointer } = this.#bench.world.program.target.abi;
    const before = this.tracer.read(stackPointer).value;
    const next = this.#execute(spot);
    const after = this.tracer.read(stackPointer).value;
    if (after >= before || before - after > MAX_ALLOCATION) throw new Cut("an alloca is empty or huge");
    if (this.#allocated.has(spot) && this.#bench.subject.allocations.get(spot.address))
      throw new Cut("the C uses the room of an alloca again");
    this.#allocated.add(spot);
    this.tracer.trace.allocations.push({ before, after });
    return next;
  }

  #execute(spot: Spot): Spot | null {
    const { instruction } = spot;
    if (instruction === null || spot.ops === null)
      throw new Cut("the machine code reaches an instruction with no known meaning");
    spot.liveOps ??= withoutDeadOps(spot);
    const ops = spot.liveOps;
    this.#isAfterCall &&= ops.every(
      ({ opcode, output, inputs }) => opcode === Op.FENCE || (opcode === Op.COPY && output === inputs[0]),
    );
    const { spaces } = this.#bench.world.program.target.language;
    for (let from = 0; ; ) {
      this.tracer.followedAt = null;
      const transfer = execute(ops, this.tracer, spaces, from);
      const { followedAt } = this.tracer;
      switch (transfer.kind) {
        case "next":
          return this.#goTo(spot, spot.address + BigInt(instruction.span), instruction.nextContext);
        case "jump": {
          if (followedAt !== null) return this.#jumpThrough(spot, instruction, transfer.target);
          const isNext = transfer.target === spot.address + BigInt(instruction.span);
          return this.#goTo(
            spot,
            transfer.target,
            isNext ? instruction.nextContext : instruction.contextAt(transfer.target),
          );
        }
        case "call": {
          const { target } = transfer;
          const callee =
            followedAt === null ? this.#calleeAt(target, instruction.contextAt(target)) : this.#calleeThrough(target);
          if (!this.#call(spot, callee)) return null;
          from = 1 + (followedAt ?? ops.findIndex(({ opcode }, at) => at >= from && opcode === Op.CALL));
          break;
        }
        case "return":
          this.#stubs.leave();
          return null;
        case "trap":
          this.tracer.step("trap", null, []);
          return null;
        case "undecided":
          throw new Cut("the machine code does something that the emulator cannot");
      }
    }
  }

  #goTo(from: Spot, address: bigint, context: Context): Spot | null {
    const { code } = this.#bench;
    return code.leaves(from, address)
      ? this.#tailCall(from, this.#calleeAt(address, context))
      : code.at(address, context);
  }

  #jumpThrough(spot: Spot, instruction: Instruction, pointer: bigint): Spot | null {
    const { world, code, subject } = this.#bench;
    const targets = code.targetsOf(spot);
    if (targets === undefined) {
      const isTailCall = subject.tailCalls.get(spot.address)?.prototype;
      if (isTailCall) return this.#tailCall(spot, this.#calleeThrough(pointer));
      if (pointer !== world.returnAddress) throw new Cut("the machine code makes a jump whose targets are unknown");
      this.#stubs.leave();
      return null;
    }
    const address = world.program.addressOf(pointer * BigInt(world.program.target.language.codeSpace.wordSize));
    // Code that knows its index to be in range does not check it, and a made-up one may be anything.
    if (!targets.includes(address)) throw new Cut("the machine code jumps beyond its table");
    return code.at(address, instruction.contextAt(address));
  }

  #call(spot: Spot, target: CallTarget): boolean {
    const facts = this.#bench.subject.calls.get(spot.address);
    this.#isAfterCall = true;
    return this.#stubs.looksUpThreadLocal(target) || this.#stubs.call(target, facts);
  }

  #tailCall(spot: Spot, target: CallTarget): null {
    const facts = this.#bench.subject.tailCalls.get(spot.address);
    // A call that only padding parts from the next function is one that never returns.
    if (this.#isAfterCall && !facts?.prototype) return null;
    if (this.#stubs.looksUpThreadLocal(target) || this.#stubs.call(target, facts)) this.#stubs.leave();
    return null;
  }

  #calleeAt(address: bigint, context: Context): CallTarget {
    const { world } = this.#bench;
    return world.calleeAt(codePointer(world.program.target, address, context));
  }

  #calleeThrough(pointer: bigint): CallTarget {
    const { world } = this.#bench;
    return world.calleeAt(pointer * BigInt(world.program.target.language.codeSpace.wordSize));
  }
}
