// The programs on which flatline is measured. Others wrote them, so they are fetched and never committed.
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { runOrThrow } from "../support/commands.ts";
import { cachedFolder, installPackages } from "../support/install.ts";

export interface TestProgram {
  /** With its suite, as in `torture/pr20601-1`. */
  readonly name: string;
  readonly path: string;
  /** What the compiler needs for it. */
  readonly flags: readonly string[];
}

const GCC_SOURCE_PACKAGE = "gcc-12-source";
const TORTURE_FOLDER = "gcc/testsuite/gcc.c-torture/execute";
const CSMITH_PROGRAMS = 80;
const CSMITH_OPTIONS = ["--no-argc", "--max-funcs", "5"];

/** Marks of torture tests that are not used. */
const OUT_OF_SCOPE = [
  // They look at the machine's frames or jump between them, which C cannot express.
  /__builtin_(apply|return_address|frame_address|setjmp|longjmp)/,
  /__label__|trampolines/,
  // They are not whole in one file.
  /#\s*include\s*"/,
];

/** GCC's execution tests. Each checks its own results, and calls `abort` if one is wrong. */
async function tortureTests(): Promise<TestProgram[]> {
  const folder = await cachedFolder("torture", fetchTortureTests);
  return programsIn(folder, []).filter(({ path }) => {
    const source = readFileSync(path, "latin1");
    return !OUT_OF_SCOPE.some((mark) => mark.test(source));
  });
}

/** Unpacks the package without installing it, which would bring in all the tools that build GCC. */
async function fetchTortureTests(folder: string): Promise<void> {
  await installPackages(["xz-utils"]);
  const inFolder = { cwd: folder };
  await runOrThrow(
    `download ${GCC_SOURCE_PACKAGE}, which takes Debian 12's package lists from \`apt-get update\``,
    ["apt-get", "download", GCC_SOURCE_PACKAGE],
    inFolder,
  );
  const [debianPackage] = readdirSync(folder);
  await runOrThrow(`unpack ${debianPackage}`, ["dpkg-deb", "--extract", debianPackage, "."], inFolder);
  const depth = `gcc-12/${TORTURE_FOLDER}`.split("/").length;
  const extract = `tar -xf usr/src/gcc-12/gcc-12*.tar.xz --strip-components=${depth} --wildcards '*/${TORTURE_FOLDER}/*.c'`;
  await runOrThrow("unpack GCC's sources", ["sh", "-c", extract], inFolder);
  for (const name of [debianPackage, "usr"]) rmSync(join(folder, name), { recursive: true });
}

/** Random programs without undefined behaviour. Each prints a checksum of its variables. */
async function csmithPrograms(): Promise<TestProgram[]> {
  await installPackages(["csmith", "libcsmith-dev"]);
  const folder = await cachedFolder("csmith", async (cwd) => {
    for (let seed = 1; seed <= CSMITH_PROGRAMS; seed++) {
      const command = ["csmith", "--seed", String(seed), ...CSMITH_OPTIONS, "--output", `seed-${seed}.c`];
      await runOrThrow("generate Csmith's programs", command, { cwd });
    }
  });
  return programsIn(folder, ["-I/usr/include/csmith"]);
}

function programsIn(folder: string, flags: readonly string[]): TestProgram[] {
  return readdirSync(folder)
    .filter((file) => file.endsWith(".c"))
    .sort()
    .map((file) => ({ name: `${basename(folder)}/${basename(file, ".c")}`, path: join(folder, file), flags }));
}

export const SUITES = { torture: tortureTests, csmith: csmithPrograms };

export type SuiteName = keyof typeof SUITES;
