// The stage `decide`, for the whole program: builds the call graph from the analyses and from what the file says of
// each function, and has `signatures/global/` decide on it.
//
// Layer: pipeline. It may import verify and the layers before that.

import type { Analysis } from "../program/discover/analysis.ts";
import type { Interfaces } from "../program/emit/prototypes.ts";
import { findSharedData } from "../program/shared-data.ts";
import type { View } from "../program/view.ts";
import { type CallGraph, CallGraphNode, connectCalls } from "../signatures/global/call-graph.ts";
import { decide } from "../signatures/global/decide.ts";
import type { Plan } from "../signatures/signature.ts";
import type { Summary } from "../signatures/summary.ts";
import type { CalleeUpdates } from "../state/environment.ts";
import { declaredPrototype } from "../state/prototype.ts";

/**
 * How much of a program is wanted.
 *
 * - `file`: one translation unit, in which a function that only this file calls may have any signature.
 * - `each`: all the functions, each to stand alone.
 * - `list`: only where the functions are.
 * - `one`: the roots, with those of their callees that matter to them.
 */
export type Reach = "file" | "each" | "list" | "one";

export interface Decided {
  readonly view: View;
  /** The functions to write, in order of address. */
  readonly pointers: readonly bigint[];
  readonly interfaces: Interfaces;
  readonly plans: ReadonlyMap<bigint, Plan>;
}

/** GCC names a copy of a function so if it has given it other parameters. */
const CLONE = /\.(isra|constprop|part)\b/;
const MAIN_PARAMETERS = 3;

export class ProgramDecision {
  readonly #callGraph: CallGraph;
  readonly #view: View;
  readonly #reach: Reach;
  /** The code pointers that data or code holds, other than to call them. */
  readonly #addressTaken: Set<bigint>;
  readonly #hasFailure: boolean;

  constructor(view: View, reach: Reach, pointers: readonly bigint[], analyses: ReadonlyMap<bigint, Analysis>) {
    const { functions, pointers: dataPointers } = view.program;
    const summaries = pointers.map((pointer) => analyses.get(pointer)?.summary);
    this.#view = view;
    this.#reach = reach;
    this.#addressTaken = new Set([...dataPointers.toCode, ...functions.calledByLoader]);
    for (const summary of summaries) for (const address of summary?.addresses ?? []) this.#addressTaken.add(address);
    this.#hasFailure = summaries.includes(null);
    this.#callGraph = connectCalls(
      summaries.flatMap((summary, at) => (summary ? [this.#node(pointers[at], summary)] : [])),
    );
  }

  decide(): Pick<Decided, "interfaces" | "plans"> & { calleeUpdates: CalleeUpdates } {
    const isCallback = ({ pointer }: CallGraphNode): boolean => this.#addressTaken.has(pointer);
    const { signatures, plans, calleeUpdates } = decide(this.#callGraph, this.#view.program.locations, isCallback);
    const nodes = [...this.#callGraph.values()];
    const noreturn = new Set(nodes.filter(({ summary }) => summary.isNoreturn).map(({ pointer }) => pointer));
    const main = nodes.find(({ pointer }) => this.#view.nameOf(pointer) === "main");
    const sharedData = findSharedData(this.#view.program, this.#callGraph);
    return {
      interfaces: { signatures, noreturn, sharedData, mainParameters: parametersOfMain(main) },
      plans,
      calleeUpdates,
    };
  }

  #node(pointer: bigint, summary: Summary): CallGraphNode {
    const { program, found } = this.#view;
    const isEntry = pointer === found.main || pointer === program.image.entryAddress;
    const isExternallyCallable =
      this.#reach !== "file" || isEntry || program.functions.isExported(pointer) || this.#addressTaken.has(pointer);
    const declared = this.#view.declared(pointer);
    const declaration =
      declared && this.#trustsDeclaration(pointer, isExternallyCallable)
        ? declaredPrototype(declared.type, program.locations)
        : undefined;
    return new CallGraphNode(pointer, summary, isExternallyCallable, declaration);
  }

  /** Debug information has the source's parameters, which a compiler is free to change in a local function. */
  #trustsDeclaration(pointer: bigint, isExternallyCallable: boolean): boolean {
    const { debugInfo, declarations } = this.#view.program.options;
    const name = this.#view.nameOf(pointer);
    if (debugInfo?.functionAt(pointer)?.followsAbi !== false || declarations?.functions.has(name)) return true;
    // With all its callers in sight, a wrong declaration shows, and is dropped. With one missing, it is the best there
    // is.
    return (!isExternallyCallable && !CLONE.test(name)) || this.#hasFailure;
  }
}

/** None, `argc` and `argv`, or `envp` too. */
function parametersOfMain(main: CallGraphNode | undefined): number {
  if (main?.declaration === undefined) return MAIN_PARAMETERS;
  const last = main.declaration.parameters.findLastIndex(({ parts }) =>
    parts.some(({ location }) => main.inputDemand.has(location)),
  );
  return last < 0 ? 0 : Math.max(last + 1, 2);
}
