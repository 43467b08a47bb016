import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { InvalidArgumentError } from "../../src/index.ts";
import { scratch, session, X86 } from "../support/engine.ts";

const load = (hex, options = X86) => session.loadBinary(Buffer.from(hex.replaceAll(" ", ""), "hex"), options);
const FLAGS = ["--hex", "--language-id", X86.languageId, "--compiler-spec", X86.compilerSpec];
const run = (hex, ...flags) =>
  spawnSync("node", ["dist/cli.js", "verify", "-", ...FLAGS, ...flags], { input: hex, encoding: "utf8" });
const TIMES_THREE = "8d 04 7f c3";

test("an undecided function gives status 0, as one that agreed does", () => {
  expect(run(TIMES_THREE)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("1 agreed (100 %), 0 differed, 0 undecided; 1 of 1 blocks reached (100 %)"),
  });
  // test edi, edi; je over; (bad); over: ret
  expect(run("85 ff 74 01 06 c3")).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^undecided .*the C is incomplete/),
  });
  // lea eax, [rbx + rbx*2]; ret: C cannot pass anything in RBX.
  expect(JSON.parse(run("8d 04 5b c3", "--json").stdout)).toMatchObject({ agreed: 0, undecided: 1 });
});

test.each([
  ["an opaque instruction is a stub like a callee", "0f 31 48 89 07 c3"],
  ["an interrupt, which pushes nothing", "57 53 48 89 f8 48 89 fb cd 2e 5b 58 c3"],
  ["a register cleared by xor, with nothing in it before", "45 31 db 44 89 d8 85 c0 75 01 90 c3"],
  ["a register cleared by the xor of another, which nothing else names", "c5 ec 47 ca c5 f8 93 c1 c3"],
  ["rep stosb", "48 89 f1 83 e1 3f b0 07 f3 aa c3"],
  ["lock xadd", "f0 0f c1 37 89 f0 c3"],
  ["floats", "f2 0f 59 c1 66 0f 2f c1 76 04 f2 0f 5e c1 c3"],
  ["a loop of 20,000 passes", "31 c0 b9 20 4e 00 00 01 f8 d1 c0 ff c9 75 f8 c3"],
])("%s agrees", async (_, hex) => {
  const report = await load(hex).verify();
  expect(report).toMatchObject({ agreed: 1, blocksReached: report.blocks });
});

test("thread-local data, alloca, unnamed arguments, a struct result and an overrun of a protected array show no difference", async () => {
  const library = join(scratch, "awkward.so");
  execFileSync("gcc", [
    "-O2",
    "-fstack-protector-strong",
    "-shared",
    "-fPIC",
    join(import.meta.dirname, "awkward.c"),
    "-o",
    library,
  ]);
  const { functions } = await session.loadBinary(readFileSync(library), { declarations: "void use(void *);" }).verify();
  expect(functions.map(({ verdict }) => verdict)).toEqual(new Array(6).fill("agreed"));
});

test("a callee that returns its argument by leaving it alone is not taken to change it", async () => {
  // str x30, [sp, #-16]!; bl same; ldr x0, [x0]; ldr x30, [sp], #16; ret; same: ret
  const code = "fe0f1ff8 04000094 000040f9 fe0741f8 c0035fd6 c0035fd6";
  expect(await load(code, { languageId: "AARCH64:LE:64:v8A" }).verify()).toMatchObject({ agreed: 2 });
});

test("a program's entry point, which is no C function, shows no difference", async () => {
  const binary = session.loadBinary(readFileSync("/bin/true"));
  expect((await binary.verify({ functions: [binary.entryAddress] })).differed).toBe(0);
});

test("code that compares nothing is never agreed", async () => {
  expect((await load("eb fe").verify()).functions).toMatchObject([{ verdict: "undecided", blocksReached: 0 }]);
});

test("bad options are refused, and a signal stops the work", async () => {
  const binary = load(TIMES_THREE);
  for (const options of [{ function: [0] }, { functions: "main" }, { functions: ["absent"] }, { seed: 0.5 }]) {
    await expect(binary.verify(options)).rejects.toThrow(InvalidArgumentError);
  }
  await expect(binary.verify({ effort: 1e9, signal: AbortSignal.timeout(20) })).rejects.toMatchObject({
    name: "TimeoutError",
  });
});
