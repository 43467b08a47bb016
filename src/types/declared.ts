// Brings declared types into the solver: those of library functions, of the user's headers and of debug information.
// What is read from a declared struct has the type of the member there, and so on through its pointers.
//
// Layer: types. It may import variables and the layers before that.

import { isRecord } from "../abi/layout.ts";
import { type CType, isPlainChar } from "../abi/types.ts";
import { Hint } from "./hints.ts";
import { modulo } from "./shape.ts";
import type { Unifier } from "./unifier.ts";

const SURE_VOTES = 999;

/** The scalar that starts at an offset of an object, if one does. In a union that is not known. */
function scalarIn(type: CType, offset: number): CType | undefined {
  if (type.kind === "array")
    return type.element.size === 0 ? undefined : scalarIn(type.element, offset % type.element.size);
  if (!isRecord(type)) return offset === 0 ? type : undefined;
  const field = type.kind === "struct" ? type.fields.findLast((member) => member.offset <= offset) : undefined;
  return field === undefined || field.bits !== undefined ? undefined : scalarIn(field.type, offset - field.offset);
}

/** A pointer to `void` says nothing. */
export function declareVariable(unifier: Unifier, variable: number, type: CType | undefined): void {
  if (type?.kind !== "pointer" || type.pointee.kind === "void" || unifier.sizes[variable] !== type.size) return;
  if (isPlainChar(type.pointee)) unifier.addHints(variable, Hint.Pointer | Hint.Character);
  else unifier.pointeeOf(variable).declared ??= type.pointee;
}

export function spreadDeclarations(unifier: Unifier): void {
  const pending = [...unifier.shapes.values()].filter(({ declared }) => declared !== null);
  for (const { declared, entries } of pending) {
    if (declared === null || declared.size === 0) continue;
    for (const { offset, size, variable } of entries.values()) {
      const type = scalarIn(declared, modulo(offset, declared.size));
      if (type?.size !== size) continue;
      if (type.kind === "int") unifier.votes[unifier.find(variable)] = type.isSigned ? SURE_VOTES : -SURE_VOTES;
      const wasDeclared = unifier.shapeOf(variable)?.declared;
      declareVariable(unifier, variable, type);
      const shape = unifier.shapeOf(variable);
      if (!wasDeclared && shape?.declared) pending.push(shape);
    }
  }
}
