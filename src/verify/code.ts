// Layer: verify. It may import program and the layers before that.
import { Op } from "../pcode/opcode.ts";
import { type RawOp, SpaceKind } from "../pcode/raw.ts";
import type { View } from "../program/view.ts";
import type { Context, Instruction } from "../sleigh/language.ts";
import type { Subject } from "./subject.ts";

const MAX_INSTRUCTIONS = 200_000;
const MAX_CONSTANTS = 256;

/** An instruction at its address. */
export interface Spot {
  readonly index: number;
  readonly address: bigint;
  readonly instruction: Instruction | null;
  readonly ops: readonly RawOp[] | null;
  startsBlock: boolean;
  successors: Spot[] | null;
  /** Its ops without those whose results nothing reads; null until it first runs. */
  liveOps: readonly RawOp[] | null;
}

/** A function's machine code, decoded afresh. */
export class Code {
  readonly entry: Spot;
  readonly blockCount: number;
  readonly instructionCount: number;
  /** The numbers in its instructions, which inputs are likely to be compared with. */
  readonly constants: readonly bigint[];
  readonly usesFloats: boolean;
  readonly #view: View;
  readonly #subject: Subject;
  readonly #tables: ReadonlyMap<bigint, readonly bigint[]>;
  readonly #spots = new Map<bigint, Spot>();

  constructor(view: View, subject: Subject) {
    this.#view = view;
    this.#subject = subject;
    this.#tables = new Map(subject.jumpTables.map(({ address, targets }) => [address, targets]));
    const { address, context } = view.program.target.codeAt(subject.pointer, view.program.context);
    this.entry = this.at(address, context);
    this.entry.startsBlock = true;
    for (const spot of this.#spots.values()) if (spot.index < MAX_INSTRUCTIONS) this.#explore(spot);

    const spots = [...this.#spots.values()];
    const ops = spots.flatMap((spot) => spot.ops ?? []);
    const numbers = ops.flatMap(({ opcode, inputs }) =>
      opcode === Op.LOAD || opcode === Op.STORE
        ? []
        : inputs.filter(({ space, isPcRelative }) => space.kind === SpaceKind.Constant && !isPcRelative),
    );
    this.instructionCount = spots.length;
    this.blockCount = spots.filter(({ startsBlock }) => startsBlock).length;
    this.constants = [...new Set(numbers.map(({ offset }) => offset))].slice(0, MAX_CONSTANTS);
    this.usesFloats = ops.some(({ opcode }) => opcode >= Op.FLOAT_EQUAL && opcode <= Op.FLOAT_ROUND);
  }

  at(address: bigint, context: Context): Spot {
    let spot = this.#spots.get(address);
    if (spot === undefined) {
      const { instruction = null, ops = null } = this.#view.program.code.lift(address, context) ?? {};
      spot = {
        index: this.#spots.size,
        address,
        instruction,
        ops,
        startsBlock: false,
        successors: null,
        liveOps: null,
      };
      this.#spots.set(address, spot);
    }
    return spot;
  }

  targetsOf(spot: Spot): readonly bigint[] | undefined {
    return this.#tables.get(spot.address);
  }

  /** Whether going from an instruction straight to an address is a tail call. */
  leaves(from: Spot, to: bigint): boolean {
    if (!this.#subject.tailCalls.has(from.address) || to === this.entry.address) return false;
    return this.#view.isStart(to) || this.#view.program.memory.regionAt(to) === undefined;
  }

  #explore(spot: Spot): void {
    const { address, instruction, ops } = spot;
    if (instruction === null || ops === null) return;
    const next = address + BigInt(instruction.span);
    const isPlain = ops.every(({ opcode }) => opcode < Op.BRANCHIND || opcode > Op.RETURN);
    spot.successors = isPlain ? [] : null;
    const reach = (target: bigint, context: Context, startsBlock: boolean): void => {
      if (this.leaves(spot, target)) {
        spot.successors = null;
        return;
      }
      const reached = this.at(target, context);
      spot.successors?.push(reached);
      reached.startsBlock ||= startsBlock;
    };
    let isReachable = true;
    let fallsThrough = false;
    let hasExit = false;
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
        for (const target of this.targetsOf(spot) ?? []) reach(target, instruction.contextAt(target), true);
        hasExit = true;
      }
      const ends = opcode === Op.BRANCH || opcode === Op.BRANCHIND || opcode === Op.RETURN || opcode === Op.TRAP;
      if (ends || (isCall && this.#stops(address, next))) isReachable = false;
    }
    if (isReachable || fallsThrough || joins.has(ops.length)) reach(next, instruction.nextContext, hasExit);
  }

  #stops(call: bigint, next: bigint): boolean {
    return (
      this.#subject.calls.get(call)?.stops === true ||
      this.#view.program.functions.isCodeEnd(next) ||
      this.#view.isStart(next)
    );
  }
}
