// Prints the failures of a run by their kind, and then its figures.
import { FAILURE_KINDS, type Failure } from "./judge.ts";
import { type Build, type LeftOut, labelOf } from "./original.ts";

export interface Result {
  readonly build: Build;
  readonly failure: Failure | null;
}

export function printFailures(results: readonly Result[]): void {
  for (const [kind, meaning] of Object.entries(FAILURE_KINDS)) {
    const lines = results.flatMap(({ build, failure }) =>
      failure?.kind === kind ? [`  ${labelOf(build)}: ${failure.detail}`] : [],
    );
    if (lines.length > 0) console.log(`${kind}: ${meaning}\n${lines.sort().join("\n")}\n`);
  }
}

export function printLeftOut(builds: readonly LeftOut[]): void {
  const counts = new Map<string, number>();
  for (const { leftOut } of builds) counts.set(leftOut, (counts.get(leftOut) ?? 0) + 1);
  for (const [reason, count] of [...counts].sort()) console.log(`left out, as the original ${reason}: ${count}`);
}

/** A row for each target, and one for all if there are several. */
export function printFigures(results: readonly Result[]): void {
  const kinds = Object.keys(FAILURE_KINDS);
  const printRow = (cells: readonly (string | number)[]): void => console.log(`| ${cells.join(" | ")} |`);
  const printShare = (name: string, rows: readonly Result[]): void => {
    const right = rows.filter(({ failure }) => failure === null).length;
    // Rounded down, so that 100 % means all.
    const share = Math.floor((1000 * right) / rows.length) / 10;
    const failures = kinds.map((kind) => rows.filter(({ failure }) => failure?.kind === kind).length);
    printRow([name, rows.length, right, `${share.toFixed(1)} %`, ...failures]);
  };

  const heading = ["target", "builds", "right", "share", ...kinds];
  console.log();
  printRow(heading);
  printRow(heading.map(() => "---"));
  const targets = [...new Set(results.map(({ build }) => build.target))].sort();
  for (const target of targets) {
    const forTarget = results.filter(({ build }) => build.target === target);
    printShare(target, forTarget);
  }
  if (targets.length > 1) printShare("all", results);
}
