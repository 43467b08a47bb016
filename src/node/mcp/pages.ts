import { z } from "zod";

/** About 6,000 tokens, well within what clients take from one call. */
const MAX_PAGE_CHARACTERS = 20_000;
const MAX_LINE_CHARACTERS = 4000;

export const PAGING = {
  offset: z.int().min(0).default(0).describe("How many entries or lines to skip: the nextOffset of the page before"),
  limit: z.int().min(1).default(500).describe("The most entries or lines to give; a long page is cut sooner"),
};

export interface Paging {
  readonly offset: number;
  readonly limit: number;
}

/** An answer, for the model and for a program. */
export interface Answer {
  readonly text: string;
  readonly data: Record<string, unknown>;
}

export interface Page<Item> {
  readonly items: Item[];
  readonly text: string;
  readonly position: { readonly total: number; readonly nextOffset: number | null };
}

/** `show` gives an item's line of text. A page holds at least one item, if there is one. */
export function pageOf<Item>(
  all: readonly Item[],
  { offset, limit }: Paging,
  show: (item: Item) => string,
): Page<Item> {
  const lines: string[] = [];
  let size = 0;
  for (const item of all.slice(offset, offset + limit)) {
    const line = show(item);
    size += line.length + 1;
    if (size > MAX_PAGE_CHARACTERS && lines.length > 0) break;
    lines.push(line);
  }
  const end = offset + lines.length;
  const nextOffset = end < all.length ? end : null;
  if (nextOffset !== null) lines.push(`[${all.length - end} of ${all.length} are left: call again with offset ${end}]`);
  if (lines.length === 0) lines.push(all.length === 0 ? "[none]" : `[there are only ${all.length}]`);
  return { items: all.slice(offset, end), text: lines.join("\n"), position: { total: all.length, nextOffset } };
}

/** The lines of a text, each with its line end. One that would fill a page alone is cut into pieces. */
export function piecesOf(text: string): string[] {
  return text.match(new RegExp(`[^\\n]{1,${MAX_LINE_CHARACTERS}}\\n?|\\n`, "gu")) ?? [];
}

export function shortened(text: string): string {
  return text.length > MAX_LINE_CHARACTERS ? `${text.slice(0, MAX_LINE_CHARACTERS)}…` : text;
}
