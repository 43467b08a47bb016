import { basicType } from "../../abi/declarations/basic-types.ts";
import { isComplete } from "../../abi/declarations/records.ts";
import { keptTypedef } from "../../abi/declarations/standard-types.ts";
import { enumerationType, integerHolding } from "../../abi/enumeration.ts";
import { isRecord } from "../../abi/layout.ts";
import { claimName } from "../../abi/names.ts";
import {
  arrayOf,
  BOOL,
  type CType,
  type DataModel,
  DOUBLE,
  FLOAT,
  type FunctionType,
  type IntType,
  intType,
  pointerTo,
  type RecordType,
  VOID,
} from "../../abi/types.ts";
import { FormatError, readOptional } from "../error.ts";
import { Attribute, MAX_DEPTH, Tag } from "./constants.ts";
import { type Entry, EntryMap } from "./entry.ts";
import { fillRecord } from "./records.ts";
import { arrayLength, recordKind, resolved, type TypeNames } from "./type-names.ts";

const Encoding = { boolean: 2, float: 4, signed: 5, signedChar: 6, unsigned: 7, unsignedChar: 8, utf: 16 } as const;
const INTEGER_SIZES = [1, 2, 4, 8, 16];
const TRANSPARENT_TAGS: readonly number[] = [Tag.typedef, Tag.const, Tag.volatile, Tag.restrict, Tag.atomic];
const MAX_SIZE = 2 ** 40;
/** Function types that take one another can have a spelling of any length. */
const MAX_SPELLED_PARTS = 1024;
/** Clang's numbers in DW_AT_calling_convention. GCC records none of these. */
const CONVENTIONS: Readonly<Record<number, string>> = {
  177: "stdcall",
  179: "fastcall",
  181: "thiscall",
  193: "ms_abi",
  194: "sysv_abi",
  195: "aapcs",
};

/** The parameters among an entry's children, with those of a template's pack. */
export function parametersOf(owner: Entry): Entry[] {
  const children = owner.children().flatMap((child) => (child.tag === Tag.parameterPack ? child.children() : [child]));
  return children.filter((child) => child.tag === Tag.parameter);
}

/** Turns entries into C types. What C has no type for becomes an array of bytes. */
export class TypeReader {
  readonly #model: DataModel;
  readonly #names: () => TypeNames;
  readonly #warnings: string[];
  readonly #types = new EntryMap<CType>();
  readonly #byTag = new Map<string, CType>();
  /** Records that so far were only pointed to. Filling them later keeps the recursion shallow. */
  readonly #unfilled = new Map<RecordType, Entry>();
  readonly #inexact = new WeakSet<CType>();
  readonly #parts = new WeakMap<CType, number>();

  constructor(model: DataModel, names: () => TypeNames, warnings: string[]) {
    this.#model = model;
    this.#names = names;
    this.#warnings = warnings;
  }

  /** For a subprogram, its function type. */
  read(entry: Entry | undefined): CType {
    try {
      return this.#convert(entry, 0);
    } finally {
      for (const record of this.#unfilled.keys()) this.#fill(record, 0);
    }
  }

  /** Whether a value of this type is passed as one of the original type is. */
  isExact(type: CType): boolean {
    return type.kind === "array" ? !this.#inexact.has(type) && this.isExact(type.element) : !this.#inexact.has(type);
  }

  #convert(entry: Entry | undefined, depth: number): CType {
    if (!entry) return VOID;
    if (depth > MAX_DEPTH) throw new FormatError("a type contains itself");
    return this.#types.get(entry) ?? this.#types.set(entry, this.#make(resolved(entry), depth + 1));
  }

  /** A type whose size and alignment are needed now. */
  #convertWhole(entry: Entry | undefined, depth: number): CType {
    const type = this.#convert(entry, depth);
    if (isRecord(type)) this.#fill(type, depth);
    return type;
  }

  #make(entry: Entry, depth: number): CType {
    switch (entry.tag) {
      case Tag.base:
        return this.#base(entry);
      case Tag.pointer:
      case Tag.reference:
      case Tag.rvalueReference:
        return this.#pointer(entry, depth);
      case Tag.unspecifiedType:
        return entry.name?.includes("nullptr") ? pointerTo(VOID, this.#model) : VOID;
      case Tag.array:
        return this.#array(entry, depth);
      case Tag.struct:
      case Tag.class:
      case Tag.union:
        return this.#record(entry);
      case Tag.enumeration:
        return this.#enumeration(entry, depth);
      case Tag.subprogram:
      case Tag.subroutineType:
        return this.#function(entry, depth);
      case Tag.memberPointer:
        return this.#bytes(this.#model.pointerSize * (entry.type?.tag === Tag.subroutineType ? 2 : 1));
    }
    if (!TRANSPARENT_TAGS.includes(entry.tag)) return this.#bytes(entry.number(Attribute.byteSize) ?? 0);
    const type = this.#convert(entry.type, depth);
    return keptTypedef(entry.name ?? "", type, this.#model) ?? type;
  }

  #bytes(size: number): CType {
    const type = arrayOf(intType(1, false), size > 0 && size <= MAX_SIZE ? size : 0);
    this.#inexact.add(type);
    return type;
  }

  #base(entry: Entry): CType {
    const size = entry.number(Attribute.byteSize) ?? 0;
    const encoding = entry.number(Attribute.encoding);
    const named = basicType(entry.name?.split(" ") ?? [], this.#model);
    if (encoding === Encoding.boolean && size === 1) return BOOL;
    if (encoding === Encoding.float) {
      if (named?.kind === "float" && named.size === size) return named;
      return size === 4 ? FLOAT : size === 8 ? DOUBLE : this.#bytes(size);
    }
    const isSigned = encoding === Encoding.signed || encoding === Encoding.signedChar;
    const isUnsigned = [Encoding.unsigned, Encoding.unsignedChar, Encoding.utf].some((each) => each === encoding);
    if (!(isSigned || isUnsigned) || !INTEGER_SIZES.includes(size)) return this.#bytes(size);
    if (size === 16 && this.#model.pointerSize < 8) return this.#bytes(size);
    const plain = intType(size, isSigned);
    if (named?.kind === "int" && named.size === size && named.isSigned === isSigned) return named;
    return keptTypedef(entry.name ?? "", plain, this.#model) ?? plain;
  }

  #pointer(entry: Entry, depth: number): CType {
    const size = entry.number(Attribute.byteSize) ?? this.#model.pointerSize;
    if (size !== this.#model.pointerSize)
      return INTEGER_SIZES.includes(size) ? intType(size, false) : this.#bytes(size);
    const pointee = this.#convert(entry.type, depth);
    const qualifiers: { isConst?: true; isVolatile?: true } = {};
    let inner = pointee.kind === "function" ? undefined : entry.type;
    for (; inner && TRANSPARENT_TAGS.includes(inner.tag); inner = inner.type) {
      if (inner.tag === Tag.const) qualifiers.isConst = true;
      if (inner.tag === Tag.volatile) qualifiers.isVolatile = true;
    }
    const isSpelled = this.#partsOf(pointee) < MAX_SPELLED_PARTS && (pointee.kind !== "array" || pointee.size > 0);
    return this.#madeOf(
      { ...pointerTo(isSpelled ? pointee : VOID, this.#model), ...qualifiers },
      isSpelled ? [pointee] : [],
    );
  }

  #partsOf(type: CType): number {
    return this.#parts.get(type) ?? 1;
  }

  #madeOf<Type extends CType>(type: Type, parts: readonly CType[]): Type {
    this.#parts.set(
      type,
      parts.reduce((sum, part) => sum + this.#partsOf(part), 1),
    );
    return type;
  }

  #array(entry: Entry, depth: number): CType {
    const element = this.#convertWhole(entry.type, depth);
    if (!isComplete(element)) return this.#bytes(0);
    const subranges = entry.children().filter((child) => child.tag === Tag.subrange);
    const lengths = subranges.slice(0, MAX_DEPTH).map(arrayLength);
    const type = this.#madeOf(lengths.reduceRight<CType>(arrayOf, element), [element]);
    if (type.size > MAX_SIZE || type === element || this.#partsOf(type) > MAX_SPELLED_PARTS) return this.#bytes(0);
    if (entry.has(Attribute.vector)) this.#inexact.add(type);
    return type;
  }

  #record(entry: Entry): CType {
    const definition = entry.has(Attribute.declaration) ? this.#names().completed(entry) : entry;
    if ("kind" in definition) return definition;
    const tag = this.#names().tagOf(definition);
    const known = this.#byTag.get(tag);
    if (known) return known;
    const record: RecordType = { kind: recordKind(definition), tag, size: 0, alignment: 1, fields: [] };
    this.#byTag.set(tag, record);
    this.#unfilled.set(record, this.#names().firstDefinition(definition));
    return record;
  }

  #fill(record: RecordType, depth: number): void {
    const entry = this.#unfilled.get(record);
    if (!entry) return;
    this.#unfilled.delete(record);
    const memberType = (member: Entry): { type: CType; isExact: boolean } => {
      const type = this.#convertWhole(member.type, depth + 1);
      return { type, isExact: this.isExact(type) };
    };
    const fill = (): boolean => fillRecord(record, entry, memberType, this.#model);
    if (!readOptional(`debug information of ${record.tag}`, this.#warnings, fill)) this.#inexact.add(record);
  }

  #enumeration(entry: Entry, depth: number): CType {
    const base = this.#convert(entry.type, depth);
    const size = entry.number(Attribute.byteSize) ?? base.size;
    if (![1, 2, 4, 8].includes(size)) return this.#bytes(size);
    if (entry.has(Attribute.declaration)) return intType(size, base.kind === "int" && base.isSigned);
    const tag = this.#names().tagOf(entry);
    const known = this.#byTag.get(tag);
    if (known) return known;
    const enumerators = entry.children().filter((child) => child.tag === Tag.enumerator);
    const values = enumerators.map((child) => child.constant(Attribute.constValue) ?? 0n);
    const isSigned = base.kind === "int" ? base.isSigned : integerHolding(values, size).isSigned;
    const stored: IntType = intType(size, isSigned);
    const taken = new Set<string>();
    const members = enumerators.map(({ name = "" }, index): [string, bigint] => [
      this.#names().enumeratorName(name, entry, taken),
      (isSigned ? BigInt.asIntN : BigInt.asUintN)(8 * size, values[index]),
    ]);
    const type = enumerationType({ tag, members: new Map(members) }, stored, this.#model);
    this.#byTag.set(tag, type);
    return type;
  }

  #function(entry: Entry, depth: number): FunctionType {
    let isExact = true;
    const passed = (of: Entry | undefined, isResult: boolean): CType => {
      const type = this.#convert(of, depth);
      const isIncomplete = isRecord(type) && this.#byTag.get(type.tag) !== type;
      const canPass = type.kind === "void" ? isResult : type.kind !== "array" && type.kind !== "function";
      if (canPass && !isIncomplete) return type;
      isExact = false;
      return pointerTo(VOID, this.#model);
    };
    const names = new Set<string>();
    const parameters = parametersOf(entry).map(({ name, type }) => ({
      ...(name && { name: claimName(name, names) }),
      type: passed(type, false),
    }));
    const returnType = passed(entry.type, true);
    const isVariadic = entry.children().some((child) => child.tag === Tag.unspecifiedParameters);
    const code = entry.holderOf(Attribute.callingConvention).number(Attribute.callingConvention) ?? 1;
    const convention = this.#model.conventionNames?.get(CONVENTIONS[code]);
    const type: FunctionType = {
      kind: "function",
      size: 0,
      returnType,
      parameters,
      isVariadic,
      ...(convention && { convention }),
    };
    if (!isExact || (code !== 1 && !convention)) this.#inexact.add(type);
    return this.#madeOf(type, [returnType, ...parameters.map((each) => each.type)]);
  }
}
