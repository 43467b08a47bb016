// Starts the viewer and a browser, for the tests and the benchmark.
import { spawn } from "node:child_process";
import { chromium } from "playwright-core";

/** Resolves once the command has printed its address. */
export function startViewer(words, command = "dist/cli.js") {
  const child = spawn("node", [command, ...words, "--no-open", "--port", "0"]);
  let messages = "";
  child.stderr.on("data", (chunk) => {
    messages += chunk;
  });
  return new Promise((resolve, reject) => {
    child.stdout.once("data", (line) => resolve({ url: `${line}`.trim(), stop: () => child.kill() }));
    child.once("close", (status) => reject(new Error(`status ${status}: ${messages}`)));
  });
}

/** CHROMIUM names another than Debian's. */
export function launchBrowser() {
  return chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" });
}
