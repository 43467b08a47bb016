// Gives each area of data its C type. An area with several items becomes a struct, which keeps their distances:
//
//     static struct layout_of_data { int32_t field_4010; char table_4020[32]; } data = { ... };
//
// Bytes that no typed item covers, or that its type could not initialise, become plain bytes and pointers.
//
// Layer: program. It may import c/print and the layers before that.
import { alignmentOf, roundUp } from "../../abi/layout.ts";
import {
  arrayOf,
  type CType,
  type DataModel,
  type Field,
  intType,
  pointerTo,
  type RecordType,
  VOID,
} from "../../abi/types.ts";
import { cutIntoItems, type Item, type Mark } from "../../types/items.ts";
import { looseArrayOf } from "../../types/made.ts";
import type { ObjectContents } from "./initialisers.ts";

const BYTE = intType(1, false);

export interface Shaped {
  readonly type: CType;
  /** The C object starts this many bytes before the area, so that both are aligned alike. */
  readonly lead: number;
}

export interface Stretch {
  readonly address: bigint;
  readonly size: number;
  readonly alignment: number;
}

/** Bytes, and pointers where the file has them. */
function rawItems(contents: ObjectContents, address: bigint, from: number, to: number, model: DataModel): Item[] {
  const items: Item[] = [];
  const pointer = pointerTo(VOID, model);
  const addBytes = (start: number, end: number): void => {
    if (end > start) items.push({ offset: start, type: looseArrayOf(BYTE, end - start), uses: 0 });
  };
  const slots = contents.slotsIn(address + BigInt(from), to - from).map((slot) => Number(slot - address));
  let done = from;
  for (let at = 0; at < slots.length; ) {
    let next = at + 1;
    // Words between pointers stay in their array, as the other members of a table's rows.
    while (
      next < slots.length &&
      (slots[next] - slots[at]) % pointer.size === 0 &&
      slots[next] - slots[next - 1] <= 8 * pointer.size
    )
      next++;
    const count = (slots[next - 1] - slots[at]) / pointer.size + 1;
    if (slots[at] >= done) {
      addBytes(done, slots[at]);
      items.push({ offset: slots[at], type: count === 1 ? pointer : looseArrayOf(pointer, count), uses: 0 });
      done = slots[at] + count * pointer.size;
    }
    at = next;
  }
  addBytes(done, to);
  return items;
}

/** Items that hold every byte of the stretch that is not zero. */
function tile(
  contents: ObjectContents,
  { address, size, alignment }: Stretch,
  marks: readonly Mark[],
  model: DataModel,
): Item[] {
  const splitsPointer = ({ offset }: Mark): boolean =>
    contents.slotsIn(address + BigInt(offset - model.pointerSize + 1), model.pointerSize - 1).length > 0;
  const typed = cutIntoItems(
    marks.filter((mark) => !splitsPointer(mark)),
    size,
    Number(address % BigInt(Math.max(alignment, 16))),
    model,
  );
  const items: Item[] = [];
  let done = 0;
  const fillTo = (end: number): void => {
    if (!contents.isEmpty(address + BigInt(done), end - done))
      items.push(...rawItems(contents, address, done, end, model));
  };
  for (const [at, item] of typed.entries()) {
    fillTo(item.offset);
    const end = typed[at + 1]?.offset ?? size;
    const next = item.offset + item.type.size;
    const isCut = splitsPointer({ ...item, offset: next, isArray: false });
    if (!isCut && contents.fits(item.type, address + BigInt(item.offset))) {
      items.push(item);
      done = next;
    } else {
      const [first, ...rest] = rawItems(contents, address, item.offset, end, model);
      items.push({ ...first, name: item.name }, ...rest);
      done = end;
    }
  }
  fillTo(size);
  return items;
}

export function shapeObject(
  contents: ObjectContents,
  stretch: Stretch,
  marks: readonly Mark[],
  tag: string,
  model: DataModel,
): Shaped {
  const { address, size, alignment } = stretch;
  const items = tile(contents, stretch, marks, model);
  const lead = Number(address % BigInt(alignment));
  const [only] = items;
  if (items.length === 0) return { type: arrayOf(BYTE, Math.max(size, 1)), lead: 0 };
  if (items.length === 1 && only.offset === 0 && only.type.size === size && lead === 0) {
    return { type: only.type.kind === "array" ? arrayOf(only.type.element, only.type.length) : only.type, lead };
  }
  const names = new Set<string>();
  const fields = items.map(({ offset, type, name }): Field => {
    const place = (address + BigInt(offset)).toString(16);
    const stem = name ?? (type.kind === "array" ? "table" : "field");
    const unique = name !== undefined && !names.has(name) ? name : `${stem}_${place}`;
    names.add(unique);
    return { name: unique, offset: offset + lead, type };
  });
  const isAligned = (limit: number): boolean =>
    fields.every(({ offset, type }) => offset % Math.min(alignmentOf(type, model), limit) === 0);
  const natural = fields.reduce((most, { type }) => Math.max(most, alignmentOf(type, model)), alignment);
  const chosen = isAligned(natural) ? natural : alignment;
  const record: RecordType = { kind: "struct", tag, size: roundUp(size + lead, chosen), alignment: chosen, fields };
  return { type: record, lead };
}
