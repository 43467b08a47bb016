import { Op } from "../../pcode/opcode.ts";
import type { RawOp } from "../../pcode/raw.ts";
import type { Instruction, Language } from "../../sleigh/language.ts";
import { Emitter } from "../emitter.ts";
import type { Family } from "../family.ts";
import { readingThreadPointer, rewriteOps, wordAt } from "../idioms.ts";
import { compare, type Semantics } from "./fields.ts";
import { addFloat, controlRegister } from "./float.ts";
import { addInteger, isTrap, trap } from "./integer.ts";

const BRANCH_AND_LINK_TO_NEXT = [0x429f0005, 0x48000005];

export function powerpcFamily(language: Language): Family {
  const names = new Emitter(language);
  const is32Bit = names.register("r0").size === 4;
  const table = new Map<string, Semantics>();
  addFloat(table);
  if (is32Bit) addInteger(table);
  const threadRegister = names.register("r2");
  const savedToc = language.register("r2Save");

  return {
    correct(instruction, ops, e) {
      const word = wordAt(instruction.bytes, language.isBigEndian);
      const { mnemonic, length } = instruction;
      const semantics = is32Bit && length === 4 && isTrap(word) ? trap : table.get(mnemonic);
      if (semantics !== undefined) {
        semantics(e, word);
        return e.take();
      }
      if (ops === null) return undefined;
      if (BRANCH_AND_LINK_TO_NEXT.includes(word)) return ops.filter(({ opcode }) => opcode !== Op.BRANCH);
      if (!is32Bit) return undefined;
      const plain = rewriteOps(e, ops, ({ output }) => output === savedToc);
      const recorded = mnemonic.endsWith(".") ? withPlainRecord(e, instruction, plain) : plain;
      return readingThreadPointer(e, recorded, threadRegister);
    },
    entryValues: () => [{ register: controlRegister(names), value: 0n, isAddress: false }],
    stackGuardOffset: is32Bit ? -0x7008 : undefined,
  };
}

/** The data changes `cr0` a bit at a time, so that each bit seems to depend on the old value. */
function withPlainRecord(e: Emitter, instruction: Instruction, ops: readonly RawOp[]): readonly RawOp[] {
  const field = e.register("cr0");
  const [result] = instruction.operandVarnodes(e.language);
  const testsResult = ops.some(({ opcode, inputs }) => opcode === Op.INT_EQUAL && inputs[0] === result);
  if (result?.size !== 4 || !testsResult) return ops;
  const kept = rewriteOps(e, ops, ({ output }) => output === field);
  compare(e, 0, Op.INT_SLESS, result, e.constant(0, 4));
  return [...kept, ...e.take()];
}
