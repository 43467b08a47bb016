import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { PROBLEM_CODES } from "../../src/state/problems.ts";
import { scratch } from "../support/engine.ts";

const X86 = ["--language-id", "x86:LE:64:default", "--compiler-spec", "gcc"];
const run = (words, input) => spawnSync("node", ["dist/cli.js", ...words], { input, encoding: "utf8" });

test.each([
  ["8d 04 7f c3", 0, /return a1 \* 3;/],
  ["0f 01 ee c3", 1, /opaque_rdpkru/],
  ["not hex", 2, /^$/],
])("decompiling %s gives status %i", (hex, status, output) => {
  expect(run(["decompile", "-", "--hex", ...X86], hex)).toMatchObject({
    status,
    stdout: expect.stringMatching(output),
  });
});

test("disassemble and targets print JSON", () => {
  expect(JSON.parse(run(["disassemble", "-", "--hex", "--json", ...X86], "c3").stdout)[0]).toMatchObject({
    address: "0x0",
    mnemonic: "RET",
  });
  expect(JSON.parse(run(["targets", "65C02", "--json"]).stdout)).toEqual([
    { languageId: "65C02:LE:16:default", compilerSpec: "default" },
  ]);
});

test("the input is never overwritten", () => {
  const file = join(scratch, "code.hex");
  writeFileSync(file, "c3");
  expect(run(["decompile", file, "--hex", ...X86, "-o", file]).status).toBe(2);
  expect(readFileSync(file, "utf8")).toBe("c3");
});

const examples = readdirSync("docs").flatMap((page) =>
  [...readFileSync(join("docs", page), "utf8").matchAll(/```js\n(.*?)```\n\n```text\n(.*?)```/gs)].map(
    ([, code, output]) => ({ page, code, output }),
  ),
);

test("the docs' examples are found", () => {
  expect(examples.map(({ page }) => page)).toEqual(
    expect.arrayContaining(["errors.md", "first-steps.md", "verify.md"]),
  );
});

test.each(examples)("an example in $page prints what the page says", ({ code, output }) => {
  expect(spawnSync("node", ["--input-type=module", "-e", code], { encoding: "utf8" }).stdout.trim()).toBe(
    output.trim(),
  );
});

test("the docs list every warning code", () => {
  const page = readFileSync("docs/errors.md", "utf8");
  expect(Object.keys(PROBLEM_CODES).filter((code) => !page.includes(`\`${code}\``))).toEqual([]);
});

test("the README shows the sample as it is, beside its source", () => {
  const readme = readFileSync("README.md", "utf8");
  const { stdout } = run(["decompile", "examples/sum-list.hex", "--hex", ...X86]);
  for (const text of [readFileSync("examples/sum-list.c", "utf8"), stdout])
    expect(readme).toContain(`\`\`\`c\n${text}\`\`\``);
});

test.each([
  ["package.json", /the file is text/],
  ["docs", /it is a folder/],
  ["no-such-file", /no such file/],
])("%s gets a message that names the cause", (file, cause) => {
  expect(run(["decompile", file])).toMatchObject({ status: 2, stdout: "", stderr: expect.stringMatching(cause) });
});

test("functions lists a stripped program's main", () => {
  expect(JSON.parse(run(["functions", "/usr/bin/gzip", "--json"]).stdout)).toContainEqual(
    expect.objectContaining({ name: "main" }),
  );
});

test("functions lists only those that --function names", () => {
  const list = (...flags) => run(["functions", "/usr/bin/gzip", "--json", ...flags]);
  const all = JSON.parse(list().stdout);
  const main = all.find(({ name }) => name === "main");
  const last = all.at(-1);
  const flags = ["--function-address", last.address, "--function", "main", "--function", main.address];
  expect(JSON.parse(list(...flags).stdout)).toEqual([main, last]);
  for (const [wanted, message] of [
    ["mian", /no function is called "mian"/],
    [String(BigInt(main.address) + 1n), /no function was found at/],
  ])
    expect(list("--function", wanted)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringMatching(message) });
}, 60_000);

test.each(["decompile", "batch"])("the help of %s says that --timeout gives the function up", (command) => {
  expect(run([command, "--help"]).stdout).toMatch(/--timeout <seconds>\s+give a function up after this long/);
});
