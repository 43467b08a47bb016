import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";
import { DecompilerSession } from "../../src/index.ts";

export const session = new DecompilerSession();
export const X86 = { languageId: "x86:LE:64:default", compilerSpec: "gcc" };
export const TARGETS = [
  { triple: "x86_64-linux-gnu", runner: [], ...X86 },
  { triple: "aarch64-linux-gnu", runner: ["qemu-aarch64"], languageId: "AARCH64:LE:64:v8A", compilerSpec: "default" },
  { triple: "mips-linux-gnu", runner: ["qemu-mips"], languageId: "MIPS:BE:32:default", compilerSpec: "default" },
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
