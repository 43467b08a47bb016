import { Op } from "../../pcode/opcode.ts";
import type { RawOp, Varnode } from "../../pcode/raw.ts";
import type { Language } from "../../sleigh/language.ts";
import { Emitter } from "../emitter.ts";
import type { Family } from "../family.ts";
import { extraRegister, registerSet } from "../idioms.ts";
import { emitSnippet } from "../snippet/compile.ts";
import { withSeparateFlags } from "../status-register.ts";
import { tidy } from "../tidy.ts";

const JUMP_TO_HL = 0xe9;
const EXTENDED = 0xed;
const ADD_WITH_CARRY_TO_HL = 0x4a;
const INDEX_PREFIXES = [0xdd, 0xfd];
const ADD_MEMORY_WITH_CARRY = 0x8e;
const PAIRS = ["BC", "DE", "HL", "SP"];
const FLAG_NAMES = ["carry_flag", "subtracted", "overflow", "bit3", "half_carry", "bit5", "zero", "sign"];

export function z80Family(language: Language): Family {
  const names = new Emitter(language);
  // Compilers carry whole words through AF, so even the unused bits count.
  const flags = new Map(FLAG_NAMES.map((_, bit) => [bit, extraRegister(names, bit, 1)]));
  const status = { register: names.register("F"), flags };
  return {
    scratch: registerSet(language, "F PC"),
    correct({ bytes }, ops, e) {
      if (bytes[0] === JUMP_TO_HL) return [{ opcode: Op.BRANCHIND, output: null, inputs: [e.register("HL")] }];
      if (bytes[0] === EXTENDED && (bytes[1] & 0xcf) === ADD_WITH_CARRY_TO_HL) return addingWithCarry(e, bytes[1]);
      if (ops === null) return undefined;
      const isIndexedSum = INDEX_PREFIXES.includes(bytes[0]) && bytes[1] === ADD_MEMORY_WITH_CARRY;
      return withSeparateFlags(e, tidy(language, isIndexedSum ? loadingOnce(ops) : ops, new Set()), status);
    },
  };
}

/** The data adds the carry that comes out, not the one that goes in. */
function addingWithCarry(e: Emitter, opcode: number): RawOp[] {
  const flags = FLAG_NAMES.map((name, bit): [string, Varnode] => [name, extraRegister(e, bit, 1)]);
  const text = `
    entering:2 = zext(carry_flag);
    sum = HL + other;
    half_carry = (HL & 0xfff) + (other & 0xfff) + entering > 0xfff;
    carry_flag = carry(HL, other) || carry(sum, entering);
    overflow = scarry(HL, other) ^^ scarry(sum, entering);
    HL = sum + entering;
    zero = HL == 0;
    sign = HL s< 0;
    subtracted = 0;`;
  emitSnippet(e, text, [...flags, ["other", e.register(PAIRS[(opcode >> 4) & 3])]]);
  return e.take();
}

/** The data loads the operand of `adc a, (ix + d)`, and then that of `adc a, (hl)` over it. */
function loadingOnce(ops: readonly RawOp[]): RawOp[] {
  const [, wrong] = ops.filter(({ opcode }) => opcode === Op.LOAD);
  return ops.filter((op) => op !== wrong);
}
