import { type DataIndex, INDEX_FILE, INDEX_VERSION, PROCESSORS_FOLDER } from "../api/data-index.ts";
import { ConfigurationError, guarded } from "../api/errors.ts";
import type { RuntimeData } from "../api/session.ts";
import { Catalog } from "../sleigh/catalog.ts";
import { ProcessorDataError } from "../sleigh/errors.ts";
import { inflate } from "./inflate.ts";

const REMEDY = "serve the package's data folder there, or name its URL with runtimeDataDir";

class NotFetchedError extends ProcessorDataError {
  readonly path: string;

  constructor(path: string) {
    super(`${path} is not loaded; await loadProcessor(languageId) or loadProcessorFor(bytes) first`);
    this.path = path;
  }
}

/** A data folder behind a URL. The catalog reads what has been fetched, and so stays synchronous. */
export class RemoteData implements RuntimeData {
  readonly catalog: Catalog;
  readonly #folder: URL;
  readonly #files = new Map<string, Uint8Array>();

  static async open(folder: URL): Promise<RemoteData> {
    const url = new URL(INDEX_FILE, folder);
    const bytes = await download(url);
    try {
      const index: DataIndex = JSON.parse(new TextDecoder().decode(bytes));
      if (index.indexVersion !== INDEX_VERSION) throw new Error("it has another format version");
      return new RemoteData(folder, index);
    } catch (cause) {
      throw new ConfigurationError(`${url} is no index of processor data for this flatline; ${REMEDY}`, { cause });
    }
  }

  private constructor(folder: URL, { dataVersion, paths, definitions }: DataIndex) {
    this.#folder = folder;
    for (const [path, base64] of Object.entries(definitions)) {
      this.#files.set(
        path,
        Uint8Array.from(atob(base64), (character) => character.charCodeAt(0)),
      );
    }
    this.catalog = new Catalog({
      location: new URL(PROCESSORS_FOLDER, folder).href,
      version: dataVersion,
      paths,
      read: (path) => {
        const bytes = this.#files.get(path);
        if (bytes === undefined) throw new NotFetchedError(path);
        return bytes;
      },
      inflate,
    });
  }

  isFolder(dir: string): boolean {
    return folderUrl(dir).href === this.#folder.href;
  }

  /** Fetches what the catalog asks for, until it has the language and all of its compiler specs. */
  async fetchLanguage(languageId: string): Promise<void> {
    const { catalog } = this;
    const readers = [
      () => catalog.language(languageId),
      ...catalog.compilerIds(languageId).map((id) => () => catalog.compilerSpec(languageId, id)),
    ];
    await Promise.all(readers.map((read) => this.#satisfy(read)));
  }

  async #satisfy(read: () => unknown): Promise<void> {
    for (let path = missingPath(read); path !== null; path = missingPath(read)) {
      const encoded = path.split("/").map(encodeURIComponent).join("/");
      this.#files.set(path, await download(new URL(`${PROCESSORS_FOLDER}/${encoded}`, this.#folder)));
    }
  }
}

/** A relative URL counts from the page or worker. The default is where the package keeps its data. */
export function folderUrl(dir: string | null): URL {
  const base = dir === null ? import.meta.url : (globalThis as { location?: { href: string } }).location?.href;
  const path = dir ?? "../data/";
  try {
    return new URL(path.endsWith("/") ? path : `${path}/`, base);
  } catch (cause) {
    throw new ConfigurationError(`${path} is no URL; name the data folder's URL with runtimeDataDir`, { cause });
  }
}

function missingPath(read: () => unknown): string | null {
  return guarded(() => {
    try {
      read();
      return null;
    } catch (error) {
      if (error instanceof NotFetchedError) return error.path;
      throw error;
    }
  });
}

async function download(url: URL): Promise<Uint8Array> {
  try {
    const response = await fetch(url);
    if (!response.ok) throw new Error(`status ${response.status}`);
    return new Uint8Array(await response.arrayBuffer());
  } catch (cause) {
    throw new ConfigurationError(`cannot fetch ${url} (${(cause as Error).message}); ${REMEDY}`, { cause });
  }
}
