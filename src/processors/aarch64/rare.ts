// Instructions that few compilers choose by themselves, and that the data leaves opaque or gets wrong.

import { numberToFloat } from "../../pcode/float.ts";
import { Op } from "../../pcode/opcode.ts";
import type { Varnode } from "../../pcode/raw.ts";
import { integerLanes, type LaneFunction, saturate } from "../arm/lane-arithmetic.ts";
import { bits } from "../arm/registers.ts";
import type { Emitter } from "../emitter.ts";
import { choice, majority, parity, sum } from "../helpers/sha.ts";
import { callOther } from "../idioms.ts";
import { lane, read, readLanes, type Table, write, writeLanes } from "./registers.ts";
import { lanewise, narrowing } from "./shapes.ts";

/** The count is the low byte of `b`, and a negative one shifts right. */
function shiftEitherWay(isSigned: boolean, rounds: boolean, saturates: boolean): LaneFunction {
  const { shiftRight, roundingShiftRight } = integerLanes(isSigned);
  return (e, a, b) => {
    const count = e.resize(b, 1);
    const toTheRight = (rounds ? roundingShiftRight : shiftRight)(e, a, e.unary(Op.INT_2COMP, count));
    const plain = e.binary(Op.INT_LEFT, a, count);
    const sign = 1n << BigInt(a.size * 8 - 1);
    const limit = isSigned ? e.select(e.isNegative(a), e.constant(sign, a.size), sign - 1n) : e.constant(-1, a.size);
    const toTheLeft = saturates ? e.select(e.test(Op.INT_EQUAL, shiftRight(e, plain, count), a), plain, limit) : plain;
    return e.select(e.isNegative(count), toTheRight, toTheLeft);
  };
}

function addIntegerLanes(table: Table): void {
  for (const [prefix, isSigned] of Object.entries({ s: true, u: false })) {
    table.set(`${prefix}qshl`, lanewise(shiftEitherWay(isSigned, false, true)));
    table.set(`${prefix}rshl`, lanewise(shiftEitherWay(isSigned, true, false)));
    table.set(`${prefix}qrshl`, lanewise(shiftEitherWay(isSigned, true, true)));
    // The total has this sign, and what is added to it the other.
    const mixedSum: LaneFunction = (e, total, a) => {
      const exact = sum(e, e.resize(total, a.size * 2, isSigned), e.resize(a, a.size * 2, !isSigned));
      return e.resize(saturate(e, exact, a.size * 8, true, isSigned), a.size);
    };
    table.set(isSigned ? "suqadd" : "usqadd", lanewise(mixedSum, true));
  }
  const toUnsigned: LaneFunction = (e, a, count) =>
    e.select(e.not(e.isNegative(a)), shiftEitherWay(false, false, true)(e, a, count), 0);
  table.set("sqshlu", lanewise(toUnsigned));
  for (const [name, opcode] of Object.entries({ add: Op.INT_ADD, sub: Op.INT_SUB })) {
    const roundedHigh = narrowing((e, a, b) =>
      e.binary(Op.INT_RIGHT, e.binary(Op.INT_ADD, e.binary(opcode, a, b), 2 ** (a.size * 4 - 1)), a.size * 4),
    );
    table.set(`r${name}hn`, roundedHigh).set(`r${name}hn2`, roundedHigh);
  }
}

function addSha512(table: Table): void {
  const right = (e: Emitter, word: Varnode, ...counts: number[]): Varnode[] =>
    counts.map((count) => e.binary(Op.INT_ROTATE, word, 64 - count));
  const schedule = (e: Emitter, word: Varnode, shift: number, ...counts: number[]): Varnode =>
    parity(e, ...right(e, word, ...counts), e.binary(Op.INT_RIGHT, word, shift));
  const steps: Record<string, (e: Emitter, ...operands: Varnode[][]) => Varnode[]> = {
    sha512h(e, w, x, y) {
      const high = sum(e, choice(e, y[1], x[0], x[1]), parity(e, ...right(e, y[1], 14, 18, 41)), w[1]);
      const next = sum(e, high, y[0]);
      return [sum(e, choice(e, next, y[1], x[0]), parity(e, ...right(e, next, 14, 18, 41)), w[0]), high];
    },
    sha512h2(e, w, x, y) {
      const high = sum(e, majority(e, x[0], y[1], y[0]), parity(e, ...right(e, y[0], 28, 34, 39)), w[1]);
      return [sum(e, majority(e, high, y[0], y[1]), parity(e, ...right(e, high, 28, 34, 39)), w[0]), high];
    },
    sha512su0: (e, w, x) => w.map((word, at) => sum(e, word, schedule(e, [w[1], x[0]][at], 7, 1, 8))),
    sha512su1: (e, w, x, y) => w.map((word, at) => sum(e, word, schedule(e, x[at], 6, 19, 61), y[at])),
  };
  for (const [name, compute] of Object.entries(steps)) {
    table.set(name, (e, operands) => {
      const halves = operands.map(({ register }) => [0, 1].map((index) => lane(e, register, 8, index)));
      return writeLanes(e, operands[0], compute(e, ...halves));
    });
  }
}

/** What does not fit an integer of this many bits becomes the least one. */
function roundingInto(width: number, rounding: Op): LaneFunction {
  return (e, a) => {
    const whole = e.unary(rounding, a);
    const [least, end] = [-1, 1].map((sign) => e.constant(numberToFloat(sign * 2 ** (width - 1), a.size), a.size));
    const fits = e.test(Op.BOOL_AND, e.test(Op.FLOAT_LESSEQUAL, least, whole), e.test(Op.FLOAT_LESS, whole, end));
    return e.select(fits, whole, least);
  };
}

/** A brain float is the upper half of a `float`, rounded to nearest. */
const toBrainFloat: LaneFunction = (e, a) => {
  const upper = e.binary(Op.INT_RIGHT, a, 16);
  const rounded = e.binary(Op.INT_RIGHT, sum(e, a, e.constant(0x7fff, 4), e.binary(Op.INT_AND, upper, 1)), 16);
  return e.resize(e.select(e.op(Op.FLOAT_NAN, 1, a), e.binary(Op.INT_OR, upper, 0x40), rounded), 2);
};

function addFloatLanes(table: Table): void {
  for (const width of [32, 64]) {
    table.set(`frint${width}z`, lanewise(roundingInto(width, Op.FLOAT_ROUND_ZERO)));
    table.set(`frint${width}x`, lanewise(roundingInto(width, Op.FLOAT_ROUND_CURRENT)));
  }
  table.set("bfcvt", narrowing(toBrainFloat));
  for (const name of ["bfcvtn", "bfcvtn2"]) {
    table.set(name, (e, [to, from], word) => {
      const halves = [0, 1, 2, 3].map((index) => toBrainFloat(e, lane(e, from.register, 4, index)));
      return writeLanes(e, to, halves, bits(word, 30) * 8);
    });
  }
  for (const name of ["fmlal", "fmlal2", "fmlsl", "fmlsl2"]) {
    table.set(name, (e, [to, a, b], word) => {
      // The data shows the wrong element of an indexed operand.
      const element = bits(word, 24)
        ? lane(e, bits(word, 16, 4), 2, bits(word, 11) * 4 + bits(word, 20, 2))
        : undefined;
      const sums = readLanes(e, to).map((total, index) => {
        const at = index + (name.endsWith("2") ? to.laneCount : 0);
        const halves = [lane(e, a.register, 2, at), element ?? lane(e, b.register, 2, at)];
        const [first, second] = halves.map((half) => e.op(Op.FLOAT_FLOAT2FLOAT, 4, half));
        return e.op(Op.FLOAT_FMA, 4, name[3] === "s" ? e.unary(Op.FLOAT_NEG, first) : first, second, total);
      });
      return writeLanes(e, to, sums);
    });
  }
  // The data takes these for plain conversions, which they are not.
  const roundedToOdd = narrowing((e, a) => callOther(e, "fcvtxn", 4, [a]));
  table.set("fcvtxn", roundedToOdd).set("fcvtxn2", roundedToOdd);
  table.set("fjcvtzs", (e, [to, from]) => write(e, to, callOther(e, "fjcvtzs", 4, [read(e, from)])));
}

export function addRareInstructions(table: Table): void {
  addIntegerLanes(table);
  addSha512(table);
  addFloatLanes(table);
}
