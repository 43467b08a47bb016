import type { Context, Instruction } from "../sleigh/language.ts";

/** Consecutive instructions as one, which has the others as its slots. Only the last may jump. */
export function joined([first, ...slots]: readonly Instruction[]): Instruction {
  const last = slots.at(-1);
  if (last === undefined) return first;
  return {
    ...plainCopyOf(first),
    span: slots.reduce((span, slot) => span + slot.length, first.length),
    nextContext: last.nextContext,
    slots,
    contextAt: (target) => last.contextAt(target),
  };
}

function plainCopyOf(instruction: Instruction): Omit<Instruction, "contextAt"> {
  const { length, span, ops, mnemonic, operands, nextContext, bytes, slots } = instruction;
  return {
    length,
    span,
    ops,
    mnemonic,
    operands,
    nextContext,
    bytes,
    slots,
    isShared: false,
    relocation: null,
    memo: undefined,
    forgetOps() {},
    operandVarnodes: (language) => instruction.operandVarnodes(language),
  };
}

/** The same instruction, whose p-code leads to further addresses, each in its own mode. */
export function withContexts(instruction: Instruction, contexts: ReadonlyMap<bigint, Context>): Instruction {
  return {
    ...plainCopyOf(instruction),
    contextAt: (target) => contexts.get(target) ?? instruction.contextAt(target),
  };
}
