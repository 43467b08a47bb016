import { Op } from "../pcode/opcode.ts";
import { type RawOp, SpaceKind, type Varnode } from "../pcode/raw.ts";

/** Replaces each op for which `replace` gives a list, and keeps the branches between ops aimed where they were. */
export function spliceOps(
  ops: readonly RawOp[],
  replace: (op: RawOp, index: number) => readonly RawOp[] | undefined,
): readonly RawOp[] {
  const replacements = ops.map(replace);
  if (replacements.every((replacement) => replacement === undefined)) return ops;
  const starts = [0];
  for (const replacement of replacements) starts.push(starts[starts.length - 1] + (replacement?.length ?? 1));
  return ops.flatMap((op, index) => {
    const replacement = replacements[index];
    if (replacement !== undefined) return replacement;
    if (!isRelativeBranch(op)) return [op];
    const [distance, ...rest] = op.inputs;
    const target = starts[index + Number(BigInt.asIntN(32, distance.offset))] ?? starts[ops.length];
    return [{ ...op, inputs: [{ ...distance, offset: BigInt.asUintN(32, BigInt(target - starts[index])) }, ...rest] }];
  });
}

export function isRelativeBranch({ opcode, inputs }: RawOp): boolean {
  return (opcode === Op.BRANCH || opcode === Op.CBRANCH) && inputs[0].space.kind === SpaceKind.Constant;
}

export function overlap(a: Varnode | null, b: Varnode | null): boolean {
  if (a === null || b === null || a.space !== b.space) return false;
  if (a === b) return true;
  const distance = a.id < 0 ? Number(a.offset - b.offset) : Number(a.offset) - Number(b.offset);
  return distance < b.size && -distance < a.size;
}

/** The data loads an operand anew at every use, even after storing to it; the processor loads it once. */
export function mergeRepeatedLoads(ops: readonly RawOp[]): readonly RawOp[] {
  let loads = 0;
  for (const op of ops) {
    if (isRelativeBranch(op)) return ops;
    if (op.opcode === Op.LOAD) loads++;
  }
  if (loads < 2) return ops;
  return ops.filter((op, index) => op.opcode !== Op.LOAD || !isAlreadyHeld(ops, index));
}

/** Whether the load's output already holds that memory, from an earlier load or store. */
function isAlreadyHeld(ops: readonly RawOp[], index: number): boolean {
  const {
    output,
    inputs: [space, pointer],
  } = ops[index];
  for (let at = index - 1; at >= 0; at--) {
    const earlier = ops[at];
    const isAccess = earlier.opcode === Op.LOAD || earlier.opcode === Op.STORE;
    const held = earlier.opcode === Op.LOAD ? earlier.output : earlier.inputs[2];
    if (isAccess && held === output && earlier.inputs[1] === pointer && earlier.inputs[0].offset === space.offset)
      return output !== pointer;
    if (earlier.opcode === Op.STORE || overlap(earlier.output, output) || overlap(earlier.output, pointer))
      return false;
  }
  return false;
}
