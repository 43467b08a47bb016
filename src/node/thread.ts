// The program of a worker thread.
import { parentPort, workerData } from "node:worker_threads";
import { openProgram } from "../api/file.ts";
import { lateWarnings } from "../api/file-warnings.ts";
import { Targets } from "../api/targets.ts";
import { resultWorkerState } from "../api/workers.ts";
import type { Supervision } from "../pipeline/function-worker.ts";
import { type Method, perform } from "../pipeline/worker.ts";
import { openCatalog } from "./runtime-data.ts";
import { type Answer, STAGES, type ThreadSetup } from "./threads.ts";

const { runtimeDataDir, bytes, settings, options, activity, givenUp }: ThreadSetup = workerData;
const supervision: Supervision = {
  begin(pointer, stage) {
    activity[0] = pointer;
    activity[1] = BigInt(STAGES.indexOf(stage) + 1);
    return !givenUp.includes(`${pointer} ${stage}`);
  },
  end() {
    activity[1] = 0n;
  },
};
const program = openProgram(new Targets(openCatalog(runtimeDataDir)), bytes, settings);
const workerState = resultWorkerState(program, options, { supervision });

let queue = Promise.resolve();
parentPort?.on("message", ([method, input]: [Method, unknown[]]) => {
  queue = queue.then(async () => {
    const output = await perform(workerState, method, input);
    parentPort?.postMessage([output, lateWarnings(program)] satisfies Answer);
  });
});
