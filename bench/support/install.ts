// Fetches what a benchmark needs on first use. What is not a system package goes into `.cache/`, which git ignores.
import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { runOrThrow } from "./commands.ts";

export const CACHE = fileURLToPath(new URL("../../.cache/bench", import.meta.url));

const INSTALLER = fileURLToPath(new URL("../../scripts/install-packages.sh", import.meta.url));

export async function installPackages(names: readonly string[]): Promise<void> {
  await runOrThrow(`install ${names.join(", ")}`, ["bash", INSTALLER, ...names]);
}

/** The path of a folder in the cache. `fill` runs if the folder is new, or if its last run was cut short. */
export async function cachedFolder(name: string, fill: (folder: string) => Promise<void>): Promise<string> {
  const folder = join(CACHE, name);
  const stamp = join(folder, ".complete");
  if (!existsSync(stamp)) {
    console.error(`preparing ${folder}`);
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder, { recursive: true });
    await fill(folder);
    writeFileSync(stamp, "");
  }
  return folder;
}
