import type { Memory } from "../../pcode/memory.ts";
import { Op } from "../../pcode/opcode.ts";
import type { RawOp } from "../../pcode/raw.ts";
import type { Instruction, Language } from "../../sleigh/language.ts";
import { Emitter } from "../emitter.ts";
import type { Family } from "../family.ts";
import { wordAt } from "../idioms.ts";
import { contextFlag, modeInLowBit } from "../modes.ts";
import { emitBranch } from "./branches.ts";
import {
  compressedWord,
  emitMultiple,
  standardWord,
  unalignedWord,
  withModeBit,
  withOwnCondition,
} from "./compressed.ts";
import type { Semantics } from "./fields.ts";
import { addFloat } from "./float.ts";
import { addInteger } from "./integer.ts";
import { emitUnaligned, isUnaligned, type Neighbours } from "./unaligned.ts";

export function mipsFamily(language: Language): Family {
  const { isBigEndian } = language;
  const isRelease6 = language.id.includes("R6");
  const isMicro = language.id.includes("micro");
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

  function correctCompressed(
    instruction: Instruction,
    ops: readonly RawOp[] | null,
    e: Emitter,
  ): readonly RawOp[] | undefined {
    const name = instruction.mnemonic.replace(/^_/, "");
    if (name === "break" || name === "break16") return [{ opcode: Op.TRAP, output: null, inputs: [] }];
    const isWide = isMicro && instruction.length === 4;
    const word = compressedWord(wordAt(instruction.bytes, isBigEndian), isBigEndian);
    const standard = isWide ? standardWord(name, word) : undefined;
    const semantics = table.get(name);
    if (standard !== undefined && semantics !== undefined) {
      semantics(e, standard);
      return e.take();
    }
    if (isMicro && emitMultiple(e, name, word, instruction.length)) return e.take();
    if (ops === null) return undefined;
    // The data skips a division by zero, so that the results seem to depend on what `hi` and `lo` held.
    if (/^d?divu?$/.test(name)) return ops.filter(({ opcode }) => opcode !== Op.CBRANCH);
    return isWide && /^bc1[tf]$/.test(name) ? withOwnCondition(e, ops, word) : withModeBit(e, ops);
  }

  const neighboursOf =
    (memory: Memory, address: bigint): Neighbours =>
    (distance) => {
      const word = memory.readInteger(address + BigInt(distance * 4), 4, isBigEndian);
      return word === undefined ? undefined : Number(word);
    };

  /** Instructions differ in length here, so only a half that lies right beside another is seen as its partner. */
  function microUnaligned({ length }: Instruction, stored: Neighbours): readonly RawOp[] | undefined {
    const neighbours: Neighbours = (distance) => unalignedWord(compressedWord(stored(distance) ?? 0, isBigEndian));
    const word = length === 4 ? neighbours(0) : undefined;
    if (word === undefined) return undefined;
    const e = new Emitter(language);
    emitUnaligned(e, word, neighbours, false);
    return e.take();
  }

  function correctInPlace(instruction: Instruction, memory: Memory, address: bigint): readonly RawOp[] | undefined {
    const word = wordAt(instruction.bytes, isBigEndian);
    const [slot] = instruction.slots;
    if (!isStandard(instruction))
      return isMicro ? microUnaligned(instruction, neighboursOf(memory, address)) : undefined;
    if (slot === undefined && (isRelease6 || !isUnaligned(word))) return undefined;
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
    correct: (instruction, ops, e) => {
      if (!isStandard(instruction)) return correctCompressed(instruction, ops, e);
      return emitFromTable(e, instruction) ? e.take() : undefined;
    },
    correctInPlace,
    // The profiling hook finds its caller's return address in `at`, and with 32-bit pointers it pops two words.
    callFixup: (name) =>
      name === "_mcount" ? `ra = at;${language.codeSpace.addressSize === 4 ? " sp = sp + 8;" : ""}` : undefined,
    codeAt: modeInLowBit(language, "ISA_MODE"),
    entryValues(entry, context) {
      const e = new Emitter(language);
      return [
        {
          register: e.register("t9"),
          value: context !== undefined && isCompressed(context) ? entry | 1n : entry,
          isAddress: true,
        },
        { register: e.register("zero"), value: 0n, isAddress: false },
        { register: e.register("fcsr"), value: 0n, isAddress: false },
      ];
    },
  };
}
