// Each program shows one kind of fault. It is built, stripped, decompiled and built again, and must print the same.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { compileAgain, runProgram, scratch, session } from "../support/engine.ts";

const folder = join(import.meta.dirname, "programs");
const BUILDS = readdirSync(folder)
  .filter((name) => name.endsWith(".c"))
  .flatMap((name) => {
    const text = readFileSync(join(folder, name), "utf8");
    const field = (key) => new RegExp(`^// ${key}: (.*)`, "m").exec(text)?.[1];
    return field("builds")
      .split(", ")
      .map((build) => ({ name, build, shows: field("shows") }));
  });

test.each(BUILDS)("$name, built for $build", async ({ name, build, shows }) => {
  const [processor, level, compiler, ...more] = build.split(" ");
  const triple = processor === "arm" ? "arm-linux-gnueabihf" : `${processor}-linux-gnu`;
  const [command, ...flags] = compiler === "clang" ? ["clang", `--target=${triple}`] : [`${triple}-gcc`];
  const [original, source, rebuilt] = ["original", "rebuilt.c", "rebuilt"].map((file) => join(scratch, file));
  execFileSync(command, [...flags, level, ...more, "-s", "-fPIE", "-pie", join(folder, name), "-o", original, "-lm"]);
  const { cCode, isComplete, warnings } = await session.loadBinary(readFileSync(original)).toC({ jobs: 1 });
  expect(isComplete, warnings.map(({ message }) => message).join("\n")).toBe(true);
  if (shows !== undefined) expect(cCode).toMatch(new RegExp(shows));
  writeFileSync(source, cCode);
  compileAgain(triple, [source, "-o", rebuilt, "-lm"]);
  expect(runProgram(triple, rebuilt)).toBe(runProgram(triple, original));
});
