import type { Declarations, DeclaredFunction } from "../declarations/declared.ts";
import { isKnownToReturnTwice, parseTokens } from "../declarations/parse.ts";
import { tokenize } from "../declarations/tokens.ts";
import type { CType, DataModel, FunctionType } from "../types.ts";
import { UNIX_VARIABLES } from "./posix.ts";
import { holdsFor, type Table, tablesFor } from "./tables.ts";

interface Library {
  readonly tables: readonly Table[];
  readonly functions: Map<string, DeclaredFunction | undefined>;
  readonly variables: Map<string, CType>;
}

const MAX_REMEMBERED = 50_000;
/** Takes the place of the names in a line, some of which are no C identifiers. */
const PLACEHOLDER = "declared";
const NAMES = /[\w?@|]+(?=[(;[])/;

const libraries = new WeakMap<DataModel, Library>();

function libraryFor(model: DataModel): Library {
  const library = libraries.get(model) ?? { tables: tablesFor(model), functions: new Map(), variables: new Map() };
  libraries.set(model, library);
  return library;
}

/**
 * The prototype of a function of the system's libraries, by its symbol without version or leading decoration. On 32-bit
 * processors, other C libraries than glibc have wider offsets and times: `isGlibc` false leaves out what passes one.
 */
export function libraryFunction(name: string, model: DataModel, isGlibc = true): DeclaredFunction | undefined {
  const { tables, functions } = libraryFor(model);
  if (!isGlibc && model.longSize < 8 && !model.isWindows && /\b(off|time)_t\b/.test(sourceOf(name, tables) ?? "")) {
    return undefined;
  }
  if (functions.has(name)) return functions.get(name);
  const declared = lookUp(name, tables, model)?.functions.get(PLACEHOLDER);
  const known = declared && {
    ...declared,
    returnsTwice: isKnownToReturnTwice(name),
    format: formatOf(name, declared.type),
  };
  // A session may look up any number of names, and most are not in the library: forget those when the cache is full.
  if (functions.size === MAX_REMEMBERED)
    for (const [remembered, found] of functions) if (!found) functions.delete(remembered);
  functions.set(name, known);
  return known;
}

export function libraryVariable(name: string, model: DataModel): CType | undefined {
  const { variables } = libraryFor(model);
  if (variables.has(name) || model.isWindows) return variables.get(name);
  const type = lookUp(name, [{ text: UNIX_VARIABLES }], model)?.variables.get(PLACEHOLDER);
  if (type) variables.set(name, type);
  return type;
}

function lookUp(name: string, tables: readonly Table[], model: DataModel): Declarations | undefined {
  const source = sourceOf(name, tables);
  return source !== undefined && holdsFor(source, model) ? parseTokens(tokenize(source), model) : undefined;
}

function sourceOf(name: string, tables: readonly Table[]): string | undefined {
  if (!/^[\w?@]{2,}$/.test(name)) return undefined;
  for (const { text, prefix = "", suffix = "" } of tables) {
    const line = name.endsWith(suffix) ? lineOf(name.slice(0, name.length - suffix.length), text) : undefined;
    if (line !== undefined) return `${prefix} ${line.replace(NAMES, PLACEHOLDER)};`;
  }
  return undefined;
}

function lineOf(name: string, text: string): string | undefined {
  for (let at = text.indexOf(name); at >= 0; at = text.indexOf(name, at + 1)) {
    if (" *|".includes(text[at - 1]) && "|(;[".includes(text[at + name.length])) {
      return text.slice(text.lastIndexOf("\n", at) + 1, text.indexOf("\n", at));
    }
  }
  return undefined;
}

/** In the tables, a `char *` that is named `format` and stands right before `...` is always printf's or scanf's. */
function formatOf(name: string, { parameters, isVariadic }: FunctionType): DeclaredFunction["format"] {
  const last = parameters.at(-1);
  if (!isVariadic || last?.name !== "format" || last.type.kind !== "pointer" || last.type.pointee.size !== 1)
    return null;
  return { kind: name.includes("scanf") ? "scanf" : "printf", index: parameters.length - 1 };
}
