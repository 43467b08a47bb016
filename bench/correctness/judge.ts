// Decompiles a file, builds the C, and says whether that behaves as the original did.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { CLI, firstError, run } from "../support/commands.ts";
import { recompiler, type Target } from "../support/targets.ts";
import type { Original } from "./original.ts";

/** The ways in which a build does not come back right, the worst first. */
export const FAILURE_KINDS = {
  silent: "flatline gave status 0, but the C does not compile or behaves differently",
  flagged: "flatline wrote no C, or said that it is incomplete",
  unproven: "the C passes, but has lost every call of abort and so could not fail",
} as const;

export interface Failure {
  readonly kind: keyof typeof FAILURE_KINDS;
  readonly detail: string;
}

const C_FILE = "decompiled.c";
/** Well above the original's limit, so that a busy machine does not make right C look wrong. */
const RUN_TIMEOUT_MS = 30_000;

/** Null if the program comes back right. Leaves the C and flatline's messages in the folder. */
export async function roundTrip(original: Original, target: Target, folder: string): Promise<Failure | null> {
  const command = [process.execPath, CLI, "decompile", original.path, "--jobs", "1", "-o", C_FILE];
  const { status, ending, stderr } = await run(command, { cwd: folder });
  writeFileSync(join(folder, "flatline.log"), stderr);
  if (status === 0) return judgeC(original, target, folder);

  const [message] = stderr.split("\n");
  if (!existsSync(join(folder, C_FILE))) return { kind: "flagged", detail: `no C, ${ending}; ${message}` };
  const failure = await judgeC(original, target, folder);
  return { kind: "flagged", detail: `${failure?.detail ?? "behaves the same"}; ${message}` };
}

/** Judges the C in the folder, taking it that flatline called it complete. */
export async function judgeC(original: Original, target: Target, folder: string): Promise<Failure | null> {
  const compiled = await run([...recompiler(target), C_FILE, "-o", "rebuilt", "-lm"], { cwd: folder });
  if (compiled.status !== 0) return { kind: "silent", detail: `does not compile: ${firstError(compiled)}` };

  const rebuilt = await run([...target.emulator, "./rebuilt"], { cwd: folder, timeoutMs: RUN_TIMEOUT_MS });
  if (rebuilt.status !== 0) return { kind: "silent", detail: `fails when run: ${rebuilt.ending}` };
  if (rebuilt.stdout !== original.stdout) return { kind: "silent", detail: "prints something else" };

  const callsAbort = /\b(__builtin_)?abort\(\)/.test(readFileSync(join(folder, C_FILE), "utf8"));
  if (original.stdout === "" && !callsAbort) return { kind: "unproven", detail: "never calls abort" };
  return null;
}
