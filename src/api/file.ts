// Opens a file: checks the options of `loadBinary`, loads the image, picks the processor and reads the declarations and
// debug information. The checked options are plain data, so a worker thread can open the same program.

import type { Declarations } from "../abi/declarations/declared.ts";
import { DeclarationError, parseDeclarations } from "../abi/declarations/parse.ts";
import { readDebugInfo } from "../formats/dwarf/index.ts";
import { FormatError, loadImage } from "../formats/index.ts";
import type { Target } from "../processors/target.ts";
import { Program } from "../program/program.ts";
import {
  type Address,
  type Bytes,
  checkAddress,
  checkBytes,
  checkFlag,
  checkList,
  checkObject,
  checkText,
  optional,
} from "./checks.ts";
import { InvalidArgumentError } from "./errors.ts";
import { type CheckedSymbol, checkDeclarations, checkSymbol, type SymbolOptions, toNamedAddress } from "./request.ts";
import type { Targets } from "./targets.ts";

export interface LoadBinaryOptions {
  readonly languageId?: string | null;
  readonly compilerSpec?: string | null;
  /** Where bare bytes or a relocatable object go. */
  readonly baseAddress?: Address | null;
  readonly symbols?: readonly SymbolOptions[];
  readonly declarations?: string | null;
  /** An archive's member, or a universal binary's architecture. */
  readonly member?: string | null;
  /** Debug information that is kept apart from the file. */
  readonly debugFile?: Bytes | null;
  /** What `dwz -m` has moved out of the debug information. */
  readonly debugSupplement?: Bytes | null;
  readonly keepStackProtector?: boolean;
}

/** The options, checked. Plain data. */
export interface FileSettings {
  readonly languageId: string | undefined;
  readonly compilerSpec: string | undefined;
  readonly baseAddress: bigint | undefined;
  readonly member: string | undefined;
  readonly symbols: readonly CheckedSymbol[];
  readonly declarations: string | null;
  readonly separate: Uint8Array | undefined;
  readonly supplement: Uint8Array | undefined;
  readonly keepsStackProtector: boolean;
}

const FIELDS = [
  "languageId",
  "compilerSpec",
  "baseAddress",
  "symbols",
  "declarations",
  "member",
  "debugFile",
  "debugSupplement",
  "keepStackProtector",
];

export function checkFileOptions(options: LoadBinaryOptions): FileSettings {
  const given = checkObject(options, "the options", FIELDS);
  return {
    languageId: optional(given.languageId, "languageId", checkText) ?? undefined,
    compilerSpec: optional(given.compilerSpec, "compilerSpec", checkText) ?? undefined,
    baseAddress: optional(given.baseAddress, "baseAddress", checkAddress) ?? undefined,
    member: optional(given.member, "member", checkText) ?? undefined,
    symbols: checkList(given.symbols, "symbols", checkSymbol),
    declarations: optional(given.declarations, "declarations", checkDeclarations),
    separate: optional(given.debugFile, "debugFile", checkBytes) ?? undefined,
    supplement: optional(given.debugSupplement, "debugSupplement", checkBytes) ?? undefined,
    keepsStackProtector: optional(given.keepStackProtector, "keepStackProtector", checkFlag) ?? false,
  };
}

export function readDeclarations(text: string | null, target: Target): Declarations | null {
  try {
    return text === null ? null : parseDeclarations(text, target.abi.model);
  } catch (cause) {
    throw cause instanceof DeclarationError
      ? new InvalidArgumentError(`declarations: ${cause.message}`, { cause })
      : cause;
  }
}

export function openProgram(targets: Targets, bytes: Uint8Array, settings: FileSettings): Program {
  try {
    const image = loadImage(bytes, settings);
    // The spec that the file suggests may not exist for this language. Then the language's default is used.
    const usesDefaultSpec =
      settings.compilerSpec === undefined &&
      !targets.catalog.compilerIds(image.languageId).includes(image.compilerSpec);
    const target = targets.get(image.languageId, usesDefaultSpec ? null : image.compilerSpec, image.abiVariant);
    return new Program(target, image, {
      symbols: settings.symbols.map(toNamedAddress),
      declarations: readDeclarations(settings.declarations, target),
      debugInfo: readDebugInfo(
        bytes,
        target.abi.model,
        (packed, size) => targets.catalog.inflate(packed, size),
        settings,
      ),
      keepsStackProtector: settings.keepsStackProtector,
    });
  } catch (cause) {
    throw cause instanceof FormatError ? new InvalidArgumentError(cause.message, { cause }) : cause;
  }
}
