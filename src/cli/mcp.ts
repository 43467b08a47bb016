import type { Command } from "commander";

export function addMcp(program: Command): void {
  program
    .command("mcp")
    .description("serve a coding agent: the Model Context Protocol over standard input and output")
    .argument("<folder...>", "the only folders whose files it reads")
    .option("--runtime-data-dir <folder>", "processor data of your own")
    .addHelpText("after", "\nExample:\n  flatline mcp ~/firmware")
    .action(async (folders: string[], { runtimeDataDir }: { runtimeDataDir?: string }) => {
      const { serve } = await import("../node/mcp/server.ts");
      serve(folders, runtimeDataDir);
    });
}
