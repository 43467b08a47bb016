import { deflateSync } from "node:zlib";
import { expect, test } from "vitest";
import { inflate } from "../../src/browser/inflate.ts";
import { openCatalog } from "../../src/node/runtime-data.ts";
import { read, run, write } from "../formats/tools.ts";
import { session } from "../support/engine.ts";

write("late.c", "int other(int); int first(int x) { int kept = other(x); return other(kept) + kept; }");
const build = (flags) => run(`gcc -O2 -g -shared -fPIC -nostdlib ${flags} late.c -o late.so`);

test.each([1, 2])("damage that only a function's analysis meets is reported, on %i threads", async (jobs) => {
  build("");
  write("short", "x");
  run("objcopy --update-section .debug_loclists=short late.so");
  const binary = session.loadBinary(read("late.so"));
  expect(binary.warnings).toEqual([]);
  const { warnings } = await binary.toC({ jobs });
  expect(warnings).toMatchObject([{ code: "debug_information", message: expect.stringContaining("loclists") }]);
  expect(binary.warnings).toEqual(warnings);
});

test("a compressed section is unpacked no further than it states", () => {
  build("-gz");
  const bytes = read("late.so");
  const start = Number.parseInt(/\.debug_info +\w+ +\w+ (\w+).* C /.exec(run("readelf -SW late.so"))[1], 16);
  bytes.writeBigUInt64LE(20n, start + 8);
  expect(session.loadBinary(bytes).warnings).toMatchObject([
    { message: expect.stringContaining("larger than the 20 bytes that it states") },
  ]);
});

test("Node and browsers unpack up to the size that they are given", () => {
  const catalog = openCatalog();
  const packed = deflateSync(Buffer.alloc(100_000, 7));
  for (const unpack of [inflate, (...given) => catalog.inflate(...given)]) {
    expect(Buffer.alloc(100_000, 7).equals(unpack(packed, 100_000))).toBe(true);
    expect(() => unpack(packed, 99_999)).toThrow(RangeError);
    expect(() => unpack(packed.subarray(0, 50), 100_000)).toThrow();
  }
  const large = 257 << 20;
  expect(catalog.inflate(deflateSync(Buffer.alloc(large), { level: 1 }), large).length).toBe(large);
});
