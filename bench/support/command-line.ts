// What the benchmarks' command lines have in common.
import { type Command, CommanderError, InvalidArgumentError, Option } from "commander";
import { SetupError } from "./commands.ts";

export function parsePositive(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("It must be a positive integer.");
  return Number(text);
}

/** An option that takes some of `choices` with commas between them, or `all`. */
export function listOption(flags: string, choices: readonly string[], defaults: readonly string[]): Option {
  const parse = (text: string): readonly string[] => {
    if (text === "all") return choices;
    const chosen = [...new Set(text.split(","))];
    const unknown = chosen.find((name) => !choices.includes(name));
    if (unknown !== undefined) throw new InvalidArgumentError(`"${unknown}" is none of ${choices.join(", ")}.`);
    return chosen;
  };
  return new Option(flags, `all, or some of ${choices.join(",")}`).argParser(parse).default(defaults, defaults.join());
}

/** Runs the command. Where nothing could be measured, it ends with the cause and status 2. */
export async function runBenchmark(command: Command): Promise<void> {
  try {
    await command.exitOverride().parseAsync();
  } catch (error) {
    // Commander has printed its message, or the help.
    if (error instanceof CommanderError) process.exit(error.exitCode === 0 ? 0 : 2);
    if (!(error instanceof SetupError)) throw error;
    console.error(`error: ${error.message}`);
    process.exit(2);
  }
}
