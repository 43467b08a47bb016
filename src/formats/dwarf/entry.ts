import { FormatError } from "../error.ts";
import { Cursor, type Reader } from "../reader.ts";
import { Attribute, Form } from "./constants.ts";
import { blockLength, readUnsigned, skipValue, type UnitFormat } from "./forms.ts";

interface AttributeSpec {
  readonly name: number;
  readonly form: number;
  readonly size: number | null;
  /** The value of a form that takes no bytes. */
  readonly constant: bigint;
}

export interface Abbreviation {
  readonly tag: number;
  readonly hasChildren: boolean;
  readonly attributes: readonly AttributeSpec[];
}

export interface DebugFile {
  /** Holds the entries and strings that several files share. */
  readonly supplement: DebugFile | null;
  section(name: string): Reader;
  entryAt(offset: number): Entry;
  typeWithSignature(signature: bigint): Entry;
}

export interface Unit extends UnitFormat {
  readonly file: DebugFile;
  readonly bytes: Reader;
  readonly root: Entry;
  entryAt(offset: number): Entry;
  /** Null at the end of a list of children. */
  read(cursor: Cursor): Entry | null;
  skipChildren(cursor: Cursor): void;
  /** An item of the unit's part of a section, whose start an attribute of the root gives. */
  tableItem(section: string, baseAttribute: number, index: number, size: number): bigint;
  addressAt(index: number): bigint;
}

const CONSTANT_FORMS: readonly number[] = [
  ...[Form.data1, Form.data2, Form.data4, Form.data8, Form.sdata, Form.udata, Form.implicitConst],
  ...[Form.flag, Form.flagPresent, Form.secOffset, Form.loclistx, Form.rnglistx],
];
/** From a concrete function to its abstract one, to that one's declaration; link-time optimisation adds more. */
const MAX_ORIGINS = 8;

/** A debugging information entry. Each getter gives undefined for an attribute that is absent or of another class. */
export class Entry {
  readonly unit: Unit;
  readonly offset: number;
  readonly #abbreviation: Abbreviation;
  readonly #valuesOffset: number;
  readonly #end: number;

  constructor(unit: Unit, offset: number, abbreviation: Abbreviation, valuesOffset: number, end: number) {
    this.unit = unit;
    this.offset = offset;
    this.#abbreviation = abbreviation;
    this.#valuesOffset = valuesOffset;
    this.#end = end;
  }

  get tag(): number {
    return this.#abbreviation.tag;
  }

  get name(): string | undefined {
    return this.holderOf(Attribute.name).string(Attribute.name);
  }

  /** Undefined for `void`. */
  get type(): Entry | undefined {
    return this.holderOf(Attribute.type).reference(Attribute.type);
  }

  formOf(name: number): number | undefined {
    return this.#abbreviation.attributes.find((each) => each.name === name)?.form;
  }

  has(name: number): boolean {
    return this.formOf(name) !== undefined;
  }

  /** This entry, or the one among those that it completes which has the attribute. */
  holderOf(name: number): Entry {
    let entry: Entry | undefined = this;
    for (let step = 0; entry && step < MAX_ORIGINS; step++) {
      if (entry.has(name)) return entry;
      entry = entry.reference(Attribute.abstractOrigin) ?? entry.reference(Attribute.specification);
    }
    return this;
  }

  isSet(name: number): boolean {
    return (this.holderOf(name).number(name) ?? 0) !== 0;
  }

  children(): Entry[] {
    const children: Entry[] = [];
    if (!this.#abbreviation.hasChildren) return children;
    for (const cursor = new Cursor(this.unit.bytes, this.#end); !cursor.isAtEnd; ) {
      const child = this.unit.read(cursor);
      if (!child) break;
      children.push(child);
      if (child.#abbreviation.hasChildren) this.unit.skipChildren(cursor);
    }
    return children;
  }

  constant(name: number): bigint | undefined {
    const found = this.#find(name);
    return found && CONSTANT_FORMS.includes(found.spec.form) ? integerOf(found) : undefined;
  }

  number(name: number): number | undefined {
    const value = this.constant(name);
    return value === undefined ? undefined : Number(value);
  }

  address(name: number): bigint | undefined {
    const found = this.#find(name);
    if (!found) return undefined;
    const { form } = found.spec;
    if (form === Form.addr) return integerOf(found);
    const isIndex = form === Form.addrx || (form >= Form.addrx1 && form <= Form.addrx4);
    return isIndex ? this.unit.addressAt(Number(integerOf(found))) : undefined;
  }

  block(name: number): Reader | undefined {
    const found = this.#find(name);
    const length = found ? blockLength(found.cursor, found.spec.form) : null;
    return found && length !== null ? this.unit.bytes.part("an expression", found.cursor.offset, length) : undefined;
  }

  string(name: number): string | undefined {
    const found = this.#find(name);
    if (!found) return undefined;
    const { unit } = this;
    const { form } = found.spec;
    if (form === Form.string) return nameAt(unit.bytes, found.cursor.offset);
    const number = (): number => Number(integerOf(found));
    if (form === Form.strp) return nameAt(unit.file.section("str"), number());
    if (form === Form.lineStrp) return nameAt(unit.file.section("line_str"), number());
    if (form === Form.strpSup || form === Form.gnuStrpAlt) return nameAt(this.#supplement.section("str"), number());
    if (form !== Form.strx && (form < Form.strx1 || form > Form.strx4)) return undefined;
    const offset = unit.tableItem("str_offsets", Attribute.stringOffsetsBase, number(), unit.offsetSize);
    return nameAt(unit.file.section("str"), Number(offset));
  }

  reference(name: number): Entry | undefined {
    const found = this.#find(name);
    if (!found) return undefined;
    const { form } = found.spec;
    if (form >= Form.ref1 && form <= Form.refUdata) return this.unit.entryAt(Number(integerOf(found)));
    if (form === Form.refAddr) return this.unit.file.entryAt(Number(integerOf(found)));
    if (form === Form.refSig8) return this.unit.file.typeWithSignature(integerOf(found));
    const isShared = form === Form.gnuRefAlt || form === Form.refSup4 || form === Form.refSup8;
    return isShared ? this.#supplement.entryAt(Number(integerOf(found))) : undefined;
  }

  get #supplement(): DebugFile {
    const { supplement } = this.unit.file;
    if (!supplement)
      throw new FormatError("it refers to a supplementary file (.gnu_debugaltlink), which was not given");
    return supplement;
  }

  #find(name: number): Found | undefined {
    if (!this.has(name)) return undefined;
    const cursor = new Cursor(this.unit.bytes, this.#valuesOffset);
    for (const spec of this.#abbreviation.attributes) {
      if (spec.name === name) return { spec, cursor };
      if (spec.size === null) skipValue(cursor, spec.form);
      else cursor.offset += spec.size;
    }
    return undefined;
  }
}

interface Found {
  readonly spec: AttributeSpec;
  readonly cursor: Cursor;
}

function integerOf({ spec, cursor }: Found): bigint {
  if (spec.size === null) return spec.form === Form.sdata ? cursor.signedLeb() : cursor.unsignedLeb();
  return spec.size === 0 ? spec.constant : readUnsigned(cursor, spec.size);
}

/** Longer names, of C++ templates, are cut. */
const MAX_NAME_BYTES = 4096;

function nameAt(section: Reader, offset: number): string {
  return section.part("a name", offset, Math.min(MAX_NAME_BYTES, section.length - offset)).string(0);
}

/** A fact about each entry. Entries are read anew each time, so they cannot be keys themselves. */
export class EntryMap<Value> {
  readonly #units = new Map<Unit, Map<number, Value>>();

  get({ unit, offset }: Entry): Value | undefined {
    return this.#units.get(unit)?.get(offset);
  }

  set({ unit, offset }: Entry, value: Value): Value {
    this.#units.set(unit, (this.#units.get(unit) ?? new Map()).set(offset, value));
    return value;
  }
}
