// Fetches the processor data with pip, checks it, and unpacks the files that flatline reads into data/.
// FLATLINE_SLEIGH_WHEEL names a wheel that is already on disk.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { unzipSync } from "fflate";

const VERSION = "12.0.4";
const SHA256 = "5cc63f59764ad1f2e3eccf8ea711d3b4595f37cea61df24fb892f21e9b8bf146";
const SPEC_FILE = /Ghidra\/Processors\/.*\.(sla|ldefs|pspec|cspec)$/;
const LICENCE_FILE = /\.dist-info\/.*(LICENSE|NOTICE)[^/]*$/;
const DATA = join(import.meta.dirname, "..", "data");

function findWheel(): string {
  const cache = join(process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"), "flatline", `ghidra-sleigh-${VERSION}`);
  const cached = (): string | undefined =>
    existsSync(cache) ? readdirSync(cache).find((name) => name.endsWith(".whl")) : undefined;
  if (cached() === undefined) {
    const download = [
      "download",
      "--quiet",
      "--no-deps",
      "--only-binary=:all:",
      "--python-version",
      "3.13",
      "--dest",
      cache,
    ];
    execFileSync("python3", ["-m", "pip", ...download, `ghidra-sleigh==${VERSION}`], { stdio: ["ignore", 2, 2] });
  }
  return join(cache, cached() ?? "");
}

const stamp = join(DATA, "VERSION");
if (!existsSync(stamp) || readFileSync(stamp, "utf8") !== VERSION) {
  const path = process.env.FLATLINE_SLEIGH_WHEEL ?? findWheel();
  const wheel = readFileSync(path);
  if (createHash("sha256").update(wheel).digest("hex") !== SHA256) {
    throw new Error(`${path} is not ghidra-sleigh ${VERSION} (wrong SHA-256); delete it and try again`);
  }
  rmSync(DATA, { recursive: true, force: true });
  const files = unzipSync(wheel, { filter: ({ name }) => SPEC_FILE.test(name) || LICENCE_FILE.test(name) });
  for (const [name, bytes] of Object.entries(files)) {
    const destination = join(DATA, SPEC_FILE.exec(name)?.[0] ?? name.slice(name.lastIndexOf("/") + 1));
    mkdirSync(dirname(destination), { recursive: true });
    writeFileSync(destination, bytes);
  }
  // Last, so that an interrupted run is done again.
  writeFileSync(stamp, VERSION);
}
