import type { RawOp } from "../pcode/raw.ts";
import type { Instruction, Language } from "../sleigh/language.ts";
import type { XmlElement } from "../sleigh/xml.ts";
import { aarch64Family } from "./aarch64/index.ts";
import { createAbi } from "./abi.ts";
import { armFamily } from "./arm/index.ts";
import { Emitter } from "./emitter.ts";
import type { Family } from "./family.ts";
import { mipsFamily } from "./mips/index.ts";
import { powerpcFamily } from "./powerpc/index.ts";
import { riscvFamily } from "./riscv/index.ts";
import { mergeRepeatedLoads, spliceOps } from "./splice.ts";
import type { EntryValue, Lifted, Target } from "./target.ts";
import { tidy } from "./tidy.ts";
import { x86Family } from "./x86/index.ts";

/** By the first part of the language id. */
const FAMILIES = new Map<string, (language: Language) => Family>([
  ["x86", x86Family],
  ["AARCH64", aarch64Family],
  ["ARM", armFamily],
  ["MIPS", mipsFamily],
  ["PowerPC", powerpcFamily],
  ["RISCV", riscvFamily],
]);

export function createTarget(language: Language, compilerSpec: XmlElement, compilerId: string): Target {
  const family = FAMILIES.get(language.id.split(":")[0])?.(language) ?? {};
  const { tracked, volatile } = language.processorSpec;
  const trackedValues = tracked.flatMap(({ name, value }): EntryValue[] => {
    const register = language.register(name);
    return register === undefined || register.id < 0 ? [] : [{ register, value, isAddress: false }];
  });
  const scratch = family.scratch ?? new Set();
  const lift: Target["lift"] = (memory, address, context) => {
    const instruction = language.decode(memory, address, context);
    if (instruction === null) return null;
    const inPlace = family.correctInPlace?.(instruction, memory, address);
    if (inPlace !== undefined) return { instruction, ops: inPlace };
    if (instruction.memo === undefined) {
      const ops = corrected(family, instruction, new Emitter(language));
      instruction.memo = { instruction, ops: ops && tidy(language, ops, scratch) } satisfies Lifted;
    }
    return instruction.memo as Lifted;
  };
  return {
    language,
    abi: createAbi(language, compilerSpec, compilerId),
    hasLiteralPools: family.hasLiteralPools ?? false,
    stackGuardOffset: family.stackGuardOffset ?? null,
    lift: family.extend?.(lift) ?? lift,
    codeAt: family.codeAt ?? ((pointer, context = language.defaultContext) => ({ address: pointer, context })),
    entryValues: (entry) => [...trackedValues, ...(family.entryValues?.(entry) ?? [])],
    isVolatile: ({ space, offset }) =>
      volatile.some((range) => range.space === space.name && offset >= range.first && offset <= range.last),
  };
}

function corrected(family: Family, instruction: Instruction, e: Emitter): readonly RawOp[] | null {
  const given =
    instruction.ops === null || instruction.slots.length > 0 ? instruction.ops : mergeRepeatedLoads(instruction.ops);
  let ops = family.correct?.(instruction, given, e) ?? given;
  for (const slot of instruction.slots) {
    e.take();
    const original = slot.ops ?? [];
    const replacement = corrected(family, slot, e);
    if (ops === null || replacement === null || replacement === original) continue;
    ops = spliceOps(ops, (op) => (op === original[0] ? replacement : original.includes(op) ? [] : undefined));
  }
  return ops;
}
