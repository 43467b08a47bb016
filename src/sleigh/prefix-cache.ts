/** Stands for all bytes that start with its first `length`. No entry's key is the start of another's. */
export interface Keyed {
  readonly group: number;
  readonly bytes: Uint8Array;
  readonly length: number;
}

const SLOT_BITS = 15;
const FIRST_BYTE_CELLS = 4096;
const MAX_LENGTH = 31;

function mixed(hash: number, byte: number): number {
  return Math.imul(hash ^ byte, 0x9e3779b1) ^ (hash >>> 15);
}

function firstCell(group: number, bytes: Uint8Array): number {
  return (group * 257 + bytes[0]) % FIRST_BYTE_CELLS;
}

/** A hash table of fixed size, in which a new entry takes the place of an old one. */
export class PrefixCache<Entry extends Keyed> {
  /** For each first byte: the lengths of its keys, one bit each. */
  readonly #lengths = new Int32Array(FIRST_BYTE_CELLS);
  /** Beside the entries, so that a miss need not touch one. */
  readonly #hashes = new Int32Array(1 << SLOT_BITS);
  readonly #entries = new Array<Entry | undefined>(1 << SLOT_BITS).fill(undefined);

  find(group: number, bytes: Uint8Array): Entry | undefined {
    let hash = mixed(1, group);
    for (let at = 0, lengths = this.#lengths[firstCell(group, bytes)]; lengths !== 0; at++, lengths >>>= 1) {
      hash = mixed(hash, bytes[at]);
      const slot = hash >>> (32 - SLOT_BITS);
      if ((lengths & 1) === 0 || this.#hashes[slot] !== hash) continue;
      const entry = this.#entries[slot];
      if (entry?.group === group && isStartOf(entry, bytes)) return entry;
    }
    return undefined;
  }

  add(entry: Entry): void {
    const { group, bytes, length } = entry;
    if (length > MAX_LENGTH) return;
    let hash = mixed(1, group);
    for (let at = 0; at < length; at++) hash = mixed(hash, bytes[at]);
    const slot = hash >>> (32 - SLOT_BITS);
    this.#lengths[firstCell(group, bytes)] |= 1 << (length - 1);
    this.#hashes[slot] = hash;
    this.#entries[slot] = entry;
  }
}

function isStartOf(key: Keyed, bytes: Uint8Array): boolean {
  for (let at = 0; at < key.length; at++) if (key.bytes[at] !== bytes[at]) return false;
  return true;
}
