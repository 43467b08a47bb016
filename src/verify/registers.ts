// Layer: verify. It may import program and the layers before that.
import type { Varnode } from "../pcode/raw.ts";
import { type Cell, fillCells, isFilled, readCells, writeCells } from "./cells.ts";
import { unset } from "./machine-memory.ts";
import { Leftover, leftBy, type Term } from "./terms.ts";

/** The registers and temporaries of a language. One set serves run after run. */
export class Registers {
  /** What a register holds on entry counts as a value, though no parameter stands for it. */
  areAllPassed = false;
  readonly #bytes = new Map<string, Cell>();
  readonly #cellsById: (Cell[] | undefined)[] = [];

  clear(): void {
    for (const cell of this.#bytes.values()) cell.term = null;
  }

  read(varnode: Varnode): Term {
    const cells = this.#cells(varnode);
    if (!isFilled(cells)) {
      const initial = unset(varnode.size);
      fillCells(cells, this.areAllPassed ? leftBy(Leftover.Argument, { ...initial, unset: 0n }) : initial);
    }
    const term = readCells(cells);
    // A second read must give the same term, or `xor eax, eax` would leave its bits unset.
    if (term.unset !== 0n) writeCells(cells, term);
    return term;
  }

  write(varnode: Varnode, term: Term): void {
    writeCells(this.#cells(varnode), term);
  }

  #cells({ id, space, offset, size }: Varnode): Cell[] {
    const known = this.#cellsById[id];
    if (known !== undefined) return known;
    const cells = Array.from({ length: size }, (_, index) => {
      const key = `${space.index} ${offset + BigInt(space.isBigEndian ? size - 1 - index : index)}`;
      const cell = this.#bytes.get(key) ?? { term: null, index: 0 };
      this.#bytes.set(key, cell);
      return cell;
    });
    if (id >= 0) this.#cellsById[id] = cells;
    return cells;
  }
}
