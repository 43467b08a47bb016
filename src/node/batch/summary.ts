import { ERROR_CATEGORIES, type ErrorCategory } from "../../api/errors.ts";
import type { Tally } from "./job.ts";

export type Status = "complete" | "degraded" | "failed";

export function statusOf({ functions, incomplete, error }: Tally): Status {
  if (error !== null && functions === 0) return "failed";
  return error !== null || incomplete > 0 ? "degraded" : "complete";
}

/** Covers every input, whichever run did it. */
export class Summary {
  readonly files = { complete: 0, degraded: 0, failed: 0, skipped: 0, doneEarlier: 0 };
  readonly functions = { total: 0, incomplete: 0 };
  readonly errors: Partial<Record<ErrorCategory, { files: number; functions: number }>> = {};

  add(tally: Tally): void {
    this.files[statusOf(tally)]++;
    this.functions.total += tally.functions;
    this.functions.incomplete += tally.incomplete;
    for (const category of ERROR_CATEGORIES) {
      const functions = tally.functionErrors[category] ?? 0;
      if (functions === 0 && tally.error?.category !== category) continue;
      const earlier = this.errors[category] ?? { files: 0, functions: 0 };
      this.errors[category] = { files: earlier.files + 1, functions: earlier.functions + functions };
    }
  }
}
