// A jump or a call that the linker has not shortened takes two instructions. As one, it is direct:
//
//     auipc t0, 1; jalr t0, 260(t0)       is       jal t0, here + 4356

import { Op } from "../../pcode/opcode.ts";
import type { Language } from "../../sleigh/language.ts";
import { Emitter } from "../emitter.ts";
import { codeAddress, codeLocation, wordAt } from "../idioms.ts";
import { joined } from "../joining.ts";
import type { Target } from "../target.ts";

const AUIPC = 0x17;
const JALR = 0x67;
const RETURN_ADDRESS = 1;

export function joiningFarJumps(language: Language, lift: Target["lift"]): Target["lift"] {
  return (memory, address, context) => {
    const first = lift(memory, address, context);
    if (first === null || (first.instruction.bytes[0] & 0x7f) !== AUIPC) return first;
    const high = wordAt(first.instruction.bytes, false);
    const low = Number(memory.readInteger(address + 4n, 4, false) ?? 0n);
    const base = (high >> 7) & 31;
    const second =
      (low & 0x707f) === JALR && ((low >> 15) & 31) === base && base !== 0 ? lift(memory, address + 4n, context) : null;
    if (!first.ops || !second?.ops) return first;
    const e = new Emitter(language);
    const link = (low >> 7) & 31;
    const target = BigInt.asUintN(
      8 * language.codeSpace.addressSize,
      address + BigInt((high & ~0xfff) + ((low >> 20) & ~1)),
    );
    const [linkRegister] = second.instruction.operandVarnodes(language);
    if (link !== 0 && linkRegister !== null) e.copy(linkRegister, codeAddress(e, address + 8n));
    e.emit(link === RETURN_ADDRESS ? Op.CALL : Op.BRANCH, null, codeLocation(e, target));
    const ops = link === base ? e.take() : [...first.ops, ...e.take()];
    return { instruction: joined([first.instruction, second.instruction]), ops };
  };
}
