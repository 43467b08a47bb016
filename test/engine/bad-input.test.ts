import fc from "fast-check";
import { expect, test } from "vitest";
import { decompile, session, TARGETS } from "../support/engine.ts";

const word = (value) => Buffer.from(Int32Array.of(value).buffer).toString("hex");
const DEPTH = 10_000;

test.each(TARGETS)("random bytes on $languageId never give an internal error", ({ languageId, compilerSpec }) => {
  for (const memoryImage of fc.sample(fc.uint8Array({ minLength: 64, maxLength: 64 }), {
    seed: 1,
    numRuns: 150,
    unbiased: true,
  })) {
    try {
      const { functionInfo, warnings } = session.decompileFunction({
        memoryImage,
        baseAddress: 0x1000,
        functionAddress: 0x1000,
        languageId,
        compilerSpec,
      });
      expect(functionInfo.isComplete || warnings.length > 0).toBe(true);
    } catch (error) {
      if (error.category !== "decompile_failed") throw error.cause ?? error;
    }
  }
});

test("bytes that end mid-instruction", () => expect(decompile("b8 01").error.message).toMatch(/leaves the memory/));
test("a jump into an instruction", () =>
  expect(decompile("eb ff c7 89 f8 c3").functionCode).toMatch(/return a1 \+ 1;/));
test("an endless loop", () => expect(decompile("eb fe").functionInfo.prototype.isNoreturn).toBe(true));

test("100,000 instructions in a line", () => {
  expect(decompile(`89f8${"31f001f8".repeat(49_999)}c3`).error).toBeNull();
  expect(decompile("90".repeat(100_001)).error.message).toMatch(/maxInstructions/);
});

test("conditions nested 10,000 deep", () => {
  const opens = Array.from({ length: DEPTH }, (_, level) => `ff0f0f84${word((DEPTH - 1 - level) * 10)}`);
  expect(decompile(`${opens.join("")}${"ff06".repeat(DEPTH)}c3`).error).toBeNull();
});

test("loops nested 10,000 deep", () => {
  const closes = Array.from({ length: DEPTH }, (_, level) => `ff0f0f85${word(-10 * (level + 1))}`);
  expect(decompile(`${"ff06".repeat(DEPTH)}${closes.join("")}c3`).error).toBeNull();
});
