import { expect, test } from "vitest";
import { Op } from "../../src/pcode/opcode.ts";
import { differences, each, liftHex, words } from "./lockstep.ts";

// Single values stay in their own registers, since only the machine NaN-boxes them.
const transfer = (integer, double, single) =>
  `${integer} a1, 0(a0); ${integer} a2, 8(a0); ${integer} a3, 16(a0)
   ${double} fa0, 32(a0); ${double} fa1, 40(a0); ${double} fa2, 48(a0)
   ${single} ft0, 64(a0); ${single} ft1, 72(a0); ${single} ft2, 80(a0); addi a4, a0, 128`;

const machine = {
  language: "RISCV:LE:64:default",
  triple: "riscv64-linux-gnu",
  qemu: "qemu-riscv64",
  argument: "a0",
  header: ".option norelax",
  enter: transfer("ld", "fld", "flw"),
  leave: `${transfer("sd", "fsd", "fsw")}; ret`,
};

const INTEGER = [
  ...each(
    `add sub and or xor slt sltu sll srl sra addw subw sllw srlw sraw mul mulw mulh mulhu mulhsu div divu rem remu divw
     divuw remw remuw`,
    "a1, a1, a2",
    "a1, a3, zero",
  ),
  ...each("addi addiw andi ori xori slti sltiu", "a1, a1, -7", "a1, a2, 0"),
  ...each("slli srli srai slliw srliw sraiw", "a1, a1, 7", "a1, a2, 31"),
  ...each("slli srli srai", "a1, a1, 39", "a1, a2, 39"),
  ...each("lb lbu lh lhu lw lwu sb sh sw", "a1, 4(a4)"),
  ...each("neg negw not seqz snez sltz sgtz", "a1, a2"),
  ...each("beq bne blt bge bltu bgeu", "a1, a2, 1f; li a3, -5; 1:", "a1, zero, 1f; lui a3, 0xfffe1; 1:"),
  ...each("amoswap.w amoadd.d amoand.w.aq amoor.w.rl amoxor.d.aqrl amomin.w amomaxu.d", "a1, a1, (a4)"),
  ...["lr.w.aq a1, (a4); sc.w.rl a3, a2, (a4); fence", "lr.d a1, (a4); sc.d a3, a2, (a4)"],
  ...["auipc a1, 0; jr 10(a1); c.li a2, 0", "frrm a1"],
];

const formats = [
  ["d", "fa0", "fa1", "fa2", "d"],
  ["s", "ft0", "ft1", "ft2", "w"],
];
const FLOAT = formats.flatMap(([format, a, b, c, bits]) => {
  const forms = (names, operands) => words(names).map((name) => `${name}.${format} ${operands}`);
  return [
    ...forms("fadd fsub fmul fdiv fmin fmax fsgnj fsgnjn fsgnjx", `${a}, ${b}, ${a}`),
    ...forms("fmadd fmsub fnmadd fnmsub", `${a}, ${b}, ${c}, ${a}`),
    ...forms("fsqrt fabs fneg fmv", `${a}, ${b}`),
    ...words("w wu l lu").map((integer) => `fcvt.${format}.${integer} ${a}, a1`),
    `fmv.${bits}.x ${a}, a1`,
    format === "d" ? "fcvt.d.s fa0, ft1" : "fcvt.s.d ft0, fa1",
  ];
});
const FROM_FLOAT = formats.flatMap(([format, a, b, , bits]) => {
  const halves = (keep) =>
    `${keep}; fcvt.${format}.w ${a}, a1; li a1, 2; fcvt.${format}.w ${b}, a1; fdiv.${format} ${a}, ${a}, ${b}`;
  return [
    ...words("feq flt fle").map((name) => `${name}.${format} a1, ${a}, ${b}`),
    ...[`fclass.${format} a1, ${a}`, `fmv.x.${bits} a1, ${a}`],
    ...words("rne rtz rdn rup rmm dyn").map(
      (mode) => `${halves("sraiw a1, a1, 20")}; fcvt.w.${format} a1, ${a}, ${mode}`,
    ),
    ...words("wu l lu").map((integer) => `${halves("srliw a1, a1, 20")}; fcvt.${integer}.${format} a1, ${a}, rtz`),
  ];
});

test("instructions do what they do under qemu", () => {
  expect(differences(machine, [...INTEGER, ...FROM_FLOAT])).toEqual([]);
  expect(differences(machine, FLOAT, { hasFloats: true })).toEqual([]);
}, 60_000);

test.each([
  ["c.ebreak", "0290", Op.TRAP],
  ["mv a0, tp", "1285", Op.THREAD_POINTER],
])("%s", (_, hex, opcode) => {
  expect(liftHex(machine.language, hex)[0].opcode).toBe(opcode);
});

test.each(["RISCV:LE:64:default", "RISCV:LE:32:default"])("a return takes the plain pointer on %s", (language) => {
  expect(liftHex(language, "8280").map(({ opcode }) => opcode)).not.toContain(Op.INT_AND);
});
