import { isAbsolute, relative, sep } from "node:path";
import { InvalidArgumentError } from "../api/errors.ts";

export const MAX_INPUT_BYTES = 1 << 30;
const REASONS = new Map([
  ["ENOENT", "no such file or folder"],
  ["EACCES", "permission denied"],
  ["EISDIR", "it is a folder"],
  ["ENOSPC", "the disk is full"],
  ["EDQUOT", "the disk quota is used up"],
  ["EFBIG", "the limit on the size of a file is reached"],
  ["EROFS", "the file system is read-only"],
  ["ELOOP", "its links form a loop"],
  ["ENAMETOOLONG", "the path is too long"],
]);

export function fileFailure(action: string, cause: unknown): InvalidArgumentError {
  const { code, message } = cause as NodeJS.ErrnoException;
  return new InvalidArgumentError(`cannot ${action}: ${REASONS.get(code ?? "") ?? message}`, { cause });
}

/** Whether a path is the folder or lies under it, going by the names alone. */
export function holds(folder: string, path: string): boolean {
  const route = relative(folder, path);
  return route.split(sep)[0] !== ".." && !isAbsolute(route);
}
