// A set of small integers that numbers its members in the order of their adding, and is emptied in constant time.
// Briggs and Torczon, "An Efficient Representation for Sparse Sets" (1993).

import { IntList } from "./int-list.ts";

export class SparseSet<Item extends number = number> {
  readonly #members = new IntList<Item>();
  /** By item: its number, if it is a member. Else anything. */
  readonly #numbers = new IntList();

  get size(): number {
    return this.#members.length;
  }

  clear(): void {
    this.#members.length = 0;
  }

  /** -1 if it is no member. */
  numberOf(item: Item): number {
    if (item >= this.#numbers.length) return -1;
    const number = this.#numbers.get(item);
    return number < this.#members.length && this.#members.get(number) === item ? number : -1;
  }

  has(item: Item): boolean {
    return this.numberOf(item) >= 0;
  }

  member(number: number): Item {
    return this.#members.get(number);
  }

  /** False if it was a member already. */
  add(item: Item): boolean {
    if (this.numberOf(item) >= 0) return false;
    if (item >= this.#numbers.length) this.#numbers.extend(item + 1 - this.#numbers.length);
    this.#numbers.set(item, this.#members.length);
    this.#members.push(item);
    return true;
  }
}
