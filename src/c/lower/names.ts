// Names a function's variables. The source's name is taken if debug information has it. Otherwise the name comes from
// the variable's use, and then from its type:
//
//     steps by one: i        result of strlen: length        is returned: result        points to its own kind: node
//
// Layer: c/lower. It may import c/structure and the layers before that.
import { isRecord } from "../../abi/layout.ts";
import type { RecordType } from "../../abi/types.ts";
import { EMPTY } from "../../containers/arrays.ts";
import type { Graph, Value } from "../../ir/graph.ts";
import { callIndexOf, isStepOf } from "../../ir/match.ts";
import { returnOps } from "../../ir/walk.ts";
import { Op } from "../../pcode/opcode.ts";
import { isExtension, isOrdering } from "../../pcode/opcode-classes.ts";
import type { Parts } from "../../state/function-state.ts";
import type { Schedule } from "../../variables/schedule.ts";
import { toIdentifier } from "../tree/identifiers.ts";
import type { Expression, Local, Statement } from "../tree/tree.ts";
import { forEachBody, forEachExpression, forEachPart } from "../tree/walk.ts";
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
  const suggestCount = (counter: Value, bound: Value): void => {
    if (graph.opcode(bound) === Op.INPUT && isCounter(graph, counter)) suggest(bound, "count");
  };
  for (let at = 0; at < values.length; at++) {
    const value = values[at];
    const opcode = graph.opcode(value);
    if (opcode === Op.RESULT) {
      const target = sites[callIndexOf(graph, value)].callee?.target;
      if (typeof target === "string") suggest(value, nameOfResult(target));
    } else if (opcode === Op.CALL) {
      const parameters = sites[graph.extra(value)].prototype?.parameters ?? EMPTY;
      for (let index = 0; index < parameters.length; index++)
        suggest(graph.input(value, index + 1), parameters[index].name);
    } else if (isOrdering(opcode)) {
      suggestCount(graph.left(value), graph.right(value));
      suggestCount(graph.right(value), graph.left(value));
    }
  }
  return suggestions;
}

function nameOfResult(callee: string): string | undefined {
  return RESULT_NAMES.find(([pattern]) => pattern.test(callee))?.[1];
}

function isCounter(graph: Graph, phi: Value): boolean {
  if (graph.opcode(phi) !== Op.MULTIEQUAL) return false;
  const inputs = graph.list(phi);
  for (let edge = 0; edge < inputs.length; edge++) {
    if (isStepOf(graph, inputs[edge], phi) && Math.abs(graph.lowBits(graph.right(inputs[edge]))) === 1) return true;
  }
  return false;
}

function nameByType({ type }: Local, isParameter: boolean): string | undefined {
  if (type.kind === "float") return isParameter ? undefined : "x";
  if (type.kind === "int") return type.name === "char" ? "c" : undefined;
  if (type.kind !== "pointer") return undefined;
  const { pointee } = type;
  if (pointee.kind === "function") return "callback";
  if (pointee.kind === "int" && pointee.name === "char") return isParameter ? "text" : "p";
  if (isRecord(pointee) && pointsToItself(pointee)) return "node";
  return isParameter ? undefined : "p";
}

function pointsToItself(record: RecordType): boolean {
  return record.fields.some(({ type }) => type.kind === "pointer" && type.pointee === record);
}

/** In the order in which the body first names them. */
function localsIn(body: readonly Statement[]): Set<Local> {
  const found = new Set<Local>();
  const note = (expression: Expression): void => {
    if (expression.kind === "local") found.add(expression.local);
    else forEachPart(expression, note);
  };
  const visit = (statements: readonly Statement[]): void => {
    for (let at = 0; at < statements.length; at++) {
      forEachExpression(statements[at], note);
      forEachBody(statements[at], visit);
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
  const returned = new Set(returnOps(state.fn).flatMap((op) => graph.list(op)));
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
