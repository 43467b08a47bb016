import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch, session } from "../support/engine.ts";

const SOURCE = `
  .globl sum; .type sum, @function
  sum: .cfi_startproc
  lea table - 1(%rip), %rdx; xor %eax, %eax; mov $3, %ecx
  1: inc %rdx; add (%rdx), %al; dec %ecx; jnz 1b; ret
  .cfi_endproc
  .section .rodata; table: .byte 3, 4, 5
`;

test("a pointer one step before the first constant is not into the last function", async () => {
  const library = join(scratch, "sum.so");
  const flags = ["-shared", "-nostdlib", "-s", "-Wl,-z,noseparate-code,-z,noexecstack"];
  execFileSync("gcc", [...flags, "-xassembler", "-", "-o", library], { input: SOURCE });
  const { cCode } = await session.loadBinary(readFileSync(library)).toC();
  expect(cCode).toMatch(/rodata - 1/);
});
