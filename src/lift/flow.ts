// Finds the instructions of one function and cuts them into basic blocks.
//
// It decodes from the entry along every branch ("recursive descent"). A branch may also lead to another op of its own
// instruction, as in `rep movs`, so a block is a list of segments (`outline.ts`). A jump to another
// function becomes a block of its own, a tail call.
//
// Where an indirect jump leads is known only after analysis. The passes note that in `FlowFacts`, and the function is
// then decoded again.
//
// Layer: lift. It may import state and the layers before that.

import { retain } from "../containers/arrays.ts";
import { IntList } from "../containers/int-list.ts";
import { SparseSet } from "../containers/sparse-set.ts";
import { computeDominators, reversePostorder } from "../ir/dominators.ts";
import { link } from "../ir/edges.ts";
import { Block, Exit } from "../ir/function.ts";
import { Op } from "../pcode/opcode.ts";
import { isBranch, isCall } from "../pcode/opcode-classes.ts";
import type { CodeTable, Row } from "../processors/code-table.ts";
import type { Template } from "../processors/template.ts";
import type { Context, Instruction } from "../sleigh/language.ts";
import type { Callee, CallTarget, Environment } from "../state/environment.ts";
import { Flow, FlowBlock, type FlowFacts, type FlowRequest, NO_INSTRUCTION } from "./flow-types.ts";
import { codePointer, slotCalledBy } from "./linkage.ts";
import { Outline, outlineOf, type Segment } from "./outline.ts";
import { revised } from "./revisions.ts";

export function followFlow(environment: Environment, request: FlowRequest, facts: FlowFacts): Flow {
  return new FlowFollower(environment, request, facts).follow();
}

/** Drops the blocks that the entry does not reach, and gives the others in reverse postorder, with their dominators. */
export function orderBlocks(flow: Flow): FlowBlock[] {
  const all = flow.blocks.map(({ block }) => block);
  const blocks = reversePostorder(all[0], all);
  if (blocks.length < all.length) for (const block of blocks) retain(block.predecessors, ({ index }) => index >= 0);
  computeDominators(blocks);
  const ordered = new Array<FlowBlock>(blocks.length);
  for (const flowBlock of flow.blocks) {
    if (flowBlock.block.index >= 0) ordered[flowBlock.block.index] = flowBlock;
  }
  return ordered;
}

/** The addresses of the function being followed, numbered as its instructions are. */
const seen = new SparseSet<Row>();

const NO_BLOCK = 0;

class FlowFollower {
  readonly #environment: Environment;
  readonly #request: FlowRequest;
  readonly #facts: FlowFacts;
  readonly #code: CodeTable;
  readonly #flow: Flow;
  readonly #entry: Row;
  /** By instruction: the number of its first segment, among those of the whole function. */
  readonly #firstSegments = new IntList(64);
  // By that number, as indexes of blocks: the one that starts at a segment, and the one that its branch leads to.
  readonly #starting = new IntList(128);
  readonly #targets = new IntList(128);
  /** The blocks that each indirect jump leads to, by segment. */
  readonly #cases = new Map<number, FlowBlock[]>();
  /** The segments after whose call control does not go on. */
  readonly #stopping = new Set<number>();
  /** By instruction: where control goes when it falls out of the function. */
  readonly #exits = new Map<number, FlowBlock>();
  /** The calls of undeclared functions that never return, each with its segment. */
  readonly #finalCalls: { instruction: number; segment: Segment; number: number }[] = [];
  /** With an indirect jump, the code after such a call may be one of its cases. */
  #jumpsIndirectly = false;
  #isLate = false;

  constructor(environment: Environment, request: FlowRequest, facts: FlowFacts) {
    this.#environment = environment;
    this.#request = request;
    this.#facts = facts;
    this.#code = environment.code;
    this.#flow = new Flow(environment.code);
    this.#entry = environment.code.rowAt(request.entry, request.context);
  }

  follow(): Flow {
    const flow = this.#flow;
    seen.clear();
    const first = this.#instruction(this.#entry);
    const start = flow.blocks[this.#newBlock(first, 0, null)];
    link(start.block, flow.blocks[this.#blockAt(first, 0)].block);
    for (let instruction = 0; instruction < flow.instructionCount; instruction++) {
      this.#explore(instruction);
      if (instruction === flow.instructionCount - 1 && !this.#jumpsIndirectly) this.#resumeAfterCalls();
    }
    for (let index = 1; index < flow.blocks.length; index++) this.#fill(flow.blocks[index]);
    return flow;
  }

  /**
   * We can see that some callees never return, where their caller's compiler could not. The source then went on after
   * the call, so this follows that code too.
   */
  #resumeAfterCalls(): void {
    const flow = this.#flow;
    const { target } = this.#environment;
    for (const { instruction, segment, number } of this.#finalCalls.splice(0)) {
      const callee = flow.calleeOf(instruction, segment);
      const next = this.#rowAfter(instruction);
      if (callee === null || seen.has(this.#code.firstTwin(next)) || !this.#isInsideHint(next)) continue;
      const following = this.#code.templateOf(next);
      const isFiller = !following?.ops?.some(
        ({ opcode, output, inputs }) => opcode !== Op.TRAP && output !== inputs[0],
      );
      if (following === null || isFiller || target.isNoOperation(following.instruction)) continue;
      // What follows may as well be a literal pool.
      if (target.hasLiteralPools) continue;
      flow.setCallee(instruction, segment, { ...callee, isNoreturn: false });
      if (!this.#isLastCall(instruction)) this.#stopping.delete(number);
      flow.setNext(instruction, this.#instruction(next));
    }
  }

  /** The instruction of a row. One that is reached a second time starts a block. */
  #instruction(row: Row): number {
    const place = this.#code.firstTwin(row);
    const known = seen.numberOf(place);
    if (known >= 0) {
      this.#blockAt(known, 0);
      return known;
    }
    const outline = this.#outlineAt(row);
    seen.add(place);
    this.#firstSegments.push(this.#starting.extend(outline.segments.length));
    this.#targets.extend(outline.segments.length);
    return this.#flow.addInstruction(row, outline);
  }

  #outlineAt(row: Row): Outline {
    const code = this.#code;
    const count = this.#flow.instructionCount;
    if (count % 64 === 1 && this.#request.deadline !== Infinity)
      this.#isLate = performance.now() > this.#request.deadline;
    if (count >= this.#request.maxInstructions) return new Outline(null, "instruction_limit");
    if (this.#isLate) return new Outline(null, "timeout");
    const template = code.templateOf(row);
    if (template === null) {
      const isOutside = this.#environment.memory.regionAt(code.addressOf(row)) === undefined;
      return new Outline(null, isOutside ? "outside_memory" : "bad_instruction");
    }
    const outline = outlineOf(template);
    return outline.isPlain ? outline : outlineOf(revised(this.#environment, this.#facts, row, template));
  }

  /** Of an instruction that has no problem. */
  #decoded(instruction: number): Instruction {
    return (this.#flow.outlines[instruction].template as Template).instruction;
  }

  #rowAfter(instruction: number): Row {
    const { span, nextContext } = this.#decoded(instruction);
    return this.#code.rowAfter(this.#flow.rowOf(instruction), span, nextContext);
  }

  /** Gives its index. */
  #newBlock(instruction: number, segment: number, tailCallee: Callee | null): number {
    const flow = this.#flow;
    return (
      flow.blocks.push(new FlowBlock(new Block(flow.addressOf(instruction)), instruction, segment, tailCallee)) - 1
    );
  }

  /** The index of the block that starts at a segment of an instruction. */
  #blockAt(instruction: number, segment: number): number {
    const number = this.#firstSegments.get(instruction) + segment;
    if (this.#starting.get(number) === NO_BLOCK) this.#starting.set(number, this.#newBlock(instruction, segment, null));
    return this.#starting.get(number);
  }

  /** Finds all that one instruction leads to. */
  #explore(instruction: number): void {
    const flow = this.#flow;
    const { problem, isPlain, segments } = flow.outlines[instruction];
    if (problem !== null || (!isPlain && !this.#exploreSegments(instruction))) return;
    const next = this.#rowAfter(instruction);
    const mayLeave = !this.#environment.isBare && !this.#isInsideHint(next);
    if (mayLeave && this.#isAnotherFunction(this.#code.addressOf(next))) {
      const callee = this.#calleeAt(this.#code.addressOf(next), this.#code.contextOf(next));
      this.#exits.set(instruction, flow.blocks[this.#newBlock(instruction, segments.length, callee)]);
    } else {
      flow.setNext(instruction, this.#instruction(next));
    }
  }

  /** True if control can reach the instruction's end. */
  #exploreSegments(instruction: number): boolean {
    const { segments } = this.#flow.outlines[instruction];
    const first = this.#firstSegments.get(instruction);
    let isReachable = true;
    for (let index = 0; index < segments.length; index++) {
      const { exit } = segments[index];
      if (this.#starting.get(first + index) !== NO_BLOCK) isReachable = true;
      if (exit === Op.BRANCH || exit === Op.CBRANCH) {
        this.#targets.set(first + index, this.#branchTarget(instruction, segments[index]));
        if (exit === Op.CBRANCH) this.#blockAt(instruction, index + 1);
        else isReachable = false;
      } else if (exit === Op.BRANCHIND) {
        this.#exploreIndirectJump(instruction, segments[index], first + index);
        isReachable = false;
      } else if (exit === Op.CALL || exit === Op.CALLIND) {
        if (!this.#exploreCall(instruction, segments[index], first + index)) isReachable = false;
      } else if (exit !== null) {
        isReachable = false;
      }
    }
    return isReachable;
  }

  #exploreIndirectJump(instruction: number, segment: Segment, number: number): void {
    const flow = this.#flow;
    const address = flow.addressOf(instruction);
    const targets = [...(this.#facts.jumpTargets.get(address) ?? [])];
    const cases = targets.map((target) => {
      const row = this.#code.rowAt(target, this.#decoded(instruction).contextAt(target));
      return flow.blocks[this.#blockAt(this.#instruction(row), 0)];
    });
    this.#cases.set(number, cases);
    if (targets.length > 0 && flow.jumps.at(-1)?.address !== address) flow.jumps.push({ address, targets });
    this.#noteIndirectCallee(instruction, segment);
    this.#jumpsIndirectly = true;
  }

  /** True if control comes back from it. */
  #exploreCall(instruction: number, segment: Segment, number: number): boolean {
    const flow = this.#flow;
    if (segment.exit === Op.CALL) {
      const address = this.#destinationOf(instruction, segment);
      const callee = this.#calleeAt(address, this.#decoded(instruction).contextAt(address));
      flow.setCallee(instruction, segment, callee);
      if (callee.isNoreturn && callee.declared === undefined) this.#finalCalls.push({ instruction, segment, number });
    } else {
      this.#noteIndirectCallee(instruction, segment);
    }
    const stops = flow.calleeOf(instruction, segment)?.isNoreturn === true || this.#isLastCall(instruction);
    if (stops) this.#stopping.add(number);
    return !stops;
  }

  /** A call that is the last thing in its function never returns. */
  #isLastCall(instruction: number): boolean {
    const environment = this.#environment;
    const next = this.#rowAfter(instruction);
    const address = this.#code.addressOf(next);
    if (this.#code.distance(this.#entry, next) === this.#request.sizeHint || environment.isCodeEnd(address))
      return true;
    return !environment.isBare && !this.#isInsideHint(next) && environment.isFunctionStart(address);
  }

  #destinationOf(instruction: number, { to }: Segment): bigint {
    return this.#code.offsetOf(this.#flow.rowOf(instruction), this.#flow.outlines[instruction].ops[to - 1].inputs[0]);
  }

  /** The index of the block for a direct jump: the code there, or a tail call. */
  #branchTarget(instruction: number, segment: Segment): number {
    if (segment.innerTarget >= 0) return this.#blockAt(instruction, segment.innerTarget);
    const { isBare, memory } = this.#environment;
    const { segments, span } = this.#flow.outlines[instruction];
    const from = this.#flow.rowOf(instruction);
    const address = this.#destinationOf(instruction, segment);
    const context = this.#decoded(instruction).contextAt(address);
    const to = this.#code.rowAt(address, context);
    if (this.#code.distance(from, to) === span) return this.#blockAt(instruction, segments.length - 1);
    // A file shows where its functions start. In bare code, any jump beyond the end may be to one.
    const isBeyond = isBare && this.#isInsideHint(from) && !this.#isInsideHint(to);
    const mayBeElsewhere = isBeyond || memory.regionAt(address) === undefined;
    if (this.#isAnotherFunction(address) || (mayBeElsewhere && !this.#facts.followed.has(address))) {
      return this.#newBlock(instruction, segments.length, this.#calleeAt(address, context));
    }
    return this.#blockAt(this.#instruction(to), 0);
  }

  #callee(target: CallTarget): Callee {
    const callee = this.#environment.callee(target);
    return this.#request.calleeUpdates.get(callee.target)?.isNoreturn ? { ...callee, isNoreturn: true } : callee;
  }

  #calleeAt(address: bigint, context: Context): Callee {
    return this.#callee(codePointer(this.#environment.target, address, context));
  }

  #noteIndirectCallee(instruction: number, segment: Segment): void {
    const flow = this.#flow;
    const ops = flow.outlines[instruction].template?.spliced ? segment.ownOps : flow.opsOf(instruction);
    const target = this.#facts.callees.get(flow.addressOf(instruction)) ?? slotCalledBy(ops, this.#environment);
    if (target !== undefined) flow.setCallee(instruction, segment, this.#callee(target));
  }

  #isAnotherFunction(address: bigint): boolean {
    return (
      this.#environment.isFunctionStart(address) &&
      address !== this.#request.entry &&
      !this.#facts.followed.has(address)
    );
  }

  #isInsideHint(row: Row): boolean {
    const distance = this.#code.distance(this.#entry, row);
    return distance >= 0 && distance < (this.#request.sizeHint ?? 0);
  }

  /** Gives a block its steps, up to a branch or to the start of another block, and links it to its successors. */
  #fill(flowBlock: FlowBlock): void {
    const { block, tailCallee } = flowBlock;
    if (tailCallee !== null) {
      block.exit = tailCallee.isNoreturn ? Exit.Stop : Exit.Return;
      return;
    }
    flowBlock.firstStep = this.#flow.stepCount;
    let instruction = this.#addSteps(block, flowBlock.instruction, flowBlock.segment);
    while (instruction !== NO_INSTRUCTION) instruction = this.#addSteps(block, instruction, 0);
    flowBlock.endStep = this.#flow.stepCount;
  }

  /** Adds one instruction from a segment on. Gives the next, if the block goes on there. */
  #addSteps(block: Block, instruction: number, start: number): number {
    const flow = this.#flow;
    const { segments } = flow.outlines[instruction];
    const first = this.#firstSegments.get(instruction);
    for (let index = start; index < segments.length; index++) {
      if (index > start && this.#runsInto(block, first + index)) return NO_INSTRUCTION;
      const segment = segments[index];
      if (index === start || segment.to > segment.from) flow.addStep(instruction, index);
      if (segment.exit !== null && this.#close(block, segment.exit, first + index)) return NO_INSTRUCTION;
    }
    const next = flow.nextOf(instruction);
    if (next !== NO_INSTRUCTION) return this.#runsInto(block, this.#firstSegments.get(next)) ? NO_INSTRUCTION : next;
    const exit = this.#exits.get(instruction);
    if (exit === undefined) block.exit = Exit.Stop;
    else link(block, exit.block);
    return NO_INSTRUCTION;
  }

  /** Links a block to the one that starts at a segment, if one does. */
  #runsInto(block: Block, segment: number): boolean {
    const other = this.#starting.get(segment);
    if (other !== NO_BLOCK) link(block, this.#flow.blocks[other].block);
    return other !== NO_BLOCK;
  }

  /** Gives the block its exit, if this segment ends it. */
  #close(block: Block, exit: Op, segment: number): boolean {
    const flow = this.#flow;
    if (exit === Op.BRANCHIND) {
      const cases = this.#cases.get(segment) ?? [];
      for (const target of cases) link(block, target.block);
      // With no targets known, the jump is taken for a tail call through a pointer.
      if (cases.length > 0) block.exit = Exit.Switch;
      else block.exit = flow.calleeAt(flow.stepCount - 1)?.isNoreturn ? Exit.Stop : Exit.Return;
    } else if (isBranch(exit)) {
      const target = this.#targets.get(segment);
      link(block, flow.blocks[target].block);
      if (exit === Op.CBRANCH && target !== this.#starting.get(segment + 1)) {
        this.#runsInto(block, segment + 1);
        block.exit = Exit.Branch;
      }
    } else if (isCall(exit) && !this.#stopping.has(segment)) {
      return false;
    } else {
      block.exit = exit === Op.RETURN ? Exit.Return : Exit.Stop;
    }
    return true;
  }
}
