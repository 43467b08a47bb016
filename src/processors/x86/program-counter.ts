// 32-bit code has no addressing relative to itself, and makes a call to learn where it is.

import type { Memory } from "../../pcode/memory.ts";
import { Op } from "../../pcode/opcode.ts";
import type { RawOp } from "../../pcode/raw.ts";
import type { Instruction, Language } from "../../sleigh/language.ts";
import { Emitter } from "../emitter.ts";
import { codeAddress, codeLocation } from "../idioms.ts";

const CALL = 0xe8;
const CALL_LENGTH = 5;
const POP = 0x58;
/** `mov reg, [esp]; ret`, as a little-endian word. */
const THUNK = 0xc324048b;
const THUNK_REGISTER_SHIFT = 11;
const REGISTERS = ["EAX", "ECX", "EDX", "EBX", "ESP", "EBP", "ESI", "EDI"];

export function readingProgramCounter(
  language: Language,
  instruction: Instruction,
  memory: Memory,
  address: bigint,
): RawOp[] | undefined {
  const { bytes, length } = instruction;
  if (bytes[0] !== CALL || length !== CALL_LENGTH) return undefined;
  const callee = instruction.ops?.at(-1)?.inputs[0].offset;
  if (callee === undefined) return undefined;
  const next = address + BigInt(length);
  const code = Number(memory.readInteger(callee, callee === next ? 1 : 4, false) ?? 0);
  const isThunk = (code & ~(7 << THUNK_REGISTER_SHIFT)) >>> 0 === THUNK;
  if (!isThunk && callee !== next) return undefined;
  const e = new Emitter(language);
  if (isThunk) {
    e.copy(e.register(REGISTERS[(code >> THUNK_REGISTER_SHIFT) & 7]), codeAddress(e, next));
  } else if ((code & ~7) === POP) {
    e.copy(e.register(REGISTERS[code & 7]), codeAddress(e, next));
    e.emit(Op.BRANCH, null, codeLocation(e, next + 1n));
  } else {
    return undefined;
  }
  return e.take();
}
