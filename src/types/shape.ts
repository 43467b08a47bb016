// A shape is all that is known of what a class of pointers points to: the accesses at each offset, and how far the
// pointers step. It becomes a struct, an array or a scalar only once solving is done.
//
// Layer: types. It may import variables and the layers before that.
import type { CType } from "../abi/types.ts";

/** What is read or written at one offset from a pointer. */
export interface Entry {
  readonly offset: number;
  readonly size: number;
  /** The type variable of what lies there. */
  readonly variable: number;
  /** Of its index; 0 if it has none. */
  stride: number;
  /** How many accesses there are. With none, it is known only through a pointer to a member. */
  count: number;
}

const SIZE_LIMIT = 32;
const SAMPLED_ENTRIES = 32;

export function gcd(a: number, b: number): number {
  return b === 0 ? a : gcd(b, a % b);
}

export function modulo(number: number, divisor: number): number {
  return ((number % divisor) + divisor) % divisor;
}

export class Shape {
  entries = new Map<number, Entry>();
  /** Offsets of which only the address is taken, each with the variable of that address. */
  members: Map<number, number> | null = null;
  /** The pointer moves by multiples of this; 0 if it does not move. */
  stride = 0;
  /** It is called: the result and the parameters, as `IndirectCall` has them. */
  call: { readonly values: readonly number[]; readonly floats: readonly boolean[] } | null = null;
  /** The pointee that a declaration gives. */
  declared: CType | null = null;

  get isInformative(): boolean {
    return this.entries.size > 0 || this.call !== null || this.declared !== null;
  }

  /** Among its first entries; 8 if it has none. */
  narrowestAccess(): number {
    let least = 8;
    let left = SAMPLED_ENTRIES;
    for (const { size } of this.entries.values()) {
      if (left-- === 0) break;
      least = Math.min(least, size);
    }
    return least;
  }

  at(offset: number, size: number): Entry | undefined {
    return this.entries.get(offset * SIZE_LIMIT + size);
  }

  put(entry: Entry): void {
    this.entries.set(entry.offset * SIZE_LIMIT + entry.size, entry);
  }

  /** The first of the aligned entries that overlap these bytes, narrowest first, that a test accepts. */
  findOverlapping(offset: number, size: number, test: (entry: Entry) => boolean): Entry | undefined {
    for (let width = 1; width <= 8; width *= 2) {
      for (let start = Math.floor(offset / width) * width; start < offset + size; start += width) {
        const entry = this.at(start, width);
        if (entry !== undefined && test(entry)) return entry;
      }
    }
    return undefined;
  }

  /** Whether all its accesses have this size. */
  hasOnlySize(size: number): boolean {
    for (const entry of this.entries.values()) if (entry.size !== size) return false;
    return true;
  }
}
