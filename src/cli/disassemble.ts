import type { Command } from "commander";
import { DecompileFailedError } from "../api/errors.ts";
import type { DisassembledInstruction, RawPcodeOpInfo, RawVarnodeInfo } from "../api/result-types.ts";
import { DecompilerSession } from "../node/session.ts";
import { hex, toJson } from "./io.ts";
import { type InputOptions, loadInput, withInputOptions } from "./options.ts";

export function addDisassemble(program: Command): void {
  withInputOptions(
    program.command("disassemble").description("list instructions in a line, up to the first bytes that don't decode"),
  )
    .option("--pcode", "show each instruction's p-code")
    .addHelpText(
      "after",
      "\nExample:\n  flatline disassemble code.bin --language-id AARCH64:LE:64:v8A --function 0x40 --pcode",
    )
    .action(disassemble);
}

function disassemble(file: string, options: InputOptions & { readonly pcode?: boolean }): void {
  const { languageId, runtimeDataDir, maxInstructions } = options;
  const { memoryImage, baseAddress, starts } = loadInput(file, options);
  const session = new DecompilerSession({ runtimeDataDir });
  const listing = starts.flatMap((address) =>
    session.disassemble({ memoryImage, baseAddress, address, languageId, count: maxInstructions }),
  );
  if (listing.length === 0)
    throw new DecompileFailedError(`the bytes at ${hex(starts[0])} are no ${languageId} instruction`);
  process.stdout.write(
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
