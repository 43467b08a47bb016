// Decompiles one installed program, builds the C as its head says, and gives both programs the same work.
import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { readBuildNote } from "../../src/node/diverge/build-note.ts";
import { CLI, firstError } from "../support/commands.ts";
import type { Subject } from "./programs.ts";

const BUILD_TIMEOUT_MS = 600_000;
const WORK_TIMEOUT_MS = 60_000;
const TIMED_ROUNDS = 5;
const WORDS = "the mill river stone of a field under quiet Bridge and 1984 north zebra".split(" ");

export interface Trial {
  /** The exit status of `flatline decompile`. */
  readonly status: number | null;
  /** Null if the rebuilt program did as the original. */
  readonly failure: string | null;
  /** The best time of each for the work, where that is timed. */
  readonly seconds?: { readonly original: number; readonly rebuilt: number };
}

/** Leaves `this.c`, what was built from it (in `built`) and both outputs in the folder. */
export function tryRebuild({ path, work, isTimed }: Subject, folder: string): Trial {
  const built = join(folder, "built");
  rmSync(built, { recursive: true, force: true });
  mkdirSync(built, { recursive: true });
  const expected = runWork(work, folder, "original", {});
  if (!expected.endsWith("\nstatus 0")) return { status: null, failure: "the work fails with the original" };

  const options = { cwd: folder, encoding: "utf8", timeout: BUILD_TIMEOUT_MS, maxBuffer: 1 << 28 } as const;
  const { status, stderr } = spawnSync(
    process.execPath,
    [CLI, "decompile", path, "--jobs", "1", "-o", "this.c"],
    options,
  );
  writeFileSync(join(folder, "flatline.log"), stderr);
  if (status !== 0 && status !== 1) return { status, failure: `no C: ${stderr.trim().split("\n").at(-1)}` };

  const { words, versionScript } = readBuildNote(readFileSync(join(folder, "this.c"), "utf8"));
  if (versionScript !== null) writeFileSync(join(folder, "versions.map"), versionScript);
  const compiled = spawnSync("cc", words.with(words.indexOf("-o") + 1, join(built, basename(path))), options);
  if (compiled.status !== 0) return { status, failure: `does not build: ${firstError(compiled)}` };

  const inPlace = { PATH: `${built}:${process.env.PATH}`, LD_LIBRARY_PATH: built };
  const actual = runWork(work, folder, "rebuilt", inPlace);
  if (actual !== expected) return { status, failure: "the output differs" };
  // An empty file in its place must break the work, or the work never used it.
  const decoy = join(folder, "decoy");
  mkdirSync(decoy, { recursive: true });
  writeFileSync(join(decoy, basename(path)), "", { mode: 0o755 });
  const broken = runWork(work, folder, "decoy", { PATH: `${decoy}:${process.env.PATH}`, LD_LIBRARY_PATH: decoy });
  if (broken === expected) return { status, failure: "the work does not use it" };
  return { status, failure: null, seconds: isTimed ? timeInTurns(work, folder, inPlace) : undefined };
}

function timeInTurns(work: string, folder: string, inPlace: Record<string, string>): Trial["seconds"] {
  const best = { original: Infinity, rebuilt: Infinity };
  for (let round = 0; round < TIMED_ROUNDS; round++) {
    for (const side of ["original", "rebuilt"] as const) {
      const start = performance.now();
      runWork(work, folder, side, side === "rebuilt" ? inPlace : {});
      best[side] = Math.min(best[side], (performance.now() - start) / 1000);
    }
  }
  return best;
}

function runWork(work: string, folder: string, label: string, variables: Record<string, string>): string {
  const cwd = join(folder, "work");
  rmSync(cwd, { recursive: true, force: true });
  mkdirSync(cwd);
  writeFileSync(join(cwd, "text"), makeText());
  const { stdout, status } = spawnSync("/bin/bash", ["-eo", "pipefail", "-c", `exec 2>&1\n${work}`], {
    cwd,
    env: { PATH: process.env.PATH, LC_ALL: "C.UTF-8", ...variables },
    stdio: ["ignore", "pipe", "ignore"],
    encoding: "latin1",
    timeout: WORK_TIMEOUT_MS,
    maxBuffer: 1 << 26,
  });
  const output = `${stdout}\nstatus ${status}`;
  writeFileSync(join(folder, `${label}.out`), output, "latin1");
  return output;
}

function makeText(): string {
  let state = 1;
  const below = (limit: number): number => {
    state = (state * 48271) % 2147483647;
    return state % limit;
  };
  const line = (): string =>
    [below(9999), ...Array.from({ length: 3 + below(9) }, () => WORDS[below(WORDS.length)])].join(" ");
  return `${Array.from({ length: 5000 }, line).join("\n")}\n`;
}
