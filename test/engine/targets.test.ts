// Soft-float code, 64-bit PowerPC and MIPS, the compressed MIPS instruction sets, and DLLs that MinGW has linked.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { compileAgain, runProgram, scratch, session } from "../support/engine.ts";

const sourceOf = (name) => join(import.meta.dirname, "targets", name);
const [original, text, rebuilt] = ["original", "rebuilt.c", "rebuilt"].map((file) => join(scratch, file));

async function decompiled(file) {
  const { cCode, isComplete, warnings } = await session.loadBinary(readFileSync(file)).toC({ jobs: 1 });
  expect(isComplete, warnings.map(({ message }) => message).join("\n")).toBe(true);
  writeFileSync(text, cCode);
  return cCode;
}

function compiled(command, source, output = original) {
  const [compiler, ...flags] = command.split(" ");
  execFileSync(compiler, ["-O2", ...flags, "-xc", "-", "-o", output], { input: source });
  return output;
}

test.each([
  ["mixed.c", "arm-linux-gnueabi", "-O2"],
  ["near-helpers.c", "arm-linux-gnueabi", "-O1"],
  ["mixed.c", "powerpc64le-linux-gnu", "-O3"],
  ["mixed.c", "powerpc64-linux-gnu", "-O2"],
  ["mixed.c", "mips64el-linux-gnuabi64", "-O2"],
])(
  "%s does the same when rebuilt for %s",
  async (name, triple, level) => {
    execFileSync(`${triple}-gcc`, [level, "-s", "-fPIE", "-pie", sourceOf(name), "-o", original]);
    const cCode = await decompiled(original);
    // No helper is among the functions.
    const countIn = (code, start) => code.match(start)?.length ?? 0;
    const defined = countIn(cCode, /^(?!static inline).*\)\n\{/gm);
    expect(defined).toBe(1 + countIn(readFileSync(sourceOf(name), "utf8"), /^APART/gm));
    compileAgain(triple, [text, "-o", rebuilt, "-lm"]);
    expect(runProgram(triple, rebuilt)).toBe(runProgram(triple, original));
  },
  60_000,
);

const CUBE = `double pow(double, double), atof(const char *);
double cube(const char *s) { return pow(atof(s), 3.0); }
int is_small(double a, double b) { return a * b < 2.5; }
float mean(float sum, int count) { return sum / count; }`;
const LIBRARY = "-fPIC -shared -nostdlib -fuse-ld=lld";

test.each([
  `clang --target=armv7a-linux-gnueabi -mfloat-abi=softfp ${LIBRARY}`,
  "clang --target=thumbv6m-none-eabi -c",
  `clang --target=riscv32-linux-gnu -march=rv32imac -mabi=ilp32 -mno-relax ${LIBRARY}`,
  "riscv64-linux-gnu-gcc -march=rv64imac -mabi=lp64 -c",
  "riscv64-linux-gnu-gcc -march=rv32imafc -mabi=ilp32f -c",
  "mips-linux-gnu-gcc -msoft-float -fPIC -shared -nostdlib",
  "mipsel-linux-gnu-gcc -msoft-float -c",
  "powerpc-linux-gnu-gcc -msoft-float -fPIC -shared -nostdlib",
])("floats travel in integer registers, and helpers are operators: %s", async (command) => {
  const cCode = await decompiled(compiled(command, CUBE));
  expect(cCode).toMatch(/pow\(atof\(\w+\), 3\.0\)/);
  expect(cCode).toContain("a1 * a2 < 2.5");
  expect(cCode).toMatch(/^double cube\(/m);
  expect(cCode).not.toMatch(/__aeabi_|df[23]/);
});

test("a helper that the file names is left out, and verify computes it", async () => {
  const source = "double mix(double a, long long b, long long c) { return a > 0 ? a / 3 : b % c; }";
  const file = compiled("arm-linux-gnueabi-gcc -fPIC -shared -nostartfiles", source);
  const cCode = await decompiled(file);
  expect(cCode).toContain("a1 / 3.0");
  expect(cCode).toMatch(/ % /);
  expect(cCode).not.toContain("aeabi");
  const { functions } = await session.loadBinary(readFileSync(file)).verify();
  expect(functions.map(({ verdict }) => verdict)).toEqual(["agreed"]);
});

const STIR = `static unsigned state;
static __attribute__((noinline)) unsigned stir(unsigned x) { return state = state * 33 + x / (state | 1); }
unsigned gather(unsigned a, unsigned b, unsigned (*last)(unsigned)) {
  switch (a % 7) { case 0: b++; case 1: b *= 5; break; case 2: b ^= 9; case 3: b = stir(b); break; case 5: b <<= 3; }
  return last(stir(a) + stir(b) * a);
}`;
const DRIVER = `#include <stdio.h>
unsigned gather(unsigned, unsigned, unsigned (*)(unsigned));
static unsigned half(unsigned x) { return x / 2; }
int main(void) { for (int i = 0; i < 20; i++) printf("%x\\n", gather(i * 77 + i / 2, i, half)); }`;

test.each(["-mips16 -s", "-mips16", "-mmicromips -s"])("MIPS code built with %s", async (flags) => {
  const triple = "mipsel-linux-gnu";
  await decompiled(compiled(`${triple}-gcc ${flags} -fPIC -shared -nostartfiles`, STIR));
  const driver = compiled(`${triple}-gcc -c`, DRIVER, join(scratch, "driver.o"));
  compileAgain(triple, [text, driver, "-o", rebuilt]);
  compiled(`${triple}-gcc ${driver}`, STIR);
  expect(runProgram(triple, rebuilt)).toBe(runProgram(triple, original));
});

test("a DLL keeps its own DllMain and constructors, and loses MinGW's start-up code", async () => {
  const library = join(scratch, "library.dll");
  execFileSync("x86_64-w64-mingw32-gcc", ["-O2", "-s", "-shared", sourceOf("library.c"), "-o", library]);
  const cCode = await decompiled(library);
  expect(cCode).toMatch(/^u?int32_t DllMain\(.*\)\n\{[^}]*41/m);
  expect(cCode.match(/constructor\(/g)).toHaveLength(1);
  expect(cCode.match(/^\{$/gm)).toHaveLength(5);
  compileAgain("x86_64-w64-mingw32", ["-shared", text, "-o", library]);
}, 30_000);

test("the nop that Windows wants after a last call does not make its function void", async () => {
  const source = "unsigned long long strlen(const char *); long long rest(const char *s) { return strlen(s + 1); }";
  const cCode = await decompiled(compiled("clang --target=x86_64-w64-mingw32 -O0 -c", source));
  expect(cCode).toMatch(/return strlen\(/);
});
