import { Op } from "../../pcode/opcode.ts";
import type { RawOp } from "../../pcode/raw.ts";
import type { Language } from "../../sleigh/language.ts";
import type { Emitter } from "../emitter.ts";
import type { Family } from "../family.ts";
import { registerSet, rewriteOps, wordAt } from "../idioms.ts";
import { correctFloat } from "./float.ts";

const FLOAT_UNIT = 0xf2;
/** GCC's `__builtin_trap`. */
const TRAP_7 = 0x4e47;
const FIELD_CHANGES = new Map([
  ["bfclr", Op.INT_AND],
  ["bfset", Op.INT_OR],
  ["bfchg", Op.INT_XOR],
]);

export function m68kFamily(language: Language): Family {
  return {
    scratch: registerSet(language, "movemptr"),
    correct(instruction, ops, e) {
      const word = wordAt(instruction.bytes, true);
      if (word >>> 16 === TRAP_7) return [{ opcode: Op.TRAP, output: null, inputs: [] }];
      if (ops === null) return undefined;
      if (word >>> 24 === FLOAT_UNIT) return correctFloat(e, instruction, ops);
      const [name] = instruction.mnemonic.split(".");
      if (name.startsWith("bf")) return correctField(e, name, word, ops);
      if (name === "addx" || name === "subx") return overflowingWithExtend(e, ops);
      if (name !== "lsl" && name !== "lsr") return undefined;
      e.copy(e.register("VF"), 0);
      return [...ops, ...e.take()];
    },
  };
}

/** The data knows only fields within 32 bits, and changes a copy that it has already shifted. */
function correctField(e: Emitter, name: string, word: number, ops: readonly RawOp[]): readonly RawOp[] | null {
  const isFixed = (word & 0x820) === 0;
  if (isFixed && ((word >> 6) & 31) + (word & 31 || 32) > 32) return null;
  const opcode = FIELD_CHANGES.get(name);
  const mask = ops.find((op) => op.opcode === Op.INT_NEGATE)?.inputs[0];
  const change = ops.findLast((op) => op.opcode === Op.INT_AND || op.opcode === Op.INT_OR);
  return rewriteOps(e, ops, (op) => {
    if (op !== change || op.output === null || opcode === undefined || mask === undefined) return false;
    e.emit(opcode, op.output, op.output, opcode === Op.INT_AND ? e.unary(Op.INT_NEGATE, mask) : mask);
    return true;
  });
}

/** The data leaves the extend bit out of the overflow. */
function overflowingWithExtend(e: Emitter, ops: readonly RawOp[]): readonly RawOp[] {
  const extend = e.snapshot(e.register("XF"));
  const before = e.take();
  const rest = rewriteOps(e, ops, ({ opcode, output, inputs: [a, b] }) => {
    if (output !== e.register("VF") || (opcode !== Op.INT_SCARRY && opcode !== Op.INT_SBORROW)) return false;
    const partial = e.binary(opcode === Op.INT_SCARRY ? Op.INT_ADD : Op.INT_SUB, a, b);
    e.emit(Op.BOOL_XOR, output, e.test(opcode, a, b), e.test(opcode, partial, e.resize(extend, a.size)));
    return true;
  });
  return [...before, ...rest];
}
