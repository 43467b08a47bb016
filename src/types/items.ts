// Cuts a stretch of memory (a frame, a section) into typed items at the places that the code names.
import { alignmentOf, isRecord } from "../abi/layout.ts";
import { type CType, type DataModel, intType } from "../abi/types.ts";
import { Use } from "./constraints.ts";
import { looseArrayOf } from "./spell.ts";

export interface Mark {
  readonly offset: number;
  readonly uses: number;
  readonly type: CType;
  readonly isArray: boolean;
  /** A symbol or a declaration says what lies there, so nothing in it is an item of its own. */
  readonly name?: string;
}

export interface Item {
  readonly offset: number;
  readonly type: CType;
  readonly uses: number;
  readonly name?: string;
}

const OPEN_ENDED = Use.Indexed | Use.Escaped;
const BYTE = intType(1, false);

/** `marks` are in order and within `[0, size)`; `phase` is the address of offset 0, as far as alignment goes. */
export function cutIntoItems(marks: readonly Mark[], size: number, phase: number, model: DataModel): Item[] {
  const items: Item[] = [];
  for (let at = 0; at < marks.length; ) {
    const { offset, uses, isArray, name } = marks[at];
    const isOpenEnded = (uses & OPEN_ENDED) !== 0;
    let { type } = marks[at];
    const fits = type.size > 0 && offset + type.size <= size && (phase + offset) % alignmentOf(type, model) === 0;
    if (!fits) type = BYTE;
    const isWhole = isRecord(type) || type.kind === "array";
    const repeats = isOpenEnded && (isArray || !fits || (uses & Use.Indexed) !== 0 || !isWhole);
    // What is only written, or only read, after the start of an array is an element of it.
    const isPart = ({ offset: start, uses: own, name: other }: Mark): boolean =>
      other === undefined &&
      ((isWhole && start < offset + type.size) ||
        (repeats &&
          (own & ~Use.Downward) !== (Use.Read | Use.Written) &&
          (own & OPEN_ENDED & ~(own & Use.Compared ? Use.Escaped : 0)) === 0));
    let next = at + 1;
    while (next < marks.length && isPart(marks[next])) next++;
    const room = (marks[next]?.offset ?? size) - offset;
    if (type.size > room) type = room >= 4 && (phase + offset) % 4 === 0 ? intType(4, false) : BYTE;
    const count = Math.floor(room / type.size);
    const isLoneScalar =
      !isArray && fits && (uses & Use.Indexed) === 0 && next === at + 1 && room < type.size + 8 && type.size > 1;
    items.push({ offset, type: repeats && count > 1 && !isLoneScalar ? looseArrayOf(type, count) : type, uses, name });
    at = next;
  }
  return items;
}
