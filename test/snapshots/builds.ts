// The builds whose C is kept as snapshots. Each is one shared library, committed in binaries/, so that the snapshots
// do not depend on the compilers that are installed.
import { join } from "node:path";

const TRIPLES = ["x86_64-linux-gnu", "aarch64-linux-gnu", "mips-linux-gnu"];

export const BUILDS = TRIPLES.flatMap((triple) =>
  ["gcc", "clang"].flatMap((compiler) =>
    ["-O0", "-O2"].map((level) => {
      const name = `${triple.split("-")[0]}-${compiler}${level}`;
      const binary = join(import.meta.dirname, "binaries", `${name}.so`);
      const snapshot = join(import.meta.dirname, "c", `${name}.c`);
      return { name, triple, compiler, level, binary, snapshot };
    }),
  ),
);
