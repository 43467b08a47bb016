import { Op } from "../../pcode/opcode.ts";
import type { Varnode } from "../../pcode/raw.ts";
import { floatExtreme, fused } from "../arm/lane-arithmetic.ts";
import type { Emitter } from "../emitter.ts";
import { extraRegister, roundByMode } from "../idioms.ts";
import { numbered, rd, read, rs1, rs2, type Semantics, writeResult } from "./fields.ts";

const ROUNDINGS = [Op.FLOAT_ROUND_EVEN, Op.FLOAT_ROUND_ZERO, Op.FLOAT_FLOOR, Op.FLOAT_CEIL, Op.FLOAT_ROUND];

/** The data keeps these two in the control registers' space, where every access would be an effect. */
export const exceptionFlags = (e: Emitter) => extraRegister(e, 0, e.register("zero").size);
export const roundingMode = (e: Emitter) => extraRegister(e, 1, e.register("zero").size);

function writeFloat(e: Emitter, word: number, value: Varnode): void {
  const register = numbered(e, "ft0", rd(word));
  e.copy(register, e.resize(value, register.size));
}

function rounded(e: Emitter, word: number, value: Varnode): Varnode {
  const rounding = ROUNDINGS[(word >> 12) & 7];
  if (rounding === undefined) return roundByMode(e, value, roundingMode(e), ROUNDINGS);
  return rounding === Op.FLOAT_ROUND_ZERO ? value : e.unary(rounding, value);
}

/** One bit: from 0 to 7 the classes from -infinity to +infinity, then signalling and quiet NaN. */
function classify(e: Emitter, value: Varnode): Varnode {
  const smallestNormal = 1n << (value.size === 8 ? 52n : 23n);
  const sign = 1n << BigInt(value.size * 8 - 1);
  const infinity = sign - smallestNormal;
  const magnitude = e.binary(Op.INT_AND, value, sign - 1n);
  const isNegative = e.test(Op.INT_SLESS, value, 0);
  const bit = (number: number) => e.constant(1 << number, 4);
  let result = e.select(e.test(Op.INT_LESS, magnitude, infinity + smallestNormal / 2n), bit(8), bit(9));
  for (const [rank, limit] of [infinity + 1n, infinity, smallestNormal, 1n].entries()) {
    result = e.select(e.test(Op.INT_LESS, magnitude, limit), e.select(isNegative, bit(rank), bit(7 - rank)), result);
  }
  return result;
}

function addFormat(table: Map<string, Semantics>, format: string, size: number): void {
  const float = (e: Emitter, number: number) => e.resize(numbered(e, "ft0", number), size);

  for (const [integer, integerSize] of Object.entries({ w: 4, l: 8 })) {
    for (const [suffix, toInteger, fromInteger] of [
      ["", Op.FLOAT_TRUNC, Op.FLOAT_INT2FLOAT],
      ["u", Op.FLOAT_TRUNC_UNSIGNED, Op.FLOAT_UINT2FLOAT],
    ] as const) {
      table.set(`fcvt.${integer}${suffix}.${format}`, (e, word) =>
        writeResult(e, word, e.op(toInteger, integerSize, rounded(e, word, float(e, rs1(word))))),
      );
      table.set(`fcvt.${format}.${integer}${suffix}`, (e, word) =>
        writeFloat(e, word, e.op(fromInteger, size, read(e, rs1(word), integerSize))),
      );
    }
  }
  table.set(size === 4 ? "fmv.x.w" : "fmv.x.d", (e, word) => writeResult(e, word, float(e, rs1(word))));
  table.set(`fclass.${format}`, (e, word) => writeResult(e, word, classify(e, float(e, rs1(word)))));

  const multiplyAdds = {
    fmadd: fused(false, false),
    fmsub: fused(false, true),
    fnmsub: fused(true, false),
    fnmadd: fused(true, true),
  };
  for (const [name, compute] of Object.entries(multiplyAdds)) {
    table.set(`${name}.${format}`, (e, word) =>
      writeFloat(e, word, compute(e, float(e, word >>> 27), float(e, rs1(word)), float(e, rs2(word)))),
    );
  }
  for (const name of ["fmin", "fmax"]) {
    table.set(`${name}.${format}`, (e, word) => {
      const [a, b] = [float(e, rs1(word)), float(e, rs2(word))];
      const unlessNan = (value: Varnode, other: Varnode) => e.select(e.op(Op.FLOAT_NAN, 1, value), other, value);
      writeFloat(e, word, floatExtreme(name === "fmax")(e, unlessNan(a, b), unlessNan(b, a)));
    });
  }
}

export function addFloat(table: Map<string, Semantics>): void {
  addFormat(table, "s", 4);
  addFormat(table, "d", 8);
}
