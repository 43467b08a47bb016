import { Op } from "../../pcode/opcode.ts";
import type { Family } from "../family.ts";
import { emitSnippet } from "../snippet/compile.ts";

/** In binary mode. */
const SUM = `
  entering = C;
  partial = A + operand;
  V = scarry(A, operand) ^^ scarry(partial, entering);
  C = carry(A, operand) || carry(partial, entering);
  A = partial + entering;`;
const DIFFERENCE = `
  borrow = !C;
  partial = A - operand;
  V = sborrow(A, operand) ^^ sborrow(partial, borrow);
  C = operand <= A && borrow <= partial;
  A = partial - borrow;`;

/**
 * The data's `adc` ignores the carry that goes in when it sets its flags, and its `sbc` inverts the one that comes out.
 */
export function mos6502Family(): Family {
  return {
    correct({ mnemonic }, ops, e) {
      if (ops === null || (mnemonic !== "ADC" && mnemonic !== "SBC")) return undefined;
      const accumulator = e.register("A");
      const at = ops.findIndex(({ opcode, inputs }) => opcode !== Op.COPY && inputs[0] === accumulator);
      if (at < 0) return undefined;
      e.ops.push(...ops.slice(0, at));
      emitSnippet(e, `${mnemonic === "ADC" ? SUM : DIFFERENCE} Z = A == 0; N = A s< 0;`, [
        ["operand", ops[at].inputs[1]],
      ]);
      return e.take();
    },
  };
}
