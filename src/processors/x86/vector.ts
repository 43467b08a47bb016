import { Op } from "../../pcode/opcode.ts";
import type { Varnode } from "../../pcode/raw.ts";
import type { Emitter } from "../emitter.ts";

/** The lanes of the result, from the destination's old value and the sources, as the data passes them. */
type VectorOperation = (e: Emitter, inputs: readonly Varnode[]) => Varnode[];
type LaneOperation = (e: Emitter, a: Varnode, b: Varnode) => Varnode;

export function lanes(e: Emitter, vector: Varnode, size: number): Varnode[] {
  return Array.from({ length: vector.size / size }, (_, index) => e.snapshot(e.part(vector, index * size, size)));
}

export function writeLanes(e: Emitter, vector: Varnode, values: readonly Varnode[]): void {
  values.forEach((value, index) => {
    e.copy(e.part(vector, index * value.size, value.size), value);
  });
}

function lanewise(size: number, compute: LaneOperation): VectorOperation {
  return (e, [first, second]) => {
    const others = lanes(e, second, size);
    return lanes(e, first, size).map((lane, index) => compute(e, lane, others[index]));
  };
}

/** Clamps a signed value to a narrower lane. */
function saturate(e: Emitter, value: Varnode, size: number, isSigned: boolean): Varnode {
  const highest = e.constant(2 ** (size * 8 - Number(isSigned)) - 1, value.size);
  const lowest = e.constant(isSigned ? -(2 ** (size * 8 - 1)) : 0, value.size);
  const raised = e.select(e.test(Op.INT_SLESS, value, lowest), lowest, value);
  return e.resize(e.select(e.test(Op.INT_SLESS, highest, value), highest, raised), size);
}

function widened(e: Emitter, opcode: Op, a: Varnode, b: Varnode, isSigned: boolean): Varnode {
  return e.binary(opcode, e.resize(a, 4, isSigned), e.resize(b, 4, isSigned));
}

function saturating(opcode: Op, size: number, isSigned: boolean): VectorOperation {
  return lanewise(size, (e, a, b) => saturate(e, widened(e, opcode, a, b, isSigned), size, isSigned));
}

function highProduct(isSigned: boolean): VectorOperation {
  return lanewise(2, (e, a, b) => e.resize(e.binary(Op.INT_RIGHT, widened(e, Op.INT_MULT, a, b, isSigned), 16), 2));
}

function average(size: number): VectorOperation {
  return lanewise(size, (e, a, b) =>
    e.resize(e.binary(Op.INT_RIGHT, e.binary(Op.INT_ADD, widened(e, Op.INT_ADD, a, b, false), 1), 1), size),
  );
}

function packing(size: number): VectorOperation {
  return (e, [first, second]) =>
    [...lanes(e, first, size), ...lanes(e, second, size)].map((lane) => saturate(e, lane, size / 2, true));
}

function shuffleWords(firstWord: number): VectorOperation {
  return (e, [, source, order]) =>
    lanes(e, source, 2).map((word, index, words) => {
      const place = index - firstWord;
      return place < 0 || place > 3 ? word : words[firstWord + ((Number(order.offset) >> (place * 2)) & 3)];
    });
}

/** Every lane shifts by the low 64 bits of the count. */
export function shifting(opcode: Op, size: number): VectorOperation {
  return (e, [vector, count]) => {
    const amount = e.snapshot(e.part(count, 0, Math.min(count.size, 8)));
    return lanes(e, vector, size).map((lane) => e.binary(opcode, lane, amount));
  };
}

function signBits(size: number): VectorOperation {
  return (e, [, source]) => [
    lanes(e, source, size)
      .map((lane, index) => e.binary(Op.INT_LEFT, e.resize(e.test(Op.INT_SLESS, lane, 0), 4), index))
      .reduce((bits, bit) => e.binary(Op.INT_OR, bits, bit)),
  ];
}

const multiplyAndAdd: VectorOperation = (e, inputs) => {
  const products = lanewise(2, (_, a, b) => widened(e, Op.INT_MULT, a, b, true))(e, inputs);
  return products.flatMap((product, index) =>
    index % 2 === 0 ? [e.binary(Op.INT_ADD, product, products[index + 1])] : [],
  );
};

const sumOfDistances: VectorOperation = (e, inputs) => {
  const distances = lanewise(1, (_, a, b) =>
    e.resize(e.select(e.test(Op.INT_LESS, a, b), e.binary(Op.INT_SUB, b, a), e.binary(Op.INT_SUB, a, b)), 8),
  )(e, inputs);
  const sumFrom = (start: number): Varnode =>
    distances.slice(start, start + 8).reduce((sum, distance) => e.binary(Op.INT_ADD, sum, distance));
  return Array.from({ length: distances.length / 8 }, (_, index) => sumFrom(index * 8));
};

/** The SSE2 instructions that the data leaves opaque, by the name of their user op. */
export function opaqueVectorOperations(): Map<string, VectorOperation> {
  const table = new Map<string, VectorOperation>([
    ["pshuflw", shuffleWords(0)],
    ["pshufhw", shuffleWords(4)],
    ["packssdw", packing(4)],
    ["packsswb", packing(2)],
    ["psllw", shifting(Op.INT_LEFT, 2)],
    ["psraw", shifting(Op.INT_SRIGHT, 2)],
    ["pmulhw", highProduct(true)],
    ["pmulhuw", highProduct(false)],
    ["pmaddwd", multiplyAndAdd],
    ["psadbw", sumOfDistances],
  ]);
  for (const [suffix, size] of [
    ["b", 1],
    ["w", 2],
  ] as const) {
    table.set(`pavg${suffix}`, average(size));
    for (const [name, opcode] of [
      ["padd", Op.INT_ADD],
      ["psub", Op.INT_SUB],
    ] as const) {
      table
        .set(`${name}s${suffix}`, saturating(opcode, size, true))
        .set(`${name}us${suffix}`, saturating(opcode, size, false));
    }
  }
  for (const [suffix, size] of [
    ["ps", 4],
    ["pd", 8],
  ] as const) {
    table.set(
      `div${suffix}`,
      lanewise(size, (e, a, b) => e.binary(Op.FLOAT_DIV, a, b)),
    );
    table.set(
      `sqrt${suffix}`,
      lanewise(size, (e, _, b) => e.unary(Op.FLOAT_SQRT, b)),
    );
    table.set(
      `min${suffix}`,
      lanewise(size, (e, a, b) => e.select(e.test(Op.FLOAT_LESS, a, b), a, b)),
    );
    table.set(
      `max${suffix}`,
      lanewise(size, (e, a, b) => e.select(e.test(Op.FLOAT_LESS, b, a), a, b)),
    );
    table.set(`movmsk${suffix}`, signBits(size));
  }
  return table;
}
