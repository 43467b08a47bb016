// Runs the programs that the benchmarks need: flatline, compilers, and what those build.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { buffer } from "node:stream/consumers";
import { fileURLToPath } from "node:url";

export const CLI = fileURLToPath(new URL("../../dist/cli.js", import.meta.url));

const DEFAULT_TIMEOUT_MS = 600_000;

/** A fault of the options or of this machine, which says nothing about flatline. */
export class SetupError extends Error {}

export interface RunOptions {
  readonly cwd?: string;
  readonly env?: NodeJS.ProcessEnv;
  readonly timeoutMs?: number;
}

export interface Finished {
  /** Null if a signal or the time limit ended the program. */
  readonly status: number | null;
  /** The same for people: `status 1`, `SIGSEGV` or `timed out`. */
  readonly ending: string;
  /** One character for each byte, so that outputs which are no text compare exactly. */
  readonly stdout: string;
  readonly stderr: string;
}

/** Throws only if the program cannot be started. */
export async function run([program, ...words]: readonly string[], options: RunOptions = {}): Promise<Finished> {
  const { cwd, env, timeoutMs = DEFAULT_TIMEOUT_MS } = options;
  const child = spawn(program, words, { cwd, env, stdio: ["ignore", "pipe", "pipe"] });
  await once(child, "spawn").catch((cause: Error) => {
    throw new SetupError(`cannot run ${program}: ${cause.message}`);
  });
  const timer = setTimeout(() => child.kill("SIGKILL"), timeoutMs);
  const [stdout, stderr] = await Promise.all([buffer(child.stdout), buffer(child.stderr), once(child, "close")]);
  clearTimeout(timer);
  return {
    status: child.exitCode,
    ending: child.killed ? "timed out" : (child.signalCode ?? `status ${child.exitCode}`),
    stdout: stdout.toString("latin1"),
    stderr: stderr.toString(),
  };
}

/** Gives the standard output of a command that must succeed. `purpose` completes "cannot …". */
export async function runOrThrow(purpose: string, command: readonly string[], options?: RunOptions): Promise<string> {
  const { status, ending, stdout, stderr } = await run(command, options);
  if (status !== 0) throw new SetupError(`cannot ${purpose} (${ending})\n${stderr}`.trim());
  return stdout;
}

/** The first complaint of a compiler or a linker. */
export function firstError({ stderr }: { readonly stderr: string }): string {
  return /(error|undefined reference).*/.exec(stderr)?.[0] ?? "no message";
}
