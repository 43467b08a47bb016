import { expect, test } from "vitest";
import { Op } from "../../src/pcode/opcode.ts";
import { differences, liftHex } from "./lockstep.ts";
import { ATOMIC, INTEGER, STRINGS, VECTOR_FLOAT, VECTOR_INTEGER, WIDE, WITH_HELPERS, X87 } from "./x86-forms.ts";

function machineFor(bits) {
  const prefix = bits === 64 ? "r" : "e";
  const places = ["ymm0", "ymm1", "ymm2", `${prefix}ax`, `${prefix}cx`, `${prefix}dx`].map((register, index) => ({
    move: index < 3 ? "vmovdqu" : "mov",
    register,
    place: `[${prefix}di+${index < 3 ? index * 32 : 72 + index * 8}]`,
  }));
  return {
    language: `x86:LE:${bits}:default`,
    triple: bits === 64 ? "x86_64-linux-gnu" : "i686-linux-gnu",
    qemu: bits === 64 ? "qemu-x86_64" : "qemu-i386",
    qemuOptions: ["-cpu", "max"],
    convention: bits === 64 ? "" : "__attribute__((regparm(1)))",
    argument: bits === 64 ? "RDI" : "EAX",
    header: ".intel_syntax noprefix",
    enter: `push ${prefix}di; push ${prefix}bx; ${bits === 64 ? "" : "mov edi, eax"}
      ${places.map(({ move, register, place }) => `${move} ${register}, ${place}`).join("; ")}
      mov ${prefix}bx, ${prefix}cx; cmp ecx, edx`,
    leave: `${places.map(({ move, register, place }) => `${move} ${place}, ${register}`).join("; ")}
      pop ${prefix}bx; pop ${prefix}di; ret`,
  };
}

/** The same form with 64-bit pointers. */
const widened = (form) =>
  form.replace(/(push|pop|lea|add) e([ds]i)/g, "$1 r$2").replace(/\[.*?\]/g, (address) => address.replace(/\be/g, "r"));

test("64-bit instructions do what they do under qemu", () => {
  const exact = [...INTEGER, ...ATOMIC, ...STRINGS, ...WIDE, ...WITH_HELPERS];
  expect.soft(differences(machineFor(64), VECTOR_INTEGER.map(widened), { share: 1 / 3 })).toEqual([]);
  expect.soft(differences(machineFor(64), exact.map(widened))).toEqual([]);
  expect.soft(differences(machineFor(64), [...VECTOR_FLOAT, ...X87].map(widened), { hasFloats: true })).toEqual([]);
}, 120_000);

test("32-bit instructions do what they do under qemu", () => {
  const counters = ["call 1f; 1: pop ecx", "call 1f; jmp 2f; 1: mov edx, [esp]; ret; 2:"];
  const sample = VECTOR_INTEGER.filter((_, index) => index % 8 === 0);
  expect
    .soft(differences(machineFor(32), [...INTEGER, ...ATOMIC, ...STRINGS, ...sample, ...counters], { share: 1 / 3 }))
    .toEqual([]);
  expect.soft(differences(machineFor(32), X87, { hasFloats: true })).toEqual([]);
}, 120_000);

const opcodesOf = (bits, hex) => liftHex(`x86:LE:${bits}:default`, hex).map(({ opcode }) => opcode);

test.each([
  ["int3", "cc", Op.TRAP],
  ["lock or [rsp], 0", "f048830c2400", Op.FENCE],
  ["lock xadd [rax], ecx", "f00fc108", Op.ATOMIC_ADD],
  ["rol eax, cl", "d3c0", Op.INT_ROTATE],
  ["cmovl eax, ecx", "0f4cc1", Op.SELECT],
  ["addps xmm0, fs:[8]", "640f58042508000000", Op.THREAD_POINTER],
])("%s is said with no branch", (_, hex, opcode) => {
  expect(opcodesOf(64, hex)).toContain(opcode);
  expect(opcodesOf(64, hex)).not.toContain(Op.CBRANCH);
});

test("rdtsc clears the upper halves", () => {
  expect(opcodesOf(64, "0f31").filter((opcode) => opcode === Op.INT_ZEXT)).toHaveLength(2);
});

test.each([
  ["a thunk", 32, "e801000000908b1c24c3", 0x1005n],
  ["call next; pop", 32, "e8000000005b", 0x1005n],
  ["addss xmm0, [rip+8]", 64, "f30f580508000000", 0x1010n],
])("%s gives an address", (_, bits, hex, offset) => {
  const [first] = liftHex(`x86:LE:${bits}:default`, hex);
  expect(first.inputs.at(-1)).toMatchObject({ offset, isPcRelative: true });
});
