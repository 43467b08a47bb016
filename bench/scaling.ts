// How the time grows with a function's size, and whether a session's memory stays flat. Usage: npm run bench:scaling
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { DecompilerSession } from "flatline";

const SMALL = 150;
const ROUNDS = 5;
const LIMITS = 12;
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

function compile(body: string): Uint8Array {
  const output = join(folder, "subject.so");
  const input = `int use(int *); int subject(int *p, int x) { ${body} return x; }`;
  execFileSync("gcc", ["-O1", "-shared", "-fPIC", "-xc", "-", "-o", output], { input });
  return readFileSync(output);
}

function time(file: Uint8Array, timeoutMs?: number): number {
  const binary = session.loadBinary(file);
  const start = performance.now();
  const { functionInfo } = binary.decompileFunction("subject", { analysisBudget: { timeoutMs } });
  if (!functionInfo.isComplete && timeoutMs === undefined) throw new Error("the function is not complete");
  return performance.now() - start;
}

function bestTime(file: Uint8Array): number {
  return Math.min(...Array.from({ length: ROUNDS }, () => time(file)));
}

/** The most by which a time limit is passed, of limits that fall all through the work. */
function worstOverrun(file: Uint8Array, whole: number): number {
  const limits = Array.from({ length: LIMITS }, (_, at) => Math.ceil((whole * (at + 0.5)) / LIMITS));
  return Math.max(...limits.map((limit) => time(file, limit) - limit));
}

for (const [name, shape] of Object.entries(SHAPES)) {
  const file = compile(shape(10 * SMALL));
  const large = bestTime(file);
  const small = bestTime(compile(shape(SMALL)));
  const growth = `${small.toFixed(0)} ms, ten times as large ${large.toFixed(0)} ms (${(large / small).toFixed(1)} x)`;
  console.log(`${name}: ${growth}; a time limit is passed by ${worstOverrun(file, large).toFixed(0)} ms at most`);
}
rmSync(folder, { recursive: true });

for (let call = 1; call <= CALLS && !process.argv.includes("--no-calls"); call++) {
  const memoryImage = Uint8Array.of(0x8d, 0x87, call & 0xff, (call >> 8) & 0xff, call >> 16, 0, 0xc3);
  session.decompileFunction({ memoryImage, baseAddress: call, functionAddress: call, languageId: "x86:LE:64:default" });
  if (call % (CALLS / 5) !== 0) continue;
  globalThis.gc?.();
  console.log(`after ${call} calls: ${(process.memoryUsage().heapUsed / 2 ** 20).toFixed(0)} MB of heap`);
}
