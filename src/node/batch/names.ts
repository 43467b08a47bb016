import { isUtf8 } from "node:buffer";
import { sha256 } from "./job.ts";
import { STATE_FOLDER } from "./store.ts";

/** Leaves room for an extension within the usual 255 bytes. */
const MAX_NAME_BYTES = 240;
const KEPT_CHARACTERS = 100;
const UNSAFE = /[\p{Cc}/\\]|^\.{0,2}$|~[0-9a-f]{16}$/u;

/** One part of an output path. A name that is unfit for one is made plain, with a hash that keeps it distinct. */
export function fileName(name: Buffer): string {
  const text = name.toString();
  return isUtf8(name) && name.length <= MAX_NAME_BYTES && !UNSAFE.test(text) ? text : plainName(name);
}

/** The folder `a.c` must not take the place of the C for the file `a`. */
export function folderName(name: Buffer): string {
  const text = name.toString();
  return /\.(c|jsonl)$/.test(text) || text === STATE_FOLDER ? plainName(name) : fileName(name);
}

function plainName(name: Buffer): string {
  const plain = name.toString("latin1", 0, KEPT_CHARACTERS).replace(/[^\w.+-]/g, "_");
  return `${plain}~${sha256(name).slice(0, 16)}`;
}
