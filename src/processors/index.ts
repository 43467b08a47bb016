import { readCompilerSpec } from "../abi/spec/read.ts";
import type { RawOp } from "../pcode/raw.ts";
import type { Instruction, Language } from "../sleigh/language.ts";
import type { XmlElement } from "../sleigh/xml.ts";
import type { SpecReader } from "./conventions.ts";
import { Emitter } from "./emitter.ts";
import { correctionsFor } from "./families.ts";
import type { Family } from "./family.ts";
import { Injector } from "./injection.ts";
import { mergeRepeatedLoads, spliceOps } from "./splice.ts";
import type { EntryValue, Lifted, ProcessorSymbol, Target } from "./target.ts";
import { tidy } from "./tidy.ts";
import { readSymbols, volatileTest, withRegisterEffects } from "./volatile.ts";

export function createTarget(given: Language, compilerSpec: XmlElement, compilerId: string): Target {
  const { code, abi, view } = correctionsFor(given);
  const language = view?.(given) ?? given;
  const family = code?.(language, compilerId) ?? {};
  const read: SpecReader = (corrections) => readCompilerSpec(language, compilerSpec, compilerId, corrections);
  const injector = new Injector(language, compilerSpec, family);
  const trackedValues = language.processorSpec.tracked.flatMap(({ name, value }): EntryValue[] => {
    const register = language.register(name);
    return register === undefined || register.id < 0 ? [] : [{ register, value, isAddress: false }];
  });
  const entryValues: Target["entryValues"] = (entry) => [...trackedValues, ...(family.entryValues?.(entry) ?? [])];
  const isStatedVolatile = volatileTest(language);
  const followed = new Set([...entryValues(0n).map(({ register }) => register), ...(family.plain ?? [])]);
  const isVolatile: Target["isVolatile"] = (location) => isStatedVolatile(location) && !followed.has(location);
  const scratch = family.scratch ?? new Set();
  let symbols: readonly ProcessorSymbol[] | undefined;

  function finished(instruction: Instruction): Lifted {
    const ops = corrected(family, instruction, new Emitter(language));
    if (ops === null) return { instruction, ops };
    const injected = injector.afterCall(injector.expand(ops));
    return { instruction, ops: tidy(language, withRegisterEffects(language, injected, isVolatile), scratch) };
  }

  const lift: Target["lift"] = (memory, address, context) => {
    const instruction = language.decode(memory, address, context);
    if (instruction === null) return null;
    const inPlace = family.correctInPlace?.(instruction, memory, address);
    if (inPlace !== undefined) return { instruction, ops: inPlace };
    // Targets with other compiler specs share the instruction, and may inject other p-code.
    const memo = instruction.memo as Memo | undefined;
    if (memo?.compilerSpec === compilerSpec) return memo.lifted;
    const lifted = finished(instruction);
    instruction.memo = { compilerSpec, lifted } satisfies Memo;
    return lifted;
  };

  return {
    language,
    abi: abi?.(language, read, compilerId) ?? read(),
    hasLiteralPools: family.hasLiteralPools ?? false,
    stackGuardOffset: family.stackGuardOffset ?? null,
    lift: family.extend?.(lift) ?? lift,
    codeAt: family.codeAt ?? ((pointer, context = language.defaultContext) => ({ address: pointer, context })),
    isNoOperation,
    isFiller: (instruction) => isNoOperation(instruction) || (family.isFiller?.(instruction) ?? false),
    isCallInstruction: ({ mnemonic }) => /^(call|bl$)/i.test(mnemonic),
    entryValues,
    isVolatile,
    callFixup: (name, site) => injector.call(name, site),
    get symbols() {
      symbols ??= readSymbols(language, isVolatile);
      return symbols;
    },
  };
}

function isNoOperation({ mnemonic }: Instruction): boolean {
  return /nop/i.test(mnemonic);
}

interface Memo {
  readonly compilerSpec: XmlElement;
  readonly lifted: Lifted;
}

function corrected(family: Family, instruction: Instruction, e: Emitter): readonly RawOp[] | null {
  const given =
    instruction.ops === null || instruction.slots.length > 0 ? instruction.ops : mergeRepeatedLoads(instruction.ops);
  const replacementOps = family.correct?.(instruction, given, e);
  let ops = replacementOps === undefined ? given : replacementOps;
  for (const slot of instruction.slots) {
    e.take();
    const original = slot.ops ?? [];
    const replacement = corrected(family, slot, e);
    if (ops === null || replacement === null || replacement === original) continue;
    ops = spliceOps(ops, (op) => (op === original[0] ? replacement : original.includes(op) ? [] : undefined));
  }
  return ops;
}
