// MINGW_SOURCES=folder:folder builds every C file there, in place of a sample of the engine's programs.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { compileAgain, scratch, session } from "../support/engine.ts";

const TRIPLE = "x86_64-w64-mingw32";
const SAMPLE_SIZE = 2;
const folders = process.env.MINGW_SOURCES?.split(":");
const sourcesIn = (folder) =>
  readdirSync(folder)
    .filter((name) => name.endsWith(".c") && !name.endsWith(".driver.c"))
    .map((name) => ({ name, path: join(folder, name) }));
const isPortable = ({ path }) => !/asm|<(sys\/|unistd)/.test(readFileSync(path, "utf8"));
const SOURCES =
  folders?.flatMap(sourcesIn) ??
  sourcesIn(join(import.meta.dirname, "../engine/programs"))
    .filter(isPortable)
    .slice(0, SAMPLE_SIZE);

async function decompileDll(path) {
  const library = join(scratch, "original.dll");
  execFileSync(`${TRIPLE}-gcc`, ["-O2", "-s", "-shared", path, "-o", library], { stdio: "pipe" });
  return session.loadBinary(readFileSync(library)).toC({ jobs: 1 });
}

test("there are programs to build", () => {
  expect(SOURCES.length).toBeGreaterThanOrEqual(folders ? 1 : SAMPLE_SIZE);
});

test.each(SOURCES)("$name, as a stripped DLL, gives C that MinGW compiles", async ({ path }) => {
  const { cCode, warnings } = await decompileDll(path);
  expect(warnings.filter(({ code }) => code === "engine_failure")).toEqual([]);
  const source = join(scratch, "rebuilt.c");
  writeFileSync(source, cCode);
  compileAgain(TRIPLE, ["-O0", "-c", source, "-o", join(scratch, "rebuilt.o")]);
});
