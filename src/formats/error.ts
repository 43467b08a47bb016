/** A file that cannot be loaded. The message names the field or line, and the cause. */
export class FormatError extends Error {
  override readonly name = "FormatError";
}

export const LINK_TIME_CODE =
  "the object holds no machine code, only the compiler's input for link-time optimisation (LTO): link it first";
export const DEBUG_ONLY =
  "the file holds only debug information: give the program that it belongs to, and this file with --debug-file";

export function hex(value: number | bigint): string {
  return `0x${value.toString(16)}`;
}

/** Text from a file, made short and safe for a message that may reach a terminal. */
export function quote(text: string): string {
  const shown = text
    .slice(0, 60)
    .replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
  return `"${shown}${text.length > 60 ? "..." : ""}"`;
}

/** Reads a part that the program can do without: damage there is a warning. */
export function readOptional<Result>(part: string, warnings: string[], read: () => Result): Result | null {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
    warnings.push(`ignored the ${part}: ${error.message}`);
    return null;
  }
}
