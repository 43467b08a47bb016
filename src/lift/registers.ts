// Maps the registers and temporaries that one function touches to its SSA variables, and their bytes to the bits of a
// set, for liveness.
//
//
// Layer: lift. It may import state and the layers before that.

import type { BitSets } from "../containers/bit-sets.ts";
import { IntList } from "../containers/int-list.ts";
import { SparseSet } from "../containers/sparse-set.ts";
import { overlaps, SpaceKind, type Varnode } from "../pcode/raw.ts";
import { type ByteRange, cutIntoVariables, variableAt } from "./byte-ranges.ts";
import type { Flow } from "./flow-types.ts";
import { NO_OUTPUT } from "./outline.ts";

/** Temporaries are numbered above every register. */
export const TEMPORARY_BASE = 2 ** 29;
const WORD_BITS = 32;

// The cells of one varnode.
const START = 0;
const SIZE = 1;
const FIRST_VARIABLE = 2;
/** The word and the mask of its bits, if it lies in one variable. Otherwise the mask is 0. */
const WORD = 3;
const MASK = 4;
const STRIDE = 5;

// One function is lifted at a time, so these serve all.
const used = new SparseSet();
/** By the varnode's id. */
const cells = new IntList();
let searchCount = 0;

export class RegisterFile {
  readonly variableRanges: readonly ByteRange[];
  /** The variables below this one are registers. */
  readonly registerCount: number;
  /** How many words a set of bytes takes. */
  readonly width: number;
  readonly #interned: readonly Varnode[];
  /** By variable: the number of the bit of its first byte. No variable spans two words. */
  readonly #firstBits: number[];

  /** `conventional` are the registers that calls and returns use, though no instruction may name them. */
  constructor(flow: Flow, interned: readonly Varnode[], conventional: readonly Varnode[]) {
    this.#interned = interned;
    collectVarnodes(flow, conventional);
    if (cells.length < interned.length * STRIDE) cells.extend(interned.length * STRIDE - cells.length);
    const ranges = new Array<ByteRange>(used.size);
    for (let number = 0; number < used.size; number++) ranges[number] = rangeOf(interned[used.member(number)]);
    this.variableRanges = cutIntoVariables(ranges);
    const firstTemporary = this.variableRanges.findIndex(({ start }) => start >= TEMPORARY_BASE);
    this.registerCount = firstTemporary < 0 ? this.variableRanges.length : firstTemporary;
    let bit = 0;
    this.#firstBits = this.variableRanges.map(({ size }) => {
      if ((bit % WORD_BITS) + size > WORD_BITS) bit += WORD_BITS - (bit % WORD_BITS);
      bit += size;
      return bit - size;
    });
    this.width = Math.ceil(bit / WORD_BITS);
    for (let number = 0; number < used.size; number++) this.#locate(used.member(number), ranges[number]);
  }

  /** The widest part of a register that the function names, if it names any. */
  partOf(register: Varnode): Varnode | undefined {
    const named = Array.from({ length: used.size }, (_, number) => this.#interned[used.member(number)]);
    const parts = named.filter((varnode) => overlaps(varnode, register) && varnode.size <= 8);
    return parts.sort((a, b) => b.size - a.size || Number(a.offset - b.offset))[0];
  }

  /** Where a varnode starts, in the terms of `variableRanges`. */
  startOf(id: number): number {
    return cells.get(id * STRIDE + START);
  }

  firstVariableOf(id: number): number {
    if (!used.has(id)) throw new Error(`the varnode ${id} has no variable`);
    return cells.get(id * STRIDE + FIRST_VARIABLE);
  }

  hasVariable(sets: BitSets, set: number, variable: number): boolean {
    const bit = this.#firstBits[variable];
    return sets.hasAny(set, bit >> 5, ((1 << this.variableRanges[variable].size) - 1) << (bit & 31));
  }

  addVariable(sets: BitSets, set: number, variable: number): void {
    const bit = this.#firstBits[variable];
    sets.add(set, bit >> 5, ((1 << this.variableRanges[variable].size) - 1) << (bit & 31));
  }

  /** Adds a varnode's bytes to a set. */
  add(sets: BitSets, set: number, id: number): void {
    const mask = cells.get(id * STRIDE + MASK);
    if (mask !== 0) sets.add(set, cells.get(id * STRIDE + WORD), mask);
    else this.#addParts(sets, set, id);
  }

  /** Takes a varnode's bytes out of a set. True if it had any. */
  remove(sets: BitSets, set: number, id: number): boolean {
    const mask = cells.get(id * STRIDE + MASK);
    if (mask === 0) return this.#removeParts(sets, set, id);
    const word = cells.get(id * STRIDE + WORD);
    if (!sets.hasAny(set, word, mask)) return false;
    sets.remove(set, word, mask);
    return true;
  }

  /** Whether a varnode lies in one variable, of which a set has no byte. */
  isAloneIn(sets: BitSets, set: number, id: number): boolean {
    return cells.get(id * STRIDE + MASK) !== 0 && !this.hasVariable(sets, set, cells.get(id * STRIDE + FIRST_VARIABLE));
  }

  #addParts(sets: BitSets, set: number, id: number): void {
    this.#forEachPart(id, (word, mask) => sets.add(set, word, mask));
  }

  #removeParts(sets: BitSets, set: number, id: number): boolean {
    let hadAny = false;
    this.#forEachPart(id, (word, mask) => {
      hadAny ||= sets.hasAny(set, word, mask);
      sets.remove(set, word, mask);
    });
    return hadAny;
  }

  /** For a vector, which spans several variables. */
  #forEachPart(id: number, visit: (word: number, mask: number) => void): void {
    const start = this.startOf(id);
    const end = start + cells.get(id * STRIDE + SIZE);
    for (let variable = cells.get(id * STRIDE + FIRST_VARIABLE), at = start; at < end; variable++) {
      const range = this.variableRanges[variable];
      const length = Math.min(end, range.start + range.size) - at;
      visit(this.#firstBits[variable] >> 5, this.#maskOf(variable, at, length));
      at += length;
    }
  }

  #maskOf(variable: number, start: number, size: number): number {
    return ((1 << size) - 1) << ((this.#firstBits[variable] & 31) + start - this.variableRanges[variable].start);
  }

  #locate(id: number, { start, size }: ByteRange): void {
    const variable = variableAt(this.variableRanges, start);
    const range = this.variableRanges[variable];
    cells.set(id * STRIDE + START, start);
    cells.set(id * STRIDE + SIZE, size);
    cells.set(id * STRIDE + FIRST_VARIABLE, variable);
    cells.set(id * STRIDE + WORD, this.#firstBits[variable] >> 5);
    cells.set(id * STRIDE + MASK, start + size <= range.start + range.size ? this.#maskOf(variable, start, size) : 0);
  }
}

function collectVarnodes({ outlines }: Flow, conventional: readonly Varnode[]): void {
  used.clear();
  searchCount++;
  for (let at = 0; at < conventional.length; at++) if (conventional[at].id >= 0) used.add(conventional[at].id);
  for (let instruction = 0; instruction < outlines.length; instruction++) {
    const outline = outlines[instruction];
    if (outline.lastSearch === searchCount) continue;
    outline.lastSearch = searchCount;
    for (let index = 0; index < outline.segments.length; index++) {
      const { accesses } = outline.segments[index];
      for (let at = 0; at < accesses.length; at += 3 + accesses[at + 2]) {
        if (accesses[at] !== NO_OUTPUT) used.add(accesses[at]);
        for (let input = 0; input < accesses[at + 2]; input++) used.add(accesses[at + 3 + input]);
      }
    }
  }
}

const knownRanges = new WeakMap<Varnode, ByteRange>();

export function rangeOf(varnode: Varnode): ByteRange {
  let range = knownRanges.get(varnode);
  if (range === undefined) {
    const base = varnode.space.kind === SpaceKind.Temporary ? TEMPORARY_BASE : 0;
    range = { start: base + Number(varnode.offset), size: varnode.size };
    knownRanges.set(varnode, range);
  }
  return range;
}
