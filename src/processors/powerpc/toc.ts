// The TOC pointer of 64-bit PowerPC, in r2. C has no use for the code that keeps it right across calls.
//
// In ELFv2, a function that needs it has two entries. The global one works it out from the function's own address, in
// r12. Callers that share the TOC skip those two instructions:
//
//     f:    addis r2, r12, high;  addi r2, r2, low;  ...          bl f+8     is lifted as     r12 = f; call f
import type { Memory } from "../../pcode/memory.ts";
import { Op } from "../../pcode/opcode.ts";
import type { RawOp } from "../../pcode/raw.ts";
import type { Language } from "../../sleigh/language.ts";
import { Emitter } from "../emitter.ts";
import { codeAddress, codeLocation } from "../idioms.ts";

const LOCAL_ENTRY = 8n;
const [STORE_TOC, LOAD_TOC] = [0xf8410000, 0xe8410000];

/** A save or a restore of r2 at its place in the frame. Calls leave it as it was, so neither does anything. */
export function isTocSpill(word: number, hasDescriptors: boolean): boolean {
  const place = hasDescriptors ? 40 : 24;
  return word === STORE_TOC + place || word === LOAD_TOC + place;
}

/** From r12; from a fixed address; and, in the large code model, from a word before the function. */
function isTocSetUp(first: number, second: number): boolean {
  if (first === 0xe84cfff8) return second === 0x7c426214;
  return (first >>> 16 === 0x3c4c || first >>> 16 === 0x3c40) && second >>> 16 === 0x3842;
}

/** The p-code of a `b` or a `bl` to a function's local entry. Undefined for any other instruction. */
export function toGlobalEntry(language: Language, word: number, memory: Memory, address: bigint): RawOp[] | undefined {
  if (word >>> 26 !== 18 || word & 2) return undefined;
  const entry = address + BigInt(((word << 6) >> 6) & ~3) - LOCAL_ENTRY;
  const [first, second] = [entry, entry + 4n].map((at) => Number(memory.readInteger(at, 4, language.isBigEndian) ?? 0));
  if (!isTocSetUp(first, second)) return undefined;
  const e = new Emitter(language);
  e.copy(e.register("r12"), codeAddress(e, entry));
  if (word & 1) e.copy(e.register("LR"), codeAddress(e, address + 4n));
  e.emit(word & 1 ? Op.CALL : Op.BRANCH, null, codeLocation(e, entry));
  return e.take();
}
