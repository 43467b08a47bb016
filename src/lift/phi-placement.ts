// Finds the blocks in which a variable needs a phi: the iterated dominance frontier of those that write it, where the
// variable is live. The algorithm is that of Sreedhar and Gao, "A Linear Time Algorithm for Placing φ-Nodes" (1995).
//
//
// Layer: lift. It may import state and the layers before that.

import { IntList } from "../containers/int-list.ts";
import type { Block } from "../ir/function.ts";

export class PhiPlacement {
  /** The blocks by rank, so that a subtree of the dominator tree is a stretch of them. */
  readonly #byRank: readonly Block[];
  /** By rank: the depth of the shallowest target of any edge that leaves a subtree. Most subtrees need no visit. */
  readonly #reach: Int32Array;
  // By rank: the number of the last search that has visited a block, and of the last that has given it a phi.
  readonly #visited: Int32Array;
  readonly #hasPhi: Int32Array;
  #search = 0;
  /** The blocks whose frontier is still to be found, as a list for each depth. Each entry is a rank and a link. */
  readonly #entries = new IntList();
  readonly #firstAtDepth: Int32Array;
  #deepest = -1;

  constructor(byRank: readonly Block[]) {
    const count = byRank.length;
    const columns = new Int32Array(4 * count);
    this.#byRank = byRank;
    this.#reach = columns.subarray(0, count).fill(count);
    this.#visited = columns.subarray(count, 2 * count);
    this.#hasPhi = columns.subarray(2 * count, 3 * count);
    this.#firstAtDepth = columns.subarray(3 * count);
    const reach = this.#reach;
    for (let rank = count - 1; rank >= 0; rank--) {
      const block = byRank[rank];
      for (let edge = 0; edge < block.successors.length; edge++) {
        const next = block.successors[edge];
        if (next.dominator !== block) reach[rank] = Math.min(reach[rank], next.depth);
      }
      reach[block.dominator.rank] = Math.min(reach[block.dominator.rank], reach[rank]);
    }
  }

  /** Notes a block that writes the variable. */
  addWriter({ rank, depth }: Block): void {
    if (this.#reach[rank] > depth) return;
    this.#entries.push(rank);
    this.#entries.push(this.#firstAtDepth[depth]);
    this.#firstAtDepth[depth] = this.#entries.length;
    this.#deepest = Math.max(this.#deepest, depth);
  }

  /** Asks `addPhi` for each block on the frontier of the writers so far, which says whether it has added one. */
  place(addPhi: (block: Block) => boolean): void {
    const entries = this.#entries;
    this.#search++;
    for (let depth = this.#deepest; depth >= 0 && entries.length > 0; depth--) {
      for (let end = this.#firstAtDepth[depth]; end !== 0; end = this.#firstAtDepth[depth]) {
        this.#firstAtDepth[depth] = entries.get(end - 1);
        this.#searchSubtree(this.#byRank[entries.get(end - 2)], addPhi);
      }
    }
    entries.length = 0;
    this.#deepest = -1;
  }

  #searchSubtree(root: Block, addPhi: (block: Block) => boolean): void {
    const search = this.#search;
    for (let rank = root.rank; rank < root.rank + root.weight; ) {
      const { successors, weight } = this.#byRank[rank];
      if (this.#visited[rank] === search || this.#reach[rank] > root.depth) {
        rank += weight;
        continue;
      }
      this.#visited[rank++] = search;
      for (let edge = 0; edge < successors.length; edge++) {
        // An edge that leaves the root's subtree leads to its dominance frontier.
        const next = successors[edge];
        if (next.depth > root.depth || this.#hasPhi[next.rank] === search) continue;
        this.#hasPhi[next.rank] = search;
        // The phi writes the variable too.
        if (addPhi(next)) this.addWriter(next);
      }
    }
  }
}
