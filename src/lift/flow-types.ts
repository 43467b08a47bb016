// What following the flow of a function is given, and what it gives: decoded instructions in basic blocks.
//
// Layer: lift. It may import state and the layers before that.

import { EMPTY } from "../containers/arrays.ts";
import { IntList } from "../containers/int-list.ts";
import type { Block } from "../ir/function.ts";
import type { RawOp } from "../pcode/raw.ts";
import type { CodeTable, Row } from "../processors/code-table.ts";
import type { Context } from "../sleigh/language.ts";
import type { Callee, CalleeUpdates, CallTarget } from "../state/environment.ts";
import type { Outline, Segment } from "./outline.ts";

export class FlowBlock {
  readonly block: Block;
  /** The instruction in which it starts, and the segment there. */
  readonly instruction: number;
  readonly segment: number;
  /** The block is a jump to another function, made from `instruction`. */
  readonly tailCallee: Callee | null;
  /** Its steps are those from `firstStep` up to `endStep`. */
  firstStep = 0;
  endStep = 0;

  constructor(block: Block, instruction: number, segment: number, tailCallee: Callee | null) {
    this.block = block;
    this.instruction = instruction;
    this.segment = segment;
    this.tailCallee = tailCallee;
  }
}

export const NO_INSTRUCTION = -1;

// The cells of one instruction.
const ROW = 0;
const NEXT = 1;
const FIRST_OP = 2;
const STRIDE = 3;

export interface FlowRequest {
  /** A byte address. */
  readonly entry: bigint;
  /** The processor's mode at the entry, such as Thumb. */
  readonly context: Context;
  readonly sizeHint: number | null;
  readonly maxInstructions: number;
  /** In the time of `performance.now()`. */
  readonly deadline: number;
  readonly calleeUpdates: CalleeUpdates;
}

/** What earlier rounds of analysis have shown, by instruction address. It only grows, so the rounds come to an end. */
export interface FlowFacts {
  /** Where each indirect jump can lead. */
  readonly jumpTargets: Map<bigint, Set<bigint>>;
  /** Targets beyond the function's end that are reached while its frame is in use. */
  readonly followed: Set<bigint>;
  /** What indirect calls turned out to reach. */
  readonly callees: Map<bigint, CallTarget>;
  /** The instructions that make room on the stack as `alloca` does. */
  readonly allocations: Set<bigint>;
  /** Calls whose format string asks for more stack slots than were seen to be filled: how many. */
  readonly slotCounts: Map<bigint, number>;
  /** Calls whose callee pops its arguments: how many bytes. */
  readonly pops: Map<bigint, number>;
  /** How many guesses at `pops` have been made. A later one may take back what an earlier has said. */
  popGuess: number;
  /** Jumps that lead back to the caller: how many bytes of arguments each has popped. */
  readonly returns: Map<bigint, number>;
  /** Returns that do not lead back to the caller. */
  readonly falseReturns: Set<bigint>;
  /** Jumps that are calls, since the code has set a return address for them: where each comes back. */
  readonly continuations: Map<bigint, bigint>;
  /** Calls whose callee leaves something for this function in a flag or a scratch register. */
  readonly inlined: Set<bigint>;
}

export function noFlowFacts(): FlowFacts {
  return {
    jumpTargets: new Map(),
    followed: new Set(),
    callees: new Map(),
    allocations: new Set(),
    slotCounts: new Map(),
    pops: new Map(),
    popGuess: 0,
    returns: new Map(),
    falseReturns: new Set(),
    continuations: new Map(),
    inlined: new Set(),
  };
}

/**
 * A function's instructions are numbered from 0, its entry, in the order in which they were found. A step is one segment
 * of one instruction, in its place in a block.
 */
export class Flow {
  readonly code: CodeTable;
  /** By instruction. */
  readonly outlines: Outline[] = [];
  /** The first is empty and leads to the entry instruction. */
  readonly blocks: FlowBlock[] = [];
  /** What calls and indirect jumps are known to reach, by the number of their op. */
  readonly callees = new Map<number, Callee>();
  /** Those whose targets are known. */
  readonly jumps: ResolvedJump[] = [];
  /** Of all its instructions together. */
  opCount = 0;
  readonly #cells = new IntList(64 * STRIDE);
  /** Pairs of an instruction and the index of a segment. */
  readonly #steps = new IntList(128);

  constructor(code: CodeTable) {
    this.code = code;
  }

  get instructionCount(): number {
    return this.outlines.length;
  }

  get stepCount(): number {
    return this.#steps.length / 2;
  }

  addInstruction(row: Row, outline: Outline): number {
    this.#cells.push(row);
    this.#cells.push(NO_INSTRUCTION);
    this.#cells.push(this.opCount);
    this.opCount += outline.ops.length;
    return this.outlines.push(outline) - 1;
  }

  addStep(instruction: number, segment: number): void {
    this.#steps.push(instruction);
    this.#steps.push(segment);
  }

  instructionAt(step: number): number {
    return this.#steps.get(2 * step);
  }

  segmentAt(step: number): Segment {
    return this.outlines[this.#steps.get(2 * step)].segments[this.#steps.get(2 * step + 1)];
  }

  rowOf(instruction: number): Row {
    return this.#cells.get(instruction * STRIDE + ROW) as Row;
  }

  addressOf(instruction: number): bigint {
    return this.code.addressOf(this.rowOf(instruction));
  }

  endOf(instruction: number): bigint {
    return this.addressOf(instruction) + BigInt(this.outlines[instruction].span);
  }

  /** The instruction that control falls into; NO_INSTRUCTION if it never does. */
  nextOf(instruction: number): number {
    return this.#cells.get(instruction * STRIDE + NEXT);
  }

  setNext(instruction: number, next: number): void {
    this.#cells.set(instruction * STRIDE + NEXT, next);
  }

  /** The number of its first op, among those of the whole function. */
  firstOpOf(instruction: number): number {
    return this.#cells.get(instruction * STRIDE + FIRST_OP);
  }

  /** With their true addresses. */
  opsOf(instruction: number): readonly RawOp[] {
    const { template } = this.outlines[instruction];
    return template === null ? EMPTY : this.code.relocate(this.rowOf(instruction), template);
  }

  /** Of the call or the jump that ends a segment. */
  calleeOf(instruction: number, { to }: Segment): Callee | null {
    return this.callees.get(this.firstOpOf(instruction) + to - 1) ?? null;
  }

  setCallee(instruction: number, { to }: Segment, callee: Callee): void {
    this.callees.set(this.firstOpOf(instruction) + to - 1, callee);
  }

  calleeAt(step: number): Callee | null {
    return this.calleeOf(this.instructionAt(step), this.segmentAt(step));
  }

  /** At most that many instructions, from this one on, of which each falls into the next. */
  lineFrom(first: number, count: number): number[] {
    const line: number[] = [];
    for (let at = first; at !== NO_INSTRUCTION && line.length < count; at = this.nextOf(at)) line.push(at);
    return line;
  }
}

/** An indirect jump, and where it can lead. */
export interface ResolvedJump {
  readonly address: bigint;
  readonly targets: readonly bigint[];
}
