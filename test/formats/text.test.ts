import { describe, expect, test } from "vitest";
import { loadImage, parseHexDump } from "../../src/formats/index.ts";
import { fuzz, read, run, TRIPLES, write } from "./tools.ts";

function spellings(text) {
  return [
    Buffer.from(text),
    Buffer.from(`\ufeff${text}`),
    Buffer.from(`\ufeff${text}`, "utf16le"),
    Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
    Buffer.from(text, "utf16le"),
    Buffer.from(`\n${text}`.replaceAll("\n", "\r\n\r\n")),
    Buffer.from(text.toUpperCase()),
    Buffer.from(text.toLowerCase()),
  ];
}

describe("hex dumps", () => {
  test.each([
    "55 48 e5\n",
    "5548\ne5",
    "\\x55\\x48\\xe5",
    'code = b"\\x55\\x48\\xe5"',
    "0x55, 0x48, 0xe5",
    "unsigned char code[] = {\n  0x55, 0x48, // push\n  0xe5\n};",
    "00000000: 5548 e5                                  UH.\n",
    "00000000  55 48 e5                                          |UH.|\n00000003\n",
    "0000000000001000 <f>:\n    1000:\t55                   \tpush   %rbp\n    1001:\t48 e5 \tadd\n",
    "    1000: 55 48 e5                     \tbad\n",
  ])("%j", (text) => {
    for (const bytes of spellings(text)) expect([...parseHexDump(bytes)]).toEqual([0x55, 0x48, 0xe5]);
    fuzz(Buffer.from(text), parseHexDump);
  });

  test("lines that a dump leaves out come back, and its text column is not read", () => {
    const row = "61 62 20 63 64 20 7c 65  66 20 20 31 32 20 33 34  |ab cd |ef  12 34|";
    const bytes = parseHexDump(`00000000  ${row}\n*\n00000030\n`);
    expect(Buffer.from(bytes).toString()).toBe("ab cd |ef  12 34".repeat(3));
    expect([...parseHexDump("00000000: 6162 6364  abcd\n")]).toEqual([...Buffer.from("abcd")]);
  });

  test.each(TRIPLES)("objdump -d of %s", (triple) => {
    write("f.c", "long long f(long long x) { return x * 0x123456789abcLL + 7; }");
    run(`${triple}-gcc -O2 -c f.c -o f.o`);
    run("llvm-objcopy -O binary -j .text f.o f.bin");
    expect(Buffer.from(parseHexDump(run(`${triple}-objdump -dz f.o`)))).toEqual(read("f.bin"));
  });

  test.each([
    ["55\n4g", 'line 2: "g"'],
    ["55\n\n488", "line 3: .*odd number"],
    ["0x1234", "not one byte"],
    ["55 \x1b[0m", "u001b"],
    ["00000000: 5548  UH\n00000010: 55  U", "line 2: the address is 0x10"],
    ["00000000: 5548  UH\n*\nffffffff0: 55  U", "larger than"],
    ["   0:\td65f03c0 \tret", "byte order"],
    ["0000000 4855 e589\n0000004", "hexdump -C"],
    ["\n", "no bytes"],
  ])("%j is refused", (text, message) => expect(() => parseHexDump(text)).toThrow(new RegExp(message)));
});

describe("firmware", () => {
  write(
    "firmware.c",
    `void reset(void) { for (;;); } void other(void) { for (;;); } void tick(void) {} void uart(void) {}
    __attribute__((section(".vectors"))) void *const vectors[] = { (void *)0x20001000, reset, other, other, other, [15] = tick, 0, uart };`,
  );
  write("firmware.ld", "ENTRY(reset) SECTIONS { .text 0x8004000 : { *(.vectors) *(.text) } }");
  run(
    "arm-linux-gnueabihf-gcc -mthumb -fno-pie -static -nostdlib -Wl,--build-id=none -T firmware.ld firmware.c -o firmware",
  );
  const linked = loadImage(read("firmware"));
  const convert = (format) => {
    run(`arm-linux-gnueabihf-objcopy -O ${format} firmware converted`);
    return read("converted");
  };

  test.each(["ihex", "srec", "binary"])("a Cortex-M vector table in %s", (format) => {
    const bytes = convert(format);
    const names = { reset: "Reset", other: "Default", tick: "SysTick", uart: "IRQ1" };
    const handlers = linked.symbols
      .filter(({ name }) => name in names)
      .map(({ name, address }) => ({ name: `${names[name]}_Handler`, address }));
    expect(handlers).toHaveLength(Object.keys(names).length);
    for (const spelling of format === "binary" ? [bytes] : spellings(bytes.toString())) {
      const image = loadImage(spelling);
      expect(image).toMatchObject({
        languageId: "ARM:LE:32:Cortex",
        entryAddress: linked.entryAddress,
        symbols: handlers,
      });
      expect(image.regions.map(({ address, bytes }) => [address, Buffer.from(bytes)])).toEqual([
        [0x8004000n, convert("binary")],
      ]);
    }
    fuzz(bytes);
  });

  test.each([
    [":0100000055AA\n:0100010055AA\n:00000001FF", "line 2: the checksum is 0xaa, but should be 0xa9"],
    [":0100000055AA\n:01000100x5A9\n:00000001FF", 'line 2: "x"'],
    [":0100000055AA\n:0100000056A9\n:00000001FF", "line 2: another record"],
    [":0100000055AA\n", "cut short"],
    [":0100000055AA\n:00000001FF", "--language-id"],
    ["S104000055A6\n\nS104000155A6", "line 3: the checksum"],
    ["Dear reader,\n", "is text"],
  ])("%j is refused", (text, message) => expect(() => loadImage(Buffer.from(text))).toThrow(message));

  test("bare bytes need a language", () => {
    const bytes = Uint8Array.of(0x31, 0xc0, 0xc3);
    expect(() => loadImage(bytes)).toThrow("--language-id");
    const image = loadImage(bytes, { languageId: "x86:LE:64:default", baseAddress: 0x1000n });
    expect(image).toMatchObject({ format: "raw", entryAddress: 0x1000n, regions: [{ address: 0x1000n, size: 3 }] });
  });
});
