import { type Command, Option, InvalidArgumentError as UsageError } from "commander";
import { withInputOptions } from "./options.ts";
import type { XrayOptions } from "./xray-run.ts";

const EXAMPLES = `
Examples:
  flatline xray ./program
  flatline xray code.bin --language-id AARCH64:LE:64:v8A --base-address 0x1000 --function-address 0x1040
  flatline xray ./program --export site`;

export function addXray(program: Command): void {
  const command = withInputOptions(program.command("xray").description("see how machine code became C, in a browser"));
  command.registeredArguments[0].argOptional();
  command
    .option("--port <number>", "listen there (default: the first free one from 7437); 0 for any", parsePort)
    .option("--no-open", "only print the page's address")
    .option("--title <text>", "the page's title")
    .option("--cpg", "start on the data flow, with its control, call and iop edges")
    .option("--list-targets", "list the pairs of language id and compiler spec, and exit")
    .option("--layout-dump", "open nothing: write the data-flow graph's boxes and paths as JSON")
    .option("--out <file>", "where --layout-dump writes (default: standard output)")
    .addOption(
      new Option("--export <folder>", "write the viewer, with the file, as a static site").conflicts("layoutDump"),
    )
    .addHelpText("after", EXAMPLES)
    .action(async (file: string | undefined, options: XrayOptions) =>
      (await import("./xray-run.ts")).xray(file, options, program),
    );
}

function parsePort(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 65535) throw new UsageError("A port is a number from 0 to 65535.");
  return Number(text);
}
