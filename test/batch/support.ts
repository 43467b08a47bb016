import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { onTestFinished, vi } from "vitest";
import { scratch } from "../support/engine.ts";

export const CLI = resolve("dist/cli.js");
export const newFolder = () => mkdtempSync(join(scratch, "folder-"));
export const flatline = (...words) => spawnSync("node", [CLI, ...words], { encoding: "utf8", timeout: 100_000 });

export function put(folder, name, content) {
  mkdirSync(dirname(join(folder, name)), { recursive: true });
  writeFileSync(join(folder, name), content);
}

export function compile(source, ...flags) {
  const output = join(newFolder(), "out");
  execFileSync("gcc", ["-O1", "-fPIC", "-nostdlib", ...flags, "-x", "c", "-", "-o", output], { input: source });
  return readFileSync(output);
}

export const SOURCE = `
  int puts(const char *);
  __attribute__((noinline)) static int triple(int x) { return x * 3; }
  int greet(int x) { puts("hello"); return triple(x) + 1; }`;

/** Every file under a folder, with its text. */
export function contents(folder) {
  const names = readdirSync(folder, { recursive: true }).filter((name) => statSync(join(folder, name)).isFile());
  return Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name), "utf8")]));
}

export const outputs = (folder) =>
  Object.keys(contents(folder))
    .filter((name) => !name.startsWith(".flatline-batch/"))
    .sort();

/** A process that ends with the test at the latest. */
export function start(command, words, options = {}) {
  const child = spawn(command, words, options);
  const running = {
    log: "",
    ended: once(child, "close").then(([status]) => status),
    says: (pattern) => vi.waitUntil(() => pattern.test(running.log), { timeout: 60_000, interval: 5 }),
    kill: (signal = "SIGKILL") => {
      child.kill(signal);
      return running.ended;
    },
  };
  for (const stream of [child.stdout, child.stderr]) {
    stream.on("data", (text) => {
      running.log += text;
    });
  }
  onTestFinished(() => running.kill());
  return running;
}

export const startFlatline = (...words) => start("node", [CLI, ...words]);
