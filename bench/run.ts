// Decompiles a whole file on one thread, and prints what each step costs for each instruction, in time and in bytes
// allocated. Usage: npm run bench -- [FILE]
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { GCProfiler, getHeapStatistics } from "node:v8";
import { Session } from "../src/api/session.ts";
import { lowHalf } from "../src/containers/halves.ts";
import { openRuntimeData } from "../src/node/session.ts";
import { Decoder, decoderCounts } from "../src/sleigh/decoder.ts";

const DEFAULT_FILE = "/usr/lib/x86_64-linux-gnu/libsqlite3.so.0";
/** Finding functions, deciding on signatures, and printing the declarations. */
const BETWEEN_STEPS = "(program)";
const CALIBRATIONS = 20_001;

/** Something that only grows during a run. */
type Gauge = () => number;

/** The heap's growth, and all that has been collected. Reading it allocates too, which is not counted. */
function allocationGauge(): Gauge {
  const collections = new GCProfiler();
  let total = 0;
  let overhead = 0;
  collections.start();
  let usedBefore = getHeapStatistics().used_heap_size;
  const read: Gauge = () => {
    total += getHeapStatistics().used_heap_size - usedBefore - overhead;
    for (const { beforeGC, afterGC } of collections.stop().statistics) {
      total += beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize;
    }
    collections.start();
    usedBefore = getHeapStatistics().used_heap_size;
    return total;
  };
  const idle = Array.from({ length: CALIBRATIONS }, () => -read() + read());
  overhead = idle.sort((a, b) => a - b)[CALIBRATIONS >> 1];
  return read;
}

/** Counts the addresses that are decoded, by their low bits: enough for 128 MB of code. */
function countAddresses(): { count: number } {
  const counter = { count: 0 };
  const isSeen = new Uint8Array(1 << 27);
  const { decode } = Decoder.prototype;
  Decoder.prototype.decode = function (memory, address, context) {
    const slot = lowHalf(address) & (isSeen.length - 1);
    if (!isSeen[slot]) counter.count++;
    isSeen[slot] = 1;
    return decode.call(this, memory, address, context);
  };
  return counter;
}

interface Measured {
  readonly bySteps: Record<string, number>;
  readonly instructions: number;
  readonly decoder: typeof decoderCounts;
  readonly peakMegabytes: number;
}

async function measure(file: string, gauge: Gauge): Promise<Measured> {
  const addresses = countAddresses();
  const bySteps: Record<string, number> = {};
  let last = gauge();
  const end = (step: string): void => {
    const now = gauge();
    bySteps[step] = (bySteps[step] ?? 0) + now - last;
    last = now;
  };
  const session = new Session(openRuntimeData({}), { meter: { begin: () => end(BETWEEN_STEPS), end } });
  await session.loadBinary(readFileSync(file)).toC({ jobs: 1 });
  end(BETWEEN_STEPS);
  const peakMegabytes = process.resourceUsage().maxRSS / 1024;
  return { bySteps, instructions: addresses.count, decoder: decoderCounts, peakMegabytes };
}

function report(time: Measured, allocation: Measured): void {
  const { instructions, decoder, peakMegabytes } = time;
  const forEach = (count: number, digits = 2): string => (count / instructions).toFixed(digits);
  const sum = ({ bySteps }: Measured): number => Object.values(bySteps).reduce((a, b) => a + b);
  const printRow = (step: string, milliseconds: number, bytes: number): void =>
    console.log(step.padEnd(18) + forEach(1000 * milliseconds).padStart(14) + forEach(bytes, 0).padStart(8));

  console.log("for an instruction  microseconds   bytes");
  for (const [step, milliseconds] of Object.entries(time.bySteps))
    printRow(step, milliseconds, allocation.bySteps[step]);
  printRow("all", sum(time), sum(allocation));
  console.log(`\n${instructions} instructions; ${peakMegabytes.toFixed(0)} MB at the peak`);
  console.log(`times that each is decoded: ${forEach(decoder.decoded)}`);
  console.log(`  matched against the grammar: ${forEach(decoder.matched)}`);
  console.log(`  made into p-code: ${forEach(decoder.translated)}`);
}

// Reading the heap takes longer than most steps, so each measure has a process of its own.
const [script, file = DEFAULT_FILE, asked] = process.argv.slice(1);
if (asked === undefined) {
  const inProcess = (what: string): Measured =>
    JSON.parse(execFileSync(process.execPath, [script, file, what], { encoding: "utf8" }));
  report(inProcess("time"), inProcess("allocation"));
} else {
  console.log(JSON.stringify(await measure(file, asked === "time" ? () => performance.now() : allocationGauge())));
}
