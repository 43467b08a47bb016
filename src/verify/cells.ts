// Layer: verify. It may import program and the layers before that.
import { join, slice, type Term } from "./terms.ts";

/** One byte of a register or of memory: byte number `index` of a term, counted from the least significant. */
export interface Cell {
  term: Term | null;
  index: number;
}

/** Cells come least significant first, and all are filled. What was written whole is read back as the same term. */
export function readCells(cells: readonly Cell[]): Term {
  let whole: Term | undefined;
  for (let start = 0, end = 1; start < cells.length; start = end++) {
    const { term, index } = cells[start];
    while (end < cells.length && cells[end].term === term && cells[end].index === index + end - start) end++;
    const part = slice(term as Term, index, end - start);
    whole = whole === undefined ? part : join(part, whole);
  }
  return whole as Term;
}

export function writeCells(cells: readonly Cell[], term: Term): void {
  for (let index = 0; index < cells.length; index++) {
    cells[index].term = term;
    cells[index].index = index;
  }
}

export function isFilled(cells: readonly Cell[]): boolean {
  for (const cell of cells) if (cell.term === null) return false;
  return true;
}

/** Gives the cells that are still empty their bytes of the term. */
export function fillCells(cells: readonly Cell[], term: Term): void {
  cells.forEach((cell, index) => {
    if (cell.term !== null) return;
    cell.term = term;
    cell.index = index;
  });
}

export function byteOf(bits: bigint, index: number): number {
  return Number(BigInt.asUintN(8, bits >> BigInt(index * 8)));
}
