// What lifting needs to know of an instruction's p-code, worked out once for each template.
//
// The ops are cut into segments. A segment ends at each transfer of control, and before each op that a branch leads to,
// so a basic block is a list of whole segments. Most instructions are one segment; `rep movs` is a small loop of them.
//
//
// Layer: lift. It may import state and the layers before that.

import { EMPTY } from "../containers/arrays.ts";
import { IntList } from "../containers/int-list.ts";
import { Op } from "../pcode/opcode.ts";
import { isBranch, isBuiltInEffect, isCall } from "../pcode/opcode-classes.ts";
import { isClearing, type RawOp, SpaceKind } from "../pcode/raw.ts";
import { isRelativeBranch } from "../processors/splice.ts";
import type { Template } from "../processors/template.ts";
import type { ProblemCode } from "../state/problems.ts";

/** In `Segment.accesses`: the op writes no register or temporary. */
export const NO_OUTPUT = -1;

export class Segment {
  /** It has the ops from `from` up to `to`. */
  readonly from: number;
  readonly to: number;
  /** All the ops of its own instruction. Those are fewer than the template's where a callee is spliced in. */
  readonly ownOps: readonly RawOp[];
  /** The opcode of its last op, if that is a branch, a call, a return or a trap. */
  readonly exit: Op | null;
  /** For a branch within the instruction: the segment that it leads to. Else -1. */
  innerTarget = -1;
  /**
   * The registers and temporaries of its ops by their ids, last op first. For each op: its output; 1 if it must run even
   * if nothing reads that, else 0; the number of such inputs; and those.
   */
  readonly accesses: readonly number[];
  /** Free for the analysis of register use. */
  memo: unknown;

  constructor(ops: readonly RawOp[], from: number, to: number, ownOps = ops) {
    this.ownOps = ownOps;
    this.from = from;
    this.to = to;
    this.exit = to > from && endsSegment(ops[to - 1].opcode) ? ops[to - 1].opcode : null;
    this.accesses = accessesOf(ops, from, to);
  }
}

export class Outline {
  /** Null where there is no instruction. */
  readonly template: Template | null;
  /** Those of a relocatable template must be relocated before their addresses are used. */
  readonly ops: readonly RawOp[];
  readonly span: number;
  readonly problem: ProblemCode | null;
  /** Unless it is plain, the last is empty, and stands for its end. */
  readonly segments: readonly Segment[];
  /** Control simply runs through it. */
  readonly isPlain: boolean;
  /** The number of the last function whose registers it was searched for. */
  lastSearch = 0;

  constructor(template: Template | null, problem: ProblemCode | null) {
    const ops = template?.ops ?? EMPTY;
    this.template = template;
    this.ops = ops;
    this.span = template?.instruction.span ?? 0;
    this.problem = problem;
    const starts = template?.spliced?.starts;
    this.isPlain = starts === undefined && !ops.some(({ opcode }) => endsSegment(opcode));
    this.segments = this.isPlain ? [new Segment(ops, 0, ops.length)] : cutIntoSegments(ops, starts ?? EMPTY);
  }
}

export function outlineOf(template: Template): Outline {
  template.memo ??= new Outline(template, template.ops === null ? "unimplemented_instruction" : null);
  return template.memo as Outline;
}

function endsSegment(opcode: Op): boolean {
  return isBranch(opcode) || isCall(opcode) || opcode === Op.RETURN || opcode === Op.TRAP;
}

function cutIntoSegments(ops: readonly RawOp[], instructionStarts: readonly number[]): Segment[] {
  // A constant counts ops within the instruction.
  const targetOf = (at: number): number =>
    Math.max(0, Math.min(ops.length, at + Number(BigInt.asIntN(32, ops[at].inputs[0].offset))));
  const cuts = new Set([0, ops.length, ...instructionStarts]);
  for (const [at, op] of ops.entries()) {
    if (endsSegment(op.opcode)) cuts.add(at + 1);
    if (isRelativeBranch(op)) cuts.add(targetOf(at));
  }
  const starts = [...cuts].sort((a, b) => a - b);
  return starts.map((from, index) => {
    const ownStart = instructionStarts.findLast((start) => start <= from);
    const ownOps =
      ownStart === undefined
        ? ops
        : ops.slice(
            ownStart,
            instructionStarts.find((start) => start > from),
          );
    const segment = new Segment(ops, from, starts[index + 1] ?? from, ownOps);
    if (segment.exit !== null && isRelativeBranch(ops[segment.to - 1]))
      segment.innerTarget = starts.indexOf(targetOf(segment.to - 1));
    return segment;
  });
}

const scratch = new IntList();

function accessesOf(ops: readonly RawOp[], from: number, to: number): readonly number[] {
  scratch.length = 0;
  for (let at = to - 1; at >= from; at--) {
    const { opcode, output, inputs } = ops[at];
    const isStored = output !== null && output.id >= 0;
    const readsMemory = inputs.length > 0 && inputs[0].space.kind === SpaceKind.Memory;
    scratch.push(isStored ? output.id : NO_OUTPUT);
    scratch.push(!isStored || readsMemory || hasEffect(opcode) ? 1 : 0);
    const count = scratch.extend(1);
    for (let index = 0; index < inputs.length && !isClearing(opcode, inputs); index++)
      if (inputs[index].id >= 0) scratch.push(inputs[index].id);
    scratch.set(count, scratch.length - count - 1);
  }
  return sharedCopyOf(scratch);
}

const SLOT_BITS = 12;
/** Instructions that differ only in their numbers have the same accesses. A new list takes the place of an old one. */
const knownLists = new Array<readonly number[]>(1 << SLOT_BITS).fill(EMPTY);

function sharedCopyOf(list: IntList): readonly number[] {
  let hash = 0;
  for (let at = 0; at < list.length; at++) hash = Math.imul((hash ^ (hash >>> 15)) + list.get(at), 0x9e3779b1);
  const slot = hash >>> (32 - SLOT_BITS);
  let isSame = knownLists[slot].length === list.length;
  for (let at = 0; at < list.length && isSame; at++) isSame = knownLists[slot][at] === list.get(at);
  if (!isSame) knownLists[slot] = list.toArray();
  return knownLists[slot];
}

/** A load may turn out to be volatile, so it is left for later passes to drop. */
function hasEffect(opcode: Op): boolean {
  return opcode === Op.LOAD || opcode === Op.CALLOTHER || isBuiltInEffect(opcode);
}
