// How the time grows with a function's size, and whether a session's memory stays flat. Usage: npm run bench:scaling
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { DecompilerSession } from "flatline";

const SMALL = 150;
const CALLS = 100_000;

function repeat(count: number, line: (at: number) => string): string {
  return Array.from({ length: count }, (_, at) => line(at)).join("\n");
}

const SHAPES: Record<string, (count: number) => string> = {
  "straight code": (count) => repeat(count, (at) => `x = x * ${2 * at + 3} + p[${at}]; p[x & 7] ^= x;`),
  "a switch": (count) => `switch (x) { ${repeat(count, (at) => `case ${at}: x = use(p + ${at}) + ${at}; break;`)} }`,
  "nested loops": (count) =>
    repeat(
      count / 3,
      (at) => `for (int i = 0; i < p[${at}]; i++) for (int j = 0; j < x; j++) x += p[i + j] & ${at + 1};`,
    ),
  "stack slots": (count) =>
    repeat(count, (at) => `volatile int v${at} = p[${at}]; if (x & ${at + 1}) v${at} = use(p);`) +
    repeat(count, (at) => `x += v${at};`),
};

const folder = mkdtempSync(join(tmpdir(), "flatline-bench-"));
const session = new DecompilerSession();

function bestTime(body: string, rounds: number): number {
  const output = join(folder, "subject.so");
  const input = `int use(int *); int subject(int *p, int x) { ${body} return x; }`;
  execFileSync("gcc", ["-O1", "-shared", "-fPIC", "-xc", "-", "-o", output], { input });
  const times = Array.from({ length: rounds }, () => {
    const binary = session.loadBinary(readFileSync(output));
    const start = performance.now();
    if (!binary.decompileFunction("subject").functionInfo.isComplete) throw new Error("the function is not complete");
    return performance.now() - start;
  });
  return Math.min(...times);
}

for (const [name, shape] of Object.entries(SHAPES)) {
  const large = bestTime(shape(10 * SMALL), 3);
  const small = bestTime(shape(SMALL), 5);
  console.log(
    `${name}: ${small.toFixed(0)} ms, ten times as large ${large.toFixed(0)} ms (${(large / small).toFixed(1)} x)`,
  );
}
rmSync(folder, { recursive: true });

for (let call = 1; call <= CALLS && !process.argv.includes("--no-calls"); call++) {
  const memoryImage = Uint8Array.of(0x8d, 0x87, call & 0xff, (call >> 8) & 0xff, call >> 16, 0, 0xc3);
  session.decompileFunction({ memoryImage, baseAddress: call, functionAddress: call, languageId: "x86:LE:64:default" });
  if (call % (CALLS / 5) !== 0) continue;
  globalThis.gc?.();
  console.log(`after ${call} calls: ${(process.memoryUsage().heapUsed / 2 ** 20).toFixed(0)} MB of heap`);
}
