/** Stands for all bytes that start with its first `length`. No entry's key is the start of another's. */
export interface Keyed {
  readonly bytes: Uint8Array;
  readonly length: number;
}

type Branch<Entry> = Map<number, Branch<Entry> | Entry>;

/** An entry hangs as near the root as its neighbours allow, so that most need no node of their own. */
export class ByteTrie<Entry extends Keyed> {
  size = 0;
  readonly #roots: Branch<Entry> = new Map();

  /** Each `group` is a trie of its own. */
  find(group: number, bytes: Uint8Array): Entry | undefined {
    let node = this.#roots.get(group);
    let at = 0;
    while (node instanceof Map) node = node.get(bytes[at++]);
    if (node === undefined) return undefined;
    for (; at < node.length; at++) if (node.bytes[at] !== bytes[at]) return undefined;
    return node;
  }

  add(group: number, entry: Entry): void {
    let branch = this.#roots;
    let key = group;
    for (let at = 0; at < entry.length; key = entry.bytes[at++]) {
      const known = branch.get(key);
      if (known === undefined || (!(known instanceof Map) && known.length <= at)) break;
      const next: Branch<Entry> = known instanceof Map ? known : new Map().set(known.bytes[at], known);
      branch.set(key, next);
      branch = next;
    }
    branch.set(key, entry);
    this.size++;
  }
}
