// A list of 32-bit integers that grows as needed. It lies outside the collected heap, and emptying it keeps its
// storage, so hot code uses one for each column of a table and for each work list.

export class IntList<Item extends number = number> {
  length = 0;
  #items: Int32Array;

  constructor(capacity = 16) {
    this.#items = new Int32Array(capacity);
  }

  get(index: number): Item {
    return this.#items[index] as Item;
  }

  set(index: number, item: Item): void {
    this.#items[index] = item;
  }

  push(item: Item): void {
    if (this.length === this.#items.length) this.#grow(this.length + 1);
    this.#items[this.length++] = item;
  }

  /** The list must not be empty. */
  pop(): Item {
    return this.#items[--this.length] as Item;
  }

  /** Lengthens the list by that many zeros, and gives the index of the first. */
  extend(count: number): number {
    const start = this.length;
    this.length += count;
    if (this.length > this.#items.length) this.#grow(this.length);
    const items = this.#items;
    for (let index = start; index < start + count; index++) items[index] = 0;
    return start;
  }

  /** A copy of just its length. */
  toTypedArray(): Int32Array {
    return this.#items.slice(0, this.length);
  }

  /** The same as a plain array, from an index on. */
  toArray(from = 0): Item[] {
    const copy = new Array<Item>(this.length - from);
    for (let index = 0; index < copy.length; index++) copy[index] = this.#items[from + index] as Item;
    return copy;
  }

  #grow(least: number): void {
    const larger = new Int32Array(Math.max(least, 4 * Math.min(this.#items.length, 0x4000), 2 * this.#items.length));
    larger.set(this.#items);
    this.#items = larger;
  }
}
