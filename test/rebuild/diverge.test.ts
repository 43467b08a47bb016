import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";

const cwd = mkdtempSync(join(tmpdir(), "flatline-diverge-test-"));
const flatline = (...words) =>
  spawnSync(process.execPath, [resolve("dist/cli.js"), ...words], { cwd, encoding: "utf8" });
const PARTS = `#include <stdio.h>
int scale(int x) { return x * 1234 + 7; }
void show(int x) { printf("%d\\n", x); }
void step(int x) { if (x != 77) show(scale(x)); }`;
const MAIN = "void step(int); int main(int argc, char **argv) { for (int i = 0; i < 5; i++) step(i + argc); }";

beforeAll(() => {
  writeFileSync(join(cwd, "parts.c"), PARTS);
  writeFileSync(join(cwd, "main.c"), MAIN);
  const cc = (line) => execFileSync("cc", ["-O2", "-fno-inline", ...line.split(" ")], { cwd });
  cc("main.c parts.c -o program");
  cc("-shared -fPIC -Wl,-soname,libparts.so parts.c -o libparts.so");
  cc(`main.c libparts.so -Wl,-rpath,${cwd} -o user`);
  for (const file of ["program", "libparts.so"]) expect(flatline("decompile", file, "-o", `${file}.c`).status).toBe(0);
});
afterAll(() => rmSync(cwd, { recursive: true }));

function withFault(file, right, wrong, ...words) {
  const code = readFileSync(join(cwd, `${file}.c`), "utf8");
  expect(code).toMatch(right);
  writeFileSync(join(cwd, "faulty.c"), code.replace(right, wrong));
  const { status, stdout } = flatline("diverge", file, "faulty.c", "--", ...words);
  expect(status).toBe(1);
  return stdout.split("\n")[1].trim();
}

test("faithful C passes", () => {
  const { status, stdout } = flatline("diverge", "program", "program.c");
  expect(stdout).toContain("32 calls and returns");
  expect(status).toBe(0);
});

test("a wrong result names its function", () => {
  expect(withFault("program", "1234", "1235")).toBe(
    "in scale: the result of scale is 0x4d9 in the original, 0x4da in the C",
  );
});

test("a wrong branch in a library names its function", () => {
  expect(withFault("libparts.so", /= (77|'M')/, "= 3", "./user")).toBe(
    "in step: the original calls scale, the C returns from step",
  );
});

test("a crash names its function", () => {
  expect(withFault("program", /return .*1234.*/, "return *(volatile int *)0;")).toBe(
    "in scale: the original returns from scale, the C ends",
  );
});

test("C without the note at its head is refused", () => {
  const { status, stderr } = flatline("diverge", "program", "main.c");
  expect(stderr).toContain("does not begin with the command");
  expect(status).toBe(2);
});
