// Checksums, cryptography, dot products, and the saturating and complex arithmetic that the data leaves opaque.
import { Op } from "../../pcode/opcode.ts";
import type { Varnode } from "../../pcode/raw.ts";
import { BLOCK_OPERATIONS, carrylessProducts, checksumStep } from "../arm/cryptography.ts";
import { integerLanes, type LaneFunction, saturate } from "../arm/lane-arithmetic.ts";
import type { Emitter } from "../emitter.ts";
import { assemblyHelper, callHelper } from "../helpers/helper.ts";
import { parity } from "../helpers/sha.ts";
import type { Operand } from "./operands.ts";
import { inPieces, lane, read, readLanes, type Semantics, type Table, write, writeLanes } from "./registers.ts";
import { lanewise, lengthening, narrowing } from "./shapes.ts";

export function addChecksums(table: Table): void {
  for (const name of ["b", "h", "w", "x"].flatMap((size) => [`crc32${size}`, `crc32c${size}`])) {
    table.set(name, (e, [to, a, b]) => {
      const crc = checksumStep(e, name, read(e, a), read(e, b));
      return crc !== undefined && write(e, to, crc);
    });
  }
}

function wholeLanes(e: Emitter, { register }: Operand, size: number): Varnode[] {
  return Array.from({ length: 16 / size }, (_, index) => lane(e, register, size, index));
}

function onPieces(compute: LaneFunction): Semantics {
  return (e, operands, word) =>
    lanewise(compute)(
      e,
      operands.map((operand) => (operand.kind === "vector" ? inPieces(operand) : operand)),
      word,
    );
}

function addCryptography(table: Table): void {
  for (const [name, { laneSize, compute }] of BLOCK_OPERATIONS) {
    table.set(name, (e, operands) =>
      writeLanes(e, operands[0], compute(e, ...operands.map((operand) => wholeLanes(e, operand, laneSize)))),
    );
  }
  const longProducts: Semantics = (e, [to, a, b]) => {
    const [first, second] = [a, b].map((operand) => readLanes(e, operand).slice(-8 / operand.size));
    return writeLanes(e, to, carrylessProducts(e, first, second));
  };
  const rotateLeft = (e: Emitter, value: Varnode, count: number | Varnode): Varnode =>
    e.binary(Op.INT_ROTATE, value, count);
  const lanes: Record<string, Semantics> = {
    pmull: longProducts,
    pmull2: longProducts,
    pmul: lanewise((e, a, b) => e.resize(carrylessProducts(e, [a], [b])[0], 1)),
    sha1h: lanewise((e, a) => rotateLeft(e, a, 30)),
    eor3: onPieces(parity),
    bcax: onPieces((e, a, b, c) => parity(e, a, e.binary(Op.INT_AND, b, e.unary(Op.INT_NEGATE, c)))),
    rax1: lanewise((e, a, b) => parity(e, a, rotateLeft(e, b, 1))),
    xar: lanewise((e, a, b, count) => rotateLeft(e, parity(e, a, b), e.unary(Op.INT_2COMP, count))),
  };
  for (const [name, semantics] of Object.entries(lanes)) table.set(name, semantics);
}

/** Adds four products of bytes to each word. An indexed operand is one group of four. */
function dotProduct(isFirstSigned: boolean, isSecondSigned: boolean): Semantics {
  return (e, [to, a, b], word) => {
    const isIndexed = ((word >> 24) & 1) === 1;
    const group = ((word >> 10) & 2) + ((word >> 21) & 1);
    const sums = readLanes(e, to).map((start, index) =>
      [0, 1, 2, 3].reduce((sum, place) => {
        const first = e.resize(lane(e, a.register, 1, index * 4 + place), 4, isFirstSigned);
        const second = e.resize(lane(e, b.register, 1, (isIndexed ? group : index) * 4 + place), 4, isSecondSigned);
        return e.binary(Op.INT_ADD, sum, e.binary(Op.INT_MULT, first, second));
      }, start),
    );
    return writeLanes(e, to, sums);
  };
}

function wideProduct(e: Emitter, a: Varnode, b: Varnode): Varnode {
  return e.binary(Op.INT_MULT, e.resize(a, a.size * 2, true), e.resize(b, a.size * 2, true));
}

/** The high half of twice the product. */
function doubledHigh(isRounded: boolean): LaneFunction {
  return (e, a, b) => {
    const bits = a.size * 8;
    const product = e.binary(Op.INT_ADD, wideProduct(e, a, b), isRounded ? 2 ** (bits - 2) : 0);
    return e.resize(saturate(e, e.binary(Op.INT_SRIGHT, product, bits - 1), bits, true, true), a.size);
  };
}

function addSaturating(table: Table): void {
  const signed = integerLanes(true);
  const doubledLong: LaneFunction = (e, a, b) => {
    const product = wideProduct(e, a, b);
    return signed.saturatingAdd(e, product, product);
  };
  const negated: LaneFunction = (e, a) => signed.saturatingSubtract(e, e.constant(0, a.size), a);
  table.set("sqdmulh", lanewise(doubledHigh(false))).set("sqrdmulh", lanewise(doubledHigh(true)));
  table.set("sqneg", lanewise(negated));
  table.set(
    "sqabs",
    lanewise((e, a) => e.select(e.isNegative(a), negated(e, a), a)),
  );

  const bothHalves: Record<string, Semantics> = {
    sqdmull: lengthening(doubledLong),
    sqdmlal: lengthening((e, sum, a, b) => signed.saturatingAdd(e, sum, doubledLong(e, a, b)), true),
    sqdmlsl: lengthening((e, sum, a, b) => signed.saturatingSubtract(e, sum, doubledLong(e, a, b)), true),
  };
  for (const [name, fromSigned, toSigned] of [
    ["sq*n", true, true],
    ["uq*n", false, false],
    ["sq*un", true, false],
  ] as const) {
    const { shiftRight, roundingShiftRight } = integerLanes(fromSigned);
    for (const [kind, shift] of Object.entries({ shr: shiftRight, rshr: roundingShiftRight })) {
      bothHalves[name.replace("*", kind)] = narrowing((e, a, count) =>
        saturate(e, shift(e, a, count), a.size * 4, fromSigned, toSigned),
      );
    }
  }
  for (const [name, semantics] of Object.entries(bothHalves)) table.set(name, semantics).set(`${name}2`, semantics);
}

/** Each pair of lanes is a complex number, which the last operand turns by some quarters. */
function addComplex(table: Table): void {
  const turned = (e: Emitter, lanes: readonly Varnode[], index: number, degrees: number): Varnode => {
    const quarters = degrees / 90;
    const part = lanes[index ^ (quarters & 1)];
    const isNegated = index & 1 ? quarters >= 2 : quarters === 1 || quarters === 2;
    return isNegated ? e.unary(Op.FLOAT_NEG, part) : part;
  };
  table.set("fcadd", (e, [to, a, b, turn]) => {
    const sums = readLanes(e, a).map((part, at) =>
      e.binary(Op.FLOAT_ADD, part, turned(e, readLanes(e, b), at, turn.value)),
    );
    return writeLanes(e, to, sums);
  });
  table.set("fcmla", (e, [to, a, b, turn]) => {
    if (b.kind !== "vector") return false;
    const sums = readLanes(e, to).map((sum, at) => {
      const factor = readLanes(e, a)[(at & ~1) + ((turn.value / 90) & 1)];
      return e.op(Op.FLOAT_FMA, sum.size, factor, turned(e, readLanes(e, b), at, turn.value), sum);
    });
    return writeLanes(e, to, sums);
  });
}

/** Estimates of reciprocals and their steps have tables and special cases of their own, so each is the instruction. */
function addEstimates(table: Table): void {
  for (const name of ["frecpe", "frsqrte", "frecps", "frsqrts", "fmulx", "frecpx"]) {
    const compute: LaneFunction = (e, ...inputs) => {
      const { size } = inputs[0];
      const [type, letter] = size === 4 ? ["float", "s"] : ["double", "d"];
      const parameters = inputs.map((_, at) => `${type} ${"xy"[at]}`).join(", ");
      const text = `${name} ${[0, 1, 2]
        .slice(0, inputs.length + 1)
        .map((at) => `%${letter}${at}`)
        .join(", ")}`;
      const helper = assemblyHelper(`${type} ${name}${size * 8}(${parameters})`, text, ["=w", "w", "w"], {
        evaluate: (x) => x,
      });
      return callHelper(e, helper, ...inputs);
    };
    table.set(name, (e, operands, word) => operands[0].size > 2 && lanewise(compute)(e, operands, word));
  }
}

export function addExtensions(table: Table): void {
  addCryptography(table);
  table.set("sdot", dotProduct(true, true)).set("udot", dotProduct(false, false));
  table.set("usdot", dotProduct(false, true)).set("sudot", dotProduct(true, false));
  addSaturating(table);
  addComplex(table);
  addEstimates(table);
}
