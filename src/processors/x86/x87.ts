import { Op } from "../../pcode/opcode.ts";
import type { RawOp, Varnode } from "../../pcode/raw.ts";
import type { Emitter } from "../emitter.ts";
import { callHelper, type Helper } from "../helpers/helper.ts";
import { rewriteOps, roundByMode } from "../idioms.ts";
import { type Semantics, setFlags } from "./operands.ts";
import { ROUNDINGS } from "./vector-float.ts";
import { NEAREST_QUOTIENT, NEAREST_REMAINDER, X87_FUNCTIONS } from "./x87-functions.ts";

export const DEFAULT_CONTROL_WORD = 0x37fn;

const SIZE = 10;
const DEPTH = 8;
const STATUS_BITS = { C0: 8, C1: 9, C2: 10, C3: 14 };
const ONE = 0x3fff_8000_0000_0000_0000n;
const TWO_TO_THE_64 = 0x403f_8000_0000_0000_0000n;
const CONSTANTS = {
  FLDPI: 0x4000_c90f_daa2_2168_c235n,
  FLDL2T: 0x4000_d49a_784b_cd1b_8afen,
  FLDL2E: 0x3fff_b8aa_3b29_5c17_f0bcn,
  FLDLG2: 0x3ffd_9a20_9a84_fbcf_f799n,
  FLDLN2: 0x3ffe_b172_17f7_d1cf_79acn,
};

function push(e: Emitter, value: Varnode): undefined {
  for (let at = DEPTH - 1; at > 0; at--) e.copy(e.register(`ST${at}`), e.register(`ST${at - 1}`));
  e.copy(e.register("ST0"), value);
}

function pop(e: Emitter): undefined {
  for (let at = 1; at < DEPTH; at++) e.copy(e.register(`ST${at - 1}`), e.register(`ST${at}`));
}

/** The sign and the exponent. */
function topOf(e: Emitter, value: Varnode): Varnode {
  return e.op(Op.SUBPIECE, 2, value, e.constant(8, 4));
}

function setStatus(e: Emitter, flags: Record<keyof typeof STATUS_BITS, Varnode>): undefined {
  const bits = Object.entries(flags).map(([name, flag]) =>
    e.binary(Op.INT_LEFT, e.resize(flag, 2), STATUS_BITS[name as keyof typeof STATUS_BITS]),
  );
  return setFlags(e, { ...flags, FPUStatusWord: bits.reduce((word, bit) => e.binary(Op.INT_OR, word, bit)) });
}

/** The classes of valid encodings; a register is never taken to be empty. */
const examine: Semantics = (e) => {
  const value = e.register("ST0");
  const top = topOf(e, value);
  const exponent = e.binary(Op.INT_AND, top, 0x7fff);
  const isZero = e.test(Op.FLOAT_EQUAL, value, 0);
  return setStatus(e, {
    C0: e.test(Op.INT_EQUAL, exponent, 0x7fff),
    C1: e.test(Op.INT_SLESS, top, 0),
    C2: e.not(e.test(Op.BOOL_OR, isZero, e.op(Op.FLOAT_NAN, 1, value))),
    C3: e.test(Op.INT_EQUAL, exponent, 0),
  });
};

function setQuotient(e: Emitter, quotient: Varnode, isPartial: Varnode): undefined {
  const bit = (mask: number): Varnode => e.test(Op.INT_NOTEQUAL, e.binary(Op.INT_AND, quotient, mask), 0);
  return setStatus(e, { C0: bit(4), C1: bit(1), C2: isPartial, C3: bit(2) });
}

/** A quotient of more than 64 bits takes several turns, each by a multiple of the divisor, as on the processor. */
const partialRemainder: Semantics = (e) => {
  const [x, y] = ["ST0", "ST1"].map((name) => e.unary(Op.FLOAT_ABS, e.register(name)));
  const isTiny = e.test(Op.INT_EQUAL, topOf(e, y), 0);
  const normal = e.select(isTiny, e.binary(Op.FLOAT_MULT, y, TWO_TO_THE_64), y);
  const exponent = topOf(e, x);
  const gap = e.binary(
    Op.INT_SUB,
    exponent,
    e.binary(Op.INT_SUB, topOf(e, normal), e.select(isTiny, e.constant(64, 2), 0)),
  );
  const isDefined = e.test(Op.BOOL_AND, e.test(Op.INT_NOTEQUAL, exponent, 0x7fff), e.test(Op.FLOAT_NOTEQUAL, y, 0));
  const isPartial = e.test(Op.BOOL_AND, isDefined, e.test(Op.INT_SLESS, e.constant(63, 2), gap));
  const nearer = e.select(e.test(Op.INT_LESS, e.constant(60, 2), exponent), e.binary(Op.INT_SUB, exponent, 60), 1);
  const divisor = e.select(isPartial, e.op(Op.PIECE, SIZE, nearer, e.resize(normal, 8)), y);

  // The quotient may have been rounded up by one, and the fused product makes no error.
  const guess = e.unary(Op.FLOAT_ROUND_ZERO, e.binary(Op.FLOAT_DIV, x, divisor));
  const rest = e.op(Op.FLOAT_FMA, SIZE, e.unary(Op.FLOAT_NEG, guess), divisor, x);
  const isOver = e.test(Op.FLOAT_LESS, rest, 0);
  const size = e.select(e.test(Op.FLOAT_LESS, x, y), x, e.select(isOver, e.binary(Op.FLOAT_ADD, rest, divisor), rest));
  const isNegative = e.isNegative(topOf(e, e.register("ST0")));
  e.copy(e.register("ST0"), e.select(isNegative, e.unary(Op.FLOAT_NEG, size), size));
  return setQuotient(e, e.binary(Op.INT_SUB, e.resize(e.op(Op.FLOAT_TRUNC_UNSIGNED, 8, guess), 1), isOver), isPartial);
};

/** The data's has no rounding at all. Ours is complete in one turn. */
const nearestRemainder: Semantics = (e) => {
  const inputs = [e.register("ST0"), e.register("ST1")];
  const quotient = callHelper(e, NEAREST_QUOTIENT, ...inputs);
  e.copy(inputs[0], callHelper(e, NEAREST_REMAINDER, ...inputs));
  return setQuotient(e, quotient, e.constant(0, 1));
};

/** An instruction on the top two registers that leaves one. */
function combining(helper: Helper): Semantics {
  return (e) => {
    e.copy(e.register("ST1"), callHelper(e, helper, e.register("ST0"), e.register("ST1")));
    return pop(e);
  };
}

/** The results, from the deepest register on. C2 says that the operand was too large, and is left as it was. */
function trigonometric(...results: (Helper | bigint)[]): Semantics {
  return (e) => {
    const top = e.register("ST0");
    const isTooLarge = e.test(
      Op.INT_LESS,
      e.binary(Op.INT_SUB, topOf(e, e.unary(Op.FLOAT_ABS, top)), 0x403e),
      0x7fff - 0x403e,
    );
    const values = results.map((result) =>
      typeof result === "bigint" ? e.constant(result, SIZE) : callHelper(e, result, top),
    );
    e.copy(top, values[0]);
    if (values.length > 1) push(e, values[1]);
    const clear = e.constant(0, 1);
    return setStatus(e, { C0: clear, C1: clear, C2: isTooLarge, C3: clear });
  };
}

function addFunctions(table: Map<string, Semantics>): void {
  const { fsin, fcos, fptan, f2xm1, fscale, fpatan, fyl2x, fyl2xp1, exponent, significand } = X87_FUNCTIONS;
  const top = (e: Emitter): Varnode => e.register("ST0");
  table
    .set("FSIN", trigonometric(fsin))
    .set("FCOS", trigonometric(fcos))
    .set("FSINCOS", trigonometric(fsin, fcos))
    .set("FPTAN", trigonometric(fptan, ONE))
    .set("FPATAN", combining(fpatan))
    .set("FYL2X", combining(fyl2x))
    .set("FYL2XP1", combining(fyl2xp1))
    .set("F2XM1", (e) => void e.copy(top(e), callHelper(e, f2xm1, top(e))))
    .set("FSCALE", (e) => void e.copy(top(e), callHelper(e, fscale, top(e), e.register("ST1"))))
    .set("FXTRACT", (e) => {
      const digits = callHelper(e, significand, top(e));
      e.copy(top(e), callHelper(e, exponent, top(e)));
      return push(e, digits);
    });
}

/** The data rounds halves away from zero, whatever the control word says. */
export function roundingByControlWord(e: Emitter, ops: readonly RawOp[]): readonly RawOp[] {
  return rewriteOps(e, ops, ({ opcode, output, inputs }) => {
    if (opcode !== Op.FLOAT_ROUND || output === null) return false;
    const mode = e.binary(Op.INT_AND, e.binary(Op.INT_RIGHT, e.register("FPUControlWord"), 10), 3);
    e.copy(output, roundByMode(e, inputs[0], mode, ROUNDINGS));
    return true;
  });
}

export function addX87Instructions(table: Map<string, Semantics>): void {
  table
    .set("FXAM", examine)
    .set("FPREM", partialRemainder)
    .set("FPREM1", nearestRemainder)
    .set("FFREE", () => undefined)
    .set("FFREEP", pop);
  addFunctions(table);
  for (const [name, bits] of Object.entries(CONSTANTS)) table.set(name, (e) => push(e, e.constant(bits, SIZE)));
}
