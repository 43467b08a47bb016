import { Op } from "../../pcode/opcode.ts";
import type { Varnode } from "../../pcode/raw.ts";
import type { Emitter } from "../emitter.ts";
import { keptForZeroHelper, scatteringHelper } from "../helpers/bits.ts";
import { callHelper } from "../helpers/helper.ts";
import { checksumHelper } from "../helpers/polynomials.ts";
import { type Operand, RegisterOperand, resultFlags, type Semantics, setFlags } from "./operands.ts";

function isOdd(e: Emitter, value: Varnode): Varnode {
  return e.test(Op.INT_NOTEQUAL, e.binary(Op.INT_AND, value, 1), 0);
}

type Shifted = { readonly result: Varnode; readonly flags: Record<string, Varnode> };
type Shift = (e: Emitter, value: Varnode, count: Varnode, filler: Varnode) => Shifted;

/** A count of 0 leaves the flags alone. OF is defined for a count of 1 only. */
function shifting(shift: Shift): Semantics {
  return (e, operands) => {
    const [to, filler] = operands;
    const counter = operands[operands.length - 1];
    if (to.size === 0 || operands.length < 2) return false;
    const limit = to.size === 8 ? 63n : 31n;
    const isFixed = counter.kind === "number";
    const given = counter.read(1);
    const count = isFixed ? e.constant(given.offset & limit, 1) : e.binary(Op.INT_AND, given, limit);
    const value = to.read();
    if (isFixed && count.offset === 0n) return void to.write(value);
    const { result, flags } = shift(e, value, count, operands.length > 2 ? filler.read() : value);
    if (!isFixed) {
      const isZero = e.test(Op.INT_EQUAL, count, 0);
      for (const name of Object.keys(flags)) flags[name] = e.select(isZero, e.register(name), flags[name]);
    }
    to.write(result);
    return setFlags(e, flags);
  };
}

function lessOne(e: Emitter, count: Varnode): Varnode {
  return count.id < 0 ? e.constant(count.offset - 1n, 1) : e.binary(Op.INT_SUB, count, 1);
}

function shiftFlags(e: Emitter, opcode: Op, value: Varnode, count: Varnode, result: Varnode): Shifted {
  const almost = e.binary(opcode, value, lessOne(e, count));
  const CF = opcode === Op.INT_LEFT ? e.isNegative(almost) : isOdd(e, almost);
  const OF = e.test(Op.BOOL_XOR, e.isNegative(value), e.isNegative(result));
  return { result, flags: { CF, OF, ...resultFlags(e, result) } };
}

function plainShift(opcode: Op): Semantics {
  return shifting((e, value, count) => shiftFlags(e, opcode, value, count, e.binary(opcode, value, count)));
}

function doubleShift(opcode: Op, opposite: Op): Semantics {
  return shifting((e, value, count, filler) => {
    const bits = value.size * 8;
    // In two steps, so that no count reaches the width.
    const entering =
      count.id < 0
        ? e.binary(opposite, filler, e.constant(bits - Number(count.offset), 1))
        : e.binary(opposite, e.binary(opposite, filler, 1), e.binary(Op.INT_XOR, count, bits - 1));
    return shiftFlags(e, opcode, value, count, e.binary(Op.INT_OR, e.binary(opcode, value, count), entering));
  });
}

function rotateRight(e: Emitter, value: Varnode, count: Varnode): Varnode {
  const left =
    count.id < 0 ? e.constant(-Number(count.offset) & (value.size * 8 - 1), 1) : e.unary(Op.INT_2COMP, count);
  return e.binary(Op.INT_ROTATE, value, left);
}

function rotation(isLeft: boolean): Semantics {
  return shifting((e, value, count) => {
    const result = isLeft ? e.binary(Op.INT_ROTATE, value, count) : rotateRight(e, value, count);
    const CF = isLeft ? isOdd(e, result) : e.isNegative(result);
    return { result, flags: { CF, OF: e.test(Op.BOOL_XOR, e.isNegative(value), e.isNegative(result)) } };
  });
}

/** The flags that make a condition hold, each also under the name of its negation. */
function conditions(): [holds: string, fails: string, test: (e: Emitter) => Varnode][] {
  const flag = (name: string) => (e: Emitter) => e.register(name);
  const less = (e: Emitter): Varnode => e.test(Op.INT_NOTEQUAL, e.register("OF"), e.register("SF"));
  const orEqual = (test: (e: Emitter) => Varnode) => (e: Emitter) => e.test(Op.BOOL_OR, test(e), e.register("ZF"));
  return [
    ["CMOVO", "CMOVNO", flag("OF")],
    ["CMOVC", "CMOVNC", flag("CF")],
    ["CMOVZ", "CMOVNZ", flag("ZF")],
    ["CMOVS", "CMOVNS", flag("SF")],
    ["CMOVP", "CMOVNP", flag("PF")],
    ["CMOVBE", "CMOVA", orEqual(flag("CF"))],
    ["CMOVL", "CMOVGE", less],
    ["CMOVLE", "CMOVG", orEqual(less)],
    ["FCMOVB", "FCMOVNB", flag("CF")],
    ["FCMOVE", "FCMOVNE", flag("ZF")],
    ["FCMOVU", "FCMOVNU", flag("PF")],
    ["FCMOVBE", "FCMOVNBE", orEqual(flag("CF"))],
  ];
}

function conditionalMove(test: (e: Emitter) => Varnode): Semantics {
  return (e, [to, from]) => void to.write(e.select(test(e), from.read(to.size), to.read()));
}

function bitScan(scan: (e: Emitter, source: Varnode) => Varnode, setsCarry: boolean): Semantics {
  return (e, [to, from]) => {
    const source = from.read(to.size);
    const isZero = e.test(Op.INT_EQUAL, source, 0);
    const found = scan(e, source);
    if (setsCarry || !(to instanceof RegisterOperand)) to.write(found);
    else to.write(callHelper(e, keptForZeroHelper(to.size), source, to.read(), found, to.register.offset));
    return setFlags(e, setsCarry ? { CF: isZero, ZF: e.test(Op.INT_EQUAL, found, 0) } : { ZF: isZero });
  };
}

/** The bits of the value below the count, which may pass the width. */
function lowBits(e: Emitter, value: Varnode, count: Varnode): Varnode {
  const above = e.binary(Op.INT_LEFT, e.constant(-1, value.size), count);
  return e.binary(Op.INT_AND, value, e.unary(Op.INT_NEGATE, above));
}

function writeWithFlags(e: Emitter, to: Operand, result: Varnode, carry: Varnode | number): undefined {
  to.write(result);
  return setFlags(e, { CF: carry, OF: 0, SF: e.isNegative(result), ZF: e.test(Op.INT_EQUAL, result, 0) });
}

function lowestBit(combine: Op, isNegated: boolean): Semantics {
  return (e, [to, from]) => {
    const value = from.read(to.size);
    const other = isNegated ? e.unary(Op.INT_2COMP, value) : e.binary(Op.INT_SUB, value, 1);
    const carry = e.test(isNegated ? Op.INT_NOTEQUAL : Op.INT_EQUAL, value, 0);
    return writeWithFlags(e, to, e.binary(combine, value, other), carry);
  };
}

const wideProduct: Semantics = (e, [high, low, from]) => {
  const { size } = high;
  const factors = [e.part(e.register("DL"), 0, size), from.read(size)].map((factor) => e.resize(factor, size * 2));
  const product = e.binary(Op.INT_MULT, factors[0], factors[1]);
  low.write(e.resize(product, size));
  return void high.write(e.op(Op.SUBPIECE, size, product, e.constant(size, 4)));
};

function scattering(isDeposit: boolean): Semantics {
  return (e, [to, from, mask]) =>
    void to.write(callHelper(e, scatteringHelper(to.size, isDeposit), from.read(to.size), mask.read(to.size)));
}

const checksum: Semantics = (e, [to, from]) =>
  void to.write(e.resize(callHelper(e, checksumHelper("crc32c", from.size), to.read(4), from.read()), to.size));

export function addIntegerInstructions(table: Map<string, Semantics>): void {
  const trailingZeros = (e: Emitter, source: Varnode): Varnode => e.unary(Op.TZCOUNT, source);
  const swapped: Semantics = (e, [to, from = to]) =>
    void to.write(e.unary(Op.BYTE_SWAP, from.read(to.size || from.size)));
  table
    .set("SHL", plainShift(Op.INT_LEFT))
    .set("SHR", plainShift(Op.INT_RIGHT))
    .set("SAR", plainShift(Op.INT_SRIGHT))
    .set("SHLD", doubleShift(Op.INT_LEFT, Op.INT_RIGHT))
    .set("SHRD", doubleShift(Op.INT_RIGHT, Op.INT_LEFT))
    .set("ROL", rotation(true))
    .set("ROR", rotation(false))
    .set("RORX", (e, [to, from, count]) => void to.write(rotateRight(e, from.read(to.size), count.read(1))))
    .set("BSF", bitScan(trailingZeros, false))
    .set("TZCNT", bitScan(trailingZeros, true))
    .set(
      "LZCNT",
      bitScan((e, source) => e.unary(Op.LZCOUNT, source), true),
    )
    .set(
      "BSR",
      bitScan((e, source) => e.binary(Op.INT_XOR, e.unary(Op.LZCOUNT, source), source.size * 8 - 1), false),
    )
    .set("PDEP", scattering(true))
    .set("PEXT", scattering(false))
    .set("CRC32", checksum)
    .set("BSWAP", swapped)
    .set("MOVBE", swapped)
    .set("MULX", wideProduct)
    .set("BLSI", lowestBit(Op.INT_AND, true))
    .set("BLSR", lowestBit(Op.INT_AND, false))
    .set("BLSMSK", lowestBit(Op.INT_XOR, false))
    .set("BZHI", (e, [to, from, index]) => {
      const count = index.read(1);
      const isPastEnd = e.test(Op.INT_LESS, e.constant(to.size * 8 - 1, 1), count);
      return writeWithFlags(e, to, lowBits(e, from.read(to.size), count), isPastEnd);
    })
    .set("BEXTR", (e, [to, from, field]) => {
      const shifted = e.binary(Op.INT_RIGHT, from.read(to.size), field.read(1));
      return writeWithFlags(e, to, lowBits(e, shifted, field.read(1, 1)), 0);
    });
  for (const [holds, fails, test] of conditions()) {
    table.set(holds, conditionalMove(test)).set(
      fails,
      conditionalMove((e) => e.not(test(e))),
    );
  }
}
