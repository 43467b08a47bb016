import { Op } from "../../pcode/opcode.ts";
import type { Varnode } from "../../pcode/raw.ts";
import type { Emitter } from "../emitter.ts";
import { extraRegister, roundByMode } from "../idioms.ts";
import { FLAG_NAMES, floatFlags, setFlags } from "./flags.ts";
import { fused, numberExtreme, scale } from "./lane-arithmetic.ts";
import { bits, fieldD, fieldM, fieldN, float } from "./registers.ts";

const MODE_ROUNDINGS = [Op.FLOAT_ROUND_EVEN, Op.FLOAT_CEIL, Op.FLOAT_FLOOR, Op.FLOAT_ROUND_ZERO];
const NAMED_ROUNDINGS = [Op.FLOAT_ROUND, Op.FLOAT_ROUND_EVEN, Op.FLOAT_CEIL, Op.FLOAT_FLOOR];
const MOVE_FLAGS = 0x0ef1fa10;

/** The NZCV bits of `fpscr`, as booleans. */
const savedFlags = (e: Emitter) => FLAG_NAMES.map((_, number) => extraRegister(e, number, 1));

function roundByControl(e: Emitter, value: Varnode): Varnode {
  const mode = e.binary(Op.INT_AND, e.binary(Op.INT_RIGHT, e.register("fpscr"), 22), 3);
  return roundByMode(e, value, mode, MODE_ROUNDINGS);
}

const toInteger = (isSigned: number) => (isSigned ? Op.FLOAT_TRUNC : Op.FLOAT_TRUNC_UNSIGNED);
const fromInteger = (isSigned: number) => (isSigned ? Op.FLOAT_INT2FLOAT : Op.FLOAT_UINT2FLOAT);

/** False: the instruction is none that needs correcting. */
export function emitVfp(e: Emitter, word: number): boolean {
  if ((word & 0x0fffffff) === MOVE_FLAGS) {
    setFlags(e, savedFlags(e));
    return true;
  }
  if ((word & 0x0f000e10) !== 0x0e000a00) return false;
  const size = bits(word, 8) ? 8 : 4;
  if (word >>> 28 === 15) return emitUnconditional(e, word, size);
  const operation = bits(word, 23) * 4 + bits(word, 20, 2);
  if (operation === 7) return bits(word, 6) === 1 && emitUnary(e, word, size);
  if (operation < 5) return false;
  const [to, a, b] = [fieldD, fieldN, fieldM].map((field) => float(e, field(word), size));
  e.copy(to, fused(bits(word, 6) === 1, operation === 5)(e, to, a, b));
  return true;
}

function emitUnary(e: Emitter, word: number, size: number): boolean {
  const to = float(e, fieldD(word), size);
  const from = float(e, fieldM(word), size);
  const operation = bits(word, 16, 4);
  switch (operation) {
    case 4:
    case 5: {
      const flags = floatFlags(e, to, operation === 4 ? from : e.constant(0, size));
      for (const [index, saved] of savedFlags(e).entries()) e.copy(saved, flags[index]);
      return true;
    }
    case 6:
    case 7:
      if (operation === 7 && bits(word, 7)) return false;
      e.copy(to, bits(word, 7) ? e.unary(Op.FLOAT_ROUND_ZERO, from) : roundByControl(e, from));
      return true;
    case 8:
      e.emit(fromInteger(bits(word, 7)), to, float(e, fieldM(word), 4));
      return true;
    case 12:
    case 13:
      e.emit(toInteger(operation & 1), float(e, fieldD(word), 4), bits(word, 7) ? from : roundByControl(e, from));
      return true;
    case 10:
    case 11:
    case 14:
    case 15:
      return emitFixedPoint(e, word, to);
    default:
      return false;
  }
}

function emitFixedPoint(e: Emitter, word: number, register: Varnode): true {
  const integerSize = bits(word, 7) ? 4 : 2;
  const fractionBits = integerSize * 8 - (bits(word, 0, 4) * 2 + bits(word, 5));
  const isSigned = 1 - bits(word, 16);
  if (bits(word, 18)) {
    const integer = e.op(toInteger(isSigned), integerSize, scale(e, register, fractionBits));
    e.copy(register, e.resize(integer, register.size, isSigned === 1));
  } else {
    const value = e.op(fromInteger(isSigned), register.size, e.resize(register, integerSize));
    e.copy(register, scale(e, value, -fractionBits));
  }
  return true;
}

/** ARMv8's `vmaxnm`, `vminnm`, and `vrint` and `vcvt` with a named rounding. */
function emitUnconditional(e: Emitter, word: number, size: number): boolean {
  if (!bits(word, 23)) return false;
  const [to, a, b] = [fieldD, fieldN, fieldM].map((field) => float(e, field(word), size));
  if (bits(word, 20, 2) === 0) {
    e.copy(to, numberExtreme(!bits(word, 6))(e, a, b));
    return true;
  }
  const rounded = e.unary(NAMED_ROUNDINGS[bits(word, 16, 2)], b);
  if (bits(word, 18)) e.emit(toInteger(bits(word, 7)), float(e, fieldD(word), 4), rounded);
  else e.copy(to, rounded);
  return true;
}
