import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { loadImage } from "../../src/formats/index.ts";
import { realBinary } from "../support/real-binaries.ts";
import { addressOf, fuzz, read, roleAt, run, write } from "./tools.ts";

const SLOW = { timeout: 120_000 };

function listed(option, pattern) {
  return [...run(`llvm-readobj ${option} built`).matchAll(pattern)].map((match) => match[1]);
}

test.each([
  ["pe-x86", "x86:LE:32:default"],
  ["pe-x64", "x86:LE:64:default"],
  ["pe-arm64-c++", "AARCH64:LE:64:v8A"],
])("%s from MSVC agrees with llvm-readobj", SLOW, (name, languageId) => {
  const bytes = readFileSync(realBinary(name));
  write("built", bytes);
  const image = loadImage(bytes);
  expect(image).toMatchObject({ format: "pe", kind: "library", languageId, compilerSpec: "windows", warnings: [] });
  const base = BigInt(listed("--file-headers", /ImageBase: (\w+)/g)[0]);

  const imports = listed("--coff-imports", /Symbol: (\S+) \(/g);
  expect(imports.length).toBeGreaterThan(50);
  expect(image.imports.map((entry) => entry.name)).toEqual(imports);
  const slots = [...image.pointers]
    .filter(([, pointer]) => pointer.kind === "import")
    .map(([slot]) => roleAt(image, slot));
  expect(slots).toEqual(imports.map(() => "slots"));
  const exports = listed("--coff-exports", /RVA: (\w+)/g).map((relative) => base + BigInt(relative));
  expect(exports.length).toBeGreaterThan(0);
  expect(image.symbols.map(({ address }) => address).sort()).toEqual(exports.sort());
  const relocated = listed("--coff-basereloc", /(?:DIR64|HIGHLOW)\s+Address: (\w+)/g);
  expect(relocated.length).toBeGreaterThan(10);
  expect(relocated.filter((relative) => !image.pointers.has(base + BigInt(relative)))).toEqual([]);

  // llvm-readobj 14 crashes on the x64 file's unwind codes.
  const dump = name === "pe-x64" ? run("x86_64-w64-mingw32-objdump -p built") : "";
  const starts = dump
    ? [...dump.matchAll(/^ \w{16}:\t(\w{16}) \w{16} \w{16}$/gm)].map(([, start]) => BigInt(`0x${start}`))
    : listed("--unwind", /RuntimeFunction \{\s+Function: .*?(0x\w+)/g).map(BigInt);
  expect(starts.length > 0, "only 32-bit x86 has no unwind tables").toBe(name !== "pe-x86");
  // An ARM64 entry that goes on with the frame of the one before it is joined to that.
  const entries = name === "pe-arm64-c++" ? run("llvm-readobj --unwind built").split("RuntimeFunction {").slice(1) : [];
  const joined = new Set(
    entries.flatMap((entry, at) => {
      const size = BigInt(/FunctionLength: (\d+)/.exec(entries[at - 1] ?? "")?.[1] ?? 0);
      return /end_c|Fragment: Yes/.test(entry) && starts[at - 1] + size === starts[at] ? [starts[at]] : [];
    }),
  );
  expect(image.codeRanges.map(({ address }) => address)).toEqual(
    starts.filter((start) => !image.stubs.has(start) && !joined.has(start)),
  );
  const chained = [...dump.matchAll(/\(rva: \w+\): (\w+) - \w+\n.*CHAININFO/g)].map(([, start]) =>
    BigInt(`0x${start}`),
  );
  expect(chained.length > 0).toBe(name === "pe-x64");
  expect(image.codeRanges.filter(({ isFragment }) => isFragment).map(({ address }) => address)).toEqual(
    expect.arrayContaining(chained),
  );
  fuzz(bytes);
});

test("a MinGW library's symbols, thunks, ordinals and TLS callbacks", SLOW, () => {
  write("other.def", "LIBRARY other.dll\nEXPORTS\nnumbered @7 NONAME\n");
  write(
    "own.c",
    `int puts(const char *), numbered(void); static int hidden = 1;
    __declspec(dllexport) int *pointer = &hidden;
    __declspec(dllexport) int greet(void) { return puts("hello") + numbered(); }`,
  );
  run("x86_64-w64-mingw32-dlltool -d other.def -l other.a");
  run("x86_64-w64-mingw32-gcc -O1 -shared own.c other.a -o built.dll");
  const image = loadImage(read("built.dll"));
  expect(image.symbols.filter(({ isExported }) => isExported)).toMatchObject([
    { name: "greet", kind: "function" },
    { name: "pointer", kind: "data" },
  ]);
  expect(image.pointers.get(addressOf(image, "pointer"))).toEqual({
    kind: "address",
    address: addressOf(image, "hidden"),
  });
  const thunkOf = (name) =>
    image.stubs.get(BigInt(`0x${new RegExp(`(\\w+) T ${name}\\n`).exec(run("llvm-nm built.dll"))[1]}`));
  expect([thunkOf("puts"), thunkOf("numbered")]).toEqual(["puts", "other_ordinal_7"]);
  expect(image.initializers).toContain(addressOf(image, "__dyn_tls_init"));
  expect(() => loadImage(read("built.dll").subarray(0, 2000))).toThrow(/section ".text".*cut short/);
});

test("delay imports and x86 names", SLOW, () => {
  write("late.def", "LIBRARY late.dll\nEXPORTS\nlate\n");
  write(
    "delay.c",
    "int late(void); int __stdcall __delayLoadHelper2(void *a, void *b) { return 0; } int start(void) { return late() + 1; }",
  );
  run("llvm-dlltool -m i386 -d late.def -l late.lib");
  run("clang --target=i686-windows-msvc -c delay.c -o delay.obj");
  run(
    "lld-link /entry:start /subsystem:console /safeseh:no /debug:symtab /delayload:late.dll delay.obj late.lib /out:delay.exe",
  );
  const image = loadImage(read("delay.exe"));
  expect(image).toMatchObject({ kind: "executable", entryAddress: addressOf(image, "start"), libraries: ["late.dll"] });
  expect([...image.stubs.values()]).toEqual(["late"]);
});

test.each([
  ["x86_64", 12],
  ["aarch64", 8],
])("an empty or damaged unwind entry costs only itself: %s", (processor, size) => {
  const functions = [1, 2, 3, 4].map((n) => `int f${n}(int (*g)(void)) { return g() + ${n}; }`);
  write("four.c", functions.join("\n"));
  run(`clang --target=${processor}-windows-msvc -O1 -c four.c -o four.obj`);
  run("lld-link /dll /noentry /nodefaultlib /opt:noref four.obj /out:built");
  const bytes = read("built");
  const whole = loadImage(bytes).codeRanges;
  expect(whole).toHaveLength(4);
  const table = Number(listed("--sections", /\.pdata[^}]*?PointerToRawData: (\w+)/g)[0]);
  bytes.fill(0, table, table + size);
  expect(loadImage(bytes)).toMatchObject({ codeRanges: whole.slice(1), warnings: [] });
  bytes.writeUInt32LE(0x7000000, table + 2 * size - 4);
  expect(loadImage(bytes)).toMatchObject({
    codeRanges: whole.slice(2),
    warnings: [expect.stringContaining("ignored the unwind entry")],
  });
});
