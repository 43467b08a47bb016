// A run of instructions that depend on one condition, or on its opposite, is one `if` with its `else`.
import type { Memory } from "../../pcode/memory.ts";
import { Op } from "../../pcode/opcode.ts";
import { isDivision, isPure } from "../../pcode/opcode-classes.ts";
import { type RawOp, SpaceKind, type Varnode } from "../../pcode/raw.ts";
import type { Context, Instruction, Language } from "../../sleigh/language.ts";
import { Emitter } from "../emitter.ts";
import { joined } from "../joining.ts";
import type { Lifted, Target } from "../target.ts";
import { condition, FLAG_NAMES } from "./flags.ts";

const LONGEST_RUN = 16;
const JUMPS = [Op.BRANCH, Op.CBRANCH, Op.CALL];
const INDIRECT_EXITS = [Op.BRANCHIND, Op.CALLIND, Op.RETURN, Op.TRAP];

interface Member {
  readonly instruction: Instruction;
  readonly code: number;
  /** What it does if its condition holds. */
  readonly body: readonly RawOp[];
}

/** The 4-bit condition of an instruction; undefined if it always runs. */
export type ConditionOf = (instruction: Instruction) => number | undefined;

function leaves({ opcode, inputs }: RawOp): boolean {
  return INDIRECT_EXITS.includes(opcode) || (JUMPS.includes(opcode) && inputs[0].space.kind === SpaceKind.Memory);
}

/** Where a predicated instruction skips itself, or a conditional branch is taken; -1 if nowhere. */
export function guardIndex(ops: readonly RawOp[]): number {
  const at = ops.findIndex(({ opcode }) => opcode === Op.CBRANCH);
  return at >= 0 && leaves(ops[at]) ? at : -1;
}

function memberOf(lifted: Lifted | null, address: bigint, conditionOf: ConditionOf): Member | undefined {
  if (lifted === null || lifted.ops === null) return undefined;
  const { instruction, ops } = lifted;
  const at = guardIndex(ops);
  const code = at < 0 ? undefined : conditionOf(instruction);
  if (code === undefined) return undefined;
  const [target] = ops[at].inputs;
  const isSkip = target.offset === address + BigInt(instruction.length);
  const body = isSkip ? ops.toSpliced(at, 1) : [{ opcode: Op.BRANCH, output: null, inputs: [target] }];
  return { instruction, code, body };
}

/**
 * Lifts the run that starts at an address as one instruction, with the others as its slots. A jump into the middle
 * gets the rest of the run in the same way.
 */
export function liftingRuns(
  language: Language,
  lift: Target["lift"],
  conditionOf: ConditionOf,
  scratch: ReadonlySet<Varnode>,
): Target["lift"] {
  const flags = FLAG_NAMES.map((name) => language.register(name));
  const endsRun = (op: RawOp): boolean => leaves(op) || (op.output !== null && flags.includes(op.output));

  function runFrom(first: Member, memory: Memory, start: bigint): Member[] {
    const run = [first];
    for (let last = first, address = start; run.length < LONGEST_RUN && !last.body.some(endsRun); ) {
      address += BigInt(last.instruction.length);
      if (memory.readInteger(address, 4, false) === undefined) break;
      const next = memberOf(lift(memory, address, last.instruction.nextContext), address, conditionOf);
      if (next === undefined || next.code >> 1 !== first.code >> 1) break;
      run.push(next);
      last = next;
    }
    return run;
  }

  /** The registers that the ops set, if they do nothing else and compute one register or only flags. */
  function chosenRegisters(ops: readonly RawOp[]): Varnode[] | undefined {
    const isHarmless = ({ opcode, inputs }: RawOp): boolean =>
      isPure(opcode) && inputs.every(({ space }) => space.kind !== SpaceKind.Memory);
    if (!ops.every(isHarmless) || ops.some(({ opcode }) => isDivision(opcode))) return undefined;
    const outputs = new Set(ops.flatMap(({ output }) => (output && !scratch.has(output) ? [output] : [])));
    const registers = [...outputs].filter(({ space }) => space.kind !== SpaceKind.Temporary);
    const isOneValue = registers.length === 1 && registers[0] !== language.register("sp") && registers[0].id >= 0;
    return isOneValue || registers.every((register) => flags.includes(register)) ? registers : undefined;
  }

  function opsOf(run: readonly Member[]): readonly RawOp[] {
    // The side of the last member goes last, as that one may leave.
    const { code } = run[run.length - 1];
    const [taken, otherwise] = [code, code ^ 1].map((side) =>
      run.flatMap((member) => (member.code === side ? member.body : [])),
    );
    const all = [...taken, ...otherwise];
    const e = new Emitter(language, all);
    const holds = e.snapshot(condition(e, code));
    const registers = chosenRegisters(all);
    if (registers !== undefined) {
      emitChoice(e, holds, registers, taken, otherwise);
    } else if (all.length === 1 && all[0].opcode === Op.BRANCH) {
      e.emit(Op.CBRANCH, null, all[0].inputs[0], holds);
    } else if (otherwise.length === 0) {
      e.when(holds, () => e.ops.push(...taken));
    } else {
      e.when(e.not(holds), () => {
        e.ops.push(...otherwise);
        e.emit(Op.BRANCH, null, e.constant(taken.length + 1, 4));
      });
      e.ops.push(...taken);
    }
    return e.take();
  }

  return (memory: Memory, address: bigint, context: Context) => {
    const lifted = lift(memory, address, context);
    const first = memberOf(lifted, address, conditionOf);
    if (first === undefined) return lifted;
    const run = runFrom(first, memory, address);
    return { instruction: joined(run.map(({ instruction }) => instruction)), ops: opsOf(run) };
  };
}

function emitChoice(
  e: Emitter,
  holds: Varnode,
  registers: readonly Varnode[],
  taken: readonly RawOp[],
  otherwise: readonly RawOp[],
): void {
  const before = registers.map((register) => e.snapshot(register));
  e.ops.push(...taken);
  const after = registers.map((register) => e.snapshot(register));
  for (const [index, register] of registers.entries()) e.copy(register, before[index]);
  e.ops.push(...otherwise);
  for (const [index, register] of registers.entries()) e.emit(Op.SELECT, register, holds, after[index], register);
}
