// The format of the index file in a folder of processor data. A browser cannot list a folder, so it reads this.

export const INDEX_FILE = "index.json";
export const INDEX_VERSION = 1;
export const PROCESSORS_FOLDER = "Ghidra/Processors";

/** What a browser needs to know of a data folder, which it cannot list. */
export interface DataIndex {
  readonly indexVersion: number;
  readonly dataVersion: string;
  /** From `PROCESSORS_FOLDER`. */
  readonly paths: readonly string[];
  /** The `.ldefs` files in Base64, by path: one request in place of fifty. */
  readonly definitions: Readonly<Record<string, string>>;
}
