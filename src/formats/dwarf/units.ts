import { FormatError, hex } from "../error.ts";
import { Cursor, type Reader } from "../reader.ts";
import { Attribute, Form } from "./constants.ts";
import { type Abbreviation, type DebugFile, Entry, type Unit } from "./entry.ts";
import { fixedSize, readUnsigned, skipValue, type UnitFormat, unsignedAt } from "./forms.ts";

/** Gives a section by its name without `.debug_`. */
export type Sections = (name: string) => Reader | null;

const UnitType = { type: 2, skeleton: 4 } as const;
const MAX_ATTRIBUTES = 256;

/** The units of one file's `.debug_info` and `.debug_types`. */
export class UnitTable implements DebugFile {
  readonly supplement: UnitTable | null;
  readonly units: readonly UnitReader[];
  readonly #sections: Sections;
  readonly #infoUnits: readonly UnitReader[];
  readonly #bySignature = new Map<bigint, UnitReader>();
  readonly #abbreviations = new Map<string, Map<number, Abbreviation>>();
  /** Tables that overlap could make us read the section once for each unit. */
  #abbreviationRoom: number;

  constructor(sections: Sections, supplement: UnitTable | null) {
    this.#sections = sections;
    this.supplement = supplement;
    this.#abbreviationRoom = 4 * this.section("abbrev").length;
    this.#infoUnits = this.#readUnits(sections("info"), false);
    this.units = [...this.#infoUnits, ...this.#readUnits(sections("types"), true)];
    for (const unit of this.units) if (unit.signature !== null) this.#bySignature.set(unit.signature, unit);
  }

  section(name: string): Reader {
    const section = this.#sections(name);
    if (section === null) throw new FormatError(`the section .debug_${name} is missing`);
    return section;
  }

  entryAt(offset: number): Entry {
    const units = this.#infoUnits;
    let [low, high] = [0, units.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (units[middle].start <= offset) low = middle;
      else high = middle - 1;
    }
    if (units.length === 0) throw new FormatError("the section .debug_info is empty");
    return units[low].entryAt(offset - units[low].start);
  }

  typeWithSignature(signature: bigint): Entry {
    const unit = this.#bySignature.get(signature);
    if (!unit) throw new FormatError(`no type unit has the signature ${hex(signature)}`);
    return unit.entryAt(unit.typeOffset);
  }

  abbreviationsAt(offset: number, format: UnitFormat): ReadonlyMap<number, Abbreviation> {
    const key = `${offset} ${format.version} ${format.offsetSize} ${format.addressSize}`;
    let table = this.#abbreviations.get(key);
    if (table) return table;
    if (this.#abbreviationRoom < 0) throw new FormatError("the tables of .debug_abbrev overlap");
    const cursor = new Cursor(this.section("abbrev"), offset);
    table = new Map();
    try {
      for (let code = cursor.count(); code !== 0; code = cursor.count())
        table.set(code, readAbbreviation(cursor, format));
    } finally {
      this.#abbreviationRoom -= Math.min(cursor.offset, cursor.reader.length) - Math.min(offset, cursor.reader.length);
    }
    this.#abbreviations.set(key, table);
    return table;
  }

  #readUnits(section: Reader | null, holdsTypes: boolean): UnitReader[] {
    const units: UnitReader[] = [];
    for (let at = 0; section && at < section.length; at += units[units.length - 1].bytes.length) {
      units.push(new UnitReader(this, section, at, holdsTypes));
    }
    return units;
  }
}

function readAbbreviation(cursor: Cursor, format: UnitFormat): Abbreviation {
  const tag = cursor.count();
  const hasChildren = cursor.u8() !== 0;
  const attributes: Abbreviation["attributes"][number][] = [];
  for (let name = cursor.count(), form = cursor.count(); name !== 0; name = cursor.count(), form = cursor.count()) {
    const constant = form === Form.implicitConst ? cursor.signedLeb() : 1n;
    attributes.push({ name, form, size: fixedSize(form, format), constant });
    if (attributes.length > MAX_ATTRIBUTES) throw new FormatError(`an entry has over ${MAX_ATTRIBUTES} attributes`);
  }
  return { tag, hasChildren, attributes };
}

/** One unit. Offsets count from its start. */
export class UnitReader implements Unit {
  readonly file: UnitTable;
  readonly start: number;
  readonly bytes: Reader;
  readonly version: number;
  readonly offsetSize: number;
  readonly addressSize: number;
  readonly signature: bigint | null = null;
  readonly typeOffset: number = 0;
  readonly #abbreviationsOffset: number;
  readonly #rootOffset: number;
  #abbreviations: ReadonlyMap<number, Abbreviation> | undefined;
  #root: Entry | undefined;

  constructor(file: UnitTable, section: Reader, start: number, holdsTypes: boolean) {
    this.file = file;
    this.start = start;
    const isWide = section.u32(start) === 0xffffffff;
    this.offsetSize = isWide ? 8 : 4;
    const length = isWide ? 12 + Number(section.u64(start + 4)) : 4 + section.u32(start);
    this.bytes = section.part(`the unit at ${hex(start)}`, start, length);
    const cursor = new Cursor(this.bytes, isWide ? 12 : 4);
    this.version = this.bytes.u16(cursor.skip(2));
    if (this.version < 2 || this.version > 5) throw new FormatError(`${this.bytes.name} has version ${this.version}`);
    const type = this.version === 5 ? cursor.u8() : 0;
    this.addressSize = this.version === 5 ? cursor.u8() : this.bytes.u8(cursor.offset + this.offsetSize);
    if (![2, 4, 8].includes(this.addressSize)) {
      throw new FormatError(`${this.bytes.name} has addresses of ${this.addressSize} bytes`);
    }
    this.#abbreviationsOffset = Number(readUnsigned(cursor, this.offsetSize));
    if (this.version < 5) cursor.skip(1);
    if (type === UnitType.skeleton) cursor.skip(8);
    if (holdsTypes || type === UnitType.type) {
      this.signature = readUnsigned(cursor, 8);
      this.typeOffset = Number(readUnsigned(cursor, this.offsetSize));
    }
    this.#rootOffset = cursor.offset;
  }

  get root(): Entry {
    this.#root ??= this.entryAt(this.#rootOffset);
    return this.#root;
  }

  entryAt(offset: number): Entry {
    const entry = offset >= this.#rootOffset ? this.read(new Cursor(this.bytes, offset)) : null;
    if (!entry) throw new FormatError(`${this.bytes.name} has no entry at offset ${hex(offset)}`);
    return entry;
  }

  read(cursor: Cursor): Entry | null {
    const { offset } = cursor;
    const abbreviation = this.#readCode(cursor);
    return abbreviation && this.#readValues(cursor, offset, abbreviation);
  }

  /** The entries with these tags, at any depth. No object is made for the others. */
  entriesTagged(tags: ReadonlySet<number>): Entry[] {
    const entries: Entry[] = [];
    for (const cursor = new Cursor(this.bytes, this.#rootOffset); !cursor.isAtEnd; ) {
      const { offset } = cursor;
      const abbreviation = this.#readCode(cursor);
      if (abbreviation === null) continue;
      if (tags.has(abbreviation.tag)) entries.push(this.#readValues(cursor, offset, abbreviation));
      else skipValues(cursor, abbreviation);
    }
    return entries;
  }

  skipChildren(cursor: Cursor): void {
    for (let depth = 1; depth > 0 && !cursor.isAtEnd; ) {
      const abbreviation = this.#readCode(cursor);
      if (abbreviation) skipValues(cursor, abbreviation);
      depth += abbreviation ? Number(abbreviation.hasChildren) : -1;
    }
  }

  tableItem(section: string, baseAttribute: number, index: number, size: number): bigint {
    const base = this.root.number(baseAttribute);
    if (base === undefined) throw new FormatError(`${this.bytes.name} does not say where its .debug_${section} starts`);
    return unsignedAt(this.file.section(section), base + index * size, size);
  }

  addressAt(index: number): bigint {
    return this.tableItem("addr", Attribute.addressesBase, index, this.addressSize);
  }

  #readCode(cursor: Cursor): Abbreviation | null {
    const code = cursor.count();
    if (code === 0) return null;
    this.#abbreviations ??= this.file.abbreviationsAt(this.#abbreviationsOffset, this);
    const abbreviation = this.#abbreviations.get(code);
    if (!abbreviation) throw new FormatError(`${this.bytes.name} uses the unknown abbreviation ${code}`);
    return abbreviation;
  }

  #readValues(cursor: Cursor, offset: number, abbreviation: Abbreviation): Entry {
    const valuesOffset = cursor.offset;
    skipValues(cursor, abbreviation);
    return new Entry(this, offset, abbreviation, valuesOffset, cursor.offset);
  }
}

function skipValues(cursor: Cursor, { attributes }: Abbreviation): void {
  for (const { form, size } of attributes) {
    if (size === null) skipValue(cursor, form);
    else cursor.offset += size;
  }
}
