// Relocatable p-code. A template serves every instruction of one `RelativeForm`, at any address:
//
//     call rel32        RSP = RSP - 8;  STORE RSP, <own address + 5>;  CALL <target + 0>
//
// It is learnt, not derived, since corrections and constant folding may do anything with an address. Made-up instructions
// of the form are lifted in full. If each of their varnodes is either the same in all, or keeps its distance to the
// instruction's address or to its target, they have a template. If not, each instruction is lifted by itself.

import type { RawOp, Varnode } from "../pcode/raw.ts";
import { SpaceKind } from "../pcode/raw.ts";
import type { Instruction, RelativeSite } from "../sleigh/language.ts";
import type { Lifted } from "./target.ts";

/** As the `id` of a varnode in a template: its offset counts from there. */
export const FROM_ADDRESS = -2;
export const FROM_TARGET = -3;

const LEAST_PROBES = 2;

export interface Spliced {
  /** Where the ops of each instruction start. */
  readonly starts: readonly number[];
  /** The addresses of the callee, and of what that calls or jumps to in turn. */
  readonly helpers: readonly bigint[];
}

export class Template implements Lifted {
  /** One of those that it serves. They all have its length and its contexts. */
  readonly instruction: Instruction;
  readonly ops: readonly RawOp[] | null;
  readonly isRelocatable: boolean;
  /** Set if it is a call with its callee put in. */
  spliced: Spliced | null = null;
  /** Free for lifting to keep what it has worked out from the ops. */
  memo: unknown;

  constructor(instruction: Instruction, ops: readonly RawOp[] | null, isRelocatable = false) {
    this.instruction = instruction;
    this.ops = ops;
    this.isRelocatable = isRelocatable;
  }
}

/** One instruction of a relocatable template. */
export class Relocated implements Lifted {
  readonly instruction: Instruction;
  readonly template: Template;
  readonly relocation: RelativeSite;
  #ops: readonly RawOp[] | undefined;

  constructor(instruction: Instruction, template: Template, relocation: RelativeSite) {
    this.instruction = instruction;
    this.template = template;
    this.relocation = relocation;
  }

  get ops(): readonly RawOp[] {
    this.#ops ??= relocateOps(this.template.ops ?? [], this.relocation.address, this.relocation.target);
    return this.#ops;
  }
}

export function needsRelocating(varnode: Varnode | null): boolean {
  return varnode !== null && varnode.id <= FROM_ADDRESS;
}

/** The offset of a template's varnode, given the address that it counts from. */
export function relocatedOffset(varnode: Varnode, base: bigint): bigint {
  return BigInt.asUintN(bitsOf(varnode), base + varnode.offset);
}

function bitsOf({ space, size }: Varnode): number {
  return 8 * (space.kind === SpaceKind.Constant ? Math.min(size, 8) : space.addressSize);
}

export function relocateOps(ops: readonly RawOp[], address: bigint, target: bigint): RawOp[] {
  const relocated = (varnode: Varnode): Varnode => {
    if (!needsRelocating(varnode)) return varnode;
    const { space, size, id, isPcRelative } = varnode;
    return {
      space,
      offset: relocatedOffset(varnode, id === FROM_ADDRESS ? address : target),
      size,
      id: -1,
      isPcRelative,
    };
  };
  return ops.map((op) => {
    if (!needsRelocating(op.output) && !op.inputs.some(needsRelocating)) return op;
    return withVarnodes(op, op.output && relocated(op.output), op.inputs.map(relocated));
  });
}

function withVarnodes({ opcode, isUnaligned }: RawOp, output: Varnode | null, inputs: readonly Varnode[]): RawOp {
  return isUnaligned ? { opcode, output, inputs, isUnaligned } : { opcode, output, inputs };
}

/** An instruction that is lifted in full. */
interface Sample {
  readonly ops: readonly RawOp[];
  readonly address: bigint;
  readonly target: bigint;
}

/** The template of an instruction's form; null if it has none. */
export function learnTemplate(
  instruction: Instruction,
  { form }: RelativeSite,
  opsOf: (instruction: Instruction) => readonly RawOp[] | null,
): Template | null {
  const samples: Sample[] = [];
  for (const sampled of [instruction, ...form.probes()]) {
    const ops = opsOf(sampled);
    if (ops === null || sampled.relocation === null) return null;
    samples.push({ ops, address: sampled.relocation.address, target: sampled.relocation.target });
  }
  const [first] = samples;
  if (samples.length <= LEAST_PROBES || samples.some(({ ops }) => ops.length !== first.ops.length)) return null;
  const ops: RawOp[] = [];
  for (const [at, op] of first.ops.entries()) {
    const isAlike = ({ opcode, output, inputs, isUnaligned }: RawOp): boolean =>
      opcode === op.opcode &&
      (output === null) === (op.output === null) &&
      inputs.length === op.inputs.length &&
      isUnaligned === op.isUnaligned;
    if (!samples.every((sample) => isAlike(sample.ops[at]))) return null;
    const output = op.output && commonVarnode(samples, (sample) => sample.ops[at].output as Varnode);
    const inputs = op.inputs.map((_, index) => commonVarnode(samples, (sample) => sample.ops[at].inputs[index]));
    if (output === undefined || !inputs.every((input) => input !== undefined)) return null;
    ops.push(withVarnodes(op, output, inputs));
  }
  return new Template(instruction, ops, true);
}

/** The varnode of the template that gives this one in each sample; undefined if there is none. */
function commonVarnode(samples: readonly Sample[], pick: (sample: Sample) => Varnode): Varnode | undefined {
  const first = pick(samples[0]);
  const { space, size, isPcRelative } = first;
  const isAlike = (other: Varnode): boolean =>
    other.space === space && other.size === size && other.isPcRelative === isPcRelative;
  if (!samples.every((sample) => isAlike(pick(sample)))) return undefined;
  if (samples.every((sample) => pick(sample).offset === first.offset)) return isPcRelative ? undefined : first;
  if (first.id >= 0) return undefined;
  for (const id of [FROM_ADDRESS, FROM_TARGET]) {
    const baseOf = ({ address, target }: Sample): bigint => (id === FROM_ADDRESS ? address : target);
    const common = {
      space,
      offset: BigInt.asIntN(bitsOf(first), first.offset - baseOf(samples[0])),
      size,
      id,
      isPcRelative,
    };
    if (samples.every((sample) => relocatedOffset(common, baseOf(sample)) === pick(sample).offset)) return common;
  }
  return undefined;
}
