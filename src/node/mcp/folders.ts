import { readFileSync, realpathSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { InvalidArgumentError } from "../../api/errors.ts";
import { fileFailure, holds, MAX_INPUT_BYTES } from "../files.ts";

/** The folders that the server may read. */
export class Folders {
  readonly paths: readonly string[];

  constructor(paths: readonly string[]) {
    this.paths = paths.map((path) => {
      try {
        if (!statSync(path).isDirectory()) throw new Error("it is no folder");
        return realpathSync(path);
      } catch (cause) {
        throw fileFailure(`serve ${path}`, cause);
      }
    });
  }

  /** The real path of a file. The error is the same for one that is outside and one that does not exist. */
  find(path: string): string {
    for (const folder of this.paths) {
      const real = realPath(resolve(folder, path));
      if (real !== null && this.paths.some((allowed) => holds(allowed, real))) return real;
    }
    throw new InvalidArgumentError(`there is no file ${JSON.stringify(path)} under ${this.paths.join(" or ")}`);
  }
}

function realPath(path: string): string | null {
  try {
    return realpathSync(path);
  } catch {
    return null;
  }
}

/** Changes whenever the file does. */
export function stampOf(path: string): string {
  const status = statSync(path, { throwIfNoEntry: false });
  return `${status?.ino} ${status?.size} ${status?.ctimeMs}`;
}

/** Refuses a pipe or a device, which would never end. */
export function readRegularFile(path: string): Uint8Array {
  try {
    const status = statSync(path);
    if (!status.isFile()) throw new Error(status.isDirectory() ? "it is a folder" : "it is no regular file");
    if (status.size > MAX_INPUT_BYTES) throw new Error("it is larger than 1 GiB");
    return readFileSync(path);
  } catch (cause) {
    throw fileFailure(`read ${path}`, cause);
  }
}
