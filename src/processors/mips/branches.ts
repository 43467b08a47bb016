import { Op } from "../../pcode/opcode.ts";
import type { Varnode } from "../../pcode/raw.ts";
import type { Emitter } from "../emitter.ts";
import { codeAddress, codeLocation } from "../idioms.ts";
import { immediate, major, rd, read, readPointer, rs, rt, testedCondition, write } from "./fields.ts";

const RETURN_ADDRESS = 31;

/** True: always taken. Undefined: no branch that is handled here. */
function branchCondition(e: Emitter, word: number): Varnode | true | undefined {
  const value = read(e, rs(word));
  const zero = e.constant(0, value.size);
  switch (major(word)) {
    case 1:
      if (rt(word) & 12) return undefined;
      if (rt(word) & 1) return rs(word) === 0 || e.test(Op.INT_SLESSEQUAL, zero, value);
      return e.test(Op.INT_SLESS, value, zero);
    case 4:
    case 20:
      return rs(word) === rt(word) || e.test(Op.INT_EQUAL, value, read(e, rt(word)));
    case 5:
    case 21:
      return e.test(Op.INT_NOTEQUAL, value, read(e, rt(word)));
    case 6:
    case 22:
      return e.test(Op.INT_SLESSEQUAL, value, zero);
    case 7:
    case 23:
      return e.test(Op.INT_SLESS, zero, value);
    case 17:
      return rs(word) === 8 ? e.snapshot(testedCondition(e, word)) : undefined;
    default:
      return undefined;
  }
}

/** A "likely" branch runs its slot only when it is taken. */
function isLikely(word: number): boolean {
  return major(word) === 1 || major(word) === 17 ? (rt(word) & 2) !== 0 : major(word) >= 20;
}

/** Emits a branch around its delay slot. False: the data's own p-code must serve. */
export function emitBranch(e: Emitter, word: number, address: bigint, emitSlot: () => void): boolean {
  const next = address + 8n;
  const link = (number: number) => write(e, number, codeAddress(e, next));

  if (major(word) === 0) {
    const target = e.snapshot(readPointer(e, rs(word)));
    const links = (word & 1) !== 0 && rd(word) !== 0;
    if (links) link(rd(word));
    emitSlot();
    e.emit(links ? Op.CALLIND : rs(word) === RETURN_ADDRESS ? Op.RETURN : Op.BRANCHIND, null, target);
    return true;
  }

  const isJump = major(word) === 2 || major(word) === 3;
  const taken = isJump || branchCondition(e, word);
  if (taken === undefined) return false;
  const target = isJump
    ? ((address + 4n) & ~0xfffffffn) | BigInt((word & 0x3ffffff) * 4)
    : address + BigInt(4 + immediate(word) * 4);
  const links = major(word) === 3 || (major(word) === 1 && rt(word) >= 16);
  const skipsSlot = taken !== true && isLikely(word);

  if (links) link(RETURN_ADDRESS);
  if (skipsSlot) e.emit(Op.CBRANCH, null, codeLocation(e, next), e.not(taken));
  emitSlot();
  // `bal` to the next instruction and `bltzal zero` only fetch the program counter.
  if (target === next || (links && !isJump && rs(word) === 0 && taken !== true)) return true;
  if (taken === true || skipsSlot) {
    e.emit(links ? Op.CALL : Op.BRANCH, null, codeLocation(e, target));
  } else if (links) {
    e.emit(Op.CBRANCH, null, codeLocation(e, next), e.not(taken));
    e.emit(Op.CALL, null, codeLocation(e, target));
  } else {
    e.emit(Op.CBRANCH, null, codeLocation(e, target), taken);
  }
  return true;
}
