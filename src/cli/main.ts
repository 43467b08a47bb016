#!/usr/bin/env node
import { inspect } from "node:util";
import { Command, CommanderError } from "commander";
import { DECOMPILER_VERSION } from "../api/constants.ts";
import { FlatlineError } from "../api/errors.ts";
import { addBatch } from "./batch.ts";
import { addDecompile } from "./decompile.ts";
import { addDisassemble } from "./disassemble.ts";
import { addDiverge } from "./diverge.ts";
import { tuneEngine } from "./engine-flags.ts";
import { addFunctions } from "./functions.ts";
import { addGraph } from "./graph.ts";
import { report } from "./io.ts";
import { addMcp } from "./mcp.ts";
import { print } from "./output.ts";
import { addTargets } from "./targets.ts";
import { addVerify } from "./verify.ts";
import { addWorker } from "./worker.ts";
import { addXray } from "./xray.ts";

const USER_ERROR = 2;
const BUG = 3;
const HELP = `
Examples:
  flatline decompile ./program -o program.c
  flatline functions ./program
  flatline targets x86
  flatline decompile code.bin --language-id x86:LE:64:default --compiler-spec gcc -o code.c

Exit status: 0 complete; 1 written, but degraded; 2 nothing written; 3 a bug in flatline.`;

tuneEngine();

process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  // A reader that has seen enough, such as `head`, is no failure.
  if (error.code === "EPIPE") process.exit();
  report(`cannot write the output: ${error.message}`);
  process.exit(USER_ERROR);
});

const program = new Command("flatline")
  .description("Turns machine code into C that compiles and behaves the same.")
  .configureOutput({ writeOut: print })
  .version(DECOMPILER_VERSION)
  .option("--debug", "show stack traces")
  .addHelpText("after", HELP)
  .exitOverride();
addDecompile(program);
addFunctions(program);
addDisassemble(program);
addVerify(program);
addDiverge(program);
addTargets(program);
addBatch(program);
addWorker(program);
addMcp(program);
addGraph(program);
addXray(program);

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : USER_ERROR;
  } else {
    report(error instanceof FlatlineError ? error.message : `a bug in flatline (${String(error)}); please report it`);
    if (program.opts().debug) process.stderr.write(`${inspect(error)}\n`);
    process.exitCode = error instanceof FlatlineError && error.category !== "internal_error" ? USER_ERROR : BUG;
  }
}
