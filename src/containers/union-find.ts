// Disjoint sets of positive integers, with path compression. Item 0 is never joined.

export class UnionFind {
  readonly #parents: Int32Array;

  constructor(count: number) {
    this.#parents = new Int32Array(count);
  }

  find(item: number): number {
    const parents = this.#parents;
    let root = item;
    while (parents[root] > 0) root = parents[root];
    for (let at = item; at !== root; ) {
      const next = parents[at];
      parents[at] = root;
      at = next;
    }
    return root;
  }

  /** The first one's root stays a root. */
  join(first: number, second: number): void {
    const a = this.find(first);
    const b = this.find(second);
    if (a !== b) this.#parents[b] = a;
  }
}
