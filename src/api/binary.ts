// `Binary`, the public view of a loaded file. Its methods check their arguments, run the pipeline on one function or on
// the whole file, and turn whatever is thrown into a `FlatlineError`.

import { demangle } from "../formats/demangle/index.ts";
import type { DebugOptions } from "../pipeline/observer.ts";
import { WorkerPool } from "../pipeline/pool.ts";
import { type Progress, ProgressMeter } from "../pipeline/progress.ts";
import { analyseAlone, decompileOne, type KeptAnalyses, listFunctions, mainOf } from "../pipeline/single.ts";
import { localWorker, type WorkOptions } from "../pipeline/worker.ts";
import type { Analysis } from "../program/discover/analysis.ts";
import { joinUnit } from "../program/emit/translation-unit.ts";
import type { Program } from "../program/program.ts";
import { indexBefore } from "../program/sorted.ts";
import { terminatedStrings } from "../program/text.ts";
import { View } from "../program/view.ts";
import type { CallTarget } from "../state/environment.ts";
import type {
  BinaryFunction,
  BinaryImport,
  BinaryRegion,
  BinaryString,
  BinarySymbol,
  CallPartner,
  DecompileAllOptions,
  DecompileOptions,
  ToCOptions,
  TranslationUnit,
} from "./binary-types.ts";
import {
  type Address,
  checkAddress,
  checkFlag,
  checkFunction,
  checkNames,
  checkObject,
  checkPositive,
  checkSignal,
  optional,
} from "./checks.ts";
import type { DecompileResult } from "./decompile-result.ts";
import { describeInstruction } from "./disassemble.ts";
import { asFlatlineError, DecompileFailedError, guarded, InvalidAddressError, InvalidArgumentError } from "./errors.ts";
import { FileWarnings } from "./file-warnings.ts";
import { functionByDemangledName, functionNamed } from "./lookup.ts";
import { AnalysisBudget } from "./request.ts";
import { errorOf, toResult, withPcodeMethods } from "./result.ts";
import type { DisassembledInstruction, WarningItem } from "./result-types.ts";
import type { VerifyOptions, VerifyReport } from "./verify.ts";
import { type ResultPool, type ResultWorker, resultWorkerState, type WarningListener } from "./workers.ts";

/** What a binary needs of its session. */
export interface BinaryHost {
  readonly debug: DebugOptions | undefined;
  /** Throws if the session is closed. */
  checkOpen(): void;
  /** How many threads the machine runs at once; 1 where none can be spawned. */
  readonly threadCount: number;
  spawn(count: number, options: WorkOptions, onWarnings: WarningListener): ResultWorker[];
}

/** With less code, a thread spends more on warming up than it saves. Verifying is slower, so it needs less. */
const MIN_BYTES_PER_THREAD = 250_000;
const MIN_BYTES_PER_VERIFYING_THREAD = 30_000;
const MAX_JOBS = 256;
const COMMON_OPTIONS = ["analysisBudget", "jobs", "signal", "onProgress"];

/** A file that is loaded. Nothing is analysed until it is asked for. */
export class Binary {
  readonly format: string;
  readonly languageId: string;
  readonly compilerSpec: string;
  readonly entryAddress: bigint | null;
  readonly regions: readonly BinaryRegion[];
  readonly symbols: readonly BinarySymbol[];
  readonly imports: readonly BinaryImport[];
  readonly #warnings: FileWarnings;
  readonly #program: Program;
  readonly #host: BinaryHost;
  readonly #kept: KeptAnalyses = new Map();
  #mainPointer: bigint | null | undefined;
  #listing: { readonly pointers: readonly bigint[]; readonly functions: readonly BinaryFunction[] } | undefined;
  #strings: readonly BinaryString[] | undefined;
  #callers: Map<CallTarget, bigint[]> | undefined;

  /** Made by `session.loadBinary`. */
  constructor(program: Program, host: BinaryHost) {
    const { image, target } = program;
    this.#program = program;
    this.#host = host;
    this.format = image.format;
    this.languageId = target.language.id;
    this.compilerSpec = target.abi.id;
    this.entryAddress = image.entryAddress;
    this.regions = image.regions.map(({ address, size, bytes, isReadOnly, isExecutable }) => ({
      address,
      size,
      bytes,
      readOnly: isReadOnly,
      executable: isExecutable,
    }));
    this.symbols = image.symbols.map(({ name, address, size, kind, isExported }) => ({
      name,
      address,
      size,
      kind,
      isExported,
    }));
    this.imports = image.imports
      .filter(({ indirect }) => indirect === undefined)
      .map(({ name, kind, library, version }) => ({ name, kind, library, version }));
    this.#warnings = new FileWarnings(program);
  }

  /** About the file as a whole. Debug information is read as it is needed, so the list may grow. */
  get warnings(): readonly WarningItem[] {
    return this.#warnings.all;
  }

  get functions(): readonly BinaryFunction[] {
    return this.#guarded(() => this.#list().functions);
  }

  /** The text in the file's data. */
  get strings(): readonly BinaryString[] {
    this.#strings ??= this.#guarded(() => terminatedStrings(this.#program.memory, this.#program.image.sections));
    return this.#strings;
  }

  decompileFunction(nameOrAddress: string | Address, options: DecompileOptions = {}): DecompileResult {
    return this.#guarded(() => {
      const given = checkObject(options, "the options", [
        "analysisBudget",
        "enriched",
        "variableNames",
        "functionSizeHint",
      ]);
      const { target } = this.#program;
      const pointer = this.#find(nameOrAddress);
      const { outcome } = decompileOne(
        this.#program,
        this.#main(),
        { pointer, sizeHint: optional(given.functionSizeHint, "functionSizeHint", checkPositive) },
        {
          budget: new AnalysisBudget(options.analysisBudget ?? {}),
          debug: this.#host.debug,
          isEnriched: optional(given.enriched, "enriched", checkFlag) ?? false,
          variableNames: optional(given.variableNames, "variableNames", checkNames) ?? {},
        },
        options.analysisBudget == null ? this.#kept : undefined,
      );
      if (outcome.size === 0)
        throw new DecompileFailedError(
          `the bytes at 0x${outcome.entry.toString(16)} are no ${this.languageId} instruction`,
        );
      return toResult(outcome, target.language, this.compilerSpec, []);
    });
  }

  /** Each function as a translation unit of its own, in order of address. */
  async *decompileAll(options: DecompileAllOptions = {}): AsyncGenerator<DecompileResult> {
    const given = this.#guarded(() => checkObject(options, "the options", [...COMMON_OPTIONS, "enriched"]));
    const isEnriched = optional(given.enriched, "enriched", checkFlag) ?? false;
    const pool = this.#start(options, { isWholeFile: false, wantsResults: true, isEnriched });
    try {
      const { pointers } = await pool.runStages("each", this.#main());
      for await (const { result } of pool.write(pointers)) if (result !== null) yield withPcodeMethods(result);
    } catch (error) {
      throw options.signal?.aborted ? options.signal.reason : asFlatlineError(error);
    } finally {
      pool.close();
    }
  }

  /** The whole file as one translation unit. */
  async toC(options: ToCOptions = {}): Promise<TranslationUnit> {
    const given = this.#guarded(() => checkObject(options, "the options", [...COMMON_OPTIONS, "onFunction"]));
    const onFunction = optional(given.onFunction, "onFunction", checkFunction);
    const pool = this.#start(options, {
      isWholeFile: true,
      wantsResults: onFunction !== null,
      isEnriched: false,
    });
    try {
      const { pointers } = await pool.runStages("file", this.#main());
      const codes: string[] = [];
      const warnings: WarningItem[] = [];
      const errors: NonNullable<TranslationUnit["error"]>[] = [];
      let isComplete = true;
      for await (const { name, code, problems, result } of pool.write(pointers)) {
        codes.push(code);
        const named = problems.map((problem) => ({ ...problem, message: `${name}: ${problem.message}` }));
        for (const { code: kind, message, phase } of named) warnings.push({ code: kind, message, phase });
        const functionError = errorOf(named);
        if (functionError !== null) errors.push(functionError);
        isComplete &&= problems.every(({ severity }) => severity === "note");
        if (result !== null) onFunction?.(result);
      }
      const head = await pool.head(pointers);
      const more = errors.length > 1 ? `; and ${errors.length - 1} more functions have missing code` : "";
      const error = errors.length === 0 ? null : { ...errors[0], message: errors[0].message + more };
      return {
        cCode: joinUnit(this.#program, head, codes),
        error,
        warnings: [...this.warnings, ...warnings],
        isComplete,
      };
    } catch (error) {
      throw options.signal?.aborted ? options.signal.reason : asFlatlineError(error);
    } finally {
      pool.close();
    }
  }

  /** Runs each function's machine code and its C side by side, on inputs that it makes up, and compares them. */
  async verify(options: VerifyOptions = {}): Promise<VerifyReport> {
    const { verify } = await import("./verify.ts");
    const kind = { isWholeFile: true, wantsResults: false, isEnriched: false };
    const file = {
      program: this.#program,
      main: this.#guarded(() => this.#main()),
      find: (name: string | Address): bigint => this.#find(name),
      start: (): ResultPool => this.#start(options, kind, true),
    };
    return verify(file, options);
  }

  /** Every instruction of a function, in order of address. */
  disassemble(nameOrAddress: string | Address): DisassembledInstruction[] {
    return this.#guarded(() => {
      const { target, memory } = this.#program;
      const pointer = this.#find(nameOrAddress);
      const { spans } = this.#analyse(pointer);
      const listing: DisassembledInstruction[] = [];
      for (let at = 0; at < spans.length; at += 2) {
        for (let address = spans[at], { context } = target.codeAt(pointer); address < spans[at + 1]; ) {
          const instruction = target.language.decode(memory, address, context);
          if (instruction === null) break;
          listing.push(describeInstruction(address, instruction));
          address += BigInt(instruction.length);
          context = instruction.nextContext;
        }
      }
      return listing;
    });
  }

  /** The functions and imports that a function calls directly, each once. */
  calleesOf(nameOrAddress: string | Address): CallPartner[] {
    return this.#guarded(() => this.#directCallees(this.#find(nameOrAddress)).map((target) => this.#partner(target)));
  }

  /** The functions that call a function or an import directly. The first use analyses the whole file. */
  callersOf(nameOrAddress: string | Address): CallPartner[] {
    return this.#guarded(() => {
      const isImport = typeof nameOrAddress === "string" && this.#program.layout.imports.has(nameOrAddress);
      const target = isImport ? nameOrAddress : this.#find(nameOrAddress);
      if (this.#callers === undefined) {
        const callers = new Map<CallTarget, bigint[]>();
        for (const pointer of this.#list().pointers) {
          for (const callee of this.#directCallees(pointer)) {
            const known = callers.get(callee);
            if (known === undefined) callers.set(callee, [pointer]);
            else known.push(pointer);
          }
        }
        this.#callers = callers;
      }
      return (this.#callers.get(target) ?? []).map((caller) => this.#partner(caller));
    });
  }

  #guarded<Result>(run: () => Result): Result {
    this.#host.checkOpen();
    return guarded(run);
  }

  #main(): bigint | null {
    if (this.#mainPointer === undefined) this.#mainPointer = mainOf(this.#program);
    return this.#mainPointer;
  }

  #view(): View {
    return new View(this.#program, { pointers: [], main: this.#main() });
  }

  #partner(target: CallTarget): CallPartner {
    return typeof target === "string"
      ? { name: target, address: null }
      : { name: this.#view().nameOf(target), address: this.#program.addressOf(target) };
  }

  #analyse(pointer: bigint): Analysis {
    return analyseAlone(this.#program, this.#main(), pointer, new AnalysisBudget());
  }

  #directCallees(pointer: bigint): CallTarget[] {
    const calls = this.#analyse(pointer).summary?.calls ?? [];
    return [...new Set(calls.flatMap((call) => call?.target ?? []))];
  }

  #list(): { readonly pointers: readonly bigint[]; readonly functions: readonly BinaryFunction[] } {
    if (this.#listing !== undefined) return this.#listing;
    const program = this.#program;
    const { decided, analyses } = listFunctions(program, this.#main(), new AnalysisBudget());
    const { pointers, view } = decided;
    const functions = pointers.map((pointer): BinaryFunction => {
      const address = program.addressOf(pointer);
      const ends =
        analyses.get(pointer)?.spans.filter((end) => end > address && end <= view.nextStart(address, end)) ?? [];
      const name = view.nameOf(pointer);
      const size = program.functions.byAddress.get(address)?.size ?? Number((ends.at(-1) ?? address) - address);
      return { name, address, size, demangledName: demangle(name) ?? null };
    });
    this.#listing = { pointers, functions };
    return this.#listing;
  }

  /** The code pointer of a function. */
  #find(nameOrAddress: string | Address): bigint {
    const program = this.#program;
    if (typeof nameOrAddress === "string") {
      const named = functionNamed(program, nameOrAddress) ?? (nameOrAddress === "main" ? this.#main() : null);
      if (named !== null) return named;
      const isMadeUp = /^func_[\da-f]+$/.test(nameOrAddress);
      return isMadeUp
        ? this.#find(BigInt(nameOrAddress.replace("func_", "0x")))
        : functionByDemangledName(program, nameOrAddress);
    }
    const given = checkAddress(nameOrAddress, "the function's address");
    const address = program.addressOf(given);
    if (!program.memory.regionAt(address)?.isExecutable)
      throw new InvalidAddressError(`0x${given.toString(16)} is not in the file's code`);
    const known = program.functions.byAddress.get(address)?.pointer;
    if (known !== undefined) return known;
    const hasModeBit = program.addressOf(address | 1n) === address;
    if (given !== address || !hasModeBit) return given;
    // The low bit of a pointer selects the instruction set, as for Thumb. An even address does not say which is meant,
    // so take that of the function before it.
    const { pointers } = this.#list();
    const before = pointers[indexBefore(pointers, address | 1n, (pointer) => pointer)];
    return before === undefined ? given : address + (before - program.addressOf(before));
  }

  #start(
    options: DecompileAllOptions | ToCOptions | VerifyOptions,
    kind: Omit<WorkOptions, "budget">,
    isVerifying = false,
  ): ResultPool {
    return this.#guarded(() => {
      const { maxInstructions, timeoutMs } = new AnalysisBudget(options.analysisBudget ?? {});
      const work = { ...kind, budget: { maxInstructions, timeoutMs } };
      const signal = optional(options.signal, "signal", checkSignal) ?? undefined;
      const onProgress: ((progress: Progress) => void) | undefined =
        optional(options.onProgress, "onProgress", checkFunction) ?? undefined;
      const codeSize = this.#program.image.sections.reduce(
        (sum, { role, size }) => sum + (role === "code" ? size : 0),
        0,
      );
      const verifiesAll = isVerifying && !("functions" in options && options.functions);
      const minBytesPerThread = verifiesAll ? MIN_BYTES_PER_VERIFYING_THREAD : MIN_BYTES_PER_THREAD;
      const worthwhile = Math.max(Math.floor(codeSize / minBytesPerThread), 1);
      const wanted = optional(options.jobs, "jobs", checkPositive) ?? Math.min(this.#host.threadCount, worthwhile);
      if (wanted > MAX_JOBS) throw new InvalidArgumentError(`jobs must be at most ${MAX_JOBS}`);
      const isLocal = wanted === 1 || this.#host.debug !== undefined;
      const spawned = isLocal ? [] : this.#host.spawn(wanted, work, (warnings) => this.#warnings.add(warnings));
      const { debug } = this.#host;
      const workers = spawned.length === 0 ? [localWorker(resultWorkerState(this.#program, work, { debug }))] : spawned;
      return new WorkerPool(this.#program, workers, signal, new ProgressMeter(onProgress, isVerifying));
    });
  }
}
