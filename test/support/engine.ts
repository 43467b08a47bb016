import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";
import { DecompilerSession } from "../../src/index.ts";

export const session = new DecompilerSession();
export const X86 = { languageId: "x86:LE:64:default", compilerSpec: "gcc" };
export const TARGETS = [
  { triple: "x86_64-linux-gnu", ...X86 },
  { triple: "aarch64-linux-gnu", languageId: "AARCH64:LE:64:v8A", compilerSpec: "default" },
  { triple: "mips-linux-gnu", languageId: "MIPS:BE:32:default", compilerSpec: "default" },
];

export const scratch = mkdtempSync(join(tmpdir(), "flatline-"));
afterAll(() => rmSync(scratch, { recursive: true }));

export function requestFor(hex, more = {}) {
  const memoryImage = Buffer.from(hex.replace(/\s/g, ""), "hex");
  return { memoryImage, baseAddress: 0x1000, functionAddress: 0x1000, ...X86, ...more };
}

export const decompile = (hex, more) => session.decompileFunction(requestFor(hex, more));

/** The bare code of a C file's one function, linked at 0x10000. */
export function compileBare({ triple }, source, level) {
  const [object, linked, bare] = ["subject.o", "linked", "bare"].map((name) => join(scratch, name));
  execFileSync(`${triple}-gcc`, [level, "-fno-pic", "-c", source, "-o", object]);
  execFileSync(`${triple}-ld`, ["-Ttext=0x10000", "-e", "subject", object, "-o", linked]);
  execFileSync(`${triple}-objcopy`, ["-O", "binary", "-j", ".text", linked, bare]);
  return readFileSync(bare);
}

/** Compiles our C as the head of a file says to, and with the errors of newer compilers. */
export function compileAgain(triple, words) {
  const semantics = ["-O2", "-fwrapv", "-fno-strict-aliasing", "-ffp-contract=off"];
  const strict = ["implicit-function-declaration", "int-conversion", "incompatible-pointer-types"];
  execFileSync(`${triple}-gcc`, [...semantics, ...strict.map((name) => `-Werror=${name}`), ...words], {
    stdio: "pipe",
  });
}

export function runProgram(triple, program) {
  const [processor] = triple.split("-");
  const emulator = `qemu-${{ i686: "i386", powerpc: "ppc", powerpc64: "ppc64", powerpc64le: "ppc64le" }[processor] ?? processor}`;
  const [command, ...words] = processor === "x86_64" ? [program] : [emulator, "-L", `/usr/${triple}`, program];
  return execFileSync(command, words, { encoding: "utf8", timeout: 20_000 });
}
