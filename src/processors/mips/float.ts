import { Op } from "../../pcode/opcode.ts";
import type { Varnode } from "../../pcode/raw.ts";
import type { Emitter } from "../emitter.ts";
import { roundByMode } from "../idioms.ts";
import { conditionCode, rd, read, rs, rt, type Semantics, sa, testedCondition } from "./fields.ts";

const COMPARISONS = "f un eq ueq olt ult ole ule sf ngle seq ngl lt nge le ngt".split(" ");
const ROUNDINGS = [Op.FLOAT_ROUND_EVEN, Op.FLOAT_ROUND_ZERO, Op.FLOAT_CEIL, Op.FLOAT_FLOOR];

function float(e: Emitter, number: number, size: number): Varnode {
  const register = e.register(`f${number}`);
  if (size <= register.size) return e.part(register, 0, size);
  return e.register(`f${number & ~1}_${number | 1}`);
}

/** The low bits of the word ask for unordered (1), equal (2) and less (4). */
function compare(e: Emitter, word: number, a: Varnode, b: Varnode): Varnode {
  switch (word & 7) {
    case 0:
      return e.constant(0, 1);
    case 1:
      return e.isUnordered(a, b);
    case 2:
      return e.test(Op.FLOAT_EQUAL, a, b);
    case 3:
      return e.not(e.test(Op.BOOL_OR, e.test(Op.FLOAT_LESS, a, b), e.test(Op.FLOAT_LESS, b, a)));
    case 4:
      return e.test(Op.FLOAT_LESS, a, b);
    case 5:
      return e.not(e.test(Op.FLOAT_LESSEQUAL, b, a));
    case 6:
      return e.test(Op.FLOAT_LESSEQUAL, a, b);
    default:
      return e.not(e.test(Op.FLOAT_LESS, b, a));
  }
}

function addFormat(table: Map<string, Semantics>, suffix: string, size: number): void {
  const set = (name: string, semantics: Semantics) => table.set(`${name}.${suffix}`, semantics);
  const source = (e: Emitter, word: number) => float(e, rd(word), size);

  for (const name of COMPARISONS) {
    set(`c.${name}`, (e, word) =>
      e.copy(conditionCode(e, sa(word) >> 2), compare(e, word, source(e, word), float(e, rt(word), size))),
    );
  }

  const moveIf =
    (holds: (e: Emitter, word: number) => Varnode): Semantics =>
    (e, word) => {
      const to = float(e, sa(word), size);
      e.copy(to, e.select(holds(e, word), source(e, word), to));
    };
  const isZero = (e: Emitter, word: number) => e.test(Op.INT_EQUAL, read(e, rt(word)), 0);
  const isNotZero = (e: Emitter, word: number) => e.test(Op.INT_NOTEQUAL, read(e, rt(word)), 0);
  set("movt", moveIf(testedCondition));
  set("movf", moveIf(testedCondition));
  set("movz", moveIf(isZero));
  set("movn", moveIf(isNotZero));

  // These round twice: only release 6 fuses them, under other names.
  for (const [name, opcode] of Object.entries({ nmadd: Op.FLOAT_ADD, nmsub: Op.FLOAT_SUB })) {
    set(name, (e, word) => {
      const product = e.binary(Op.FLOAT_MULT, source(e, word), float(e, rt(word), size));
      e.emit(Op.FLOAT_NEG, float(e, sa(word), size), e.binary(opcode, product, float(e, rs(word), size)));
    });
  }

  for (const [letter, width] of Object.entries({ w: 4, l: 8 })) {
    set(`round.${letter}`, (e, word) =>
      e.emit(Op.FLOAT_TRUNC, float(e, sa(word), width), e.unary(Op.FLOAT_ROUND_EVEN, source(e, word))),
    );
    set(`cvt.${letter}`, (e, word) => {
      const mode = e.binary(Op.INT_AND, e.register("fcsr"), 3);
      e.emit(Op.FLOAT_TRUNC, float(e, sa(word), width), roundByMode(e, source(e, word), mode, ROUNDINGS));
    });
  }
}

export function addFloat(table: Map<string, Semantics>): void {
  addFormat(table, "S", 4);
  addFormat(table, "D", 8);
}
