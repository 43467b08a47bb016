import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { inflateSync } from "node:zlib";
import { Catalog } from "../sleigh/catalog.ts";
import { ProcessorDataError } from "../sleigh/errors.ts";

/** From a folder of modules down to `<module>/data/languages/old/`. */
const MAX_FOLDER_DEPTH = 4;

/** A path from the package.json above this file, whether that is source or bundle. */
export function packageFile(path: string): string {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(folder, "package.json")) && dirname(folder) !== folder) folder = dirname(folder);
  return join(folder, path);
}

export function packagedDataDir(): string {
  return packageFile("data");
}

export function openCatalog(dir?: string): Catalog {
  const named = resolve(dir ?? packagedDataDir());
  if (!existsSync(named) || !statSync(named).isDirectory()) {
    const remedy =
      dir === undefined
        ? "install flatline again, or run `npm run data` in a clone"
        : "name a ghidra-sleigh data folder or a Ghidra install";
    throw new ProcessorDataError(`the runtime data folder ${named} does not exist or is no folder; ${remedy}`);
  }
  const modules = join(named, "Ghidra", "Processors");
  const location = existsSync(modules) ? modules : named;
  const versionFile = join(named, "VERSION");
  return new Catalog({
    location,
    version: existsSync(versionFile) ? readFileSync(versionFile, "utf8").trim() : "unknown",
    paths: listFiles(location, "", 0),
    read: (path) => readFileSync(join(location, path)),
    inflate: (packed, maxSize) => inflateSync(packed, { maxOutputLength: Math.max(maxSize, 1), chunkSize: 1 << 20 }),
  });
}

function listFiles(root: string, prefix: string, depth: number): string[] {
  const folder = join(root, prefix);
  try {
    return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
      const isFolder = entry.isSymbolicLink()
        ? statSync(join(folder, entry.name), { throwIfNoEntry: false })?.isDirectory()
        : entry.isDirectory();
      if (!isFolder) return [prefix + entry.name];
      return depth < MAX_FOLDER_DEPTH ? listFiles(root, `${prefix}${entry.name}/`, depth + 1) : [];
    });
  } catch (cause) {
    if (cause instanceof ProcessorDataError) throw cause;
    throw new ProcessorDataError(`the folder ${folder} cannot be read; check its permissions`, { cause });
  }
}
