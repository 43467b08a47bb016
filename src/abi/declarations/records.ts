import { alignmentOf, isRecord, roundUp } from "../layout.ts";
import type { CType, DataModel, Field, RecordType } from "../types.ts";

export interface Member {
  /** Null for a bit-field that only takes up room. */
  readonly name: string | null;
  readonly type: CType;
  readonly width: number | null;
  readonly isPacked: boolean;
  /** From an attribute: it holds in a packed struct too. */
  readonly alignment: number;
}

export interface RecordOptions {
  readonly alignment: number;
  /** From `#pragma pack`. */
  readonly pack: number | undefined;
}

/** Whether the size of an object of this type is known. */
export function isComplete(type: CType): boolean {
  let element = type;
  while (element.kind === "array") element = element.element;
  return isRecord(element) ? element.fields.length > 0 : element.size > 0;
}

/** Gives the record its fields, size and alignment, as GCC does, or as Microsoft's compiler does on Windows. */
export function layOut(record: RecordType, members: readonly Member[], options: RecordOptions, model: DataModel): void {
  const fields: Field[] = [];
  let alignment = options.alignment;
  let end = 0;
  // Microsoft's bit-fields share a whole integer, and only with neighbours whose type has the same size.
  let unit: { size: number; free: number } | null = null;
  for (const member of members) {
    const { name, type, width } = member;
    const natural = alignmentOf(type, model);
    const aligned = Math.min(options.pack ?? Infinity, Math.max(member.isPacked ? 1 : natural, member.alignment));
    if (record.kind === "union") unit = null;
    const free = record.kind === "union" ? 0 : end;
    let position = roundUp(free, aligned * 8);
    let bits = width ?? type.size * 8;
    let setsAlignment = true;
    if (width === null) {
      unit = null;
    } else if (model.isWindows) {
      if (width === 0) {
        setsAlignment = unit !== null;
        if (unit === null) position = free;
        unit = null;
      } else if (unit !== null && unit.size === type.size && unit.free + width <= end) {
        position = unit.free;
        unit.free += width;
      } else {
        unit = { size: type.size, free: position + width };
        if (record.kind === "struct") bits = type.size * 8;
      }
    } else {
      const mayStraddle = member.isPacked || options.pack !== undefined;
      const fits = (free % (natural * 8)) + width <= type.size * 8;
      if (width === 0) position = roundUp(free, natural * 8);
      else if ((mayStraddle || fits) && member.alignment === 1) position = free;
      setsAlignment = name !== null || model.unnamedBitFieldsAlign === true;
    }
    // A bit-field of no width is never packed.
    const unpacked = Math.min(natural, (model.isWindows && options.pack) || natural);
    if (setsAlignment) alignment = Math.max(alignment, width === 0 ? unpacked : aligned);
    end = Math.max(end, position + bits);
    if (name === null) continue;
    fields.push(width === null ? { name, type, offset: position / 8 } : bitField(name, type, position, width, model));
  }
  record.fields = fields;
  record.alignment = alignment;
  record.size = roundUp(end, alignment * 8) / 8;
}

/** `position` counts bits from the record's start, in the order in which the compiler allots them. */
export function bitField(name: string, type: CType, position: number, width: number, model: DataModel): Field {
  const unit = alignmentOf(type, model);
  let offset = Math.floor(position / (unit * 8)) * unit;
  if (position + width > (offset + type.size) * 8) offset = Math.floor(position / 8);
  const before = position - offset * 8;
  return { name, type, offset, bits: { shift: model.isBigEndian ? type.size * 8 - before - width : before, width } };
}
