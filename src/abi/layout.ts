import type { CType, DataModel, FloatType, RecordType } from "./types.ts";

/** A scalar inside an aggregate. */
export interface Leaf {
  readonly offset: number;
  readonly type: CType;
  readonly isBitField: boolean;
  readonly isInUnion: boolean;
}

/** Far more than any aggregate that travels in registers has. */
const MAX_PARTS = 1024;

export function roundUp(value: number, multiple: number): number {
  return Math.ceil(value / multiple) * multiple;
}

export function isRecord(type: CType): type is RecordType {
  return type.kind === "struct" || type.kind === "union";
}

export function isAggregate(type: CType): boolean {
  return type.kind === "array" || isRecord(type);
}

/** The size without the padding that follows an x87 number. */
export function valueSizeOf(type: CType): number {
  return type.kind === "float" ? type.valueSize : type.size;
}

/** The alignment of a member of this type. */
export function alignmentOf(type: CType, model: DataModel): number {
  let element = type;
  while (element.kind === "array") element = element.element;
  if (isRecord(element)) return Math.max(1, element.alignment);
  return element.size === 0 ? 1 : model.alignmentOf(element.size);
}

/** The scalars of a type in order of declaration, or null if they are too many to matter. */
export function leavesOf(type: CType): Leaf[] | null {
  const leaves: Leaf[] = [];
  const pending: Leaf[] = [{ offset: 0, type, isBitField: false, isInUnion: false }];
  let parts = 0;
  for (let part = pending.pop(); part; part = pending.pop()) {
    const current = part.type;
    if (current.kind === "array") {
      parts += current.length;
      if (parts > MAX_PARTS) return null;
      for (let index = current.length - 1; index >= 0; index--) {
        pending.push({ ...part, offset: part.offset + index * current.element.size, type: current.element });
      }
    } else if (isRecord(current)) {
      parts += current.fields.length;
      if (parts > MAX_PARTS) return null;
      const isInUnion = part.isInUnion || current.kind === "union";
      for (const field of current.fields.toReversed()) {
        pending.push({ offset: part.offset + field.offset, type: field.type, isBitField: !!field.bits, isInUnion });
      }
    } else {
      leaves.push(part);
    }
  }
  return leaves;
}

/** The members of a type that is nothing but up to `limit` floats of one size, without gaps. A float is its own. */
export function homogeneousFloats(type: CType, limit: number): FloatType[] | null {
  if (type.kind === "float") return [type];
  if (!isAggregate(type)) return null;
  const leaves = leavesOf(type) ?? [];
  const member = leaves[0]?.type;
  if (member?.kind !== "float") return null;
  if (leaves.some((leaf) => leaf.type.kind !== "float" || leaf.type.size !== member.size)) return null;
  const count = new Set(leaves.map((leaf) => leaf.offset)).size;
  return count <= limit && count * member.size === type.size ? new Array<FloatType>(count).fill(member) : null;
}
