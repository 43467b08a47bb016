// Decides whether a shape is a struct, and gives the struct its fields.
//
//     accesses at 0 (8 bytes, points to this shape) and at 8 (4 bytes)
//
//     struct struct1 { struct struct1 *next; int32_t field_8; };
//
// Where accesses overlap, one gets the field, and the others are written with casts.
//
// Layer: types. It may import variables and the layers before that.

import { roundUp } from "../abi/layout.ts";
import { type CType, type DataModel, type Field, intType, type RecordType } from "../abi/types.ts";
import { appended } from "../containers/arrays.ts";
import { EXTENDED_FLOAT_SIZE, roundUpToPowerOfTwo } from "../pcode/sizes.ts";
import { Hint } from "./hints.ts";
import { characterType, looseArrayOf, steppedRecords } from "./made.ts";
import type { Entry, Shape } from "./shape.ts";
import type { Unifier } from "./unifier.ts";

/** The entries that get a field, in order of offset. */
export function fieldEntries(unifier: Unifier, shape: Shape, model: DataModel): Entry[] {
  let entries: Entry[] = [];
  for (const entry of shape.entries.values()) if (canBeField(entry, shape, model)) entries = appended(entries, entry);
  if (entries.length < 2) return entries;
  entries.sort(byOffset);
  for (let at = 1; at < entries.length; at++) {
    const { offset, size } = entries[at - 1];
    if (offset + roomOf(size, model) > entries[at].offset) return withoutOverlaps(unifier, entries, model);
  }
  return entries;
}

function roomOf(size: number, model: DataModel): number {
  return size === EXTENDED_FLOAT_SIZE ? model.longDouble.size : size;
}

function canBeField({ offset, size }: Entry, { stride }: Shape, model: DataModel): boolean {
  const hasType = size === roundUpToPowerOfTwo(size) || size === EXTENDED_FLOAT_SIZE;
  const straddlesElements = offset >= 0 && offset < stride && offset + size > stride;
  return hasType && offset % model.alignmentOf(roomOf(size, model)) === 0 && !straddlesElements;
}

function byOffset(a: Entry, b: Entry): number {
  return a.offset - b.offset;
}

/** Of entries that overlap, the one with the best evidence stays. */
function withoutOverlaps(unifier: Unifier, entries: Entry[], model: DataModel): Entry[] {
  // A pointer or a float is better evidence than an integer, which may only move bytes. Then one that is accessed
  // directly is, and then a narrow one.
  const typed = ({ variable }: Entry): number => (unifier.hintsOf(variable) & (Hint.Pointer | Hint.Float) ? 1 : 0);
  const byEvidence = (a: Entry, b: Entry): number =>
    typed(b) - typed(a) || Math.sign(b.count) - Math.sign(a.count) || a.size - b.size || a.offset - b.offset;

  const taken = new Set<number>();
  const chosen: Entry[] = [];
  for (const entry of entries.sort(byEvidence)) {
    const end = entry.offset + roomOf(entry.size, model);
    let free = entry.offset;
    while (free < end && !taken.has(free)) free++;
    if (free < end) continue;
    for (let byte = entry.offset; byte < end; byte++) taken.add(byte);
    chosen.push(entry);
  }
  return chosen.sort(byOffset);
}

/** False if a scalar, or an array of scalars, explains the accesses as well. */
export function isStruct(unifier: Unifier, shape: Shape, model: DataModel): boolean {
  if (shape.entries.size === 0) return false;
  const fields = fieldEntries(unifier, shape, model);
  const [first] = fields;
  if (first === undefined || fields.every(({ offset }) => offset < 0)) return false;
  if (fields.some(({ variable }) => unifier.shapeOf(variable) === shape)) return true;
  const isUniform = fields.every(({ size }) => size === first.size);
  if (isUniform && (first.size === 1 || first.offset < 0 || shape.stride === first.size)) return false;
  if (shape.stride === 0)
    return fields.length + (shape.members?.size ?? 0) > 1 || (first.offset > 0 && first.stride === 0);

  // An unrolled loop steps over several elements at a time.
  const isOneClass = fields.every(({ variable }) => unifier.find(variable) === unifier.find(first.variable));
  const fillsStride = fields.length * first.size === shape.stride && fields.length > 3;
  const isUnrolled = isUniform && (isOneClass || fillsStride) && shape.stride % first.size === 0 && first.offset === 0;
  return !isUnrolled;
}

export function fillRecord(
  record: RecordType,
  unifier: Unifier,
  shape: Shape,
  model: DataModel,
  typeOf: (variable: number) => CType,
): void {
  const limit = shape.stride > 0 ? shape.stride : Infinity;
  const entries = fieldEntries(unifier, shape, model).filter(
    ({ offset, size }) => offset >= 0 && offset + size <= limit,
  );
  const links = entries.filter(({ variable, stride }) => stride === 0 && unifier.shapeOf(variable) === shape);
  record.fields = entries.map((entry, at): Field => {
    const { offset, stride, variable } = entry;
    const element = typeOf(variable);
    // An indexed field is an array up to the next field.
    const end = entries[at + 1]?.offset ?? offset + element.size;
    const type = stride === element.size ? looseArrayOf(element, Math.floor((end - offset) / element.size)) : element;
    const isOnlyLink = links.length === 1 && links[0] === entry;
    return {
      name: isOnlyLink ? "next" : `${stemFor(type, links.includes(entry))}_${offset.toString(16)}`,
      offset,
      type,
    };
  });
  if (record.fields.length > 0) addBuffers(record.fields, unifier, shape, limit, model);
  record.fields.sort((a, b) => a.offset - b.offset);
  if (shape.stride > 0) steppedRecords.add(record);
  setSize(record, shape.stride, model);
}

function stemFor(type: CType, isLink: boolean): string {
  if (type.kind === "array") return "items";
  if (isLink) return "link";
  return type.kind === "pointer" && type.pointee.kind === "function" ? "callback" : "field";
}

/** A member of which only the address is taken is bytes, up to whatever starts next. */
function addBuffers(fields: Field[], unifier: Unifier, shape: Shape, limit: number, model: DataModel): void {
  if (shape.members === null) return;
  const starts = [...fields.map(({ offset }) => offset), ...shape.members.keys(), limit].sort((a, b) => a - b);
  for (const [offset, variable] of shape.members) {
    const isCovered = fields.some((field) => offset >= field.offset && offset < field.offset + field.type.size);
    if (offset >= limit || isCovered) continue;
    const isText = (unifier.hintsOf(variable) & Hint.Character) !== 0;
    const end = starts.find((start) => start > offset) ?? Infinity;
    const type = looseArrayOf(isText ? characterType(model) : intType(1, false), end === Infinity ? 1 : end - offset);
    fields.push({ name: `${isText ? "text" : "bytes"}_${offset.toString(16)}`, offset, type });
  }
}

/** In an array, the size must be the stride, even if that takes a smaller alignment. */
function setSize(record: RecordType, stride: number, model: DataModel): void {
  let end = 0;
  for (const { offset, type } of record.fields) {
    const scalar = type.kind === "array" ? type.element : type;
    record.alignment = Math.max(record.alignment, model.alignmentOf(scalar.size));
    end = offset + type.size;
  }
  while (stride % record.alignment !== 0) record.alignment /= 2;
  record.size = record.fields.length === 0 ? 0 : Math.max(stride, roundUp(end, record.alignment));
}
