// The data works out much at run time that the encoding has settled, and computes flags that it then drops.
import { evaluate } from "../pcode/evaluate.ts";
import { Op } from "../pcode/opcode.ts";
import { type RawOp, SpaceKind, type Varnode } from "../pcode/raw.ts";
import type { Language } from "../sleigh/language.ts";
import { isRelativeBranch, overlap, spliceOps } from "./splice.ts";

/** With one address among their inputs, these give an address. */
const KEEP_ADDRESS = new Set([Op.COPY, Op.INT_ADD, Op.INT_SUB, Op.INT_AND, Op.INT_OR, Op.INT_ZEXT, Op.SUBPIECE]);

export function isPure(opcode: Op): boolean {
  return opcode === Op.COPY || (opcode > Op.RETURN && opcode < Op.TRAP && opcode !== Op.CPOOLREF && opcode !== Op.NEW);
}

/** Folds constants and drops what nothing reads. No value outlives an instruction in a `scratch` register. */
export function tidy(language: Language, given: readonly RawOp[], scratch: ReadonlySet<Varnode>): readonly RawOp[] {
  const ops = withChoice(given);
  const targets = new Set<number>();
  for (const [index, op] of ops.entries()) {
    if (!isRelativeBranch(op)) continue;
    const distance = Number(BigInt.asIntN(32, op.inputs[0].offset));
    if (distance <= 0) return ops;
    targets.add(index + distance);
  }
  return withoutDeadOps(folded(language, ops, targets), scratch, targets.size === 0);
}

/** A last copy that a branch skips is a choice between two values. */
function withChoice(ops: readonly RawOp[]): readonly RawOp[] {
  const [skip, move] = ops.slice(-2);
  if (move?.opcode !== Op.COPY || skip.opcode !== Op.CBRANCH || ops.find(isRelativeBranch) !== skip) return ops;
  const { output, inputs } = move;
  const isPlain = output !== null && output.id >= 0 && inputs[0].space.kind !== SpaceKind.Memory;
  if (!isPlain || skip.inputs[0].offset !== 2n || skip.inputs[1].size !== 1 || inputs[0].size !== output.size)
    return ops;
  return [...ops.slice(0, -2), { opcode: Op.SELECT, output, inputs: [skip.inputs[1], output, inputs[0]] }];
}

function folded(language: Language, ops: readonly RawOp[], targets: ReadonlySet<number>): RawOp[] {
  const known = new Map<Varnode, Varnode>();
  return ops.map((op, index) => {
    if (targets.has(index)) known.clear();
    const { opcode, output } = op;
    // The first input of a direct jump is a place, not a value.
    const first = opcode === Op.BRANCH || opcode === Op.CBRANCH || opcode === Op.CALL ? 1 : 0;
    const inputs =
      known.size === 0 ? op.inputs : op.inputs.map((input, at) => (at < first ? input : (known.get(input) ?? input)));
    if (output === null) return { opcode, output, inputs };
    for (const temporary of known.keys()) if (overlap(temporary, output)) known.delete(temporary);
    const value = constantOf(language, opcode, output.size, inputs);
    if (value === undefined) return { opcode, output, inputs };
    if (output.space.kind === SpaceKind.Temporary) known.set(output, value);
    return { opcode: Op.COPY, output, inputs: [value] };
  });
}

function constantOf(language: Language, opcode: Op, size: number, inputs: readonly Varnode[]): Varnode | undefined {
  if (!isPure(opcode) || inputs.length === 0 || inputs.some(({ space }) => space.kind !== SpaceKind.Constant))
    return undefined;
  const addresses = inputs.filter(({ isPcRelative }) => isPcRelative).length;
  if (addresses > 1 || (addresses === 1 && !KEEP_ADDRESS.has(opcode))) return undefined;
  const values = inputs.map(({ offset }) => offset);
  const sizes = inputs.map((input) => input.size);
  const value = evaluate(opcode, size, values, sizes);
  return value === undefined ? undefined : language.varnode(language.constantSpace, value, size, addresses === 1);
}

function withoutDeadOps(ops: readonly RawOp[], scratch: ReadonlySet<Varnode>, isStraight: boolean): readonly RawOp[] {
  const isLocal = (varnode: Varnode): boolean => varnode.space.kind === SpaceKind.Temporary || scratch.has(varnode);
  const live = new Set<Varnode>();
  const dead = new Set<number>();
  for (let index = ops.length - 1; index >= 0; index--) {
    const { opcode, output, inputs } = ops[index];
    if (output !== null && isLocal(output)) {
      const isRead = live.has(output) || [...live].some((read) => overlap(read, output));
      if (!isRead && isPure(opcode) && inputs.every(({ space }) => space.kind !== SpaceKind.Memory)) {
        dead.add(index);
        continue;
      }
      if (isStraight) live.delete(output);
    }
    // A scratch register may be read as part of a wider one.
    for (const input of inputs) if (scratch.size > 0 ? input.id >= 0 : isLocal(input)) live.add(input);
  }
  return dead.size === 0 ? ops : spliceOps(ops, (_, index) => (dead.has(index) ? [] : undefined));
}
