import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll } from "vitest";
import { FormatError, loadImage } from "../../src/formats/index.ts";
import { load } from "../abi/support.ts";

export const TRIPLES = [
  "x86_64-linux-gnu",
  "i686-linux-gnu",
  "aarch64-linux-gnu",
  "arm-linux-gnueabihf",
  "riscv64-linux-gnu",
  "mipsel-linux-gnu",
  "mips-linux-gnu",
  "powerpc-linux-gnu",
];

const QEMU_NAMES = { i686: "i386", powerpc: "ppc" };

/** What to put before a command to run a program of this target. */
export function emulatorFor(triple) {
  const [processor] = triple.split("-");
  return processor === "x86_64" ? "" : `qemu-${QEMU_NAMES[processor] ?? processor} -L /usr/${triple} `;
}

/** The language and the ABI that a file's headers name. */
export function targetOf(bytes) {
  const { languageId, compilerSpec } = loadImage(bytes);
  return load(languageId, compilerSpec);
}

const folder = mkdtempSync(join(tmpdir(), "flatline-formats-"));
afterAll(() => rmSync(folder, { recursive: true }));

/** Runs a command, whose words hold no spaces, in a scratch folder. */
export function run(command) {
  const [program, ...words] = command.split(/ +/);
  return execFileSync(program, words, { cwd: folder, encoding: "utf8", maxBuffer: 1 << 28, stdio: "pipe" });
}

export function write(name, content) {
  writeFileSync(join(folder, name), content);
}

export function read(name) {
  return readFileSync(join(folder, name));
}

export function addressOf(image, name) {
  const symbol = image.symbols.find((candidate) => candidate.name === name);
  if (symbol === undefined) throw new Error(`no symbol ${name}`);
  return symbol.address;
}

export function roleAt(image, address) {
  return image.sections.find((section) => address >= section.address && address - section.address < section.size)?.role;
}

/** Damaged copies of a file either load or are refused; nothing else is thrown. */
export function fuzz(original, open = loadImage) {
  // If the file were refused as it is, no copy would reach the code under test.
  open(original);
  const place = fc.oneof(fc.nat(Math.min(original.length - 1, 1500)), fc.nat(original.length - 1));
  const edits = fc.array(fc.tuple(place, fc.oneof(fc.nat(255), fc.constantFrom(0, 0x80, 0xff))), { maxLength: 12 });
  const property = fc.property(edits, place, (changes, cut) => {
    const bytes = new Uint8Array(original);
    for (const [at, value] of changes) bytes[at] = value;
    try {
      open(bytes.subarray(0, changes.length < 2 ? cut : bytes.length));
    } catch (error) {
      if (!(error instanceof FormatError)) throw error;
    }
  });
  fc.assert(property, { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 200) });
}
