import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { loadImage } from "../../src/formats/index.ts";
import { Memory } from "../../src/pcode/memory.ts";
import { addressOf, fuzz, read, roleAt, run, TRIPLES, write } from "./tools.ts";

write(
  "one.c",
  `extern int puts(const char *), other(int);
  extern char *optarg, *tzname[2];
  __thread int counter = 3;
  int table[4] = {1, 2, 3, 4};
  static int hidden;
  int *middle = &table[2], *local = &hidden;
  char **outside = &tzname[1];
  char *zone(void) { return tzname[0]; }
  __attribute__((constructor)) static void early(void) { hidden = other(1); }
  __attribute__((destructor)) static void late(void) { hidden = 2; }
  __attribute__((noinline)) int own(int x) { return x + counter + table[x]; }
  int main(int count) { puts(optarg); return own(count) + other(count); }`,
);
write("two.c", `extern int puts(const char *), rand(void); int other(int x) { return x ? puts("two") : rand() + 1; }`);

function build(compiler, flags) {
  run(`${compiler} -O2 -w ${flags} one.c two.c -o built`);
  return read("built");
}

function withoutSectionHeaders(bytes) {
  return bytes[4] === 2 ? Buffer.from(bytes).fill(0, 40, 48) : Buffer.from(bytes).fill(0, 32, 36);
}

/** The stubs that objdump names, as [address, name]. */
function labelledStubs(triple) {
  const labels = run(`${triple}-objdump -d built`).matchAll(
    /^(\w+) <(?:\S+plt_(?:pic|call)32\.(\w+)\S*|(\w+)@plt)>:/gm,
  );
  return [...labels].map(([, address, powerPcName, name]) => [BigInt(`0x${address}`), powerPcName ?? name]);
}

function expectStubs(image, triple) {
  // objdump takes the trampoline of thread-local descriptors for an entry.
  const labelled = labelledStubs(triple).filter(([, name]) => name !== "counter");
  for (const [address, name] of labelled) {
    const isOwn = image.symbols.some((symbol) => symbol.name === name);
    expect(image.stubs.get(address), name).toBe(isOwn ? addressOf(image, name) : name);
    expect(roleAt(image, address), name).toBe("stubs");
  }
  expect([...image.stubs.values()]).toContain("puts");
  const isLabelled = !triple.startsWith("mips") && !/\.plt +NOBITS/.test(run("readelf -S built"));
  if (isLabelled) expect(labelled.length).toBeGreaterThan(1);
}

describe.each(TRIPLES)("%s", (triple) => {
  test.each([`${triple}-gcc`, `clang --target=${triple}`])("a library from %s", (compiler) => {
    const bytes = build(compiler, "-fPIC -shared -nostartfiles -Wl,-soname,libone.so");
    const before = Buffer.from(bytes);
    const image = loadImage(bytes);
    expect(bytes.equals(before)).toBe(true);
    expect(image).toMatchObject({ kind: "library", soname: "libone.so", isPositionIndependent: true, warnings: [] });
    expect(image.libraries).toContain("libc.so.6");
    expectStubs(image, triple);

    const wordSize = bytes[4] * 4;
    const at = (name) => addressOf(image, name);
    expect(image.pointers.get(at("middle"))).toEqual({ kind: "address", address: at("table") + 8n });
    expect(new Memory(image.regions).readInteger(at("middle"), wordSize, bytes[5] === 2)).toBe(at("table") + 8n);
    expect(image.pointers.get(at("local"))).toEqual({ kind: "address", address: at("hidden") });
    expect(image.pointers.get(at("outside"))).toEqual({ kind: "import", name: "tzname", addend: BigInt(wordSize) });
    const slots = [...image.pointers].filter(([slot]) => roleAt(image, slot) === "slots").map(([, pointer]) => pointer);
    expect(slots).toContainEqual({ kind: "import", name: "optarg", addend: 0n });
    expect(slots).toContainEqual({ kind: "address", address: at("table") });
    expect(slots).toContainEqual(expect.objectContaining({ kind: "thread-local", name: null, offset: 0n }));
    expect(image.imports.find(({ name }) => name === "puts")).toMatchObject({ kind: "function", library: "libc.so.6" });
    expect([image.initializers, image.finalizers]).toEqual([[at("early")], [at("late")]]);
    expect(image.threadLocal).toMatchObject({ size: 4, initialSize: 4, threadOffset: null });
    expect(image.fixedRegisters.has("gp")).toBe(triple.startsWith("mips"));

    const bare = loadImage(withoutSectionHeaders(bytes));
    expect(bare.warnings).toEqual([expect.stringContaining("no section headers")]);
    expect(bare.pointers).toEqual(image.pointers);
    expect(bare.codeRanges).toEqual(image.codeRanges);
    expect([...bare.stubs.values()]).toContain("puts");
    expect(addressOf(bare, "own")).toBe(at("own"));
    if (!compiler.startsWith("clang")) fuzz(bytes);
  });

  test.each(["-fpie -pie", "-fno-pie -no-pie"])("an executable built with %s", (flags) => {
    const image = loadImage(build(`${triple}-gcc`, flags));
    expect(image).toMatchObject({ kind: "executable", warnings: [], isPositionIndependent: flags === "-fpie -pie" });
    expect(image.entryAddress).toBe(BigInt(/Entry point address: +(\w+)/.exec(run("readelf -h built"))[1]));
    expectStubs(image, triple);
    const copied = [...run("readelf -rW built").matchAll(/_COPY +\w+ +(\w+)/g)].map((match) => match[1]);
    expect(
      image.imports
        .filter(({ copy }) => copy)
        .map(({ name }) => name)
        .sort(),
    ).toEqual(copied.sort());
    expect(image.symbols.map(({ name }) => name)).not.toContain("optarg");
    const gp = /^(\w+) \w (?:_gp|__global_pointer\$)$/m.exec(run("llvm-nm built"));
    expect(image.fixedRegisters.get("gp")).toBe(gp ? BigInt(`0x${gp[1]}`) : undefined);
  });
});

test("packed relocations and branch-protected stubs", () => {
  const image = loadImage(build("x86_64-linux-gnu-gcc", "-fPIC -shared -Wl,-z,pack-relative-relocs,-z,ibtplt"));
  expect(run("readelf -S built")).toMatch(/\.relr\.dyn.*\.plt\.sec/s);
  expect(image.pointers.get(addressOf(image, "local"))).toEqual({
    kind: "address",
    address: addressOf(image, "hidden"),
  });
  expectStubs(image, "x86_64-linux-gnu");
});

test.each(["aarch64-linux-gnu", "arm-linux-gnueabihf"])("Android's packed relocations for %s", (triple) => {
  write(
    "many.c",
    `extern int outside[]; static int own[4]; int *table[] = {${"own + 1, ".repeat(20)} outside, outside + 2, own};`,
  );
  const pointersOf = (packing) => {
    run(
      `clang --target=${triple} -fuse-ld=lld -nostdlib -fPIC -shared -Wl,--pack-dyn-relocs=${packing} many.c -o many.so`,
    );
    const { pointers, symbols } = loadImage(read("many.so"));
    const start = addressOf({ symbols }, "table");
    const relative = (pointer) =>
      pointer.kind === "address" ? pointer.address - addressOf({ symbols }, "own") : pointer;
    return new Map([...pointers].map(([at, pointer]) => [at - start, relative(pointer)]));
  };
  const expected = pointersOf("none");
  expect(expected.size).toBe(23);
  expect(pointersOf("android+relr,--use-android-relr-tags")).toEqual(expected);
  expect(pointersOf("android")).toEqual(expected);
  fuzz(read("many.so"));
});

test("a compressed kernel module is named as such", () => {
  expect(() => loadImage(gzipSync(build("x86_64-linux-gnu-gcc", "-r")))).toThrow(
    "compressed with gzip: unpack it first",
  );
});

test("calls into a PowerPC BSS PLT", () => {
  const image = loadImage(build("powerpc-linux-gnu-gcc", "-fPIC -shared -mbss-plt"));
  const call = /<main>:.*?\tbl +(\w+) <(?!main)/s.exec(run("powerpc-linux-gnu-objdump -d built"));
  expect(image.stubs.get(BigInt(`0x${call[1]}`))).toBe("puts");
});

test("PowerPC stubs of -fpic code", () => {
  expectStubs(loadImage(build("powerpc-linux-gnu-gcc", "-fpic -shared")), "powerpc-linux-gnu");
});

test("a static executable's indirect functions and unwind table", () => {
  const image = loadImage(build("x86_64-linux-gnu-gcc", "-static"));
  expect([...image.stubs.values()]).toContain("strlen");
  expect(image.imports.find(({ name }) => name === "strlen").indirect.resolver).toBe(
    addressOf(image, "strlen_resolver"),
  );
  const frames = [...run("readelf -wf built").matchAll(/pc=(\w+)\.\.(\w+)/g)].map(
    ([, from, to]) => `${BigInt(`0x${from}`)} ${BigInt(`0x${to}`)}`,
  );
  expect(image.codeRanges.map(({ address, size }) => `${address} ${address + BigInt(size)}`).sort()).toEqual(
    frames.sort(),
  );
});

test("versions, cold parts and handlers of a stripped library", () => {
  write("versions", "V1 { global: check; local: *; };");
  write(
    "cold.c",
    `void abort(void), drop(int *); int get(void);
    int check(int x) { __attribute__((cleanup(drop))) int y = get(); if (y < x) abort(); return get() + x; }`,
  );
  run(
    "x86_64-linux-gnu-gcc -O2 -fexceptions -fPIC -shared -nostartfiles -s -Wl,--version-script=versions cold.c -o built",
  );
  const image = loadImage(read("built"));
  expect(image.symbols).toMatchObject([{ name: "check", version: "V1", isExported: true }]);
  expect(image.codeRanges).toMatchObject([
    { isFragment: true },
    { address: addressOf(image, "check"), isFragment: false, hasHandlers: true },
  ]);
});

test("damage is named", () => {
  const bytes = build("x86_64-linux-gnu-gcc", "-fPIC -shared");
  const changed = (at, value) => Buffer.from(bytes).fill(value, at, at + 1);
  expect(() => loadImage(new Uint8Array(0))).toThrow("empty");
  expect(() => loadImage(bytes.subarray(0, 30))).toThrow(/the ELF header.*cut short/);
  expect(() => loadImage(bytes.subarray(0, 5000))).toThrow(/segment \d.*cut short/);
  expect(() => loadImage(changed(4, 7))).toThrow("EI_CLASS is 7");
  expect(() => loadImage(changed(57, 0xff))).toThrow("e_phnum");
  expect(() => loadImage(changed(18, 0xee))).toThrow(/e_machine is 238.*--language-id/);
  const firstSectionAddress = Number(bytes.readBigUInt64LE(40)) + 64 + 16;
  expect(loadImage(changed(firstSectionAddress + 3, 1)).warnings).toEqual([expect.stringContaining("contradicts")]);
});
