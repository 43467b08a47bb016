// Checks of the arguments that users pass. JavaScript callers have no type checker, so each check takes an unknown
// value and either returns it typed or throws an `InvalidArgumentError` that names the argument.

import { InvalidArgumentError } from "./errors.ts";
import { nearest } from "./suggest.ts";

export type Address = bigint | number;
export type Bytes = Uint8Array | ArrayBuffer;

export function checkObject(value: unknown, name: string, keys?: readonly string[]): Record<string, unknown> {
  if (typeof value !== "object" || value === null || Array.isArray(value))
    throw new InvalidArgumentError(`${name} must be an object`);
  const unknown = keys === undefined ? undefined : Object.keys(value).find((key) => !keys.includes(key));
  if (unknown !== undefined) {
    throw new InvalidArgumentError(
      `${name} has no field ${JSON.stringify(unknown)}; did you mean ${nearest(unknown, keys ?? [], 1)[0]}?`,
    );
  }
  return value as Record<string, unknown>;
}

export function checkAddress(value: unknown, name: string): bigint {
  const isInteger = typeof value === "bigint" || (typeof value === "number" && Number.isSafeInteger(value));
  if (!isInteger || value < 0 || value >= 1n << 64n) {
    throw new InvalidArgumentError(
      `${name} must be a non-negative bigint of at most 64 bits, or a safe non-negative integer`,
    );
  }
  return BigInt(value);
}

export function checkBytes(value: unknown, name: string): Uint8Array {
  if (value instanceof Uint8Array) return value;
  if (value instanceof ArrayBuffer) return value.byteLength === 0 ? new Uint8Array(0) : new Uint8Array(value);
  throw new InvalidArgumentError(`${name} must be a Uint8Array or an ArrayBuffer`);
}

export function checkImage(value: unknown): Uint8Array {
  const bytes = checkBytes(value, "memoryImage");
  if (bytes.length === 0) throw new InvalidArgumentError("memoryImage must not be empty");
  return bytes;
}

export function checkText(value: unknown, name: string): string {
  if (typeof value !== "string" || value === "")
    throw new InvalidArgumentError(`${name} must be a string that is not empty`);
  return value;
}

export function checkFlag(value: unknown, name: string): boolean {
  if (typeof value !== "boolean") throw new InvalidArgumentError(`${name} must be true or false`);
  return value;
}

export function checkPositive(value: unknown, name: string): number {
  if (typeof value !== "number" || !Number.isSafeInteger(value) || value <= 0)
    throw new InvalidArgumentError(`${name} must be a positive integer`);
  return value;
}

export function checkFunction(value: unknown, name: string): (input: unknown) => void {
  if (typeof value !== "function") throw new InvalidArgumentError(`${name} must be a function`);
  return value as (input: unknown) => void;
}

export function checkSignal(value: unknown, name: string): AbortSignal {
  if (!(value instanceof AbortSignal)) throw new InvalidArgumentError(`${name} must be an AbortSignal`);
  return value;
}

export function checkNames(value: unknown, name: string): Record<string, string> {
  return Object.fromEntries(
    Object.entries(checkObject(value, name)).map(([key, text]) => [key, checkText(text, `${name}.${key}`)]),
  );
}

export function checkList<Item>(value: unknown, name: string, check: (item: unknown, name: string) => Item): Item[] {
  if (value === undefined || value === null) return [];
  if (!Array.isArray(value)) throw new InvalidArgumentError(`${name} must be an array`);
  return Array.from(value, (item, index) => check(item, `${name}[${index}]`));
}

export function optional<Checked>(
  value: unknown,
  name: string,
  check: (value: unknown, name: string) => Checked,
): Checked | null {
  return value === undefined || value === null ? null : check(value, name);
}
