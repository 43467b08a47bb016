// Finds the instructions of one function and cuts them into basic blocks.
//
// It decodes from the entry along every branch ("recursive descent"). A branch may also lead to another op of its own
// instruction, as in `rep movs`, so a block is a list of runs of ops, and not of instructions. A jump to another
// function becomes a block of its own, a tail call.
//
// Where an indirect jump leads is known only after analysis. The passes note that in `FlowFacts`, and the function is
// then decoded again.
//
// Layer: lift. It may import state and the layers before that.

import { computeDominators, reversePostorder } from "../ir/dominators.ts";
import { link } from "../ir/edges.ts";
import { Block, Exit } from "../ir/function.ts";
import { Op } from "../pcode/opcode.ts";
import { isBranch, isCall } from "../pcode/opcode-classes.ts";
import { type RawOp, SpaceKind } from "../pcode/raw.ts";
import type { Context, Instruction } from "../sleigh/language.ts";
import type { Callee, CallTarget, Environment } from "../state/environment.ts";
import type { ProblemCode } from "../state/problems.ts";
import type { Flow, FlowBlock, FlowFacts, FlowInstruction, FlowRequest } from "./flow-types.ts";
import { codePointer, slotCalledBy } from "./linkage.ts";

export function followFlow(environment: Environment, request: FlowRequest, facts: FlowFacts): Flow {
  return new FlowFollower(environment, request, facts).follow();
}

/** Drops the blocks that the entry does not reach, and gives the others in reverse postorder, with their dominators. */
export function orderBlocks(flow: Flow): FlowBlock[] {
  const all = flow.blocks.map(({ block }) => block);
  const blocks = reversePostorder(all[0], all);
  for (const block of blocks) block.predecessors = block.predecessors.filter(({ index }) => index >= 0);
  computeDominators(blocks);
  const ordered = new Array<FlowBlock>(blocks.length);
  for (const flowBlock of flow.blocks) {
    if (flowBlock.block.index >= 0) ordered[flowBlock.block.index] = flowBlock;
  }
  return ordered;
}

function asReturn(op: RawOp): RawOp {
  return op.opcode === Op.BRANCHIND ? { ...op, opcode: Op.RETURN } : op;
}

class FlowFollower {
  readonly #environment: Environment;
  readonly #request: FlowRequest;
  readonly #facts: FlowFacts;
  readonly #end: bigint | null;
  readonly #instructions: FlowInstruction[] = [];
  readonly #instructionAt = new Map<bigint, FlowInstruction>();
  readonly #blocks: FlowBlock[] = [];
  /** The calls of undeclared functions that never return. */
  readonly #finalCalls: FlowInstruction[] = [];
  /** With an indirect jump, the code after such a call may be one of its cases. */
  #jumpsIndirectly = false;
  #isLate = false;

  constructor(environment: Environment, request: FlowRequest, facts: FlowFacts) {
    this.#environment = environment;
    this.#request = request;
    this.#facts = facts;
    this.#end = request.sizeHint === null ? null : request.entry + BigInt(request.sizeHint);
  }

  follow(): Flow {
    const first = this.#instruction(this.#request.entry, this.#request.context);
    const start = this.#newBlock(first, 0, null);
    link(start.block, this.#blockAt(first, 0).block);
    for (let index = 0; index < this.#instructions.length; index++) {
      this.#explore(this.#instructions[index]);
      if (index === this.#instructions.length - 1 && !this.#jumpsIndirectly) this.#resumeAfterCalls();
    }
    for (let index = 1; index < this.#blocks.length; index++) this.#fill(this.#blocks[index]);
    return { instructions: this.#instructions, blocks: this.#blocks };
  }

  /**
   * We can see that some callees never return, where their caller's compiler could not. The source then went on after
   * the call, so this follows that code too.
   */
  #resumeAfterCalls(): void {
    for (const instruction of this.#finalCalls.splice(0)) {
      const { decoded, callee, address } = instruction;
      const next = address + BigInt(decoded?.span ?? 0);
      if (decoded === null || callee === null || this.#instructionAt.has(next) || !this.#isInsideHint(next)) continue;
      const following = this.#environment.lift(next, decoded.nextContext);
      const isFiller = !following?.ops?.some(
        ({ opcode, output, inputs }) => opcode !== Op.TRAP && output !== inputs[0],
      );
      const { target } = this.#environment;
      if (following === null || isFiller || target.isNoOperation(following.instruction)) continue;
      // What follows may as well be a literal pool.
      if (target.hasLiteralPools) continue;
      instruction.callee = { ...callee, isNoreturn: false };
      instruction.next = this.#instruction(next, decoded.nextContext);
    }
  }

  /** The instruction at an address. One that is reached a second time starts a block. */
  #instruction(address: bigint, context: Context): FlowInstruction {
    const known = this.#instructionAt.get(address);
    if (known !== undefined) {
      this.#blockAt(known, 0);
      return known;
    }
    const { memory } = this.#environment;
    const index = this.#instructions.length;
    if (index % 64 === 1) this.#isLate = performance.now() > this.#request.deadline;
    let problem: ProblemCode | null = null;
    if (index >= this.#request.maxInstructions) problem = "instruction_limit";
    else if (this.#isLate) problem = "timeout";
    const lifted = problem === null ? this.#environment.lift(address, context) : null;
    if (problem === null && lifted === null) {
      problem = memory.regionAt(address) === undefined ? "outside_memory" : "bad_instruction";
    }
    if (lifted?.ops === null) problem = "unimplemented_instruction";
    const decoded = lifted?.instruction ?? null;
    const liftedOps = lifted?.ops ?? [];
    const ops = this.#facts.returns.size > 0 && this.#facts.returns.has(address) ? liftedOps.map(asReturn) : liftedOps;
    const instruction: FlowInstruction = {
      index,
      address,
      decoded,
      ops,
      problem,
      blocks: [],
      targets: [],
      next: null,
      exit: null,
      callee: null,
    };
    this.#instructions.push(instruction);
    this.#instructionAt.set(address, instruction);
    return instruction;
  }

  #newBlock(instruction: FlowInstruction, start: number, tailCallee: Callee | null): FlowBlock {
    const created = { block: new Block(instruction.address), instruction, start, runs: [], tailCallee };
    this.#blocks.push(created);
    return created;
  }

  /** The block that starts at op `start` of an instruction. */
  #blockAt(instruction: FlowInstruction, start: number): FlowBlock {
    instruction.blocks[start] ??= this.#newBlock(instruction, start, null);
    return instruction.blocks[start];
  }

  /** Finds all that one instruction leads to. */
  #explore(instruction: FlowInstruction): void {
    const { decoded, ops } = instruction;
    if (decoded === null || instruction.problem !== null) return;
    const nextAddress = instruction.address + BigInt(decoded.span);
    let isReachable = true;
    for (let at = 0; at < ops.length; at++) {
      if (instruction.blocks.length > at && instruction.blocks[at] !== undefined) isReachable = true;
      const op = ops[at];
      if (op.opcode === Op.BRANCH || op.opcode === Op.CBRANCH) {
        instruction.targets[at] = [this.#branchTarget(instruction, decoded, at)];
        if (op.opcode === Op.CBRANCH) this.#blockAt(instruction, at + 1);
        else isReachable = false;
      } else if (op.opcode === Op.BRANCHIND) {
        const addresses = [...(this.#facts.jumpTargets.get(instruction.address) ?? [])];
        const targets = addresses.map((address) =>
          this.#blockAt(this.#instruction(address, decoded.contextAt(address)), 0),
        );
        instruction.targets[at] = targets;
        instruction.callee = this.#indirectCallee(instruction);
        this.#jumpsIndirectly = true;
        isReachable = false;
      } else {
        if (op.opcode === Op.CALLIND) instruction.callee = this.#indirectCallee(instruction);
        if (op.opcode === Op.CALL)
          instruction.callee = this.#calleeAt(op.inputs[0].offset, decoded.contextAt(op.inputs[0].offset));
        if (this.#stops(op, instruction)) isReachable = false;
        if (op.opcode === Op.CALL && instruction.callee?.isNoreturn && instruction.callee.declared === undefined)
          this.#finalCalls.push(instruction);
      }
    }
    if (!isReachable && instruction.blocks[ops.length] === undefined) return;
    const runsIntoAnother =
      !this.#environment.isBare && !this.#isInsideHint(nextAddress) && this.#isAnotherFunction(nextAddress);
    if (runsIntoAnother)
      instruction.exit = this.#newBlock(instruction, ops.length, this.#calleeAt(nextAddress, decoded.nextContext));
    else instruction.next = this.#instruction(nextAddress, decoded.nextContext);
  }

  #branchTarget(instruction: FlowInstruction, decoded: Instruction, at: number): FlowBlock {
    const { ops, address } = instruction;
    const [destination] = ops[at].inputs;
    if (destination.space.kind !== SpaceKind.Constant) {
      return this.#jump(
        instruction,
        decoded,
        destination.offset,
        destination.offset === address + BigInt(decoded.span),
      );
    }
    // A constant counts ops within this instruction.
    const index = at + Number(BigInt.asIntN(32, destination.offset));
    return this.#blockAt(instruction, Math.max(0, Math.min(ops.length, index)));
  }

  #callee(target: CallTarget): Callee {
    const callee = this.#environment.callee(target);
    return this.#request.calleeUpdates.get(callee.target)?.isNoreturn ? { ...callee, isNoreturn: true } : callee;
  }

  #calleeAt(address: bigint, context: Context): Callee {
    return this.#callee(codePointer(this.#environment.target, address, context));
  }

  #indirectCallee(instruction: FlowInstruction): Callee | null {
    const target = this.#facts.callees.get(instruction.address) ?? slotCalledBy(instruction.ops, this.#environment);
    return target === undefined ? null : this.#callee(target);
  }

  #isAnotherFunction(address: bigint): boolean {
    return (
      address !== this.#request.entry &&
      this.#environment.isFunctionStart(address) &&
      !this.#facts.followed.has(address)
    );
  }

  /** Whether control does not get past an op. A call that is the last thing in its function never returns. */
  #stops(op: RawOp, instruction: FlowInstruction): boolean {
    if (op.opcode === Op.RETURN || op.opcode === Op.TRAP) return true;
    if (!isCall(op.opcode)) return false;
    if (instruction.callee?.isNoreturn) return true;
    const next = instruction.address + BigInt(instruction.decoded?.span ?? 0);
    if (next === this.#end || this.#environment.isCodeEnd(next)) return true;
    return !this.#environment.isBare && !this.#isInsideHint(next) && this.#environment.isFunctionStart(next);
  }

  /** The block for a direct jump: the code there, or a tail call. */
  #jump(from: FlowInstruction, decoded: Instruction, address: bigint, isToNext: boolean): FlowBlock {
    if (isToNext) return this.#blockAt(from, from.ops.length);
    const { isBare, memory } = this.#environment;
    const context = decoded.contextAt(address);
    // A file shows where its functions start. In bare code, any jump beyond the end may be to one.
    const isBeyond = isBare && this.#end !== null && this.#isInsideHint(from.address) && !this.#isInsideHint(address);
    const mayBeElsewhere = isBeyond || memory.regionAt(address) === undefined;
    if (this.#isAnotherFunction(address) || (mayBeElsewhere && !this.#facts.followed.has(address))) {
      return this.#newBlock(from, from.ops.length, this.#calleeAt(address, context));
    }
    return this.#blockAt(this.#instruction(address, context), 0);
  }

  #isInsideHint(address: bigint): boolean {
    return this.#end !== null && address >= this.#request.entry && address < this.#end;
  }

  /** Gives a block its runs, up to a branch or to the start of another block, and links it to its successors. */
  #fill({ block, instruction: first, start, runs, tailCallee }: FlowBlock): void {
    if (tailCallee !== null) {
      block.exit = tailCallee.isNoreturn ? Exit.Stop : Exit.Return;
      return;
    }
    for (let instruction = first, from = start; ; from = 0) {
      const { ops } = instruction;
      for (let at = from; at < ops.length; at++) {
        const isLast = this.#close(block, instruction, at);
        const following = isLast || instruction.blocks.length <= at + 1 ? undefined : instruction.blocks[at + 1];
        if (following !== undefined) link(block, following.block);
        if (isLast || following !== undefined) {
          runs.push({ instruction, from, to: at + 1 });
          return;
        }
      }
      runs.push({ instruction, from, to: ops.length });
      if (instruction.next === null) {
        if (instruction.exit === null) block.exit = Exit.Stop;
        else link(block, instruction.exit.block);
        return;
      }
      instruction = instruction.next;
      if (instruction.blocks.length > 0 && instruction.blocks[0] !== undefined) {
        link(block, instruction.blocks[0].block);
        return;
      }
    }
  }

  /** Gives the block its exit, if this op ends it. */
  #close(block: Block, instruction: FlowInstruction, at: number): boolean {
    const op = instruction.ops[at];
    if (!isBranch(op.opcode)) {
      if (!this.#stops(op, instruction)) return false;
      block.exit = op.opcode === Op.RETURN ? Exit.Return : Exit.Stop;
      return true;
    }
    const targets = instruction.targets[at];
    for (const target of targets) link(block, target.block);
    if (op.opcode === Op.BRANCHIND) {
      // With no targets known, the jump is taken for a tail call through a pointer.
      if (targets.length > 0) block.exit = Exit.Switch;
      else block.exit = instruction.callee?.isNoreturn ? Exit.Stop : Exit.Return;
    }
    if (op.opcode === Op.CBRANCH && targets[0] !== instruction.blocks[at + 1]) {
      link(block, this.#blockAt(instruction, at + 1).block);
      block.exit = Exit.Branch;
    }
    return true;
  }
}
