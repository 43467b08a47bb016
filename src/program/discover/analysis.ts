// What the analysis of one function tells the rest of the program. It is plain data, so that threads can send it.
//
// Layer: program. It may import c/print and the layers before that.
import type { Summary } from "../../signatures/summary.ts";

export interface Analysis {
  readonly pointer: bigint;
  /** Null if the analysis failed. */
  readonly summary: Summary | null;
  /** The stretches that its instructions cover, as pairs of a start and an end, in order. */
  readonly spans: readonly bigint[];
  /** Every address that it computes, those of the constants that it loads included. */
  readonly boundaries: readonly bigint[];
  /** The starts of other code that has become a part of it. */
  readonly absorbed: readonly bigint[];
  /** It has neither missing code nor a lost stack pointer, as any real function's start gives. */
  readonly isClean: boolean;
}

/** The functions of the file that it calls directly. */
export function directCallees(analysis: Analysis | undefined): bigint[] {
  const callees: bigint[] = [];
  for (const call of analysis?.summary?.calls ?? []) if (typeof call?.target === "bigint") callees.push(call.target);
  return callees;
}

/** Whether two analyses of one function tell the search for further functions the same. */
export function coversSameCode(first: Analysis, second: Analysis): boolean {
  const isSame = (a: readonly bigint[] = [], b: readonly bigint[] = []): boolean => a.join() === b.join();
  return isSame(first.spans, second.spans) && isSame(first.summary?.addresses, second.summary?.addresses);
}
