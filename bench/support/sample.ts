import { createHash } from "node:crypto";

/** Draws by a hash of the seed and each item's name, so a sample is the same everywhere and holds any smaller one. */
export function seededSample<Item>(
  items: readonly Item[],
  size: number,
  seed: number,
  nameOf: (item: Item) => string,
): Item[] {
  const ranked = items.map((item) => {
    const hash = createHash("sha256").update(`${seed} ${nameOf(item)}`);
    return { item, rank: hash.digest().readUIntBE(0, 6) };
  });
  ranked.sort((a, b) => a.rank - b.rank);
  return ranked.slice(0, size).map(({ item }) => item);
}
