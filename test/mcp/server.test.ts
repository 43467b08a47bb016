import { execFileSync } from "node:child_process";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { Client } from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import { afterAll, beforeAll, expect, test } from "vitest";
import { pageOf, piecesOf } from "../../src/node/mcp/pages.ts";
import { CLI, compile, newFolder, put, SOURCE } from "../batch/support.ts";

const parent = newFolder();
const folder = join(parent, "served");
const library = compile(SOURCE, "-shared");
const client = new Client({ name: "test", version: "1" });
const called = new Set();

beforeAll(async () => {
  for (const name of ["served/lib.so", "served/edited.so", "served-not/lib.so"]) put(parent, name, library);
  put(folder, "cut", library.subarray(0, 70));
  put(folder, "bare", Buffer.from("8d047fc3", "hex"));
  symlinkSync("../served-not", join(folder, "link"));
  execFileSync("mkfifo", [join(folder, "pipe")]);
  await client.connect(new StdioClientTransport({ command: "node", args: [CLI, "mcp", folder] }));
});
afterAll(() => client.close());

async function call(name, input = {}) {
  called.add(name);
  const { content, structuredContent, isError } = await client.callTool({
    name,
    arguments: { path: "lib.so", ...input },
  });
  return { text: content[0].text, isError, ...structuredContent };
}

const namesOf = (list) => list.map(({ name }) => name).sort();

test("a file is opened, listed and searched", async () => {
  expect(await call("open_file")).toMatchObject({ format: "elf", languageId: "x86:LE:64:default", functions: 2 });
  expect(namesOf((await call("list_functions")).functions)).toEqual(["greet", "triple"]);
  expect(namesOf((await call("list_functions", { search: "TRIP" })).functions)).toEqual(["triple"]);
  expect((await call("list_strings", { search: "hell" })).text).toMatch(/^0x\w+ "hello"$/);
  expect(namesOf((await call("find_callers", { function: "triple" })).callers)).toEqual(["greet"]);
  expect(namesOf((await call("find_callees", { function: "greet" })).callees)).toEqual(["puts", "triple"]);
  expect((await call("disassemble", { function: "triple" })).instructions.at(-1).mnemonic).toBe("RET");
  expect(await call("verify", { limit: 1 })).toMatchObject({ functions: [{ verdict: "agreed" }], nextOffset: 1 });
});

test("bare code keeps the options that it was opened with", async () => {
  await call("open_file", { path: "bare", languageId: "x86:LE:64:default", compilerSpec: "gcc", baseAddress: "0x400" });
  expect((await call("decompile", { path: "bare", function: "0x400" })).code).toContain("* 3");
});

test("the pages of a function's C join up to the whole", async () => {
  const whole = await call("decompile", { function: "greet", selfContained: true });
  expect([whole.nextOffset, whole.code]).toEqual([null, expect.stringContaining("#include")]);
  const pages = [];
  for (let offset = 0; offset !== null; ) {
    const page = await call("decompile", { function: "greet", selfContained: true, offset, limit: 4 });
    pages.push(page.code);
    offset = page.nextOffset;
  }
  expect([pages.length, pages.join("")]).toEqual([Math.ceil(whole.total / 4), whole.code]);
});

test("a page is bounded, however long a line is", () => {
  const text = `${"x".repeat(50_000)}\n\nend`;
  const page = pageOf(piecesOf(text), { offset: 0, limit: 500 }, String);
  expect([piecesOf(text).join(""), page.items.join("").length, page.position.nextOffset]).toEqual([text, 16_000, 4]);
});

test("names and declarations shape later answers, and a bad one changes nothing", async () => {
  const path = "edited.so";
  await call("apply_names", { path, names: [{ target: "triple", name: "scale" }] });
  await call("apply_declarations", { path, declarations: "int scale(int factor);" });
  expect((await call("apply_declarations", { path, declarations: "int f(" })).error.category).toBe("invalid_argument");
  expect((await call("decompile", { path, function: "scale" })).code).toContain("int scale(int factor)");
  expect((await call("decompile", { path, function: "greet" })).code).toContain("scale(");
});

test.each([
  ["open_file", { path: "cut" }, "invalid_argument"],
  ["open_file", { path: "pipe" }, "invalid_argument"],
  ["open_file", { path: "bare", languageId: "x64" }, "unsupported_target"],
  ["decompile", { function: "0x999999" }, "invalid_address"],
  ["decompile", { function: "greet", offset: -1 }, "invalid_argument"],
  ["apply_names", { names: [{ target: "greet", name: "a b" }] }, "invalid_argument"],
])("%s with %j fails as %s", async (name, input, category) => {
  expect(await call(name, input)).toMatchObject({
    isError: true,
    error: { category },
    text: expect.stringMatching(`^${category}: `),
  });
});

test.each(["../served-not/lib.so", join(parent, "served-not/lib.so"), "link/lib.so", "missing"])(
  "a path that leads to no file in the folder is refused (%#)",
  async (path) => {
    expect((await call("list_functions", { path })).error.message).toMatch(/^there is no file .* under /);
  },
);

test("the tests above drive every tool", async () => {
  expect(namesOf((await client.listTools()).tools)).toEqual([...called].sort());
});
