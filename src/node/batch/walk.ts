import { existsSync, lstatSync, readdirSync, realpathSync, type Stats, statSync } from "node:fs";
import { dirname, relative, resolve, sep } from "node:path";
import { InvalidArgumentError } from "../../api/errors.ts";
import { fileFailure, holds } from "../files.ts";
import { fileName, folderName } from "./names.ts";

export interface Found {
  /** Bytes, since a name need not be valid text. */
  readonly path: Buffer;
  /** The output's folder: empty, or ending in a slash. */
  readonly folder: string;
  readonly name: Buffer;
  readonly size: number;
}

export interface Listing {
  /** Largest first, so that no core is left with a large file at the end. */
  readonly files: Found[];
  /** How many links, devices, pipes and sockets there were. */
  readonly skipped: number;
  readonly unreadable: { readonly name: string; readonly error: InvalidArgumentError }[];
}

/** Names are relative to the deepest folder that holds all the paths. Only links that are named are followed. */
export function listInputs(paths: readonly string[], outDir: string): Listing {
  const named = [...new Set(paths.map((path) => resolve(path)))].map((path) => ({ path, status: statusOf(path) }));
  const output = existsSync(outDir) ? statSync(outDir) : undefined;
  const inside = output && named.find(({ path }) => holds(realpathSync(outDir), realpathSync(path)));
  if (inside)
    throw new InvalidArgumentError(`the output folder holds the input ${inside.path}; name another --out-dir`);
  const base = commonFolder(named.map(({ path, status }) => (status.isDirectory() ? path : dirname(path))));

  const files = new Map<string, Found>();
  const unreadable: Listing["unreadable"] = [];
  let skipped = 0;
  const pending: (Omit<Found, "size"> & { status?: Stats })[] = named.map(({ path, status }) => {
    const parts = relative(base, path).split(sep);
    const folder = parts.slice(0, -1).map((part) => `${folderName(Buffer.from(part))}/`);
    return { path: Buffer.from(path), folder: folder.join(""), name: Buffer.from(parts.at(-1) ?? ""), status };
  });
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    const { path, folder, name } = next;
    try {
      const status = next.status ?? lstatSync(path);
      if (status.isFile()) {
        files.set(folder + fileName(name), { path, folder, name, size: status.size });
      } else if (!status.isDirectory()) {
        skipped++;
      } else if (status.ino !== output?.ino || status.dev !== output.dev) {
        const inner = name.length === 0 ? folder : `${folder}${folderName(name)}/`;
        for (const entry of readdirSync(path, { encoding: "buffer" })) {
          pending.push({ path: Buffer.concat([path, Buffer.from(sep), entry]), folder: inner, name: entry });
        }
      }
    } catch (cause) {
      unreadable.push({ name: folder + fileName(name), error: fileFailure(`read ${path}`, cause) });
    }
  }
  const sorted = [...files.values()].sort((a, b) => b.size - a.size || Buffer.compare(a.path, b.path));
  return { files: sorted, skipped, unreadable };
}

function statusOf(path: string): Stats {
  try {
    return statSync(path);
  } catch (cause) {
    throw fileFailure(`read ${path}`, cause);
  }
}

function commonFolder(folders: readonly string[]): string {
  let common = folders[0];
  for (const folder of folders) {
    while (!holds(common, folder) && dirname(common) !== common) common = dirname(common);
  }
  return common;
}
