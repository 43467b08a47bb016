import { bitField, isComplete } from "../../abi/declarations/records.ts";
import { alignmentOf, isRecord } from "../../abi/layout.ts";
import { claimName } from "../../abi/names.ts";
import { arrayOf, type CType, type DataModel, type Field, intType, type RecordType } from "../../abi/types.ts";
import { Attribute, Tag } from "./constants.ts";
import type { Entry } from "./entry.ts";
import { memberOffset } from "./locations.ts";
import { isField } from "./type-names.ts";

const PassedBy = { reference: 4, value: 5 } as const;
const MAX_SIZE = 2 ** 40;
const MAX_ALIGNMENT = 2 ** 28;

interface Placed {
  readonly entry: Entry;
  readonly type: CType;
  /** In bits, in the order in which the compiler allots them. */
  readonly position: number;
  readonly width: number | null;
}

/** Gives a record its layout, and tells whether it is then passed to functions as the original is. */
export function fillRecord(
  record: RecordType,
  entry: Entry,
  memberType: (member: Entry) => { type: CType; isExact: boolean },
  model: DataModel,
): boolean {
  const size = entry.number(Attribute.byteSize) ?? 0;
  if (size <= 0 || size > MAX_SIZE) return false;
  const children = entry.children();
  // A C++ class with a destructor or a copy constructor travels by reference. Only Clang says which do.
  const passing = entry.number(Attribute.callingConvention);
  const isPlain = !children.some(
    ({ tag }) => tag === Tag.subprogram || tag === Tag.inheritance || tag === Tag.variantPart,
  );
  let isExact = passing === PassedBy.value || (passing !== PassedBy.reference && isPlain);

  const members = children.filter(isField).map((child): Placed => {
    const { type, isExact: isMemberExact } = memberType(child);
    isExact &&= isMemberExact;
    const width = child.number(Attribute.bitSize) ?? null;
    return { entry: child, type, position: positionOf(child, type, width, model), width };
  });
  const fields: Field[] = [];
  const names = new Set<string>();
  let alignment = entry.number(Attribute.alignment) ?? 1;
  let end = 0;
  for (const member of members.sort((a, b) => a.position - b.position)) {
    const { type, position, width } = member;
    const isEmptyBase = member.entry.tag === Tag.inheritance && isRecord(type) && type.fields[0]?.name === OPAQUE_FIELD;
    if (isEmptyBase) continue;
    const memberEnd = position + (width ?? type.size * 8);
    const isFree = record.kind === "union" ? position === 0 : position >= end;
    if (!isFree || memberEnd > size * 8 || !isPossible(member)) {
      isExact = false;
      continue;
    }
    end = memberEnd;
    const name = claimName(member.entry.name ?? unnamed(member), names);
    fields.push(width === null ? { name, type, offset: position / 8 } : bitField(name, type, position, width, model));
    alignment = Math.max(alignment, member.entry.number(Attribute.alignment) ?? 1);
  }
  if (fields.length === 0) {
    fields.push({ name: OPAQUE_FIELD, offset: 0, type: arrayOf(intType(1, false), size) });
    isExact = false;
  }
  // Nothing records that a struct is packed, but a member that is out of line or an odd size shows it.
  const natural = fields.reduce((most, { type }) => Math.max(most, alignmentOf(type, model)), 1);
  const isPacked = size % natural !== 0 || fields.some(({ offset, type }) => offset % alignmentOf(type, model) !== 0);
  if (alignment < 1 || alignment > MAX_ALIGNMENT || (alignment & (alignment - 1)) !== 0 || size % alignment !== 0) {
    alignment = 1;
  }
  Object.assign(record, { size, fields, alignment: Math.max(alignment, isPacked ? 1 : natural) });
  return isExact;
}

/** The one field of a record in which we can name no member. */
const OPAQUE_FIELD = "opaque_bytes";

function unnamed({ entry, type }: Placed): string {
  return entry.tag === Tag.inheritance ? "base" : `anonymous_${type.kind}`;
}

function isPossible({ type, position, width }: Placed): boolean {
  if (width === null) return isComplete(type) && position % 8 === 0;
  return width > 0 && (type.kind === "int" ? width <= type.size * 8 : type.kind === "bool" && width === 1);
}

/** Negative if the member has no fixed place. */
function positionOf(member: Entry, type: CType, width: number | null, model: DataModel): number {
  const direct = member.number(Attribute.dataBitOffset);
  if (direct !== undefined) return direct;
  const start = (memberOffset(member) ?? -1) * 8;
  // Before DWARF 4, and in GCC's and Clang's DWARF 4, a bit-field is placed from the top bit of an integer.
  const fromTop = member.constant(Attribute.bitOffset);
  if (fromTop === undefined || width === null) return start;
  const above = Number(BigInt.asIntN(64, fromTop));
  return start + (model.isBigEndian ? above : (member.number(Attribute.byteSize) ?? type.size) * 8 - above - width);
}
