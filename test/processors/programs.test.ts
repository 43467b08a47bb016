// Real compiler output for the smaller processors, run as corrected p-code, against the same C on this machine.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { waitingWindow } from "../../src/processors/sparc/windows.ts";
import { codeMemory, targetFor } from "./lockstep.ts";
import { initialState, RETURN_ADDRESS, runFunction } from "./run-pcode.ts";

const SOURCE = join(import.meta.dirname, "checksum.c");
const BASE = 0x1000n;
const STACK = 0x800n;
const SIZES = [1, 2, 4, 4, 4, 2, 4];
const INPUTS = [
  [3, 0x1234, 0x89abcdef, 0x01234567, 0xdeadbeef, 0xfff0, 1],
  [0x80, 0x807f, 0x7fffffff, 0x80000000, 0, 0x7fff, 0x55555555],
  [0xff, 0xffff, 0xffff0000, 0xffff0000, 7, 0xffff, 0xffffffff],
  [101, 0x0100, 0x00010000, 0x0000ffff, 9, 0x00ff, 0],
  [0, 0, 0, 1, 0, 1, 0x80000000],
];

let folder = "";
/** The smallest processors leave products and quotients to a library that Clang lacks. */
const KINDS = { integers: "-DINTEGERS", plain: "-DNO_PRODUCTS", floats: "-DWITH_FLOATS" };
const expected = {};
const run = (command, ...rest) =>
  execFileSync(command.split(" ")[0], [...command.split(" ").slice(1), ...rest], { cwd: folder, encoding: "utf8" });

beforeAll(() => {
  folder = mkdtempSync(join(tmpdir(), "flatline-"));
  const input = INPUTS.map((values) => values.join(" ")).join("\n");
  for (const [kind, flags] of Object.entries(KINDS)) {
    run(`gcc -DON_HOST ${flags} -o host`, SOURCE);
    expected[kind] = execFileSync(join(folder, "host"), { input, encoding: "utf8" }).trim().split("\n").map(BigInt);
  }
});
afterAll(() => rmSync(folder, { recursive: true }));

const linked =
  (compiler, linker, ...libraries) =>
  (level) => {
    run(`${compiler} ${level} -ffreestanding -fno-pic -fno-stack-protector -c -o code.o`, SOURCE);
    run(`${linker} -e checksum -o code code.o`, ...libraries);
    run("llvm-objcopy -O binary -j .text -j .rodata code code.bin");
    return /^(\w+) T checksum$/m.exec(run("llvm-nm code"))[1];
  };
const byGcc = (compiler, ...libraries) =>
  linked(compiler, `${compiler} -nostdlib -static -Wl,-Ttext=0x1000,--build-id=none`, ...libraries);
const byClang = (options) => linked(`clang ${options}`, "ld.lld -Ttext=0x1000");

function bySdcc(level) {
  run(`sdcc -mz80 --no-std-crt0 --code-loc 0x1000 ${level} -o code.ihx`, SOURCE);
  run("llvm-objcopy -I ihex -O binary code.ihx code.bin");
  return /^DEF _checksum 0x(\w+)/m.exec(readFileSync(join(folder, "code.noi"), "utf8"))[1];
}

function callWith(target, code, entry, values, options) {
  const { abi, language } = target;
  const state = initialState(target, code, entry);
  const integer = (size) => ({ kind: "int", size, isSigned: false });
  const parameters = SIZES.map((size) => ({ type: integer(size) }));
  const placement = abi.defaultConvention.place({ returnType: integer(4), parameters, isVariadic: false });
  const varnodeOf = ({ register, offset, size }) =>
    register ?? language.varnode(language.dataSpace, STACK + BigInt(offset), size);
  const shiftOf = ({ location, offset }, size) =>
    BigInt(8 * (language.isBigEndian ? size - offset - varnodeOf(location).size : offset));
  state.write(abi.stackPointer, STACK);
  if (abi.returnAddress !== null) state.write(varnodeOf(abi.returnAddress), RETURN_ADDRESS);
  for (const [index, { pieces }] of placement.parameters.entries()) {
    for (const piece of pieces) {
      if (piece.extension === "zero") state.write(varnodeOf(piece.container), 0n);
      state.write(varnodeOf(piece.location), BigInt(values[index]) >> shiftOf(piece, SIZES[index]));
    }
  }
  runFunction(target, code, entry, state, options);
  expect(state.read(abi.stackPointer) - STACK).toBe(BigInt(placement.stackPop));
  return placement.result.pieces.reduce(
    (sum, piece) => sum | (state.read(varnodeOf(piece.location)) << shiftOf(piece, 4)),
    0n,
  );
}

const LEVELS = ["-O0", "-Os"];

test.each([
  ["ARM:LE:32:Cortex", byClang("--target=thumbv6m-none-eabi"), LEVELS, "plain"],
  ["ARM:LE:32:Cortex", byClang("--target=thumbv7m-none-eabi"), ["-O2"]],
  ["RISCV:LE:32:default", byClang("--target=riscv32 -march=rv32imc -mno-relax"), LEVELS],
  ["TI_MSP430:LE:16:default", byClang("--target=msp430"), LEVELS, "plain"],
  ["avr8:LE:16:default", byGcc("avr-gcc -mmcu=avr5", "-lgcc"), LEVELS],
  ["avr8:LE:16:atmega256", byGcc("avr-gcc -mmcu=avr6", "-lgcc"), ["-O2"]],
  ["68000:BE:32:default", byGcc("m68k-linux-gnu-gcc"), LEVELS, "floats"],
  ["sparc:BE:32:default", byGcc("sparc64-linux-gnu-gcc -m32 -mcpu=v8"), LEVELS, "floats"],
  ["sparc:BE:64:default", byGcc("sparc64-linux-gnu-gcc"), LEVELS, "floats"],
  ["z80:LE:16:default", bySdcc, ["--max-allocs-per-node 100"]],
])(
  "compiled C gives its own result on %s",
  (languageId, build, levels, kind = "integers") => {
    const target = targetFor(languageId);
    const kept = languageId.startsWith("sparc") ? waitingWindow(target.language) : [];
    for (const level of levels) {
      const entry = BigInt(`0x${build(`${level} ${KINDS[kind]}`)}`);
      const code = codeMemory(BASE, readFileSync(join(folder, "code.bin")));
      const options = { kept, lifted: new Map() };
      const results = INPUTS.map((values) => callWith(target, code, entry, values, options));
      expect(results, level).toEqual(expected[kind]);
    }
  },
  60_000,
);
