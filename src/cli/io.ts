import { readFileSync, statSync } from "node:fs";
import type { WarningItem } from "../api/result-types.ts";
import { fileFailure, MAX_INPUT_BYTES } from "../node/files.ts";

export function readInput(path: string): Uint8Array {
  try {
    if (path !== "-" && statSync(path).size > MAX_INPUT_BYTES) throw new Error("it is larger than 1 GiB");
    const bytes = readFileSync(path === "-" ? 0 : path);
    if (bytes.length === 0) throw new Error("it is empty");
    return bytes;
  } catch (cause) {
    throw fileFailure(`read ${path}`, cause);
  }
}

/** Addresses become hexadecimal strings, since JSON numbers cannot hold them. */
export function toJson(value: unknown): string {
  const text = JSON.stringify(value, (_, item: unknown) => (typeof item === "bigint" ? hex(item) : item), 2);
  return `${text.replace(/[\x7f-\x9f]/g, (control) => `\\u00${control.charCodeAt(0).toString(16)}`)}\n`;
}

export function hex(value: bigint): string {
  return value < 0n ? `-0x${(-value).toString(16)}` : `0x${value.toString(16)}`;
}

/** Text from a file, with nothing in it that a terminal would obey. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Cf}]/gu, "?");
}

export function report(message: string): void {
  process.stderr.write(`flatline: ${printable(message)}\n`);
}

const MAX_WARNINGS_SHOWN = 50;

export function reportWarnings(warnings: readonly WarningItem[]): void {
  for (const { code, message } of warnings.slice(0, MAX_WARNINGS_SHOWN)) report(`warning: ${message} [${code}]`);
  if (warnings.length > MAX_WARNINGS_SHOWN)
    report(`${warnings.length - MAX_WARNINGS_SHOWN} more warnings are comments in the C; --json lists them all`);
}
