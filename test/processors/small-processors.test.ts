import { expect, test } from "vitest";
import { execute, MachineState } from "../../src/pcode/machine.ts";
import { Op } from "../../src/pcode/opcode.ts";
import { liftHex, targetFor } from "./lockstep.ts";

const AVR = "avr8:LE:16:default";
const MSP430 = "TI_MSP430:LE:16:default";

function run(languageId, hex, registers) {
  const { language } = targetFor(languageId);
  const state = new MachineState(() => 0);
  for (const [name, value] of Object.entries(registers)) state.write(language.register(name), BigInt(value));
  return {
    ...execute(liftHex(languageId, hex), state, language.spaces),
    read: (name) => state.read(language.register(name)),
  };
}

test.each([
  ["SPARC's brnz tests its register before the slot", "sparc:BE:64:default", "0ac8400482102000", { g1: 1 }, 0x1010n],
  ["a SPARC call with restore in its slot is a jump", "sparc:BE:32:default", "4000001081e80000", {}, 0x1040n],
  ["AVR's sbrs skips a whole long instruction", AVR, "80ff0e940010", { R24: 1 }, 0x1006n],
])("%s", (_, languageId, hex, registers, target) => {
  expect(run(languageId, hex, registers)).toMatchObject({ kind: "jump", target });
});

test.each([
  [
    "SPARC's thunk adds the call's address",
    "sparc:BE:32:default",
    "40000003ae05e0040100000081c3e008ae03c017",
    "l7",
    0x1004n,
  ],
  [
    "the 68881 loads an extended immediate",
    "68000:BE:32:default",
    "f23c48003fff0000c000000000000000",
    "FP0",
    0x3fffc000000000000000n,
  ],
])("%s", (_, languageId, hex, register, value) => {
  expect(run(languageId, hex, {}).read(register)).toBe(value);
});

test("AVR's guarded write of the stack pointer is one copy", () => {
  const [only, ...rest] = liftHex(AVR, "0fb6f894debf0fbecdbf");
  expect([only.output, rest]).toEqual([targetFor(AVR).abi.stackPointer, []]);
});

test.each([
  ["ARM:LE:32:Cortex", "eff31080", "read_primask"],
  ["ARM:LE:32:Cortex", "80f31188", "write_basepri"],
  [AVR, "f894", "disable_interrupts"],
  [AVR, "8fbf", "write_SREG"],
  [MSP430, "32d2", "enable_interrupts"],
  [MSP430, "32d0f000", "set_status_bits"],
  [MSP430, "024c", "write_SR"],
])("on %s, %s is the effect %s", (languageId, hex, name) => {
  const { inputs } = liftHex(languageId, hex).find(({ opcode }) => opcode === Op.CALLOTHER);
  expect(targetFor(languageId).language.userOps[Number(inputs[0].offset)]).toBe(name);
});

test.each([
  ["bfclr d1{0:8}", "ecc10008", { D1: 0x12345678 }, "D1", 0x345678n],
  ["bfset d1{8:8}", "eec10208", { D1: 0x12345678 }, "D1", 0x12ff5678n],
  ["bfchg d1{8:4}", "eac10204", { D1: 0x12345678 }, "D1", 0x12c45678n],
  ["lsl.b #1,d0", "e308", { D0: 0x40 }, "VF", 0n],
  ["subx.l d0,d5", "9b80", { D5: 0x80000000, XF: 1 }, "VF", 1n],
  ["addx.l d0,d5", "db80", { D5: 0x7fffffff, XF: 1 }, "VF", 1n],
])("the 68020's %s", (_, hex, registers, name, value) => {
  expect(run("68000:BE:32:default", hex, registers).read(name)).toBe(value);
});

test("a bit field that the data gets wrong has no p-code", () => {
  expect(liftHex("68000:BE:32:default", "e9d0011e")).toBeNull();
});

test.each([
  ["69", (operand) => operand],
  ["e9", (operand) => operand ^ 0xff],
])("the 6502's sum with carry, opcode %s", (opcode, addend) => {
  const edges = [0, 1, 0x7f, 0x80, 0xff];
  const signed = (byte) => (byte << 24) >> 24;
  for (const [A, operand, C] of edges.flatMap((a) => edges.flatMap((b) => [0, 1].map((c) => [a, b, c])))) {
    const { read } = run("6502:LE:16:default", opcode + operand.toString(16).padStart(2, "0"), { A, C });
    const sum = A + addend(operand) + C;
    const overflows = signed(A) + signed(addend(operand)) + C !== signed(sum);
    expect(["A", "C", "V"].map(read)).toEqual([sum & 0xff, sum >> 8, overflows].map(BigInt));
  }
});
