// Pseudo-random numbers from a seed, so that the same seed gives the same report on any machine. The generator is a
// Weyl sequence passed through the 32-bit finaliser of MurmurHash3.
//
// Layer: verify. It may import program and the layers before that.

/** A seeded stream of numbers: a counter, scrambled by multiplying and shifting. */
export class Random {
  #state: number;

  constructor(...seeds: readonly number[]) {
    this.#state = seeds.reduce((state, seed) => scramble(state + seed), 1);
  }

  below(limit: number): number {
    this.#state = (this.#state + 0x9e3779b9) | 0;
    return scramble(this.#state) % limit;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)];
  }

  bytes(size: number): bigint {
    let value = 0n;
    for (let filled = 0; filled < size; filled += 4) value = (value << 32n) | BigInt(this.below(2 ** 32));
    return BigInt.asUintN(size * 8, value);
  }
}

function scramble(value: number): number {
  const first = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35);
  return (second ^ (second >>> 16)) >>> 0;
}
