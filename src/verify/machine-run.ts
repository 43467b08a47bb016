// Emulates a function's machine code once, from its entry to its return, and gives the trace. This file follows the
// control flow; tracer.ts computes the values, and stubs.ts stands in for the caller and the callees.
//
// Layer: verify. It may import program and the layers before that.

import { codePointer } from "../lift/linkage.ts";
import { execute } from "../pcode/machine.ts";
import { Op } from "../pcode/opcode.ts";
import type { Context, Instruction } from "../sleigh/language.ts";
import type { CallTarget } from "../state/environment.ts";
import type { InstructionNode } from "./code.ts";
import { withoutDeadOps } from "./dead-ops.ts";
import type { Inputs } from "./inputs.ts";
import { Stubs } from "./stubs.ts";
import { Cut, type Trace } from "./trace.ts";
import { type Harness, TOO_LONG, Tracer } from "./tracer.ts";

const MAX_ALLOCATION = 1n << 20n;
const INSTRUCTIONS_PER_NEW_BLOCK = 2500;
/** A loop that inputs control is worth fewer passes than one that runs a fixed number of times. */
const DECISIONS_PER_NEW_BLOCK = 32;

/** `lengthFactor` scales how long a run may go on without entering a block that is new to it. */
export function runMachine(harness: Harness, inputs: Inputs, lengthFactor: number): Trace {
  const run = new MachineRun(harness, inputs);
  try {
    run.run(lengthFactor);
  } catch (thrown) {
    if (!(thrown instanceof Cut)) throw thrown;
    run.tracer.trace.cut = thrown.reason;
  }
  return run.tracer.trace;
}

/** Each method that runs an instruction gives the next instruction, or null at the end. */
class MachineRun {
  readonly tracer: Tracer;
  readonly #harness: Harness;
  readonly #stubs: Stubs;
  readonly #allocated = new Set<InstructionNode>();
  /** Nothing but padding has run since the last call. */
  #isAfterCall = false;

  constructor(harness: Harness, inputs: Inputs) {
    this.#harness = harness;
    this.tracer = new Tracer(harness, inputs);
    this.#stubs = new Stubs(harness, inputs, this.tracer);
  }

  run(lengthFactor: number): void {
    let [maxInstructions, maxDecisions] = [0, 0];
    const { tracer } = this;
    const { trace } = tracer;
    const { allocations } = this.#harness.subject;
    this.#stubs.enter();
    for (let node: InstructionNode | null = this.#harness.code.entry; node !== null; ) {
      if (node.startsBlock && !trace.blocks.has(node)) {
        trace.blocks.set(node, trace.steps.length);
        maxInstructions = trace.instructions + lengthFactor * INSTRUCTIONS_PER_NEW_BLOCK;
        maxDecisions = trace.decisions.length + lengthFactor * DECISIONS_PER_NEW_BLOCK;
      }
      if (++trace.instructions > maxInstructions || trace.decisions.length > maxDecisions) throw new Cut(TOO_LONG);
      tracer.node = node;
      node = allocations.size > 0 && allocations.has(node.address) ? this.#allocate(node) : this.#execute(node);
    }
  }

  #allocate(node: InstructionNode): InstructionNode | null {
    const { stackPointer } = this.#harness.world.program.target.abi;
    const before = this.tracer.read(stackPointer).value;
    const next = this.#execute(node);
    const after = this.tracer.read(stackPointer).value;
    if (after >= before || before - after > MAX_ALLOCATION) throw new Cut("an alloca is empty or huge");
    if (this.#allocated.has(node) && this.#harness.subject.allocations.get(node.address))
      throw new Cut("the C uses the room of an alloca again");
    this.#allocated.add(node);
    this.tracer.trace.allocations.push({ before, after });
    return next;
  }

  #execute(node: InstructionNode): InstructionNode | null {
    const { instruction } = node;
    if (instruction === null || node.ops === null)
      throw new Cut("the machine code reaches an instruction with no known meaning");
    node.liveOps ??= withoutDeadOps(node);
    const ops = node.liveOps;
    this.#isAfterCall &&= ops.every(
      ({ opcode, output, inputs }) => opcode === Op.FENCE || (opcode === Op.COPY && output === inputs[0]),
    );
    const { spaces } = this.#harness.world.program.target.language;
    for (let from = 0; ; ) {
      this.tracer.followedAt = null;
      const transfer = execute(ops, this.tracer, spaces, from);
      const { followedAt } = this.tracer;
      switch (transfer.kind) {
        case "next":
          return this.#goTo(node, node.address + BigInt(instruction.span), instruction.nextContext);
        case "jump": {
          if (followedAt !== null) return this.#jumpThrough(node, instruction, transfer.target);
          const isNext = transfer.target === node.address + BigInt(instruction.span);
          return this.#goTo(
            node,
            transfer.target,
            isNext ? instruction.nextContext : instruction.contextAt(transfer.target),
          );
        }
        case "call": {
          const { target } = transfer;
          const callee =
            followedAt === null ? this.#calleeAt(target, instruction.contextAt(target)) : this.#calleeThrough(target);
          if (!this.#call(node, callee)) return null;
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

  #goTo(from: InstructionNode, address: bigint, context: Context): InstructionNode | null {
    const { code } = this.#harness;
    return code.leaves(from, address)
      ? this.#tailCall(from, this.#calleeAt(address, context))
      : code.at(address, context);
  }

  #jumpThrough(node: InstructionNode, instruction: Instruction, pointer: bigint): InstructionNode | null {
    const { world, code, subject } = this.#harness;
    const targets = code.targetsOf(node);
    if (targets === undefined) {
      const isTailCall = subject.tailCalls.get(node.address)?.prototype;
      if (isTailCall) return this.#tailCall(node, this.#calleeThrough(pointer));
      if (pointer !== world.returnAddress) throw new Cut("the machine code makes a jump whose targets are unknown");
      this.#stubs.leave();
      return null;
    }
    const address = world.program.addressOf(pointer * BigInt(world.program.target.language.codeSpace.wordSize));
    // Code that knows its index to be in range does not check it, and a made-up one may be anything.
    if (!targets.includes(address)) throw new Cut("the machine code jumps beyond its table");
    return code.at(address, instruction.contextAt(address));
  }

  #call(node: InstructionNode, target: CallTarget): boolean {
    const facts = this.#harness.subject.calls.get(node.address);
    this.#isAfterCall = true;
    return this.#stubs.looksUpThreadLocal(target) || this.#stubs.call(target, facts);
  }

  #tailCall(node: InstructionNode, target: CallTarget): null {
    const facts = this.#harness.subject.tailCalls.get(node.address);
    // If only padding lies between a call and the next function, that call never returns and this is no tail call.
    if (this.#isAfterCall && !facts?.prototype) return null;
    if (this.#stubs.looksUpThreadLocal(target) || this.#stubs.call(target, facts)) this.#stubs.leave();
    return null;
  }

  #calleeAt(address: bigint, context: Context): CallTarget {
    const { world } = this.#harness;
    return world.calleeAt(codePointer(world.program.target, address, context));
  }

  #calleeThrough(pointer: bigint): CallTarget {
    const { world } = this.#harness;
    return world.calleeAt(pointer * BigInt(world.program.target.language.codeSpace.wordSize));
  }
}
