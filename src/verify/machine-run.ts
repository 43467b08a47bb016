// Emulates a function's machine code once, from its entry to its return, and gives the trace. This file follows the
// control flow; tracer.ts computes the values, and stubs.ts stands in for the caller and the callees.
//
// Control goes where the machine sends it, whatever kind of instruction does so. A transfer is a step of the trace only
// if the C has a call for it, or if it leaves the file. Any other leads into a helper, which simply runs:
//
//     call thunk      thunk: call over;  over: mov [rsp], rax; ret        the `ret` is the C's call through `rax`
//
// The callee of a step is a stub, or runs for real (real-call.ts) until control comes back.
//
// Layer: verify. It may import program and the layers before that.

import { execute } from "../pcode/machine.ts";
import { Op } from "../pcode/opcode.ts";
import type { RawOp } from "../pcode/raw.ts";
import type { Context, Instruction } from "../sleigh/language.ts";
import type { InstructionNode } from "./code.ts";
import { hasStrayModeBit } from "./code-pointers.ts";
import { CallMatcher, canEnter, type Departure, departureThrough, departureTo, type Link } from "./departures.ts";
import { checkArguments, checkResults, Line } from "./foreign-code.ts";
import type { Inputs } from "./inputs.ts";
import { type MadeCall, RealCall } from "./real-call.ts";
import { isCallersAddress, isJumpInDisguise } from "./returns.ts";
import { Stubs } from "./stubs.ts";
import { constant, type TracedTerm } from "./terms.ts";
import { Cut, Mismatch, TABLE_JUMP, type Trace } from "./trace.ts";
import { type Harness, TOO_LONG, Tracer } from "./tracer.ts";
import { relyOn } from "./withheld.ts";

const MAX_ALLOCATION = 1n << 20n;
const INSTRUCTIONS_PER_NEW_BLOCK = 2500;
/** A loop that inputs control is worth fewer passes than one that runs a fixed number of times. */
const DECISIONS_PER_NEW_BLOCK = 32;
/** For one callee that runs for real, with all that it calls. */
const INSTRUCTIONS_PER_CALLEE = 600;
/** Once real callees have run this many instructions, the further ones are stubs. */
const INSTRUCTIONS_FOR_CALLEES = 200;
/** How far a callee may return past the instruction after its call, over data that lies there. */
const MAX_INLINE_DATA = 256n;
const UNKNOWN_JUMP = "the machine code makes a jump whose targets are unknown";

/** `lengthFactor` scales how long a run may go on without entering a block that is new to it. */
export function runMachine(harness: Harness, inputs: Inputs, lengthFactor: number): Trace {
  const run = new MachineRun(harness, inputs, lengthFactor);
  const { trace } = run.tracer;
  try {
    run.run();
  } catch (thrown) {
    if (thrown instanceof Mismatch) trace.fault = thrown;
    else if (thrown instanceof Cut) trace.cut = thrown.reason;
    else throw thrown;
  }
  return trace;
}

/** The callee that is running for real. */
interface RunningCallee {
  readonly call: RealCall;
  readonly link: Link | null;
  /** Null if it returns to the caller of the function under test. */
  readonly returnsTo: bigint | null;
  /** The links from this index on are its own. */
  readonly firstLink: number;
  /** The numbers of instructions and decisions before it. */
  readonly instructions: number;
  readonly decisions: number;
}

/** Each method that moves control gives the next instruction, or null at the end. */
class MachineRun {
  readonly tracer: Tracer;
  readonly #harness: Harness;
  readonly #inputs: Inputs;
  readonly #lengthFactor: number;
  readonly #stubs: Stubs;
  readonly #links: Link[] = [];
  readonly #line = new Line();
  readonly #allocated = new Set<InstructionNode>();
  readonly #calls: CallMatcher;
  /** The stack pointer before the last instruction of the function itself, if that is an `alloca`. */
  #beforeAllocation: bigint | null = null;
  #running: RunningCallee | null = null;
  #calleeInstructions = 0;
  #maxInstructions = 0;
  #maxDecisions = 0;
  /** Nothing but padding has run since the last call. */
  #isAfterCall = false;

  constructor(harness: Harness, inputs: Inputs, lengthFactor: number) {
    this.#harness = harness;
    this.#inputs = inputs;
    this.#lengthFactor = lengthFactor;
    this.#calls = new CallMatcher(harness);
    this.tracer = new Tracer(harness, inputs);
    this.#stubs = new Stubs(harness, inputs, this.tracer);
  }

  run(): void {
    const { trace } = this.tracer;
    this.#stubs.enter();
    for (let node: InstructionNode | null = this.#calls.site; node !== null; node = this.#execute(node, 0)) {
      trace.instructions++;
      if (this.#running === null) {
        if (node.isOwn) this.#reach(node);
        if (trace.instructions > this.#maxInstructions || trace.decisions.length > this.#maxDecisions)
          throw new Cut(TOO_LONG);
      } else if (trace.instructions > this.#running.instructions + INSTRUCTIONS_PER_CALLEE) {
        throw new Cut(TOO_LONG);
      }
      if (node.endsLine) this.#line.clear();
      else this.#line.nodes.push(node);
    }
  }

  /** Control has come to an instruction of the function itself. */
  #reach(node: InstructionNode): void {
    const { trace } = this.tracer;
    const { allocations } = this.#harness.subject;
    if (this.#beforeAllocation !== null) this.#noteAllocation(this.#calls.site, this.#beforeAllocation);
    this.#beforeAllocation = allocations.size > 0 && allocations.has(node.address) ? this.tracer.stackPointer : null;
    this.#calls.reach(node);
    if (!node.startsBlock || trace.blocks.has(node)) return;
    trace.blocks.set(node, trace.steps.length);
    this.#maxInstructions = trace.instructions + this.#lengthFactor * INSTRUCTIONS_PER_NEW_BLOCK;
    this.#maxDecisions = trace.decisions.length + this.#lengthFactor * DECISIONS_PER_NEW_BLOCK;
  }

  #noteAllocation(node: InstructionNode, before: bigint): void {
    const after = this.tracer.stackPointer;
    if (after >= before || before - after > MAX_ALLOCATION) throw new Cut("an alloca is empty or huge");
    if (this.#allocated.has(node) && this.#harness.subject.allocations.get(node.address))
      throw new Cut("the C uses the room of an alloca again");
    this.#allocated.add(node);
    this.tracer.trace.allocations.push({ before, after });
  }

  #execute(node: InstructionNode, from: number): InstructionNode | null {
    const { tracer } = this;
    const { instruction } = node;
    if (instruction === null || node.ops === null)
      throw new Cut("the machine code reaches an instruction with no known meaning");
    const ops = this.#harness.code.liveOpsOf(node);
    if (from === 0) this.#isAfterCall &&= ops.every(isPadding);
    tracer.node = node;
    tracer.followed = null;
    const transfer = execute(ops, tracer, this.#harness.world.program.target.language.spaces, from);
    const followed = tracer.followed as Tracer["followed"];
    const next = node.address + BigInt(instruction.span);
    switch (transfer.kind) {
      case "next":
        return this.#goTo(node, next, instruction.nextContext);
      case "jump":
        if (followed !== null) return this.#jumpThrough(node, followed.pointer, false);
        return this.#goTo(node, transfer.target, contextAfter(instruction, next, transfer.target));
      case "call": {
        const at = followed?.at ?? ops.findIndex(({ opcode }, index) => index >= from && opcode === Op.CALL);
        const link = { node, address: next, resumeAt: at + 1 };
        if (followed !== null) return this.#depart(departureThrough(this.#harness, node, followed.pointer, link));
        return this.#depart(
          departureTo(this.#harness, node, transfer.target, instruction.contextAt(transfer.target), link),
        );
      }
      case "return": {
        const operand = ops.findLast(({ opcode }) => opcode === Op.RETURN)?.inputs[0];
        return this.#jumpThrough(node, operand === undefined ? this.#stubs.returnAddress : tracer.read(operand), true);
      }
      case "trap":
        if (this.#running !== null) throw new Cut("a callee traps");
        tracer.step("trap", null, []);
        return null;
      case "undecided":
        throw new Cut("the machine code does something that the emulator cannot");
    }
  }

  #goTo(from: InstructionNode, address: bigint, context: Context): InstructionNode | null {
    const to = this.#harness.code.at(address, context);
    const mayBeCall = to.isEntry || (!to.isOwn && (from.calls.length > 0 || this.#calls.site.calls.length > 0));
    return mayBeCall && to !== this.#harness.code.entry
      ? this.#depart(departureTo(this.#harness, from, address, context, null))
      : to;
  }

  /** An indirect jump or a return. */
  #jumpThrough(node: InstructionNode, pointer: TracedTerm, isReturn: boolean): InstructionNode | null {
    const { world, code } = this.#harness;
    const address = this.#addressIn(pointer);
    const link = this.#takeLink(address);
    if (link !== undefined) return this.#resume(link);
    if (this.#running !== null) return this.#jumpInCallee(this.#running, node, pointer, isReturn);
    if (isCallersAddress(world, pointer)) return this.#leave();
    const table = code.targetsOf(node) === undefined ? this.#calls.site : node;
    const targets = code.targetsOf(table);
    if (targets !== undefined) {
      this.tracer.node = table;
      this.tracer.decide(pointer, TABLE_JUMP);
      // Code that knows its index to be in range does not check it, and a made-up one may be anything.
      if (!targets.includes(address) || hasStrayModeBit(pointer))
        throw new Cut("the machine code jumps beyond its table");
      return code.at(address, table.instruction?.contextAt(address) ?? table.context);
    }
    const departure = departureThrough(this.#harness, node, pointer, null);
    if (this.#calls.factsFor(departure)?.prototype) return this.#depart(departure);
    if (isReturn)
      return isJumpInDisguise(this.#harness, this.tracer, pointer) ? this.#depart(departure) : this.#leave();
    if (pointer.inputMask !== 0 || !canEnter(this.#harness, departure)) throw new Cut(UNKNOWN_JUMP);
    return this.#depart(departure);
  }

  #jumpInCallee(
    running: RunningCallee,
    node: InstructionNode,
    pointer: TracedTerm,
    isReturn: boolean,
  ): InstructionNode | null {
    const { world, view, code } = this.#harness;
    const departure = departureThrough(this.#harness, node, pointer, null);
    const { address, context } = departure;
    if (pointer.unset !== 0n) throw new Cut(UNKNOWN_JUMP);
    const past = running.returnsTo === null ? -1n : address - running.returnsTo;
    const skipsData = isReturn && pointer.inputMask === 0 && past > 0n && past < MAX_INLINE_DATA;
    if (past === 0n || isCallersAddress(world, pointer) || (skipsData && !view.isStart(address))) {
      if (running.returnsTo !== null && past !== 0n) running.call.acceptOddity();
      this.#finishCallee(running);
      return past === 0n && running.link !== null ? this.#resume(running.link) : this.#returnTo(node, pointer);
    }
    const isCase = world.isCode(address) && view.startBefore(address) === view.startBefore(node.address);
    if (isCase && !view.isStart(address) && pointer.opcode !== Op.INPUT) return code.at(address, context);
    return this.#depart(departure);
  }

  #depart(departure: Departure): InstructionNode | null {
    const { node, target, link } = departure;
    const facts = this.#running === null ? this.#calls.factsFor(departure) : undefined;
    // If only padding lies between a call and the next function, that call never returns and this is no tail call.
    if (link === null && this.#isAfterCall && facts?.prototype === null) return null;
    const returnPointer = link === null ? this.#stubs.findReturnAddress() : null;
    if (this.#stubs.looksUpThreadLocal(target, link === null) || this.#stubs.computesOperator(target, link === null)) {
      this.#line.clear();
      return this.#comeBack(node, link, returnPointer);
    }
    if (facts === undefined && canEnter(this.#harness, departure)) {
      if (link !== null) this.#links.push(link);
      return this.#enter(departure);
    }
    if (facts === undefined && link !== null && this.#stubs.runsFixup(target, link.address)) return this.#resume(link);
    if (this.#running !== null) {
      if (link !== null && this.#harness.code.isLastCall(node)) throw new Cut("a callee does not return");
      this.#stubs.answerCallee(target, link === null);
      this.#line.clear();
      return this.#comeBack(node, link, returnPointer);
    }
    const call = this.#stubs.makeCall(target, facts);
    if (call === null) return null;
    this.#calls.noteMade(call.facts);
    this.#isAfterCall = link !== null;
    call.step.isRunnable = canEnter(this.#harness, departure) && this.#harness.world.program.target.abi.stackGrowsDown;
    if (this.#runsForReal(call)) return this.#startCallee(departure, call, returnPointer);
    const isUnknown = !call.prototype.isDeclared && typeof call.facts.callee?.target !== "bigint";
    if (isUnknown && (link === null || !this.#stubs.isInterrupt()))
      checkArguments(this.#harness, this.tracer, this.#line, call.prototype);
    if (call.facts.stops) return null;
    this.#stubs.answer(call, link === null);
    this.#line.clear();
    return this.#comeBack(node, link, returnPointer);
  }

  #runsForReal({ step }: MadeCall): boolean {
    const isDue = this.tracer.trace.steps.length > this.#inputs.realFrom;
    return step.isRunnable && isDue && this.#calleeInstructions < INSTRUCTIONS_FOR_CALLEES;
  }

  /** Goes to code in the file. */
  #enter({ address, context, target }: Departure): InstructionNode {
    const { world, code, view, subject } = this.#harness;
    const { program } = world;
    if (this.#running !== null && view.isStart(address) && subject.mayBeVariadic(target))
      this.#running.call.withholding.doubtAll();
    const behind = program.target.codeAt(target as bigint, program.context);
    if (behind.address === address) return code.at(address, context);
    // A stub of the linker is passed over, so this sets what it would: the register with the function's address.
    for (const { register, value, isAddress } of program.target.entryValues(behind.address, behind.context))
      if (isAddress) this.tracer.write(register, constant(BigInt.asUintN(register.size * 8, value), register.size));
    return code.at(behind.address, behind.context);
  }

  #startCallee(departure: Departure, made: MadeCall, returnPointer: TracedTerm | null): InstructionNode {
    const { tracer } = this;
    const { link } = departure;
    const isTail = returnPointer === null || isCallersAddress(this.#harness.world, returnPointer);
    const entry = this.#enter(departure);
    const call = new RealCall(this.#harness, tracer, made);
    this.#running = {
      call,
      link,
      returnsTo: link?.address ?? (isTail ? null : this.#addressIn(returnPointer)),
      firstLink: this.#links.length,
      instructions: tracer.trace.instructions,
      decisions: tracer.trace.decisions.length,
    };
    tracer.startCallee(made.step, call.stack, call.withholding);
    this.#line.calleeStart = this.#line.nodes.length;
    return entry;
  }

  #finishCallee({ call, firstLink, instructions, decisions }: RunningCallee): void {
    const { tracer } = this;
    this.#running = null;
    this.#links.length = firstLink;
    this.#calleeInstructions += tracer.trace.instructions - instructions;
    this.#maxInstructions += tracer.trace.instructions - instructions;
    this.#maxDecisions += tracer.trace.decisions.length - decisions;
    this.#isAfterCall = true;
    this.#line.calleeEnd = this.#line.nodes.length;
    tracer.finishCallee();
    call.finish(this.#line.nodes.slice(this.#line.calleeStart));
    this.#stubs.afterRealCall(call.call, call.stack.entry);
  }

  /** A stub returns: to the call instruction, or else to the address that the jump to it left in place. */
  #comeBack(node: InstructionNode, link: Link | null, returnPointer: TracedTerm | null): InstructionNode | null {
    if (link !== null) return this.#resume(link);
    const pointer = returnPointer ?? this.#stubs.returnAddress;
    return this.#running === null ? this.#returnTo(node, pointer) : this.#jumpThrough(node, pointer, true);
  }

  /** The callee of one of the C's calls returns by an address. */
  #returnTo(node: InstructionNode, pointer: TracedTerm): InstructionNode | null {
    const { world, code } = this.#harness;
    const { address, context } = departureThrough(this.#harness, node, pointer, null);
    const link = this.#takeLink(address);
    if (link !== undefined) return this.#resume(link);
    const isPlace = pointer.unset === 0n && pointer.inputMask === 0 && world.isCode(address);
    return isPlace && !isCallersAddress(world, pointer) ? code.at(address, context) : this.#leave();
  }

  /** The innermost call that returns to an address. Those within it are abandoned. */
  #takeLink(address: bigint): Link | undefined {
    const at = this.#links.findLastIndex((link) => link.address === address);
    return at < (this.#running?.firstLink ?? 0) ? undefined : this.#links.splice(at)[0];
  }

  #resume({ node, resumeAt }: Link): InstructionNode | null {
    this.#running?.call.stack.release(this.tracer.stackPointer);
    return this.#execute(node, resumeAt);
  }

  #leave(): null {
    this.#stubs.leave().values?.forEach(relyOn);
    checkResults(this.#harness, this.tracer, this.#line);
    return null;
  }

  #addressIn(pointer: TracedTerm): bigint {
    const { program } = this.#harness.world;
    return program.addressOf(pointer.value * BigInt(program.target.language.codeSpace.wordSize));
  }
}

function isPadding({ opcode, output, inputs }: RawOp): boolean {
  return opcode === Op.FENCE || (opcode === Op.COPY && output === inputs[0]);
}

function contextAfter(instruction: Instruction, next: bigint, target: bigint): Context {
  return target === next ? instruction.nextContext : instruction.contextAt(target);
}
