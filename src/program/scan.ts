// What can be learnt of a callee by following its instructions, without analysing it.

import { codePointer, poppedBy, slotCalledBy } from "../lift/linkage.ts";
import { Op } from "../pcode/opcode.ts";
import { SpaceKind } from "../pcode/raw.ts";
import type { Context } from "../sleigh/language.ts";
import type { CallTarget } from "../state/environment.ts";
import type { Program } from "./program.ts";

export interface Scanned {
  readonly isNoreturn: boolean;
  readonly stackPop: number | null;
  readonly written: number | null;
}

export const EVERY_REGISTER = 2 ** 30 - 1;
/** Compilers only rely on small callees to leave a register alone, so a longer search would seldom pay. */
const MAX_INSTRUCTIONS = 400;
/** A function that pops may have its first return far from its entry. */
const MAX_INSTRUCTIONS_FOR_POP = 4000;
const UNSURE: Scanned = { isNoreturn: false, stackPop: null, written: null };

/** `describe` tells of a function that this one calls. */
export function scan(program: Program, pointer: bigint, describe: (target: CallTarget) => Scanned): Scanned {
  const { target, memory, locations } = program;
  const start = target.codeAt(pointer, program.context);
  if (memory.regionAt(start.address) === undefined) return { ...UNSURE, written: EVERY_REGISTER };
  const limit = program.mayPop ? MAX_INSTRUCTIONS_FOR_POP : MAX_INSTRUCTIONS;
  const seen = new Set([start.address]);
  const pending = [start];
  let written = 0;
  let isSure = true;
  let returns = program.isBare;
  let stackPop = program.mayPop ? null : 0;
  const reach = (address: bigint, context: Context): void => {
    if (!seen.has(address)) pending.push({ address, context });
    seen.add(address);
  };
  const call = (callee: Scanned, isTail: boolean): boolean => {
    if (callee.isNoreturn) return false;
    written |= callee.written ?? 0;
    isSure &&= callee.written !== null;
    returns ||= isTail;
    if (isTail) stackPop ??= callee.stackPop;
    return !isTail;
  };
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    if (returns && stackPop !== null && (written === EVERY_REGISTER || (!isSure && program.isBare))) break;
    const lifted = seen.size > limit ? null : program.lift(next.address, next.context);
    if (!lifted?.ops) return { isNoreturn: false, stackPop, written: written === EVERY_REGISTER ? written : null };
    const { instruction, ops } = lifted;
    const following = next.address + BigInt(instruction.span);
    let isConditional = false;
    let goesOn = true;
    for (const { opcode, output, inputs } of ops) {
      if (output?.space.kind === SpaceKind.Register) written |= locations.maskOf(output);
      isConditional ||= opcode === Op.CBRANCH;
      if (opcode === Op.CALLOTHER) isSure = false;
      if (opcode === Op.RETURN) {
        returns = true;
        stackPop ??= poppedBy(ops, locations);
      }
      if (opcode === Op.RETURN || opcode === Op.TRAP) goesOn = false;
      if (opcode === Op.CALLIND || opcode === Op.BRANCHIND) {
        const slot = slotCalledBy(ops, program);
        const unknown = opcode === Op.CALLIND ? { ...UNSURE, written: EVERY_REGISTER } : UNSURE;
        goesOn =
          call(slot === undefined ? unknown : describe(slot), opcode === Op.BRANCHIND) && !program.isCodeEnd(following);
      } else if (
        (opcode === Op.CALL || opcode === Op.BRANCH || opcode === Op.CBRANCH) &&
        inputs[0].space.kind === SpaceKind.Memory
      ) {
        const address = inputs[0].offset;
        const context = instruction.contextAt(address);
        if (opcode === Op.CALL)
          goesOn = call(describe(codePointer(target, address, context)), false) && !program.isCodeEnd(following);
        else if (address !== start.address && program.isKnownStart(address))
          call(describe(codePointer(target, address, context)), true);
        else reach(address, context);
        if (opcode === Op.BRANCH) goesOn = false;
      }
    }
    if (goesOn || isConditional) reach(following, instruction.nextContext);
  }
  return { isNoreturn: !returns, stackPop, written: isSure || written === EVERY_REGISTER ? written : null };
}
