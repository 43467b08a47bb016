// Names a function's variables. The source's name is taken if debug information has it. Otherwise the name comes from
// the variable's use, and then from its type:
//
//     steps by one: i        result of strlen: length        is returned: result        points to its own kind: node
//
// Layer: c/lower. It may import c/structure and the layers before that.
import { isRecord } from "../../abi/layout.ts";
import type { Graph, Value } from "../../ir/graph.ts";
import { callIndexOf, isStepOf } from "../../ir/match.ts";
import { operandsOf } from "../../ir/walk.ts";
import { Op } from "../../pcode/opcode.ts";
import { isExtension, isOrdering } from "../../pcode/opcode-classes.ts";
import type { Parts } from "../../state/function-state.ts";
import type { Schedule } from "../../variables/schedule.ts";
import { toIdentifier } from "../tree/identifiers.ts";
import type { Expression, Local, Statement } from "../tree/tree.ts";
import { bodiesOf, expressionsOf, partsOf } from "../tree/walk.ts";
import type { FunctionScope } from "./scope.ts";

const COUNTERS = ["i", "j", "k"];
const RESULT_NAMES: readonly [RegExp, string][] = [
  [/^(strn?len|wcslen|strc?spn)$/, "length"],
  [/^(m|c|re)alloc$/, "block"],
  [/^(f|fd|fre|p)open(64)?$/, "file"],
  [/^(open|openat|creat|socket|dup)(64)?$/, "fd"],
  [/^(str|mem)n?(case)?cmp$/, "order"],
  [/^(strr?chr|strstr|strpbrk|memchr)$/, "match"],
  [/^f?(read|write)$/, "count"],
  [/^(f?getc|getchar)(_unlocked)?$/, "c"],
  [/^__errno_location$/, "errno_place"],
  [/^__ctype_b_loc$/, "character_classes"],
];

/** What the users of each value suggest for it. */
function suggestionsOfUsers({ fn, sites }: Parts<"fn" | "sites">, { values }: Schedule): Map<Value, string> {
  const { graph } = fn;
  const suggestions = new Map<Value, string>();
  const suggest = (value: Value, name: string | undefined): void => {
    const core = isExtension(graph.opcode(value)) ? graph.left(value) : value;
    if (name !== undefined && !suggestions.has(core)) suggestions.set(core, name);
  };
  for (const value of values) {
    const opcode = graph.opcode(value);
    if (opcode === Op.RESULT) {
      const target = sites[callIndexOf(graph, value)].callee?.target;
      suggest(
        value,
        typeof target === "string" ? RESULT_NAMES.find(([pattern]) => pattern.test(target))?.[1] : undefined,
      );
    }
    if (opcode === Op.CALL) {
      for (const [at, { name }] of sites[graph.extra(value)].prototype?.parameters.entries() ?? [])
        suggest(graph.list(value)[at + 1], name);
    }
    const isBound = isOrdering(opcode);
    const [a, b] = operandsOf(fn, value);
    if (isBound && graph.opcode(a) === Op.MULTIEQUAL && graph.opcode(b) === Op.INPUT && isCounter(graph, a))
      suggest(b, "count");
    if (isBound && graph.opcode(b) === Op.MULTIEQUAL && graph.opcode(a) === Op.INPUT && isCounter(graph, b))
      suggest(a, "count");
  }
  return suggestions;
}

function isCounter(graph: Graph, phi: Value): boolean {
  const isStep = (input: Value): boolean =>
    isStepOf(graph, input, phi) && Math.abs(graph.lowBits(graph.right(input))) === 1;
  return graph.opcode(phi) === Op.MULTIEQUAL && graph.list(phi).some(isStep);
}

function nameByType({ type }: Local, isParameter: boolean): string | undefined {
  if (type.kind === "float") return isParameter ? undefined : "x";
  if (type.kind === "int") return type.name === "char" ? "c" : undefined;
  if (type.kind !== "pointer") return undefined;
  const { pointee } = type;
  if (pointee.kind === "function") return "callback";
  if (pointee.kind === "int" && pointee.name === "char") return isParameter ? "text" : "p";
  if (
    isRecord(pointee) &&
    pointee.fields.some((field) => field.type.kind === "pointer" && field.type.pointee === pointee)
  )
    return "node";
  return isParameter ? undefined : "p";
}

/** In the order in which the body first names them. */
function localsIn(body: readonly Statement[]): Set<Local> {
  const found = new Set<Local>();
  const note = (expression: Expression): void => {
    if (expression.kind === "local") found.add(expression.local);
    for (const part of partsOf(expression)) note(part);
  };
  const visit = (statements: readonly Statement[]): void => {
    for (const statement of statements) {
      for (const expression of expressionsOf(statement)) note(expression);
      for (const inner of bodiesOf(statement)) visit(inner);
    }
  };
  visit(body);
  return found;
}

export interface NameSources {
  isTaken(name: string): boolean;
  /** What debug information calls the variable that holds these values. */
  known(values: readonly Value[]): string | undefined;
  /** The user's new names, by the names that we would give. */
  readonly renames: Readonly<Record<string, string>>;
}

/** Gives the parameters and the locals their names, and returns the locals that the body uses. */
export function nameVariables(
  state: Parts<"fn" | "sites">,
  schedule: Schedule,
  scope: FunctionScope,
  body: readonly Statement[],
  sources: NameSources,
): Local[] {
  const { graph } = state.fn;
  const suggestions = suggestionsOfUsers(state, schedule);
  const returned = new Set(
    schedule.values.filter((value) => graph.opcode(value) === Op.RETURN).flatMap((op) => graph.list(op)),
  );
  const used = new Set<string>();
  const nextNumbers = new Map<string, number>();
  const isFree = (name: string): boolean => !used.has(name) && !sources.isTaken(name);
  // Gives the stem itself if that is free, and otherwise the stem with the next free number.
  const claim = (local: Local, stem: string, isNumbered = false): void => {
    let name = stem;
    if (isNumbered || !isFree(name)) {
      let number = nextNumbers.get(stem) ?? (isNumbered ? 1 : 2);
      while (!isFree(`${stem}${number}`)) number++;
      name = `${stem}${number}`;
      nextNumbers.set(stem, number + 1);
    }
    local.name = name;
    used.add(name);
  };
  const suggested = (local: Local, isParameter: boolean): string | undefined => {
    const values = scope.members.get(local) ?? [];
    const known = local.name || sources.known(values);
    if (known) return known === "frame" ? known : toIdentifier(known);
    if (!isParameter && local.type.kind === "int" && values.some((value) => isCounter(graph, value))) {
      return values.some((value) => returned.has(value)) ? "count" : (COUNTERS.find(isFree) ?? COUNTERS[0]);
    }
    const byUse = values.map((value) => suggestions.get(value)).find((name) => name !== undefined);
    if (byUse !== undefined) return toIdentifier(byUse);
    const isResult = !isParameter && local.type.kind !== "pointer" && values.some((value) => returned.has(value));
    return isResult ? "result" : nameByType(local, isParameter);
  };
  for (const [index, local] of scope.parameters.entries()) claim(local, suggested(local, true) ?? `a${index + 1}`);
  const locals = [...localsIn(body)].filter((local) => !scope.parameters.includes(local));
  for (const local of locals) {
    const name = suggested(local, false);
    claim(local, name ?? "v", name === undefined);
  }
  for (const local of [...scope.parameters, ...locals]) {
    if (Object.hasOwn(sources.renames, local.name)) claim(local, toIdentifier(sources.renames[local.name]));
  }
  return locals;
}
