// Defines the functions that a file picks when it is loaded (GNU's IFUNCs). The loader calls a resolver, and binds the
// function's name to what that returns:
//
//     uint32_t checksum(const char *, size_t) __attribute__((ifunc("checksum_resolver")));
//
// Up to here such a function passes for an import, since its callers cannot know which code they reach.
//
// Layer: program. It may import c/print and the layers before that.

import type { AttributeOf } from "../../abi/spelling.ts";
import { type CType, pointerTo, VOID } from "../../abi/types.ts";
import { stringLiteral } from "../../c/print/literals.ts";
import { declareExternal } from "../../c/print/standalone.ts";
import { toIdentifier } from "../../c/tree/identifiers.ts";
import type { External } from "../../c/tree/tree.ts";
import type { IndirectFunction } from "../../formats/image.ts";
import type { View } from "../view.ts";
import type { FileNaming } from "./file-naming.ts";

export interface IndirectDefinition {
  readonly external: External;
  readonly resolver: External;
  readonly exports: IndirectFunction["exports"];
}

/** Those that other files can use, or that the C mentions in `used`. */
export function indirectDefinitions(
  { program }: View,
  naming: FileNaming,
  pointers: readonly bigint[],
  used: ReadonlyMap<string, External>,
): IndirectDefinition[] {
  const written = new Set(pointers);
  return program.image.imports.flatMap(({ name, indirect }): IndirectDefinition[] => {
    if (indirect === undefined) return [];
    const pointer = program.functions.of(indirect.resolver)?.pointer;
    if (pointer === undefined || !written.has(pointer)) return [];
    const resolver = naming.function(pointer).external;
    const mentioned = used.get(toIdentifier(name));
    if (mentioned === undefined && indirect.exports.length === 0) return [];
    const { external, prototype } = naming.function(name);
    // With no call and no declaration to go by, it has the type of a function that the resolver may pick.
    const choice = naming.mentionedBy(pointer).find((key) => typeof key === "bigint" && written.has(key));
    const type =
      prototype !== undefined || choice === undefined ? external.type : naming.function(choice).external.type;
    return [{ external: mentioned ?? { ...external, type }, resolver, exports: indirect.exports }];
  });
}

/** It must follow the prototype of the resolver. */
export function defineIndirect(
  { external, resolver, exports }: IndirectDefinition,
  { program }: View,
  attributeOf: AttributeOf,
): string[] {
  const lines: string[] = [];
  let picker = resolver;
  if (resolver.type.kind === "function" && resolver.type.returnType.kind !== "pointer") {
    // Compilers insist that a resolver returns a pointer.
    const returnType: CType = pointerTo(VOID, program.target.abi.model);
    const parameters = resolver.type.parameters.map(({ type }, at) => ({ type, name: `a${at + 1}` }));
    picker = { name: `${resolver.name}_pointer`, address: null, type: { ...resolver.type, returnType, parameters } };
    const call = `${resolver.name}(${parameters.map(({ name }) => name).join(", ")})`;
    lines.push(`static ${declareExternal(picker, attributeOf)} { return (void *)(uintptr_t)${call}; }`);
  }
  const attribute = `__attribute__((ifunc(${stringLiteral(new TextEncoder().encode(picker.symbol ?? picker.name))})))`;
  // A compiler refuses to make one weak.
  const declare = (named: External): string =>
    `${declareExternal({ ...named, isWeak: false }, attributeOf)} ${attribute};`;
  const names = new Set(exports.map(({ name }) => name));
  lines.push(`${names.delete(external.symbol ?? external.name) ? "" : "static "}${declare(external)}`);
  for (const name of names) lines.push(declare({ ...external, name: toIdentifier(name), symbol: name }));
  return lines;
}
