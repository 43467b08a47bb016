// Decodes a function's machine code into a graph with one node for each instruction. It follows the control flow again,
// without the decompiler's IR, so that a branch or block that the decompiler lost is still run.
//
// Layer: verify. It may import program and the layers before that.

import { Op } from "../pcode/opcode.ts";
import { isDataFloatOperation, mayLeaveIndirectly } from "../pcode/opcode-classes.ts";
import { type RawOp, SpaceKind } from "../pcode/raw.ts";
import type { View } from "../program/view.ts";
import type { Context, Instruction } from "../sleigh/language.ts";
import type { Subject } from "./subject.ts";

const MAX_INSTRUCTIONS = 200_000;
const MAX_CONSTANTS = 256;

/** An instruction at its address. */
export interface InstructionNode {
  readonly index: number;
  readonly address: bigint;
  readonly instruction: Instruction | null;
  readonly ops: readonly RawOp[] | null;
  startsBlock: boolean;
  /** Null if control may also leave the function or go to an unknown place. */
  successors: InstructionNode[] | null;
  /** Its ops without those whose results nothing reads; null until it first runs. */
  liveOps: readonly RawOp[] | null;
}

export class MachineCode {
  readonly entry: InstructionNode;
  readonly blockCount: number;
  readonly instructionCount: number;
  /** The numbers in its instructions, which inputs are likely to be compared with. */
  readonly constants: readonly bigint[];
  readonly usesFloats: boolean;
  readonly #view: View;
  readonly #subject: Subject;
  readonly #tables: ReadonlyMap<bigint, readonly bigint[]>;
  readonly #nodes = new Map<bigint, InstructionNode>();

  constructor(view: View, subject: Subject) {
    this.#view = view;
    this.#subject = subject;
    this.#tables = new Map(subject.jumpTables.map(({ address, targets }) => [address, targets]));
    const { address, context } = view.program.target.codeAt(subject.pointer, view.program.context);
    this.entry = this.at(address, context);
    this.entry.startsBlock = true;
    for (const node of this.#nodes.values()) if (node.index < MAX_INSTRUCTIONS) this.#explore(node);

    const nodes = [...this.#nodes.values()];
    const ops = nodes.flatMap((node) => node.ops ?? []);
    const numbers = ops.flatMap(({ opcode, inputs }) =>
      opcode === Op.LOAD || opcode === Op.STORE
        ? []
        : inputs.filter(({ space, isPcRelative }) => space.kind === SpaceKind.Constant && !isPcRelative),
    );
    this.instructionCount = nodes.length;
    this.blockCount = nodes.filter(({ startsBlock }) => startsBlock).length;
    this.constants = [...new Set(numbers.map(({ offset }) => offset))].slice(0, MAX_CONSTANTS);
    this.usesFloats = ops.some(({ opcode }) => isDataFloatOperation(opcode));
  }

  at(address: bigint, context: Context): InstructionNode {
    let node = this.#nodes.get(address);
    if (node === undefined) {
      const { instruction = null, ops = null } = this.#view.program.code.lift(address, context) ?? {};
      node = {
        index: this.#nodes.size,
        address,
        instruction,
        ops,
        startsBlock: false,
        successors: null,
        liveOps: null,
      };
      this.#nodes.set(address, node);
    }
    return node;
  }

  targetsOf(node: InstructionNode): readonly bigint[] | undefined {
    return this.#tables.get(node.address);
  }

  /** Whether going from an instruction straight to an address is a tail call. */
  leaves(from: InstructionNode, to: bigint): boolean {
    if (!this.#subject.tailCalls.has(from.address) || to === this.entry.address) return false;
    return this.#view.isStart(to) || this.#view.program.memory.regionAt(to) === undefined;
  }

  #explore(node: InstructionNode): void {
    const { address, instruction, ops } = node;
    if (instruction === null || ops === null) return;
    const next = address + BigInt(instruction.span);
    const isPlain = ops.every(({ opcode }) => !mayLeaveIndirectly(opcode));
    node.successors = isPlain ? [] : null;
    const reach = (target: bigint, context: Context, startsBlock: boolean): void => {
      if (this.leaves(node, target)) {
        node.successors = null;
        return;
      }
      const reached = this.at(target, context);
      node.successors?.push(reached);
      reached.startsBlock ||= startsBlock;
    };
    let isReachable = true;
    let fallsThrough = false;
    let hasExit = false;
    // The indexes of the ops that a branch within the instruction leads to.
    const joins = new Set<number>();
    for (const [at, { opcode, inputs }] of ops.entries()) {
      isReachable ||= joins.has(at);
      if (!isReachable) continue;
      const isBranch = opcode === Op.BRANCH || opcode === Op.CBRANCH;
      const isCall = opcode === Op.CALL || opcode === Op.CALLIND;
      if (isBranch && inputs[0].space.kind === SpaceKind.Constant) {
        joins.add(Math.min(ops.length, at + Number(BigInt.asIntN(32, inputs[0].offset))));
      } else if (isBranch && inputs[0].offset === next) {
        fallsThrough = true;
      } else if (isBranch) {
        reach(inputs[0].offset, instruction.contextAt(inputs[0].offset), true);
        hasExit = true;
      } else if (opcode === Op.BRANCHIND || opcode === Op.RETURN) {
        for (const target of this.targetsOf(node) ?? []) reach(target, instruction.contextAt(target), true);
        hasExit = true;
      }
      const ends = opcode === Op.BRANCH || opcode === Op.BRANCHIND || opcode === Op.RETURN || opcode === Op.TRAP;
      if (ends || (isCall && this.#stops(address, next))) isReachable = false;
    }
    if (isReachable || fallsThrough || joins.has(ops.length)) reach(next, instruction.nextContext, hasExit);
  }

  /** Whether a call does not return. */
  #stops(call: bigint, next: bigint): boolean {
    return (
      this.#subject.calls.get(call)?.stops === true ||
      this.#view.program.functions.isCodeEnd(next) ||
      this.#view.isStart(next)
    );
  }
}
