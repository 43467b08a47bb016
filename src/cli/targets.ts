import type { Command } from "commander";
import { UnsupportedTargetError } from "../api/errors.ts";
import { listLanguageCompilers } from "../node/session.ts";
import { toJson } from "./io.ts";
import { print } from "./output.ts";

export function addTargets(program: Command): void {
  program
    .command("targets")
    .description("list the pairs of language id and compiler spec")
    .argument("[filter]", "only those that hold this text, in either letter case", "")
    .option("--runtime-data-dir <folder>", "processor data of your own")
    .option("--json", "print JSON")
    .addHelpText("after", "\nExample:\n  flatline targets mips")
    .action(listTargets);
}

function listTargets(filter: string, { runtimeDataDir, json }: { runtimeDataDir?: string; json?: boolean }): void {
  const pairs = listLanguageCompilers({ runtimeDataDir }).filter(({ languageId, compilerSpec }) =>
    `${languageId} ${compilerSpec}`.toLowerCase().includes(filter.toLowerCase()),
  );
  if (pairs.length === 0) throw new UnsupportedTargetError(`no target matches ${JSON.stringify(filter)}`);
  const width = Math.max(...pairs.map(({ languageId }) => languageId.length));
  print(
    json
      ? toJson(pairs)
      : pairs.map(({ languageId, compilerSpec }) => `${languageId.padEnd(width)}  ${compilerSpec}\n`).join(""),
  );
}
