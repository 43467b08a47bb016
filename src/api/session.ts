// The session, which keeps the loaded processors between calls. It decompiles and disassembles bare bytes, and loads
// files. It uses nothing from Node or the browser: each supplies its data and threads as `RuntimeData`.

import type { Region } from "../pcode/memory.ts";
import { type BareRequest, decompileBare } from "../pipeline/bare.ts";
import { findBetterCompilerSpec } from "../pipeline/compiler-fit.ts";
import type { DebugOptions } from "../pipeline/observer.ts";
import type { WorkOptions } from "../pipeline/worker.ts";
import type { Catalog } from "../sleigh/catalog.ts";
import type { Context, Language } from "../sleigh/language.ts";
import { Binary } from "./binary.ts";
import {
  type Bytes,
  checkAddress,
  checkBytes,
  checkImage,
  checkObject,
  checkPositive,
  checkText,
  optional,
} from "./checks.ts";
import type { DecompileResult } from "./decompile-result.ts";
import { type DisassembleOptions, disassembleLine } from "./disassemble.ts";
import { DecompileFailedError, guarded, InvalidAddressError, InvalidArgumentError } from "./errors.ts";
import { checkFileOptions, type FileSettings, type LoadBinaryOptions, openProgram, readDeclarations } from "./file.ts";
import { DecompileRequest, type DecompileRequestOptions, toNamedAddress } from "./request.ts";
import { toResult } from "./result.ts";
import type { DisassembledInstruction, LanguageCompilerPair, WarningItem } from "./result-types.ts";
import { Targets } from "./targets.ts";
import type { ResultWorker, WarningListener } from "./workers.ts";

/** Where a session's processor data comes from. */
export interface RuntimeData {
  readonly catalog: Catalog;
  /** Whether a folder that a request names is this one. */
  isFolder(dir: string): boolean;
  /** Where there are threads that can load the same data. */
  readonly threads?: {
    readonly count: number;
    spawn(
      count: number,
      bytes: Uint8Array,
      settings: FileSettings,
      options: WorkOptions,
      onWarnings: WarningListener,
    ): ResultWorker[];
  };
}

/** All that a session does, whatever it runs on. */
export class Session {
  #data: RuntimeData | null;
  #targets: Targets;
  readonly #debug: DebugOptions | undefined;

  constructor(data: RuntimeData, debug?: DebugOptions) {
    this.#data = data;
    this.#targets = new Targets(data.catalog);
    this.#debug = debug;
  }

  get isClosed(): boolean {
    return this.#data === null;
  }

  close(): void {
    this.#data = null;
    this.#targets = new Targets(this.#targets.catalog);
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

  /** The bytes are never written to, and must not change while the binary is in use. */
  loadBinary(bytes: Bytes, options: LoadBinaryOptions = {}): Binary {
    return guarded(() => {
      const { threads } = this.#open();
      const content = checkBytes(bytes, "the file");
      const settings = checkFileOptions(options);
      return new Binary(openProgram(this.#targets, content, settings), {
        debug: this.#debug,
        checkOpen: () => this.#open(),
        threadCount: threads?.count ?? 1,
        spawn: (count, work, onWarnings) => threads?.spawn(count, content, settings, work, onWarnings) ?? [],
      });
    });
  }

  disassemble(options: DisassembleOptions): DisassembledInstruction[] {
    return guarded(() => {
      this.#open();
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
      const target = this.#targets.get(languageId, null);
      const image = imageRegion(target.language, base, bytes, start, "address");
      const { address, context } = target.codeAt(start);
      return disassembleLine(target.language, image, address, context, count);
    });
  }

  #open(): RuntimeData {
    if (this.#data === null) throw new InvalidArgumentError("the session is closed");
    return this.#data;
  }

  #decompile(request: DecompileRequest, catalog: Catalog): DecompileResult {
    const { languageId, functionAddress } = request;
    const target = this.#targets.get(languageId, request.compilerSpec);
    const compilerId = target.abi.id;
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
    const bare: BareRequest = {
      target,
      regions: [...regions, image],
      tailPadding: request.tailPadding,
      entry: functionAddress,
      context: startContext(target.language, request.context),
      sizeHint: request.functionSizeHint,
      symbols: request.symbols.map(toNamedAddress),
      declarations: readDeclarations(request.declarations, target),
      keepsStackProtector: request.keepStackProtector,
      budget: request.analysisBudget,
    };
    const { outcome } = decompileBare({ ...bare, isEnriched: request.enriched, debug: this.#debug });
    if (outcome.size === 0) {
      const advice = "check the address and the language";
      throw new DecompileFailedError(
        `the bytes at 0x${outcome.entry.toString(16)} are no ${languageId} instruction; ${advice}`,
      );
    }
    const warnings = catalog.warnings.map(
      (message): WarningItem => ({ code: "malformed_ldefs", message, phase: "init" }),
    );
    for (const message of bare.declarations?.warnings ?? [])
      warnings.push({ code: "declaration_ignored", message, phase: "init" });
    const others =
      request.compilerSpec === null && compilerId !== "default"
        ? catalog.compilerIds(languageId).filter((id) => id === "gcc" && id !== compilerId)
        : [];
    const better = findBetterCompilerSpec(bare, outcome, () => others.map((id) => this.#targets.get(languageId, id)));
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

export interface SessionOptions {
  readonly runtimeDataDir?: string | null;
}
