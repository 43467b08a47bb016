import type { Memory } from "../../pcode/memory.ts";
import { Op } from "../../pcode/opcode.ts";
import type { RawOp, Varnode } from "../../pcode/raw.ts";
import type { Instruction, Language } from "../../sleigh/language.ts";
import { Emitter } from "../emitter.ts";
import type { Family } from "../family.ts";
import { codeAddress, readingThreadPointer, registerSet, substitute, wordAt } from "../idioms.ts";
import { converting, withSeparateOrders } from "./float.ts";
import { changeWindow, generalRegisters, sumOfSources } from "./windows.ts";

const RETURN_FROM_LEAF = 0x81c3e008n;
/** `add %o7, r, r`, without its register. */
const ADD_LINK = 0x8003c000;

export function sparcFamily(language: Language): Family {
  const registers = generalRegisters(language);
  const names = new Emitter(language);
  const link = names.register("o7");
  const restored = language.register("didrestore");

  function changingWindow(e: Emitter, word: number, isSave: boolean): RawOp[] {
    const sum = sumOfSources(e, word);
    changeWindow(e, isSave);
    const to = (word >> 25) & 31;
    if (to !== 0) e.copy(registers[to], sum);
    return e.take();
  }

  /** A call whose slot overwrites the return address is a jump. */
  function plainCall({ slots: [slot] }: Instruction, ops: readonly RawOp[]): readonly RawOp[] {
    const at = ops.findIndex(({ opcode }) => opcode === Op.CALL || opcode === Op.CALLIND);
    const before = ops.slice(0, at).filter((op) => op.output !== restored || slot.ops?.includes(op));
    const call = ops[at];
    if (!slot.ops?.some(({ output }) => output === link)) return [...before, call];
    return [...before, { ...call, opcode: call.opcode === Op.CALL ? Op.BRANCH : Op.BRANCHIND }];
  }

  /** Position-independent code calls a thunk that adds the call's address to a register. */
  function callingThunk({ ops, slots: [slot] }: Instruction, memory: Memory, address: bigint): RawOp[] | undefined {
    const callee = ops?.find(({ opcode }) => opcode === Op.CALL)?.inputs[0].offset;
    if (callee === undefined || !slot?.ops || memory.readInteger(callee, 4, true) !== RETURN_FROM_LEAF)
      return undefined;
    const word = Number(memory.readInteger(callee + 4n, 4, true) ?? 0);
    const number = word & 31;
    if (word !== ADD_LINK + number * 2 ** 25 + number) return undefined;
    const e = new Emitter(language);
    e.copy(link, codeAddress(e, address));
    e.ops.push(...slot.ops);
    e.emit(Op.INT_ADD, registers[number], registers[number], link);
    return e.take();
  }

  return {
    scratch: registerSet(language, "didrestore"),
    correct(instruction, ops, e) {
      const { mnemonic, operands, bytes, slots } = instruction;
      const word = wordAt(bytes, true);
      if (mnemonic === "save" || mnemonic === "restore") return changingWindow(e, word, mnemonic === "save");
      if (mnemonic === "return" && slots[0]?.ops) {
        const target = sumOfSources(e, word);
        changeWindow(e, false);
        return [...e.take(), ...slots[0].ops, { opcode: Op.RETURN, output: null, inputs: [target] }];
      }
      // After a call, this gives the size of a struct result, and the callee returns past it.
      if (mnemonic === "illtrap") return word === 0 ? [{ opcode: Op.TRAP, output: null, inputs: [] }] : [];
      if (ops === null) return undefined;
      if (mnemonic.startsWith("br"))
        return testingBeforeSlot(e, ops, slots[0]?.ops ?? [], registers[(word >> 14) & 31]);
      if (mnemonic.startsWith("fb") || operands.includes("fcc") || mnemonic.startsWith("fcmp"))
        return withSeparateOrders(e, ops, slots[0]?.ops ?? []);
      if (slots.length === 0)
        return converting(e, mnemonic, word) ?? readingThreadPointer(e, ops, names.register("g7"));
      return ops.some(({ opcode }) => opcode === Op.CALL || opcode === Op.CALLIND) ? plainCall(instruction, ops) : ops;
    },
    correctInPlace: callingThunk,
  };
}

/** The data has a branch on a register test it after the slot, which may have changed it. */
function testingBeforeSlot(e: Emitter, ops: readonly RawOp[], slot: readonly RawOp[], register: Varnode): RawOp[] {
  const before = e.snapshot(register);
  const earlier = (varnode: Varnode): Varnode => (varnode === register ? before : varnode);
  return [...e.take(), ...ops.flatMap((op) => (slot.includes(op) ? op : substitute([op], earlier)))];
}
