// Many sets of one size, such as one for each block, as the rows of one table of bits.

export class BitSets {
  /** The 32-bit words of one set. */
  readonly width: number;
  readonly #words: Int32Array;

  constructor(count: number, width: number) {
    this.width = width;
    this.#words = new Int32Array(count * width);
  }

  /** Whether a set has any of these bits of one of its words. */
  hasAny(set: number, word: number, mask: number): boolean {
    return (this.#words[set * this.width + word] & mask) !== 0;
  }

  add(set: number, word: number, mask: number): void {
    this.#words[set * this.width + word] |= mask;
  }

  remove(set: number, word: number, mask: number): void {
    this.#words[set * this.width + word] &= ~mask;
  }

  clear(set: number): void {
    for (let word = 0; word < this.width; word++) this.#words[set * this.width + word] = 0;
  }

  /** Adds all the members of another set. True if any is new. */
  addAll(set: number, other: number): boolean {
    const { width } = this;
    const words = this.#words;
    let gained = 0;
    for (let word = 0; word < width; word++) {
      gained |= words[other * width + word] & ~words[set * width + word];
      words[set * width + word] |= words[other * width + word];
    }
    return gained !== 0;
  }

  removeAll(set: number, other: number): void {
    const { width } = this;
    for (let word = 0; word < width; word++) this.#words[set * width + word] &= ~this.#words[other * width + word];
  }
}
