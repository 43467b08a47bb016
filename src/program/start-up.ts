// Tells a C library's start-up code, which a compiler adds again, from an entry point that the program brings itself.
// A reset handler, or a `_start` written by hand, does real work before it calls `main`, and belongs in the C.
//
// Layer: program. It may import c/print and the layers before that.

import type { Image } from "../formats/image.ts";
import type { Program } from "./program.ts";

/** What only the start-up code of a C library defines or calls: glibc and musl, uClibc, Android, the BSDs, Solaris. */
const LIBRARY_START =
  /^(__libc_start_main|__uClibc_main|__libc_init|__libc_start1(_gcrt)?|_init_tls|_libc_init|_csu_finish|_?_start_crt)$/;
/** The start-up code of Windows, of macOS before 10.8, and of avr-libc. */
const LIBRARY_ENTRY = /CRTStartup$|^start$|^__vectors$/;

/**
 * For an ELF file without symbols. One with imports must import the library's start. A static one for an operating
 * system has its own header in memory, where the library looks for thread-local storage; firmware has not.
 */
export function mayHaveLibraryStart({ imports, regions }: Image): boolean {
  const foreign = imports.filter(({ indirect, isWeak }) => indirect === undefined && !isWeak);
  if (foreign.length > 0) return foreign.some(({ name }) => LIBRARY_START.test(name));
  return regions.some(({ bytes }) => String.fromCharCode(...bytes.subarray(0, 4)) === "\x7fELF");
}

const ownEntries = new WeakMap<Program, bigint | null>();

/** The entry point of an executable that has a `main` by name, and no C library to call it. */
export function ownEntryOf(program: Program): bigint | null {
  if (!ownEntries.has(program)) ownEntries.set(program, findOwnEntry(program));
  return ownEntries.get(program) ?? null;
}

function findOwnEntry({ image, functions }: Program): bigint | null {
  if (image.kind !== "executable" || image.entryAddress === null) return null;
  const entryName = functions.of(image.entryAddress)?.name ?? "";
  const hasMain = [...functions.byAddress.values()].some(({ name }) => name === "main");
  if (!hasMain || entryName === "main") return null;
  const isLibrarys =
    (LIBRARY_ENTRY.test(entryName) && (entryName !== "start" || image.format === "mach-o")) ||
    [...image.imports, ...image.symbols].some(({ name }) => LIBRARY_START.test(name));
  return isLibrarys ? null : image.entryAddress;
}
