import { readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { checkFileOptions, openProgram } from "../../src/api/file.ts";
import { Targets } from "../../src/api/targets.ts";
import { resultWorkerState } from "../../src/api/workers.ts";
import { ThreadWorker } from "../../src/node/threads.ts";
import { WorkerPool } from "../../src/pipeline/pool.ts";
import { localWorker } from "../../src/pipeline/worker.ts";
import { joinUnit } from "../../src/program/emit/translation-unit.ts";
import { scratch, session } from "../support/engine.ts";
import { catalog } from "../support/languages.ts";

test("a thread that dies costs one function", async () => {
  const bytes = readFileSync("/usr/lib/x86_64-linux-gnu/libz.so.1");
  const { symbols } = session.loadBinary(bytes);
  const [fatal, other] = ["adler32", "zError"].map((wanted) => symbols.find(({ name }) => name === wanted).address);
  const entry = join(scratch, "dying.mjs");
  // The engine reads the clock in every function that it works on.
  writeFileSync(
    entry,
    `import { workerData } from "node:worker_threads";
    const now = performance.now.bind(performance);
    performance.now = () => workerData.activity[0] === ${fatal}n && workerData.activity[1] > 0n ? process.exit(1) : now();
    await import(${JSON.stringify(pathToFileURL(resolve("dist/thread.js")))});`,
  );
  const budget = { maxInstructions: 1000, timeoutMs: null };
  const options = { isWholeFile: false, wantsResults: true, isEnriched: false, budget };
  const worker = new ThreadWorker({ runtimeDataDir: undefined, bytes, settings: checkFileOptions({}), options }, entry);
  await worker.call("setView", { pointers: [], main: null });
  const jobs = [fatal, other].map((pointer) => ({ pointer, sizeHint: null, calleeUpdates: new Map() }));
  const analyses = await worker.call("analyze", jobs).finally(() => worker.close());
  expect(analyses.map(({ summary }) => summary !== null)).toEqual([false, true]);
});

test("graphs that are made again for each stage give the same C", async () => {
  const bytes = readFileSync("/usr/lib/x86_64-linux-gnu/libz.so.1");
  const program = openProgram(new Targets(catalog), bytes, checkFileOptions({}));
  const budget = { maxInstructions: 100_000, timeoutMs: null };
  const options = { isWholeFile: true, wantsResults: false, isEnriched: false, budget, maxKeptValues: 2000 };
  const run = new WorkerPool(program, [localWorker(resultWorkerState(program, options, {}))]);
  const linked = await run.runStages("file", null);
  const codes = [];
  for await (const { code } of run.write(linked.pointers)) codes.push(code);
  const { cCode } = await session.loadBinary(bytes).toC({ jobs: 1 });
  expect(joinUnit(program, await run.head(linked.pointers), codes)).toBe(cCode);
});

test("verify gives the same report on any number of threads", async () => {
  const binary = session.loadBinary(readFileSync("/usr/lib/x86_64-linux-gnu/libz.so.1"));
  const options = { functions: ["zError", "adler32_z", "gzeof", "deflateBound"], wholeFile: true };
  const alone = await binary.verify({ ...options, jobs: 1 });
  expect(alone.agreed).toBe(4);
  expect(await binary.verify({ ...options, jobs: 2 })).toEqual(alone);
});
