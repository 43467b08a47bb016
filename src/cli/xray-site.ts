import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { INDEX_FILE, PROCESSORS_FOLDER } from "../api/data-index.ts";
import { ConfigurationError, guarded, InvalidArgumentError } from "../api/errors.ts";
import { indexData } from "../node/data-index.ts";
import { openCatalog, packagedDataDir } from "../node/runtime-data.ts";
import { CONFIG_FILE, DATA_FOLDER, DEBUG_FILE, INPUT_FILE, type SiteConfig } from "../xray/site-config.ts";

/** Every file of the viewer, by its path. The server and the export know of no others. */
export type Site = ReadonlyMap<string, () => Uint8Array | string>;

/** A folder that holds this is an earlier export. */
const MARK = "engine-worker.js";

export function buildSite(
  config: SiteConfig,
  inputs: ReadonlyMap<string, Uint8Array>,
  runtimeDataDir: string | undefined,
): Site {
  const assets = join(dirname(packagedDataDir()), "dist", "xray");
  if (!existsSync(assets))
    throw new ConfigurationError(`${assets} is missing; install flatline again, or run \`npm run build\` in a clone`);
  const catalog = guarded(() => openCatalog(runtimeDataDir));
  const index = indexData(catalog);
  const site = new Map<string, () => Uint8Array | string>();
  for (const name of readdirSync(assets)) site.set(name, () => readFileSync(join(assets, name)));
  for (const path of index.paths) {
    site.set(`${DATA_FOLDER}/${PROCESSORS_FOLDER}/${path}`, () => readFileSync(join(catalog.location, path)));
  }
  site.set(`${DATA_FOLDER}/${INDEX_FILE}`, () => JSON.stringify(index));
  site.set("NOTICE.txt", () => readFileSync(join(dirname(packagedDataDir()), "NOTICE")));
  site.set(CONFIG_FILE, () => JSON.stringify(config));
  for (const [name, bytes] of inputs) site.set(name, () => bytes);
  return site;
}

export function exportSite(site: Site, folder: string): void {
  try {
    const present = existsSync(folder) ? readdirSync(folder) : [];
    if (present.length > 0 && !present.includes(MARK)) throw new Error("it is neither empty nor an earlier export");
    // An earlier export's file must not be published along with a site that has none.
    for (const name of [INPUT_FILE, DEBUG_FILE]) if (!site.has(name)) rmSync(join(folder, name), { force: true });
    for (const [path, read] of site) {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      writeFileSync(join(folder, path), read());
    }
  } catch (cause) {
    throw new InvalidArgumentError(`cannot export to ${folder}: ${(cause as Error).message}`, { cause });
  }
}
