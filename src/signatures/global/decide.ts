// Decides, for the whole program at once, what each function takes and gives and what each call passes.
//
// 1. Each function's results are inferred from its own code, callees first.
// 2. Demands start from what is known: declarations, the results that unknown callers may read, and the arguments that
//    unknown callees may read.
// 3. They are followed through all the summaries.
// 4. An input that ends up demanded is a parameter, and a demanded register at a return is a result.
//
// Layer: signatures. It may import frame and the layers before that.
import type { CalleeUpdate, CallTarget } from "../../state/environment.ts";
import { isOnStack, type Location, type Locations } from "../../state/locations.ts";
import { locationsIn, slotCountOf } from "../../state/prototype.ts";
import { resultShape } from "../result-types.ts";
import { LEAST_BUFFER_SIZE, type NeededInput, type Plan, type Signature } from "../signature.ts";
import { type Caller, type CallGraph, type CallGraphNode, calleesFirst } from "./call-graph.ts";
import { calleeUpdateFor } from "./callee-updates.ts";
import { Demands, Need } from "./demands.ts";
import { Guesses } from "./guesses.ts";
import { inferResults } from "./inferred-results.ts";
import { decideParameters, neededInputs } from "./parameters.ts";
import { decideResults, demandKnownResults, leavesNothingIn } from "./results.ts";
import type { Solver } from "./solver.ts";
import { UnknownCalls } from "./unknown-calls.ts";
import { decideVarargs } from "./variadic.ts";

export interface Decisions {
  /** For the functions of the call graph, and for undeclared imports. Null: the function's declaration holds. */
  readonly signatures: Map<CallTarget, Signature | null>;
  readonly plans: Map<bigint, Plan>;
  /** For the functions whose callers may have been analysed under wrong assumptions. */
  readonly calleeUpdates: Map<CallTarget, CalleeUpdate>;
}

/** `isCallback` says whether a function's address is taken. */
export function decide(
  callGraph: CallGraph,
  locations: Locations,
  isCallback: (node: CallGraphNode) => boolean,
): Decisions {
  for (const node of calleesFirst(callGraph)) {
    node.inferredResults =
      node.declaration?.results.flatMap(({ parts }) => parts) ?? inferResults(node, callGraph, locations);
  }
  const guesses = new Guesses(callGraph, locations, isCallback);
  const demands = new Demands(callGraph, locations);
  const solver: Solver = { callGraph, locations, guesses, demands };
  for (const node of callGraph.values()) {
    demandKnownResults(solver, node);
    demandDeclaredArguments(solver, node);
    decideVarargs(solver, node);
  }
  const unknownCalls = new UnknownCalls(solver);
  demands.propagate();

  const decisions: Decisions = { signatures: new Map(), plans: new Map(), calleeUpdates: new Map() };
  for (const node of callGraph.values()) decideFunction(solver, node, unknownCalls, decisions);
  for (const [target, callers] of unknownCalls.undeclaredImports)
    decideImport(solver, target, callers, unknownCalls, decisions);
  return decisions;
}

function demandDeclaredArguments({ locations, demands }: Solver, { declaration, callers }: CallGraphNode): void {
  for (const { location, size, extension } of declaration?.parameters.flatMap(({ parts }) => parts) ?? []) {
    const whole = locations.sizeOf(location);
    const bytes = extension === "none" ? Math.min(size, whole) : whole;
    for (const { node, call } of callers) demands.askArgument(node, call, location, bytes, Need.Certain);
  }
}

function decideFunction(solver: Solver, node: CallGraphNode, unknownCalls: UnknownCalls, decisions: Decisions): void {
  const needs = neededInputs(solver, node);
  const doubts: string[] = [];
  const signature = fitsDeclaration(solver, node, needs) ? null : signatureOf(solver, node, needs, doubts);
  decisions.signatures.set(node.pointer, signature);
  const calls = node.summary.calls.map((call) => (call === null ? null : unknownCalls.planFor(node, call)));
  decisions.plans.set(node.pointer, { calls, needs, varargsSlots: node.varargs?.slots ?? 0, doubts });
  const update = calleeUpdateFor(solver.locations, node, needs);
  if (update !== undefined) decisions.calleeUpdates.set(node.pointer, update);
}

function decideImport(
  solver: Solver,
  target: CallTarget,
  callers: readonly Caller[],
  unknownCalls: UnknownCalls,
  { signatures, plans }: Decisions,
): void {
  const signature = unknownCalls.signatureFor(callers);
  signatures.set(target, signature);
  if (resultShape(signature.results, solver.locations, true) !== undefined) return;
  const doubt = "a callee's callers read registers that no one C type returns; give its prototype";
  for (const { node, call } of callers) {
    const plan = plans.get(node.pointer);
    if (plan === undefined || solver.demands.resultsRead(node, call).length === 0) continue;
    plans.set(node.pointer, { ...plan, doubts: [...plan.doubts, doubt] });
  }
}

/** A compiler may have given a local function other parameters than the source's, so a declaration is checked. */
function fitsDeclaration(solver: Solver, node: CallGraphNode, needs: readonly NeededInput[]): boolean {
  const { declaration, summary } = node;
  if (declaration === undefined) return false;
  const isVariadic = declaration.namedCount !== null;
  if (isVariadic && summary.varargs !== null && slotCountOf(declaration) > summary.varargs.firstSlot + 1) return false;
  const taken = locationsIn(declaration.parameters);
  const given = locationsIn(declaration.results);
  const mayBeUnnamed = (location: Location): boolean =>
    isVariadic && (isOnStack(location) || solver.locations.bitOf(location) !== 0);
  // Sizes are not compared: code may work on a whole register of which only the declared bytes matter.
  const takesAll = needs.every(
    ({ location, isReliedOn }) => !isReliedOn || mayBeUnnamed(location) || taken.includes(location),
  );
  const givesAll = [...node.resultDemand.keys()].every(
    (location) => leavesNothingIn(solver, node, location) || given.includes(location),
  );
  return takesAll && givesAll;
}

/** Adds to `doubts` each reason why the C may not be exact. */
function signatureOf(solver: Solver, node: CallGraphNode, needs: readonly NeededInput[], doubts: string[]): Signature {
  const { demands } = solver;
  const { parameters, buffer } = decideParameters(solver, node, needs);
  const common = {
    parameters,
    isExternallyCallable: node.hasUnknownCallers,
    isVariadic: node.isVariadic,
    stackPop: node.summary.stackPop,
    neverReturns: node.summary.isNoreturn,
    certain: {
      parameters: node.summary.inputs
        .filter(
          ({ location, isOnlySaved }) =>
            !isOnlySaved && node.varargs === null && demands.isCertainInput(node, location),
        )
        .map(({ location }) => location),
      results: [...node.resultDemand.keys()].filter((location) => demands.isCertainResult(node, location)),
    },
  };
  if (buffer === null) return { ...common, results: decideResults(solver, node, doubts), resultBuffer: null };
  if (!buffer.isExact) doubts.push("the size of the struct that the function returns is a guess");
  const size = Math.max(buffer.size, isOnStack(buffer.location) ? 1 : LEAST_BUFFER_SIZE);
  return { ...common, results: [], resultBuffer: { location: buffer.location, size } };
}
