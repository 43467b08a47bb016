// Times flatline beside the Python flatline, which wraps Ghidra's C++ engine, on the same functions of a library.
// Usage: npm run bench:peer -- --help
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Command, Option } from "commander";
import { flatlineDriver, PEER_VERSION, peerDriver } from "./peer/drivers.ts";
import { coldStartWork, libraryWork, SUBJECTS } from "./peer/subjects.ts";
import type { Timing, Work } from "./peer/work.ts";
import { parsePositive, runBenchmark } from "./support/command-line.ts";
import { firstError, run, runOrThrow, SetupError } from "./support/commands.ts";
import { installPackages } from "./support/install.ts";
import { recompiler, TARGETS, type Target } from "./support/targets.ts";

interface Options {
  readonly target: keyof typeof SUBJECTS;
  readonly sample: number;
  readonly seed: number;
  readonly rounds: number;
  readonly python: string;
}

interface Sides<Value> {
  readonly flatline: Value;
  readonly peer: Value;
}

interface Round extends Timing {
  /** The time of the whole process, from its start. */
  readonly processSeconds: number;
}

const COLD_START_ROUNDS = 5;

/** Each round is a new process for each side. They take turns, so that a slow spell of the machine hits both. */
async function timeInTurns(drivers: Sides<string[]>, work: Work, count: number): Promise<Sides<Round[]>> {
  const workPath = `${work.imagePath}.json`;
  writeFileSync(workPath, JSON.stringify(work));
  const rounds: Sides<Round[]> = { flatline: [], peer: [] };
  for (let round = 0; round < count; round++) {
    for (const side of ["peer", "flatline"] as const) {
      const start = performance.now();
      const printed = await runOrThrow(`run the driver of ${side}`, [...drivers[side], workPath]);
      const processSeconds = (performance.now() - start) / 1000;
      const timing: Timing = JSON.parse(printed);
      rounds[side].push({ ...timing, processSeconds });
    }
  }
  return rounds;
}

/** A side that gives up at once would seem to start fast. */
function bestColdStart(rounds: readonly Round[]): number {
  for (const result of rounds.flatMap(({ results }) => results)) {
    if ("problem" in result) throw new SetupError(`the cold start gave no C: ${result.problem}`);
  }
  return Math.min(...rounds.map(({ processSeconds }) => processSeconds));
}

/** Speed counts only with usable C: gives a line for each function whose C is incomplete or does not compile. */
async function findUnusable(work: Work, { results }: Timing, target: Target, folder: string): Promise<string[]> {
  const source = join(folder, "function.c");
  const lines: string[] = [];
  for (const [index, result] of results.entries()) {
    const address = `0x${work.functions[index].address.toString(16)}`;
    if ("problem" in result) {
      lines.push(`${address}: flagged: ${result.problem}`);
      continue;
    }
    writeFileSync(source, result.cCode, "latin1");
    const compiled = await run([...recompiler(target), "-fsyntax-only", source]);
    if (compiled.status !== 0) lines.push(`${address}: silent: does not compile: ${firstError(compiled)}`);
  }
  return lines;
}

function peakMegabytes({ processStatus }: Timing): number {
  return Number(/^VmHWM:\s*(\d+) kB/m.exec(processStatus)?.[1]) / 1024;
}

function range(values: readonly number[], digits: number): string {
  const [least, most] = [Math.min(...values), Math.max(...values)].map((value) => value.toFixed(digits));
  return least === most ? least : `${least} to ${most}`;
}

function printFigures(rounds: Sides<Round[]>, coldStarts: Sides<Round[]>): void {
  const printRow = (figure: string, describe: (side: keyof typeof rounds) => string): void =>
    console.log(`| ${figure} | ${describe("flatline")} | ${describe("peer")} |`);
  const secondsOf = (side: keyof typeof rounds): number[] => rounds[side].map(({ seconds }) => seconds);

  console.log(`| figure | flatline | Python flatline ${PEER_VERSION} |\n| --- | --- | --- |`);
  printRow("time", (side) => `${range(secondsOf(side), 2)} s`);
  printRow("peak memory", (side) => `${range(rounds[side].map(peakMegabytes), 0)} MB`);
  printRow("cold start", (side) => `${(1000 * bestColdStart(coldStarts[side])).toFixed(0)} ms`);
  printRow("functions flagged", (side) => `${rounds[side][0].results.filter((result) => "problem" in result).length}`);

  const speeds = rounds.flatline.map(({ seconds }, round) => rounds.peer[round].seconds / seconds);
  const coldStart = bestColdStart(coldStarts.flatline) / bestColdStart(coldStarts.peer);
  console.log(`\nspeed, over the peer's: ${range(speeds, 2)} times`);
  console.log(`cold start, over the peer's: ${coldStart.toFixed(2)} times`);
}

async function measure(givenLibrary: string | undefined, options: Options): Promise<void> {
  const target = TARGETS[options.target];
  const { languageId, defaultLibrary, libraryPackage } = SUBJECTS[options.target];
  await installPackages([...target.packages, libraryPackage]);
  const folder = mkdtempSync(join(tmpdir(), "flatline-peer-"));
  try {
    const library = givenLibrary ?? defaultLibrary;
    const work = libraryWork(library, join(folder, "library"), options.sample, options.seed);
    if (work.languageId !== languageId) {
      throw new SetupError(`${library} is for ${work.languageId}, but --target is ${options.target}`);
    }
    const drivers = { flatline: await flatlineDriver(), peer: await peerDriver(options.python) };
    const count = work.functions.length;
    const bytes = work.functions.reduce((sum, { size }) => sum + size, 0);
    console.log(`${count} functions of ${library}, ${bytes} bytes\n`);

    const rounds = await timeInTurns(drivers, work, options.rounds);
    const coldStarts = await timeInTurns(drivers, coldStartWork(join(folder, "return-one")), COLD_START_ROUNDS);
    const unusable = await findUnusable(work, rounds.flatline[0], target, folder);
    if (unusable.length > 0) console.log(`${unusable.join("\n")}\n`);
    printFigures(rounds, coldStarts);
    console.log(`flatline's functions that are complete and compile: ${count - unusable.length} of ${count}`);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

await runBenchmark(
  new Command("npm run bench:peer --")
    .description("Times flatline beside the Python flatline, one function at a time on one thread.")
    .argument("[library]", "an ELF library (default: SQLite for x86_64, libstdc++ for aarch64)")
    .addOption(new Option("--target <name>", "its processor").choices(Object.keys(SUBJECTS)).default("x86_64"))
    .option("--sample <count>", "how many exported functions", parsePositive, 500)
    .option("--seed <number>", "picks the sample", parsePositive, 1)
    .option("--rounds <count>", "how often each side is timed", parsePositive, 3)
    .option("--python <command>", "Python 3.13, for installing the peer", "python3.13")
    .action(measure),
);
