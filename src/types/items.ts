// Cuts a stretch of memory, such as a frame or a section, into typed items at the places that the code names.
//
// An item ends where the next starts. If its address is indexed or escapes, it is an array that fills that room.
//
// Layer: types. It may import variables and the layers before that.
import { alignmentOf, isRecord } from "../abi/layout.ts";
import { type CType, type DataModel, intType } from "../abi/types.ts";
import { Use } from "./constraints.ts";
import { looseArrayOf, looseArrays } from "./made.ts";

/** A place that the code names, with what it does there. */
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
    const fits =
      type.size > 0 &&
      !(name === undefined && hasOpenEnd(type)) &&
      offset + type.size <= size &&
      (phase + offset) % alignmentOf(type, model) === 0;
    if (!fits) type = BYTE;
    const isWhole = isRecord(type) || type.kind === "array";
    const repeats = isOpenEnded && (isArray || !fits || (uses & Use.Indexed) !== 0 || !isWhole);
    const isPart = (mark: Mark): boolean => {
      if (mark.name !== undefined) return false;
      return (isWhole && mark.offset < offset + type.size) || (repeats && mayBeElement(mark));
    };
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

/**
 * Whether a place after the start of an array may be one of its elements. A variable of its own is both written and
 * read, and an array of its own is indexed or passed on. An address that is only compared may be this array's end.
 */
function mayBeElement({ uses }: Mark): boolean {
  const isVariable = (uses & ~Use.Downward) === (Use.Read | Use.Written);
  const isPassedOn = (uses & Use.Escaped) !== 0 && (uses & Use.Compared) === 0;
  return !isVariable && !isPassedOn && (uses & Use.Indexed) === 0;
}

/**
 * Code may index past the last array of an inferred struct, whose length is only as far as we have seen. A C compiler
 * allows that behind a pointer, but not once it sees the struct declared among other things.
 */
function hasOpenEnd(type: CType): boolean {
  const last = isRecord(type) ? type.fields.at(-1)?.type : undefined;
  return last?.kind === "array" && looseArrays.has(last);
}
