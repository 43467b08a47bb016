import fc from "fast-check";
import { expect, test } from "vitest";
import { StatementBlock } from "../../src/c/structure/graph.ts";
import { structure } from "../../src/c/structure/structure.ts";
import { Operators } from "../../src/c/tree/operators.ts";
import { interpretC } from "../../src/verify/interpret-c.ts";

const model = { intSize: 4, pointerSize: 8 };
const c = new Operators(model);
const x = { kind: "local", type: c.int, local: { name: "x", type: c.int } };
const number = (value) => c.integer(BigInt(value));
const MAX_VISITS = 40;

/** A block may call out, which gives `x` a new value; its exit is chosen by bits of `x`. */
const rows = fc.integer({ min: 2, max: 12 }).chain((count) =>
  fc.array(
    fc.record({
      calls: fc.boolean(),
      targets: fc.uniqueArray(fc.integer({ min: 1, max: count - 1 }), { maxLength: 4 }),
    }),
    { minLength: count, maxLength: count },
  ),
);
const drawn = (visits) => Math.imul(visits + 1, 0x9e3779b1) >>> 8;

function walk(graph) {
  const trace = [];
  for (let at = 0, value = 0, steps = 0; trace.length < MAX_VISITS; steps++) {
    if (steps > 2000) return null;
    const { calls, targets } = graph[at];
    if (calls) value = drawn(trace.push(at));
    if (targets.length === 0) return trace.length < MAX_VISITS ? [...trace, `return ${at}`] : trace;
    at = targets[(value >> at) % targets.length];
  }
  return trace;
}

function blocksOf(graph) {
  const blocks = graph.map(() => new StatementBlock());
  for (const [at, { calls, targets }] of graph.entries()) {
    const block = blocks[at];
    const value = c.arithmetic("%", c.shift(">>", x, number(at)), number(targets.length));
    block.statements = [];
    if (calls)
      block.statements.push({
        kind: "assign",
        target: x,
        value: { kind: "call", type: c.int, callee: number(at), operands: [] },
      });
    if (targets.length === 0) block.statements.push({ kind: "return", value: number(at) });
    block.successors = targets.map((target) => blocks[target]);
    const exits = [
      { kind: "end" },
      { kind: "jump" },
      { kind: "branch", condition: c.compare("==", value, number(0)), terms: 1 },
    ];
    block.exit = exits[targets.length] ?? { kind: "switch", value, cases: targets.map((_, index) => [number(index)]) };
  }
  return blocks;
}

test("any graph and its structured form take the same path", () => {
  const property = fc.property(rows, (graph) => {
    const expected = walk(graph);
    fc.pre(expected !== null);
    const tree = { model, type: { returnType: c.int }, parameters: [x.local], body: structure(blocksOf(graph), c) };
    const trace = [];
    const call = (target) => {
      if (trace.push(Number(target)) === MAX_VISITS) throw trace;
      return BigInt(drawn(trace.length));
    };
    try {
      trace.push(`return ${interpretC(tree, [0n], { call })}`);
    } catch (thrown) {
      if (thrown !== trace) throw thrown;
    }
    expect(trace).toEqual(expected);
  });
  fc.assert(property, { seed: 1, numRuns: 4000 });
});
