// The instructions on the mask registers of AVX-512 that the data gets wrong.
import { Op } from "../../pcode/opcode.ts";
import { type Semantics, setFlags } from "./operands.ts";
import { INTEGER_SIZES } from "./vector.ts";

const CLEARED = { OF: 0, SF: 0, AF: 0, PF: 0 };

export function addMaskInstructions(table: Map<string, Semantics>): void {
  for (const [suffix, size] of Object.entries(INTEGER_SIZES)) {
    for (const [name, opcode] of Object.entries({ KSHIFTL: Op.INT_LEFT, KSHIFTR: Op.INT_RIGHT })) {
      table.set(
        name + suffix,
        (e, [to, from, count]) => void to.write(e.resize(e.binary(opcode, from.read(size), count.read(1)), 8)),
      );
    }
    table.set(`KTEST${suffix}`, (e, operands) => {
      const [a, b] = operands.map((operand) => operand.read(size));
      const ZF = e.test(Op.INT_EQUAL, e.binary(Op.INT_AND, a, b), 0);
      const CF = e.test(Op.INT_EQUAL, e.binary(Op.INT_AND, e.unary(Op.INT_NEGATE, a), b), 0);
      return setFlags(e, { ZF, CF, ...CLEARED });
    });
    table.set(`KORTEST${suffix}`, (e, [a, b]) => {
      const any = e.binary(Op.INT_OR, a.read(size), b.read(size));
      return setFlags(e, { ZF: e.test(Op.INT_EQUAL, any, 0), CF: e.test(Op.INT_EQUAL, any, -1), ...CLEARED });
    });
  }
}
