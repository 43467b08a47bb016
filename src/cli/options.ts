import { type Command, InvalidArgumentError as UsageError } from "commander";
import { InvalidArgumentError } from "../api/errors.ts";
import { detectFormat, FormatError, parseHexDump } from "../formats/index.ts";
import { readInput } from "./io.ts";

export interface InputOptions {
  readonly languageId: string;
  readonly compilerSpec?: string;
  readonly baseAddress?: bigint;
  readonly function?: bigint[];
  readonly functionAddress?: bigint[];
  readonly runtimeDataDir?: string;
  readonly hex?: boolean;
  readonly json?: boolean;
  readonly maxInstructions?: number;
  readonly timeout?: number;
}

export function parseAddress(text: string): bigint {
  if (!/^(0x[\da-f]+|\d+)$/i.test(text)) throw new UsageError("An address is hexadecimal with 0x, or decimal.");
  return BigInt(text);
}

export function parsePositive(text: string): number {
  const value = Number(text);
  if (!(value > 0)) throw new UsageError("It must be a positive number.");
  return value;
}

export function withInputOptions(command: Command): Command {
  const collect = (text: string, earlier: bigint[] = []): bigint[] => [...earlier, parseAddress(text)];
  return command
    .argument("<file>", "bare machine code, or - for standard input")
    .requiredOption("--language-id <id>", "the processor, as `flatline targets` lists it")
    .option("--compiler-spec <name>", "the calling conventions, such as gcc or windows")
    .option("--base-address <address>", "where the first byte is loaded (default: 0)", parseAddress)
    .option("--function <address>", "where a function starts (default: the base address); may be repeated", collect)
    .option("--function-address <address>", "the same as --function", collect)
    .option("--runtime-data-dir <folder>", "processor data of your own")
    .option("--hex", "the file is a hex dump")
    .option("--max-instructions <count>", "stop after this many instructions of a function", parsePositive)
    .option("--timeout <seconds>", "stop decoding a function after this long", parsePositive)
    .option("--json", "print JSON");
}

export function loadInput(
  file: string,
  options: InputOptions,
): { memoryImage: Uint8Array; baseAddress: bigint; starts: bigint[] } {
  const bytes = readInput(file);
  try {
    const memoryImage = options.hex ? parseHexDump(bytes) : bytes;
    const baseAddress = options.baseAddress ?? 0n;
    const starts = [...(options.function ?? []), ...(options.functionAddress ?? [])];
    const format = starts.length === 0 ? detectFormat(memoryImage) : "raw";
    if (format !== "raw") {
      throw new FormatError(
        `its format is ${format}, but it would be read as bare machine code; give --function with an offset in the file`,
      );
    }
    return { memoryImage, baseAddress, starts: starts.length > 0 ? starts : [baseAddress] };
  } catch (cause) {
    throw cause instanceof FormatError ? new InvalidArgumentError(`${file}: ${cause.message}`, { cause }) : cause;
  }
}
