// Steps through the few instructions of a helper.
//
// Layer: program. It may import c/print and the layers before that.

import { Op } from "../../pcode/opcode.ts";
import { type RawOp, SpaceKind } from "../../pcode/raw.ts";
import type { Lifted } from "../../processors/target.ts";

export const MAX_INSTRUCTIONS = 40;

export function jumpOf(ops: readonly RawOp[]): RawOp | undefined {
  return ops.find(
    ({ opcode, inputs }) =>
      (opcode === Op.BRANCH || opcode === Op.CBRANCH) && inputs[0].space.kind === SpaceKind.Memory,
  );
}

export function followerOf({ instruction }: Lifted, address: bigint): bigint {
  return address + BigInt(instruction.span);
}
