// Puts a whole file together as one translation unit: the command that builds it, headers, types, imports, prototypes,
// data, helpers, and then the functions.
//
// Layer: program. It may import c/print and the layers before that.

import { isRecord } from "../../abi/layout.ts";
import type { AttributeOf } from "../../abi/spelling.ts";
import type { CType } from "../../abi/types.ts";
import { Lvalues } from "../../c/lower/lvalues.ts";
import { ExpressionPrinter } from "../../c/print/expressions.ts";
import { stringLiteral } from "../../c/print/literals.ts";
import { declareExternal, defineAll, includesFor, joinDefinitions } from "../../c/print/standalone.ts";
import { Conversions } from "../../c/tree/conversions.ts";
import { toIdentifier } from "../../c/tree/identifiers.ts";
import { Operators } from "../../c/tree/operators.ts";
import type { External } from "../../c/tree/tree.ts";
import type { LoaderSlot } from "../../state/environment.ts";
import { isMingwLibrary } from "../discover/mingw.ts";
import type { Program } from "../program.ts";
import type { View } from "../view.ts";
import type { DataObject, FileNaming } from "./file-naming.ts";
import { defineIndirect, indirectDefinitions } from "./indirect-functions.ts";
import { linkingNote } from "./linking-note.ts";
import { type Needs, taggedTypes } from "./needs.ts";

export function joinUnit(program: Program, head: readonly string[], codes: readonly string[]): string {
  const sections = [linkingNote(program), includesFor([...head, ...codes]), ...head].filter(
    (section) => section !== "",
  );
  return [`${sections.join("\n\n")}\n`, ...codes].join("\n");
}

export class UnitPrinter {
  readonly #view: View;

  readonly #naming: FileNaming;
  readonly #c: Operators;
  readonly #expressions: ExpressionPrinter;

  /** The names that initialisers mention. Those objects must be declared before any is defined. */
  readonly #pointedTo = new Set<string>();
  #written: ReadonlySet<bigint> = new Set();

  constructor(view: View, naming: FileNaming) {
    const { abi } = view.program.target;
    this.#view = view;

    this.#naming = naming;
    this.#c = new Operators(abi.model);
    this.#expressions = new ExpressionPrinter(abi.model, (name) => abi.conventions.get(name)?.attribute);
  }

  /** All that stands before the functions. */
  head(pointers: readonly bigint[], needs: readonly Needs[]): string[] {
    const { program } = this.#view;
    const { abi } = program.target;
    const naming = this.#naming;
    const attributeOf: AttributeOf = (name) => abi.conventions.get(name)?.attribute;
    const functions = pointers.map((pointer) => naming.function(pointer).external);
    this.#written = new Set(pointers);
    const externals = this.#expressions.externals;
    naming.defineAll();
    for (const area of naming.areas)
      if (area.symbol?.isExported) externals.set(naming.objectOf(area).external.name, naming.objectOf(area).external);
    for (const needed of needs) for (const external of needed.externals) externals.set(external.name, external);
    const data = new Map<DataObject, string>();
    // An initialiser may name further objects, which the loop then reaches.
    for (const name of externals.keys()) {
      const object = naming.defined(name);
      if (object !== undefined) data.set(object, this.#initialiser(object));
    }
    const objects = [...data.keys()].sort((a, b) => Number(a.address - b.address));
    const indirect = indirectDefinitions(this.#view, naming, pointers, externals);
    const definitions = [...functions, ...[...indirect, ...objects].map(({ external }) => external)];
    const defined = new Set(definitions.map(({ name }) => name));
    const imports = [...externals.values()]
      .filter(({ name }) => !defined.has(name))
      .sort((a, b) => (a.name < b.name ? -1 : 1));
    const types = [...definitions, ...imports].map(({ type }) => type);
    const declareObject = ({ external, isExported, alignment }: DataObject): string => {
      const isOrdinary = isRecord(external.type)
        ? external.type.alignment >= alignment
        : alignment <= 1 || (external.type.kind !== "array" && alignment <= Math.max(external.type.size, 8));
      return `${isExported ? "" : "static "}${isOrdinary ? "" : `_Alignas(${alignment}) `}${declareExternal(external, attributeOf)}`;
    };
    const isNamedEarly = objects.filter(({ external }) => this.#pointedTo.has(external.name));
    return [
      joinDefinitions(
        defineAll(
          taggedTypes([...types, ...needs.flatMap((needed) => needed.types), ...this.#expressions.types]),
          abi.model,
          attributeOf,
        ),
      ),
      imports.map((external) => `extern ${declareExternal(external, attributeOf)};`).join("\n"),
      pointers.flatMap((pointer, at) => this.#declareFunction(pointer, functions[at], attributeOf)).join("\n"),
      indirect.flatMap((definition) => defineIndirect(definition, this.#view, attributeOf)).join("\n"),
      isNamedEarly.map((object) => `${object.isExported ? "extern " : ""}${declareObject(object)};`).join("\n"),
      joinDefinitions(objects.map((object) => `${declareObject(object)}${data.get(object)};`)),
      objects.flatMap((object) => this.#aliases(object)).join("\n"),
      ...[...new Map(needs.flatMap(({ helpers }) => [...helpers]))]
        .sort(([a], [b]) => (a < b ? -1 : 1))
        .map(([, text]) => text),
    ];
  }

  #initialiser({ external, address }: DataObject): string {
    const { program } = this.#view;
    const block = program.image.threadLocal;
    const contents =
      external.isThreadLocal && block !== null
        ? this.#naming.contents.upTo(block.address + BigInt(block.initialSize))
        : this.#naming.contents;
    const isEmpty = isRecord(external.type)
      ? external.type.fields.every(({ offset, type }) => contents.isEmpty(address + BigInt(offset), type.size))
      : contents.isEmpty(address, external.type.size);
    return isEmpty && !external.isConst
      ? ""
      : ` = ${contents.print(external.type, address, (slot, type) => this.#pointer(slot, type))}`;
  }

  #pointer(slot: LoaderSlot, type: CType): string {
    const c = this.#c;
    // MinGW's start-up code, which is left out, has pointers to itself among the program's variables.
    const isFunction = slot.kind === "address" && this.#view.program.functions.of(slot.address) !== undefined;
    if (isFunction && isMingwLibrary(this.#view.program.image) && !this.#written.has(slot.address)) return "0";
    const { lvalue, offset } = this.#naming.pointee(slot);
    if (lvalue.kind === "external") this.#pointedTo.add(lvalue.external.name);
    const wanted = type.kind === "pointer" ? type.pointee : undefined;
    const written =
      lvalue.kind === "integer" ? lvalue : new Lvalues(c).pointerTo({ lvalue, offset, steps: [] }, wanted);
    return this.#expressions.print(
      c.implicit(new Conversions(c, () => {}).convert(written, c.model.pointerSize, type)),
    );
  }

  #declareFunction(pointer: bigint, external: External, attributeOf: AttributeOf): string[] {
    const { program } = this.#view;
    const { initializers, finalizers } = program.image;
    const exports = program.functions.of(pointer)?.exports ?? [];
    const attributes: string[] = [];
    // Priorities up to 100 are the compiler's own. Destructors run from the highest down.
    if (initializers.includes(pointer)) attributes.push(`constructor(${101 + initializers.indexOf(pointer)})`);
    if (finalizers.includes(pointer))
      attributes.push(`destructor(${100 + finalizers.length - finalizers.indexOf(pointer)})`);
    const exported = exports.find(({ name }) => name === external.symbol);
    const declaration = declareExternal({ ...external, isWeak: exported?.isWeak }, attributeOf);
    const lines = [
      `${this.#view.isPublic(pointer) ? "" : "static "}${declaration}${attributes.length === 0 ? "" : ` __attribute__((${attributes.join(", ")}))`};`,
    ];
    for (const name of new Set(exports.map((symbol) => symbol.name))) {
      if (name !== external.symbol)
        lines.push(alias({ ...external, name: toIdentifier(name), symbol: name }, external, attributeOf));
    }
    return lines;
  }

  /** The other exported names of an object. */
  #aliases({ external, address, isExported }: DataObject): string[] {
    const others = isExported
      ? this.#view.program.image.symbols.filter(
          (symbol) =>
            symbol.isExported &&
            symbol.kind === "data" &&
            symbol.address === address &&
            symbol.name !== external.symbol,
        )
      : [];
    return [...new Set(others.map(({ name }) => name))].map(
      (name) => `extern ${alias({ ...external, name: toIdentifier(name), symbol: name }, external)}`,
    );
  }
}

function alias(external: External, original: External, attributeOf?: AttributeOf): string {
  return `${declareExternal(external, attributeOf)} __attribute__((alias(${stringLiteral(new TextEncoder().encode(original.symbol ?? original.name))})));`;
}
