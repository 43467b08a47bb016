import { expect, test } from "vitest";
import { Op } from "../../src/pcode/opcode.ts";
import { EXTENSIONS, FLOAT, FLOAT_EXTENSIONS, FLOAT_TO_INTEGER, INTEGER, MEMORY, VECTOR } from "./aarch64-forms.ts";
import { differences, liftHex } from "./lockstep.ts";

const machine = {
  language: "AARCH64:LE:64:v8A",
  triple: "aarch64-linux-gnu",
  qemu: "qemu-aarch64",
  argument: "x0",
  header: ".arch armv8.6-a+crypto+sha3+fp16+fp16fml",
  enter: `mov x10, x0; add x9, x0, #128; ldp x0, x1, [x10]; ldp x2, x3, [x10, #16]
    ldp q0, q1, [x10, #32]; ldp q2, q3, [x10, #64]; cmp x2, x3`,
  leave: `stp x0, x1, [x10]; stp x2, x9, [x10, #16]; stp q0, q1, [x10, #32]; stp q2, q3, [x10, #64]
    cset w0, mi; cset w1, eq; stp w0, w1, [x10, #96]; cset w0, cs; cset w1, vs; stp w0, w1, [x10, #104]; ret`,
};

test("integer, vector and memory instructions do what they do under qemu", () => {
  expect(differences(machine, [...INTEGER, ...VECTOR, ...MEMORY, ...FLOAT_TO_INTEGER])).toEqual([]);
}, 60_000);

test("float instructions do what they do under qemu", () => {
  expect(differences(machine, FLOAT, { hasFloats: true })).toEqual([]);
}, 60_000);

test("checksums, cryptography, dot products, half and complex floats do what they do under qemu", () => {
  expect.soft(differences(machine, EXTENSIONS)).toEqual([]);
  expect.soft(differences(machine, FLOAT_EXTENSIONS, { hasFloats: true })).toEqual([]);
}, 60_000);

test.each([
  ["brk", "007d20d4", [Op.TRAP]],
  ["mrs x0, tpidr_el0", "40d03bd5", [Op.THREAD_POINTER, Op.COPY]],
  ["svc", "010000d4", [Op.CALLOTHER, Op.COPY]],
])("%s", (_, hex, opcodes) => {
  expect(liftHex(machine.language, hex).map(({ opcode }) => opcode)).toEqual(opcodes);
});
