import { expect, test } from "vitest";
import { session, X86 } from "../support/engine.ts";

const CASES = 5000;

test("a switch of thousands of cases keeps its last", () => {
  // mov edi, edi; cmp edi, 4999; ja other; jmp [rdi*8 + 0x1020]; other: xor eax, eax; ret; last: mov eax, 77; ret
  const code = Buffer.from("89ff81ff871300007707ff24fd2010000031c0c3b84d000000c3".padEnd(64, "0"), "hex");
  const table = BigUint64Array.from({ length: CASES }, (_, at) => (at === CASES - 1 ? 0x1014n : 0x1011n));
  const memoryImage = Buffer.concat([code, Buffer.from(table.buffer)]);
  const result = session.decompileFunction({ memoryImage, baseAddress: 0x1000, functionAddress: 0x1000, ...X86 });
  expect(result.functionCode).toMatch(/4999\D+77/);
});
