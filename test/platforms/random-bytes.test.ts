// RANDOM_RUNS=20 tries more than one input on each pair.
import fc from "fast-check";
import { expect, test } from "vitest";
import { session } from "../support/engine.ts";

const RUNS = Number(process.env.RANDOM_RUNS ?? 1);
/** Some instruction sets are so sparse that most inputs do not start with an instruction. */
const TRIES_PER_RUN = 60;
const PAIRS = session.listLanguageCompilers().map((pair, seed) => ({ ...pair, seed }));

function decompileIfCode(request) {
  try {
    return session.decompileFunction(request);
  } catch (error) {
    if (error.category === "decompile_failed" && /are no .* instruction/.test(error.message)) return null;
    throw error.cause ?? error;
  }
}

test.each(PAIRS)("random bytes give no internal error on $languageId, $compilerSpec", (pair) => {
  const { languageId, compilerSpec, seed } = pair;
  const bytes = fc.uint8Array({ minLength: 48, maxLength: 48 });
  let runs = 0;
  for (const memoryImage of fc.sample(bytes, { seed, numRuns: RUNS * TRIES_PER_RUN, unbiased: true })) {
    const result = decompileIfCode({ memoryImage, baseAddress: 0, functionAddress: 0, languageId, compilerSpec });
    if (result === null) continue;
    const hex = Buffer.from(memoryImage).toString("hex");
    expect([undefined, "decompile_failed"], `${hex}: ${result.error?.message}`).toContain(result.error?.category);
    const failures = result.warnings.filter(({ code }) => code === "engine_failure");
    expect(failures, hex).toEqual([]);
    if (++runs === RUNS) break;
  }
  expect(runs > 0, "some input is code, in all but the languages for plain data").toBe(!languageId.startsWith("DATA:"));
});
