import { expect, test } from "vitest";
import { Op } from "../../src/pcode/opcode.ts";
import { differences, each, liftHex, words } from "./lockstep.ts";

const common = {
  language: "PowerPC:LE:64:A2ALT",
  triple: "powerpc64le-linux-gnu",
  qemu: "qemu-ppc64le",
  qemuOptions: ["-cpu", "power9"],
  argument: "r3",
  header: ".machine power9",
};

const generals = (move) => `${move} 4, 0(3); ${move} 5, 8(3); ${move} 6, 16(3)`;
const integers = {
  ...common,
  enter: `${generals("ld")}; li 7, 0; mtcrf 0xc7, 7; addc 7, 5, 6; addi 7, 3, 128`,
  leave: `${generals("std")}; li 4, 0; addze 4, 4; stw 4, 64(3); mfcr 4; rlwinm 4, 4, 0, 20, 7; stw 4, 68(3); blr`,
};

const lowWord = (form) => `${form}; clrldi 4, 4, 32`;
const withDivisor = (form) => `ori 5, 5, 2; rldicl 5, 5, 63, 1; rlwinm 8, 5, 0, 0, 0; xor 5, 5, 8; tdeqi 5, 0; ${form}`;

const INTEGER = [
  ...each(
    `add. addc adde subf. subfc subfe mullw mullw. mulld mulhd mulhdu and. andc nor slw srw sraw slw. sraw. sld srd srad
     srad. rotlw rotld cmpb bpermd`,
    "4, 5, 6",
    "4, 4, 5",
  ),
  ...each("mulhw mulhwu", "4, 5, 6").map(lowWord),
  ...each("addze addme subfze subfme neg. extsb. extsh extsw extsw. cntlzw cntlzd cnttzw cnttzd", "4, 5", "4, 4"),
  ...each("popcntb popcntw popcntd prtyw prtyd mr.", "4, 5"),
  ...each("addic addic. subfic mulli addis", "4, 5, -1", "4, 4, 0"),
  ...each("andi. andis. oris xoris srawi srawi. sradi extswsli", "4, 4, 19"),
  ...each("sradi sradi. extswsli", "4, 5, 45"),
  ...each("maddld maddhd maddhdu", "4, 4, 5, 6"),
  ...each("rlwinm rlwinm. rlwimi", "4, 5, 3, 0, 28", "4, 5, 29, 3, 31", "4, 5, 7, 20, 4", "4, 5, 0, 24, 31"),
  ...each("rldicl rldicl. rldicr rldic rldimi", "4, 5, 3, 0", "4, 5, 61, 3", "4, 5, 40, 37", "4, 5, 0, 32"),
  ...each("rldcl rldcr", "4, 5, 6, 41"),
  ...each("divd divdu modsd modud", "4, 4, 5").map(withDivisor),
  ...each("divw divwu modsw moduw", "4, 4, 5").map(withDivisor).map(lowWord),
  ...each("cmpw cmplw cmpd cmpld", "7, 4, 5"),
  ...each("cmpwi cmplwi cmpdi cmpldi", "1, 4, 31"),
  "cmpd 4, 5; isel 4, 5, 6, 0; isel 5, 0, 6, 1",
  "cmpd 7, 4, 5; setb 4, 7",
  "mtctr 4; bdnz 1f; li 6, 9; 1: mfctr 5",
  ...each("lwa ldu stdu lhau", "4, 8(7)"),
  ...each("lwaux ldux stdux", "4, 7, 5").map((form) => `andi. 5, 5, 24; ${form}`),
  ...each("ldbrx lwbrx lhbrx stdbrx stwbrx sthbrx", "4, 0, 7"),
  ...["b", "h", "w", "d"].map((size) => `l${size}arx 4, 0, 7; st${size}cx. 5, 0, 7`),
];

// v2, v3 and v4 are vs34, vs35 and vs36.
const vectorsBy = (move) => [34, 35, 36].map((number, at) => `li 8, ${16 * at}; ${move} ${number}, 3, 8`).join("; ");
const vectors = {
  ...common,
  enter: `${vectorsBy("lxvd2x")}; ld 4, 64(3); ld 5, 72(3); li 7, 0; mtcrf 0xc7, 7; addi 7, 3, 128`,
  leave: `${vectorsBy("stxvd2x")}; std 4, 64(3); mfcr 4; rlwinm 4, 4, 0, 20, 7; stw 4, 72(3); blr`,
};

const sized = (names, letters = "b h w d") =>
  words(names)
    .flatMap((name) => words(letters).map((letter) => name.replace("?", letter)))
    .join(" ");
/** What a scalar instruction leaves in the second half is undefined. */
const firstHalf = (form) => `${form}; xxpermdi 34, 34, 34, 0`;

const VECTOR = [
  ...each(
    sized("vaddu?m vsubu?m vsl? vsr? vsra? vrl? vmaxs? vmaxu? vmins? vminu? vcmpequ?. vcmpgts? vcmpgtu?."),
    "2, 2, 3",
  ),
  ...each(sized("vavgs? vavgu? vadds?s vaddu?s vsubs?s vsubu?s vmules? vmuleu? vmulos? vmulou?", "b h w"), "2, 2, 3"),
  ...each(sized("vmrgh? vmrgl? vabsdu? vcmpne?", "b h w"), "2, 2, 3"),
  ...each(sized("vpku?um vpku?us vpks?us vpks?ss", "h w d"), "2, 2, 3"),
  ...each(
    `${sized("vclz? vctz? vpopcnt?")} ${sized("vupkhs? vupkls?", "b h w")} vgbbd vnegw vnegd vextsb2w vextsw2d`,
    "2, 2",
  ),
  ...each("vand vandc vor vorc vxor vnor vnand veqv vmuluwm vaddcuw vsubcuw vadduqm vsubuqm vmrgew vmrgow", "2, 2, 3"),
  ...each("vslo vsro vsum4ubs vsum4sbs vsum4shs vsum2sws vsumsws", "2, 2, 3"),
  ...each("vsl vsr", "2, 2, 3").map((form) => `vspltb 3, 3, 5; ${form}`),
  ...each("vsel vperm vpermr vmladduhm vmsumubm vmsummbm vmsumuhm vmsumshm", "2, 2, 3, 4"),
  ...each("vsldoi", "2, 2, 3, 0", "2, 2, 3, 3", "2, 2, 3, 8", "2, 3, 2, 13"),
  ...each("vspltb vsplth vspltw vinsertb vinserth vinsertw vinsertd vextractub vextractuw vextractd", "2, 3, 2"),
  ...each("vspltisb vspltish vspltisw", "2, -3", "2, 15"),
  ...each(
    "xxland xxlandc xxlor xxlorc xxlxor xxlnor xxlnand xxleqv xxmrghw xxmrglw xxperm",
    "34, 35, 36",
    "34, 35, 35",
  ),
  ...each("xxpermdi xxsldwi", "34, 34, 35, 1", "34, 35, 34, 2"),
  ...each("xxspltw xxinsertw xxextractuw", "34, 35, 3"),
  ...each("xxbrh xxbrw xxbrd xxbrq", "34, 34"),
  ...[
    "xxsel 34, 34, 35, 36",
    "xxspltib 34, 200",
    "mtvsrdd 34, 4, 5",
    "mtvsrws 34, 4",
    "mtvsrd 1, 4; xxpermdi 34, 1, 35, 0",
  ],
  ...each("mfvsrd mfvsrld mfvsrwz", "4, 34"),
  ...each("mtvsrd mtvsrwa mtvsrwz", "34, 4").map(firstHalf),
  ...each(sized("vextu?lx vextu?rx", "b h w"), "4, 5, 2").map((form) => `andi. 5, 5, 11; ${form}`),
  ...each("lvx stvx lvsl lvsr stvebx stvehx stvewx", "2, 7, 5").map((form) => `andi. 5, 5, 63; ${form}`),
  ...each("lxvd2x lxvw4x lxvh8x lxvb16x lxvx lxvdsx lxvwsx stxvd2x stxvw4x stxvh8x stxvb16x stxvx", "34, 0, 7"),
  ...each("lxsdx lxsiwax lxsiwzx lxsihzx lxsibzx stxsdx stxsiwx stxsihx stxsibx", "34, 0, 7").map(firstHalf),
  ...["lxv 34, -16(7)", "lxv 1, 16(7); stxv 1, 32(7)", firstHalf("lxsd 2, 8(7)"), "stxsd 2, -8(7)"],
  ...each("lfiwax lfiwzx", "1, 0, 7").map((form) => `${form}; mffprd 4, 1`),
];

const inFloats = (form) => `xxlor 1, 34, 34; xxlor 2, 35, 35; ${form}; xxpermdi 34, 1, 1, 0`;
/** Makes small numbers that are no integers, since a conversion of one that does not fit gives anything. */
const small = (format, form) => {
  const [from, lane] = format === "dp" ? ["sxd", "d"] : ["sxw", "w"];
  return `vspltisw 4, -7; vsr${lane} 2, 2, 4; vspltisw 4, 3; xvcv${from}${format} 34, 34; xvcvsxw${format} 36, 36
    xvdiv${format} 34, 34, 36; ${form}`;
};
const singles = (form) =>
  firstHalf(
    `lxsspx 34, 0, 7; lxssp 3, 8(7); lxssp 4, 16(7); xxspltd 35, 35, 0; xxspltd 36, 36, 0; ${form}; stxsspx 34, 0, 7`,
  );
const ARITHMETIC = "add? sub? mul? div? madda? maddm? msuba? nmadda? nmsubm?";
const UNARY = "sqrt? neg? abs? nabs? r?i r?iz r?ip r?im";
const prefixed = (prefix, names, formats) =>
  words(sized(names, formats))
    .map((name) => prefix + name)
    .join(" ");

const FLOAT = [
  ...each(prefixed("xv", `${ARITHMETIC} cpsgn? cmpeq? cmpgt?. cmpge?`, "sp dp"), "34, 35, 36"),
  ...each(prefixed("xv", UNARY, "sp dp"), "34, 35"),
  ...each(prefixed("xs", `${ARITHMETIC} cpsgn? maxc? minc? cmpgt?`, "dp"), "34, 35, 36").map(firstHalf),
  ...each(prefixed("xs", ARITHMETIC, "sp"), "34, 35, 36").map(singles),
  ...each(`${prefixed("xs", UNARY, "dp")} xsrsp xscvspdp xscvsxddp xscvuxddp xscvsxdsp xscvuxdsp`, "34, 35").map(
    firstHalf,
  ),
  ...each("xvcvspdp xvcvdpsp xvcvsxwdp xvcvuxwdp xvcvsxwsp xvcvuxwsp xvcvsxddp xvcvuxddp xvcvsxdsp", "34, 35"),
  ...each("xvcvdpsxds xvcvdpuxds xvcvdpsxws xvcvdpuxws", "34, 34").map((form) => small("dp", form)),
  ...each("xvcvspsxws xvcvspuxws xvcvspsxds", "34, 34").map((form) => small("sp", form)),
  ...each("xscvdpsxds xscvdpuxds", "34, 34").map((form) => small("dp", firstHalf(form))),
  ...each("xscvdpsxws xscvdpuxws", "1, 34").map((form) => small("dp", `${form}; mfvsrwz 4, 1`)),
  ...each("fctidz fctiduz fctid", "1, 1").map((form) => small("dp", inFloats(form))),
  ...[...each("fcfid fcfidu fcfids fcfidus frin friz frip frim", "1, 2"), "fcpsgn 1, 1, 2"].map(inFloats),
  ...["xscvdpsp 34, 35; xxspltw 34, 34, 0", "xscmpudp 7, 34, 35"],
  ...each("vaddfp vsubfp vcmpeqfp vcmpgtfp. vcmpgefp", "2, 2, 3").map((form) =>
    small("sp", `xvsqrtsp 35, 34; ${form}`),
  ),
  ...[...each("vrfin vrfiz vrfip vrfim", "2, 2"), ...each("vctsxs vctuxs vcfsx vcfux", "2, 2, 2")].map((form) =>
    small("sp", form),
  ),
  ...each("vmaddfp vnmsubfp", "2, 2, 4, 2").map((form) => small("sp", form)),
];

test("integer instructions do what they do under qemu", () => {
  expect(differences(integers, INTEGER)).toEqual([]);
}, 60_000);

test("AltiVec and VSX do what they do under qemu", () => {
  expect(differences(vectors, VECTOR, { share: 0.34 })).toEqual([]);
  expect(differences(vectors, FLOAT, { hasFloats: true, share: 0.5 })).toEqual([]);
}, 120_000);

test("a call of a local entry is a call of its function", () => {
  const [setUp, call] = [["02004c3c", "007c4238"], "09000048"];
  const ops = liftHex(common.language, `11000048${"00000060"}${setUp.join("")}${call}`);
  expect(ops.at(-1).opcode).toBe(Op.CALL);
  expect(ops.at(-1).inputs[0].offset).toBe(0x1008n);
});
