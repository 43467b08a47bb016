import { FlatlineError } from "../api/errors.ts";
import type { ErrorItem } from "../api/result-types.ts";

/** Anything thrown, as the data that a result would hold. */
export function asErrorItem(thrown: unknown): ErrorItem {
  return thrown instanceof FlatlineError
    ? { category: thrown.category, message: thrown.message, retryable: false }
    : { category: "internal_error", message: `a bug in flatline (${thrown}); please report it`, retryable: false };
}
