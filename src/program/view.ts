// A program together with the functions that analysis has found in it so far. Where a function ends depends on where
// the next starts, so each wave of analyses works in one fixed view, on every thread.
//
// Layer: program. It may import c/print and the layers before that.

import type { DeclaredFunction } from "../abi/declarations/declared.ts";
import { intType, pointerTo } from "../abi/types.ts";
import { endOf } from "../formats/spans.ts";
import { smaller } from "../ir/linear.ts";
import type { CallTarget, Environment } from "../state/environment.ts";
import { characterType } from "../types/made.ts";
import { floatEnvironmentAt } from "./float-environment.ts";
import type { Program } from "./program.ts";
import { indexBefore, inOrder } from "./sorted.ts";
import { ownEntryOf } from "./start-up.ts";

/** What analysis has added to the functions that a file names. Plain data. */
export interface FoundFunctions {
  /** Code pointers. */
  readonly pointers: readonly bigint[];
  readonly main: bigint | null;
}

export class View {
  readonly program: Program;
  readonly found: FoundFunctions;
  readonly environment: Environment;
  readonly #starts: ReadonlySet<bigint>;
  #ordered: bigint[] | undefined;

  #main: DeclaredFunction | undefined;

  constructor(program: Program, found: FoundFunctions) {
    this.program = program;
    this.found = found;
    this.#starts = new Set(found.pointers.map((pointer) => program.addressOf(pointer)));
    this.environment = {
      target: program.target,
      locations: program.locations,
      memory: program.memory,
      fixedRegisters: program.fixedRegisters,
      threadOffset: program.image.threadLocal?.threadOffset ?? null,
      threadBlockBias: program.image.threadLocal?.lookupBias ?? 0n,
      isBare: program.isBare,
      hasAbsoluteAddresses: program.hasAbsoluteAddresses,
      mayPop: program.mayPop,
      popsArguments: program.mayPop && program.target.abi.model.isWindows === true,
      keepsStackProtector: program.options.keepsStackProtector,
      code: program.code.table,
      floatEnvironment: (from, size) => floatEnvironmentAt(program, from, size),
      lift: (address, context) => program.code.lift(address, context),
      changedBy: (address, context, callee) => program.code.inliner.changedBy({ address, context }, callee),
      inline: (address, context) => program.code.inliner.force({ address, context }),
      callee: (target) => program.callees.of(target),
      isFunctionStart: (address) => this.isStart(address),
      nextFunctionStart: (address, limit) => {
        const section = program.layout.sectionAt(address);
        return this.nextStart(address, section === undefined ? limit : smaller(limit, endOf(section)));
      },
      isInFragment: (address) => program.layout.rangeAt(address)?.isFragment ?? false,
      isCodeEnd: (address) => program.functions.isCodeEnd(address),
      isConstant: (address) => program.addresses.isConstant(address),
      isText: (address) => program.addresses.isText(address),
      isDevice: (address) => program.addresses.isDevice(address),
      loaderSlotAt: (address) => program.addresses.loaderSlotAt(address),
      isAddress: (number) => program.addresses.isAddress(number),
      isNearData: (number) => program.addresses.isNearData(number),
      areApart: (first, second) => program.addresses.areApart(first, second),
      isLinkageBase: (address) => program.addresses.isLinkageBase(address),
      endsAtCopy: (address) => program.addresses.endsAtCopy(address),
      sourceVariables: (entry) => program.declared.sourceVariables(entry),
      movesAnchor: (base, distance) => program.addresses.movesAnchor(base, distance),
      labelsIn: (from, to) => program.pointers.labelsIn(from, to),
    };
  }

  isStart(address: bigint): boolean {
    return this.#starts.has(address) || this.program.functions.isStart(address);
  }

  nextStart(address: bigint, limit: bigint): bigint {
    const next = this.#orderedStarts()[indexBefore(this.#orderedStarts(), address, (start) => start) + 1];
    return next !== undefined && next < limit ? next : limit;
  }

  startBefore(address: bigint): bigint | undefined {
    return this.#orderedStarts()[indexBefore(this.#orderedStarts(), address, (start) => start)];
  }

  nameOf(pointer: bigint): string {
    const address = this.program.addressOf(pointer);
    return (
      this.program.functions.byAddress.get(address)?.name ??
      (pointer === this.found.main ? this.#mainName() : `func_${address.toString(16)}`)
    );
  }

  /** Whether other files can use a function, so that it is not `static`. */
  isPublic(pointer: bigint): boolean {
    const { functions, image } = this.program;
    if (functions.isExported(pointer)) return true;
    if (pointer === this.found.main && this.#mainName() === "DllMain") return true;
    if (image.kind === "firmware") return pointer === image.entryAddress;
    return image.kind === "executable" && (this.nameOf(pointer) === "main" || pointer === ownEntryOf(this.program));
  }

  /** What is declared of a function. `main` has its usual prototype. */
  declared(target: CallTarget): DeclaredFunction | undefined {
    const declared = this.program.declared.function(target);
    if (declared !== undefined || typeof target === "string" || this.nameOf(target) !== "main") return declared;
    this.#main ??= mainDeclaration(this.program);
    return this.#main;
  }

  #mainName(): string {
    const { format, kind } = this.program.image;
    return format === "pe" && kind === "library" ? "DllMain" : "main";
  }

  #orderedStarts(): bigint[] {
    this.#ordered ??= inOrder(new Set([...this.#starts, ...this.program.functions.byAddress.keys()]));
    return this.#ordered;
  }
}

function mainDeclaration({ target: { abi } }: Program): DeclaredFunction {
  const int = { ...intType(abi.model.intSize, true), name: "int" };
  const strings = pointerTo(pointerTo(characterType(abi.model), abi.model), abi.model);
  const parameters = [
    { name: "argc", type: int },
    { name: "argv", type: strings },
    { name: "envp", type: strings },
  ];
  return {
    type: { kind: "function", size: 0, returnType: int, parameters, isVariadic: false },
    isNoreturn: false,
    returnsTwice: false,
    format: null,
  };
}
