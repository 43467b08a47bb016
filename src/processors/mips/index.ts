import type { Memory } from "../../pcode/memory.ts";
import type { RawOp } from "../../pcode/raw.ts";
import type { Instruction, Language } from "../../sleigh/language.ts";
import { Emitter } from "../emitter.ts";
import type { Family } from "../family.ts";
import { wordAt } from "../idioms.ts";
import { contextFlag, modeInLowBit } from "../modes.ts";
import { emitBranch } from "./branches.ts";
import type { Semantics } from "./fields.ts";
import { addFloat } from "./float.ts";
import { addInteger } from "./integer.ts";
import { emitUnaligned, isUnaligned, type Neighbours } from "./unaligned.ts";

export function mipsFamily(language: Language): Family {
  const { isBigEndian } = language;
  const isRelease6 = language.id.includes("R6");
  const table = new Map<string, Semantics>();
  addInteger(table, isRelease6);
  addFloat(table);

  const isCompressed = contextFlag(language, "ISA_MODE");
  // MIPS16 and microMIPS have the same names in other encodings.
  const isStandard = ({ nextContext }: Instruction) => !isCompressed(nextContext);

  const emitFromTable = (e: Emitter, instruction: Instruction): boolean => {
    const semantics = table.get(instruction.mnemonic.replace(/^_/, ""));
    semantics?.(e, wordAt(instruction.bytes, isBigEndian));
    return semantics !== undefined;
  };

  const neighboursOf =
    (memory: Memory, address: bigint): Neighbours =>
    (distance) => {
      const word = memory.readInteger(address + BigInt(distance * 4), 4, isBigEndian);
      return word === undefined ? undefined : Number(word);
    };

  function correctInPlace(instruction: Instruction, memory: Memory, address: bigint): readonly RawOp[] | undefined {
    const word = wordAt(instruction.bytes, isBigEndian);
    const [slot] = instruction.slots;
    if ((slot === undefined && (isRelease6 || !isUnaligned(word))) || !isStandard(instruction)) return undefined;
    const e = new Emitter(language);
    if (slot === undefined) {
      emitUnaligned(e, word, neighboursOf(memory, address), false);
      return e.take();
    }
    if (slot.ops === null) return undefined;
    const slotWord = wordAt(slot.bytes, isBigEndian);
    const isHandled = emitBranch(e, word, address, () => {
      if (!isRelease6 && isUnaligned(slotWord)) emitUnaligned(e, slotWord, neighboursOf(memory, address + 4n), true);
      else if (!emitFromTable(e, slot)) e.ops.push(...(slot.ops ?? []));
    });
    return isHandled ? e.take() : undefined;
  }

  return {
    correct: (instruction, _, e) => (isStandard(instruction) && emitFromTable(e, instruction) ? e.take() : undefined),
    correctInPlace,
    codeAt: modeInLowBit(language, "ISA_MODE"),
    entryValues(entry) {
      const e = new Emitter(language);
      return [
        { register: e.register("t9"), value: entry, isAddress: true },
        { register: e.register("fcsr"), value: 0n, isAddress: false },
      ];
    },
  };
}
