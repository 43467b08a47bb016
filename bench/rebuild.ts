// Rebuilds installed Debian programs from their C, and prints a table. Usage: npm run rebuild -- [NAME…]
import { existsSync, mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { SUBJECTS } from "./rebuild/programs.ts";
import { tryRebuild } from "./rebuild/trial.ts";

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SUBJECTS);
const unknown = names.find((name) => !Object.hasOwn(SUBJECTS, name));
if (unknown !== undefined) {
  console.error(`no program named ${unknown}; there are: ${Object.keys(SUBJECTS).join(", ")}`);
  process.exit(2);
}

console.log("| Program | Size | Status | Result |\n|---|--:|--:|---|");
for (const name of names) {
  const subject = SUBJECTS[name];
  if (!existsSync(subject.path)) {
    console.log(`| ${name} | | | not installed |`);
    process.exitCode = 1;
    continue;
  }
  const folder = mkdtempSync(join(tmpdir(), `rebuild-${name}-`));
  const { status, failure, seconds } = tryRebuild(subject, folder);
  const size = Math.round(statSync(subject.path).size / 1024);
  const times = seconds ? `; ${seconds.rebuilt.toFixed(2)} s, the original ${seconds.original.toFixed(2)} s` : "";
  console.log(`| ${name} | ${size} KiB | ${status ?? ""} | ${failure ?? "same"}${times} |`);
  if (status === 0 && failure === null) {
    rmSync(folder, { recursive: true });
  } else {
    console.error(`the files of ${name} are in ${folder}`);
    process.exitCode = 1;
  }
}
