import type { Command } from "commander";
import type { VerifyReport } from "../api/verify.ts";
import { DecompilerSession } from "../node/session.ts";
import { describeVerdict } from "../verify/verdict-text.ts";
import { reportWarnings, toJson } from "./io.ts";
import {
  budgetOf,
  functionsWanted,
  type InputOptions,
  openBinary,
  parsePositive,
  readCode,
  withInputOptions,
} from "./options.ts";
import { print } from "./output.ts";
import { progressBar } from "./progress.ts";

interface Options extends InputOptions {
  readonly wholeFile?: boolean;
  readonly seed?: number;
  readonly effort?: number;
  readonly jobs?: number;
}

const EXAMPLES = `
Examples:
  flatline verify ./program
  flatline verify ./program --function main --effort 10

Exit status: 1 if some function differed.`;

export function addVerify(program: Command): void {
  withInputOptions(program.command("verify").description("run the machine code and the C side by side, in an emulator"))
    .option("--whole-file", "with --function: check it as it stands in the C of the whole file")
    .option("--seed <number>", "make up other inputs (default: 1)", parsePositive)
    .option("--effort <factor>", "make this many times as many runs (default: 1)", parsePositive)
    .option("--jobs <count>", "how many threads work (default: up to one for each core)", parsePositive)
    .addHelpText("after", EXAMPLES)
    .action(verify);
}

async function verify(file: string, options: Options): Promise<void> {
  const { runtimeDataDir, wholeFile, seed, effort, jobs } = options;
  const binary = openBinary(new DecompilerSession({ runtimeDataDir }), file, readCode(file, options), options);
  const wanted = functionsWanted(options);
  const functions = wanted.length === 0 ? null : wanted;
  const bar = progressBar();
  const report = await binary
    .verify({ functions, wholeFile, seed, effort, jobs, analysisBudget: budgetOf(options), onProgress: bar?.show })
    .finally(bar?.clear);
  print(options.json ? toJson(report) : format(report));
  reportWarnings(binary.warnings);
  if (report.differed > 0) process.exitCode = 1;
}

function format({ functions, agreed, differed, undecided, blocks, blocksReached }: VerifyReport): string {
  const share = (part: number, whole: number): string =>
    `${whole === 0 ? 0 : Math.floor((part / whole) * 1000) / 10} %`;
  const summary =
    `${agreed} agreed (${share(agreed, functions.length)}), ${differed} differed, ${undecided} undecided; ` +
    `${blocksReached} of ${blocks} blocks reached (${share(blocksReached, blocks)})`;
  return `${[...functions.map(describeVerdict), summary].join("\n")}\n`;
}
