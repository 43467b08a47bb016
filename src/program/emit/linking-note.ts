// The comment at the head of a whole file, which says how to compile and link it. A user may paste that into a shell,
// so only plain names from the file get into it.
//
// Layer: program. It may import c/print and the layers before that.

import type { ImageSymbol } from "../../formats/image.ts";
import type { Program } from "../program.ts";
import { ownEntryOf } from "../start-up.ts";

/** The compiler links these by itself. */
const IMPLIED = /^(libc\.so|ld-|ld64|ld\.so|libgcc_s|libSystem|\/usr\/lib\/libSystem)/;
const SAFE_WORD = /^[\w.+@:-]+$/;

/** The comment at the head of a whole file: how to compile and link it. Only plain names from the file get into it. */
export function linkingNote(program: Program): string {
  const { image } = program;
  const exports = [
    ...image.symbols.filter(({ isExported }) => isExported),
    ...image.imports.flatMap(({ indirect }) => indirect?.exports ?? []),
  ];
  const isSafe = ({ version, name }: Pick<ImageSymbol, "name" | "version">): boolean =>
    version !== null && SAFE_WORD.test(version) && SAFE_WORD.test(name);
  const versioned = image.kind === "library" ? exports.filter(isSafe) : [];
  const lines = [
    "Decompiled by flatline. To build it:",
    "",
    `    ${commandFor(program, versioned.length > 0).join(" ")}`,
  ];
  if (versioned.length > 0) lines.push("", "where versions.map holds:", "");
  for (const version of new Set(versioned.map((symbol) => symbol.version))) {
    const names = versioned.filter((symbol) => symbol.version === version).map(({ name }) => `        ${name};`);
    lines.push(`    ${version} {`, ...names, "    };");
  }
  return `/*\n${lines.map((line) => ` * ${line}`.trimEnd()).join("\n")}\n */`;
}

function commandFor(program: Program, hasVersions: boolean): string[] {
  const { image } = program;
  const words = ["cc -O2 -fwrapv -fno-strict-aliasing -ffp-contract=off"];
  const entry = ownEntryOf(program);
  const entryName = entry === null ? undefined : (program.functions.of(entry)?.name ?? undefined);
  const isElf = image.format === "elf";
  const soname = image.soname !== null && SAFE_WORD.test(image.soname) ? image.soname : null;
  if (image.kind === "library") {
    words.push("-shared -fPIC");
    if (isElf && soname !== null) words.push(`-Wl,-soname,${soname}`);
    if (hasVersions) words.push("-Wl,--version-script=versions.map");
    words.push(`this.c -o ${soname ?? "library.so"}`);
  } else if (image.kind === "executable") {
    if (isElf && image.symbols.some(({ isExported, kind }) => isExported && kind === "function"))
      words.push("-rdynamic");
    if (entryName !== undefined && SAFE_WORD.test(entryName)) words.push(`-nostartfiles -Wl,-e,${entryName}`);
    words.push(`this.c -o ${soname ?? "program"}`);
  } else {
    return [...words, "-c this.c"];
  }
  if (!isElf) return words;
  const libraries = image.libraries.filter((name) => SAFE_WORD.test(name) && !IMPLIED.test(name));
  words.push(...libraries.map((library) => `-l:${library}`));
  // The C may use built-ins, such as `sqrt`, that the compiler turns into calls.
  if (!libraries.some((library) => library.startsWith("libm."))) words.push("-lm");
  return words;
}
