// What following the flow of a function is given, and what it gives: decoded instructions in basic blocks.
//
// Layer: lift. It may import state and the layers before that.

import type { Block } from "../ir/function.ts";
import type { Op } from "../pcode/opcode.ts";
import type { RawOp } from "../pcode/raw.ts";
import type { Context, Instruction } from "../sleigh/language.ts";
import type { Callee, CalleeUpdates, CallTarget } from "../state/environment.ts";
import type { ProblemCode } from "../state/problems.ts";

/** One instruction at its address, or the reason why there is none. */
export interface FlowInstruction {
  readonly index: number;
  readonly address: bigint;
  readonly decoded: Instruction | null;
  readonly ops: readonly RawOp[];
  readonly problem: ProblemCode | null;
  /** The blocks that start in it, by op. */
  readonly blocks: (FlowBlock | undefined)[];
  /** Where its branches lead, by op. */
  readonly targets: FlowBlock[][];
  /** Null if control never falls out of it. */
  next: FlowInstruction | null;
  /** Where control goes instead of to `next`, when it falls out of the function. */
  exit: FlowBlock | null;
  /** What its call, or its indirect jump, is known to reach. */
  callee: Callee | null;
}

/** Ops `from` up to `to` of one instruction. */
export interface OpRun {
  readonly instruction: FlowInstruction;
  readonly from: number;
  readonly to: number;
}

export interface FlowBlock {
  readonly block: Block;
  readonly instruction: FlowInstruction;
  readonly start: number;
  readonly runs: OpRun[];
  /** The block is a jump to another function, made from `site`. */
  readonly tailCallee: Callee | null;
}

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
  /** Jumps that lead back to the caller: how many bytes of arguments each has popped. */
  readonly returns: Map<bigint, number>;
}

export function noFlowFacts(): FlowFacts {
  return {
    jumpTargets: new Map(),
    followed: new Set(),
    callees: new Map(),
    allocations: new Set(),
    slotCounts: new Map(),
    pops: new Map(),
    returns: new Map(),
  };
}

export interface Flow {
  readonly instructions: readonly FlowInstruction[];
  /** The first is empty and leads to the entry instruction. */
  readonly blocks: readonly FlowBlock[];
}

/** An indirect jump, and where it can lead. */
export interface ResolvedJump {
  readonly address: bigint;
  readonly targets: readonly bigint[];
}

export function hasOpcode({ ops }: FlowInstruction, wanted: Op): boolean {
  return ops.some(({ opcode }) => opcode === wanted);
}
