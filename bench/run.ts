// Decompiles the exported functions of an ELF library, one at a time. Usage: npm run bench -- [LIBRARY]
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { Session } from "../src/api/session.ts";
import { loadImage } from "../src/formats/index.ts";
import { openRuntimeData } from "../src/node/session.ts";

const { regions, symbols, languageId, compilerSpec } = loadImage(
  readFileSync(process.argv[2] ?? "/usr/lib/x86_64-linux-gnu/libsqlite3.so.0"),
  {},
);
const memoryImage = new Uint8Array(Math.max(...regions.map(({ address, size }) => Number(address) + size)));
for (const { address, bytes } of regions) memoryImage.set(bytes, Number(address));
const functions = symbols.filter(({ kind, size }) => kind === "function" && size > 0);

const byPass = new Map<string, number>();
const session = new Session(openRuntimeData({}), {
  time: (pass, milliseconds) => byPass.set(pass, (byPass.get(pass) ?? 0) + milliseconds),
});
const start = performance.now();
const complete = functions.filter(({ address, size }) => {
  return session.decompileFunction({
    memoryImage,
    baseAddress: 0,
    functionAddress: address,
    functionSizeHint: size,
    languageId,
    compilerSpec,
  }).functionInfo.isComplete;
});
const seconds = (performance.now() - start) / 1000;

const COLD = `import { decompileFunction } from "flatline";
decompileFunction({ memoryImage: Uint8Array.of(0xc3), baseAddress: 0, functionAddress: 0, languageId: "x86:LE:64:default" });`;
const coldRuns = Array.from({ length: 5 }, () => {
  const before = performance.now();
  execFileSync("node", ["--input-type=module", "-e", COLD]);
  return performance.now() - before;
});

console.log(
  `${functions.length} functions (${complete.length} complete): ${(functions.length / seconds).toFixed(0)} a second`,
);
console.log(
  `cold start ${Math.min(...coldRuns).toFixed(0)} ms; peak memory ${(process.resourceUsage().maxRSS / 1024).toFixed(0)} MB`,
);
for (const [pass, milliseconds] of byPass) console.log(`${pass.padEnd(12)} ${milliseconds.toFixed(0).padStart(6)} ms`);
