import { type Command, Option } from "commander";
import { PASS_NAMES } from "../analysis/passes.ts";
import { Session } from "../api/session.ts";
import { openRuntimeData } from "../node/session.ts";
import { report, toJson, writeOutput } from "./io.ts";
import { type InputOptions, loadInput, withInputOptions } from "./options.ts";

interface Options extends InputOptions {
  readonly output?: string;
  readonly dumpIr?: string;
  readonly verifyIr?: boolean;
}

const EXAMPLES = `
Examples:
  flatline decompile code.bin --language-id x86:LE:64:default --compiler-spec gcc --base-address 0x1000
  echo "8d 04 7f c3" | flatline decompile - --hex --language-id x86:LE:64:default --compiler-spec gcc`;

export function addDecompile(program: Command): void {
  withInputOptions(program.command("decompile").description("print the C for functions"))
    .option("-o, --output <file>", "write there, not to standard output")
    .addOption(
      new Option("--dump-ir <pass>", "print the SSA graph after that pass to standard error").choices(PASS_NAMES),
    )
    .option("--verify-ir", "check the SSA graph after every pass")
    .addHelpText("after", EXAMPLES)
    .action(decompile);
}

function decompile(file: string, options: Options): void {
  const { languageId, compilerSpec, runtimeDataDir, maxInstructions, timeout } = options;
  const { memoryImage, baseAddress, starts } = loadInput(file, options);
  const dump = (pass: string, text: string): void => {
    if (pass === options.dumpIr) process.stderr.write(`${text}\n`);
  };
  const session = new Session(openRuntimeData({ runtimeDataDir }), {
    verify: options.verifyIr,
    dump: options.dumpIr === undefined ? undefined : dump,
  });
  const analysisBudget = { maxInstructions, timeoutMs: timeout === undefined ? null : timeout * 1000 };
  const results = starts.map((functionAddress) =>
    session.decompileFunction({ memoryImage, baseAddress, functionAddress, languageId, compilerSpec, analysisBudget }),
  );
  writeOutput(options.json ? toJson(results) : results.map(({ cCode }) => cCode).join("\n"), options.output, file);
  for (const { warnings, functionInfo } of results) {
    for (const { code, message } of warnings) report(`warning: ${functionInfo.name}: ${message} [${code}]`);
    if (!functionInfo.isComplete) process.exitCode = 1;
  }
}
