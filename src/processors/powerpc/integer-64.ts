// Integer instructions on 64-bit registers. Those on words read the low half, and the data gets the upper half or the
// carry of several wrong.
import { Op } from "../../pcode/opcode.ts";
import type { Varnode } from "../../pcode/raw.ts";
import type { Emitter } from "../emitter.ts";
import { compare } from "./condition.ts";
import { fieldA, fieldB, fieldD, general, type Semantics, setGeneral } from "./fields.ts";

type Compute = (e: Emitter, first: Varnode, second: Varnode, word: number) => Varnode;

const carry = (e: Emitter) => e.register("xer_ca");

/** Sets the carry if the value is negative and loses a one. */
function shiftedWithSign(e: Emitter, value: Varnode, count: Varnode): Varnode {
  const shifted = e.binary(Op.INT_SRIGHT, value, count);
  const lost = e.binary(
    Op.INT_AND,
    value,
    e.unary(Op.INT_NEGATE, e.binary(Op.INT_LEFT, e.constant(-1, value.size), count)),
  );
  e.copy(carry(e), e.test(Op.BOOL_AND, e.isNegative(value), e.test(Op.INT_NOTEQUAL, lost, 0)));
  return shifted;
}

function bytesOf(e: Emitter, value: Varnode, size: number): Varnode[] {
  return Array.from({ length: 8 / size }, (_, index) => e.op(Op.SUBPIECE, size, value, e.constant(index * size, 4)));
}

function joinedUp(e: Emitter, parts: readonly Varnode[]): Varnode {
  const shifted = parts.map((part, index) => e.binary(Op.INT_LEFT, e.resize(part, 8), index * part.size * 8));
  return shifted.reduce((all, part) => e.binary(Op.INT_OR, all, part));
}

export function addWideInteger(table: Map<string, Semantics>): void {
  /** `to` names the field of the result. Of the other two register fields, the first is the first operand. */
  const setWith =
    (to: typeof fieldD, from: typeof fieldD) =>
    (name: string, size: number, compute: Compute, isSigned = false) => {
      const semantics =
        (records: boolean): Semantics =>
        (e, word) => {
          const [first, second] = [from, fieldB].map((field) => e.resize(general(e, field(word)), size));
          setGeneral(e, to(word), compute(e, first, second, word), isSigned);
          if (records) compare(e, 0, Op.INT_SLESS, general(e, to(word)), e.constant(0, 8));
        };
      table.set(name, semantics(false)).set(`${name}.`, semantics(true));
    };
  const setArithmetic = setWith(fieldD, fieldA);
  const setLogic = setWith(fieldA, fieldD);
  const binary =
    (opcode: Op): Compute =>
    (e, a, b) =>
      e.binary(opcode, a, b);

  for (const [letter, size] of Object.entries({ w: 4, d: 8 })) {
    const count = (e: Emitter, register: Varnode) => e.binary(Op.INT_AND, register, size * 16 - 1);
    const fixedCount = (e: Emitter, word: number) => e.constant(fieldB(word) | (size === 8 ? (word & 2) << 4 : 0), 4);
    setLogic(`sl${letter}`, size, (e, a, b) => e.binary(Op.INT_LEFT, a, count(e, b)));
    setLogic(`sr${letter}`, size, (e, a, b) => e.binary(Op.INT_RIGHT, a, count(e, b)));
    setLogic(`sra${letter}`, size, (e, a, b) => shiftedWithSign(e, a, count(e, b)), true);
    setLogic(`sra${letter}i`, size, (e, a, _, word) => shiftedWithSign(e, a, fixedCount(e, word)), true);
    setLogic(`cntlz${letter}`, size, (e, a) => e.unary(Op.LZCOUNT, a));
    setLogic(`cnttz${letter}`, size, (e, a) => e.unary(Op.TZCOUNT, a));
    setLogic(`popcnt${letter}`, 8, (e, a) =>
      joinedUp(
        e,
        bytesOf(e, a, size).map((part) => e.unary(Op.POPCOUNT, part)),
      ),
    );

    // The upper half of a word's quotient, remainder or high product is undefined.
    setArithmetic(`div${letter}`, size, binary(Op.INT_SDIV));
    setArithmetic(`div${letter}u`, size, binary(Op.INT_DIV));
    setArithmetic(`mods${letter}`, size, binary(Op.INT_SREM), true);
    setArithmetic(`modu${letter}`, size, binary(Op.INT_REM));
    for (const [suffix, isSigned] of [
      ["", true],
      ["u", false],
    ] as const) {
      setArithmetic(`mulh${letter}${suffix}`, size, (e, a, b) => {
        const product = e.binary(Op.INT_MULT, e.resize(a, 2 * size, isSigned), e.resize(b, 2 * size, isSigned));
        return e.op(Op.SUBPIECE, size, product, e.constant(size, 4));
      });
    }
  }
  setArithmetic("mullw", 4, (e, a, b) => e.binary(Op.INT_MULT, e.resize(a, 8, true), e.resize(b, 8, true)));
  setArithmetic("mulld", 8, binary(Op.INT_MULT));
  setLogic("popcntb", 8, (e, a) =>
    joinedUp(
      e,
      bytesOf(e, a, 1).map((part) => e.unary(Op.POPCOUNT, part)),
    ),
  );
  setLogic("cmpb", 8, (e, a, b) => {
    const others = bytesOf(e, b, 1);
    return joinedUp(
      e,
      bytesOf(e, a, 1).map((byte, at) => e.mask(e.test(Op.INT_EQUAL, byte, others[at]), 1)),
    );
  });
  setLogic("bpermd", 8, (e, indexes, bits) => {
    const chosen = bytesOf(e, indexes, 1).map((index, at) =>
      e.binary(Op.INT_LEFT, e.binary(Op.INT_RIGHT, e.binary(Op.INT_LEFT, bits, index), 63), at),
    );
    return chosen.reduce((all, bit) => e.binary(Op.INT_OR, all, bit));
  });
}
