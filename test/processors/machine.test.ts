// Instructions that a program may not run: their C must be complete, compile, and hold the same instructions again.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { compileAgain, decompile, scratch, session } from "../support/engine.ts";

/** The C of a library with one function, and the code that it compiles to. */
async function rebuild(triple, header, lines, end) {
  const [source, library, text, rebuilt] = ["f.s", "f.so", "f.c", "rebuilt.so"].map((name) => join(scratch, name));
  writeFileSync(source, `${header}\n.text\n.globl f\n.type f, %function\nf:\n${lines.join("\n")}\n${end}\n`);
  execFileSync(`${triple}-gcc`, ["-shared", "-nostdlib", "-Wl,-z,noexecstack", source, "-o", library]);
  const result = await session.loadBinary(readFileSync(library)).toC({ jobs: 1 });
  writeFileSync(text, result.cCode);
  compileAgain(triple, ["-shared", "-fPIC", "-Wl,-z,defs", text, "-o", rebuilt]);
  const options = triple.startsWith("x86") ? ["-Mintel"] : [];
  return { ...result, code: execFileSync(`${triple}-objdump`, ["-d", ...options, rebuilt], { encoding: "utf8" }) };
}

test.each([
  [
    "x86_64-linux-gnu",
    ".intel_syntax noprefix",
    "ret",
    "cli|mov rax, cr3|invlpg [rdi]|clwb [rdi]|lgdt [rsi]|rdtsc|in al, dx|out 0x80, al|xor ecx, ecx|wrmsr|sti|hlt",
  ],
  ["aarch64-linux-gnu", "", "ret", "msr daifset, 2|dc civac, x0|tlbi vae1is, x1|dsb sy|isb|mrs x0, sctlr_el1|wfi"],
  [
    "arm-linux-gnueabihf",
    ".syntax unified; .thumb",
    "bx lr",
    "cpsid i|mcr p15, 0, r0, c7, c5, 0|mrrc p15, 1, r0, r1, c14",
  ],
  ["riscv64-linux-gnu", "", "ret", "csrrc a0, mstatus, a0|sfence.vma a1|fence.i|wfi|fadd.d fa0, fa0, fa1, rup"],
  ["mips-linux-gnu", ".set mips32r2", "jr $31", "mfc0 $2, $12|mtc0 $2, $12|cache 1, 4($4)|synci 0($4)|wait"],
  ["powerpc-linux-gnu", "", "blr", "dcbst 0, 3|icbi 3, 4|eieio|mfmsr 3|mtmsr 3"],
])("the instructions of %s that act on the machine stay", async (triple, header, end, list) => {
  const lines = list.split("|");
  const { isComplete, code } = await rebuild(triple, header, lines, end);
  expect(isComplete).toBe(true);
  const mnemonics = lines.map((line) => line.split(" ")[0]);
  expect(mnemonics.filter((mnemonic) => !code.includes(`\t${mnemonic}`))).toEqual([]);
});

test.each([
  ["aarch64-linux-gnu", ".arch armv8.2-a+sve", "ptrue p0.s|ld1w z0.s, p0/z, [x0]|st1w z0.s, p0, [x1]"],
  ["i686-linux-gnu", "", "mov 4(%esp), %eax|vrcp14ps (%eax), %zmm0|vmovups %zmm0, (%eax)"],
])("an opaque instruction on vectors is flagged, and its C links for %s", async (triple, header, list) => {
  const { isComplete, cCode } = await rebuild(triple, header, list.split("|"), "ret");
  expect(isComplete).toBe(false);
  expect(cCode).toMatch(/opaque_\w+\(.*\)\n\{\n {4}__builtin_trap\(\);/);
});

test.each([
  ["a default that is set for it", "89f0 0fbcc7 c3", /return !a1 \? a2 : trailing_zeros32\(a1\);/],
  ["a register that holds nothing", "0fbdc7 83f01f c3", /\(u?int32_t a1\)\s+\{\s+return leading_zeros32\(a1\);/],
  ["a value that is not 0", "85ff 7406 0fbcf7 89f0 c3 31c0 c3", /\(u?int32_t a1\)/],
])("a bit scan with %s", (_, hex, expected) => {
  expect(decompile(hex).functionCode).toMatch(expected);
});

test("a cast that changes the x87's rounding for itself leaves the arithmetic plain", () => {
  // fld [esp+4]; fmul st0, st0; fnstcw [esp+4]; or [esp+5], 12; fldcw [esp+4]; fistp [esp+8]; fldcw [esp+4]
  const hex = "d9442404 d8c8 d97c2404 804c24050c d96c2404 db5c2408 d96c2404 8b442408 c3";
  expect(decompile(hex, { languageId: "x86:LE:32:default" }).cCode).not.toMatch(/x87_control|_multiply/);
});

test("a write of the control register in a delay slot stays", () => {
  const { functionCode } = decompile("03e00008 44c4f800", {
    languageId: "MIPS:BE:32:default",
    compilerSpec: "default",
  });
  expect(functionCode).toContain("write_fcsr(a1);");
});
