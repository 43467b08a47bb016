// Gathers what the functions of a file need declared, on each thread, and merges the threads' types.
//
// Layer: program. It may import c/print and the layers before that.

import { isRecord } from "../../abi/layout.ts";
import type { CType, RecordType } from "../../abi/types.ts";
import type { Printed } from "../../c/print/print.ts";
import type { External } from "../../c/tree/tree.ts";

/** What the functions of one thread need declared. */
export type Needs = Omit<Printed, "code">;

export class NeedsCollector {
  readonly #externals = new Map<string, External>();
  readonly #types = new Set<CType>();
  readonly #helpers = new Map<string, string>();

  add({ externals, types, helpers }: Needs): void {
    for (const external of externals) this.#externals.set(external.name, external);
    for (const type of types) if (mentionsTag(type)) this.#types.add(type);
    for (const [name, text] of helpers) this.#helpers.set(name, text);
  }

  get needs(): Needs {
    return { externals: [...this.#externals.values()], types: [...this.#types], helpers: this.#helpers };
  }
}

function mentionsTag(type: CType): boolean {
  if (type.kind === "pointer") return mentionsTag(type.pointee);
  return type.kind === "array"
    ? mentionsTag(type.element)
    : type.kind === "function" || isRecord(type) || (type.kind === "int" && type.enumeration !== undefined);
}

/**
 * Each thread has its own copy of a type. This finds one record, or one enumeration, for each tag, in the order of the
 * tags.
 */
export function taggedTypes(roots: readonly CType[]): CType[] {
  const byTag = new Map<string, CType>();
  const seen = new Set(roots);
  for (const type of seen) {
    if (type.kind === "pointer") seen.add(type.pointee);
    if (type.kind === "array") seen.add(type.element);
    if (type.kind === "function")
      for (const part of [type.returnType, ...type.parameters.map((parameter) => parameter.type)]) seen.add(part);
    if (type.kind === "int" && type.enumeration !== undefined) byTag.set(`enum ${type.enumeration.tag}`, type);
    if (!isRecord(type)) continue;
    const known = byTag.get(type.tag);
    if (known === undefined || (isRecord(known) && known.fields.length === 0)) byTag.set(type.tag, type);
    for (const field of type.fields) seen.add(field.type);
  }
  const copies = new Map<string, RecordType>();
  const canonical = (type: CType): CType => {
    if (type.kind === "pointer") return { ...type, pointee: canonical(type.pointee) };
    if (type.kind === "array") return { ...type, element: canonical(type.element) };
    if (type.kind === "function")
      return {
        ...type,
        returnType: canonical(type.returnType),
        parameters: type.parameters.map((parameter) => ({ ...parameter, type: canonical(parameter.type) })),
      };
    if (type.kind === "int" && type.enumeration !== undefined)
      return byTag.get(`enum ${type.enumeration.tag}`) === type ? type : { ...type, enumeration: undefined };
    return isRecord(type) ? (copies.get(type.tag) ?? type) : type;
  };
  for (const type of byTag.values()) if (isRecord(type)) copies.set(type.tag, { ...type });
  for (const record of copies.values())
    record.fields = record.fields.map((field) => ({ ...field, type: canonical(field.type) }));
  const order = new Intl.Collator("en", { numeric: true });
  return [...byTag].sort(([a], [b]) => order.compare(a, b) || (a < b ? -1 : 1)).map(([, type]) => canonical(type));
}
