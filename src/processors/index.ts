import { readCompilerSpec } from "../abi/spec/read.ts";
import type { AbiVariant } from "../abi/variant.ts";
import type { RawOp } from "../pcode/raw.ts";
import type { Instruction, Language, RelativeSite } from "../sleigh/language.ts";
import type { XmlElement } from "../sleigh/xml.ts";
import type { SpecReader } from "./conventions.ts";
import { Emitter } from "./emitter.ts";
import { correctionsFor } from "./families.ts";
import type { Family } from "./family.ts";
import { withoutHalfFloats } from "./helpers/half-floats.ts";
import { withoutWideOperands } from "./helpers/wide-operands.ts";
import { Injector } from "./injection.ts";
import { OpPool } from "./op-pool.ts";
import { hasRoundingWrite } from "./rounding-writes.ts";
import { mergeRepeatedLoads, spliceOps } from "./splice.ts";
import { withSystem } from "./system.ts";
import { systemFor } from "./systems.ts";
import type { EntryValue, Lifted, ProcessorSymbol, Target } from "./target.ts";
import { learnTemplate, Relocated, Template } from "./template.ts";
import { tidy } from "./tidy.ts";
import { readSymbols, volatileTest, withRegisterEffects } from "./volatile.ts";

export function createTarget(
  given: Language,
  compilerSpec: XmlElement,
  compilerId: string,
  variant: AbiVariant = {},
): Target {
  const { code, abi, view } = correctionsFor(given);
  const language = view?.(given) ?? given;
  const system = systemFor(language, compilerId);
  const family = withSystem(language, code?.(language, compilerId, variant) ?? {}, system);
  const read: SpecReader = (corrections) => readCompilerSpec(language, compilerSpec, compilerId, corrections);
  const injector = new Injector(language, compilerSpec, family);
  const trackedValues = language.processorSpec.tracked.flatMap(({ name, value }): EntryValue[] => {
    const register = language.register(name);
    return register === undefined || register.id < 0 ? [] : [{ register, value, isAddress: false }];
  });
  const entryValues: Target["entryValues"] = (entry, context) => [
    ...trackedValues,
    ...(family.entryValues?.(entry, context) ?? []),
  ];
  const isStatedVolatile = volatileTest(language);
  const followed = new Set([...entryValues(0n).map(({ register }) => register), ...(family.plain ?? [])]);
  const isVolatile: Target["isVolatile"] = (location) => isStatedVolatile(location) && !followed.has(location);
  const lastAddress = BigInt.asUintN(8 * language.codeSpace.addressSize, -1n);
  const scratch = family.scratch ?? new Set();
  const pool = new OpPool();
  let symbols: readonly ProcessorSymbol[] | undefined;

  function finished(instruction: Instruction): readonly RawOp[] | null {
    const ops = corrected(family, instruction, new Emitter(language));
    if (ops === null) return null;
    const injected = injector.afterCall(injector.expand(ops));
    const inC = withoutWideOperands(language, withoutHalfFloats(language, injected));
    return tidy(language, withRegisterEffects(language, inC, isVolatile), scratch);
  }

  /** Targets with other compiler specs share the holder, and may inject other p-code. */
  function remembered(holder: { memo: unknown }): Template | null | undefined {
    const memo = holder.memo as Memo | undefined;
    return memo?.compilerSpec === compilerSpec ? memo.template : undefined;
  }

  function relocated(instruction: Instruction, relocation: RelativeSite): Lifted | undefined {
    const { form, address, target } = relocation;
    // A jump to the next instruction is how some code reads the program counter, which corrections treat apart.
    if (target !== address && target - address === BigInt(instruction.span)) return undefined;
    // Probes need not show what becomes of a target that wraps around.
    if (target > lastAddress) return undefined;
    let template = remembered(form);
    if (template === undefined) {
      template = learnTemplate(instruction, relocation, finished);
      form.memo = { compilerSpec, template } satisfies Memo;
    }
    return template === null ? undefined : new Relocated(instruction, template, relocation);
  }

  const lift: Target["lift"] = (memory, address, context) => {
    const instruction = language.decode(memory, address, context);
    if (instruction === null) return null;
    const inPlace = family.correctInPlace?.(instruction, memory, address);
    if (inPlace !== undefined) return { instruction, ops: inPlace };
    const known =
      instruction.relocation === null ? remembered(instruction) : relocated(instruction, instruction.relocation);
    if (known) return known;
    const ops = finished(instruction);
    const template = new Template(instruction, ops && pool.share(ops));
    instruction.forgetOps();
    instruction.memo = { compilerSpec, template } satisfies Memo;
    return template;
  };

  return {
    language,
    abi: abi?.(language, read, compilerId, variant) ?? read(),
    hasLiteralPools: family.hasLiteralPools ?? false,
    stackLimitOffset: family.stackLimitOffset ?? null,
    stackGuardOffset: family.stackGuardOffset ?? null,
    lift: family.extend?.(lift) ?? lift,
    codeAt: family.codeAt ?? ((pointer, context = language.defaultContext) => ({ address: pointer, context })),
    isNoOperation,
    isFiller: (instruction) => isNoOperation(instruction) || (family.isFiller?.(instruction) ?? false),
    isCallInstruction: ({ mnemonic }) => /^(call|bl$)/i.test(mnemonic),
    entryValues,
    isVolatile,
    changesRounding: (memory, from, size) =>
      system !== undefined && hasRoundingWrite(language, system.rounding, memory, from, size),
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
  readonly template: Template | null;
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
