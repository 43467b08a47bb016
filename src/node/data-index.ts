import { readdirSync, readFileSync } from "node:fs";
import { join, sep } from "node:path";
import { type DataIndex, INDEX_VERSION } from "../api/data-index.ts";
import type { Catalog } from "../sleigh/catalog.ts";

/** Describes a data folder for `flatline/browser`. */
export function indexData({ location, version }: Pick<Catalog, "location" | "version">): DataIndex {
  const paths = readdirSync(location, { recursive: true, encoding: "utf8" })
    .filter((path) => /\.(ldefs|sla|pspec|cspec)$/.test(path))
    .map((path) => path.replaceAll(sep, "/"))
    .sort();
  const definitions = paths
    .filter((path) => path.endsWith(".ldefs"))
    .map((path) => [path, readFileSync(join(location, path), "base64")]);
  return { indexVersion: INDEX_VERSION, dataVersion: version, paths, definitions: Object.fromEntries(definitions) };
}
