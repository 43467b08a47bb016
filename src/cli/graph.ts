import { type Command, Option } from "commander";
import type { GraphOptions } from "./graph-run.ts";
import { parsePositive, withInputOptions } from "./options.ts";

const EXAMPLES = `
Examples:
  flatline graph ./program --function main --kind cfg -o main.svg
  flatline graph ./program --function main --kind pcode --cpg --json
  flatline graph ./program --kind calls -o calls.dot`;

export function addGraph(program: Command): void {
  withInputOptions(program.command("graph").description("draw a function's control flow or data flow, or the calls"))
    .addOption(new Option("--kind <kind>", "what to draw").choices(["cfg", "pcode", "calls"]).default("cfg"))
    .option("-o, --output <file>", "write there, as its ending says: .svg, .dot or .json")
    .addOption(
      new Option("--format <format>", "default: as the output's ending says, or svg").choices(["svg", "dot", "json"]),
    )
    .option("--cpg", "add control, call and iop edges to the p-code graph")
    .option("--max-nodes <count>", "keep the nodes nearest to the first (default for SVG: 1000)", parsePositive)
    .addHelpText("after", EXAMPLES)
    .action(async (file: string, options: GraphOptions) => (await import("./graph-run.ts")).graph(file, options));
}
