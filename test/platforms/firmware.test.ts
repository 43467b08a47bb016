// Real compiler output for the smaller processors: decompiled, compiled again and verified.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { decompile, scratch, session } from "../support/engine.ts";

const SOURCE = join(import.meta.dirname, "firmware.c");
const DEVICE = "0x40004400";

function run(command, ...rest) {
  const [name, ...flags] = command.split(" ");
  execFileSync(name, [...flags, ...rest], { cwd: scratch });
}

function build(compiler, status, source = SOURCE) {
  run(`${compiler} -Os -ffreestanding -fno-pic -fno-stack-protector -DSTATUS=${status} -c -o firmware.o`, source);
  run(
    `${compiler.startsWith("clang") ? "ld.lld -Ttext=0xc000" : `${compiler} -nostdlib -static`} -e main -o firmware firmware.o`,
  );
  return session.loadBinary(readFileSync(join(scratch, "firmware")));
}

test.each([
  ["clang --target=thumbv7m-none-eabi", DEVICE, /volatile u?int8_t \*\)0x40004401/],
  ["clang --target=riscv32 -march=rv32imc -mno-relax", DEVICE, /volatile u?int8_t \*\)0x40004401/],
  ["m68k-linux-gnu-gcc", DEVICE, /volatile u?int8_t \*\)0x40004401/],
  ["sparc64-linux-gnu-gcc -m32", DEVICE, /volatile u?int8_t \*\)0x40004401/],
  ["avr-gcc -mmcu=atmega128", "0x2b", /#define UDR0 \(\*\(volatile uint8_t \*\)0x2c\).*UDR0 = 0;/s],
  ["clang --target=msp430", "0x20", /#define P1OUT \(\*\(volatile uint8_t \*\)0x21\).*P1OUT = 0;/s],
])("a driver built by %s keeps each access to its device", async (compiler, status, shown) => {
  const binary = build(compiler, status);
  const { cCode, isComplete } = await binary.toC();
  expect(isComplete).toBe(true);
  expect(cCode).toMatch(shown);
  writeFileSync(join(scratch, "again.c"), cCode);
  run(`${compiler} -O2 -ffreestanding -Werror=int-conversion -c again.c`);
  expect(await binary.verify()).toMatchObject({ agreed: 2, differed: 0 });
});

test("the driver agrees on the Z80", async () => {
  run("sdcc -mz80 --no-std-crt0 --code-loc 0x1000 -DSTATUS=0x4000 -o firmware.ihx", SOURCE);
  const starts = readFileSync(join(scratch, "firmware.noi"), "utf8");
  const symbols = ["put", "main"].map((name) => ({
    name,
    kind: "function",
    address: BigInt(new RegExp(`^DEF _${name} (\\w+)`, "m").exec(starts)[1]),
  }));
  const binary = session.loadBinary(readFileSync(join(scratch, "firmware.ihx")), {
    languageId: "z80:LE:16:default",
    symbols,
    declarations: "void put(char letter);",
  });
  expect(binary.decompileFunction("put").cCode).toMatch(/volatile u?int8_t \*\)0x4001/);
  expect(await binary.verify({ functions: ["put", "main"] })).toMatchObject({ agreed: 2, differed: 0 });
});

test("where data has a space of its own, a load does not read the code at that address", () => {
  const source = join(scratch, "long.c");
  writeFileSync(source, 'int main(void) { asm(".rept 300\\nnop\\n.endr"); return *(unsigned char *)STATUS; }');
  expect(build("avr-gcc -mmcu=atmega128", "0x120", source).decompileFunction("main").cCode).toMatch(/return \*/);
});

test("data at addresses that are too small to recognise has a warning", () => {
  const { warnings } = build("avr-gcc -mmcu=atmega128", "0x2b");
  expect(warnings.map(({ message }) => message).join()).toMatch(/does not define it/);
});

test("in bare memory, a load from a fixed address outside it is kept", () => {
  // mov eax, [0x40004400]; xor eax, eax; ret
  const { functionCode } = decompile("a1 00440040 31c0 c3", { languageId: "x86:LE:32:default" });
  expect(functionCode).toMatch(/\*\(volatile u?int32_t \*\)0x40004400U;/);
});

test.each([
  [
    "PowerPC:BE:64:default",
    "7c0802a6 f8010010 f821ff81 48000101 e8410028 e8620000 38210080 e8010010 7c0803a6 4e800020",
  ],
  [
    "PowerPC:LE:64:default",
    "a602087c 100001f8 81ff21f8 01010048 180041e8 000062e8 80002138 100001e8 a603087c 2000804e",
  ],
])("on %s the TOC pointer that is reloaded after a call is the one from before", (languageId, hex) => {
  const { warnings } = decompile(hex, { languageId, compilerSpec: "default" });
  expect(warnings.map(({ message }) => message).join()).toMatch(/reads r2\b/);
});
