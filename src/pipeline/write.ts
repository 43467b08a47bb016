// The stage `write`, for one function: lowers it to a C tree, chooses the spelling, and prints it. A function that has
// failed at any stage is written as a stub that traps, so that its callers still compile.
//
// Layer: pipeline. It may import verify and the layers before that.

import { typeOfPrototype } from "../c/lower/calls.ts";
import { type Lowered, type LowerOptions, lower } from "../c/lower/lower.ts";
import type { Prepared } from "../c/lower/scope.ts";
import { type Printed, printFunction } from "../c/print/print.ts";
import type { OnRespelt } from "../c/shorthand/expressions.ts";
import { spellFunction } from "../c/shorthand/statements.ts";
import { type FunctionTree, trap } from "../c/tree/tree.ts";
import { demangle } from "../formats/demangle/index.ts";
import { takesThis } from "../formats/demangle/methods.ts";
import { FileNaming } from "../program/emit/file-naming.ts";
import type { FunctionState } from "../state/function-state.ts";
import type { Finding } from "../state/problems.ts";
import { EMPTY_PROTOTYPE } from "../state/prototype.ts";
import type { CodeFacts } from "./code-facts.ts";
import { describeFunction, describeText, detailOf } from "./describe.ts";
import type { Observer } from "./observer.ts";
import type { StageOptions } from "./options.ts";
import type { Outcome } from "./outcome.ts";
import type { Solution } from "./solve.ts";
import { tokensOf } from "./tokens.ts";

export interface Written {
  readonly outcome: Outcome;
  readonly printed: Printed;
  /** These two are for `verify`, and null for a stub. A call's `call` in the tree indexes the state's calls. */
  readonly lowered: Lowered | null;
  readonly state: FunctionState | null;
}

export function writeFunction(
  solution: Solution,
  prepared: Prepared,
  facts: CodeFacts,
  options: StageOptions,
  observer: Observer,
): Written {
  const { view, types, naming, bases } = solution;
  const { state, pointer } = prepared;
  reportWhatTheFileShows(solution, prepared);
  const demangled = demangle(view.nameOf(pointer));
  const lowerOptions: LowerOptions = {
    isTraced: options.isEnriched ?? false,
    notes: demangled === undefined ? [] : [demangled],
    takesThis: (count, returnsFirst) => demangled !== undefined && takesThis(demangled, count, returnsFirst),
    known: (values) => state.sourceNames.nameOf(state.fn.graph, values),
    renames: options.variableNames ?? {},
  };
  const lowered = observer.time("lower", () =>
    lower(prepared, { types, base: bases.get(pointer) ?? 0 }, naming, lowerOptions),
  );
  const { tree, scope } = lowered;
  const keepOrigin: OnRespelt = (copy, original) => scope.traceAs(copy, original);
  const syntax = observer.time("shorthand", () => spellFunction(tree, options.isEnriched ? keepOrigin : undefined));
  const prefix = prefixOf(solution, pointer);
  const printed = observer.time("print", () => printFunction(syntax, prefix));

  const outcome: Outcome = {
    ...describeText(solution, pointer, facts, tree, printed, state.findings.all),
    ...describeFunction(prepared, lowered),
    detail: options.isEnriched
      ? detailOf(prepared, scope, facts, tokensOf(syntax, prefix, view.program.addressOf(pointer), scope))
      : null,
  };
  return { outcome, printed, lowered, state };
}

export function writeStub(solution: Solution, pointer: bigint, facts: CodeFacts, failure: Finding): Written {
  const { view, naming } = solution;
  const { abi } = view.program.target;
  const { external, prototype = EMPTY_PROTOTYPE } = naming.function(pointer);
  const demangled = demangle(view.nameOf(pointer));
  const parameters = prototype.parameters.map(({ type }, at) => ({ name: `a${at + 1}`, type }));
  const tree: FunctionTree = {
    name: external.name,
    type: typeOfPrototype(prototype),
    model: abi.model,
    parameters,
    locals: [],
    body: [{ kind: "comment", text: `flatline: ${failure.message}` }, trap()],
    notes: demangled === undefined ? [] : [demangled],
    attributeOf: (name) => abi.conventions.get(name)?.attribute,
  };
  const printed = printFunction(spellFunction(tree), prefixOf(solution, pointer));
  const outcome: Outcome = {
    ...describeText(solution, pointer, facts, tree, printed, [failure]),
    size: Math.max(facts.size, 1),
    parameters: parameters.map((parameter) => ({ ...parameter, location: null })),
    isNoreturn: false,
    locals: [],
    callSites: [],
    valueCount: 0,
    detail: null,
  };
  return { outcome, printed, lowered: null, state: null };
}

/** Flags what the function's own analysis cannot know. */
function reportWhatTheFileShows(
  { view: { program }, naming }: Solution,
  { state, pointer, valueTypes }: Prepared,
): void {
  if (program.layout.rangeAt(program.addressOf(pointer))?.hasHandlers) {
    state.findings.add("exception_handlers", "the function's exception handlers and clean-ups are left out", null);
  }
  if (!(naming instanceof FileNaming)) return;
  for (const { key } of valueTypes.references.objects) {
    if (typeof key === "bigint" && naming.strays.has(key)) {
      state.findings.add("unsupported_operation", `no C object stands for the address 0x${key.toString(16)}`, null);
    }
  }
}

function prefixOf({ view, naming }: Solution, pointer: bigint): string {
  return naming instanceof FileNaming && !view.isPublic(pointer) ? "static " : "";
}
