// Whatever the builder folds, the value stays that of the operations which it was given.
import fc from "fast-check";
import { expect, test } from "vitest";
import { Graph, NONE } from "../../src/ir/graph.ts";
import { evaluate } from "../../src/pcode/evaluate.ts";
import { Op } from "../../src/pcode/opcode.ts";
import { Builder } from "../../src/simplify/builder.ts";

const EDGES = [0, 1, 2, 7, 8, 16, 31, -1, -2, 0x7f, 0x80, 0xff, 0xff00, 2 ** 31 - 1, 2 ** 31].map(BigInt);
const number = fc.constantFrom(...EDGES);
const node = (opcode, size, ...operands) => ({ opcode, size, operands });
const constant = (size, value) => ({ opcode: Op.CONSTANT, size, value: BigInt.asUintN(8 * size, value) });
const ARITHMETIC = [Op.INT_ADD, Op.INT_SUB, Op.INT_MULT, Op.INT_AND, Op.INT_OR, Op.INT_XOR];
const SHIFTS = [Op.INT_LEFT, Op.INT_RIGHT, Op.INT_SRIGHT];

/** The conditions that processors make from the flags of `x - y`. */
function conditionsOf(x, y) {
  const difference = node(Op.INT_SUB, 4, x, y);
  const zero = node(Op.INT_EQUAL, 1, difference, constant(4, 0n));
  const carry = node(Op.INT_LESS, 1, x, y);
  const less = node(
    Op.INT_NOTEQUAL,
    1,
    node(Op.INT_SBORROW, 1, x, y),
    node(Op.INT_SLESS, 1, difference, constant(4, 0n)),
  );
  const not = (condition) => node(Op.BOOL_NEGATE, 1, condition);
  return [carry, less].flatMap((order) => [
    order,
    not(zero),
    node(Op.BOOL_OR, 1, order, zero),
    node(Op.BOOL_AND, 1, not(order), not(zero)),
  ]);
}

const { word } = fc.letrec((tie) => ({
  word: fc.oneof(
    { maxDepth: 4, depthIdentifier: "word" },
    fc.nat(1).map((extra) => ({ opcode: Op.INPUT, size: 4, extra })),
    number.map((value) => constant(4, value)),
    fc.tuple(fc.constantFrom(...ARITHMETIC), tie("word"), tie("word")).map(([opcode, a, b]) => node(opcode, 4, a, b)),
    fc
      .tuple(fc.constantFrom(...SHIFTS), tie("word"), number)
      .map(([opcode, a, n]) => node(opcode, 4, a, constant(4, n))),
    fc.tuple(fc.constantFrom(Op.INT_ZEXT, Op.INT_SEXT), tie("half")).map(([opcode, half]) => node(opcode, 4, half)),
    fc.tuple(tie("half"), tie("half")).map((halves) => node(Op.PIECE, 4, ...halves)),
    fc.tuple(tie("word"), tie("word"), fc.nat(7)).map(([x, y, at]) => node(Op.INT_ZEXT, 4, conditionsOf(x, y)[at])),
  ),
  half: fc.tuple(tie("word"), fc.nat(2)).map(([whole, extra]) => ({ ...node(Op.SUBPIECE, 2, whole), extra })),
}));

function build(builder, { opcode, size, value, extra = 0, operands }) {
  if (opcode === Op.CONSTANT) return builder.constant(size, value);
  if (opcode === Op.INPUT) return builder.leaf(opcode, size, extra);
  const [a, b = NONE] = operands.map((operand) => build(builder, operand));
  return builder.make(opcode, size, a, b, NONE, extra);
}

function treeOf(graph, value) {
  const operands = [0, 1, 2].map((at) => graph.operand(value, at)).filter((operand) => operand !== NONE);
  if (graph.isConstant(value)) return constant(graph.size(value), graph.number(value));
  const made = node(graph.opcode(value), graph.size(value), ...operands.map((operand) => treeOf(graph, operand)));
  return { ...made, extra: graph.extra(value) };
}

function run({ opcode, size, value, extra, operands }, inputs) {
  if (opcode === Op.CONSTANT) return value;
  if (opcode === Op.INPUT) return BigInt.asUintN(32, inputs[extra]);
  const numbers = operands.map((operand) => run(operand, inputs));
  const sizes = operands.map((operand) => operand.size);
  return evaluate(opcode, size, opcode === Op.SUBPIECE ? [...numbers, BigInt(extra)] : numbers, sizes);
}

test("a folded value is the same number", () => {
  const states = fc.array(fc.tuple(number, number), { minLength: 6, maxLength: 6 });
  const property = fc.property(word, states, (tree, samples) => {
    const graph = new Graph();
    const folded = treeOf(graph, build(new Builder(graph), tree));
    for (const inputs of samples) expect(run(folded, inputs)).toBe(run(tree, inputs));
  });
  fc.assert(property, { seed: 1, numRuns: 1500 });
});
