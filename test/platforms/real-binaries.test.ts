// REAL_WHOLE=1 checks every function of each file, as the C of the whole file has it, which takes minutes.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { session } from "../support/engine.ts";
import { REAL_BINARIES, realBinary } from "../support/real-binaries.ts";

const IS_WHOLE = process.env.REAL_WHOLE !== undefined;
const SAMPLE_SIZE = 5;

function sampleOf({ functions }) {
  const step = Math.ceil(functions.length / SAMPLE_SIZE);
  return functions.filter((_, index) => index % step === 0).map(({ address }) => address);
}

test.each(Object.keys(REAL_BINARIES))(
  "%s decompiles, and its C agrees with its machine code",
  async (name) => {
    const binary = session.loadBinary(readFileSync(realBinary(name)));
    const functions = IS_WHOLE ? null : sampleOf(binary);
    const results = functions?.map((address) => binary.decompileFunction(address)) ?? [await binary.toC({ jobs: 1 })];
    expect(results.flatMap(({ warnings }) => warnings).filter(({ code }) => code === "engine_failure")).toEqual([]);
    const report = await binary.verify({ functions });
    expect(report.functions.length, "functions checked").toBeGreaterThanOrEqual(SAMPLE_SIZE);
    const differing = report.functions.filter(({ verdict }) => verdict === "differed");
    if (IS_WHOLE) console.log(`${name}: ${report.agreed} of ${report.functions.length} agreed`);
    expect(differing.map(({ name, difference }) => `${name}: ${difference.message}`)).toEqual([]);
    expect(report.agreed / report.functions.length).toBeGreaterThanOrEqual(0.8);
  },
  IS_WHOLE ? 900_000 : 120_000,
);
