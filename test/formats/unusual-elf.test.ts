// ELF files that are valid, and unlike what a desktop linker makes.
import { describe, expect, test } from "vitest";
import { readElfSections } from "../../src/formats/elf/headers.ts";
import { readCompactRelocations, readRelocationSection } from "../../src/formats/elf/relocations.ts";
import { loadImage } from "../../src/formats/index.ts";
import { Reader } from "../../src/formats/reader.ts";
import { session } from "../support/engine.ts";
import { addressOf, emulatorFor, fuzz, read, roleAt, run, write } from "./tools.ts";

write(
  "hello.c",
  `int printf(const char *, ...);
  int table[300] = {1, 2, 3};
  int main(int count) { return printf("%d", table[count + 1] + table[count + 200]) < 0; }`,
);

const toC = (name) => session.loadBinary(read(name)).toC({ jobs: 1 });
const memoryOf = (bytes, options) => Buffer.concat(loadImage(bytes, options).regions.map((region) => region.bytes));

/** Where each program header of a little-endian file lies, and where its fields do. */
function segmentsOf(bytes) {
  const word = bytes[4] === 2 ? 8 : 4;
  const [size, count] = [30, 32].map((at) => bytes.readUInt16LE(at + 3 * word));
  return Array.from({ length: count }, (_, index) => {
    const at = bytes.readUInt32LE(24 + word) + index * size;
    const [fileSizeAt, sizeAt] = [at + 4 * word, at + 5 * word];
    const offset = bytes.readUInt32LE(at + word);
    return { type: bytes.readUInt32LE(at), offset, end: offset + bytes.readUInt32LE(fileSizeAt), fileSizeAt, sizeAt };
  });
}

test.each([
  ["mipsel-linux-gnu", "-no-pie -fno-pic", true],
  ["x86_64-linux-gnu", "-pie", true],
  ["arm-linux-gnueabihf", "-pie", false],
])("a file for %s that has lost its last zeros", async (triple, flags, mendsHeaders) => {
  run(`${triple}-gcc -O2 -w ${flags} hello.c -o cut`);
  const bytes = read("cut");
  const segments = segmentsOf(bytes);
  let end = Math.max(...segments.map((segment) => segment.end));
  while (bytes[end - 1] === 0) end--;
  if (!mendsHeaders) end = Math.max(end, (Math.max(...segments.map((segment) => segment.end)) & ~4095) + 1);
  for (const segment of segments) {
    if (mendsHeaders && segment.end > end) bytes.writeUInt32LE(Math.max(end - segment.offset, 0), segment.fileSizeAt);
  }
  if (!mendsHeaders) expect(() => loadImage(bytes.subarray(0, end))).toThrow("cut short");
  bytes.fill(0, ...(bytes[4] === 2 ? [40, 48] : [32, 36]));
  write("cut", bytes.subarray(0, end));
  write("again.c", (await toC("cut")).cCode);
  run(`${triple}-gcc -O2 -w -fwrapv -fno-strict-aliasing again.c -o again`);
  expect(run(`${emulatorFor(triple)}./again`)).toBe("3");
  fuzz(read("cut"));
});

test("PT_DYNAMIC needs no sizes", () => {
  run("gcc -O2 -w hello.c -o hello");
  const bytes = read("hello");
  const { imports, pointers, libraries } = loadImage(bytes);
  const { sizeAt, fileSizeAt } = segmentsOf(bytes).find(({ type }) => type === 2);
  for (const field of [sizeAt, fileSizeAt]) {
    bytes.writeUInt32LE(0, field);
    expect(loadImage(bytes)).toMatchObject({ imports, pointers, libraries, warnings: [] });
  }
});

test.each([
  ["link-time optimisation", ["gcc -O2 -w -flto -c hello.c -o file"]],
  ["link-time optimisation", ["gcc -O2 -w -g -flto -c hello.c -o lto.o", "ar rc lto.a lto.o", "cp lto.a file"]],
  ["link-time optimisation", ["clang -O2 -w -flto --target=arm64-apple-macos -c hello.c -o file"]],
  ["--debug-file", ["gcc -g -w hello.c -o hello", "objcopy --only-keep-debug hello file"]],
  ["--debug-file", ["gcc -g -w -c hello.c", "objcopy --only-keep-debug hello.o file"]],
  ["--debug-file", ["gcc -g -w -gsplit-dwarf -c hello.c", "cp hello.dwo file"]],
  ["x32", ["gcc -mx32 -w -c hello.c -o file"]],
  ["ILP32", ["aarch64-linux-gnu-gcc -mabi=ilp32 -w -fPIC -shared -nostdlib hello.c -o file"]],
])("the refusal names %s: %j", (cause, commands) => {
  for (const command of commands) run(command);
  expect(() => loadImage(read("file"))).toThrow(cause);
});

test("objects with data alone, with both kinds of code, or for x32 by name, load", () => {
  write("data.c", "int table[2] = {1, 2};");
  write("empty.c", "");
  run("gcc -g -c data.c empty.c");
  expect(loadImage(read("data.o")).symbols).toMatchObject([{ name: "table" }]);
  expect(loadImage(read("empty.o")).symbols).toEqual([]);
  run("gcc -w -flto -ffat-lto-objects -c hello.c");
  expect(loadImage(read("hello.o")).symbols).toContainEqual(expect.objectContaining({ name: "main" }));
  run("gcc -w -mx32 -c hello.c");
  expect(loadImage(read("hello.o"), { languageId: "x86:LE:64:default" }).warnings).toEqual([
    expect.stringContaining("x32"),
  ]);
});

describe("CREL", () => {
  test("a table that LLVM 19 made", () => {
    const table = new Reader(Buffer.from("1fc70c0801b0090d01dc760c70", "hex"), "", { wordSize: 8 });
    expect(readCompactRelocations(table)).toEqual([
      { address: 0x640n, type: 1, symbol: 8, addend: 0x4b0n },
      { address: 0x648n, type: 1, symbol: 9, addend: 12n },
      { address: 0x650n, type: 1, symbol: 9, addend: -4n },
    ]);
  });

  function leb(value, isSigned) {
    const rest = value >> 7n;
    const isLast = isSigned ? BigInt.asIntN(7, value) === value : rest === 0n;
    return isLast ? [Number(value & 127n)] : [Number(value & 127n) | 128, ...leb(rest, isSigned)];
  }

  /** Rewrites each table of a little-endian object, with the addends of 32-bit x86 moved into it. */
  function compacted(original, type) {
    const bytes = Buffer.from(original);
    const file = readElfSections(original);
    const word = file.reader.wordSize;
    for (const [index, section] of file.sections.entries()) {
      if (!section.name.startsWith(".rel")) continue;
      const relocations = readRelocationSection(file, section).sort((a, b) => Number(a.address - b.address));
      let last = [0n, 0n, 0n, 0n];
      const entries = relocations.flatMap(({ address, symbol, type, addend }) => {
        const place = file.sections[section.info].offset + Number(address);
        const fields = [address, BigInt(symbol), BigInt(type), addend ?? BigInt(original.readInt32LE(place))];
        if (addend === null) bytes.writeInt32LE(0, place);
        const [step, ...changes] = fields.map((field, at) => field - last[at]);
        last = fields;
        return [...leb(step * 8n + 7n), ...changes.flatMap((change) => leb(change, true))];
      });
      bytes.set([...leb(BigInt(relocations.length * 8 + 4)), ...entries], section.offset);
      bytes.writeUInt32LE(type, original.readUInt32LE(24 + 2 * word) + index * (16 + 6 * word) + 4);
    }
    return bytes;
  }

  test.each(["x86_64", "i686", "aarch64"])("relocates as the ordinary form does: %s", (processor) => {
    run(`${processor}-linux-gnu-gcc -O2 -w -fno-pic -c hello.c`);
    const bytes = read("hello.o");
    expect(memoryOf(compacted(bytes, 0x40000014))).toEqual(memoryOf(bytes));
    expect(() => loadImage(compacted(bytes, 0x40000077))).toThrow(/"\.rela?\.text.*unknown form.*0x40000077/);
    fuzz(compacted(bytes, 0x40000014));
  });
});

test.each(["thumb", "arm"])("relative moves and short jumps are relocated as the linker does it: %s", (mode) => {
  write(
    "moves.s",
    `.syntax unified; .arch armv7-a; .${mode}; .globl start, near; .type near, %function
    start: movw r0, :lower16:(far + 4 - (1f + 4)); movt r0, :upper16:(far + 4 - (1f + 4))
    1: add r0, pc; .if ${Number(mode === "thumb")}; beq.n near; b.n near; .endif
    .section .text.near, "ax"; .balign 4; near: bx lr
    .bss; .space 0x23450; .globl far; far: .space 8`,
  );
  run("arm-linux-gnueabihf-as moves.s -o moves.o");
  expect(run("readelf -rW moves.o")).toMatch(mode === "thumb" ? /THM_MOVW_PREL_NC.*JUMP8.*JUMP11/s : /ARM_MOVT_PREL/);
  const image = loadImage(read("moves.o"));
  const zeros = image.sections.find(({ name }) => name === ".bss").address.toString(16);
  run(`arm-linux-gnueabihf-ld moves.o -Ttext=0x100000 -Tbss=0x${zeros} -e start -o moves`);
  run("arm-linux-gnueabihf-objcopy -O binary -j .text moves moves.bin");
  const linked = read("moves.bin");
  expect([...image.regions[0].bytes.subarray(0, linked.length)]).toEqual([...linked]);
});

describe("an entry point that is no C library's", () => {
  write(
    "board.c",
    `extern int data_start[], data_end[], data_values[];
    int speed = 0x5eed, ticks;
    __attribute__((noinline)) int main(void) { return ticks += speed++; }
    __attribute__((noinline)) void schedule(int (*task)(void), int times) { while (times--) *(volatile int *)0x4000f000 = task(); }
    void on_reset(void) {
      for (volatile int *to = data_start, *from = data_values; to < data_end; ) *to++ = *from++;
      *(volatile int *)0x40003000 = 0xabcd;
      schedule(main, *(volatile int *)0x40003004);
      for (;;) ;
    }
    __attribute__((section(".vectors"), used)) void *const vectors[16] = {(void *)0x20001000, on_reset};`,
  );
  write(
    "board.ld",
    `ENTRY(on_reset) PHDRS { text PT_LOAD; data PT_LOAD; }
    SECTIONS {
      .text 0x08000000 : { KEEP(*(.vectors)) *(.text*) . = ALIGN(4); } :text
      data_values = .;
      .data 0x20000000 : AT(data_values) { data_start = .; *(.data*) *(.sdata*) data_end = .; } :data
      .bss 0x20008000 (NOLOAD) : { *(.bss*) *(.sbss*) } :NONE
      /DISCARD/ : { *(.ARM.exidx*) }
    }`,
  );

  test.each(["thumbv7em-none-eabi", "thumbv6m-none-eabi -s", "riscv32 -mno-relax"])(
    "firmware for %s",
    async (flags) => {
      run(`clang --target=${flags} -Os -w -fno-pic -nostdlib -fuse-ld=lld -T board.ld board.c -o board`);
      const image = loadImage(read("board"));
      expect([image.warnings, roleAt(image, 0x20008000n)]).toEqual([[], "zeros"]);
      const { cCode } = await toC("board");
      expect(cCode).toMatch(/0x40003000\w* = 0xabcd/);
      expect(cCode.match(/0x5eed|24301|237, 94/g), "the data, and its copy in flash").toHaveLength(2);
      fuzz(read("board"));
    },
  );

  test.each([
    "clang --target=thumbv7em-none-eabi -fuse-ld=lld -nostdlib -T board.ld",
    "gcc -nostartfiles -DHOSTED -Wl,-e,on_reset",
  ])("a function that a stripped entry point hands on is not main: %s", async (compiler) => {
    write(
      "tasks.c",
      `int puts(const char *);
      __attribute__((noipa, noinline)) void clock(int rate) {
        *(volatile int *)0x40003000 = rate;
      #ifdef HOSTED
        puts("on");
      #endif
      }
      __attribute__((noipa, noinline)) void start(void (*task)(void)) { *(void *volatile *)0x40003004 = task; for (;;) ; }
      void blink(void) { *(volatile int *)0x40003008 = 1; }
      void on_reset(void) { clock(0xabcd); start(blink); }`,
    );
    run(`${compiler} -O0 -s -w -fno-builtin tasks.c -o tasks`);
    const { cCode } = await toC("tasks");
    expect(cCode).toMatch(/\((0xabcd|43981)\b/);
    expect(cCode).not.toContain("main");
  });

  test("musl's entry point hands main on through a helper", async () => {
    write(
      "crt.c",
      `int __libc_start_main(), main(); void _init(void) {}
      __attribute__((used)) static void start_c(long *top) { __libc_start_main(main, *top, top + 1, _init, 0, 0); }
      __asm__(".globl _start; _start: mov %rsp, %rdi; lea _DYNAMIC(%rip), %rsi; and $-16, %rsp; call start_c");`,
    );
    run("gcc -O2 -w -s -nostartfiles crt.c hello.c -o musl");
    expect((await toC("musl")).cCode).toMatch(/^int main\(.*\)\n\{[^}]*printf/m);
  });

  test("a program with its own _start builds again as its head says", async () => {
    write(
      "bare.c",
      `void exit(int); int printf(const char *, ...); int base;
      __attribute__((noinline)) int main(void) { return printf("%d", base + 2) < 0; }
      void _start(void) { base = 40; exit(main()); }`,
    );
    run("aarch64-linux-gnu-gcc -O2 -nostartfiles bare.c -o bare");
    const { cCode } = await toC("bare");
    write("this.c", cCode);
    run(`aarch64-linux-gnu-gcc ${/ {5}cc (.*)/.exec(cCode)[1]}`);
    expect(run(`${emulatorFor("aarch64-linux-gnu")}./program`)).toBe("42");
  });
});

test.each(["gcc -shared -s", "gcc -c", "clang -shared", "aarch64-linux-gnu-gcc -c"])(
  "indirect functions from `%s` keep their names",
  async (command) => {
    write(
      "picked.c",
      `static int triple(int x) { return 3 * x; }
      static void *pick(void) { return triple; }
      static int next(int x) { return x + 1; }
      static void *pick_next(void) { return next; }
      int scale(int) __attribute__((ifunc("pick"))), scale_too(int) __attribute__((ifunc("pick")));
      __attribute__((visibility("hidden"))) int step(int) __attribute__((ifunc("pick_next")));
      int both(int x) { return step(x) * 100; }`,
    );
    write(
      "user.c",
      `int scale(int), scale_too(int), both(int), printf(const char *, ...);
      int main(void) { printf("%d", scale(2) + scale_too(10) + both(4)); }`,
    );
    run(`${command} -O2 -fPIC picked.c -o picked`);
    expect(session.loadBinary(read("picked")).imports.filter(({ name }) => /^s/.test(name))).toEqual([]);
    expect(addressOf(loadImage(read("picked")), "scale_resolver")).toBeGreaterThan(0n);
    write("again.c", (await toC("picked")).cCode);
    for (const compiler of ["gcc", "clang"]) {
      run(`${compiler} -O2 again.c user.c -o again`);
      expect(run("./again")).toBe("536");
    }
  },
);
