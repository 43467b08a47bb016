import { readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { checkFileOptions } from "../../src/api/file.ts";
import { ThreadHand } from "../../src/node/threads.ts";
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
  const hand = new ThreadHand({ runtimeDataDir: undefined, bytes, settings: checkFileOptions({}), options }, entry);
  await hand.call("look", { pointers: [], main: null });
  const jobs = [fatal, other].map((pointer) => ({ pointer, sizeHint: null, surprises: new Map() }));
  const analyses = await hand.call("analyze", jobs).finally(() => hand.close());
  expect(analyses.map(({ summary }) => summary !== null)).toEqual([false, true]);
});
