// Some helpers are known only by name, since their code is in another file: the hook of a profiler, or the thunks that a
// kernel module imports. `processors/` has p-code for each, which stands in for the call, or for the jump.
//
// Layer: lift. It may import state and the layers before that.

import { Op } from "../pcode/opcode.ts";
import { isCall } from "../pcode/opcode-classes.ts";
import type { RawOp } from "../pcode/raw.ts";
import { Emitter } from "../processors/emitter.ts";
import type { FixupSite, Lifted, Target } from "../processors/target.ts";

/** The ops of an instruction that reaches a helper by `transfer`. Undefined if the name is of no helper. */
export function withNamedHelper(
  target: Target,
  lifted: Lifted,
  transfer: Op,
  name: string,
  site: FixupSite,
): readonly RawOp[] | undefined {
  const body = target.callFixup(name, site);
  const ops = body === undefined ? null : lifted.ops;
  if (body === undefined || ops === null || ops.at(-1)?.opcode !== transfer) return undefined;
  const last = body.at(-1);
  // A return address that nothing reads would stay in the frame, and pass for an argument of the next call.
  const mayReadStack = body.some(({ opcode }) => opcode === Op.LOAD || isCall(opcode));
  const isReturnAddress = ({ opcode, inputs }: RawOp): boolean => opcode === Op.STORE && inputs[2].offset === site.next;
  const before = ops.slice(0, -1).filter((op) => mayReadStack || !isReturnAddress(op));
  if (isCall(transfer)) return [...before, ...(last?.opcode === Op.RETURN ? body.slice(0, -1) : body)];
  // A jump has no use for a helper that would come back to it.
  if (last === undefined || (last.opcode !== Op.RETURN && last.opcode !== Op.CALLIND)) return undefined;
  const leaving = last.opcode === Op.RETURN ? body : body.with(-1, { ...last, opcode: Op.BRANCHIND });
  if (transfer !== Op.CBRANCH) return [...before, ...leaving];
  const e = new Emitter(target.language, [...ops, ...body]);
  e.when(ops[ops.length - 1].inputs[1], () => e.ops.push(...leaving));
  return [...before, ...e.take()];
}
