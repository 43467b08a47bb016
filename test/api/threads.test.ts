import { readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { checkFileOptions } from "../../src/api/file.ts";
import { ThreadWorker } from "../../src/node/threads.ts";
import { scratch, session } from "../support/engine.ts";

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

test("enriched results are the same on threads, and have their methods", async () => {
  const binary = session.loadBinary(readFileSync("/usr/lib/x86_64-linux-gnu/libz.so.1"));
  const firstResults = async (jobs) => {
    const results = [];
    for await (const result of binary.decompileAll({ enriched: true, jobs })) if (results.push(result) === 10) break;
    return results;
  };
  const results = await firstResults(2);
  expect(results).toEqual(await firstResults(1));
  const { pcode } = results[9].enriched;
  expect(pcode.getPcodeOp(0)).toBe(pcode.pcodeOps[0]);
  expect(pcode.toGraph().order).toBe(pcode.pcodeOps.length + pcode.varnodes.length);
});

test("verify gives the same report on any number of threads", async () => {
  const binary = session.loadBinary(readFileSync("/usr/lib/x86_64-linux-gnu/libz.so.1"));
  const options = { functions: ["zError", "adler32_z", "gzeof", "deflateBound"], wholeFile: true };
  const alone = await binary.verify({ ...options, jobs: 1 });
  expect(alone.agreed).toBe(4);
  expect(await binary.verify({ ...options, jobs: 2 })).toEqual(alone);
});
