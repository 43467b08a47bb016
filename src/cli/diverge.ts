import type { Command } from "commander";
import { InvalidArgumentError, UnsupportedTargetError } from "../api/errors.ts";
import { type Divergence, findDivergence } from "../node/diverge/run.ts";
import { DecompilerSession } from "../node/session.ts";
import { printable, readInput } from "./io.ts";
import { openBinary, parsePositive } from "./options.ts";
import { print } from "./output.ts";

interface Options {
  readonly input?: string;
  readonly timeout?: number;
}

const DEFAULT_TIMEOUT_SECONDS = 60;
const MAX_DIFFERENCES_SHOWN = 8;
const EXAMPLES = `
This runs the original twice and the C once, for real, with no sandbox. It needs x86-64 Linux and cc.

Examples:
  flatline diverge /usr/bin/gzip gzip.c --input notes.txt -- -9
  flatline diverge libbz2.so.1.0 libbz2.c -- bzip2 -c notes.txt

Exit status: 1 if the output or the exit status differed.`;

export function addDiverge(program: Command): void {
  program
    .command("diverge")
    .description("run a program and its C on real work, and name the function where they part")
    .argument("<file>", "the original program or library")
    .argument("<file.c>", "the C of the whole file")
    .argument("[words...]", "after --: the program's arguments, or a command that uses the library")
    .option("--input <file>", "what each run reads from standard input")
    .option("--timeout <seconds>", `end a run after this long (default: ${DEFAULT_TIMEOUT_SECONDS})`, parsePositive)
    .addHelpText("after", EXAMPLES)
    .action(diverge);
}

function diverge(original: string, source: string, words: string[], options: Options): void {
  if (process.platform !== "linux" || process.arch !== "x64")
    throw new UnsupportedTargetError("diverge runs only on x86-64 Linux");
  const session = new DecompilerSession();
  const functionsOf = (path: string): Map<string, bigint> => {
    const { format, languageId, functions } = openBinary(session, path, readInput(path), {});
    if (format !== "elf" || !languageId.startsWith("x86:LE:64"))
      throw new InvalidArgumentError(`${path} is not an ELF file for x86-64; try flatline verify`);
    return new Map(functions.map(({ name, address }) => [name, address]));
  };
  const divergence = findDivergence({
    original,
    code: new TextDecoder().decode(readInput(source)),
    words,
    input: options.input === undefined ? undefined : readInput(options.input),
    timeoutSeconds: options.timeout ?? DEFAULT_TIMEOUT_SECONDS,
    functionsOf,
  });
  print(`${describe(divergence).map(printable).join("\n")}\n`);
  if (!divergence.isOutputSame) process.exitCode = 1;
}

function describe({ differences, compared, cutShort, isOutputSame }: Divergence): string[] {
  const extent = `${compared} calls and returns came in the same order${cutShort === null ? "" : `; ${cutShort}`}.`;
  if (isOutputSame) return ["Built with -O0, the C gives the same output and exit status.", extent];
  const lines = differences.map(({ suspect, detail }) => `  in ${suspect ?? "the caller"}: ${detail}`);
  if (lines.length > MAX_DIFFERENCES_SHOWN)
    lines.splice(MAX_DIFFERENCES_SHOWN - 1, lines.length - MAX_DIFFERENCES_SHOWN);
  const finding = lines.length === 0 ? "No argument or result shows where." : "The first signs, earliest first:";
  return [`The output or the exit status differs. ${finding}`, ...lines, extent];
}
