import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch, session } from "../support/engine.ts";

const LENGTH = 30;
const PARAMETERS = "long a, long b, long c, long d, long e, long f, long g";

test("a stack argument comes through a long chain of tail calls", async () => {
  const link = (at) => `static __attribute__((noipa)) long f${at}(${PARAMETERS}) {
    return ${at === 0 ? "a + g" : `f${at - 1}(a + 1, b, c, d, e, f, g)`}; }`;
  const chain = Array.from({ length: LENGTH }, (_, at) => link(at)).join("\n");
  const input = `${chain}\nlong entry(void) { return f${LENGTH - 1}(1, 2, 3, 4, 5, 6, 7777) + 1; }`;
  const library = join(scratch, "chain.so");
  execFileSync("gcc", ["-O2", "-shared", "-nostdlib", "-s", "-xc", "-", "-o", library], { input });
  const { cCode, isComplete } = await session.loadBinary(readFileSync(library)).toC();
  expect(isComplete).toBe(true);
  expect(cCode).toMatch(/\(1, 7777\)/);
});
