import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Command } from "commander";
import { expect, test, vi } from "vitest";
import { addVerify } from "../../src/cli/verify.ts";
import { scratch, session } from "../support/engine.ts";

const planted = vi.hoisted(() => ({ change: (subject) => subject }));
vi.mock("../../src/verify/subject.ts", async (original) => {
  const { subjectOf } = await original();
  return { subjectOf: (...given) => planted.change(subjectOf(...given)) };
});

const SOURCE = join(import.meta.dirname, "subject.c");
const DECLARATIONS = "int lookup(int, int *); void report(int); int choose(unsigned, int);";
const binaries = new Map();

function binaryFor(triple) {
  if (!binaries.has(triple)) {
    const output = join(scratch, `${triple}.so`);
    execFileSync(`${triple}-gcc`, ["-O2", "-shared", "-fPIC", "-nostdlib", SOURCE, "-o", output]);
    binaries.set(triple, session.loadBinary(readFileSync(output), { declarations: DECLARATIONS }));
  }
  return binaries.get(triple);
}

/** A copy of the statements in which each node for which `edit` gives something is replaced. */
function edited(node, edit) {
  if (Array.isArray(node)) return (edit(node) ?? node).map((item) => edited(item, edit));
  if (typeof node?.kind !== "string" && node?.body === undefined) return node;
  const entries = Object.entries(node).map(([key, part]) => [key, key === "type" ? part : edited(part, edit)]);
  return edit(node) ?? Object.fromEntries(entries);
}

async function verifyWith(name, edit, triple = "x86_64-linux-gnu") {
  let edits = 0;
  const counted = (node) => {
    const replacement = edit(node);
    if (replacement) edits++;
    return replacement || undefined;
  };
  planted.change = (subject) => ({ ...subject, tree: { ...subject.tree, body: edited(subject.tree.body, counted) } });
  const { functions } = await binaryFor(triple).verify({ functions: [name] });
  expect(edits, "the fault was planted").toBeGreaterThan(0);
  return functions[0];
}

const NOTHING = { kind: "comment", text: "" };
const isNumber = (node, ...values) => node.kind === "integer" && values.includes(node.value);
const nudge =
  (...values) =>
  (node) =>
    isNumber(node, ...values) && { ...node, value: node.value + 1n };
const isCallOf = (node, name) => node.kind === "evaluate" && node.value.callee?.external?.name === name;
const isStore = (node) => node.kind === "assign" && node.target.kind !== "local";

test.each([
  ["a wrong result", "bounded", nudge(7n), "result"],
  ["a bound that is off by one", "bounded", nudge(69999n, 70000n), "call"],
  ["a lost call", "bounded", (node) => isCallOf(node, "report") && NOTHING, "call"],
  ["a wrong argument behind three exact comparisons", "deep", nudge(5n), "call"],
  ["a lost store", "add_weights", (node) => isStore(node) && NOTHING, "write"],
  [
    "a wrong operator",
    "add_weights",
    (node) => node.operator === "+" && node.type.kind === "int" && { ...node, operator: "-" },
    "write",
  ],
  [
    "a lost sign",
    "add_weights",
    (node) =>
      node.type?.size === 2 &&
      node.type.isSigned && { kind: "cast", type: { ...node.type, isSigned: false }, operand: node },
    "write",
  ],
  ["a wrong value in an array that a callee gets", "through_frame", (node) => isStore(node) && NOTHING, "write"],
  ["a wrong case", "choose", nudge(77n, -77n), "result"],
  [
    "a shift that C leaves undefined",
    "choose",
    (node) => node.operator === "<<" && { ...node, right: { ...node.right, value: 37n } },
    "undefined",
  ],
  [
    "a loop that never ends",
    "bounded",
    (node) => node.kind === "return" && { kind: "while", condition: null, step: [], body: [] },
    "control",
  ],
  [
    "a load that moved past a call",
    "around_call",
    (list) => list[1] !== undefined && isCallOf(list[1], "report") && [list[1], list[0], ...list.slice(2)],
    "result",
  ],
])("%s is caught", async (_, name, edit, kind) => {
  expect(await verifyWith(name, edit)).toMatchObject({ verdict: "differed", difference: { kind } });
});

test("a parameter that the C does not get is caught", async () => {
  planted.change = (subject) => ({ ...subject, prototype: { ...subject.prototype, parameters: [] } });
  expect((await binaryFor("x86_64-linux-gnu").verify({ functions: ["bounded"] })).differed).toBe(1);
});

test("a difference comes with the input that shows it", async () => {
  const { input, message } = (await verifyWith("deep", nudge(5n))).difference;
  const [node, wanted] = input.parameters.map(({ value }) => value);
  const [key] = input.memory;
  expect(message).toBe("argument 1 of report is 0x5 in the machine code, but 0x6 in the C");
  expect(BigInt.asUintN(32, wanted)).toBe(3000n);
  expect([key.address, BigInt.asUintN(32, key.value)]).toEqual([BigInt.asUintN(64, node + 8n), 0x1234567n]);
});

test("the command shows a difference, and gives status 1", async () => {
  await verifyWith("bounded", nudge(7n));
  const program = new Command();
  addVerify(program);
  const write = vi.spyOn(process.stdout, "write").mockReturnValue(true);
  await program.parseAsync(["verify", join(scratch, "x86_64-linux-gnu.so"), "--function", "bounded"], { from: "user" });
  const [[text], status] = [write.mock.lastCall, process.exitCode];
  write.mockRestore();
  process.exitCode = undefined;
  expect(text).toMatch(
    /^differed .* bounded .*\n +the result is 0x7 in the machine code, but 0x8 in the C.*\n +parameters: /,
  );
  expect(status).toBe(1);
});

test.each([
  "x86_64-linux-gnu",
  "i686-linux-gnu",
  "aarch64-linux-gnu",
  "arm-linux-gnueabihf",
  "riscv64-linux-gnu",
  "mips-linux-gnu",
  "powerpc-linux-gnu",
])("on %s the true C agrees in every block, and a planted fault is caught", async (triple) => {
  planted.change = (subject) => subject;
  const report = await binaryFor(triple).verify();
  expect(report).toMatchObject({ differed: 0, undecided: 0, blocksReached: report.blocks });
  expect(report.agreed).toBeGreaterThanOrEqual(6);
  expect((await verifyWith("deep", nudge(5n), triple)).verdict).toBe("differed");
});
