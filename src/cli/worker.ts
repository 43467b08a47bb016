import type { Command } from "commander";
import { describeTally, type MachineOptions, queueUrl, threadOptions, withMachineOptions } from "./batch.ts";
import { report } from "./io.ts";
import { parsePositive } from "./options.ts";

interface Options extends MachineOptions {
  readonly queue?: string | true;
  readonly lease: number;
}

const STOP_SIGNALS = ["SIGINT", "SIGTERM"];

export function addWorker(program: Command): void {
  withMachineOptions(program.command("worker").description("decompile the files that `batch --queue` submits"))
    .option("--queue [url]", "the Redis server, as redis://HOST (default: $FLATLINE_QUEUE)")
    .option("--lease <seconds>", "how long a dead worker's files wait before another takes them", parsePositive, 30)
    .addHelpText("after", "\nExample:\n  flatline worker --queue redis://localhost")
    .action(work);
}

async function work(options: Options): Promise<void> {
  const { startWorker } = await import("../node/batch/queue-worker.ts");
  const stop = await startWorker({
    ...threadOptions(options),
    url: queueUrl(options.queue),
    leaseMs: Math.ceil(options.lease * 1000),
    log: report,
    onFile: (name, tally) => report(`${name}: ${describeTally(tally)}`),
  });
  await new Promise<void>((resolve) => {
    const onSignal = (): void => {
      for (const signal of STOP_SIGNALS) process.off(signal, onSignal);
      resolve();
    };
    for (const signal of STOP_SIGNALS) process.on(signal, onSignal);
  });
  report("finishing the files under way; a second signal stops at once");
  await stop();
}
