// Decodes machine code into a graph with one node for each instruction. It follows the control flow again, without the
// decompiler's IR, so that a branch or block that the decompiler lost is still run.
//
// A node has the instruction's plain p-code. Where the engine puts a helper's code in place of a call, the run steps
// into the helper itself, so it does not depend on what the engine made of it.
//
// Layer: verify. It may import program and the layers before that.

import { slotCalledBy } from "../lift/linkage.ts";
import { Op } from "../pcode/opcode.ts";
import { isBranch, isCall, isDataFloatOperation, mayLeave, mayLeaveIndirectly } from "../pcode/opcode-classes.ts";
import { type RawOp, SpaceKind } from "../pcode/raw.ts";
import type { Program } from "../program/program.ts";
import type { View } from "../program/view.ts";
import type { Context, Instruction } from "../sleigh/language.ts";
import { withoutDeadOps } from "./dead-ops.ts";
import type { CallFacts, Subject } from "./subject.ts";

const MAX_INSTRUCTIONS = 200_000;
const MAX_CONSTANTS = 256;
const NO_CALLS: readonly CallFacts[] = [];

/** An instruction at its address. */
export interface InstructionNode {
  readonly index: number;
  readonly address: bigint;
  readonly context: Context;
  readonly instruction: Instruction | null;
  readonly ops: readonly RawOp[] | null;
  /** The calls that the C has for it. */
  readonly calls: readonly CallFacts[];
  /** A function or an import's stub starts here. */
  readonly isEntry: boolean;
  /** It may branch, or a model stands for the helper that it calls: what was set before it may have unseen readers. */
  readonly endsLine: boolean;
  /** It is a part of the function under test, not of a callee or a helper. */
  isOwn: boolean;
  startsBlock: boolean;
  /** Null if control may also go to a place that is not known; undefined until they are asked for. */
  successors: readonly InstructionNode[] | null | undefined;
  /** Its ops without those whose results nothing reads; null until it first runs. */
  liveOps: readonly RawOp[] | null;
}

/** Where control can go straight from an instruction. */
interface Exit {
  readonly address: bigint;
  readonly context: Context;
  readonly startsBlock: boolean;
}

export class MachineCode {
  readonly entry: InstructionNode;
  readonly blockCount: number;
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
    this.blockCount = nodes.filter(({ startsBlock }) => startsBlock).length;
    this.constants = [...new Set(numbers.map(({ offset }) => offset))].slice(0, MAX_CONSTANTS);
    this.usesFloats = ops.some(({ opcode }) => isDataFloatOperation(opcode));
  }

  at(address: bigint, context: Context): InstructionNode {
    let node = this.#nodes.get(address);
    if (node === undefined) {
      const { program } = this.#view;
      const plain = program.target.lift(program.memory, address, context);
      const isReplaced = plain !== null && reachesSystemHelper(program, address, plain.ops ?? []);
      const { instruction = null, ops = null } = (isReplaced ? program.code.lift(address, context) : plain) ?? {};
      node = {
        index: this.#nodes.size,
        address,
        context,
        instruction,
        ops,
        calls: this.#subject.calls.get(address) ?? NO_CALLS,
        isEntry: this.#view.isStart(address),
        endsLine: has(ops, (opcode) => opcode === Op.CBRANCH) || (has(plain?.ops, isCall) && !has(ops, isCall)),
        isOwn: false,
        startsBlock: false,
        successors: undefined,
        liveOps: null,
      };
      this.#nodes.set(address, node);
    }
    return node;
  }

  /** The node of the function under test at an address, if it has one. */
  ownAt(address: bigint): InstructionNode | undefined {
    const node = this.#nodes.get(address);
    return node?.isOwn ? node : undefined;
  }

  liveOpsOf(node: InstructionNode): readonly RawOp[] {
    node.liveOps ??= withoutDeadOps(node, (from) => this.#successorsOf(from));
    return node.liveOps;
  }

  targetsOf(node: InstructionNode): readonly bigint[] | undefined {
    return this.#tables.get(node.address);
  }

  /** Whether a call is the last thing in its function, so that it cannot return. */
  isLastCall({ address, instruction }: InstructionNode): boolean {
    const next = address + BigInt(instruction?.span ?? 0);
    return this.#view.program.functions.isCodeEnd(next) || this.#view.isStart(next);
  }

  #successorsOf(node: InstructionNode): readonly InstructionNode[] | null {
    if (node.successors !== undefined) return node.successors;
    const { ops } = node;
    const exits = ops === null || has(ops, mayLeaveIndirectly) ? null : this.#exitsOf(node, ops);
    node.successors = exits?.map(({ address, context }) => this.at(address, context)) ?? null;
    return node.successors;
  }

  /** Finds the function's own blocks. Only the engine's reading of a helper tells where control goes on after it. */
  #explore(node: InstructionNode): void {
    const { program } = this.#view;
    node.isOwn = true;
    if (node.ops === null) return;
    const mayReachHelper = has(node.ops, mayLeave);
    const ops = (mayReachHelper && program.code.lift(node.address, node.context)?.ops) || node.ops;
    const hasTailCall = node.calls.some(({ isTail }) => isTail);
    for (const { address, context, startsBlock } of this.#exitsOf(node, ops)) {
      const isElsewhere = this.#view.isStart(address) || program.memory.regionAt(address) === undefined;
      if (hasTailCall && isElsewhere && address !== this.entry.address) continue;
      this.at(address, context).startsBlock ||= startsBlock;
    }
  }

  #exitsOf(node: InstructionNode, ops: readonly RawOp[]): Exit[] {
    const { address, instruction } = node;
    if (instruction === null) return [];
    const next = address + BigInt(instruction.span);
    const exits: Exit[] = [];
    const jumpTo = (target: bigint): void => {
      exits.push({ address: target, context: instruction.contextAt(target), startsBlock: true });
    };
    let isReachable = true;
    let fallsThrough = false;
    let hasExit = false;
    // The indexes of the ops that a branch within the instruction leads to.
    const joins = new Set<number>();
    for (const [at, { opcode, inputs }] of ops.entries()) {
      isReachable ||= joins.has(at);
      if (!isReachable) continue;
      const isDirect = opcode === Op.BRANCH || opcode === Op.CBRANCH;
      if (isDirect && inputs[0].space.kind === SpaceKind.Constant) {
        joins.add(Math.min(ops.length, at + Number(BigInt.asIntN(32, inputs[0].offset))));
      } else if (isDirect && inputs[0].offset === next) {
        fallsThrough = true;
      } else if (isDirect) {
        jumpTo(inputs[0].offset);
        hasExit = true;
      } else if (opcode === Op.BRANCHIND || opcode === Op.RETURN) {
        this.targetsOf(node)?.forEach(jumpTo);
        hasExit = true;
      }
      const ends = opcode === Op.BRANCH || opcode === Op.BRANCHIND || opcode === Op.RETURN || opcode === Op.TRAP;
      if (ends || (isCall(opcode) && (node.calls.some(({ stops }) => stops) || this.isLastCall(node))))
        isReachable = false;
    }
    if (isReachable || fallsThrough || joins.has(ops.length))
      exits.push({ address: next, context: instruction.nextContext, startsBlock: hasExit });
    return exits;
  }
}

function has(ops: readonly RawOp[] | null | undefined, test: (opcode: Op) => boolean): boolean {
  return ops?.some(({ opcode }) => test(opcode)) ?? false;
}

/**
 * Whether an instruction may go to a helper that cannot be run here, so that the engine's model of it must serve: one in
 * another file, or one that works on the state of the system, as profiling hooks and the stack probes of Windows do.
 */
function reachesSystemHelper(program: Program, address: bigint, ops: readonly RawOp[]): boolean {
  if (!has(ops, mayLeave)) return false;
  if (program.image.format === "pe") return true;
  const direct = ops.findLast(
    ({ opcode, inputs }) => (opcode === Op.CALL || isBranch(opcode)) && inputs[0].space.kind === SpaceKind.Memory,
  );
  const given = slotCalledBy(ops, program.code.bytes) ?? direct?.inputs[0].offset;
  if (given === undefined) return false;
  const target = program.functions.resolve(given);
  if (typeof target === "string") return true;
  const name = program.functions.of(target)?.name;
  return typeof name === "string" && program.target.callFixup(name, { next: address, target }) !== undefined;
}
