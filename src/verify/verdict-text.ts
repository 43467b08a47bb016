// Formats a verdict as text, for the command line, the MCP server and X-Ray. Names come from the binary, so control
// characters are replaced.
//
// Layer: verify. It may import program and the layers before that.

import { hex } from "../formats/error.ts";
import type { FunctionVerdict, VerifyInput } from "./verifier.ts";

const MAX_SHOWN = 8;

/** A line for the function; for one that differed, further lines with the input. */
export function describeVerdict({
  name,
  address,
  verdict,
  blocks,
  blocksReached,
  reason,
  difference,
}: FunctionVerdict): string {
  const head = `${verdict.padEnd(9)}  ${hex(address)}  ${name}  ${blocksReached} of ${blocks} blocks`;
  const lines = [difference === null && reason !== null ? `${head}: ${reason}` : head];
  if (difference !== null) {
    lines.push(`${difference.message} (instruction ${hex(difference.instructionAddress)})`);
    lines.push(...describeInput(difference.input));
  }
  return lines.map((line) => line.replace(/[\p{Cc}\p{Cf}]/gu, "?")).join("\n    ");
}

function describeInput({ parameters, memory, calls }: VerifyInput): string[] {
  const listed = (title: string, items: readonly string[]): string[] => {
    if (items.length === 0) return [];
    const more = items.length > MAX_SHOWN ? ", ..." : "";
    return [`${title}: ${items.slice(0, MAX_SHOWN).join(", ")}${more}`];
  };
  return [
    ...listed(
      "parameters",
      parameters.map(({ name, value }) => `${name} = ${hex(value)}`),
    ),
    ...listed(
      "memory",
      memory.map(({ address, size, value }) => `[${hex(address)}:${size}] = ${hex(value)}`),
    ),
    ...listed(
      "calls",
      calls.map(({ callee, results }) =>
        results.length === 0 ? callee : `${callee} gives ${results.map(hex).join(" and ")}`,
      ),
    ),
  ];
}
