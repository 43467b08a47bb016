import type { Command } from "commander";
import type { Binary } from "../api/binary.ts";
import type { BinaryFunction } from "../api/binary-types.ts";
import { InvalidArgumentError } from "../api/errors.ts";
import { DecompilerSession } from "../node/session.ts";
import { hex, printable, reportWarnings, toJson } from "./io.ts";
import { functionsWanted, type InputOptions, openBinary, readCode, withInputOptions } from "./options.ts";
import { print } from "./output.ts";

export function addFunctions(program: Command): void {
  withInputOptions(program.command("functions").description("list a file's functions: address, size and name"))
    .addHelpText("after", "\nExample:\n  flatline functions ./program")
    .action(listFunctions);
}

function listFunctions(file: string, options: InputOptions): void {
  const bytes = readCode(file, options);
  const binary = openBinary(new DecompilerSession({ runtimeDataDir: options.runtimeDataDir }), file, bytes, options);
  const functions = selectFunctions(binary, functionsWanted(options));
  const lines = functions.map(
    ({ address, size, name, demangledName }) =>
      `${hex(address)}  ${String(size).padStart(6)}  ${printable(demangledName ?? name)}\n`,
  );
  print(options.json ? toJson(functions) : lines.join(""));
  reportWarnings(binary.warnings);
}

/** The functions that the user named, in order of address; all of them if none is named. */
function selectFunctions(binary: Binary, wanted: readonly (bigint | string)[]): readonly BinaryFunction[] {
  const { functions } = binary;
  if (wanted.length === 0) return functions;
  const addresses = new Set(wanted.map((nameOrAddress) => entryAddressOf(binary, nameOrAddress)));
  for (const address of addresses) {
    if (!functions.some((listed) => listed.address === address))
      throw new InvalidArgumentError(`no function was found at ${hex(address)}; without --function, all are listed`);
  }
  return functions.filter(({ address }) => addresses.has(address));
}

/** Asks the decompiler, so that a name means what it does to the other commands. One instruction is enough for that. */
function entryAddressOf(binary: Binary, nameOrAddress: bigint | string): bigint {
  return binary.decompileFunction(nameOrAddress, { analysisBudget: { maxInstructions: 1 } }).functionInfo.entryAddress;
}
