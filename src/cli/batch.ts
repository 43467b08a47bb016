import { availableParallelism } from "node:os";
import { type Command, InvalidArgumentError as UsageError } from "commander";
import { InvalidArgumentError } from "../api/errors.ts";
import { decodeText } from "../formats/index.ts";
import type { Runner, Settings, Tally } from "../node/batch/job.ts";
import { hidePasswords } from "../node/batch/redis-url.ts";
import type { Summary } from "../node/batch/summary.ts";
import type { ThreadOptions } from "../node/batch/threads.ts";
import { hex, readInput, report, toJson } from "./io.ts";
import { parseAddress, parsePositive } from "./options.ts";
import { print } from "./output.ts";

export interface MachineOptions {
  readonly jobs?: number;
  readonly maxMemory: number;
  readonly runtimeDataDir?: string;
}

interface Options extends MachineOptions {
  readonly outDir: string;
  readonly jsonl?: boolean;
  readonly json?: boolean;
  readonly retryFailed?: boolean;
  readonly languageId?: string;
  readonly compilerSpec?: string;
  readonly baseAddress?: bigint;
  readonly declarations?: string;
  readonly maxInstructions?: number;
  readonly timeout?: number;
  readonly fileTimeout: number;
  readonly queue?: string | true;
  readonly queueFiles: number;
  readonly queueMegabytes: number;
}

const MAX_COUNT = 1_000_000_000;
const EXAMPLES = `
Examples:
  flatline batch firmware/ --out-dir out --jsonl
  flatline batch corpus/ --out-dir out --queue redis://localhost

Run the same command again to finish a run that was stopped.`;

export function addBatch(program: Command): void {
  const command = program
    .command("batch")
    .description("decompile every binary under some folders")
    .argument("<path...>", "files and folders")
    .requiredOption("--out-dir <folder>", "where the C goes")
    .option("--jsonl", "also write one JSON record for each function")
    .option("--retry-failed", "do again the files that failed or timed out in an earlier run")
    .option("--language-id <id>", "the processor of every file; files in no known format are then bare code")
    .option("--compiler-spec <name>", "the calling conventions, such as gcc or windows")
    .option("--base-address <address>", "where bare code and object files are loaded", parseAddress)
    .option("--declarations <file>", "C prototypes and types, matched to functions by name")
    .option("--max-instructions <count>", "stop after this many instructions of a function", parseCount)
    .option("--timeout <seconds>", "give a function up after this long", parsePositive)
    .option("--file-timeout <seconds>", "give up a try at a file after this long", parsePositive, 1800)
    .option("--json", "print the summary as JSON");
  withMachineOptions(command)
    .option("--queue [url]", "let workers do it, through the Redis at this URL (default: $FLATLINE_QUEUE)")
    .option("--queue-files <count>", "the most files in Redis at once", parseCount, 64)
    .option("--queue-megabytes <count>", "the most input in Redis at once", parseCount, 256)
    .addHelpText("after", EXAMPLES)
    .action(batch);
}

/** The options of the machine that does the work. Commander repeats a mistyped flag, which may hold a password. */
export function withMachineOptions(command: Command): Command {
  return command
    .option("--jobs <count>", "how many files at once (default: the number of cores)", parseCount)
    .option("--max-memory <megabytes>", "the heap for one file", parseCount, 4096)
    .option("--runtime-data-dir <folder>", "processor data of your own")
    .configureOutput({ outputError: (text, write) => write(hidePasswords(text)) });
}

export function threadOptions({ jobs, maxMemory, runtimeDataDir }: MachineOptions): ThreadOptions {
  return { jobs: jobs ?? availableParallelism(), maxMemory, runtimeDataDir };
}

/** The variable keeps a password out of the list of processes. */
export function queueUrl(flag: string | true | undefined): string {
  const url = typeof flag === "string" ? flag : process.env.FLATLINE_QUEUE;
  if (!url) throw new InvalidArgumentError("name the Redis server: give --queue redis://HOST, or set FLATLINE_QUEUE");
  return url;
}

export function describeTally({ functions, incomplete, error }: Tally): string {
  const parts = functions === 0 && error !== null ? [] : [counted(functions, "function")];
  if (incomplete > 0) parts.push(`${incomplete} incomplete`);
  if (error !== null) parts.push(`${error.message} [${error.category}]`);
  return parts.join(", ");
}

function parseCount(text: string): number {
  const value = Number(text);
  if (!Number.isInteger(value) || value <= 0 || value > MAX_COUNT)
    throw new UsageError("It must be a positive integer.");
  return value;
}

async function batch(paths: string[], options: Options): Promise<void> {
  if (paths.some((path) => /^rediss?:/i.test(path))) throw new InvalidArgumentError("a Redis URL goes after --queue");
  const { runBatch } = await import("../node/batch/run.ts");
  const summary = await runBatch(paths, {
    outDir: options.outDir,
    settings: settingsOf(options),
    runtimeDataDir: options.runtimeDataDir,
    retryFailed: options.retryFailed ?? false,
    openRunner: () => openRunner(options),
    onFile: (name, tally, done, total) => report(`[${done}/${total}] ${name}: ${describeTally(tally)}`),
  });
  print(options.json ? toJson(summary) : formatSummary(summary));
  if (summary.files.degraded + summary.files.failed > 0) process.exitCode = 1;
}

function settingsOf(options: Options): Settings {
  const { languageId, compilerSpec, baseAddress, declarations, maxInstructions, timeout } = options;
  return {
    jsonl: options.jsonl ?? false,
    languageId,
    compilerSpec,
    baseAddress: baseAddress === undefined ? undefined : hex(baseAddress),
    declarations: declarations === undefined ? undefined : decodeText(readInput(declarations)),
    maxInstructions,
    timeoutMs: timeout === undefined ? undefined : Math.ceil(timeout * 1000),
    fileTimeoutMs: Math.ceil(options.fileTimeout * 1000),
  };
}

async function openRunner(options: Options): Promise<Runner> {
  const { queue, outDir, runtimeDataDir, queueFiles, queueMegabytes } = options;
  if (queue === undefined) {
    const { Threads } = await import("../node/batch/threads.ts");
    return new Threads(threadOptions(options));
  }
  const { openSubmitter } = await import("../node/batch/submitter.ts");
  const limits = { files: queueFiles, bytes: queueMegabytes * 2 ** 20 };
  return openSubmitter({ url: queueUrl(queue), outDir, runtimeDataDir, limits, log: report });
}

function formatSummary({ files, functions, errors }: Summary): string {
  const { complete, degraded, failed, skipped, doneEarlier } = files;
  const earlier = doneEarlier > 0 ? ` (${doneEarlier} done by an earlier run)` : "";
  const lines = [
    `files: ${complete} complete, ${degraded} degraded, ${failed} failed, ${skipped} skipped${earlier}`,
    `functions: ${functions.total - functions.incomplete} complete, ${functions.incomplete} incomplete`,
    ...Object.entries(errors)
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(
        ([category, count]) => `${category}: ${counted(count.files, "file")}, ${counted(count.functions, "function")}`,
      ),
  ];
  return `${lines.join("\n")}\n`;
}

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
