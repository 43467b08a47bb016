import { describe, expect, test } from "vitest";
import { loadImage } from "../../src/formats/index.ts";
import { session } from "../support/engine.ts";
import { addressOf, emulatorFor, fuzz, read, run, TRIPLES, write } from "./tools.ts";

const BASE = 0x30000000n;
const SIZE = 0x80000;

write(
  "subject.c",
  `extern int imported(void), outside[];
  int common, table[4] = {1, 2, 3, 4}, *middle = &table[2], *third = &outside[3];
  static short hidden[20000] = {[19999] = 5};
  static const char *const words[] = {"zero", "one"};
  int seven(void) { return 7; }
  __attribute__((noinline)) static int twice(int x) { return 2 * x + hidden[19999]++; }
  int (*volatile chosen)(int) = twice;
  __attribute__((noinline)) int pick(int x) {
    switch (x) {
      case 0: return twice(table[1]);
      case 1: return *middle + common++;
      case 2: return words[common & 1][1];
      case 3: return imported() * 3;
      case 4: return outside[1] + *third;
      case 5: return chosen(9) + 1;
      default: return 0;
    }
  }
  int all(void) { int sum = 0; for (int i = 0; i < 7; i++) sum = sum * 3 + pick(i); return sum; }`,
);
const EXPECTED = [9, 3, 110, 21, 0x202, 25, 0].reduce((sum, value) => sum * 3 + value);

write(
  "runner.c",
  `#include <stdio.h>
  #include <stdlib.h>
  #include <sys/mman.h>
  int main(int count, char **words) {
    char *memory = mmap((void *)${BASE}, ${SIZE}, 7, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0);
    if (fread(memory, 1, ${SIZE}, fopen("memory", "rb")) != ${SIZE}) return 1;
    printf("%d", ((int (*)(void))atol(words[1]))());
  }`,
);

/** All of memory, with `seven` copied over the imported function and 0x101 in each element of the imported array. */
function memoryOf(image, isBigEndian) {
  const memory = Buffer.alloc(SIZE);
  for (const { address, bytes } of image.regions) memory.set(bytes, Number(address - BASE));
  const [stub] = [...image.stubs].find(([, name]) => name === "imported");
  const seven = Number(addressOf(image, "seven") - BASE) & ~1;
  memory.copy(memory, Number(stub - BASE), seven, seven + 16);
  const outside = Number(image.imports.find(({ name }) => name === "outside").copy.address - BASE);
  return memory.fill(Buffer.from(isBigEndian ? [0, 0, 1, 1] : [1, 1, 0, 0]), outside, outside + 16);
}

describe.each(TRIPLES)("%s", (triple) => {
  const builds = [
    `${triple}-gcc -fPIC`,
    `${triple}-gcc -fno-pic -ffunction-sections`,
    `clang --target=${triple} -fPIC`,
  ];
  test("a relocated object runs", { timeout: 60_000 }, () => {
    run(`${triple}-gcc runner.c -o runner`);
    const emulator = emulatorFor(triple);
    for (const compiler of builds) {
      run(`${compiler} -O2 -fcommon -c subject.c -o subject.o`);
      const bytes = read("subject.o");
      const image = loadImage(bytes, { baseAddress: BASE });
      expect(image).toMatchObject({ kind: "object", warnings: [] });
      expect(image.pointers.get(addressOf(image, "third"))).toEqual({ kind: "import", name: "outside", addend: 12n });
      write("memory", memoryOf(image, bytes[5] === 2));
      expect(run(`${emulator}./runner ${addressOf(image, "all")}`), compiler).toBe(String(EXPECTED));
    }
    write("small.c", "extern int g(int), v; int *p = &v; int f(int x) { return g(x) + v; }");
    run(`${builds[0]} -O2 -c small.c -o small.o`);
    fuzz(read("small.o"));
  });
});

test("a relocation that is not supported is refused", () => {
  write("size.s", "movl $other@SIZE, %eax");
  run("x86_64-linux-gnu-gcc -c size.s");
  expect(() => loadImage(read("size.o"))).toThrow(/relocation type 32 .*"other".*link the object first/);
});

test("a 32-bit RISC-V object is relocated as the linker does it", () => {
  write("rv32.c", "int table[9]; int get(int x) { return table[x]; } int put(int x) { return table[3] = get(x); }");
  run("clang --target=riscv32 -mno-relax -c rv32.c");
  const image = loadImage(read("rv32.o"), { baseAddress: 0x80000000n });
  run(`ld.lld rv32.o -Ttext=0x80000000 -Tbss=0x${addressOf(image, "table").toString(16)} -e get -o rv32`);
  const [{ size }] = image.sections;
  const linked = loadImage(read("rv32")).regions.find(({ address }) => address === 0x80000000n);
  expect([...image.regions[0].bytes.subarray(0, size)]).toEqual([...linked.bytes.subarray(0, size)]);
});

test.each(["gnu", "bsd"])("a member of a %s archive", (format) => {
  write("a.c", "int first(void) { return 1; }");
  write("a_name_longer_than_the_field.c", "int second(void) { return 2; }");
  run("x86_64-linux-gnu-gcc -c a.c a_name_longer_than_the_field.c");
  run(`llvm-ar --format=${format} rc ${format}.a a.o a_name_longer_than_the_field.o`);
  const bytes = read(`${format}.a`);
  expect(() => loadImage(bytes)).toThrow('--member: "a.o", "a_name_longer_than_the_field.o"');
  expect(loadImage(bytes, { member: "a_name_longer_than_the_field.o" }).symbols).toMatchObject([{ name: "second" }]);
  fuzz(bytes, (damaged) => loadImage(damaged, { member: "a.o" }));
});

test("a kernel module's call of the tracing hook leaves nothing behind", () => {
  write("module.c", "int (*hook)(int, int); int hooked(int value) { return hook(value, 9) + 1; }");
  run("gcc -c -O2 -mcmodel=kernel -fno-pic -pg -mfentry -mindirect-branch=thunk-extern module.c");
  expect(session.loadBinary(read("module.o")).decompileFunction("hooked").functionCode).toMatch(
    /\(a1, 9(, a\d)*\) \+ 1/,
  );
});
