// The data's versions also keep some twenty status bits, which compiled C never reads.

import { Op } from "../../pcode/opcode.ts";
import type { Varnode } from "../../pcode/raw.ts";
import type { Emitter } from "../emitter.ts";
import { extraRegister, roundByMode } from "../idioms.ts";
import { setConditionField } from "./condition.ts";
import { fieldA, fieldB, fieldC, fieldD, type Semantics } from "./fields.ts";

const ROUNDINGS = [Op.FLOAT_ROUND_EVEN, Op.FLOAT_ROUND_ZERO, Op.FLOAT_CEIL, Op.FLOAT_FLOOR];

export const controlRegister = (e: Emitter) => extraRegister(e, 0, 4);

const roundingMode = (e: Emitter) => e.binary(Op.INT_AND, controlRegister(e), 3);
const float = (e: Emitter, number: number) => e.register(`f${number}`);

export function converted(e: Emitter, value: Varnode, size: number): Varnode {
  return value.size === size ? value : e.op(Op.FLOAT_FLOAT2FLOAT, size, value);
}

export function roundByCurrentMode(e: Emitter, value: Varnode): Varnode {
  return roundByMode(e, value, roundingMode(e), ROUNDINGS);
}

export function copySign(e: Emitter, sign: Varnode, value: Varnode): Varnode {
  const bit = 1n << BigInt(value.size * 8 - 1);
  return e.binary(Op.INT_OR, e.binary(Op.INT_AND, value, bit - 1n), e.binary(Op.INT_AND, sign, bit));
}

export function compareFloats(e: Emitter, word: number, a: Varnode, b: Varnode): void {
  const order = [e.test(Op.FLOAT_LESS, a, b), e.test(Op.FLOAT_LESS, b, a), e.test(Op.FLOAT_EQUAL, a, b)];
  setConditionField(e, fieldD(word) >> 2, [...order, e.isUnordered(a, b)]);
}

/** GCC casts a `long double` to an integer by adding its halves while it rounds towards zero. */
function add(e: Emitter, a: Varnode, b: Varnode): Varnode {
  const sum = e.binary(Op.FLOAT_ADD, a, b);
  if (sum.size === 4) return sum;
  // Knuth's two-sum gives the rounding error exactly.
  const subtract = (x: Varnode, y: Varnode) => e.binary(Op.FLOAT_SUB, x, y);
  const partOfB = subtract(sum, a);
  const error = e.binary(Op.FLOAT_ADD, subtract(a, subtract(sum, partOfB)), subtract(b, partOfB));
  const outwardError = e.binary(Op.INT_XOR, error, e.binary(Op.INT_AND, sum, 1n << 63n));
  const towardsZero = e.select(e.test(Op.FLOAT_LESS, outwardError, 0), e.binary(Op.INT_SUB, sum, 1), sum);
  return e.select(e.test(Op.INT_EQUAL, roundingMode(e), 1), towardsZero, sum);
}

function addArithmetic(table: Map<string, Semantics>, suffix: string, size: number): void {
  type Compute = (e: Emitter, input: (field: (word: number) => number) => Varnode) => Varnode;
  const set = (name: string, compute: Compute) =>
    table.set(name + suffix, (e, word) => {
      const result = compute(e, (field) => converted(e, float(e, field(word)), size));
      e.copy(float(e, fieldD(word)), converted(e, result, 8));
    });
  set("fadd", (e, input) => add(e, input(fieldA), input(fieldB)));
  set("fsub", (e, input) => e.binary(Op.FLOAT_SUB, input(fieldA), input(fieldB)));
  set("fmul", (e, input) => e.binary(Op.FLOAT_MULT, input(fieldA), input(fieldC)));
  set("fdiv", (e, input) => e.binary(Op.FLOAT_DIV, input(fieldA), input(fieldB)));
  set("fsqrt", (e, input) => e.unary(Op.FLOAT_SQRT, input(fieldB)));

  const multiplyAdd: Compute = (e, input) => e.op(Op.FLOAT_FMA, size, input(fieldA), input(fieldC), input(fieldB));
  const multiplySubtract: Compute = (e, input) =>
    e.op(Op.FLOAT_FMA, size, input(fieldA), input(fieldC), e.unary(Op.FLOAT_NEG, input(fieldB)));
  set("fmadd", multiplyAdd);
  set("fmsub", multiplySubtract);
  set("fnmadd", (e, input) => e.unary(Op.FLOAT_NEG, multiplyAdd(e, input)));
  set("fnmsub", (e, input) => e.unary(Op.FLOAT_NEG, multiplySubtract(e, input)));
}

function addControl(table: Map<string, Semantics>): void {
  const setBits = (e: Emitter, mask: number, value: Varnode) => {
    const kept = e.binary(Op.INT_AND, controlRegister(e), ~mask);
    e.emit(Op.INT_OR, controlRegister(e), kept, e.binary(Op.INT_AND, value, mask));
  };
  table.set("mffs", (e, word) => e.emit(Op.INT_ZEXT, float(e, fieldD(word)), controlRegister(e)));
  table.set("mtfsb0", (e, word) => setBits(e, 1 << (31 - fieldD(word)), e.constant(0, 4)));
  table.set("mtfsb1", (e, word) => setBits(e, 1 << (31 - fieldD(word)), e.constant(-1, 4)));
  table.set("mtfsfi", (e, word) => {
    const shift = 28 - (fieldD(word) & 28);
    setBits(e, 15 << shift, e.constant((fieldB(word) >> 1) << shift, 4));
  });
  table.set("mtfsf", (e, word) => {
    let mask = 0;
    for (let field = 0; field < 8; field++) if ((word >> (17 + field)) & 1) mask |= 15 << (4 * field);
    setBits(e, mask, e.resize(float(e, fieldB(word)), 4));
  });
}

export function addFloat(table: Map<string, Semantics>): void {
  addArithmetic(table, "", 8);
  addArithmetic(table, "s", 4);
  addControl(table);

  const setUnary = (name: string, compute: (e: Emitter, value: Varnode) => Varnode) =>
    table.set(name, (e, word) => e.copy(float(e, fieldD(word)), compute(e, float(e, fieldB(word)))));
  setUnary("frsp", (e, value) => converted(e, converted(e, value, 4), 8));
  for (const [letter, size] of Object.entries({ w: 4, d: 8 })) {
    for (const [sign, opcode] of Object.entries({ "": Op.FLOAT_TRUNC, u: Op.FLOAT_TRUNC_UNSIGNED })) {
      // What lies above a word is undefined.
      const toInteger = (e: Emitter, value: Varnode) => e.resize(e.op(opcode, size, value), 8);
      setUnary(`fcti${letter}${sign}z`, toInteger);
      setUnary(`fcti${letter}${sign}`, (e, value) => toInteger(e, roundByCurrentMode(e, value)));
    }
  }
  for (const [sign, opcode] of Object.entries({ "": Op.FLOAT_INT2FLOAT, u: Op.FLOAT_UINT2FLOAT })) {
    setUnary(`fcfid${sign}`, (e, value) => e.unary(opcode, value));
    setUnary(`fcfid${sign}s`, (e, value) => converted(e, e.op(opcode, 4, value), 8));
  }
  const roundings = { n: Op.FLOAT_ROUND, z: Op.FLOAT_ROUND_ZERO, p: Op.FLOAT_CEIL, m: Op.FLOAT_FLOOR };
  for (const [suffix, opcode] of Object.entries(roundings))
    setUnary(`fri${suffix}`, (e, value) => e.unary(opcode, value));
  table.set("fcpsgn", (e, word) =>
    e.copy(float(e, fieldD(word)), copySign(e, float(e, fieldA(word)), float(e, fieldB(word)))),
  );

  table.set("fsel", (e, word) => {
    const isNotNegative = e.test(Op.FLOAT_LESSEQUAL, e.constant(0, 8), float(e, fieldA(word)));
    e.copy(float(e, fieldD(word)), e.select(isNotNegative, float(e, fieldC(word)), float(e, fieldB(word))));
  });
  for (const name of ["fcmpu", "fcmpo"]) {
    table.set(name, (e, word) => compareFloats(e, word, float(e, fieldA(word)), float(e, fieldB(word))));
  }
}
