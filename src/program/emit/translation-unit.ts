// Puts a whole file's functions, declarations and data together as one translation unit.
import { isRecord } from "../../abi/layout.ts";
import type { CType, RecordType } from "../../abi/types.ts";
import { Lvalues } from "../../c/lower/lvalues.ts";
import { ExpressionPrinter } from "../../c/print/expressions.ts";
import { stringLiteral } from "../../c/print/literals.ts";
import type { Printed } from "../../c/print/print.ts";
import { declareExternal, defineAll, includesFor, joinDefinitions } from "../../c/print/standalone.ts";
import { Conversions } from "../../c/tree/conversions.ts";
import { toIdentifier } from "../../c/tree/identifiers.ts";
import { Operators } from "../../c/tree/operators.ts";
import type { External } from "../../c/tree/tree.ts";
import type { Writer } from "../../pipeline/writer.ts";
import type { LoaderSlot } from "../../state/environment.ts";
import type { Program } from "../program.ts";
import type { View } from "../view.ts";
import type { DataObject, FileNaming } from "./file-naming.ts";
import { linkingNote } from "./linking-note.ts";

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

/** Each thread has its own copy of a type. This finds one record, or one enumeration, for each tag, in the order of the tags. */
function taggedTypes(roots: readonly CType[]): CType[] {
  const byTag = new Map<string, CType>();
  const seen = new Set(roots);
  for (const type of seen) {
    if (type.kind === "pointer") seen.add(type.pointee);
    if (type.kind === "array") seen.add(type.element);
    if (type.kind === "function")
      for (const part of [type.returnType, ...type.parameters.map((own) => own.type)]) seen.add(part);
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
        parameters: type.parameters.map((own) => ({ ...own, type: canonical(own.type) })),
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

export function joinUnit(program: Program, head: readonly string[], codes: readonly string[]): string {
  const sections = [linkingNote(program), includesFor([...head, ...codes]), ...head].filter(
    (section) => section !== "",
  );
  return [`${sections.join("\n\n")}\n`, ...codes].join("\n");
}

export class UnitPrinter {
  readonly #view: View;
  readonly #writer: Writer;
  readonly #naming: FileNaming;
  readonly #c: Operators;
  readonly #expressions: ExpressionPrinter;

  constructor(view: View, writer: Writer, naming: FileNaming) {
    const { abi } = view.program.target;
    this.#view = view;
    this.#writer = writer;
    this.#naming = naming;
    this.#c = new Operators(abi.model);
    this.#expressions = new ExpressionPrinter(abi.model, (name) => abi.conventions.get(name)?.attribute);
  }

  /** All that stands before the functions. */
  head(pointers: readonly bigint[], needs: readonly Needs[]): string[] {
    const { program } = this.#view;
    const { abi } = program.target;
    const naming = this.#naming;
    const attributeOf = (name: string): string | null | undefined => abi.conventions.get(name)?.attribute;
    const functions = pointers.map((pointer) => naming.function(pointer).external);
    const externals = this.#expressions.externals;
    naming.defineAll();
    for (const area of naming.areas)
      if (area.symbol?.isExported) externals.set(naming.objectOf(area).external.name, naming.objectOf(area).external);
    for (const own of needs) for (const external of own.externals) externals.set(external.name, external);
    const data = new Map<DataObject, string>();
    // An initialiser may name further objects, which the loop then reaches.
    for (const name of externals.keys()) {
      const object = naming.defined(name);
      if (object !== undefined) data.set(object, this.#initialiser(object));
    }
    const objects = [...data.keys()].sort((a, b) => Number(a.address - b.address));
    const defined = new Set([...functions, ...objects.map(({ external }) => external)].map(({ name }) => name));
    const imports = [...externals.values()]
      .filter(({ name }) => !defined.has(name))
      .sort((a, b) => (a.name < b.name ? -1 : 1));
    const types = [...functions, ...imports, ...objects.map(({ external }) => external)].map(({ type }) => type);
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
          taggedTypes([...types, ...needs.flatMap((own) => own.types), ...this.#expressions.types]),
          abi.model,
          attributeOf,
        ),
      ),
      imports.map((external) => `extern ${declareExternal(external, attributeOf)};`).join("\n"),
      pointers.flatMap((pointer, at) => this.#declareFunction(pointer, functions[at], attributeOf)).join("\n"),
      isNamedEarly.map((object) => `${object.isExported ? "extern " : ""}${declareObject(object)};`).join("\n"),
      joinDefinitions(objects.map((object) => `${declareObject(object)}${data.get(object)};`)),
      objects.flatMap((object) => this.#aliases(object)).join("\n"),
      ...[...new Map(needs.flatMap(({ helpers }) => [...helpers]))]
        .sort(([a], [b]) => (a < b ? -1 : 1))
        .map(([, text]) => text),
    ];
  }

  readonly #pointedTo = new Set<string>();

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
    const { lvalue, offset } = this.#naming.pointee(slot);
    if (lvalue.kind === "external") this.#pointedTo.add(lvalue.external.name);
    const wanted = type.kind === "pointer" ? type.pointee : undefined;
    const written =
      lvalue.kind === "integer" ? lvalue : new Lvalues(c).pointerTo({ lvalue, offset, steps: [] }, wanted);
    return this.#expressions.print(
      c.implicit(new Conversions(c, () => {}).convert(written, c.model.pointerSize, type)),
    );
  }

  #declareFunction(
    pointer: bigint,
    external: External,
    attributeOf: (name: string) => string | null | undefined,
  ): string[] {
    const { program } = this.#view;
    const { initializers, finalizers } = program.image;
    const exports = program.functions.get(program.addressOf(pointer))?.exports ?? [];
    const attributes: string[] = [];
    // Priorities up to 100 are the compiler's own. Destructors run from the highest down.
    if (initializers.includes(pointer)) attributes.push(`constructor(${101 + initializers.indexOf(pointer)})`);
    if (finalizers.includes(pointer))
      attributes.push(`destructor(${100 + finalizers.length - finalizers.indexOf(pointer)})`);
    const own = exports.find(({ name }) => name === external.symbol);
    const declaration = declareExternal({ ...external, isWeak: own?.isWeak }, attributeOf);
    const lines = [
      `${this.#writer.isPublic(pointer) ? "" : "static "}${declaration}${attributes.length === 0 ? "" : ` __attribute__((${attributes.join(", ")}))`};`,
    ];
    for (const name of new Set(exports.map((symbol) => symbol.name))) {
      if (name !== external.symbol)
        lines.push(alias({ ...external, name: toIdentifier(name), symbol: name }, external, attributeOf));
    }
    return lines;
  }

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

function alias(
  external: External,
  original: External,
  attributeOf?: (name: string) => string | null | undefined,
): string {
  return `${declareExternal(external, attributeOf)} __attribute__((alias(${stringLiteral(new TextEncoder().encode(original.symbol ?? original.name))})));`;
}
