import { layOut } from "./declarations/records.ts";
import { alignmentOf, isRecord, roundUp } from "./layout.ts";
import type { CType, DataModel, Enumeration, Field, FunctionType, RecordType } from "./types.ts";
import { isComplex } from "./types.ts";

export { alignmentOf };

/** Gives the attribute that asks for a convention so named: `abi.conventions.get(name)?.attribute`. */
export type AttributeOf = (convention: string) => string | null | undefined;

const INDENT = "    ";

/** A declaration without its semicolon. With an empty name it is the type as a cast spells it. */
export function declare(type: CType, name: string, attributeOf?: AttributeOf): string {
  let declarator = name;
  let qualifiers = "";
  for (let current = type; ; ) {
    if (current.kind === "pointer") {
      const { pointee, isConst, isVolatile } = current;
      declarator = declarator === "" ? `*${qualifiers.trimEnd()}` : `*${qualifiers}${declarator}`;
      if (pointee.kind === "array" || pointee.kind === "function")
        declarator = `(${conventionAttribute(pointee, attributeOf)}${declarator})`;
      qualifiers = `${isConst ? "const " : ""}${isVolatile ? "volatile " : ""}`;
      current = pointee;
    } else if (current.kind === "array") {
      declarator += `[${current.length}]`;
      current = current.element;
    } else if (current.kind === "function") {
      declarator += `(${parameterList(current, attributeOf)})`;
      qualifiers = "";
      current = current.returnType;
    } else {
      const specifiers = conventionAttribute(type, attributeOf) + qualifiers + baseName(current);
      return declarator === "" ? specifiers : `${specifiers} ${declarator}`;
    }
  }
}

function baseName(type: CType): string {
  if (isComplex(type)) return `${baseName(type.fields[0].type)} _Complex`;
  if (isRecord(type)) return `${type.kind} ${type.tag}`;
  return "name" in type ? type.name : type.kind;
}

function conventionAttribute(type: CType, attributeOf?: AttributeOf): string {
  const text = type.kind === "function" && type.convention !== undefined ? attributeOf?.(type.convention) : null;
  return text ? `__attribute__((${text})) ` : "";
}

function parameterList({ parameters, isVariadic }: FunctionType, attributeOf?: AttributeOf): string {
  // Before C23, `...` cannot stand alone.
  if (parameters.length === 0) return isVariadic ? "" : "void";
  const named = parameters.map(({ type, name }) => declare(type, name ?? "", attributeOf)).join(", ");
  return isVariadic ? `${named}, ...` : named;
}

/** Whether C takes the two for one type. Integers must be spelled alike: `int64_t` may be `long` or `long long`. */
export function sameType(first: CType, second: CType): boolean {
  if (first === second) return true;
  if (!sameAtTop(first, second)) return false;
  let a = first;
  let b = second;
  while (a.kind === "pointer" && b.kind === "pointer") {
    a = a.pointee;
    b = b.pointee;
    if (a === b) return true;
    if (!sameAtTop(a, b)) return false;
  }
  return a.kind === "array" || a.kind === "function" ? haveSameParts(a, b) : true;
}

function haveSameParts(first: CType, second: CType): boolean {
  const pending: [CType, CType][] = [[first, second]];
  for (let pair = pending.pop(); pair; pair = pending.pop()) {
    const [a, b] = pair;
    if (a === b) continue;
    if (!sameAtTop(a, b)) return false;
    if (isRecord(a)) continue;
    const others = partsOf(b);
    for (const [index, part] of partsOf(a).entries()) pending.push([part, others[index]]);
  }
  return true;
}

function sameAtTop(a: CType, b: CType): boolean {
  switch (a.kind) {
    case "void":
    case "bool":
      return b.kind === a.kind;
    case "int":
      return b.kind === "int" && a.name === b.name && a.size === b.size && a.enumeration === b.enumeration;
    case "float":
      return b.kind === "float" && a.name === b.name;
    case "pointer":
      return b.kind === "pointer" && !a.isConst === !b.isConst && !a.isVolatile === !b.isVolatile;
    case "array":
      return b.kind === "array" && a.length === b.length;
    case "function":
      return (
        b.kind === "function" &&
        a.isVariadic === b.isVariadic &&
        a.convention === b.convention &&
        a.parameters.length === b.parameters.length
      );
    case "struct":
    case "union":
      // One that is only declared, as the library's are, is completed by a definition with its tag.
      return b.kind === a.kind && a.tag === b.tag && (a.fields.length === 0) !== (b.fields.length === 0);
  }
}

function partsOf(type: CType): CType[] {
  switch (type.kind) {
    case "pointer":
      return [type.pointee];
    case "array":
      return [type.element];
    case "function":
      return [type.returnType, ...type.parameters.map((parameter) => parameter.type)];
    case "struct":
    case "union":
      return type.fields.map((field) => field.type);
    default:
      return [];
  }
}

/** Declarations and definitions of every enum, struct and union that the roots reach, in an order that compiles. */
export function defineTypes(roots: readonly CType[], model: DataModel, attributeOf?: AttributeOf): string[] {
  const reached = new Set(roots);
  const enumerations = new Set<Enumeration>();
  for (const type of reached) {
    for (const part of partsOf(type)) reached.add(part);
    if (type.kind === "int" && type.enumeration?.members.size) enumerations.add(type.enumeration);
  }
  const records = [...reached].filter(isRecord).filter((record) => !record.isComplex);
  const complete = inDependencyOrder(records).filter((record) => record.fields.length > 0);

  const declaredAhead = new Set(records.filter((record) => record.fields.length === 0));
  const defined = new Set<RecordType>();
  for (const record of complete) {
    defined.add(record);
    for (const other of recordsIn(record).mentioned) if (!defined.has(other)) declaredAhead.add(other);
  }
  return [
    ...[...enumerations].map(defineEnumeration),
    ...[...declaredAhead].map((record) => `${declare(record, "")};`),
    ...complete.map((record) => defineRecord(record, model, attributeOf)),
  ];
}

/** The records that a definition names, and those of them that must be complete: members and array elements. */
function recordsIn(record: RecordType): { mentioned: RecordType[]; needed: RecordType[] } {
  const members = partsOf(record);
  const types = new Set(members);
  for (const type of types) {
    if (type.kind === "array") members.push(type.element);
    if (!isRecord(type)) for (const part of partsOf(type)) types.add(part);
  }
  return { mentioned: [...types].filter(isRecord), needed: members.filter(isRecord) };
}

function inDependencyOrder(records: readonly RecordType[]): RecordType[] {
  const entered = new Set<RecordType>();
  const ordered = new Set<RecordType>();
  const pending = records.toReversed();
  for (let record = pending.pop(); record; record = pending.pop()) {
    if (entered.has(record)) {
      ordered.add(record);
      continue;
    }
    entered.add(record);
    pending.push(record);
    for (const needed of recordsIn(record).needed) if (!entered.has(needed)) pending.push(needed);
  }
  return [...ordered];
}

function defineEnumeration({ tag, members }: Enumeration): string {
  const lines = [...members].map(([name, value]) => `${INDENT}${name} = ${value}${value >> 63n > 0n ? "ull" : ""},`);
  return [`enum ${tag} {`, ...lines, "};"].join("\n");
}

/** In bits from the record's start, in the order in which the compiler allots them. */
function positionOf({ offset, type, bits }: Field, model: DataModel): number {
  if (!bits) return offset * 8;
  return offset * 8 + (model.isBigEndian ? type.size * 8 - bits.shift - bits.width : bits.shift);
}

/** Where the compiler puts a field of an unpacked struct when the bits before `free` are taken. */
function naturalPosition(field: Field, free: number, model: DataModel): number {
  const unit = alignmentOf(field.type, model) * 8;
  const staysInUnit = field.bits !== undefined && (free % unit) + field.bits.width <= field.type.size * 8;
  return staysInUnit ? free : roundUp(free, unit);
}

/** Whether the compiler lays the fields out like this by itself. */
function needsNoHelp(record: RecordType, model: DataModel): boolean {
  const members = record.fields.map(({ name, type, bits }) => {
    return { name, type, width: bits?.width ?? null, isPacked: false, alignment: 1 };
  });
  const plain = { ...record };
  layOut(plain, members, { alignment: 1, pack: undefined }, model);
  const positions = ({ fields }: RecordType): string => fields.map((field) => positionOf(field, model)).join();
  return plain.size === record.size && plain.alignment === record.alignment && positions(plain) === positions(record);
}

function defineRecord(record: RecordType, model: DataModel, attributeOf?: AttributeOf): string {
  const { fields, size } = record;
  const spell = ({ type, name, bits }: Field): string =>
    declare(type, name, attributeOf) + (bits ? ` : ${bits.width}` : "");
  const definition = (lines: readonly string[], attributes: readonly string[]): string => {
    const tail = attributes.length > 0 ? ` __attribute__((${attributes.join(", ")}))` : "";
    return [`${declare(record, "")} {`, ...lines.map((line) => `${INDENT}${line};`), `}${tail};`].join("\n");
  };
  // Microsoft's rules for bit-fields leave no way to pad them, so where that is needed we ask for GCC's.
  const hasMicrosoftBits = model.isWindows && fields.some((field) => field.bits);
  if (hasMicrosoftBits && needsNoHelp(record, model)) return definition(fields.map(spell), []);

  const alignment = alignmentOf(record, model);
  const natural = fields.reduce((most, field) => Math.max(most, alignmentOf(field.type, model)), 1);
  const isMisplaced = (field: Field): boolean =>
    naturalPosition(field, positionOf(field, model), model) !== positionOf(field, model);
  const isPacked = natural > alignment || fields.some(isMisplaced);

  const names = new Set(fields.map((field) => field.name));
  const lines: string[] = [];
  const pad = (from: number, to: number): void => {
    const wholeFrom = Math.min(to, roundUp(from, 8));
    const wholeTo = Math.max(wholeFrom, to - (to % 8));
    let name = `padding_${wholeFrom / 8}`;
    while (names.has(name)) name += "_";
    if (wholeFrom > from) lines.push(`uint8_t : ${wholeFrom - from}`);
    if (wholeTo > wholeFrom) lines.push(`uint8_t ${name}[${(wholeTo - wholeFrom) / 8}]`);
    if (to > wholeTo) lines.push(`uint8_t : ${to - wholeTo}`);
  };

  let end = 0;
  for (const field of fields) {
    const position = positionOf(field, model);
    const free = record.kind === "union" ? 0 : end;
    if (position < free || (record.kind === "union" && position > 0)) {
      throw new Error(`${record.kind} ${record.tag} cannot have its field ${field.name} at offset ${field.offset}`);
    }
    const unpadded = isPacked ? roundUp(free, field.bits ? 1 : 8) : naturalPosition(field, free, model);
    if (unpadded !== position) pad(free, position);
    lines.push(spell(field));
    end = Math.max(end, position + (field.bits?.width ?? field.type.size * 8));
  }
  if (roundUp(end, alignment * 8) < size * 8) pad(record.kind === "union" ? 0 : end, size * 8);

  const attributes = isPacked ? ["packed"] : [];
  if (alignment > (isPacked ? 1 : natural)) attributes.push(`aligned(${alignment})`);
  if (hasMicrosoftBits) attributes.push("gcc_struct");
  return definition(lines, attributes);
}
