import { mkdirSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { Store } from "../../src/node/batch/store.ts";
import { scratch } from "../support/engine.ts";

// The file and its place stand for what users have stored: they never change.
const STORED = readFileSync(join(import.meta.dirname, "formats/receipt-v1.json"), "utf8");
const PLACE = ".flatline-batch/done/7c/9bbe5ec9b3fb774e8fa0f54247e93c.json";

function finishedWith(receipt) {
  const folder = mkdtempSync(join(scratch, "state-"));
  mkdirSync(dirname(join(folder, PLACE)), { recursive: true });
  writeFileSync(join(folder, PLACE), receipt);
  writeFileSync(join(folder, "tool.c"), "int x;\n");
  return new Store(folder, "cd".repeat(32)).finished({ name: "tool", sha256: "ab".repeat(32) });
}

test("a receipt of version 1 is read whole", () => {
  expect(finishedWith(STORED)).toEqual(JSON.parse(STORED).tally);
});

test.each(["", "null", "{}", STORED.slice(0, 200)])(
  "a damaged receipt means that its input is done again (%#)",
  (text) => {
    expect(finishedWith(text)).toBeNull();
  },
);

test("a receipt of a later version is refused, not overwritten", () => {
  expect(() => finishedWith(JSON.stringify({ formatVersion: 1000 }))).toThrow("upgrade flatline");
});
