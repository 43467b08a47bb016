import type { Binary } from "../../api/binary.ts";
import type { DecompilerSession } from "../session.ts";
import { type Folders, readRegularFile, stampOf } from "./folders.ts";

const MAX_LOADED_FILES = 4;

export interface OpenOptions {
  readonly languageId?: string;
  readonly compilerSpec?: string;
  readonly baseAddress?: bigint;
  readonly member?: string;
}

/** What the client has said about a file. It lasts as long as the server. */
export interface Notes {
  readonly options: OpenOptions;
  readonly names: ReadonlyMap<bigint, { readonly name: string; readonly kind: "function" | "data" }>;
  readonly declarations: readonly string[];
}

const NO_NOTES: Notes = { options: {}, names: new Map(), declarations: [] };

/** The files that the client works on. One that changed on disk, or was dropped to save memory, is loaded again. */
export class Workspace {
  readonly #folders: Folders;
  readonly #session: DecompilerSession;
  readonly #notes = new Map<string, Notes>();
  /** The most recently used comes last. */
  readonly #loaded = new Map<string, { readonly binary: Binary; readonly stamp: string }>();

  constructor(folders: Folders, session: DecompilerSession) {
    this.#folders = folders;
    this.#session = session;
  }

  binary(path: string): Binary {
    const real = this.#folders.find(path);
    const loaded = this.#loaded.get(real);
    if (loaded?.stamp !== stampOf(real)) return this.change(path, (notes) => notes);
    this.#loaded.delete(real);
    this.#loaded.set(real, loaded);
    return loaded.binary;
  }

  /** A change with which the file does not load is not kept. */
  change(path: string, edit: (notes: Notes) => Notes): Binary {
    const real = this.#folders.find(path);
    const notes = edit(this.#notes.get(real) ?? NO_NOTES);
    const stamp = stampOf(real);
    const binary = this.#session.loadBinary(readRegularFile(real), {
      ...notes.options,
      symbols: [...notes.names].map(([address, symbol]) => ({ address, ...symbol })),
      declarations: notes.declarations.join("\n") || undefined,
    });
    this.#notes.set(real, notes);
    this.#loaded.delete(real);
    this.#loaded.set(real, { binary, stamp });
    for (const oldest of [...this.#loaded.keys()].slice(0, -MAX_LOADED_FILES)) this.#loaded.delete(oldest);
    return binary;
  }
}
