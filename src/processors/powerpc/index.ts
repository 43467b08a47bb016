import type { AbiVariant } from "../../abi/variant.ts";
import type { Memory } from "../../pcode/memory.ts";
import { Op } from "../../pcode/opcode.ts";
import type { RawOp, Varnode } from "../../pcode/raw.ts";
import type { Context, Language } from "../../sleigh/language.ts";
import { joiningFlagReads } from "../bit-tracker.ts";
import { Emitter } from "../emitter.ts";
import type { Family } from "../family.ts";
import { readingThreadPointer, registerSet, rewriteOps, wordAt } from "../idioms.ts";
import type { Lifted } from "../target.ts";
import { tidy } from "../tidy.ts";
import { addConditions, compare, conditionBit, isSelect, select, withSeparateBits } from "./condition.ts";
import { fieldA, fieldB, fieldC, fieldD, type Semantics } from "./fields.ts";
import { addFloat, controlRegister } from "./float.ts";
import { addMemory, addSystemCall, isTrap, trap } from "./integer.ts";
import { addWideInteger } from "./integer-64.ts";
import { rotationFor } from "./rotations.ts";
import { isTocSpill, toGlobalEntry } from "./toc.ts";
import { addVectorFloat } from "./vector-float.ts";
import { addVectorInteger } from "./vector-integer.ts";
import { addVectorMoves } from "./vector-moves.ts";

const BRANCH_AND_LINK_TO_NEXT = [0x429f0005, 0x48000005];
/** `ori r2, r2, 0`, which GCC pads with. */
const END_OF_GROUP = 0x60420000;

/** The caller of a variadic function sets it if it passes floats. */
const FLOAT_COUNT_BIT = 6;

export function powerpcFamily(language: Language, compilerId: string, variant: AbiVariant): Family {
  const names = new Emitter(language);
  const registerSize = names.register("r0").size;
  const is32Bit = registerSize === 4;
  // The e500's wide registers are pairs of words, and VLE has other encodings.
  const is64Bit = !is32Bit && language.id.includes(":64:") && !language.id.includes("VLE");
  const hasToc = is64Bit && !language.id.includes("32addr") && compilerId === "default";
  const hasDescriptors = hasToc && (variant.hasDescriptors ?? language.isBigEndian);
  const table = new Map<string, Semantics>();
  addFloat(table);
  addConditions(table);
  if (is32Bit || is64Bit) addMemory(table);
  if (is32Bit) addSystemCall(table);
  if (is64Bit) addWideInteger(table);
  if (language.register("vs63") !== undefined) {
    for (const add of [addVectorMoves, addVectorInteger, addVectorFloat]) add(table);
  }
  const threadRegister = is32Bit ? names.register("r2") : hasToc ? names.register("r13") : undefined;
  const toc = names.register("r2");
  const savedToc = language.register("r2Save");
  const scratch = registerSet(language, "tea cr0 cr1 cr2 cr3 cr4 cr5 cr6 cr7");
  // `mfcr` copies every condition bit, though code uses only those that it has set.
  const conditions = Array.from({ length: 32 }, (_, bit) => bit).filter((bit) => bit !== FLOAT_COUNT_BIT);
  const cleared = [controlRegister(names), ...conditions.map((bit) => conditionBit(names, bit))].map((register) => ({
    register,
    value: 0n,
    isAddress: false,
  }));

  function semanticsOf(mnemonic: string, word: number): Semantics | undefined {
    if (isSelect(word)) return select;
    if (!is32Bit && !is64Bit) return table.get(mnemonic);
    return isTrap(word) ? trap : (rotationFor(word, registerSize) ?? table.get(mnemonic));
  }

  /** A file with descriptors has one TOC pointer, so what a call through a pointer loads into r2 is of no account. */
  const isDropped = ({ output }: RawOp): boolean => output === savedToc || (hasDescriptors && output === toc);

  return {
    scratch,
    // The profiling hook takes its caller's return address from the stack, where that has put it.
    callFixup: (name) => (name === "_mcount" && is32Bit ? "LR = *:4 (r1 + 4);" : undefined),
    correct(instruction, ops, e) {
      const word = wordAt(instruction.bytes, language.isBigEndian);
      const { mnemonic, length } = instruction;
      const semantics = length === 4 ? semanticsOf(mnemonic, word) : undefined;
      if (semantics !== undefined) {
        semantics(e, word);
        return threadRegister === undefined ? e.take() : readingThreadPointer(e, e.take(), threadRegister);
      }
      if (ops === null) return undefined;
      if (word === END_OF_GROUP) return [];
      // With no op at all it would pass for the `nop` that ends a `void` function. Nothing reads this copy.
      if (hasToc && isTocSpill(word, hasDescriptors))
        return [{ opcode: Op.COPY, output: savedToc ?? toc, inputs: [toc] }];
      if (BRANCH_AND_LINK_TO_NEXT.includes(word)) return ops.filter(({ opcode }) => opcode !== Op.BRANCH);
      const recorded = mnemonic.endsWith(".") ? withPlainRecord(e, ops) : ops;
      const separate = withSeparateBits(e, tidy(language, recorded, new Set()));
      if (threadRegister === undefined) return separate;
      const plain = rewriteOps(e, separate, isDropped);
      return readingThreadPointer(e, plain, threadRegister);
    },
    correctInPlace:
      hasToc && !hasDescriptors
        ? ({ bytes }, memory, address) => toGlobalEntry(language, wordAt(bytes, language.isBigEndian), memory, address)
        : undefined,
    extend: (lift) =>
      joiningFlagReads(
        language,
        (memory, address, context) =>
          lift(memory, address, context) ?? missingSelect(language, memory, address, context),
        ({ mnemonic }) => mnemonic === "mfcr" || mnemonic === "mfocrf",
      ),
    entryValues: (entry) =>
      hasToc && !hasDescriptors
        ? [...cleared, { register: names.register("r12"), value: entry, isAddress: true }]
        : cleared,
    uponReturn: hasToc ? "" : undefined,
    stackGuardOffset: is32Bit ? -0x7008 : hasToc ? -0x7010 : undefined,
  };
}

/** The data changes `cr0` a bit at a time, so that each bit seems to depend on the old value. */
function withPlainRecord(e: Emitter, ops: readonly RawOp[]): readonly RawOp[] {
  const field = e.register("cr0");
  const isZero = ({ id, offset }: Varnode): boolean => id < 0 && offset === 0n;
  const result = ops.findLast(({ opcode, inputs }) => opcode === Op.INT_SLESS && isZero(inputs[0]))?.inputs[1];
  if (result === undefined || !ops.some(({ output }) => output === field)) return ops;
  const kept = rewriteOps(e, ops, ({ output }) => output === field);
  compare(e, 0, Op.INT_SLESS, result, e.constant(0, result.size));
  return [...kept, ...e.take()];
}

/** Files do not say whether they use `isel`, which the language that is chosen for them lacks. */
function missingSelect(language: Language, memory: Memory, address: bigint, context: Context): Lifted | null {
  const word = Number(memory.readInteger(address, 4, language.isBigEndian) ?? 0);
  if (!isSelect(word) || address % 4n !== 0n) return null;
  const e = new Emitter(language);
  select(e, word);
  const ops = e.take();
  const instruction = {
    length: 4,
    span: 4,
    ops,
    mnemonic: "isel",
    operands: `r${fieldD(word)},r${fieldA(word)},r${fieldB(word)},${fieldC(word)}`,
    nextContext: context,
    bytes: Uint8Array.from([0n, 1n, 2n, 3n], (at) => Number(memory.readInteger(address + at, 1, false))),
    slots: [],
    isShared: false,
    relocation: null,
    memo: undefined,
    forgetOps() {},
    operandVarnodes: () => [],
    contextAt: () => context,
  };
  return { instruction, ops };
}
