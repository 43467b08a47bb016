import { expect, test } from "vitest";
import { differences, each } from "./lockstep.ts";

const transfer = (word, double) =>
  `${word} $2, 0($4); ${word} $3, 8($4); ${word} $5, 16($4)
   ${double} $f0, 32($4); ${double} $f1, 40($4); ${double} $f2, 48($4)`;

const machine = {
  language: "MIPS:LE:64:default",
  triple: "mips64el-linux-gnuabi64",
  qemu: "qemu-mips64el",
  options: ["-Wl,-Ttext-segment=0x10000000"],
  argument: "a0",
  header: ".set noreorder\n.set noat",
  enter: `${transfer("ld", "ldc1")}; mthi $5; mtlo $2`,
  leave: `${transfer("sd", "sdc1")}; mfhi $2; mflo $3; sd $2, 64($4); jr $31; sd $3, 72($4)`,
};

/** Instructions on words are defined only for words that are sign-extended. */
const onWords = (form) => `sll $2, $2, 0; sll $3, $3, 0; sll $5, $5, 0; mthi $5; mtlo $2; ${form}`;
const pairs = (name, offset) => [
  `${name}l $2, ${offset + 7}($4); daddiu $3, $3, 1; ${name}r $2, ${offset}($4)`,
  `${name}l $2, ${offset + 7}($4); sw $3, ${offset + 3 + (1 - (offset % 4))}($4); ${name}r $2, ${offset}($4)`,
];

const INTEGER = [
  ...each("daddu dsubu and nor slt sltu dsllv dsrlv dsrav drotrv movz movn", "$2, $3, $5"),
  ...each("dsll dsrl dsra drotr dsll32 dsrl32 dsra32 drotr32 daddiu slti sltiu xori sll", "$2, $3, 7"),
  ...each("slti sltiu daddiu", "$2, $3, -7"),
  ...each("dmult dmultu dsbh dshd dclz dclo", "$2, $3"),
  ...each("dext dins", "$2, $3, 5, 9", "$2, $3, 0, 32", "$2, $3, 3, 50", "$2, $3, 40, 24"),
  ...each("ddiv ddivu", "$0, $2, $3").map((form) => `ori $3, $3, 2; dsrl $3, $3, 1; ${form}; teq $3, $0, 7`),
  ...[
    ...each("addu subu sllv srlv srav rotrv mul", "$2, $3, $5"),
    ...each("srl sra rotr addiu", "$2, $3, 7", "$2, $3, 0"),
    ...each("mult multu madd maddu msub msubu seb seh wsbh clz clo", "$2, $3"),
    ...each("ext ins", "$2, $3, 5, 9", "$2, $3, 0, 32", "$2, $3, 24, 8"),
    ...each("div divu", "$0, $2, $3").map((form) => `ori $3, $3, 2; srl $3, $3, 1; ${form}`),
  ].map(onWords),
  ...each("lw lwu sw", "$2, 132($4)"),
  ...each("ldl ldr sdl sdr", "$2, 128($4)", "$2, 131($4)", "$2, 135($4)"),
  ...["ld", "sd"].flatMap((name) => [129, 133].flatMap((offset) => pairs(name, offset))),
  ...["lui $2, 0x8001", "lwl $2, 132($4); lwr $2, 129($4)", "lld $2, 128($4); scd $3, 128($4)"],
];

const half = (form) =>
  `seb $2, $2; dmtc1 $2, $f3; cvt.d.l $f0, $f3; li $3, 2; dmtc1 $3, $f3; cvt.d.l $f1, $f3; div.d $f0, $f0, $f1; ${form}`;

const FLOAT = [
  ...each("add.d sub.d mul.d div.d", "$f0, $f1, $f2"),
  ...each("madd.d msub.d nmadd.d nmsub.d", "$f0, $f1, $f2, $f0"),
  ...each("add.s div.s", "$f3, $f1, $f2").map((form) => `${form}; swc1 $f3, 128($4)`),
  ...["c.ult.d $fcc3, $f0, $f1; movt $2, $3, $fcc3; movf.d $f1, $f2, $fcc3", "cvt.d.s $f0, $f1"],
  ...["dmtc1 $2, $f1; dmfc1 $3, $f2", "mtc1 $2, $f1; mthc1 $3, $f1; mfc1 $2, $f2; mfhc1 $5, $f2"],
  ...[
    "cvt.d.l $f0, $f1",
    "cvt.d.w $f0, $f1",
    "cvt.s.l $f3, $f1; swc1 $f3, 128($4)",
    "cvt.s.d $f3, $f1; swc1 $f3, 128($4)",
  ],
  ...each("cvt.l.d round.l.d trunc.l.d ceil.l.d floor.l.d", "$f1, $f0").map(half),
  ...each("cvt.w.d trunc.w.d", "$f3, $f0").map((form) => half(`${form}; mfc1 $2, $f3`)),
  half("cvt.s.d $f3, $f0; trunc.l.s $f1, $f3; trunc.w.s $f3, $f3; mfc1 $2, $f3"),
];

test("MIPS64 does what it does under qemu", () => {
  expect(differences(machine, INTEGER)).toEqual([]);
  expect(differences(machine, FLOAT, { hasFloats: true })).toEqual([]);
}, 60_000);
