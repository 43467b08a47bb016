// The public error classes, one for each category, and the conversion of internal errors to them. Every entry point
// converts, so a caller needs to catch only `FlatlineError`.

import { ProcessorDataError, ReadPastEndError } from "../sleigh/errors.ts";

export const ERROR_CATEGORIES = Object.freeze([
  "invalid_argument",
  "unsupported_target",
  "invalid_address",
  "decompile_failed",
  "configuration_error",
  "internal_error",
] as const);
export type ErrorCategory = (typeof ERROR_CATEGORIES)[number];

/** Every error that flatline throws extends this one. */
export abstract class FlatlineError extends Error {
  abstract readonly category: ErrorCategory;
}

export class InvalidArgumentError extends FlatlineError {
  static readonly category = "invalid_argument";
  override readonly name = "InvalidArgumentError";
  readonly category = InvalidArgumentError.category;
}

export class UnsupportedTargetError extends FlatlineError {
  static readonly category = "unsupported_target";
  override readonly name = "UnsupportedTargetError";
  readonly category = UnsupportedTargetError.category;
}

export class InvalidAddressError extends FlatlineError {
  static readonly category = "invalid_address";
  override readonly name = "InvalidAddressError";
  readonly category = InvalidAddressError.category;
}

export class DecompileFailedError extends FlatlineError {
  static readonly category = "decompile_failed";
  override readonly name = "DecompileFailedError";
  readonly category = DecompileFailedError.category;
}

export class ConfigurationError extends FlatlineError {
  static readonly category = "configuration_error";
  override readonly name = "ConfigurationError";
  readonly category = ConfigurationError.category;
}

export class InternalError extends FlatlineError {
  static readonly category = "internal_error";
  override readonly name = "InternalError";
  readonly category = InternalError.category;
}

export const CATEGORY_TO_EXCEPTION = Object.freeze({
  invalid_argument: InvalidArgumentError,
  unsupported_target: UnsupportedTargetError,
  invalid_address: InvalidAddressError,
  decompile_failed: DecompileFailedError,
  configuration_error: ConfigurationError,
  internal_error: InternalError,
});

/** Runs an entry point, so that nothing but a FlatlineError escapes it. */
export function guarded<Result>(run: () => Result): Result {
  try {
    return run();
  } catch (cause) {
    throw asFlatlineError(cause);
  }
}

export function asFlatlineError(cause: unknown): FlatlineError {
  if (cause instanceof FlatlineError) return cause;
  if (cause instanceof ProcessorDataError) return new ConfigurationError(cause.message, { cause });
  if (cause instanceof ReadPastEndError)
    return new InvalidAddressError(`${cause.message}, and tailPadding is off`, { cause });
  const detail = cause instanceof Error ? cause.message : String(cause);
  return new InternalError(`a bug in flatline (${detail}); please report it, with the request that caused it`, {
    cause,
  });
}
