import { expect, test } from "vitest";
import { Op } from "../../src/pcode/opcode.ts";
import { CRYPTOGRAPHY, FLOAT, INTEGER, VECTOR } from "./arm-forms.ts";
import { codeMemory, differences, liftHex, targetFor } from "./lockstep.ts";

const header = ".syntax unified\n.arch armv8-a\n.arch_extension crc\n.fpu crypto-neon-fp-armv8";
const common = {
  triple: "arm-linux-gnueabihf",
  qemu: "qemu-arm",
  options: ["-Wa,-mimplicit-it=thumb,-W"],
  argument: "r0",
  enter: "add r12, r0, #32; vldmia r12, {d0-d5}; ldm r0, {r1, r2, r3}; add r12, r0, #128; cmp r2, r3",
  leave: `stm r0, {r1, r2, r3, r12}; add r12, r0, #32; vstmia r12, {d0-d5}
    strbmi r0, [r0, #16]; strbeq r0, [r0, #17]; strbcs r0, [r0, #18]; strbvs r0, [r0, #19]; bx lr`,
};
const TABLE_BRANCH = "and r1, r1, #1; tbb [pc, r1]; .byte 1, 3; add.w r2, r2, #1";

test.each([
  { ...common, language: "ARM:LE:32:v8T", header: `${header}\n.thumb`, entryBit: 1, own: [TABLE_BRANCH] },
  {
    ...common,
    language: "ARM:LE:32:v8",
    header: `${header}\n.arm`,
    own: [
      "rscs r1, r2, r3",
      "adds r1, r2, r3, lsl r1",
      "rsc r1, r2, #0",
      "ldmib r12, {r1, r2}",
      "stmda r12!, {r1, r2}",
    ],
  },
])(
  "$language does what it does under qemu",
  (machine) => {
    const found = [
      ...differences(machine, [...INTEGER, ...VECTOR, ...CRYPTOGRAPHY, ...machine.own]),
      ...differences(machine, FLOAT, { hasFloats: true }),
    ];
    expect(found).toEqual([]);
  },
  60_000,
);

test.each([
  ["udf", "ffde", [Op.TRAP]],
  ["mrc p15, 0, r0, c13, c0, 3", "1dee700f", [Op.THREAD_POINTER, Op.COPY]],
])("%s", (_, hex, opcodes) => {
  expect(liftHex("ARM:LE:32:v8T", hex).map(({ opcode }) => opcode)).toEqual(opcodes);
});

test("blx takes the plain pointer", () => {
  const ops = liftHex("ARM:LE:32:v8T", "9847");
  const { opcode, inputs } = ops.at(-1);
  expect(opcode).toBe(Op.CALLIND);
  expect(ops.find(({ output }) => output === inputs[0]).opcode).toBe(Op.COPY);
});

test("ldr pc, [sp], #4 is a return", () => {
  expect(liftHex("ARM:LE:32:v8", "04f09de4").at(-1).opcode).toBe(Op.RETURN);
});

test("both sides of an IT block that sets one register are one choice", () => {
  const target = targetFor("ARM:LE:32:v8T");
  const code = codeMemory(0n, Buffer.from("b4bf0120002070470000", "hex"));
  const { nextContext } = target.lift(code, 0n, target.language.defaultContext).instruction;
  const { instruction, ops } = target.lift(code, 2n, nextContext);
  expect([instruction.span, ops.at(-1).opcode]).toEqual([4, Op.SELECT]);
  expect(ops.map(({ opcode }) => opcode)).not.toContain(Op.CBRANCH);
});

test("add r0, pc adds one address", () => {
  const [only, ...rest] = liftHex("ARM:LE:32:v8T", "7844");
  expect([only.inputs[1], rest]).toMatchObject([{ offset: 0x1004n, isPcRelative: true }, []]);
});
