// Follows a call into its callee, along every path, until each is back in the caller or leaves for good.
//
// The result is a small graph of steps in which every return is resolved. A step is a segment of an instruction, for one
// value of the stack pointer and of the return addresses. So a helper that returns from two depths of the stack, or that
// walks over a string behind its call, is unrolled as far as that takes:
//
//     call h              push next; test esi, esi
//     h: test esi, esi        if != 0:  pop; goto next
//        jnz 1f               else:     add rsp, 8; pop; return
//        add rsp, 8
//     1: ret
//
// Layer: program. It may import c/print and the layers before that.

import { outlineOf } from "../../lift/outline.ts";
import { Op } from "../../pcode/opcode.ts";
import { isBranch, isCall, isMemoryAccess } from "../../pcode/opcode-classes.ts";
import { type RawOp, SpaceKind, type Varnode } from "../../pcode/raw.ts";
import type { Lifted, Target } from "../../processors/target.ts";
import { Template } from "../../processors/template.ts";
import type { Context, Instruction } from "../../sleigh/language.ts";
import type { Locations } from "../../state/locations.ts";
import { Conduct } from "./conduct.ts";
import { isFromReturn, Kind, type Surroundings, type Symbolic, SymbolicMachine, UNKNOWN } from "./symbolic.ts";

/** An instruction, and the mode in which it is decoded. */
export interface Place {
  readonly address: bigint;
  readonly context: Context;
}

/** A step, or an address in the caller. */
export type Destination = Step | bigint;

export interface Step extends Place {
  readonly segment: number;
  readonly machine: SymbolicMachine;
  /** Its ops, with no branch among them. The last may be a call, or may leave for good. */
  ops: RawOp[];
  branch: { readonly condition: Varnode; readonly to: Destination } | null;
  next: Destination | null;
}

/** What a trace asks of the program. */
export interface TracedCode extends Surroundings {
  readonly target: Target;
  readonly mayPop: boolean;
  /** The plain instruction; null if the bytes are none. */
  lift(place: Place): Lifted | null;
  /** Whether a jump from one address to another leaves its function. */
  leavesFunction(from: bigint, to: bigint): boolean;
  /** Whether a call that ends here is the last of its function, and so never returns. */
  endsFunction(address: bigint): boolean;
  /** Whether the code at a place is only a way to spell a return or an indirect jump. */
  isThunk(place: Place): boolean;
  /** The thunk that an instruction jumps to through a slot, if it does. */
  thunkBehind(place: Place): bigint | undefined;
  /** Whether the call at a place, which leads to `callee`, is not that of a function. */
  callsHelper(place: Place, callee: bigint): boolean;
}

/** Nearly all that is no function shows it within so many steps. */
const MAX_STEPS_WHILE_REGULAR = 100;
const MAX_STEPS = 1500;
const MAX_CALLS = 3;

export class Trace {
  readonly first: Step;
  /** Undefined if the instruction turns out to reach no callee. */
  conduct: Conduct | undefined;
  /** Every path has been followed to its end. */
  isComplete = true;
  /** Some path comes back by the address that the call has left. */
  returns = false;
  callCount = 0;
  /** The stores of return addresses to the stack. */
  readonly returnStores = new Set<RawOp>();
  /** A return address is still on the stack where some path ends. */
  leavesReturnAddress = false;
  /** The code that it has gone into, and the mode of each function that it calls. */
  readonly entered = new Set<bigint>();
  readonly contexts = new Map<bigint, Context>();
  readonly #code: TracedCode;
  readonly #isWanted: boolean;
  readonly #steps = new Map<string, Step>();
  readonly #pending = new Set<Step>();
  /** By the address of a call: the mode of the code after it. */
  readonly #callContexts = new Map<bigint | null, Context>();
  readonly #indirectJumps = new Set<Step>();
  #end = 0n;
  /** The return address as the call leaves it. Processors count it in bytes or in words, and from several places. */
  #returnNumber: bigint | undefined;

  /** Unless the whole of it `isWanted`, it stops once the callee looks like a function. */
  constructor(code: TracedCode, { address, context }: Place, isWanted: boolean) {
    this.#code = code;
    this.#isWanted = isWanted;
    this.first = this.#stepAt(address, context, 0, new SymbolicMachine(code));
    let count = 0;
    for (const step of this.#pending) {
      this.#pending.delete(step);
      this.#visit(step);
      if (++count > (this.#isSuspect ? MAX_STEPS : MAX_STEPS_WHILE_REGULAR)) this.isComplete = false;
      if (!this.isComplete) return;
    }
    // What is learnt of an indirect jump or call is kept by its instruction's address, which all steps will share.
    this.isComplete = this.#indirectJumps.size <= 1;
  }

  get #isSuspect(): boolean {
    return (
      this.#isWanted || (this.conduct !== undefined && (this.conduct.isIrregular || this.conduct.hasDroppedReturn))
    );
  }

  #stepAt(address: bigint, context: Context, segment: number, machine: SymbolicMachine): Step {
    const key = `${address} ${segment} ${machine.key}`;
    let step = this.#steps.get(key);
    if (step === undefined) {
      step = { address, context, segment, machine: machine.copy(), ops: [], branch: null, next: null };
      this.#steps.set(key, step);
      this.#pending.add(step);
    } else if (step.machine.merge(machine)) {
      this.#pending.add(step);
    }
    return step;
  }

  /** The start of another instruction. What follows the first, or is where it branches to, is the caller's own. */
  #instructionAt(from: Step, address: bigint, context: Context, machine: SymbolicMachine): Destination {
    if (from.address === this.first.address) return address;
    machine.endInstruction();
    this.conduct?.noteStack(machine);
    return this.#stepAt(address, context, 0, machine);
  }

  #visit(step: Step): void {
    const lifted = this.#code.lift(step);
    if (!lifted?.ops) {
      this.isComplete = false;
      return;
    }
    const { instruction, ops } = lifted;
    const { segments } = outlineOf(lifted instanceof Template ? lifted : new Template(instruction, ops));
    const { from, to, exit, innerTarget } = segments[step.segment];
    const machine = step.machine.copy();
    const end = step.address + BigInt(instruction.span);
    const call =
      ops.some(({ opcode }) => isCall(opcode)) || isLinkingJump(ops, this.#code.locations) ? step.address : null;
    if (step === this.first) this.#end = end;
    if (call !== null) this.#callContexts.set(call, instruction.nextContext);
    step.ops = [];
    step.branch = null;
    step.next = null;
    for (let at = from; at < (exit === null ? to : to - 1); at++) this.#run(step, ops[at], machine, call);

    const segmentAt = (index: number, state: SymbolicMachine): Destination =>
      index < segments.length && segments[index].to > segments[index].from
        ? this.#stepAt(step.address, step.context, index, state)
        : this.#instructionAt(step, end, instruction.nextContext, state);
    const last = ops[to - 1];
    if (exit === null) {
      step.next = segmentAt(step.segment + 1, machine);
    } else if (isBranch(exit) && exit !== Op.BRANCHIND) {
      this.conduct?.noteOp(last, machine);
      const condition = exit === Op.CBRANCH ? machine.read(last.inputs[1]) : undefined;
      const isKnown = condition === undefined || condition.kind === Kind.Number;
      const follow = (state: SymbolicMachine): Destination =>
        innerTarget >= 0 ? segmentAt(innerTarget, state) : this.#jump(step, instruction, last, state, call !== null);
      if (!isKnown) step.branch = { condition: last.inputs[1], to: follow(machine.copy()) };
      step.next = isKnown && condition?.number !== 0n ? follow(machine) : segmentAt(step.segment + 1, machine);
    } else if (
      exit === Op.CALL &&
      (step.address === this.first.address || this.#code.callsHelper(step, last.inputs[0].offset))
    ) {
      step.next = this.#enter(last.inputs[0].offset, instruction, machine);
    } else if (isCall(exit)) {
      if (exit === Op.CALL) this.contexts.set(last.inputs[0].offset, instruction.contextAt(last.inputs[0].offset));
      this.#call(step, last, machine, false);
      if (this.#code.endsFunction(end)) step.ops.push({ opcode: Op.TRAP, output: null, inputs: [] });
      else step.next = segmentAt(step.segment + 1, machine);
    } else if (exit === Op.TRAP) {
      step.ops.push(last);
    } else {
      const thunk = this.#code.thunkBehind(step);
      if (thunk === undefined) this.#jumpIndirectly(step, last, machine);
      else step.next = this.#enter(thunk, instruction, machine);
    }
  }

  #run(step: Step, op: RawOp, machine: SymbolicMachine, call: bigint | null): void {
    const { opcode, output, inputs } = op;
    this.conduct?.noteOp(op, machine);
    const isOnStack = isMemoryAccess(opcode) && machine.offsetOnStack(machine.read(inputs[1])) !== undefined;
    const value = machine.run(op, call);
    let kept = op;
    if (isOnStack && value.kind === Kind.Return) {
      const { language } = this.#code.target;
      const number = language.varnode(language.constantSpace, value.number, output?.size ?? inputs[2].size, true);
      // An op is shared by all that is like it, so the store needs an object of its own to be known by.
      kept = opcode === Op.LOAD ? { opcode: Op.COPY, output, inputs: [number] } : { ...op };
      if (opcode === Op.STORE) this.returnStores.add(kept);
    }
    step.ops.push(kept);
  }

  #enter(address: bigint, from: Instruction, machine: SymbolicMachine): Step {
    machine.endInstruction();
    if (this.conduct === undefined) {
      machine.enterCallee();
      this.#returnNumber = [...machine.slots, ...machine.registers].find(
        ({ value }) => value.kind === Kind.Return,
      )?.value.number;
      this.conduct = new Conduct(this.#code, this.#code.mayPop, machine.copy());
      // Without sight of the return address, as on a processor with a stack of its own for those, nothing can be said.
      this.conduct.isAstray = this.#returnNumber === undefined;
      // Its return address is in another register than the convention has it in.
      const isLinked = machine.registers.some(({ value }) => value.kind === Kind.Return);
      this.conduct.isIrregular =
        isLinked && this.#code.locations.abi.returnAddress !== null && !this.#returnAddressIn(machine);
    }
    this.entered.add(address);
    return this.#stepAt(address, from.contextAt(address), 0, machine);
  }

  #jump(step: Step, from: Instruction, { inputs }: RawOp, machine: SymbolicMachine, isLinking: boolean): Destination {
    const address = inputs[0].offset;
    const context = from.contextAt(address);
    const isSkip = address === step.address + BigInt(from.span);
    if (!isSkip && (isLinking || step.address === this.first.address)) return this.#enter(address, from, machine);
    if (isSkip || !this.#code.leavesFunction(step.address, address))
      return this.#instructionAt(step, address, context, machine);
    const returnAddress = this.#returnAddressIn(machine);
    if (returnAddress === undefined || !this.#isFrameReleased(machine) || this.#code.isThunk({ address, context })) {
      this.entered.add(address);
      return this.#instructionAt(step, address, context, machine);
    }
    // The jump may be conditional, so the call that it stands for is a step of its own.
    const tail: Step = { address, context, segment: 0, machine, ops: [], branch: null, next: null };
    this.contexts.set(address, context);
    this.#call(tail, { opcode: Op.CALL, output: null, inputs: [inputs[0]] }, machine, true);
    tail.next = this.#returnTo(tail, returnAddress, machine, false);
    return tail;
  }

  #call(step: Step, op: RawOp, machine: SymbolicMachine, isTail: boolean): void {
    step.ops.push(op);
    if (op.opcode === Op.CALLIND) {
      this.#indirectJumps.add(step);
      this.conduct?.noteUse(machine.read(op.inputs[0]), machine);
    }
    this.conduct?.noteCall(machine, isTail);
    if (++this.callCount > MAX_CALLS || (this.conduct?.hasSaved && !this.#isSuspect)) this.isComplete = false;
    machine.returnFromCall();
  }

  /** A return, or a jump through a register. */
  #jumpIndirectly(step: Step, op: RawOp, machine: SymbolicMachine): void {
    const { locations } = this.#code;
    const target = machine.read(op.inputs[0]);
    const returnAddress = this.#returnAddressIn(machine);
    const isPointer = target.kind === Kind.Loaded || target.kind === Kind.Slot || target.kind === Kind.Entry;
    if (target.kind === Kind.Return) {
      step.next = this.#returnTo(step, target, machine, true);
    } else if (target.kind === Kind.FromReturn) {
      // The callee picks a place in its caller, as a helper for `switch` does.
      this.#leave(step, { ...op, opcode: Op.BRANCHIND }, machine);
      this.returns = true;
      if (this.conduct !== undefined)
        this.conduct.isIrregular ||= op.opcode === Op.BRANCHIND || locations.abi.model.pointerSize >= 4;
    } else if (returnAddress !== undefined && isPointer && this.#isFrameReleased(machine)) {
      if (this.conduct !== undefined && target.register !== null)
        this.conduct.isIrregular ||= locations.isStray(target.register);
      this.#call(step, { ...op, opcode: Op.CALLIND }, machine, true);
      step.next = this.#returnTo(step, returnAddress, machine, false);
    } else if (isPointer && (op.opcode === Op.RETURN || machine.stackOffset !== undefined)) {
      const isCallersAddress = target.register === null || target.register === locations.link;
      this.#leave(step, { ...op, opcode: isCallersAddress ? op.opcode : Op.BRANCHIND }, machine);
      if (this.conduct !== undefined && op.opcode === Op.RETURN && target.kind !== Kind.Loaded) {
        this.conduct.isIrregular = true;
        this.conduct.noteDroppedReturn();
      }
    } else {
      this.isComplete = false;
    }
  }

  #leave(step: Step, op: RawOp, machine: SymbolicMachine): void {
    step.ops.push(op);
    if (op.opcode === Op.BRANCHIND) this.#indirectJumps.add(step);
    this.#noteEnd(machine);
  }

  #returnTo(step: Step, { number, call }: Symbolic, machine: SymbolicMachine, isByItself: boolean): Destination {
    const { target } = this.#code;
    const context = this.#callContexts.get(call) ?? step.context;
    const isAsLeft = call === this.first.address && number === this.#returnNumber;
    const address = isAsLeft
      ? this.#end
      : target.codeAt(number * BigInt(target.language.codeSpace.wordSize), context).address;
    if (call !== this.first.address) {
      machine.forgetCall(call);
      return this.#instructionAt(step, address, context, machine);
    }
    this.returns = true;
    if (isByItself) this.conduct?.noteReturn(machine, address - this.#end);
    this.#noteEnd(machine);
    // On some processors a call leaves its own address, and the callee's return adds to that.
    return isByItself || address > this.#end ? address : this.#end;
  }

  /** A return address on top of the stack says so by itself. One in a register does not. */
  #isFrameReleased(machine: SymbolicMachine): boolean {
    return this.#code.locations.link === null || machine.stackOffset === 0;
  }

  #noteEnd(machine: SymbolicMachine): void {
    const top = machine.stackOffset ?? -Infinity;
    this.leavesReturnAddress ||= machine.slots.some(({ start, value }) => start >= top && isFromReturn(value));
  }

  /** The return address that a function would find, if it were entered now. */
  #returnAddressIn(machine: SymbolicMachine): Symbolic | undefined {
    const place = this.#code.locations.abi.returnAddress;
    const top = machine.stackOffset;
    let value = UNKNOWN;
    if (place?.kind === "register") value = machine.read(place.register);
    else if (place !== null && top !== undefined) value = machine.readStack(top + place.offset, place.size);
    return value.kind === Kind.Return ? value : undefined;
  }
}

/** A jump that leaves its own address in a register, as a call with another link register than the usual does. */
export function isLinkingJump(ops: readonly RawOp[], { link }: Locations): boolean {
  if (link === null || ops.at(-1)?.opcode !== Op.BRANCH) return false;
  return ops.some(
    ({ opcode, output, inputs }) =>
      opcode === Op.COPY &&
      output?.space.kind === SpaceKind.Register &&
      inputs[0].isPcRelative &&
      inputs[0].space.kind === SpaceKind.Constant,
  );
}
