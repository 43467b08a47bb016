import { existsSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { type Command, InvalidArgumentError as UsageError } from "commander";
import type { Binary } from "../api/binary.ts";
import { FlatlineError, InvalidArgumentError } from "../api/errors.ts";
import type { AnalysisBudgetOptions } from "../api/request.ts";
import type { Session } from "../api/session.ts";
import { debugFilePaths } from "../formats/dwarf/index.ts";
import { decodeText, detectFormat, FormatError, parseHexDump } from "../formats/index.ts";
import { loadEdited, readEdits } from "./edits.ts";
import { readInput, report } from "./io.ts";

export interface InputOptions {
  readonly languageId?: string;
  readonly compilerSpec?: string;
  readonly baseAddress?: bigint;
  readonly function?: (bigint | string)[];
  readonly functionAddress?: (bigint | string)[];
  readonly runtimeDataDir?: string;
  readonly hex?: boolean;
  readonly declarations?: string;
  readonly edits?: string;
  readonly member?: string;
  readonly debugFile?: string;
  readonly keepStackProtector?: boolean;
  readonly json?: boolean;
  readonly maxInstructions?: number;
  readonly timeout?: number;
}

const ADDRESS = /^(0x[\da-f]+|\d+)$/i;

export function parseAddress(text: string): bigint {
  if (!ADDRESS.test(text)) throw new UsageError("An address is hexadecimal with 0x, or decimal.");
  return BigInt(text);
}

export function parsePositive(text: string): number {
  const value = Number(text);
  if (!(value > 0)) throw new UsageError("It must be a positive number.");
  return value;
}

export function withInputOptions(command: Command): Command {
  const collect = (text: string, earlier: (bigint | string)[] = []): (bigint | string)[] => [
    ...earlier,
    ADDRESS.test(text) ? BigInt(text) : text,
  ];
  return command
    .argument("<file>", "a program, a library, firmware or bare machine code; - for standard input")
    .option("--language-id <id>", "the processor, as `flatline targets` lists it; bare code needs one")
    .option("--compiler-spec <name>", "the calling conventions, such as gcc or windows")
    .option("--base-address <address>", "where bare code or an object is loaded", parseAddress)
    .option("--function <name or address>", "a function; may be repeated", collect)
    .option("--function-address <address>", "the same as --function", collect)
    .option("--runtime-data-dir <folder>", "processor data of your own")
    .option("--hex", "the file is a hex dump")
    .option("--declarations <file.h>", "C prototypes and types, matched to symbols by name")
    .option("--edits <file.json>", "names and prototypes that X-Ray saved")
    .option("--member <name>", "an archive's member, or a universal binary's architecture")
    .option("--debug-file <file>", "debug information that is kept apart (default: where the file says)")
    .option("--keep-stack-protector", "show the stack protector's checks")
    .option("--max-instructions <count>", "stop after this many instructions of a function", parsePositive)
    .option("--timeout <seconds>", "give a function up after this long", parsePositive)
    .option("--json", "print JSON");
}

export function functionsWanted(options: InputOptions): (bigint | string)[] {
  return [...(options.function ?? []), ...(options.functionAddress ?? [])];
}

export function budgetOf({ maxInstructions, timeout }: InputOptions): AnalysisBudgetOptions {
  return { maxInstructions, timeoutMs: timeout === undefined ? null : timeout * 1000 };
}

export function readDeclarationsFile({ declarations }: InputOptions): string | undefined {
  return declarations === undefined ? undefined : decodeText(readInput(declarations));
}

/** The file's bytes, or those that its hex dump gives. */
export function readCode(file: string, options: InputOptions): Uint8Array {
  const bytes = readInput(file);
  try {
    return options.hex ? parseHexDump(bytes) : bytes;
  } catch (cause) {
    throw cause instanceof FormatError ? new InvalidArgumentError(`${file}: ${cause.message}`, { cause }) : cause;
  }
}

/** Bytes with no headers, for which the user names a processor and where they lie. */
export function asBareCode(
  bytes: Uint8Array,
  options: InputOptions,
): { languageId: string; baseAddress: bigint; starts: bigint[] } | null {
  const { languageId, baseAddress = 0n } = options;
  const wanted = functionsWanted(options);
  const starts = wanted.filter((start) => typeof start === "bigint");
  if (options.edits !== undefined) return null;
  if (languageId === undefined || detectFormat(bytes) !== "raw" || starts.length < wanted.length) return null;
  return { languageId, baseAddress, starts: starts.length > 0 ? starts : [baseAddress] };
}

export function openBinary(session: Session, file: string, bytes: Uint8Array, options: InputOptions): Binary {
  const { languageId, compilerSpec, baseAddress, member, keepStackProtector } = options;
  const edits = readEdits(options.edits, bytes);
  const settings = {
    languageId,
    compilerSpec,
    baseAddress,
    member,
    keepStackProtector,
    declarations: readDeclarationsFile(options),
  };
  const beside = (paths: readonly string[]): Uint8Array | undefined => {
    const path =
      file === "-"
        ? undefined
        : paths
            .map((candidate) => resolve(dirname(file), candidate))
            .find((candidate) => candidate !== resolve(file) && existsSync(candidate) && statSync(candidate).isFile());
    return path === undefined ? undefined : readInput(path);
  };
  const debugFile =
    options.debugFile === undefined ? beside(debugFilePaths(bytes).separate) : readInput(options.debugFile);
  const debugSupplement = beside(debugFilePaths(debugFile ?? bytes).supplement);
  try {
    try {
      return loadEdited(session, bytes, { ...settings, debugFile, debugSupplement }, edits);
    } catch (error) {
      // A debug file that was only found, not asked for, may be left over from another build.
      if (options.debugFile !== undefined || (debugFile ?? debugSupplement) === undefined) throw error;
      const binary = loadEdited(session, bytes, settings, edits);
      report(`warning: ${(error as Error).message}; it is not used`);
      return binary;
    }
  } catch (cause) {
    throw cause instanceof FlatlineError && cause.category === "invalid_argument"
      ? new InvalidArgumentError(`${file}: ${cause.message}`, { cause })
      : cause;
  }
}
