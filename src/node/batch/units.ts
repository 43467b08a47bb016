import { closeSync, openSync, readFileSync, readSync } from "node:fs";
import { readArchive } from "../../formats/archive.ts";
import { isImportRecord } from "../../formats/coff/headers.ts";
import { loadBareBytes } from "../../formats/firmware.ts";
import { detectFormat, FormatError } from "../../formats/index.ts";
import { thinFile } from "../../formats/mach-o/universal.ts";
import { fileFailure, MAX_INPUT_BYTES } from "../files.ts";
import { fileName, folderName } from "./names.ts";
import type { Found } from "./walk.ts";

const HEAD_SIZE = 1024;
/** Bare firmware is known only by its vector table, which is checked against the whole file. */
const MAX_FIRMWARE_BYTES = 16 << 20;
const ARCHITECTURES = ["x86_64", "x86_64h", "arm64", "arm64e"];
const FIRST_JAVA_VERSION = 45;

/** What one `.c` file is made from: a file, an archive's member, or one architecture of a universal binary. */
export interface Unit {
  readonly name: string;
  readonly bytes: Uint8Array;
}

/** None for a file in no known format. With `takesBareCode`, any file that is not empty is code. */
export function readUnits(found: Found, takesBareCode: boolean): Unit[] {
  const bytes = readIfKnown(found, takesBareCode);
  if (bytes === null) return [];
  const members = membersOf(bytes);
  if (members === null) return [{ name: found.folder + fileName(found.name), bytes }];
  return members.map((member) => ({
    name: `${found.folder}${folderName(found.name)}/${fileName(Buffer.from(member.name))}`,
    bytes: member.bytes,
  }));
}

function readIfKnown({ path, size }: Found, takesBareCode: boolean): Uint8Array | null {
  if (size === 0) return null;
  let file: number | undefined;
  try {
    file = openSync(path, "r");
    const buffer = Buffer.alloc(HEAD_SIZE);
    const head = buffer.subarray(0, readSync(file, buffer, 0, HEAD_SIZE, 0));
    const isKnown = takesBareCode || (detectFormat(head) !== "raw" && !isJavaClass(head));
    if (!isKnown && size > MAX_FIRMWARE_BYTES) return null;
    if (size > MAX_INPUT_BYTES) throw new Error("it is larger than 1 GiB");
    const bytes = readFileSync(file);
    return isKnown || unlessDamaged(() => loadBareBytes(bytes, {})) !== null ? bytes : null;
  } catch (cause) {
    throw fileFailure(`read ${path}`, cause);
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

/** A class file starts as a universal binary does, with its version where that has a small count. */
function isJavaClass(head: Buffer): boolean {
  return head.length >= 8 && head.readUInt32BE(0) === 0xcafebabe && head.readUInt32BE(4) >= FIRST_JAVA_VERSION;
}

/** Null where the file stays whole. A damaged container does, so that the loader says what is wrong with it. */
function membersOf(bytes: Uint8Array): Unit[] | null {
  const format = detectFormat(bytes);
  if (format === "archive") {
    const hasCode = (member: Unit): boolean => detectFormat(member.bytes) !== "raw" && !isImportRecord(member.bytes);
    return unlessDamaged(() => readArchive(bytes).filter(hasCode));
  }
  if (format !== "mach-o") return null;
  const slices = ARCHITECTURES.flatMap((name) => {
    const slice = unlessDamaged(() => thinFile(bytes, { member: name }));
    return slice === null || slice === bytes ? [] : [{ name, bytes: slice }];
  });
  return slices.length > 0 ? slices : null;
}

function unlessDamaged<Result>(read: () => Result): Result | null {
  try {
    return read();
  } catch (error) {
    if (error instanceof FormatError) return null;
    throw error;
  }
}
