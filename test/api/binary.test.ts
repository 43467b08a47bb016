import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { InvalidArgumentError } from "../../src/index.ts";
import { compileAgain, scratch, session } from "../support/engine.ts";

const LIST = `
struct job { int cost; struct job *next; };
__attribute__((noinline)) static int weigh(const struct job *job) { return job->cost * 3; }
int total_cost(const struct job *first) {
  int total = 0;
  for (const struct job *job = first; job; job = job->next) total += weigh(job);
  return total;
}`;

function build(source, ...flags) {
  const [input, output] = ["subject.c", "subject.so"].map((name) => join(scratch, name));
  writeFileSync(input, source);
  execFileSync("gcc", ["-shared", "-fPIC", ...flags, input, "-o", output]);
  return readFileSync(output);
}

const zlib = () => session.loadBinary(readFileSync("/usr/lib/x86_64-linux-gnu/libz.so.1"));

describe("a stripped library", () => {
  const binary = session.loadBinary(build(LIST, "-O1", "-s"));

  test("has its static functions found, and its calls", () => {
    const [callee] = binary.calleesOf("total_cost");
    expect(binary.functions).toContainEqual(expect.objectContaining(callee));
    expect(binary.callersOf(callee.address).map(({ name }) => name)).toEqual(["total_cost"]);
  });

  test("has one struct for the functions that pass it around, and no start-up code", async () => {
    const { cCode } = await binary.toC();
    expect(cCode.match(/^struct \w+ \{/gm)).toHaveLength(1);
    expect(cCode).toMatch(/node = node->next/);
    expect(cCode.match(/^\{/gm)).toHaveLength(2);
  });

  test("gives a function the same C whatever was asked before", async () => {
    const first = binary.decompileFunction("total_cost").cCode;
    expect(binary.decompileFunction("total_cost").cCode).toBe(first);
    const names = [];
    for await (const { functionInfo } of binary.decompileAll()) names.push(functionInfo.name);
    expect(names).toEqual(binary.functions.map(({ name }) => name));
  });

  test("suggests a name", () => {
    expect(() => binary.decompileFunction("total_cast")).toThrow(/the nearest are total_cost/);
  });
});

test.each(["-O0", "-O2"])("with -g and %s, the names of parameters, locals and fields come back", async (level) => {
  const { cCode } = await session.loadBinary(build(LIST, level, "-g")).toC();
  expect(cCode).toMatch(/int total_cost\(const struct job \*first\)/);
  expect(cCode).toMatch(/total \+= weigh/);
  expect(cCode).toMatch(/->next/);
  expect(cCode).not.toMatch(/field_/);
});

test("names and strings from the file stay text", async () => {
  const source = `int odd(void) __asm__("\\"a*/b;\\033c\\""); const char *text(void) { return "*/\\"\\n\\033[2J??/"; } int odd(void) { return 1; }`;
  const { cCode } = await session.loadBinary(build(source, "-O1")).toC();
  expect(cCode).not.toContain("\x1b");
  writeFileSync(join(scratch, "out.c"), cCode);
  compileAgain("x86_64-linux-gnu", ["-fsyntax-only", "-std=c11", join(scratch, "out.c")]);
});

test.each([
  ["an empty file", new Uint8Array(0)],
  ["text", Buffer.from("hello, world\n")],
  ["a cut file", build(LIST).subarray(0, 100)],
])("%s is refused", (_, bytes) => {
  expect(() => session.loadBinary(bytes)).toThrow(InvalidArgumentError);
});

test("a function that runs out of its budget is marked, and the rest is written", async () => {
  const binary = session.loadBinary(build(LIST, "-O1"));
  const { cCode, error, isComplete } = await binary.toC({ analysisBudget: { maxInstructions: 6 } });
  expect({ isComplete, message: error.message }).toEqual({
    isComplete: false,
    message: expect.stringMatching(/^total_cost: /),
  });
  expect(cCode).toMatch(/__builtin_trap\(\)/);
  expect(cCode).toMatch(/ \* 3;/);
});

test("any number of threads gives the same bytes, and the progress ends at 1", async () => {
  const bytes = build(readFileSync(join(import.meta.dirname, "../verify/subject.c")), "-O2", "-s");
  const fractions = [];
  const alone = await session.loadBinary(bytes).toC({ jobs: 1 });
  const shared = await session
    .loadBinary(bytes)
    .toC({ jobs: 3, onProgress: ({ fraction }) => fractions.push(fraction) });
  expect(shared).toEqual(alone);
  expect(fractions).toEqual(fractions.toSorted());
  expect(fractions.at(-1)).toBe(1);
});

test.each([1, 2])("a signal stops the work of %i threads", async (jobs) => {
  const controller = new AbortController();
  const reason = new Error("enough");
  const work = zlib().toC({ jobs, signal: controller.signal, onProgress: () => controller.abort(reason) });
  await expect(work).rejects.toBe(reason);
});
