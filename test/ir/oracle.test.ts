import { expect, test } from "vitest";
import { computeDominators, reversePostorder } from "../../src/ir/dominators.ts";
import { link } from "../../src/ir/edges.ts";
import { Block, Exit, emptyFunction } from "../../src/ir/function.ts";
import { Graph, NONE } from "../../src/ir/graph.ts";
import { interpretIr } from "../../src/ir/interpret.ts";
import { printIr } from "../../src/ir/print.ts";
import { verifyIr } from "../../src/ir/verify.ts";
import { Op } from "../../src/pcode/opcode.ts";

/** Euclid's algorithm on two stack arguments. It stores the result at FRAME and returns it. */
function euclid() {
  const graph = new Graph();
  const pure = (opcode, size, a = NONE, b = NONE, extra = 0) => graph.intern(opcode, size, a, b, NONE, extra);
  const [entry, head, body, exit] = [0n, 4n, 8n, 12n].map((address) => new Block(address));
  link(entry, head);
  link(head, body);
  link(head, exit);
  link(body, head);
  const a = graph.createWithList(Op.MULTIEQUAL, 4, [pure(Op.INPUT, 4)]);
  const b = graph.createWithList(Op.MULTIEQUAL, 4, [pure(Op.INPUT, 4, NONE, NONE, 1)]);
  const rest = graph.create(Op.INT_REM, 4, a, b, 0);
  graph.list(a).push(b);
  graph.list(b).push(rest);
  head.phis = [b, a];
  head.exit = Exit.Branch;
  head.condition = pure(Op.INT_NOTEQUAL, 1, b, graph.literal(Op.CONSTANT, 4, 0n));
  body.ops = [rest];
  exit.ops = [graph.create(Op.STORE, 0, pure(Op.FRAME, 4), a, 0), graph.createWithList(Op.RETURN, 0, [a])];
  exit.exit = Exit.Return;
  const blocks = reversePostorder(entry, [entry, head, body, exit]);
  computeDominators(blocks);
  const inputs = [0, 4].map((offset) => ({ kind: "stack", offset, size: 4 }));
  const fn = { ...emptyFunction(graph, { spaces: [{ name: "ram" }] }), blocks, inputs };
  return { fn, graph, pure, entry, head, body, exit, a, b, rest };
}

function run(fn, values, blockLimit = 1000) {
  const stores = [];
  const memory = { store: (_, address, size, value) => stores.push([address, size, value]) };
  const input = (storage) => values[storage.offset / 4];
  return { ...interpretIr(fn, { frame: 0x100n, memory, input, blockLimit }), stores };
}

test("the graph prints", () => {
  expect(printIr(euclid().fn)).toMatchInlineSnapshot(`
    "b0 at 0x0:
      v1:4 = INPUT [stack+4:4]
      v2:4 = INPUT [stack+0:4]
      goto b1
    b1 at 0x4 from b0, b3:
      v3:4 = MULTIEQUAL v1, v9
      v4:4 = MULTIEQUAL v2, v3
      v5:1 = INT_NOTEQUAL v3, 0x0:4
      if v5 goto b3 else b2
    b2 at 0xc from b1:
      v6:4 = FRAME
      v7 = STORE [ram] v6, v4
      v8 = RETURN v4
    b3 at 0x8 from b1:
      v9:4 = INT_REM [pinned] v4, v3
      goto b1
    "
  `);
});

test("phis take their values at once, and pure values follow them", () => {
  expect(run(euclid().fn, [84n, 36n])).toEqual({
    kind: "return",
    values: [12n],
    sizes: [4],
    stores: [[0x100n, 4, 12n]],
  });
});

test("a run ends at its limit, and at a division by zero", () => {
  const { fn, graph, head } = euclid();
  expect(run(fn, [84n, 36n], 3).kind).toBe("limit");
  graph.replace(head.condition, graph.literal(Op.CONSTANT, 1, 1n));
  expect(run(fn, [84n, 36n]).kind).toBe("stop");
});

test("a call gets its operands and gives its results", () => {
  const { fn, graph, exit, a } = euclid();
  const call = graph.createWithList(Op.CALL, 0, [graph.literal(Op.ADDRESS, 4, 0x40n), a]);
  const result = graph.create(Op.RESULT, 4, call, NONE, 1);
  exit.ops = [call, result, graph.createWithList(Op.RETURN, 0, [result])];
  const outcome = interpretIr(fn, { input: () => 5n, call: (_, target, [first]) => [0n, target + first] });
  expect(outcome.values).toEqual([0x45n]);
});

test("an expression 50,000 deep verifies, prints and runs", () => {
  const { fn, graph, pure, exit, a } = euclid();
  let sum = a;
  for (let step = 0; step < 50_000; step++) sum = pure(Op.INT_ADD, 4, sum, a);
  graph.setList(exit.ops[1], [sum]);
  verifyIr(fn, "deep");
  expect(printIr(fn).match(/INT_ADD/g)).toHaveLength(50_000);
  expect(run(fn, [4n, 2n]).values).toEqual([100_002n]);
}, 30_000);

test.each([
  ["predecessors of", ({ body }) => body.predecessors.pop()],
  ["well-formed Return", ({ exit }) => exit.ops.pop()],
  ["1 inputs for 2 edges", ({ graph, a }) => graph.list(a).pop()],
  ["dominator tree is stale", ({ exit, entry }) => Object.assign(exit, { dominator: entry })],
  ["operands of sizes (4, 2)", ({ graph, rest }) => graph.setOperand(rest, 1, graph.literal(Op.CONSTANT, 2, 1n))],
  ["stands in no block", ({ body }) => body.ops.pop()],
  ["does not dominate", ({ graph, pure, exit, rest }) => graph.setList(exit.ops[1], [pure(Op.INT_2COMP, 4, rest)])],
  [
    "depends on itself",
    ({ graph, pure, head }) => graph.replace(head.condition, pure(Op.BOOL_NEGATE, 1, head.condition)),
  ],
])("the verifier finds: %s", (message, damage) => {
  const parts = euclid();
  verifyIr(parts.fn, "sound");
  damage(parts);
  expect(() => verifyIr(parts.fn, "faulty")).toThrow(message);
  expect(() => verifyIr(parts.fn, "faulty")).toThrow('pass "faulty"');
});
