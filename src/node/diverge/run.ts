// Builds the C, and runs it and the original under the tracer.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { InvalidArgumentError } from "../../api/errors.ts";
import { readBuildNote } from "./build-note.ts";
import { type Comparison, compareTraces } from "./compare.ts";
import { readDefinitions } from "./definitions.ts";
import { tracerSource } from "./tracer.ts";

export interface Experiment {
  readonly original: string;
  readonly code: string;
  /** A program's arguments, or a command that uses a library. */
  readonly words: readonly string[];
  readonly input: Uint8Array | undefined;
  readonly timeoutSeconds: number;
  /** The addresses of a file's functions, by name. */
  readonly functionsOf: (path: string) => ReadonlyMap<string, bigint>;
}

export interface Divergence extends Comparison {
  /** Standard output, standard error and the exit status. */
  readonly isOutputSame: boolean;
}

const MAX_OUTPUT_BYTES = 1 << 28;

export function findDivergence(experiment: Experiment): Divergence {
  const folder = mkdtempSync(join(tmpdir(), "flatline-diverge-"));
  try {
    return findIn(folder, experiment);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function findIn(folder: string, { original, code, words, input, timeoutSeconds, functionsOf }: Experiment): Divergence {
  const note = readBuildNote(code);
  const nameAt = note.words.indexOf("-o") + 1;
  if (nameAt === 0) throw new InvalidArgumentError("the C does not begin with the command that links it");
  const isLibrary = note.words.includes("-shared");
  if (isLibrary && words.length === 0) throw new InvalidArgumentError("after --, give a command that uses the library");
  const inOriginal = functionsOf(original);

  writeFileSync(join(folder, "this.c"), code);
  writeFileSync(join(folder, "versions.map"), note.versionScript ?? "");
  // Without optimisation, each call in the C is a call in the program.
  compile(folder, [...note.words.with(nameAt, "rebuilt"), "-O0", "-w"]);
  const rebuilt = join(folder, "rebuilt");
  const inRebuilt = functionsOf(rebuilt);
  const functions = readDefinitions(code).filter(({ name }) => inOriginal.has(name) && inRebuilt.has(name));
  if (functions.length === 0) throw new InvalidArgumentError(`the C defines no function of ${original}`);

  // Both run under one name, since programs print theirs.
  const link = join(folder, "run", basename(isLibrary ? note.words[nameAt] : original));
  mkdirSync(join(folder, "run"));
  const run = (path: string, addresses: ReadonlyMap<string, bigint>): { trace: BigUint64Array; output: string } => {
    const tracePath = join(folder, "trace");
    for (const stale of [link, tracePath]) rmSync(stale, { force: true });
    symlinkSync(resolve(path), link);
    writeFileSync(join(folder, "tracer.c"), tracerSource(functions.flatMap(({ name }) => addresses.get(name) ?? [])));
    compile(folder, ["-O1", "-shared", "-fPIC", "-pthread", "-Wl,-z,now", "tracer.c", "-o", "tracer.so"]);
    const [command, ...rest] = isLibrary ? words : [link, ...words];
    const { stdout, stderr, status, signal, error } = spawnSync(command, rest, {
      input,
      timeout: timeoutSeconds * 1000,
      killSignal: "SIGKILL",
      maxBuffer: MAX_OUTPUT_BYTES,
      env: {
        ...process.env,
        LD_PRELOAD: [join(folder, "tracer.so"), ...(isLibrary ? [link] : [])].join(":"),
        FLATLINE_MODULE: link,
        FLATLINE_TRACE: tracePath,
      },
    });
    if (stdout === null || stdout === undefined)
      throw new InvalidArgumentError(`cannot run ${command}: ${error?.message}`);
    if (signal === "SIGTRAP") throw new InvalidArgumentError(`cannot trace ${original}: it blocks or resets SIGTRAP`);
    if (path === original && signal === "SIGKILL")
      throw new InvalidArgumentError("the original did not finish; give it less work, or raise --timeout");
    if (!existsSync(tracePath)) throw new InvalidArgumentError(`cannot trace ${original}: is it linked statically?`);
    const { buffer, byteOffset, length } = readFileSync(tracePath);
    const output = [stdout.toString("latin1"), stderr.toString("latin1"), status ?? signal].join("\0");
    return { trace: new BigUint64Array(buffer, byteOffset, length / 8), output };
  };
  const first = run(original, inOriginal);
  if (first.trace[0] === 0n) throw new InvalidArgumentError(`the command calls no function of ${original}`);
  const second = run(original, inOriginal);
  const third = run(rebuilt, inRebuilt);
  return {
    ...compareTraces(functions, first.trace, second.trace, third.trace),
    isOutputSame: first.output === third.output,
  };
}

function compile(cwd: string, words: readonly string[]): void {
  const { status, stderr, error } = spawnSync("cc", words, { cwd, encoding: "utf8", maxBuffer: MAX_OUTPUT_BYTES });
  if (status === 0) return;
  const reason = error?.message ?? /^.*(error|undefined reference).*/m.exec(stderr)?.[0] ?? stderr;
  throw new InvalidArgumentError(`cc failed: ${reason}`);
}
