import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { scratch } from "../support/engine.ts";

export const HOSTILE_NAME = '<script>alert(1)</script>"];';

/** The path of subject.c, built. */
export function buildSubject(triple = "x86_64-linux-gnu", flags = []) {
  const path = join(scratch, `subject-${triple}`);
  execFileSync(`${triple}-gcc`, ["-O1", ...flags, join(import.meta.dirname, "subject.c"), "-o", path]);
  execFileSync(`${triple}-objcopy`, ["--redefine-sym", `hostile=${HOSTILE_NAME}`, path]);
  return path;
}
