import { execFileSync } from "node:child_process";
import { alignmentOf, roundUp } from "../../src/abi/layout.ts";
import { createTarget } from "../../src/processors/index.ts";
import { catalog } from "../support/languages.ts";

export function load(languageId, compilerId) {
  return createTarget(catalog.language(languageId), catalog.compilerSpec(languageId, compilerId), compilerId);
}

export function functionOf(returnType, types, isVariadic = false) {
  return { kind: "function", size: 0, returnType, parameters: types.map((type) => ({ type })), isVariadic };
}

/** A struct or union with the natural layout. */
export function recordOf(kind, tag, types, model) {
  const alignment = Math.max(...types.map((type) => alignmentOf(type, model)));
  let end = 0;
  const fields = types.map((type, index) => {
    const offset = kind === "union" ? 0 : roundUp(end, alignmentOf(type, model));
    end = Math.max(end, offset + type.size);
    return { name: `m${index}`, offset, type };
  });
  return { kind, tag, size: roundUp(end, alignment), alignment, fields };
}

export const FREESTANDING = ["stdint", "stddef", "stdbool", "stdarg"].map((name) => `#include <${name}.h>`).join("\n");

/** The prefix of a compiler, and the pair that it compiles for. */
export const TARGETS = [
  ["x86_64-linux-gnu", "x86:LE:64:default", "gcc"],
  ["i686-linux-gnu", "x86:LE:32:default", "gcc"],
  ["aarch64-linux-gnu", "AARCH64:LE:64:v8A", "default"],
  ["arm-linux-gnueabihf", "ARM:LE:32:v8", "default"],
  ["riscv64-linux-gnu", "RISCV:LE:64:default", "gcc"],
  ["mips-linux-gnu", "MIPS:BE:32:default", "default"],
  ["powerpc-linux-gnu", "PowerPC:BE:32:default", "default"],
  ["x86_64-w64-mingw32", "x86:LE:64:default", "windows"],
];

/** What the compiler writes for the source. Its errors are thrown. */
export function compile(command, source) {
  const [program, ...words] = command.split(" ");
  const options = { input: source, encoding: "utf8", maxBuffer: 1 << 28, stdio: "pipe" };
  return execFileSync(program, [...words, "-x", "c", "-", "-o", "-"], options);
}
