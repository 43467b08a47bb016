import type { Program } from "../program.ts";

/** The compiler links these by itself. */
const IMPLIED = /^(libc\.so|ld-|ld64|ld\.so|libgcc_s|libSystem|\/usr\/lib\/libSystem)/;
const SAFE_WORD = /^[\w.+@:-]+$/;

/** The comment at the head of a whole file: how to compile and link it. Only plain names from the file get into it. */
export function linkingNote({ image }: Program): string {
  const isLibrary = image.kind === "library";
  const versioned = image.symbols.filter(
    ({ isExported, version, name }) =>
      isExported && version !== null && SAFE_WORD.test(version) && SAFE_WORD.test(name),
  );
  const versions = [...new Set(versioned.map(({ version }) => version))];
  const libraries = image.libraries.filter((name) => SAFE_WORD.test(name) && !IMPLIED.test(name));
  const name =
    image.soname !== null && SAFE_WORD.test(image.soname) ? image.soname : isLibrary ? "library.so" : "program";
  const isLinked = isLibrary || image.kind === "executable";
  const words = [
    "cc -O2 -fwrapv -fno-strict-aliasing -ffp-contract=off",
    ...(isLibrary ? ["-shared -fPIC"] : isLinked ? [] : ["-c"]),
    ...(isLibrary && image.format === "elf" && name === image.soname ? [`-Wl,-soname,${name}`] : []),
    ...(isLibrary && versions.length > 0 ? ["-Wl,--version-script=versions.map"] : []),
    ...(image.kind === "executable" &&
    image.symbols.some(({ isExported, kind }) => isExported && kind === "function") &&
    image.format === "elf"
      ? ["-rdynamic"]
      : []),
    isLinked ? `this.c -o ${name}` : "this.c",
    ...(image.format === "elf" && isLinked
      ? [
          ...libraries.map((library) => `-l:${library}`),
          ...(libraries.some((library) => library.startsWith("libm.")) ? [] : ["-lm"]),
        ]
      : []),
  ];
  const lines = ["Decompiled by flatline. To build it:", "", `    ${words.join(" ")}`];
  if (isLibrary && versions.length > 0) {
    lines.push("", "where versions.map holds:", "");
    for (const version of versions) {
      lines.push(
        `    ${version} {`,
        ...versioned.filter((symbol) => symbol.version === version).map((symbol) => `        ${symbol.name};`),
        "    };",
      );
    }
  }
  return `/*\n${lines.map((line) => ` * ${line}`.trimEnd()).join("\n")}\n */`;
}
