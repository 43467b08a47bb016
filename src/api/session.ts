import { Memory, type Region } from "../pcode/memory.ts";
import { createTarget } from "../processors/index.ts";
import type { Target } from "../processors/target.ts";
import { decompileBare } from "../program/bare.ts";
import { findBetterCompilerSpec } from "../program/compiler-fit.ts";
import type { DebugOptions } from "../program/outcome.ts";
import type { Catalog } from "../sleigh/catalog.ts";
import type { Context, Language } from "../sleigh/language.ts";
import { checkAddress, checkImage, checkObject, checkPositive, checkText, optional } from "./checks.ts";
import { type DisassembleOptions, disassembleLine } from "./disassemble.ts";
import {
  ConfigurationError,
  DecompileFailedError,
  guarded,
  InvalidAddressError,
  InvalidArgumentError,
  UnsupportedTargetError,
} from "./errors.ts";
import { DecompileRequest, type DecompileRequestOptions } from "./request.ts";
import { toResult } from "./result.ts";
import type { DecompileResult, DisassembledInstruction, LanguageCompilerPair, WarningItem } from "./result-types.ts";
import { nearest } from "./suggest.ts";

/** Where a session's processor data comes from. */
export interface RuntimeData {
  readonly catalog: Catalog;
  /** Whether a folder that a request names is this one. */
  isFolder(dir: string): boolean;
}

/** All that a session does, whatever it runs on. */
export class Session {
  #data: RuntimeData | null;
  readonly #targets = new Map<string, Target>();
  readonly #debug: DebugOptions | undefined;

  constructor(data: RuntimeData, debug?: DebugOptions) {
    this.#data = data;
    this.#debug = debug;
  }

  get isClosed(): boolean {
    return this.#data === null;
  }

  close(): void {
    this.#data = null;
    this.#targets.clear();
  }

  [Symbol.dispose](): void {
    this.close();
  }

  listLanguageCompilers(): LanguageCompilerPair[] {
    return this.#open().catalog.pairs;
  }

  decompileFunction(request: DecompileRequest | DecompileRequestOptions): DecompileResult {
    return guarded(() => {
      const data = this.#open();
      const checked = request instanceof DecompileRequest ? request : new DecompileRequest(request);
      if (checked.runtimeDataDir !== null && !data.isFolder(checked.runtimeDataDir)) {
        throw new InvalidArgumentError(
          `the request names the runtimeDataDir ${checked.runtimeDataDir}, but the session is bound to another`,
        );
      }
      return this.#decompile(checked, data.catalog);
    });
  }

  disassemble(options: DisassembleOptions): DisassembledInstruction[] {
    return guarded(() => {
      const { catalog } = this.#open();
      const given = checkObject(options, "the request", [
        "memoryImage",
        "baseAddress",
        "address",
        "languageId",
        "count",
      ]);
      const bytes = checkImage(given.memoryImage);
      const base = checkAddress(given.baseAddress, "baseAddress");
      const start = optional(given.address, "address", checkAddress) ?? base;
      const count = optional(given.count, "count", checkPositive) ?? Infinity;
      const languageId = checkText(given.languageId, "languageId");
      const target = this.#target(languageId, chooseCompiler(catalog, languageId, null));
      const image = imageRegion(target.language, base, bytes, start, "address");
      const { address, context } = target.codeAt(start);
      return disassembleLine(target.language, image, address, context, count);
    });
  }

  #open(): RuntimeData {
    if (this.#data === null) throw new InvalidArgumentError("the session is closed");
    return this.#data;
  }

  #target(languageId: string, compilerId: string): Target {
    const { catalog } = this.#open();
    const key = `${languageId}\n${compilerId}`;
    const target = this.#targets.get(key) ?? loadTarget(catalog, languageId, compilerId);
    this.#targets.set(key, target);
    return target;
  }

  #decompile(request: DecompileRequest, catalog: Catalog): DecompileResult {
    const { languageId, functionAddress } = request;
    const compilerId = chooseCompiler(catalog, languageId, request.compilerSpec);
    const target = this.#target(languageId, compilerId);
    const image = imageRegion(
      target.language,
      request.baseAddress,
      request.memoryImage,
      functionAddress,
      "functionAddress",
    );
    const regions = request.regions.map(({ address, bytes, readOnly, volatile }): Region => {
      return {
        address,
        bytes,
        size: bytes.length,
        isReadOnly: readOnly && !volatile,
        isVolatile: volatile,
        isExecutable: true,
      };
    });
    const { address: entry, context } = target.codeAt(functionAddress, startContext(target.language, request.context));
    const bare = {
      target,
      memory: new Memory([...regions, image], request.tailPadding),
      entry,
      context,
      sizeHint: request.functionSizeHint,
      symbols: request.symbols.map(({ address, name, kind, noreturn }) => ({
        address,
        name,
        kind,
        isNoreturn: noreturn,
      })),
      budget: request.analysisBudget,
    };
    const outcome = decompileBare({ ...bare, debug: this.#debug });
    if (outcome.size === 0) {
      throw new DecompileFailedError(
        `the bytes at 0x${entry.toString(16)} are no ${languageId} instruction; check the address and the language`,
      );
    }
    const warnings = catalog.warnings.map(
      (message): WarningItem => ({ code: "malformed_ldefs", message, phase: "init" }),
    );
    const others =
      request.compilerSpec === null && compilerId !== "default"
        ? catalog.compilerIds(languageId).filter((id) => id === "gcc" && id !== compilerId)
        : [];
    const better = findBetterCompilerSpec(
      bare,
      outcome,
      others.map((id) => this.#target(languageId, id)),
    );
    if (better !== undefined) {
      warnings.push({
        code: "compiler_spec_mismatch",
        message: `the code fits the compilerSpec ${better} better than ${compilerId}, which was assumed`,
        phase: "init",
      });
    }
    return toResult(outcome, target.language, compilerId, warnings);
  }
}

function loadTarget(catalog: Catalog, languageId: string, compilerId: string): Target {
  const language = catalog.language(languageId);
  const spec = catalog.compilerSpec(languageId, compilerId);
  try {
    return createTarget(language, spec, compilerId);
  } catch (cause) {
    const reason = cause instanceof Error ? cause.message : "unknown";
    throw new ConfigurationError(
      `the files of ${languageId} in ${catalog.location} do not fit together (${reason}); install the processor data again`,
      { cause },
    );
  }
}

function chooseCompiler(catalog: Catalog, languageId: string, wanted: string | null): string {
  const ids = catalog.compilerIds(languageId);
  if (ids.length === 0) {
    throw new UnsupportedTargetError(
      `unknown languageId ${JSON.stringify(languageId)}; the nearest are ${nearest(languageId, catalog.languageIds, 3).join(", ")}`,
    );
  }
  if (wanted === null) return ids.includes("default") ? "default" : ids[0];
  if (ids.includes(wanted)) return wanted;
  throw new UnsupportedTargetError(
    `${languageId} has no compilerSpec ${JSON.stringify(wanted)}; it has ${nearest(wanted, ids, ids.length).join(", ")}`,
  );
}

function imageRegion(
  { codeSpace, id }: Language,
  address: bigint,
  bytes: Uint8Array,
  start: bigint,
  startName: string,
): Region {
  const end = address + BigInt(bytes.length);
  const range = `[0x${address.toString(16)}, 0x${end.toString(16)})`;
  if (end > BigInt(codeSpace.wordSize) << BigInt(codeSpace.addressSize * 8)) {
    throw new InvalidArgumentError(`the image ${range} runs past the end of the address space of ${id}`);
  }
  if (start < address || start >= end)
    throw new InvalidAddressError(`${startName} 0x${start.toString(16)} is outside the image ${range}`);
  return { address, bytes, size: bytes.length, isReadOnly: false, isVolatile: false, isExecutable: true };
}

function startContext(language: Language, settings: Readonly<Record<string, number>>): Context {
  let context = language.defaultContext;
  for (const [variable, value] of Object.entries(settings)) {
    const changed = language.withContext(context, variable, value);
    if (changed === undefined)
      throw new InvalidArgumentError(`${language.id} has no context variable ${JSON.stringify(variable)}`);
    context = changed;
  }
  return context;
}
