import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { loadImage } from "../../src/formats/index.ts";
import { realBinary } from "../support/real-binaries.ts";
import { fuzz, run, write } from "./tools.ts";

const SLOW = { timeout: 120_000 };

function listed(option, pattern) {
  return [...run(`llvm-objdump --macho ${option} built`).matchAll(pattern)];
}

test.each(["mach-o-x64", "mach-o-arm64", "mach-o-x64-c++", "mach-o-arm64-c++"])(
  "%s from Apple's linker agrees with llvm-objdump",
  SLOW,
  (name) => {
    const bytes = readFileSync(realBinary(name));
    write("built", bytes);
    const image = loadImage(bytes);
    expect(image).toMatchObject({ format: "mach-o", kind: "library", isPositionIndependent: true, warnings: [] });

    // The indirect symbol table, which we do not read, names every stub and slot.
    const indirect = listed("--indirect-symbols", /^(0x\w+) +\d+ _?(\S+)$/gm);
    expect(indirect.length).toBeGreaterThan(5);
    for (const [, text, symbol] of indirect) {
      const pointer = image.pointers.get(BigInt(text));
      const expected = image.symbols.find((candidate) => candidate.name === symbol)?.address ?? symbol;
      expect(image.stubs.get(BigInt(text)) ?? pointer?.name ?? pointer?.address).toBe(expected);
    }
    const exports = listed("--exports-trie", /^(0x\w+) +_(\S+)/gm).map(
      ([, address, symbol]) => `${symbol} ${BigInt(address)}`,
    );
    expect(
      image.symbols
        .filter(({ isExported }) => isExported)
        .map((symbol) => `${symbol.name} ${symbol.address}`)
        .sort(),
    ).toEqual(exports.sort());
    const starts = listed("--function-starts", /^([0-9a-f]{16})$/gm).map(([, address]) => BigInt(`0x${address}`));
    expect(image.codeRanges.map(({ address }) => address)).toEqual(starts);
    const rebased = listed("--rebase", / (0x\w+) +pointer/g).map(([, place]) => BigInt(place));
    expect(rebased.filter((place) => !image.pointers.has(place))).toEqual([]);
    expect(Math.min(exports.length, starts.length, rebased.length), "llvm-objdump's lists are read").toBeGreaterThan(0);
    expect(image.codeRanges.some(({ hasHandlers }) => hasHandlers)).toBe(name.endsWith("c++"));
    if (!name.endsWith("c++")) fuzz(bytes);
  },
);

test("a universal binary lists its architectures", SLOW, () => {
  const slices = ["mach-o-x64", "mach-o-arm64"].map((name) => readFileSync(realBinary(name)));
  const header = Buffer.alloc(48);
  const entry = (slice, offset) => [slice.readUInt32LE(4), 0, offset, slice.length, 0];
  const words = [0xcafebabe, 2, ...entry(slices[0], 48), ...entry(slices[1], 48 + slices[0].length)];
  for (const [index, word] of words.entries()) header.writeUInt32BE(word, 4 * index);
  const bytes = Buffer.concat([header, ...slices]);
  expect(() => loadImage(bytes)).toThrow('--member: "x86_64", "arm64"');
  expect(loadImage(bytes, { member: "arm64" }).pointers).toEqual(loadImage(slices[1]).pointers);
  expect(loadImage(bytes, { languageId: "x86:LE:64:default" }).pointers).toEqual(loadImage(slices[0]).pointers);
});

/** An executable with one segment, whose chain holds a rebase and then a binding. */
function chainedFile(pointerFormat, rebaseTarget) {
  const bytes = Buffer.alloc(0x400);
  const put = (at, ...words) => {
    for (const [index, word] of words.entries()) bytes.writeUInt32LE(word, at + 4 * index);
  };
  put(0, 0xfeedfacf, 0x100000c, 0, 2, 2, 88, 0x200000);
  put(32, 0x19, 72, 0, 0, 0, 0, 0, 1, 0x400, 0, 0, 0, 0x400, 0, 3, 3);
  put(104, 0x80000034, 16, 0x300, 0x100);
  put(0x300, 0, 0x20, 0x60, 0x70, 1, 1, 0);
  put(0x320, 1, 8, 24, (pointerFormat << 16) | 0x4000, 0, 0, 0, (0x200 << 16) | 1);
  put(0x360, (1 << 9) | (1 << 8) | 0xfe);
  bytes.write("\0_puts", 0x370);
  bytes.writeBigUInt64LE((4n << 51n) | rebaseTarget, 0x200);
  bytes.writeBigUInt64LE((1n << 63n) | (5n << 24n), 0x210);
  return bytes;
}

test.each([
  [2, 0x100000180n],
  [6, 0x180n],
])("chained fixups of pointer format %i", (format, target) => {
  const image = loadImage(chainedFile(format, target));
  expect([...image.pointers]).toEqual([
    [0x100000200n, { kind: "address", address: 0x100000180n }],
    [0x100000210n, { kind: "import", name: "puts", addend: 5n }],
  ]);
  expect(image.imports).toMatchObject([{ name: "puts", isWeak: true, library: null }]);
  expect(() => loadImage(chainedFile(1, target))).toThrow("arm64e");
  fuzz(chainedFile(format, target));
});

test.each([
  ["x86-64", 0x1000007, [4, 42], 16],
  ["x86-64, after another state and wrapped", 0x1000007, [5, 2, 0, 0, 7, 44, 4, 42], 16],
  ["arm64", 0x100000c, [6, 68], 32],
])("LC_UNIXTHREAD gives the entry point: %s", (_, processor, headers, counter) => {
  const bytes = Buffer.alloc(0x400);
  const size = 8 + 4 * headers.length + 4 * headers.at(-1);
  const header = [0xfeedfacf, processor, 0, 2, 2, 72 + size, 0, 0];
  const segment = [0x19, 72, 0, 0, 0, 0, 0, 1, 0x400, 0, 0, 0, 0x400, 0, 5, 5, 0, 0];
  const words = [...header, ...segment, 5, size, ...headers];
  for (const [index, word] of words.entries()) bytes.writeUInt32LE(word, 4 * index);
  bytes.writeBigUInt64LE(0x100000300n, 4 * words.length + 8 * counter);
  expect(loadImage(bytes)).toMatchObject({ entryAddress: 0x100000300n, symbols: [] });
  fuzz(bytes);
});
