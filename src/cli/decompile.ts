import { type Command, Option } from "commander";
import type { DecompileResult } from "../api/decompile-result.ts";
import { Session } from "../api/session.ts";
import { openRuntimeData } from "../node/session.ts";
import { DUMP_NAMES, passNamed } from "../pipeline/passes/names.ts";
import { reportWarnings, toJson } from "./io.ts";
import {
  asBareCode,
  budgetOf,
  functionsWanted,
  type InputOptions,
  openBinary,
  parsePositive,
  readCode,
  readDeclarationsFile,
  withInputOptions,
} from "./options.ts";
import { checkOutput, writeOutput } from "./output.ts";
import { progressBar } from "./progress.ts";

interface Options extends InputOptions {
  readonly output?: string;
  readonly jobs?: number;
  readonly all?: boolean;
  readonly dumpIr?: string;
  readonly verifyIr?: boolean;
}

const EXAMPLES = `
Examples:
  flatline decompile ./program -o program.c
  flatline decompile ./program --function main
  flatline decompile code.bin --language-id x86:LE:64:default --compiler-spec gcc --base-address 0x1000
  echo "8d 04 7f c3" | flatline decompile - --hex --language-id x86:LE:64:default --compiler-spec gcc`;

export function addDecompile(program: Command): void {
  withInputOptions(
    program.command("decompile").description("print the C for a whole file, or for some of its functions"),
  )
    .option("-o, --output <file>", "write there, not to standard output")
    .option("--jobs <count>", "how many threads work (default: up to one for each core)", parsePositive)
    .option("--all", "for bare code: all that the first function reaches, as one file")
    .addOption(
      new Option("--dump-ir <pass>", "print the SSA graph after that pass to standard error").choices(DUMP_NAMES),
    )
    .option("--verify-ir", "check the SSA graph after every pass")
    .addHelpText("after", EXAMPLES)
    .action(decompile);
}

async function decompile(file: string, options: Options): Promise<void> {
  const { compilerSpec, runtimeDataDir, keepStackProtector, dumpIr, verifyIr } = options;
  const bytes = readCode(file, options);
  checkOutput(options.output, file);
  const dump = (pass: string, text: string): void => {
    if (pass === passNamed(dumpIr ?? "")) process.stderr.write(`${text}\n`);
  };
  const debug =
    dumpIr === undefined && !verifyIr ? undefined : { verify: verifyIr, dump: dumpIr === undefined ? undefined : dump };
  const session = new Session(openRuntimeData({ runtimeDataDir }), debug);
  const analysisBudget = budgetOf(options);
  const bare = options.all ? null : asBareCode(bytes, options);
  if (bare !== null) {
    const { languageId, baseAddress, starts } = bare;
    const request = {
      memoryImage: bytes,
      baseAddress,
      languageId,
      compilerSpec,
      analysisBudget,
      keepStackProtector,
      declarations: readDeclarationsFile(options),
    };
    writeResults(
      starts.map((functionAddress) => session.decompileFunction({ ...request, functionAddress })),
      file,
      options,
    );
    return;
  }
  const binary = openBinary(session, file, bytes, options);
  const wanted = functionsWanted(options);
  if (wanted.length > 0) {
    writeResults(
      wanted.map((nameOrAddress) => binary.decompileFunction(nameOrAddress, { analysisBudget })),
      file,
      options,
    );
    reportWarnings(binary.warnings);
    return;
  }
  const bar = progressBar();
  const unit = await binary.toC({ analysisBudget, jobs: options.jobs, onProgress: bar?.show }).finally(bar?.clear);
  writeOutput(options.json ? toJson(unit) : unit.cCode, options.output, file);
  reportWarnings(unit.warnings);
  if (!unit.isComplete) process.exitCode = 1;
}

function writeResults(results: readonly DecompileResult[], file: string, options: Options): void {
  writeOutput(options.json ? toJson(results) : results.map(({ cCode }) => cCode).join("\n"), options.output, file);
  for (const { warnings, functionInfo } of results) {
    reportWarnings(warnings.map((warning) => ({ ...warning, message: `${functionInfo.name}: ${warning.message}` })));
    if (!functionInfo.isComplete) process.exitCode = 1;
  }
}
