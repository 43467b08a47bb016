// The parts of a function's `Outcome`.
//
// Layer: pipeline. It may import verify and the layers before that.

import { VOID } from "../abi/types.ts";
import type { Lowered } from "../c/lower/lower.ts";
import type { FunctionScope, Prepared } from "../c/lower/scope.ts";
import type { Printed } from "../c/print/print.ts";
import { printStandalone } from "../c/print/standalone.ts";
import type { FunctionTree, Local } from "../c/tree/tree.ts";
import { Exit } from "../ir/function.ts";
import { liveCalls } from "../ir/walk.ts";
import { FileNaming } from "../program/emit/file-naming.ts";
import type { Parts } from "../state/function-state.ts";
import { type Finding, PROBLEM_CODES } from "../state/problems.ts";
import type { CodeFacts } from "./code-facts.ts";
import type { Detail, Outcome, Token, Variable } from "./outcome.ts";
import type { Solution } from "./solve.ts";

export function callSitesOf({ fn, sites, environment }: Parts<"fn" | "environment" | "sites">): Outcome["callSites"] {
  return liveCalls(fn).map(({ address, value }) => {
    const callee = sites[fn.graph.extra(value)].callee?.target ?? null;
    return { address, callee, target: typeof callee === "bigint" ? environment.target.codeAt(callee).address : null };
  });
}

type OfFunction = "parameters" | "isNoreturn" | "locals" | "callSites" | "valueCount";

/** What a stub has too. */
export function describeText(
  { view: { program }, naming }: Solution,
  pointer: bigint,
  facts: CodeFacts,
  tree: FunctionTree,
  printed: Printed,
  findings: readonly Finding[],
): Omit<Outcome, OfFunction | "detail"> {
  return {
    name: tree.name,
    entry: program.addressOf(pointer),
    size: facts.size,
    functionCode: printed.code,
    cCode: naming instanceof FileNaming ? printed.code : printStandalone(tree, printed),
    convention: tree.type.convention ?? program.locations.convention.name,
    returnType: tree.type.returnType,
    hasThisPointer: tree.parameters[0]?.name === "this",
    jumpTables: facts.jumpTables,
    hasUnreachableBlocks: facts.hasUnreachableBlocks,
    problems: findings.map((finding) => ({
      ...finding,
      phase: finding.code === "unsupported_operation" ? "emit" : "analyze",
      severity: PROBLEM_CODES[finding.code],
    })),
  };
}

export function describeFunction(
  { state, schedule }: Prepared,
  { tree, prototype }: Lowered,
): Pick<Outcome, OfFunction> {
  const { fn, environment } = state;
  const { locations } = environment;
  const describeLocal = ({ name, type, frameOffset }: Local): Variable => {
    if (frameOffset === undefined) return { name, type, location: null };
    return {
      name,
      type,
      location: { kind: "stack", offset: frameOffset + locations.convention.stackShift, size: type.size },
    };
  };
  return {
    parameters: tree.parameters.map(({ name, type }, at) => {
      const [part] = prototype.parameters[at].parts;
      return { name, type, location: part === undefined ? null : locations.storageOf(part.location) };
    }),
    isNoreturn: fn.missingCode.size === 0 && fn.blocks.every(({ exit }) => exit !== Exit.Return),
    locals: tree.locals.map(describeLocal),
    callSites: callSitesOf(state),
    valueCount: schedule.values.length,
  };
}

export function detailOf(
  { state: { fn }, schedule }: Prepared,
  scope: FunctionScope,
  facts: CodeFacts,
  tokens: readonly Token[],
): Detail {
  const names = new Map([...scope.members].flatMap(([{ name }, values]) => values.map((value) => [value, name])));
  return {
    fn,
    values: schedule.values,
    instructions: facts.instructions,
    tokens,
    variableName: (value) => names.get(value) || null,
    typeOf: (value) => (fn.graph.size(value) === 0 ? VOID : scope.typeOf(value)),
  };
}
