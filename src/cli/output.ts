// Writes what a command gives, to standard output or to the file that `-o` names. All of it arrives, or the command
// fails. A file that is there already keeps its owner, mode and links, and a failure leaves it as it was.

import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  fchmodSync,
  fchownSync,
  fstatSync,
  ftruncateSync,
  lstatSync,
  openSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
  writeSync,
} from "node:fs";
import { basename, dirname, isAbsolute, join, sep } from "node:path";
import { isatty } from "node:tty";
import { InvalidArgumentError } from "../api/errors.ts";
import { fileFailure } from "../node/files.ts";

const STANDARD_OUTPUT = 1;
const MAX_LINKS = 40;
/** The folders whose entries stand for the descriptors of this process, on Linux and on macOS. */
const DESCRIPTOR_FOLDERS = ["/proc/self/fd", "/dev/fd"];
/** The reasons why a file that may be written cannot be replaced: its folder, its owner, or a mount on it. */
const IRREPLACEABLE = ["EACCES", "EPERM", "EROFS", "EBUSY", "EINVAL"];

export function print(text: string): void {
  const status = fstatSync(STANDARD_OUTPUT);
  if (status.isFIFO() || status.isSocket() || isatty(STANDARD_OUTPUT)) {
    process.stdout.write(text);
    return;
  }
  try {
    // For a file, Node's stream makes one `write` and ignores how much of the text that took.
    writeFileSync(STANDARD_OUTPUT, text);
  } catch (cause) {
    throw fileFailure("write the output", cause);
  }
}

/** Refuses at once what `writeOutput` would refuse after all the work. */
export function checkOutput(path: string | undefined, inputPath: string): void {
  if (path === undefined || path === "-") return;
  const existing = existsSync(path) ? statSync(path) : undefined;
  const input = inputPath === "-" ? fstatSync(0) : statSync(inputPath);
  if (existing?.isFile() && existing.ino === input.ino && existing.dev === input.dev) {
    throw new InvalidArgumentError(`${path} is the input; name another file with -o`);
  }
  if (existing?.isDirectory() || path.endsWith(sep)) throw fileFailure(`write ${path}`, { code: "EISDIR" });
  try {
    const destination = destinationOf(path);
    if (typeof destination === "string") accessSync(existing ? destination : dirname(destination), constants.W_OK);
  } catch (cause) {
    throw fileFailure(`write ${path}`, cause);
  }
}

export function writeOutput(text: string, path: string | undefined, inputPath: string): void {
  if (path === undefined || path === "-") {
    print(text);
    return;
  }
  checkOutput(path, inputPath);
  try {
    const destination = destinationOf(path);
    const existing = statSync(path, { throwIfNoEntry: false });
    if (destination === STANDARD_OUTPUT) print(text);
    else if (existing !== undefined && !existing.isFile()) writeFileSync(path, text);
    else if (typeof destination === "number") writeFileSync(destination, text);
    else writeFile(destination, Buffer.from(text), existing);
  } catch (cause) {
    throw cause instanceof InvalidArgumentError ? cause : fileFailure(`write ${path}`, cause);
  }
}

/**
 * Where a path's links end, whether or not a file is there. A name such as `/dev/stdout` gives its descriptor: the shell
 * may have written to that file already, and may go on after us.
 */
function destinationOf(given: string): string | number {
  let path = given;
  for (let links = 0; links <= MAX_LINKS; links++) {
    const folder = realpathSync.native(dirname(path));
    const name = basename(path);
    const isFolder = (other: string): boolean => existsSync(other) && realpathSync.native(other) === folder;
    if (/^\d+$/.test(name) && DESCRIPTOR_FOLDERS.some(isFolder)) return Number(name);
    path = join(folder, name);
    if (!lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return path;
    const target = readlinkSync(path);
    // Not `join`, which would cancel a `..` against a link before it.
    path = isAbsolute(target) ? target : folder + sep + target;
  }
  throw Object.assign(new Error("too many links"), { code: "ELOOP" });
}

function writeFile(path: string, bytes: Buffer, existing: Stats | undefined): void {
  if (existing !== undefined && existing.nlink > 1) {
    overwrite(path, bytes, existing.size);
    return;
  }
  try {
    replace(path, bytes, existing);
  } catch (error) {
    if (existing === undefined || !IRREPLACEABLE.includes((error as NodeJS.ErrnoException).code ?? "")) throw error;
    overwrite(path, bytes, existing.size);
  }
}

/** Writes a draft beside the file, and renames that. */
function replace(path: string, bytes: Buffer, existing: Stats | undefined): void {
  const draft = join(dirname(path), `.flatline-${process.pid}-${Date.now()}.tmp`);
  const file = openSync(draft, "wx", existing === undefined ? 0o666 : 0o600);
  try {
    try {
      if (existing !== undefined) {
        fchownSync(file, existing.uid, existing.gid);
        fchmodSync(file, existing.mode & 0o777);
      }
      writeFileSync(file, bytes);
    } finally {
      closeSync(file);
    }
    renameSync(draft, path);
  } catch (error) {
    rmSync(draft, { force: true });
    throw error;
  }
}

/** Writes into the file itself. What lies past its old end goes first, so that a full disk shows before anything is lost. */
function overwrite(path: string, bytes: Buffer, oldSize: number): void {
  const file = openSync(path, constants.O_WRONLY);
  const writeRange = (start: number, end: number): void => {
    for (let at = start; at < end; ) at += writeSync(file, bytes, at, end - at, at);
  };
  try {
    try {
      writeRange(oldSize, bytes.length);
    } catch (error) {
      ftruncateSync(file, oldSize);
      throw error;
    }
    writeRange(0, Math.min(oldSize, bytes.length));
    ftruncateSync(file, bytes.length);
  } finally {
    closeSync(file);
  }
}
