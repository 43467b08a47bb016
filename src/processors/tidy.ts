// The data works out much at run time that the encoding has settled, and computes flags that it then drops.
import { evaluate } from "../pcode/evaluate.ts";
import { Op } from "../pcode/opcode.ts";
import { isPure } from "../pcode/opcode-classes.ts";
import { type RawOp, SpaceKind, type Varnode } from "../pcode/raw.ts";
import type { Language } from "../sleigh/language.ts";
import { isRelativeBranch, overlap, spliceOps } from "./splice.ts";

/** With one address among their inputs, these give an address. */
const KEEP_ADDRESS = new Set([Op.COPY, Op.INT_ADD, Op.INT_SUB, Op.INT_AND, Op.INT_OR, Op.INT_ZEXT, Op.SUBPIECE]);

/** Folds constants and drops what nothing reads. No value outlives an instruction in a `scratch` register. */
export function tidy(language: Language, given: readonly RawOp[], scratch: ReadonlySet<Varnode>): readonly RawOp[] {
  const ops = withChoice(given);
  const targets: number[] = [];
  for (let index = 0; index < ops.length; index++) {
    if (!isRelativeBranch(ops[index])) continue;
    const distance = Number(BigInt.asIntN(32, ops[index].inputs[0].offset));
    if (distance <= 0) return ops;
    targets.push(index + distance);
  }
  return withoutDeadOps(folded(language, ops, targets), scratch, targets.length === 0);
}

/** A last copy that a branch skips is a choice between two values. */
function withChoice(ops: readonly RawOp[]): readonly RawOp[] {
  const skip = ops.at(-2);
  const move = ops.at(-1);
  if (move?.opcode !== Op.COPY || skip?.opcode !== Op.CBRANCH || ops.find(isRelativeBranch) !== skip) return ops;
  const { output, inputs } = move;
  const isPlain = output !== null && output.id >= 0 && inputs[0].space.kind !== SpaceKind.Memory;
  if (!isPlain || skip.inputs[0].offset !== 2n || skip.inputs[1].size !== 1 || inputs[0].size !== output.size)
    return ops;
  return [...ops.slice(0, -2), { opcode: Op.SELECT, output, inputs: [skip.inputs[1], output, inputs[0]] }];
}

function folded(language: Language, ops: readonly RawOp[], targets: readonly number[]): readonly RawOp[] {
  /** Copies of constants into temporaries that still hold them. */
  let known: RawOp[] = [];
  let result: RawOp[] | undefined;
  for (let index = 0; index < ops.length; index++) {
    if (targets.includes(index)) known = [];
    let op = known.length === 0 ? ops[index] : withConstants(ops[index], known);
    const { opcode, output, inputs } = op;
    if (output !== null) {
      if (known.length > 0) known = notOverwritten(known, output);
      const value = constantOf(language, opcode, output.size, inputs);
      if (value !== undefined && value !== inputs[0]) op = { opcode: Op.COPY, output, inputs: [value] };
      if (value !== undefined && output.space.kind === SpaceKind.Temporary) known.push(op);
    }
    if (op === ops[index]) continue;
    result ??= [...ops];
    result[index] = op;
  }
  return result ?? ops;
}

function notOverwritten(copies: readonly RawOp[], written: Varnode): RawOp[] {
  return copies.filter((copy) => !overlap(copy.output, written));
}

function withConstants(op: RawOp, known: readonly RawOp[]): RawOp {
  const { opcode } = op;
  // The first input of a direct jump is a place, not a value.
  const first = opcode === Op.BRANCH || opcode === Op.CBRANCH || opcode === Op.CALL ? 1 : 0;
  let { inputs } = op;
  for (const copy of known) {
    for (let at = first; at < inputs.length; at++)
      if (inputs[at] === copy.output) inputs = inputs.with(at, copy.inputs[0]);
  }
  return inputs === op.inputs ? op : { ...op, inputs };
}

function constantOf(language: Language, opcode: Op, size: number, inputs: readonly Varnode[]): Varnode | undefined {
  if (!isPure(opcode) || inputs.length === 0) return undefined;
  for (const { space } of inputs) if (space.kind !== SpaceKind.Constant) return undefined;
  if (opcode === Op.COPY && inputs[0].size === size) return inputs[0];
  const addresses = inputs.filter(({ isPcRelative }) => isPcRelative).length;
  if (addresses > 1 || (addresses === 1 && !KEEP_ADDRESS.has(opcode))) return undefined;
  const values = inputs.map(({ offset }) => offset);
  const sizes = inputs.map((input) => input.size);
  const value = evaluate(opcode, size, values, sizes);
  return value === undefined ? undefined : language.varnode(language.constantSpace, value, size, addresses === 1);
}

function withoutDeadOps(ops: readonly RawOp[], scratch: ReadonlySet<Varnode>, isStraight: boolean): readonly RawOp[] {
  let dead: boolean[] | undefined;
  for (let index = ops.length - 1; index >= 0; index--) {
    const { opcode, output, inputs } = ops[index];
    if (output === null || !isPure(opcode) || (output.space.kind !== SpaceKind.Temporary && !scratch.has(output)))
      continue;
    if (isOutputRead(ops, index, dead, isStraight) || inputs.some(isInMemory)) continue;
    dead ??= [];
    dead[index] = true;
  }
  return dead === undefined ? ops : without(ops, dead, isStraight);
}

function isInMemory({ space }: Varnode): boolean {
  return space.kind === SpaceKind.Memory;
}

function isOutputRead(ops: readonly RawOp[], index: number, dead: boolean[] | undefined, isStraight: boolean): boolean {
  const { output } = ops[index];
  for (let at = index + 1; at < ops.length; at++) {
    if (dead?.[at]) continue;
    for (const input of ops[at].inputs) if (overlap(input, output)) return true;
    if (isStraight && ops[at].output === output) return false;
  }
  return false;
}

function without(ops: readonly RawOp[], dead: readonly boolean[], isStraight: boolean): readonly RawOp[] {
  return isStraight
    ? ops.filter((_, index) => !dead[index])
    : spliceOps(ops, (_, index) => (dead[index] ? [] : undefined));
}
