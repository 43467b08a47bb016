// Compiles binaries/ again. Only a change to the list of programs needs this: other compilers give other snapshots.
import { execFileSync } from "node:child_process";
import { chmodSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { BUILDS } from "./builds.ts";

/** Programs of test/engine/programs, for what everyday code lacks: `alloca`, variadic functions, data, libc's macros. */
const UNUSUAL = ["data", "frames", "variadic", "library-macros", "constant-stores", "short-copy", "float-equality"];

const everyday = join(import.meta.dirname, "sources");
const sources = [
  ...readdirSync(everyday).map((name) => join(everyday, name)),
  ...UNUSUAL.map((name) => join(import.meta.dirname, "../engine/programs", `${name}.c`)),
];

const scratch = mkdtempSync(join(tmpdir(), "flatline-"));
for (const { triple, compiler, level, binary } of BUILDS) {
  const [command, ...flags] = compiler === "clang" ? ["clang", `--target=${triple}`] : [`${triple}-gcc`];
  const objects = sources.map((source, index) => {
    const object = join(scratch, `${index}.o`);
    execFileSync(command, [...flags, level, "-fPIC", "-w", `-Dmain=program_${index}`, "-c", source, "-o", object]);
    return object;
  });
  // With no start-up files and no libraries, the file holds no code but ours. Small pages keep it small.
  const linking = ["-shared", "-nostdlib", "-s", "-Wl,-z,max-page-size=4096", "-Wl,--build-id=none"];
  execFileSync(`${triple}-gcc`, [...linking, ...objects, "-o", binary]);
  chmodSync(binary, 0o644);
}
rmSync(scratch, { recursive: true });
