import { FormatError, hex } from "../error.ts";
import { Cursor, type Reader } from "../reader.ts";
import { Attribute, Form } from "./constants.ts";
import type { AddressRange } from "./debug-info.ts";
import type { Entry, Unit } from "./entry.ts";
import { readUnsigned } from "./forms.ts";

export interface ListItem extends AddressRange {
  /** Null in a list of ranges. */
  readonly expression: Reader | null;
}

const MAX_ITEMS = 1 << 20;
/** The kinds of item in DWARF 5, by their codes. */
const RANGE_KINDS = ["end", "base-index", "indexes", "index-length", "offsets", "base", "addresses", "address-length"];
const LOCATION_KINDS = [...RANGE_KINDS.slice(0, 5), "default", ...RANGE_KINDS.slice(5), "views"];

/** The code that an entry covers. A function's entry point starts its first range. */
export function rangesOf(entry: Entry): AddressRange[] {
  const start = entry.address(Attribute.lowPc);
  if (entry.has(Attribute.ranges)) {
    return readList(entry, Attribute.ranges, false).map(({ start, end }) => ({ start, end }));
  }
  if (start === undefined) return [];
  const end = entry.address(Attribute.highPc) ?? start + (entry.constant(Attribute.highPc) ?? 0n);
  return end > start ? [{ start, end }] : [];
}

/** The list of ranges or of locations that an attribute refers to. */
export function readList(entry: Entry, attribute: number, hasExpressions: boolean): ListItem[] {
  const { unit } = entry;
  let offset = entry.number(attribute);
  if (offset === undefined) return [];
  const [oldSection, section] = hasExpressions ? ["loc", "loclists"] : ["ranges", "rnglists"];
  const form = entry.formOf(attribute);
  if (form === Form.loclistx || form === Form.rnglistx) {
    const base = hasExpressions ? Attribute.locationListsBase : Attribute.rangeListsBase;
    offset = Number(unit.tableItem(section, base, offset, unit.offsetSize)) + (unit.root.number(base) ?? 0);
  }
  const cursor = new Cursor(unit.file.section(unit.version < 5 ? oldSection : section), offset);
  const items: ListItem[] = [];
  for (const range of (unit.version < 5 ? pairs : codedRanges)(unit, cursor, hasExpressions)) {
    let expression: Reader | null = null;
    if (hasExpressions) {
      const length = unit.version < 5 ? Number(readUnsigned(cursor, 2)) : cursor.count();
      expression = cursor.reader.part("an expression", cursor.skip(length), length);
    }
    if (items.push({ ...range, expression }) > MAX_ITEMS) throw new FormatError(`a list has over ${MAX_ITEMS} items`);
  }
  return items.filter(({ start, end }) => start < end);
}

function* pairs(unit: Unit, cursor: Cursor): Generator<AddressRange> {
  const highest = (1n << BigInt(8 * unit.addressSize)) - 1n;
  for (let base = unit.root.address(Attribute.lowPc) ?? 0n; ; ) {
    const [start, end] = [readUnsigned(cursor, unit.addressSize), readUnsigned(cursor, unit.addressSize)];
    if (start === 0n && end === 0n) return;
    if (start === highest) base = end;
    else yield { start: base + start, end: base + end };
  }
}

function* codedRanges(unit: Unit, cursor: Cursor, hasExpressions: boolean): Generator<AddressRange> {
  const address = (): bigint => readUnsigned(cursor, unit.addressSize);
  const indexed = (): bigint => unit.addressAt(cursor.count());
  const withLength = (start: bigint): AddressRange => ({ start, end: start + cursor.unsignedLeb() });
  for (let base = unit.root.address(Attribute.lowPc) ?? 0n; ; ) {
    const code = cursor.u8();
    switch ((hasExpressions ? LOCATION_KINDS : RANGE_KINDS)[code]) {
      case "end":
        return;
      case "base-index":
        base = indexed();
        break;
      case "base":
        base = address();
        break;
      case "indexes":
        yield { start: indexed(), end: indexed() };
        break;
      case "index-length":
        yield withLength(indexed());
        break;
      case "offsets":
        yield { start: base + cursor.unsignedLeb(), end: base + cursor.unsignedLeb() };
        break;
      case "addresses":
        yield { start: address(), end: address() };
        break;
      case "address-length":
        yield withLength(address());
        break;
      case "default":
        yield { start: 0n, end: 0n };
        break;
      case "views":
        cursor.count();
        cursor.count();
        break;
      default:
        throw new FormatError(`${cursor.reader.name} has an item of the unknown kind ${hex(code)}`);
    }
  }
}
