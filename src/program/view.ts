import type { DeclaredFunction } from "../abi/declarations/declared.ts";
import { intType, pointerTo } from "../abi/types.ts";
import type { CallTarget, Environment } from "../state/environment.ts";
import { characterType } from "../types/spell.ts";
import { indexBefore, inOrder } from "./layout.ts";
import type { Program } from "./program.ts";

/** What analysis has added to the functions that a file names. Plain data. */
export interface Found {
  /** Code pointers. */
  readonly pointers: readonly bigint[];
  readonly main: bigint | null;
}

/** A program together with the functions found in it so far. */
export class View {
  readonly program: Program;
  readonly found: Found;
  readonly environment: Environment;
  readonly #starts: ReadonlySet<bigint>;
  #ordered: bigint[] | undefined;

  constructor(program: Program, found: Found) {
    this.program = program;
    this.found = found;
    this.#starts = new Set(found.pointers.map((pointer) => program.addressOf(pointer)));
    this.environment = {
      target: program.target,
      locations: program.locations,
      memory: program.memory,
      fixedRegisters: program.fixedRegisters,
      threadOffset: program.threadOffset,
      threadBlockBias: program.threadBlockBias,
      isBare: program.isBare,
      hasAbsoluteAddresses: program.hasAbsoluteAddresses,
      popsArguments: program.popsArguments,
      keepsStackProtector: program.keepsStackProtector,
      lift: (address, context) => program.lift(address, context),
      callee: (target) => program.callee(target),
      isFunctionStart: (address) => this.isStart(address),
      nextFunctionStart: (address, limit) => this.nextStart(address, limit),
      isInFragment: (address) => program.isInFragment(address),
      isCodeEnd: (address) => program.isCodeEnd(address),
      isConstant: (address) => program.isConstant(address),
      isText: (address) => program.isText(address),
      isDevice: (address) => program.isDevice(address),
      loaderSlotAt: (address) => program.loaderSlotAt(address),
      isAddress: (number) => program.isAddress(number),
      isLinkageBase: (address) => program.isLinkageBase(address),
      endsAtCopy: (address) => program.endsAtCopy(address),
      sourceVariables: (entry) => program.sourceVariables(entry),
      movesAnchor: (base, distance) => program.movesAnchor(base, distance),
      labelsIn: (from, to) => program.labelsIn(from, to),
    };
  }

  isStart(address: bigint): boolean {
    return this.#starts.has(address) || this.program.isKnownStart(address);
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
      this.program.functions.get(address)?.name ??
      (pointer === this.found.main ? "main" : `func_${address.toString(16)}`)
    );
  }

  declared(target: CallTarget): DeclaredFunction | undefined {
    const own = this.program.declared(target);
    if (own !== undefined || typeof target === "string" || this.nameOf(target) !== "main") return own;
    this.#main ??= mainDeclaration(this.program);
    return this.#main;
  }

  #main: DeclaredFunction | undefined;

  #orderedStarts(): bigint[] {
    this.#ordered ??= inOrder(new Set([...this.#starts, ...this.program.functions.keys()]));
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
