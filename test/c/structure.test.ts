import { expect, test } from "vitest";
import { structure } from "../../src/c/structure.ts";

const int = { kind: "int", size: 4, isSigned: true };
const number = (value) => ({ kind: "integer", type: int, value: BigInt(value), isHex: false });
const variable = (name) => ({ kind: "local", type: int, local: { name, type: int } });
const call = (name) => ({ kind: "call", type: int, callee: variable(name), operands: [], call: 0 });
const negate = (operand) =>
  operand.operator === "!" ? operand.operand : { kind: "unary", type: int, operator: "!", operand };
const x = variable("x");

/** Each row is a block: its statement (`a` is `x = a()`, `-` is none), then its successors. */
function graphOf(rows) {
  const blocks = rows.map(() => ({}));
  for (const [index, [name, ...targets]] of rows.entries()) {
    const statements = name === "-" ? [] : [{ kind: "assign", target: x, value: call(name) }];
    let exit = { kind: "jump" };
    if (targets.length === 0) {
      exit = { kind: "end" };
      statements.push({ kind: "return", value: number(index) });
    } else if (targets.length === 2) {
      exit = { kind: "branch", condition: call(`c${index}`) };
    } else if (targets.length > 2) {
      const cases = targets.map((_, value) => [number(value)]);
      exit = { kind: "switch", value: call(`s${targets.length}_${index}`), cases };
    }
    Object.assign(blocks[index], { statements, exit, successors: targets.map((target) => blocks[target]) });
  }
  return blocks;
}

const structured = (blocks) => structure(blocks, negate, int);
const parse = (text) => graphOf(text.split(", ").map((row) => row.split(" ")));

function spell(node) {
  if (Array.isArray(node)) return node.map(spell).join(" ");
  const spellers = {
    integer: () => `${node.value}`,
    local: () => node.local.name,
    call: () => spell(node.callee),
    unary: () => `!${spell(node.operand)}`,
    binary: () => `(${spell(node.left)} ${node.operator} ${spell(node.right)})`,
    assign: () => `${spell(node.value)};`,
    return: () => `return ${spell(node.value)};`,
    if: () =>
      `if ${spell(node.condition)} { ${spell(node.whenTrue)} }` +
      (node.whenFalse.length > 0 ? ` else { ${spell(node.whenFalse)} }` : ""),
    while: () =>
      `while ${node.condition ? spell(node.condition) : 1}${node.step.length > 0 ? ` step ${spell(node.step)}` : ""}` +
      ` { ${spell(node.body)} }`,
    do: () => `do { ${spell(node.body)} } while ${spell(node.condition)};`,
    switch: () =>
      `switch { ${node.cases.map((arm) => `${arm.isDefault ? "default" : spell(arm.values)}: ${spell(arm.body)}`).join(" ")} }`,
    goto: () => `goto ${node.label.name};`,
    label: () => `${node.label.name}:`,
  };
  return spellers[node.kind]?.() ?? `${node.kind};`;
}

function randomOf(seed) {
  let state = seed;
  return (limit) => {
    state = (Math.imul(state, 1103515245) + 12345) >>> 0;
    return (state >>> 12) % limit;
  };
}

/** Lowers statements to a graph again, by C's rules. */
function lower(body) {
  const labels = new Map();
  const jump = (target, statements = []) => ({ statements, exit: { kind: "jump" }, successors: [target] });
  const branch = (condition, ...successors) => ({ statements: [], exit: { kind: "branch", condition }, successors });
  const labelled = (label) => labels.get(label.name) ?? labels.set(label.name, {}).get(label.name);
  const list = (statements, after, scope) => statements.reduceRight((next, one) => single(one, next, scope), after);
  function single(statement, next, scope) {
    switch (statement.kind) {
      case "if":
        return branch(
          statement.condition,
          list(statement.whenTrue, next, scope),
          list(statement.whenFalse, next, scope),
        );
      case "while":
      case "do": {
        const head = {};
        const step = jump(head, statement.step);
        const first = list(statement.body, step, { break: next, continue: step });
        Object.assign(head, statement.condition ? branch(statement.condition, first, next) : jump(first));
        return statement.kind === "do" ? first : head;
      }
      case "switch": {
        const successors = [next];
        for (const arm of statement.cases.toReversed()) {
          successors.unshift(list(arm.body, successors[0], { ...scope, break: next }));
        }
        const exit = { kind: "switch", value: statement.value, cases: statement.cases.map((arm) => arm.values) };
        return { statements: [], exit, successors, otherwise: statement.cases.findIndex((arm) => arm.isDefault) };
      }
      case "break":
      case "continue":
        return scope[statement.kind];
      case "goto":
        return labelled(statement.label);
      case "label":
        return Object.assign(labelled(statement.label), jump(next));
      default:
        return jump(next, [statement]);
    }
  }
  return list(body, null, {});
}

/** The calls that a run makes and what it returns, when the seed decides what each call gives. */
function pathOf(entry, seed, length) {
  const random = randomOf(seed);
  const path = [];
  function value(expression) {
    if (expression.kind === "integer") return Number(expression.value);
    if (expression.operator === "!") return Number(!value(expression.operand));
    if (expression.operator === "&&") return value(expression.left) && value(expression.right);
    if (expression.operator === "||") return value(expression.left) || value(expression.right);
    const name = spell(expression);
    path.push(name);
    return random(Number(/^s(\d+)/.exec(name)?.[1] ?? 2));
  }
  let block = entry;
  for (let steps = 0; path.length < length && steps < length * 50; steps++) {
    for (const statement of block.statements) {
      const result = value(statement.value);
      if (statement.kind === "return") return [...path, result].slice(0, length);
    }
    const { exit } = block;
    let side = 0;
    if (exit.kind === "branch") side = value(exit.condition) ? 0 : 1;
    if (exit.kind === "switch") {
      const chosen = value(exit.value);
      side = exit.cases.findIndex((values) => values.some((one) => value(one) === chosen));
      if (side < 0) side = block.otherwise;
    }
    block = block.successors.at(side);
  }
  return path.slice(0, length);
}

function expectSamePaths(rows, runs, length) {
  const blocks = graphOf(rows);
  const body = structured(blocks);
  const lowered = lower(body);
  for (let seed = 1; seed <= runs; seed++) {
    expect(pathOf(lowered, seed, length).join()).toBe(pathOf(blocks[0], seed, length).join());
  }
  return body;
}

test.each([
  ["if and else", "- 1 2, a 3, b 3, d", "if c0 { a; } else { b; } d; return 3;"],
  ["&& and ||", "- 1 2, - 3 2, - 3 4, a 4, b", "if ((c0 && c1) || c2) { a; } b; return 4;"],
  ["while", "- 1 2, a 0, b", "while c0 { a; } b; return 2;"],
  ["do", "a 0 1, b", "do { a; } while c0; b; return 1;"],
  ["break", "- 1 3, a 3 2, b 0, d", "while c0 { a; if c1 { break; } b; } d; return 3;"],
  ["return from a loop", "- 1 3, a 2 0, -, -", "while c0 { a; if c1 { return 2; } } return 3;"],
  [
    "continue with a step",
    "- 1 6, - 2 4, a 5 3, b 4, d 5, e 0, -",
    "while c0 step e; { if c1 { a; if c2 { continue; } b; } d; } return 6;",
  ],
  ["fall-through", "- 1 2 3, a 2, b 4, d 4, e", "switch { 0: a; 1: b; break; default: d; break; } e; return 4;"],
  ["an endless loop", "- 1, - 0", "while 1 {  }"],
  ["a loop with two entries", "- 1 2, a 2, b 1", "if !c0 { goto label_2; } label_1: a; label_2: b; goto label_1;"],
])("%s", (_, graph, expected) => {
  expect(spell(structured(parse(graph)))).toBe(expected);
});

test("a range check becomes the default, unless it keeps a case out", () => {
  function guarded(bound) {
    const blocks = parse("- 5 1, - 2 3 4, a 6, b 6, d 6, e 6, f");
    blocks[0].exit.condition = { kind: "binary", type: int, operator: ">", left: x, right: number(bound) };
    blocks[1].exit.value = x;
    return spell(structured(blocks));
  }
  expect(guarded(2)).toBe("switch { 0: a; break; 1: b; break; 2: d; break; default: e; break; } f; return 6;");
  expect(guarded(1)).toMatch(/^if \(x > 1\)/);
});

test("a result that is set and then returned is returned at once", () => {
  const blocks = parse("- 1 2, a 3, b 3, -");
  blocks[3].statements = [{ kind: "return", value: x }];
  expect(spell(structured(blocks))).toBe("if c0 { return a; } return b;");
});

test("random graphs and their structured form take the same path", () => {
  const random = randomOf(1);
  for (let round = 0; round < 4000; round++) {
    const count = 2 + random(round % 4 === 0 ? 40 : 10);
    const rows = Array.from({ length: count }, (_, index) => {
      const target = () => (random(5) === 0 ? random(count) : Math.min(count - 1, index + 1 + random(4)));
      const ways = index === count - 1 ? 0 : [0, 1, 1, 1, 2, 2, 2, 2, 2, 3, 5][random(11)];
      return [random(2) ? "-" : `b${index}`, ...Array.from({ length: ways }, target)];
    });
    expectSamePaths(rows, 6, 60);
  }
}, 60_000);

function depthOf(statements) {
  const lists = (one) => [one.whenTrue, one.whenFalse, one.body, ...(one.cases ?? []).map((arm) => arm.body)];
  return statements.flatMap(lists).reduce((most, list) => (list ? Math.max(most, 1 + depthOf(list)) : most), 0);
}

const DEEP = 10_000;
test.each([
  ["ifs", 2 * DEEP, (i) => (i < DEEP ? [i + 1, 2 * DEEP - i] : [i + 1])],
  ["loops", 2 * DEEP, (i) => (i < DEEP ? [i + 1] : [2 * DEEP - 1 - i, i + 1])],
  ["switches", 2 * DEEP, (i) => (i < DEEP ? [i + 1, i + 1, 2 * DEEP - i] : [i + 1])],
  ["blocks in a row", 100_000, (i) => [i + 1]],
  ["exits to one place", 100_000, (i) => [i + 1, 100_000]],
])(
  "very many %s keep their path and a bounded depth",
  (_, count, targets) => {
    const rows = Array.from({ length: count }, (_, index) => [`b${index}`, ...targets(index)]);
    expect(depthOf(expectSamePaths([...rows, ["end"]], 2, 30_000))).toBeLessThan(127);
  },
  60_000,
);

test("a merged condition has at most 16 terms", () => {
  const rows = Array.from({ length: 1000 }, (_, index) => ["-", index + 1, 1001]);
  const conditions = spell(expectSamePaths([...rows, ["a", 1001], ["b"]], 4, 100)).split("if ");
  expect(Math.max(...conditions.map((text) => text.split("&&").length))).toBe(16);
});
