import { expect, test } from "vitest";
import { Op } from "../../src/pcode/opcode.ts";
import { differences, each, liftHex } from "./lockstep.ts";

const transfer = (word, double) =>
  `${word} 4, 0(3); ${word} 5, 8(3); ${word} 6, 16(3); ${double} 1, 32(3); ${double} 2, 40(3); ${double} 3, 48(3)`;

const machine = {
  language: "PowerPC:BE:32:default",
  triple: "powerpc-linux-gnu",
  qemu: "qemu-ppc",
  argument: "r3",
  header: "",
  enter: `${transfer("lwz", "lfd")}; li 7, 0; mtcrf 0xc7, 7; addc 7, 5, 6; addi 7, 3, 128`,
  leave: `${transfer("stw", "stfd")}; stw 7, 24(3); li 4, 0; addze 4, 4; stw 4, 64(3)
    mfcr 4; rlwinm 4, 4, 0, 20, 7; stw 4, 68(3); blr`,
};

const INTEGER = [
  ...each(
    `add add. addc adde subf subf. subfc subfe mullw mullw. mulhw mulhwu and and. andc or or. orc xor xor. nor nand eqv
     slw srw sraw slw. srw. sraw. rotlw`,
    "4, 5, 6",
    "4, 4, 5",
  ),
  ...each("addze addme subfze subfme neg neg. extsb extsb. extsh extsh. cntlzw mr.", "4, 5", "4, 4"),
  ...each("addic addic. subfic mulli addis", "4, 5, -1", "4, 4, 0"),
  ...each("andi. andis. ori oris xori xoris srawi srawi.", "4, 4, 19"),
  ...each("rlwinm rlwinm. rlwimi", "4, 5, 3, 0, 28", "4, 5, 29, 3, 31", "4, 5, 7, 20, 4", "4, 5, 0, 24, 31"),
  ...each("divw divwu", "4, 4, 5").map((form) => `ori 5, 5, 2; srwi 5, 5, 1; tweqi 5, 0; ${form}`),
  ...each("cmpw cmplw", "7, 4, 5"),
  ...each("cmpwi cmplwi", "1, 4, 31"),
  ...each("cror crxor crand crnor creqv crandc crorc crnand", "6, 0, 30").map(
    (form) => `cmpw 4, 5; cmpw 7, 4, 6; ${form}`,
  ),
  ...["crset 6", "crclr 6", "crmove 6, 1", "crnot 6, 2", "mfocrf 4, 0x80; srwi 4, 4, 28"].map(
    (form) => `cmpw 4, 5; ${form}`,
  ),
  "cmpw 7, 4, 5; mfcr 4; cmpw 7, 6, 5; rlwinm 5, 4, 29, 31, 31; rlwinm 4, 4, 30, 31, 31",
  "cmpw 4, 5; mtctr 6; bdnzt 0, 1f; li 6, 9; 1:",
  ...each("blt bge beq bne bgt ble", "7, 1f; li 6, 9; 1:").map((form) => `cmpw 7, 4, 5; ${form}; mcrf 1, 7`),
  ...["mtcrf 0x41, 4", "mtctr 4; bdnz 1f; li 6, 9; 1: mfctr 5", "mflr 8; bcl 20, 31, 1f; 1: mflr 4; mtlr 8"],
  ...each("lbz lbzu lhz lha lhau lwzu stb sthu stwu", "4, 6(7)"),
  ...each("lbzux lhaux lhzx lwzux stbux sthx stwux", "4, 7, 5").map((form) => `andi. 5, 5, 28; ${form}`),
  "stmw 30, 0(7); stw 4, 8(7); stw 5, 12(7); lmw 30, 8(7); mr 4, 31; lmw 30, 0(7); stw 4, 0(7); stw 4, 4(7)",
  ...each("lwbrx lhbrx stwbrx sthbrx", "4, 0, 7"),
  "lwarx 4, 0, 7; stwcx. 5, 0, 7; sync; lwsync; isync",
  ...each("fcmpu", "1, 1, 2"),
  ...each("fctiwz fctiw", "4, 1").map(
    (form) => `lis 4, 0x4022; rlwimi 4, 5, 0, 13, 0; rlwinm 4, 4, 0, 0, 15; andis. 4, 4, 0xc02f; oris 4, 4, 0x4000
      stw 4, 0(7); li 4, 0; stw 4, 4(7); lfd 1, 0(7); ${form}; stfd 4, 0(7); stw 4, 0(7)`,
  ),
];

const FLOAT = [
  ...each("fadd fsub fmul fdiv", "1, 2, 1"),
  ...each("fmadd fmsub fnmadd fnmsub fsel", "1, 2, 3, 1"),
  ...each("fabs fnabs fneg fmr frsp", "1, 2"),
  ...[...each("fadds fsubs fmuls fdivs", "1, 2, 1"), ...each("fmadds fnmsubs", "1, 2, 3, 1")].map(
    (form) => `lfs 1, 0(7); lfs 2, 8(7); lfs 3, 16(7); ${form}; stfs 1, 0(7)`,
  ),
  "mffs 4; mtfsb1 31; mtfsb0 30; fadd 1, 1, 2; mtfsf 1, 4; fadd 3, 3, 2",
];

test("instructions do what they do under qemu", () => {
  expect(differences(machine, INTEGER)).toEqual([]);
  expect(differences(machine, FLOAT, { hasFloats: true })).toEqual([]);
}, 60_000);

test.each([
  ["trap", "7fe00008", [Op.TRAP]],
  ["ori r2, r2, 0", "60420000", []],
  ["bcl 20,31", "429f0005", [Op.COPY]],
  ["bl", "48000011", [Op.COPY, Op.CALL]],
])("%s", (_, hex, opcodes) => {
  expect(liftHex(machine.language, hex).map(({ opcode }) => opcode)).toEqual(opcodes);
});

test("isel is a choice by one bit, even in a language that lacks it", () => {
  const [compared, chosen] = ["7c042800", "7c64289e"].map((hex) => liftHex(machine.language, hex));
  const equal = compared.find(({ opcode }) => opcode === Op.INT_EQUAL).output;
  const bit = compared.find(({ inputs }) => inputs[0] === equal).output;
  expect(chosen[0].opcode).toBe(Op.SELECT);
  expect(chosen[0].inputs.map(({ offset }) => offset)).toEqual([bit.offset, 4n * 4n, 5n * 4n]);
});

test("a bit taken from a copy of the condition register is that condition", () => {
  const ops = liftHex(machine.language, `7c6000265463effe${"4e800020".repeat(2)}`);
  expect(ops.slice(-3).map(({ opcode }) => opcode)).toEqual([Op.INT_ZEXT, Op.COPY, Op.COPY]);
});
