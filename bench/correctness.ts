// Measures the share of GCC's torture tests and Csmith's programs that come back right: compiled, stripped,
// decompiled, compiled again and run. Usage: npm run bench:correctness -- --help
import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { join } from "node:path";
import { Command } from "commander";
import { roundTrip } from "./correctness/judge.ts";
import { type Build, buildOriginal, type LeftOut, labelOf } from "./correctness/original.ts";
import { printFailures, printFigures, printLeftOut, type Result } from "./correctness/report.ts";
import { SUITES, type SuiteName, type TestProgram } from "./correctness/suites.ts";
import { listOption, parsePositive, runBenchmark } from "./support/command-line.ts";
import { SetupError } from "./support/commands.ts";
import { installPackages } from "./support/install.ts";
import { seededSample } from "./support/sample.ts";
import { TARGETS, type TargetName } from "./support/targets.ts";

interface Options {
  readonly suites: readonly SuiteName[];
  readonly targets: readonly TargetName[];
  readonly compilers: readonly Build["compiler"][];
  readonly levels: readonly string[];
  readonly only?: string;
  readonly sample?: number;
  readonly seed: number;
  readonly jobs: number;
  readonly keep?: string;
}

const BUILDS_PER_PROGRESS_LINE = 100;

async function chooseBuilds({
  suites,
  targets,
  compilers,
  levels,
  only = "",
  sample,
  seed,
}: Options): Promise<Build[]> {
  const programs: TestProgram[] = [];
  for (const suite of suites) programs.push(...(await SUITES[suite]()));
  const builds: Build[] = [];
  for (const program of programs) {
    for (const target of targets) {
      for (const compiler of compilers) {
        for (const level of levels) builds.push({ program, target, compiler, level });
      }
    }
  }
  const wanted = builds.filter((build) => labelOf(build).includes(only));
  if (wanted.length === 0) throw new SetupError(`no build has "${only}" in its label`);
  return sample === undefined ? wanted : seededSample(wanted, sample, seed, labelOf);
}

async function tryBuild(build: Build, keep: string | undefined): Promise<Result | LeftOut> {
  const folder = mkdtempSync(join(tmpdir(), "flatline-correctness-"));
  try {
    const original = await buildOriginal(build, folder);
    if ("leftOut" in original) return original;
    const failure = await roundTrip(original, TARGETS[build.target], folder);
    if (failure !== null && keep !== undefined) {
      cpSync(build.program.path, join(folder, "source.c"));
      cpSync(folder, join(keep, labelOf(build)), { recursive: true });
    }
    return { build, failure };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

async function measure(options: Options): Promise<void> {
  const packages = new Set(options.targets.flatMap((target) => TARGETS[target].packages));
  if (options.compilers.includes("clang")) packages.add("clang");
  await installPackages([...packages]);
  const builds = await chooseBuilds(options);

  const results: Result[] = [];
  const leftOut: LeftOut[] = [];
  // The jobs share one iterator, so each takes the next build that none has begun.
  const queue = builds.values();
  const job = async (): Promise<void> => {
    for (const build of queue) {
      const outcome = await tryBuild(build, options.keep);
      if ("leftOut" in outcome) leftOut.push(outcome);
      else results.push(outcome);
      const done = results.length + leftOut.length;
      if (done % BUILDS_PER_PROGRESS_LINE === 0) console.error(`${done} of ${builds.length} builds`);
    }
  };
  await Promise.all(Array.from({ length: options.jobs }, job));

  printFailures(results);
  printLeftOut(leftOut);
  if (results.length === 0) throw new SetupError("every build was left out, so nothing was measured");
  printFigures(results);
}

await runBenchmark(
  new Command("npm run bench:correctness --")
    .description("Measures the share of test programs whose decompiled C behaves as the original.")
    .addOption(listOption("--suites <list>", Object.keys(SUITES), Object.keys(SUITES)))
    .addOption(listOption("--targets <list>", Object.keys(TARGETS), ["x86_64"]))
    .addOption(listOption("--compilers <list>", ["gcc", "clang"], ["gcc"]))
    .addOption(listOption("--levels <list>", ["O0", "O1", "O2", "O3", "Os"], ["O0", "O2"]))
    .option("--only <text>", "the builds with this in their label, such as csmith/seed-7.x86_64.gcc.O2")
    .option("--sample <count>", "draw this many builds, before any is left out (default: all)", parsePositive)
    .option("--seed <number>", "picks the sample", parsePositive, 1)
    .option("--jobs <count>", "how many builds at once", parsePositive, availableParallelism())
    .option("--keep <folder>", "keep the files of each failure there")
    .action(measure),
);
