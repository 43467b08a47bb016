// Removes dead ops from an instruction's p-code before it is emulated, by a liveness check over the next few
// instructions. Most of the p-code computes flags that the next instruction overwrites, and leaving that out halves a
// run's time.
//
// Layer: verify. It may import program and the layers before that.

import { Op } from "../pcode/opcode.ts";
import { isDivision, isPure, mayLeave } from "../pcode/opcode-classes.ts";
import { overlaps, type RawOp, SpaceKind, type Varnode } from "../pcode/raw.ts";

/** Replaces a dead op, so that the others keep the indexes by which decisions and calls refer to them. */
const NOTHING: RawOp = { opcode: Op.FENCE, output: null, inputs: [] };
const MAX_LOOK_AHEAD = 12;

interface LivenessNode {
  readonly ops: readonly RawOp[] | null;
}

/** Null if control may go elsewhere too, as at a call or a return. */
type SuccessorsOf<Node> = (node: Node) => readonly Node[] | null;

export function withoutDeadOps<Node extends LivenessNode>(
  node: Node,
  successorsOf: SuccessorsOf<Node>,
): readonly RawOp[] {
  const ops = [...(node.ops ?? [])];
  if (branchesWithin(ops)) return ops;
  for (let at = ops.length - 1; at >= 0; at--) {
    const { opcode, output } = ops[at];
    const isHarmless = isPure(opcode) && !isDivision(opcode);
    const isScratch =
      output !== null &&
      (output.space.kind === SpaceKind.Temporary || (output.space.kind === SpaceKind.Register && output.size === 1));
    if (!isHarmless || !isScratch) continue;
    const fate = fateIn(ops, at + 1, output);
    const isDead =
      fate === "overwritten" ||
      (fate === "kept" && (output.space.kind === SpaceKind.Temporary || isDeadAfter(node, output, successorsOf)));
    if (isDead) ops[at] = NOTHING;
  }
  return ops;
}

function branchesWithin(ops: readonly RawOp[]): boolean {
  return ops.some(
    ({ opcode, inputs }) =>
      (opcode === Op.BRANCH || opcode === Op.CBRANCH) && inputs[0].space.kind === SpaceKind.Constant,
  );
}

/** What the ops from `from` on do to a varnode first. A write after a branch may be skipped, so it does not count. */
function fateIn(ops: readonly RawOp[], from: number, varnode: Varnode): "read" | "overwritten" | "kept" {
  let isSure = true;
  for (let at = from; at < ops.length; at++) {
    const { opcode, output, inputs } = ops[at];
    const mayReadAny = opcode === Op.LOAD && Number(inputs[0].offset) === varnode.space.index;
    if (mayReadAny || inputs.some((input) => overlaps(input, varnode))) return "read";
    if (output === varnode && isSure) return "overwritten";
    if (mayLeave(opcode)) isSure = false;
  }
  return "kept";
}

function isDeadAfter<Node extends LivenessNode>(
  first: Node,
  register: Varnode,
  successorsOf: SuccessorsOf<Node>,
): boolean {
  const worklist = new Set([first]);
  for (const node of worklist) {
    const successors = successorsOf(node);
    if (successors === null || worklist.size > MAX_LOOK_AHEAD) return false;
    for (const next of successors) {
      const fate = fateIn(next.ops ?? [], 0, register);
      if (fate === "read") return false;
      if (fate === "kept") worklist.add(next);
    }
  }
  return true;
}
