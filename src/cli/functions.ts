import type { Command } from "commander";
import { DecompilerSession } from "../node/session.ts";
import { hex, printable, reportWarnings, toJson } from "./io.ts";
import { type InputOptions, openBinary, readCode, withInputOptions } from "./options.ts";

export function addFunctions(program: Command): void {
  withInputOptions(program.command("functions").description("list a file's functions: address, size and name"))
    .addHelpText("after", "\nExample:\n  flatline functions ./program")
    .action(listFunctions);
}

function listFunctions(file: string, options: InputOptions): void {
  const bytes = readCode(file, options);
  const { functions, warnings } = openBinary(
    new DecompilerSession({ runtimeDataDir: options.runtimeDataDir }),
    file,
    bytes,
    options,
  );
  const lines = functions.map(
    ({ address, size, name, demangledName }) =>
      `${hex(address)}  ${String(size).padStart(6)}  ${printable(demangledName ?? name)}\n`,
  );
  process.stdout.write(options.json ? toJson(functions) : lines.join(""));
  reportWarnings(warnings);
}
