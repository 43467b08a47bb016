// Writes functions, once the whole program's types are solved. Each thread makes the same writer from the same plain data.
import { VOID } from "../abi/types.ts";
import { typeOfPrototype } from "../c/lower/calls.ts";
import { type Lowered, lower } from "../c/lower/lower.ts";
import { type Printed, printFunction } from "../c/print/print.ts";
import { printStandalone } from "../c/print/standalone.ts";
import type { FunctionTree } from "../c/tree/tree.ts";
import { demangle } from "../formats/demangle/index.ts";
import { takesThis } from "../formats/demangle/methods.ts";
import { Exit } from "../ir/function.ts";
import { Op } from "../pcode/opcode.ts";
import { FileNaming } from "../program/emit/file-naming.ts";
import { ProgramNaming, type Prototypes } from "../program/emit/naming.ts";
import type { View } from "../program/view.ts";
import type { FunctionState } from "../state/environment.ts";
import { type Finding, OutOfTime, PROBLEM_CODES } from "../state/problems.ts";
import { EMPTY_PROTOTYPE } from "../state/prototype.ts";
import { TypeSolver } from "../types/solver.ts";
import { Types } from "../types/spell.ts";
import type { Detail, Outcome } from "./outcome.ts";
import { callSitesOf, type FunctionStore, type Held, type TypeReport } from "./store.ts";
import { Tokeniser } from "./tokens.ts";

export interface WriteOptions {
  readonly isDetailed?: boolean;
  readonly variableNames?: Readonly<Record<string, string>>;
}

export interface Written {
  readonly outcome: Outcome;
  readonly printed: Printed;
  /** Null for a stub. */
  readonly lowered: Lowered | null;
  /** A call's `call` in the tree indexes its `fn.calls` and `sites`. Null for a stub. */
  readonly state: FunctionState | null;
}

export class Writer {
  readonly naming: ProgramNaming;
  readonly #view: View;
  readonly #types: Types;
  readonly #bases = new Map<bigint, number>();

  /** With `isWholeFile`, the functions share one translation unit, which defines the data. */
  constructor(view: View, prototypes: Prototypes, reports: readonly TypeReport[], isWholeFile: boolean) {
    const { program } = view;
    const { model } = program.target.abi;
    const solver = new TypeSolver(
      reports.map(({ typeConstraints }) => typeConstraints),
      {
        model,
        declaredType: (target, index) =>
          index < 0 ? prototypes.of(target)?.returnType : prototypes.of(target)?.parameters[index]?.type,
        objectType: (key) => program.declaredObject(key).type,
      },
    );
    for (const [at, { mentions }] of reports.entries()) this.#bases.set(mentions.pointer, solver.bases[at]);
    this.#view = view;
    this.#types = new Types(solver, model);
    const mentions = reports.map((own) => own.mentions);
    this.naming = isWholeFile
      ? new FileNaming(view, prototypes, this.#types, mentions)
      : new ProgramNaming(
          view,
          prototypes,
          this.#types,
          mentions.flatMap(({ references }) => references),
        );
  }

  /** Whether other files can use a function, so that it is not `static`. */
  isPublic(pointer: bigint): boolean {
    const { program } = this.#view;
    const exports = program.functions.get(program.addressOf(pointer))?.exports.length ?? 0;
    return (
      exports > 0 ||
      (this.#view.nameOf(pointer) === "main" && program.image.kind === "executable") ||
      (program.image.kind === "firmware" && pointer === program.image.entryAddress)
    );
  }

  write(store: FunctionStore, pointer: bigint, options: WriteOptions = {}): Written {
    const held = store.take(pointer);
    return (
      (held.prepared === null
        ? undefined
        : store.guard(held, (deadline) => this.#write(store, held, pointer, options, deadline))) ??
      this.#stub(held, pointer)
    );
  }

  #write(
    store: FunctionStore,
    held: Held,
    pointer: bigint,
    { isDetailed = false, variableNames = {} }: WriteOptions,
    deadline: number,
  ): Written | undefined {
    const { prepared } = held;
    if (prepared === null) return undefined;
    const { state, schedule } = prepared;
    const { fn, findings } = state;
    if (fn.missingCode.size === 0) state.checkTime = OutOfTime.after(deadline);
    this.#ownUp(held, pointer);
    const typing = { types: this.#types, base: this.#bases.get(pointer) ?? 0 };
    const known = (values: Parameters<typeof state.sourceNames.nameOf>[1]): string | undefined =>
      state.sourceNames.nameOf(fn.graph, values);
    const notes = this.#notes(pointer);
    const lowered = store.observer.time("lower", () =>
      lower(prepared, typing, this.naming, {
        isTraced: isDetailed,
        notes,
        takesThis: (count, returnsFirst) => notes.length > 0 && takesThis(notes[0], count, returnsFirst),
        known,
        renames: variableNames,
      }),
    );
    const { tree, prototype, scope } = lowered;
    const printed = store.observer.time("print", () => printFunction(tree, this.#prefix(pointer)));
    let detail: Detail | null = null;
    if (isDetailed) {
      const tokeniser = new Tokeniser();
      const tokens = tokeniser.cut(
        printFunction(tree, this.#prefix(pointer), tokeniser.mark).code,
        tree.name,
        this.#view.program.addressOf(pointer),
        scope,
      );
      const names = new Map([...scope.members].flatMap(([{ name }, values]) => values.map((value) => [value, name])));
      detail = {
        fn,
        values: schedule.values,
        instructions: held.facts.instructions,
        tokens,
        variableName: (value) => names.get(value) || null,
        typeOf: (value) => (fn.graph.size(value) === 0 ? VOID : scope.typeOf(value)),
      };
    }
    const { locations } = this.#view.program;
    const outcome: Outcome = {
      ...this.#common(held, pointer, tree, printed, findings.all),
      parameters: tree.parameters.map(({ name, type }, at) => {
        const [part] = prototype.parameters[at].parts;
        return { name, type, location: part === undefined ? null : locations.storageOf(part.location) };
      }),
      isNoreturn: fn.missingCode.size === 0 && fn.blocks.every(({ exit }) => exit !== Exit.Return),
      locals: tree.locals.map(({ name, type, frameOffset }) => ({
        name,
        type,
        location:
          frameOffset === undefined
            ? null
            : { kind: "stack", offset: frameOffset + locations.convention.stackShift, size: type.size },
      })),
      callSites: callSitesOf(state),
      valueCount: schedule.values.length,
      detail,
    };
    return { outcome, printed, lowered, state };
  }

  /** What the function's own analysis cannot know. */
  #ownUp({ prepared }: Held, pointer: bigint): void {
    const { program } = this.#view;
    if (program.layout.rangeAt(program.addressOf(pointer))?.hasHandlers) {
      prepared?.state.findings.add(
        "exception_handlers",
        "the function's exception handlers and clean-ups are left out",
        null,
      );
    }
    for (const { key } of prepared?.valueTypes.typeConstraints.objects ?? []) {
      if (this.naming instanceof FileNaming && typeof key === "bigint" && this.naming.strays.has(key)) {
        prepared?.state.findings.add(
          "unsupported_operation",
          `no C object stands for the address 0x${key.toString(16)}`,
          null,
        );
      }
    }
  }

  #notes(pointer: bigint): string[] {
    const demangled = demangle(this.#view.nameOf(pointer));
    return demangled === undefined ? [] : [demangled];
  }

  #prefix(pointer: bigint): string {
    return this.naming instanceof FileNaming && !this.isPublic(pointer) ? "static " : "";
  }

  #common(
    held: Held,
    pointer: bigint,
    tree: FunctionTree,
    printed: Printed,
    findings: readonly Finding[],
  ): Omit<Outcome, "parameters" | "isNoreturn" | "locals" | "callSites" | "valueCount" | "detail"> {
    const { program } = this.#view;
    const { size, jumpTables, hasUnreachableBlocks } = held.facts;
    return {
      name: tree.name,
      entry: program.addressOf(pointer),
      size,
      functionCode: printed.code,
      cCode: this.naming instanceof FileNaming ? printed.code : printStandalone(tree, printed),
      convention: tree.type.convention ?? program.locations.convention.name,
      returnType: tree.type.returnType,
      hasThisPointer: tree.parameters[0]?.name === "this",
      jumpTables,
      hasUnreachableBlocks,
      problems: findings.map((finding) => ({
        ...finding,
        phase: finding.code === "unsupported_operation" ? "emit" : "analyze",
        severity: PROBLEM_CODES[finding.code],
      })),
    };
  }

  #stub(held: Held, pointer: bigint): Written {
    const { program } = this.#view;
    const { external, prototype = EMPTY_PROTOTYPE } = this.naming.function(pointer);
    const failure = held.failure ?? {
      code: "engine_failure",
      message: "the function could not be analysed",
      address: null,
    };
    const parameters = prototype.parameters.map(({ type }, at) => ({ name: `a${at + 1}`, type }));
    const tree: FunctionTree = {
      name: external.name,
      type: typeOfPrototype(prototype),
      model: program.target.abi.model,
      parameters,
      locals: [],
      body: [
        { kind: "comment", text: `flatline: ${failure.message}` },
        { kind: "evaluate", value: { kind: "intrinsic", type: VOID, opcode: Op.TRAP, size: 0, operands: [] } },
      ],
      notes: this.#notes(pointer),
      attributeOf: (name) => program.target.abi.conventions.get(name)?.attribute,
    };
    const printed = printFunction(tree, this.#prefix(pointer));
    const common = this.#common(held, pointer, tree, printed, [failure]);
    const outcome = {
      ...common,
      size: Math.max(common.size, 1),
      parameters: parameters.map((own) => ({ ...own, location: null })),
      isNoreturn: false,
      locals: [],
      callSites: [],
      valueCount: 0,
      detail: null,
    };
    return { outcome, printed, lowered: null, state: null };
  }
}
