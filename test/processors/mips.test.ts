import { expect, test } from "vitest";
import { Op } from "../../src/pcode/opcode.ts";
import { differences, each, liftHex, targetFor, words } from "./lockstep.ts";

const transfer = (word, double) =>
  `${word} $2, 0($4); ${word} $3, 8($4); ${word} $5, 16($4)
   ${double} $f0, 32($4); ${double} $f2, 40($4); ${double} $f4, 48($4)`;

const common = {
  argument: "a0",
  header: ".set noreorder\n.set noat",
  enter: `${transfer("lw", "ldc1")}; mthi $5; mtlo $2`,
  leave: `${transfer("sw", "sdc1")}; mfhi $2; mflo $3; sw $2, 64($4); jr $31; sw $3, 68($4)`,
};
const MACHINES = [
  { ...common, language: "MIPS:BE:32:default", triple: "mips-linux-gnu", qemu: "qemu-mips" },
  { ...common, language: "MIPS:LE:32:default", triple: "mipsel-linux-gnu", qemu: "qemu-mipsel" },
];

const branching = (branch) => `${branch} 1f; movn $2, $5, $3; addiu $5, $5, 1; 1:`;

const INTEGER = [
  ...each("addu subu and or xor nor slt sltu sllv srlv srav rotrv mul movz movn", "$2, $3, $5"),
  ...each("sll srl sra rotr addiu slti sltiu andi xori", "$2, $3, 7"),
  ...each("mult multu madd maddu msub msubu seb seh wsbh clz clo", "$2, $3"),
  ...each("ext ins", "$2, $3, 5, 9", "$2, $3, 0, 32"),
  ...each("div divu", "$0, $2, $3").map((form) => `ori $3, $3, 2; srl $3, $3, 1; ${form}; teq $3, $0, 7`),
  ...each("lb lbu lh lhu sb sh", "$2, 130($4)"),
  ...each("beq bne beql bnel", "$2, $3,").map(branching),
  ...each("bltz bgez blez bgtz bltzl bgezl blezl bgtzl", "$2,").map(branching),
  branching("b"),
  "move $6, $31; bal 1f; nop; 1: move $2, $31; move $31, $6",
  "move $6, $31; bltzal $0, .; nop; move $2, $31; move $31, $6",
  "ll $2, 128($4); sc $3, 128($4); sync; pref 0, 0($4)",
];

function unaligned(isBigEndian) {
  const halves = each("lwl lwr swl swr", "$2, 128($4)", "$2, 129($4)", "$2, 130($4)", "$2, 131($4)");
  const pairs = [128, 129, 131].flatMap((offset) => {
    const [left, right] = isBigEndian ? [offset, offset + 3] : [offset + 3, offset];
    return [
      `lwl $2, ${left}($4); addiu $3, $3, 1; lwr $2, ${right}($4)`,
      `lwl $2, ${left}($4); move $3, $2; lwr $2, ${right}($4)`,
      `lwl $2, ${left}($4); sw $3, 132($4); lwr $2, ${right}($4)`,
      `swr $2, ${right}($4); swl $3, ${left + 4}($4); swl $2, ${left}($4)`,
      `swl $2, ${left}($4); lw $3, 132($4); swr $2, ${right}($4)`,
      `lwl $2, ${left}($4); ldc1 $f0, 128($4); bne $3, $5, 1f; lwr $2, ${right}($4); li $3, 1; 1:`,
      `lwl $2, ${left}($4); mtc1 $2, $f6; lwr $2, ${right}($4); mfc1 $3, $f6`,
      `lwl $2, ${left}($4); bltz $2, 1f; lwr $2, ${right}($4); li $3, 1; 1:`,
      `swl $2, ${left}($4); beql $3, $5, 1f; swr $2, ${right}($4); 1:`,
      `beq $3, $5, 1f; lwl $2, ${left}($4); lwr $2, ${right}($4); 1:`,
    ];
  });
  return [...halves, ...pairs];
}

// Single values come from memory: what a double leaves in a single register depends on the register mode.
const singles = (form) => `lwc1 $f6, 72($4); lwc1 $f8, 80($4); lwc1 $f10, 88($4); ${form}; swc1 $f6, 72($4)`;

const FLOAT = [
  ...words("f un eq ueq olt ult ole ule lt le ngt").map(
    (test) => `c.${test}.d $fcc3, $f0, $f2; c.eq.d $f2, $f2; movt $2, $3, $fcc3; movf.d $f4, $f0, $fcc3`,
  ),
  ...each("bc1t bc1f bc1tl bc1fl", "$fcc1,").map(
    (form) => `c.lt.d $fcc1, $f0, $f2; c.un.d $f0, $f2; ${branching(form)}`,
  ),
  "c.lt.d $f0, $f2; bc1t 1f; c.lt.d $f2, $f0; movt $2, $3, $fcc0; 1:",
  ...each("add.d sub.d mul.d div.d", "$f0, $f2, $f4"),
  ...each("ldxc1 sdxc1", "$f0, $3($4)").map((form) => `li $3, 128; ${form}`),
  singles("li $3, 128; lwxc1 $f6, $3($4); swxc1 $f8, $3($4)"),
  ...each("abs.d neg.d sqrt.d mov.d", "$f0, $f2"),
  ...each("madd.d msub.d nmadd.d nmsub.d", "$f0, $f2, $f4, $f0"),
  ...each("movz.d movn.d", "$f0, $f2, $3"),
  ...["mtc1 $2, $f0; mthc1 $3, $f0", "mfc1 $2, $f2; mfhc1 $3, $f2", "mtc1 $2, $f6; cvt.d.w $f0, $f6"],
  ...[...each("nmsub.s madd.s", "$f6, $f8, $f10, $f6"), "cvt.d.s $f0, $f8", "cvt.s.d $f6, $f2"].map(singles),
  singles("c.ult.s $fcc7, $f8, $f10; movt.s $f6, $f8, $fcc7"),
  ...each("cvt.w.d round.w.d trunc.w.d ceil.w.d floor.w.d", "$f6, $f0").map(
    (form) =>
      `seb $2, $2; mtc1 $2, $f6; cvt.d.w $f0, $f6; li $3, 2; mtc1 $3, $f6; cvt.d.w $f2, $f6; div.d $f0, $f0, $f2
       ${form}; mfc1 $2, $f6`,
  ),
];

test.each(MACHINES)(
  "$language does what it does under qemu",
  (machine) => {
    expect(differences(machine, [...INTEGER, ...unaligned(machine.language.includes("BE"))])).toEqual([]);
    expect(differences(machine, FLOAT, { hasFloats: true })).toEqual([]);
  },
  60_000,
);

test.each([
  ["break", "0007000d", [Op.TRAP]],
  ["rdhwr v1, $29", "7c03e83b", [Op.THREAD_POINTER, Op.COPY]],
  ["jr ra", "03e0000800000000", [Op.COPY, Op.RETURN]],
  ["jalr t9", "0320f80900000000", [Op.COPY, Op.COPY, Op.CALLIND]],
  ["the first of lwl and lwr", "8882000098820003", []],
])("%s", (_, hex, opcodes) => {
  expect(liftHex("MIPS:BE:32:default", hex).map(({ opcode }) => opcode)).toEqual(opcodes);
});

test("an odd code pointer leads to the compressed instruction set", () => {
  const target = targetFor("MIPS:BE:32:default");
  const { address, context } = target.codeAt(0x1001n);
  expect(address).toBe(0x1000n);
  expect(context).toBe(target.language.withContext(target.language.defaultContext, "ISA_MODE", 1));
});
