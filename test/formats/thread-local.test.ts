import { expect, test } from "vitest";
import { loadImage } from "../../src/formats/index.ts";
import { addressOf, emulatorFor, fuzz, read, run, TRIPLES, write } from "./tools.ts";

const BASE = 0x30000000n;
const SIZE = 0x10000;

// It uses each model of access, and stands in for the loader's functions too.
write(
  "subject.c",
  `#define MODEL(name) __attribute__((tls_model(name))) __thread
  MODEL("global-dynamic") int general = 1;
  MODEL("initial-exec") int initial = 2;
  static MODEL("local-dynamic") int near = 3, zero;
  #ifdef __PIE__
  __thread long long wide __attribute__((aligned(32))) = 4;
  #else
  MODEL("initial-exec") long long wide __attribute__((aligned(32))) = 4;
  #endif
  static char *block;
  #if defined __mips__ || defined __powerpc__
  #define BIAS 0x8000
  #else
  #define BIAS 0
  #endif
  #ifdef __i386__
  #define __tls_get_addr __attribute__((regparm(1))) ___tls_get_addr
  #endif
  void *__tls_get_addr(long *index) { return block + index[1] + (index[0] == 1 ? BIAS : 1 << 20); }
  #ifdef __aarch64__
  __asm__(".globl describe; .type describe, %function; describe: ldr x0, [x0, 8]; ret");
  #endif
  __attribute__((noinline)) int sum(void) { return general + 10 * initial + 100 * near++ + 1000 * wide + zero++; }
  int all(char *start) { block = start; sum(); return sum(); }`,
);

// Its own block has the size and the alignment of the object's, and so the same place.
write(
  "runner.c",
  `#include <stdio.h>
  #include <stdlib.h>
  #include <string.h>
  #include <sys/mman.h>
  __thread char block[64] __attribute__((aligned(32)));
  int main(int count, char **words) {
    char *memory = mmap((void *)${BASE}, ${SIZE}, 7, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0);
    if (fread(memory, 1, ${SIZE}, fopen("memory", "rb")) != ${SIZE}) return 1;
    char *start = block + atol(words[3]);
    memcpy(start, (void *)atol(words[2]), atol(words[4]));
    printf("%d", ((int (*)(char *))atol(words[1]))(start));
  }`,
);

/** All of memory, with the slots filled as a loader would. */
function memoryOf(image, bytes, triple) {
  const memory = Buffer.alloc(SIZE);
  for (const region of image.regions) memory.set(region.bytes, Number(region.address - BASE));
  const size = 4 * bytes[4];
  const put = (address, value) => {
    const word = Buffer.from(
      BigInt.asUintN(8 * size, value)
        .toString(16)
        .padStart(2 * size, "0"),
      "hex",
    );
    memory.set(bytes[5] === 2 ? word : word.reverse(), Number(address - BASE));
  };
  for (const [slot, { kind, form, offset }] of image.pointers) {
    if (kind !== "thread-local") continue;
    if (form === "module") put(slot, 1n);
    if (form === "block-offset") put(slot, offset - (/mips|powerpc/.test(triple) ? 0x8000n : 0n));
    if (form === "thread-offset") put(slot, image.threadLocal.threadOffset + offset);
    if (form === "descriptor") put(slot, addressOf(image, "describe"));
    if (form === "descriptor") put(slot + 8n, image.threadLocal.threadOffset + offset);
  }
  return memory;
}

test.each(TRIPLES)("an object for %s with thread-local variables runs", { timeout: 60_000 }, (triple) => {
  run(`${triple}-gcc runner.c -o runner`);
  for (const flag of ["-fPIC", "-fPIE"]) {
    run(`${triple}-gcc ${flag} -O2 -c subject.c`);
    const bytes = read("subject.o");
    const image = loadImage(bytes, { baseAddress: BASE });
    const { address, size, alignment } = image.threadLocal;
    expect(alignment).toBe(32);
    expect(image.symbols.find(({ name }) => name === "general").kind).toBe("thread-local");
    // On x86 the block ends at the thread pointer; elsewhere it starts there.
    const start = /86/.test(triple) && size <= 32 ? 32 : 0;
    write("memory", memoryOf(image, bytes, triple));
    expect(run(`${emulatorFor(triple)}./runner ${addressOf(image, "all")} ${address} ${start} ${size}`), flag).toBe(
      "4422",
    );
  }
  if (triple === TRIPLES[0]) fuzz(read("subject.o"));
});

test("a thread-local variable of another file is an import", () => {
  write("other.c", "extern __thread int other; int get(void) { return other; }");
  run("x86_64-linux-gnu-gcc -c other.c");
  const image = loadImage(read("other.o"));
  expect(image.imports).toMatchObject([{ name: "other", kind: "thread-local", copy: null }]);
  expect([...image.pointers.values()]).toContainEqual({
    kind: "thread-local",
    form: "thread-offset",
    name: "other",
    offset: 0n,
  });
});
