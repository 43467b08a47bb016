// The share of programs that come back right means something only if the benchmark can tell wrong C from right.
import { mkdtempSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { judgeC, roundTrip } from "../../bench/correctness/judge.ts";
import { buildOriginal } from "../../bench/correctness/original.ts";
import { TARGETS } from "../../bench/support/targets.ts";
import { scratch } from "../support/engine.ts";

const PRINTS = 'puts("one");';
const CHECKS_ITSELF = "if (getpid() == 0) abort();";

const sourceOf = (body) =>
  `#include <stdio.h>\n#include <stdlib.h>\n#include <unistd.h>\nint main(void) { ${body} return 0; }`;

async function build(body) {
  const folder = mkdtempSync(join(scratch, "build-"));
  const program = { name: "test", path: join(folder, "source.c"), flags: [] };
  writeFileSync(program.path, sourceOf(body));
  return { folder, original: await buildOriginal({ program, target: "x86_64", compiler: "gcc", level: "O0" }, folder) };
}

test.each([
  ["no C", "does not build"],
  ["return 1;", "fails or runs too long"],
  ["", "has no check left"],
  ["int one = 1; if (one != 1) abort();", "has no check left"],
])("an original with the body `%s` is left out", async (body, leftOut) => {
  expect((await build(body)).original).toEqual({ leftOut });
});

test.each([
  [PRINTS, null],
  [CHECKS_ITSELF, null],
  [`${PRINTS} if (rand() < 0) __asm__ volatile("rdpkru");`, expect.objectContaining({ kind: "flagged" })],
])("the round trip of `%s` is judged", async (body, failure) => {
  const { original, folder } = await build(body);
  expect(await roundTrip(original, TARGETS.x86_64, folder)).toEqual(failure);
});

test.each([
  [PRINTS, 'puts("two");', "silent", /prints something else/],
  [PRINTS, `${PRINTS} undeclared();`, "silent", /does not compile.*undeclared/],
  [CHECKS_ITSELF, "abort();", "silent", /SIGABRT/],
  [CHECKS_ITSELF, "", "unproven", /never calls abort/],
])("`%s` does not come back right as `%s`", async (body, wrongBody, kind, detail) => {
  const { original, folder } = await build(body);
  writeFileSync(join(folder, "decompiled.c"), sourceOf(wrongBody));
  expect(await judgeC(original, TARGETS.x86_64, folder)).toEqual({ kind, detail: expect.stringMatching(detail) });
});
