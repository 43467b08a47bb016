import fc from "fast-check";
import { expect, test } from "vitest";
import { evaluate } from "../../src/pcode/evaluate.ts";
import { Op } from "../../src/pcode/opcode.ts";
import { RULES } from "../../src/simplify/rules/index.ts";
import { parseIdentity, Width } from "../../src/simplify/rules/pattern.ts";

// Small numbers, widths, sign bits and NaNs, so that guards hold and edges are met.
const EDGES = [0, 1, 2, 3, -1, -2, -3, 7, 8, 15, 16, 31, 32, 63, 64, 0x80, 0x7fff, 2 ** 31, 2 ** 63].map(BigInt);
const number = fc.oneof({ weight: 4, arbitrary: fc.constantFrom(...EDGES) }, fc.bigInt(0n, 2n ** 64n));
const widths = fc.constantFrom([2, 1], [4, 1], [4, 2], [8, 2], [8, 4]);
const SAMPLES = fc.sample(fc.tuple(widths, fc.array(number, { minLength: 26, maxLength: 26 })), {
  seed: 1,
  numRuns: 6000,
  unbiased: true,
});

function valueOfPattern(pattern, sizes, letters) {
  const size = sizes[pattern.width];
  if (pattern.kind === "number") return BigInt.asUintN(size * 8, BigInt(pattern.number));
  if (pattern.kind !== "operation")
    return BigInt.asUintN(pattern.width === Width.Boolean ? 1 : size * 8, letters[pattern.slot]);
  const inputs = pattern.operands.map((operand) => valueOfPattern(operand, sizes, letters));
  if (inputs.includes(undefined)) return undefined;
  return evaluate(
    pattern.opcode,
    size,
    pattern.opcode === Op.SUBPIECE ? [...inputs, 0n] : inputs,
    pattern.operands.map(({ width }) => sizes[width]),
  );
}

const leaves = (pattern) => (pattern.kind === "operation" ? pattern.operands.flatMap(leaves) : [pattern]);

test.each(RULES)("$name keeps the value", ({ identity, guard }) => {
  const { before, after } = parseIdentity(identity);
  const constants = leaves(before).filter(({ kind }) => kind === "constant");
  let tried = 0;
  for (const [[wide, narrow], letters] of SAMPLES) {
    const sizes = [wide, narrow, 1, 1];
    const [a, b, c] = [0, 1, 2].map((slot) =>
      BigInt.asUintN(8 * sizes[constants.find((leaf) => leaf.slot === slot)?.width ?? 0], letters[slot]),
    );
    const [bits, narrowBits] = [BigInt(wide * 8), BigInt(narrow * 8)];
    const facts = {
      a,
      b,
      c,
      bits,
      narrowBits,
      ones: 2n ** bits - 1n,
      sign: 2n ** (bits - 1n),
      narrowOnes: 2n ** narrowBits - 1n,
    };
    const expected = guard === undefined || guard(facts) ? valueOfPattern(before, sizes, letters) : undefined;
    if (expected === undefined) continue;
    expect(valueOfPattern(after, sizes, letters)).toBe(expected);
    if (++tried === 400) break;
  }
  expect(tried).toBeGreaterThan(0);
});
