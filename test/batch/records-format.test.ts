import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { failureRecord, functionRecord } from "../../src/node/batch/records.ts";

const FILE = { name: "bin/tool", sha256: "ab".repeat(32) };
const RESULT = {
  cCode: "/* \u2028 */\nint greet(char *name) { return puts(name); }\n",
  functionInfo: {
    name: "greet",
    entryAddress: 0xffffffff81000010n,
    size: 5,
    isComplete: false,
    prototype: {
      returnType: { name: "int" },
      parameters: [{ name: "name", type: { name: "char *" } }],
      callingConvention: "__stdcall",
      isNoreturn: false,
    },
  },
  warnings: [{ code: "timeout", message: "timeoutMs is used up", phase: "analyze" }],
  error: { category: "decompile_failed", message: "timeoutMs is used up", retryable: true },
  metadata: { languageId: "x86:LE:64:default" },
};
const CALLEES = [
  { name: "puts", address: null },
  { name: "helper", address: 0x20n },
];

// The file stands for what users have stored: it never changes.
test("records have every field of version 1, with the same meaning", () => {
  const stored = readFileSync(join(import.meta.dirname, "formats/records-v1.jsonl"), "utf8");
  const error = { category: "invalid_argument", message: "the file is cut short", retryable: false };
  const written = functionRecord(FILE, RESULT, CALLEES) + failureRecord(FILE, error);
  const parse = (text) =>
    text
      .trimEnd()
      .split(/[\n\u2028]/)
      .map(JSON.parse);
  expect(parse(written)).toMatchObject(parse(stored));
});
