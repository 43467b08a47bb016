import type { Memory } from "../../pcode/memory.ts";
import { Op } from "../../pcode/opcode.ts";
import type { RawOp } from "../../pcode/raw.ts";
import type { Instruction, Language } from "../../sleigh/language.ts";
import { Emitter } from "../emitter.ts";
import type { Family } from "../family.ts";
import { callOther, codeLocation, effect, registerSet, substitute } from "../idioms.ts";
import { joined } from "../joining.ts";
import { packedFlags, unpackFlags } from "../status-register.ts";
import type { Lifted, Target } from "../target.ts";
import { emitCarryChain, emitStackPointerMove, type Words } from "./chains.ts";
import { asRegister, general, returnAddressSize } from "./registers.ts";

const SKIPS = /^(cpse|sb[ri][cs])$/;
const INTERRUPT_SWITCHES = new Map([
  [0x94f8, "disable_interrupts"],
  [0x9478, "enable_interrupts"],
]);
const READ_STATUS = 0xb60f;
const WRITE_STATUS = 0xbe0f;
/** `rcall .` only makes room on the stack. */
const CALL_NEXT = 0xd000;

export function avrFamily(language: Language, compilerId: string): Family {
  const names = new Emitter(language);
  const stackPointer = names.register("SP");
  const pushed = returnAddressSize(language);
  const flags = new Map([..."CZNVS"].map((letter, bit) => [bit, names.register(`${letter}flg`)]));
  const hasMovedRegisters = !language.id.endsWith("xmega");

  /** The flags of arithmetic are ours to follow; the rest of the status register is hardware. */
  function emitStatusMove(e: Emitter, word: number): boolean {
    const register = general(language, (word >> 4) & 31);
    if ((word & 0xfe0f) === READ_STATUS) {
      const control = e.binary(Op.INT_AND, callOther(e, "read_SREG", 1, []), -1 << flags.size);
      e.emit(Op.INT_OR, register, control, packedFlags(e, flags, 1));
    } else if ((word & 0xfe0f) === WRITE_STATUS) {
      effect(e, "write_SREG", register);
      unpackFlags(e, flags, register);
    }
    return e.ops.length > 0;
  }

  function emitTransfer(e: Emitter, ops: readonly RawOp[]): boolean {
    const last = ops.at(-1);
    if (last?.opcode === Op.RETURN) {
      const target = e.load(e.offset(stackPointer, 1), pushed);
      e.copy(stackPointer, e.offset(stackPointer, pushed));
      e.emit(Op.RETURN, null, target);
      return true;
    }
    if (last?.opcode !== Op.CALL && last?.opcode !== Op.CALLIND) return false;
    const next = ops.flatMap(({ inputs }) => inputs).find(({ isPcRelative }) => isPcRelative)?.offset ?? 0n;
    e.ops.push(...ops.filter(({ opcode, output }) => opcode !== Op.STORE && output !== stackPointer).slice(0, -1));
    e.copy(stackPointer, e.offset(stackPointer, -pushed));
    e.store(e.offset(stackPointer, 1), e.constant(next / 2n, pushed));
    e.ops.push(last);
    return true;
  }

  function wordsAt(memory: Memory, address: bigint): Words {
    return (distance) => Number(memory.readInteger(address + BigInt(distance * 2), 2, false) ?? 0);
  }

  function liftSequence(memory: Memory, address: bigint): Lifted | undefined {
    const e = new Emitter(language);
    const words = wordsAt(memory, address);
    const count = emitStackPointerMove(e, words) || emitCarryChain(e, words);
    const members: Instruction[] = [];
    for (let at = 0; at < count; at++) {
      const member = language.decode(memory, address + BigInt(at * 2), language.defaultContext);
      if (member === null) return undefined;
      members.push(member);
    }
    return count === 0 ? undefined : { instruction: joined(members), ops: e.take() };
  }

  /** The data has the next instruction test for a skip, which is wrong for a jump to that one. */
  function extend(lift: Target["lift"]): Target["lift"] {
    return (memory, address) => {
      const lifted = liftSequence(memory, address) ?? lift(memory, address, language.defaultContext);
      if (!lifted?.ops || !SKIPS.test(lifted.instruction.mnemonic)) return lifted;
      const skipped = language.decode(memory, address + 2n, language.defaultContext);
      const inputs = [codeLocation(names, address + BigInt(2 + (skipped?.length ?? 2))), names.register("SKIP")];
      return { instruction: lifted.instruction, ops: [...lifted.ops, { opcode: Op.CBRANCH, output: null, inputs }] };
    };
  }

  return {
    scratch: registerSet(language, "PC"),
    extend,
    correct({ bytes }, given, e) {
      if (given === null) return undefined;
      const word = bytes[0] | (bytes[1] << 8);
      const ops = hasMovedRegisters ? substitute(given, (varnode) => asRegister(language, varnode)) : given;
      const name = INTERRUPT_SWITCHES.get(word);
      if (name !== undefined) effect(e, name);
      else if (word === CALL_NEXT) e.copy(stackPointer, e.offset(stackPointer, -pushed));
      else if (!emitStatusMove(e, word) && !emitTransfer(e, ops)) return ops;
      return e.take();
    },
    // GCC keeps zero in R1.
    entryValues: () => (compilerId === "gcc" ? [{ register: general(language, 1), value: 0n, isAddress: false }] : []),
  };
}
