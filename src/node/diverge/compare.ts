import type { Definition, Width } from "./definitions.ts";
import { CALL, MAX_RECORDS, RECORD_WORDS, RETURN } from "./tracer.ts";

export interface Difference {
  /** The function that was running just before. Null outside all of them. */
  readonly suspect: string | null;
  readonly detail: string;
}

export interface Comparison {
  /** The earliest first; one for each result or parameter, and the parting of the ways last. */
  readonly differences: readonly Difference[];
  /** How many calls and returns came in the same order. */
  readonly compared: number;
  /** Why the rest of the run was not compared. */
  readonly cutShort: string | null;
}

/** `again` is a second run of the original. What differs in it, such as an address or the time, counts for nothing. */
export function compareTraces(
  functions: readonly Definition[],
  original: BigUint64Array,
  again: BigUint64Array,
  rebuilt: BigUint64Array,
): Comparison {
  const differences = new Map<string, Difference>();
  const stack: string[] = [];
  const finish = (compared: number, cutShort: string | null = null): Comparison => ({
    differences: [...differences.values()],
    compared,
    cutShort,
  });
  for (let count = 0; count < MAX_RECORDS; count++) {
    const at = count * RECORD_WORDS;
    const suspect = stack.at(-1) ?? null;
    const stepOf = (trace: BigUint64Array): string => {
      const { name } = functions[Number(trace[at + 1])];
      return trace[at] === CALL ? `calls ${name}` : trace[at] === RETURN ? `returns from ${name}` : "ends";
    };
    const step = stepOf(original);
    if (step !== stepOf(again)) return finish(count, "two runs of the original part here");
    if (step !== stepOf(rebuilt)) {
      differences.set("", { suspect, detail: `the original ${step}, the C ${stepOf(rebuilt)}` });
      return finish(count);
    }
    if (original[at] === 0n) return finish(count);

    const compare = (register: number, width: Width, what: string): void => {
      const word = at + 2 + register;
      if (width === null || original[word] === rebuilt[word] || differences.has(what)) return;
      const [expected, repeated, actual] = [original, again, rebuilt].map((trace) => show(trace[word], width));
      if (expected === repeated && expected !== actual)
        differences.set(what, { suspect, detail: `${what} is ${expected} in the original, ${actual} in the C` });
    };
    const { name, parameters, result } = functions[Number(original[at + 1])];
    if (original[at] === CALL) {
      for (const [register, parameter] of parameters.entries())
        compare(register, parameter.width, `argument ${parameter.name} of ${name}`);
      stack.push(name);
    } else {
      compare(0, result, `the result of ${name}`);
      stack.length = Math.max(0, stack.lastIndexOf(name));
    }
  }
  return finish(MAX_RECORDS, "the trace is full");
}

function show(value: bigint, width: number | "pointer"): string {
  if (width === "pointer") return value === 0n ? "null" : "a pointer";
  return `0x${BigInt.asUintN(width, value).toString(16)}`;
}
