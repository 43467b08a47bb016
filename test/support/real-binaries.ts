import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const CACHE = fileURLToPath(new URL("../../.cache/real-binaries", import.meta.url));

/** Files that Microsoft's and Apple's own tools made, as [npm package, path in it]. */
export const REAL_BINARIES = {
  "pe-x86": ["bufferutil@4.2.0", "prebuilds/win32-ia32/bufferutil.node"],
  "pe-x64": ["bufferutil@4.2.0", "prebuilds/win32-x64/bufferutil.node"],
  "pe-arm64-c++": ["@parcel/watcher-win32-arm64@2.6.0", "watcher.node"],
  "mach-o-x64": ["bufferutil@4.2.0", "prebuilds/darwin-x64/bufferutil.node"],
  "mach-o-arm64": ["bufferutil@4.2.0", "prebuilds/darwin-arm64/bufferutil.node"],
  "mach-o-x64-c++": ["@parcel/watcher-darwin-x64@2.6.0", "watcher.node"],
  "mach-o-arm64-c++": ["@parcel/watcher-darwin-arm64@2.6.0", "watcher.node"],
};

/** The path of one of them, which is fetched on first use. */
export function realBinary(name) {
  const [specifier, path] = REAL_BINARIES[name];
  const folder = join(CACHE, specifier.replace("/", "+"));
  if (!existsSync(folder)) fetchPackage(specifier, folder);
  return join(folder, path);
}

function fetchPackage(specifier, folder) {
  mkdirSync(CACHE, { recursive: true });
  const scratch = mkdtempSync(join(CACHE, "fetching-"));
  try {
    const archive = execFileSync("npm", ["pack", "--silent", specifier], { cwd: scratch, encoding: "utf8" }).trim();
    execFileSync("tar", ["xzf", archive], { cwd: scratch });
    renameSync(join(scratch, "package"), folder);
  } catch (error) {
    // Another test file may have fetched it meanwhile.
    if (!existsSync(folder)) throw error;
  } finally {
    rmSync(scratch, { recursive: true });
  }
}
