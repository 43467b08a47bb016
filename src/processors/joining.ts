import type { Instruction } from "../sleigh/language.ts";

/** Consecutive instructions as one, which has the others as its slots. Only the last may jump. */
export function joined([first, ...slots]: readonly Instruction[]): Instruction {
  const last = slots.at(-1);
  if (last === undefined) return first;
  const { length, ops, mnemonic, operands, bytes } = first;
  return {
    length,
    span: slots.reduce((span, slot) => span + slot.length, length),
    ops,
    mnemonic,
    operands,
    nextContext: last.nextContext,
    bytes,
    slots,
    isShared: false,
    relocation: null,
    memo: undefined,
    forgetOps() {},
    operandVarnodes: (language) => first.operandVarnodes(language),
    contextAt: (target) => last.contextAt(target),
  };
}
