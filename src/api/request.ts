// The public request to decompile one function from bare bytes, and its budget. Both are checked and frozen when they
// are built, so a mistake is reported where it is made.

import type { NamedAddress } from "../program/options.ts";
import {
  type Address,
  type Bytes,
  checkAddress,
  checkBytes,
  checkFlag,
  checkImage,
  checkList,
  checkObject,
  checkPositive,
  checkText,
  optional,
} from "./checks.ts";
import { InvalidArgumentError } from "./errors.ts";

const DEFAULT_MAX_INSTRUCTIONS = 100_000;

export interface AnalysisBudgetOptions {
  readonly maxInstructions?: number;
  readonly timeoutMs?: number | null;
}

export class AnalysisBudget {
  readonly maxInstructions: number;
  readonly timeoutMs: number | null;

  constructor(options: AnalysisBudgetOptions = {}) {
    const { maxInstructions, timeoutMs } = checkObject(options, "analysisBudget", ["maxInstructions", "timeoutMs"]);
    this.maxInstructions = optional(maxInstructions, "maxInstructions", checkPositive) ?? DEFAULT_MAX_INSTRUCTIONS;
    this.timeoutMs = optional(timeoutMs, "timeoutMs", checkDuration);
    Object.freeze(this);
  }
}

export interface RegionOptions {
  readonly address: Address;
  readonly bytes: Bytes;
  readonly readOnly?: boolean;
  readonly volatile?: boolean;
}

export interface SymbolOptions {
  readonly address: Address;
  readonly name: string;
  readonly kind?: "function" | "data";
  readonly noreturn?: boolean;
}

export type CheckedSymbol = Required<SymbolOptions> & { readonly address: bigint };

export interface DecompileRequestOptions {
  readonly memoryImage: Bytes;
  readonly baseAddress: Address;
  readonly functionAddress: Address;
  readonly languageId: string;
  readonly compilerSpec?: string | null;
  readonly runtimeDataDir?: string | null;
  readonly functionSizeHint?: number | null;
  readonly analysisBudget?: AnalysisBudgetOptions | null;
  readonly enriched?: boolean;
  /** Null or empty: an instruction that runs past the image is an error. */
  readonly tailPadding?: Bytes | null;
  readonly regions?: readonly RegionOptions[];
  readonly symbols?: readonly SymbolOptions[];
  readonly context?: Readonly<Record<string, number>>;
  /** C text: prototypes, structs, enums and typedefs, matched to symbols by name. */
  readonly declarations?: string | null;
  readonly keepStackProtector?: boolean;
}

const FIELDS = [
  "memoryImage",
  "baseAddress",
  "functionAddress",
  "languageId",
  "compilerSpec",
  "runtimeDataDir",
  "functionSizeHint",
  "analysisBudget",
  "enriched",
  "tailPadding",
  "regions",
  "symbols",
  "context",
  "declarations",
  "keepStackProtector",
];

/** One function to decompile. It is checked when built. */
export class DecompileRequest implements DecompileRequestOptions {
  readonly memoryImage: Uint8Array;
  readonly baseAddress: bigint;
  readonly functionAddress: bigint;
  readonly languageId: string;
  readonly compilerSpec: string | null;
  readonly runtimeDataDir: string | null;
  readonly functionSizeHint: number | null;
  readonly analysisBudget: AnalysisBudget;
  readonly enriched: boolean;
  readonly declarations: string | null;
  readonly keepStackProtector: boolean;
  readonly tailPadding: Uint8Array | null;
  readonly regions: readonly (Required<RegionOptions> & { readonly address: bigint; readonly bytes: Uint8Array })[];
  readonly symbols: readonly CheckedSymbol[];
  readonly context: Readonly<Record<string, number>>;

  constructor(options: DecompileRequestOptions) {
    const given = checkObject(options, "the request", FIELDS);
    this.memoryImage = checkImage(given.memoryImage);
    this.baseAddress = checkAddress(given.baseAddress, "baseAddress");
    this.functionAddress = checkAddress(given.functionAddress, "functionAddress");
    this.languageId = checkText(given.languageId, "languageId");
    this.compilerSpec = optional(given.compilerSpec, "compilerSpec", checkText);
    this.runtimeDataDir = optional(given.runtimeDataDir, "runtimeDataDir", checkText);
    this.functionSizeHint = optional(given.functionSizeHint, "functionSizeHint", checkPositive);
    this.analysisBudget = new AnalysisBudget(options.analysisBudget ?? {});
    const padding =
      given.tailPadding === undefined ? new Uint8Array(1) : optional(given.tailPadding, "tailPadding", checkBytes);
    this.tailPadding = padding?.length ? padding : null;
    this.regions = checkList(given.regions, "regions", checkRegion);
    this.symbols = checkList(given.symbols, "symbols", checkSymbol);
    this.context = optional(given.context, "context", checkContext) ?? {};
    this.enriched = optional(given.enriched, "enriched", checkFlag) ?? false;
    this.declarations = optional(given.declarations, "declarations", checkDeclarations);
    this.keepStackProtector = optional(given.keepStackProtector, "keepStackProtector", checkFlag) ?? false;
    Object.freeze(this);
  }
}

function checkDuration(value: unknown, name: string): number {
  if (typeof value !== "number" || !Number.isFinite(value) || value <= 0)
    throw new InvalidArgumentError(`${name} must be a positive number`);
  return value;
}

function checkRegion(value: unknown, name: string): DecompileRequest["regions"][number] {
  const region = checkObject(value, name, ["address", "bytes", "readOnly", "volatile"]);
  return {
    address: checkAddress(region.address, `${name}.address`),
    bytes: checkBytes(region.bytes, `${name}.bytes`),
    readOnly: optional(region.readOnly, `${name}.readOnly`, checkFlag) ?? false,
    volatile: optional(region.volatile, `${name}.volatile`, checkFlag) ?? false,
  };
}

export function checkDeclarations(value: unknown, name: string): string {
  if (typeof value !== "string") throw new InvalidArgumentError(`${name} must be a string of C text`);
  return value;
}

export function toNamedAddress({ address, name, kind, noreturn }: CheckedSymbol): NamedAddress {
  return { address, name, kind, isNoreturn: noreturn };
}

export function checkSymbol(value: unknown, name: string): CheckedSymbol {
  const symbol = checkObject(value, name, ["address", "name", "kind", "noreturn"]);
  const kind = symbol.kind ?? "function";
  if (kind !== "function" && kind !== "data")
    throw new InvalidArgumentError(`${name}.kind must be "function" or "data"`);
  return {
    address: checkAddress(symbol.address, `${name}.address`),
    name: checkText(symbol.name, `${name}.name`),
    kind,
    noreturn: optional(symbol.noreturn, `${name}.noreturn`, checkFlag) ?? false,
  };
}

function checkContext(value: unknown, name: string): Record<string, number> {
  const entries = Object.entries(checkObject(value, name));
  return Object.fromEntries(
    entries.map(([variable, setting]) => [variable, Number(checkAddress(setting, `${name}.${variable}`))]),
  );
}
