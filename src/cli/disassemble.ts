import type { Command } from "commander";
import { DecompileFailedError, InvalidArgumentError } from "../api/errors.ts";
import type { DisassembledInstruction, RawPcodeOpInfo, RawVarnodeInfo } from "../api/result-types.ts";
import { DecompilerSession } from "../node/session.ts";
import { hex, toJson } from "./io.ts";
import { asBareCode, functionsWanted, type InputOptions, openBinary, readCode, withInputOptions } from "./options.ts";
import { print } from "./output.ts";

export function addDisassemble(program: Command): void {
  withInputOptions(
    program
      .command("disassemble")
      .description("list a function's instructions; of bare code, all up to the first that don't decode"),
  )
    .option("--pcode", "show each instruction's p-code")
    .addHelpText(
      "after",
      "\nExample:\n  flatline disassemble code.bin --language-id AARCH64:LE:64:v8A --function 0x40 --pcode",
    )
    .action(disassemble);
}

function disassemble(file: string, options: InputOptions & { readonly pcode?: boolean }): void {
  const bytes = readCode(file, options);
  const session = new DecompilerSession({ runtimeDataDir: options.runtimeDataDir });
  const bare = asBareCode(bytes, options);
  let listing: DisassembledInstruction[];
  if (bare === null) {
    const binary = openBinary(session, file, bytes, options);
    if (functionsWanted(options).length === 0)
      throw new InvalidArgumentError("name a function with --function; `flatline functions` lists them");
    listing = functionsWanted(options).flatMap((wanted) =>
      binary.disassemble(wanted).slice(0, options.maxInstructions),
    );
  } else {
    const { languageId, baseAddress, starts } = bare;
    listing = starts.flatMap((address) =>
      session.disassemble({ memoryImage: bytes, baseAddress, address, languageId, count: options.maxInstructions }),
    );
  }
  if (listing.length === 0)
    throw new DecompileFailedError(`the bytes there are no ${options.languageId ?? "valid"} instruction`);
  print(
    options.json ? toJson(listing) : listing.map((instruction) => format(instruction, options.pcode ?? false)).join(""),
  );
}

function format({ address, mnemonic, operands, pcode }: DisassembledInstruction, withPcode: boolean): string {
  const lines = [`${hex(address)}  ${mnemonic} ${operands}`.trimEnd(), ...(withPcode ? pcode.map(formatOp) : [])];
  return `${lines.join("\n")}\n`;
}

function formatOp({ opcode, output, inputs }: RawPcodeOpInfo): string {
  const show = ({ space, offset, size }: RawVarnodeInfo): string => `${space}[${hex(offset)}:${size}]`;
  return `    ${output === null ? "" : `${show(output)} = `}${opcode} ${inputs.map(show).join(", ")}`;
}
