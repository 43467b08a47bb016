import { claimTag, opaqueRecord } from "../../abi/declarations/standard-types.ts";
import { claimName } from "../../abi/names.ts";
import type { DataModel, RecordType } from "../../abi/types.ts";
import { FormatError } from "../error.ts";
import { Attribute, MAX_DEPTH, Tag } from "./constants.ts";
import { type Entry, EntryMap } from "./entry.ts";
import { memberOffset } from "./locations.ts";

const KINDS = new Map<number, "struct" | "union" | "enum">([
  [Tag.struct, "struct"],
  [Tag.class, "struct"],
  [Tag.union, "union"],
  [Tag.enumeration, "enum"],
]);
export const NAMING_TAGS: ReadonlySet<number> = new Set([...KINDS.keys(), Tag.typedef]);
const MAX_TAG_LENGTH = 64;

export function recordKind(entry: Entry): RecordType["kind"] {
  return entry.tag === Tag.union ? "union" : "struct";
}

/** With type units, an entry may only stand for the real one. */
export function resolved(entry: Entry): Entry {
  return entry.reference(Attribute.signature) ?? entry;
}

/** FNV-1a with two multipliers: 64 bits, so that unlike types do not pass for one. */
function digest(text: string): string {
  let [first, second] = [0x811c9dc5, 0x9e3779b9];
  for (let index = 0; index < text.length; index++) {
    first = Math.imul(first ^ text.charCodeAt(index), 0x01000193);
    second = Math.imul(second ^ text.charCodeAt(index), 0x5bd1e995) ^ (second >>> 15);
  }
  return [first, second].map((half) => (half >>> 0).toString(16).padStart(8, "0")).join("");
}

/**
 * Decides which definitions in different units are one type, and gives each type a tag and each enumerator a name that
 * no other has. It goes by their order in the file, so the answers do not depend on what was asked before.
 */
export class TypeNames {
  readonly #model: DataModel;
  readonly #typedefNames = new EntryMap<string>();
  readonly #keys = new EntryMap<string>();
  readonly #byStem = new Map<string, Entry[]>();
  /** For each stem, the tags of its distinct definitions, by key. */
  readonly #tags = new Map<string, Map<string, string>>();
  readonly #firstWithKey = new Map<string, Entry>();
  readonly #firstWithEnumerator = new Map<string, Entry>();

  /** `visit` calls back for each entry of the file with one of the `NAMING_TAGS`. */
  constructor(model: DataModel, visit: (callback: (entry: Entry) => void) => void) {
    this.#model = model;
    const definitions: Entry[] = [];
    visit((entry) => {
      if (entry.tag === Tag.typedef) this.#noteTypedef(entry);
      else if (!entry.has(Attribute.declaration) && !entry.has(Attribute.signature)) definitions.push(entry);
    });
    for (const entry of definitions) {
      const stem = this.#stem(entry);
      const group = stem === null ? undefined : this.#byStem.get(stem);
      if (group) group.push(entry);
      else if (stem !== null) this.#byStem.set(stem, [entry]);
      if (entry.tag !== Tag.enumeration) continue;
      for (const { name = "" } of entry.children()) {
        if (!this.#firstWithEnumerator.has(name)) this.#firstWithEnumerator.set(name, entry);
      }
    }
  }

  #noteTypedef(typedef: Entry): void {
    const target = typedef.type && resolved(typedef.type);
    if (!target || !KINDS.has(target.tag) || target.has(Attribute.name) || this.#typedefNames.get(target)) return;
    this.#typedefNames.set(target, typedef.name ?? "");
  }

  /** The tag that the type would have if no other shared its name. */
  #stem(entry: Entry): string | null {
    const name = entry.name ?? this.#typedefNames.get(entry);
    if (!name) return null;
    const short = name.slice(0, MAX_TAG_LENGTH).replace(/\W+$/, "");
    return claimTag(short, KINDS.get(entry.tag) ?? "struct", new Set(), this.#model);
  }

  /** Equal for definitions of one type. */
  tagOf(definition: Entry): string {
    const stem = this.#stem(definition);
    const key = this.#keyOf(definition, 0);
    return (stem !== null && this.#tagsOf(stem).get(key)) || `anonymous_${key.slice(0, 10)}`;
  }

  /** The definition that stands for all those of its type. */
  firstDefinition(definition: Entry): Entry {
    return this.#firstWithKey.get(this.#keyOf(definition, 0)) ?? definition;
  }

  #tagsOf(stem: string): Map<string, string> {
    const known = this.#tags.get(stem);
    if (known) return known;
    const tags = new Map<string, string>();
    let number = 1;
    for (const entry of this.#byStem.get(stem) ?? []) {
      const key = this.#keyOf(entry, 0);
      if (tags.has(key)) continue;
      this.#firstWithKey.set(key, entry);
      while (number > 1 && this.#byStem.has(`${stem}_${number}`)) number++;
      tags.set(key, number === 1 ? stem : `${stem}_${number}`);
      number++;
    }
    this.#tags.set(stem, tags);
    return tags;
  }

  /** For a struct that its unit only declares: the file's one definition of it, or else an incomplete type. */
  completed(declaration: Entry): Entry | RecordType {
    const kind = recordKind(declaration);
    const stem = this.#stem(declaration) ?? "anonymous";
    const first = this.#byStem.get(stem)?.[0];
    if (first && KINDS.get(first.tag) === kind && this.#tagsOf(stem).size === 1) return first;
    return opaqueRecord(kind, first ? `${stem}_opaque` : stem, this.#model);
  }

  /** C has one name space for the constants of all enums. */
  enumeratorName(name: string, owner: Entry, taken: Set<string>): string {
    const first = this.#firstWithEnumerator.get(name);
    const tag = this.tagOf(owner);
    return claimName(first && this.tagOf(first) === tag ? name : `${tag}_${name}`, taken);
  }

  /** Stands for the whole layout of a type, but only for the names of the types that it points to. */
  #keyOf(type: Entry | undefined, depth: number): string {
    if (!type) return "void";
    if (depth > MAX_DEPTH) throw new FormatError("a type contains itself");
    const entry = resolved(type);
    const known = this.#keys.get(entry);
    if (known !== undefined) return known;
    const name = entry.name ?? this.#typedefNames.get(entry);
    const facts: unknown[] = [KINDS.get(entry.tag) ?? entry.tag, name, entry.number(Attribute.byteSize)];
    if (entry.tag === Tag.pointer || entry.tag === Tag.reference || entry.tag === Tag.rvalueReference) {
      facts.push(entry.type && (resolved(entry.type).name ?? entry.type.tag));
    } else if (entry.tag !== Tag.enumeration && entry.tag !== Tag.memberPointer) {
      facts.push(this.#keyOf(entry.type, depth + 1));
    }
    for (const child of entry.children()) {
      if (child.tag === Tag.subrange) facts.push(arrayLength(child));
      if (child.tag === Tag.enumerator) facts.push(child.name, child.constant(Attribute.constValue));
      if (!isField(child)) continue;
      facts.push(
        child.name,
        this.#keyOf(child.type, depth + 1),
        child.number(Attribute.bitSize) ?? memberOffset(child),
      );
    }
    return this.#keys.set(entry, digest(facts.join()));
  }
}

/** Whether a child of a struct takes room in it. A static member does not. */
export function isField(child: Entry): boolean {
  return child.tag === Tag.inheritance || (child.tag === Tag.member && !child.has(Attribute.declaration));
}

/** Zero for a flexible or a variable length. */
export function arrayLength(subrange: Entry): number {
  const last = subrange.number(Attribute.upperBound) ?? -1;
  const length = subrange.number(Attribute.count) ?? last + 1 - (subrange.number(Attribute.lowerBound) ?? 0);
  return length > 0 && length < 2 ** 32 ? length : 0;
}
