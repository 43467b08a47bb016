// Short searches through the p-code around an op, which tokens.ts uses to link tokens. They follow only implied
// varnodes, those that the C writes inline, so they stay within one C expression.

import type { PcodeLists } from "./pcode.ts";
import type { PcodeOpInfo, VarnodeInfo } from "./types.ts";

const MAX_OPS_SEARCHED = 24;

/** The first input that passes the test, among the op's inputs and those of its inline subexpressions. */
export function inputBelow(
  root: PcodeOpInfo,
  { pcodeOps, varnodes }: PcodeLists,
  test: (input: VarnodeInfo) => boolean,
): VarnodeInfo | undefined {
  const ops = [root];
  for (const op of ops) {
    for (const input of op.inputVarnodeIds.map((id) => varnodes[id])) {
      if (test(input)) return input;
      if (input.flags.isImplied && input.definingOpId !== null && ops.length < MAX_OPS_SEARCHED)
        ops.push(pcodeOps[input.definingOpId]);
    }
  }
  return undefined;
}

/** The branch whose condition has one of these ops as an inline subexpression. */
export function branchFedBy(
  start: readonly PcodeOpInfo[],
  { pcodeOps, varnodes }: PcodeLists,
): PcodeOpInfo | undefined {
  const ops = new Set(start);
  const limit = ops.size + MAX_OPS_SEARCHED;
  for (const op of ops) {
    if (op.family === "branch") return op;
    const output = varnodes[op.outputVarnodeId ?? -1];
    if (output?.flags.isImplied && ops.size < limit) for (const id of output.useOpIds) ops.add(pcodeOps[id]);
  }
  return undefined;
}

/** Whether a token's text is this value's name or number. */
export function spells(text: string, { variableName, flags, offset, size, type }: VarnodeInfo): boolean {
  if (!flags.isConstant || type === null) return variableName === text;
  const digits = text === "NULL" ? "0" : /^(0x[\da-f]+|\d+)[ul]*$/i.exec(text)?.[1];
  const number = digits ?? /^'([^\\])'$/.exec(text)?.[1].charCodeAt(0);
  // A minus sign is a token of its own.
  return number !== undefined && [offset, -BigInt.asIntN(size * 8, offset)].includes(BigInt(number));
}
