import { InvalidArgumentError } from "../api/errors.ts";
import { toIdentifier } from "../c/tree/identifiers.ts";
import { type Edits, editAt, type FunctionEdit, type VariableEdit } from "./edits.ts";

/** A name before a parenthesis that opens parameters, and so no `(*pointer)` and no attribute. */
const DECLARED_NAME = /\b(?!__attribute__|__declspec)[A-Za-z_]\w*(?=\s*\((?!\s*[*(]))/;

/** An empty name takes the edit back. */
export function renameFunction(edits: Edits, address: bigint, name: string): Edits {
  const edit = editAt(edits, address);
  if (name === "") {
    if (edit.prototype !== null) throw new InvalidArgumentError("the prototype needs a name; remove it first");
    return withEdit(edits, { ...edit, name: null });
  }
  checkName(name);
  if (edit.prototype === null) return withEdit(edits, { ...edit, name });
  const [types, declaration] = splitPrototype(edit.prototype);
  return withEdit(edits, { ...edit, name, prototype: types + declaration.replace(DECLARED_NAME, name) });
}

/** `shown` is the variable as the C has it now. An empty name takes the edit back. */
export function renameVariable(
  edits: Edits,
  address: bigint,
  shown: Omit<VariableEdit, "printedAs">,
  name: string,
): Edits {
  const edit = editAt(edits, address);
  const printedAs = edit.variables.find((variable) => variable.name === shown.name)?.printedAs ?? shown.name;
  // One that has the new name already is an edit that found no variable.
  const variables = edit.variables.filter((variable) => variable.name !== shown.name && variable.name !== name);
  if (name !== "" && name !== printedAs) variables.push({ name: checkName(name), printedAs, places: shown.places });
  return withEdit(edits, { ...edit, variables });
}

/** The function takes the name that the prototype declares. Empty text takes the prototype back. */
export function setPrototype(edits: Edits, address: bigint, text: string): Edits {
  const edit = editAt(edits, address);
  const prototype = text.trim().replace(/[\s;]+$/, "");
  if (prototype === "") return withEdit(edits, { ...edit, prototype: null });
  const name = DECLARED_NAME.exec(splitPrototype(prototype)[1])?.[0];
  if (name === undefined) throw new InvalidArgumentError("end with a prototype, such as int parse(const char *text)");
  return withEdit(edits, { ...edit, name, prototype });
}

/** `newer` replaces the edits of the same functions, and leaves the others. */
export function mergeEdits(edits: Edits, newer: Edits): Edits {
  const byAddress = new Map([...edits.functions, ...newer.functions].map((edit) => [edit.address, edit]));
  return { ...edits, functions: [...byAddress.values()] };
}

function splitPrototype(text: string): [types: string, declaration: string] {
  const start = text.lastIndexOf(";") + 1;
  return [text.slice(0, start), text.slice(start)];
}

function checkName(name: string): string {
  if (!/^[A-Za-z_]\w*$/.test(name))
    throw new InvalidArgumentError("a name has letters, digits and underscores, and no digit first");
  if (toIdentifier(name) !== name) throw new InvalidArgumentError(`${name} is reserved, by C or by flatline`);
  return name;
}

function withEdit(edits: Edits, edit: FunctionEdit): Edits {
  const others = edits.functions.filter(({ address }) => address !== edit.address);
  const isEmpty = edit.name === null && edit.prototype === null && edit.variables.length === 0;
  const functions = isEmpty ? others : [...others, edit].sort((a, b) => Number(a.address - b.address));
  return { ...edits, functions };
}
