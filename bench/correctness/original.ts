// Compiles a test program into the stripped file that flatline gets, and records what that does.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { run, runOrThrow } from "../support/commands.ts";
import { TARGETS, type TargetName } from "../support/targets.ts";
import type { TestProgram } from "./suites.ts";

export interface Build {
  readonly program: TestProgram;
  readonly target: TargetName;
  readonly compiler: "gcc" | "clang";
  /** Such as `O2`. */
  readonly level: string;
}

export interface Original {
  readonly path: string;
  /** Empty for a program that checks itself. */
  readonly stdout: string;
}

/** A build that can show nothing about flatline. This is decided before flatline sees it. */
export interface LeftOut {
  readonly leftOut: "does not build" | "fails or runs too long" | "has no check left";
}

/** Some of Csmith's programs never end. */
const RUN_TIMEOUT_MS = 3_000;
/** Folds constants within each function and knows nothing across calls, as a decompiler may. */
const LOCAL_FOLDING = ["-O1", "-fno-inline", "-fno-ipa-pure-const", "-fno-ipa-modref", "-fno-ipa-reference"];

export function labelOf({ program, target, compiler, level }: Build): string {
  return `${program.name}.${target}.${compiler}.${level}`;
}

/** The file is a library that exports only `main`, so it holds no other name and none of the C library's code. */
export async function buildOriginal(build: Build, folder: string): Promise<Original | LeftOut> {
  const { triple, emulator } = TARGETS[build.target];
  const compiler = build.compiler === "gcc" ? [`${triple}-gcc`] : ["clang", `--target=${triple}`];
  const path = join(folder, "original.so");
  writeFileSync(join(folder, "exports.map"), "{ global: main; local: *; };");
  const asLibrary = ["-fPIC", "-shared", "-nostartfiles", "-s", "-Wl,--version-script=exports.map,-z,defs"];
  const steps = [
    [...compiler, `-${build.level}`, "-w", ...build.program.flags, ...asLibrary, build.program.path, "-o", path, "-lm"],
    [`${triple}-gcc`, path, "-o", "original"],
  ];
  for (const step of steps) {
    const { status } = await run(step, { cwd: folder });
    if (status !== 0) return { leftOut: "does not build" };
  }

  const { status, stdout } = await run([...emulator, "./original"], { cwd: folder, timeoutMs: RUN_TIMEOUT_MS });
  if (status !== 0) return { leftOut: "fails or runs too long" };
  if (stdout === "" && !(await canAbort(build, path))) return { leftOut: "has no check left" };
  return { path, stdout };
}

/** Compilers reduce many tests to `return 0`, and any C at all would pass for those. */
async function canAbort({ program, target }: Build, library: string): Promise<boolean> {
  const { triple } = TARGETS[target];
  const imports = await runOrThrow("list imports", [`${triple}-nm`, "--dynamic", "--undefined-only", library]);
  if (!/\babort\b/.test(imports)) return false;
  const folded = await run([`${triple}-gcc`, ...LOCAL_FOLDING, "-w", ...program.flags, "-S", program.path, "-o", "-"]);
  return folded.status !== 0 || /\babort\b/.test(folded.stdout);
}
