// `rdi` points at the state, whose last 256 bytes are free to use as memory.
import { each } from "./lockstep.ts";

const PLACES = [
  ["vmovdqu64", "zmm0", 0],
  ["vmovdqu64", "zmm1", 64],
  ["vmovdqu64", "zmm18", 128],
  ["kmovq", "k1", 192],
  ["kmovq", "k2", 200],
  ["mov", "rax", 208],
  ["mov", "r9", 216],
];

export const MACHINE = {
  language: "x86:LE:64:default",
  triple: "x86_64-linux-gnu",
  qemu: "env",
  argument: "RDI",
  header: ".intel_syntax noprefix",
  stateSize: 512,
  enter: PLACES.map(([move, register, at]) => `${move} ${register}, [rdi+${at}]`).join("; "),
  leave: `${PLACES.map(([move, register, at]) => `${move} [rdi+${at}], ${register}`).join("; ")}; ret`,
};

const M = "[rdi+256]";
const sized = (stems, suffixes) =>
  stems
    .split(" ")
    .flatMap((stem) => suffixes.split(" ").map((suffix) => stem.replace("*", suffix)))
    .join(" ");
const THREE = ["zmm0{k1}, zmm1, zmm18", `ymm18{k1}{z}, ymm1, ${M}`];
const TWO = ["zmm0{k1}, zmm18", `xmm18{k1}{z}, ${M}`];
const INDEXES = "vpsrlq zmm18, zmm18, 60;";

export const INTEGERS = [
  ...each(sized("vmovdqu*", "8 16 32 64"), ...TWO, `${M}{k1}, ymm18`, `zmm0, ${M}`),
  ...each("vmovdqa32 vmovdqa64 vmovups vmovapd vmovddup vpabsq vplzcntd vpopcntq vpconflictd", ...TWO),
  ...each(sized("vpadd* vpminu* vpmaxs* vpblendm* vpermt2* vpermi2* vperm*", "b w d q"), ...THREE),
  ...each(sized("vpand* vpandn* vpor* vpxor* vpmull* vpsllv* vpsrav* vprolv* vprorv* vpshldv*", "d q"), THREE[0]),
  ...each("vpshufb vpunpckldq vpunpckhbw vpackssdw vpmuludq vpmaddwd vpavgb vpaddusb vpdpbusd vpdpwssd", ...THREE),
  ...each("vandps vxorpd vunpcklps vpermilps vpermps vblendmpd", ...THREE),
  ...each("vpxord vxorps", "zmm0{k1}, zmm1, zmm1", "xmm18, xmm18, xmm18"),
  ...each("vpaddd vpandd vpermd vpunpckldq vpmaxsd", `zmm0{k1}, zmm1, ${M}{1to16}`),
  ...each("vpaddq vpmuludq", `ymm0, ymm1, ${M}{1to4}`),
  ...[0xff, 0, 0x96, 0xca, 0xde, 0x01].map((table) => `vpternlogd zmm0{k1}, zmm1, zmm18, ${table}`),
  ...each("valignd valignq vpalignr vshufi32x4 vshuff64x2 vshufps vpshrdd", ...THREE.map((rest) => `${rest}, 0x9b`)),
  ...each("vpsrld vpsraq vpsllw vprold vprorq vpshufd vpshuflw vpermq", "zmm0{k1}, zmm18, 11", `ymm0, ${M}, 27`),
  ...[
    `vpsubsw zmm0, zmm1, ${M}`,
    "vpextrb r9d, xmm18, 9",
    `vcvtdq2pd xmm18, ${M}`,
    "vpsrldq zmm0, zmm18, 5",
    "vpsrlq xmm1, xmm1, 60; vpslld zmm0{k1}, zmm18, xmm1",
    "vpsadbw zmm0, zmm1, zmm18",
  ],
  ...each(
    sized("vpcmpeq* vpcmpgt* vpcmpneq* vpcmpleu* vptestm* vptestnm*", "b d"),
    "k2, zmm1, zmm0",
    `k2{k1}, ymm18, ${M}`,
  ),
  ...[0, 1, 2, 3, 5, 6, 7].flatMap((predicate) => each("vpcmpw vpcmpuq", `k1{k1}, zmm1, zmm0, ${predicate}`)),
  ...each(sized("vpmov*2m", "b w d q"), "k1, zmm1"),
  ...each(sized("vpmovm2*", "b w d q"), "zmm0, k1"),
  ...each("vpmovdw vpmovsdw vpmovusdw vpmovqd vpmovwb", "ymm0{k1}, zmm1", `${M}{k1}, xmm1`, "xmm0, xmm1"),
  ...each("vpmovdb vpmovsqb vpmovqw", "xmm0, zmm1", `${M}, ymm1`),
  ...each("vpmovsxwd vpmovzxbw vpmovsxdq", "zmm0{k1}, ymm1", `zmm0{k1}, ${M}`),
  ...each("vpbroadcastb vpbroadcastw vpbroadcastd", "zmm0{k1}, r9d", "ymm18, eax", "ymm18, xmm1", "zmm0, [rdi+264]"),
  ...["vpbroadcastq zmm0, r9", "vbroadcastsd zmm0{k1}, xmm1", "vbroadcasti32x2 zmm0{k1}, xmm1"],
  ...each("vbroadcasti32x4 vbroadcastf64x4", `zmm0{k1}, ${M}`),
  ...each("vextracti32x4 vextractf64x2", "xmm0{k1}, zmm1, 3", `${M}, ymm18, 1`),
  ...each("vextracti32x8 vextractf64x4", "ymm0, zmm1, 1", `${M}{k1}, zmm18, 1`),
  ...each("vinserti32x4 vinserti64x4", `zmm0{k1}, zmm1, ${M}, 1`),
  ...["vinserti64x2 ymm18, ymm1, xmm0, 1", "vmovd xmm18, eax", "vmovq r9, xmm18", "vmovq [rdi+264], xmm18"],
  ...["vpextrd eax, xmm18, 1", "vpinsrq xmm18, xmm1, r9, 1", "vpinsrb xmm18, xmm1, [rdi+257], 3", "vmovq xmm18, xmm1"],
  ...["vmovsd xmm0{k1}, xmm1, xmm18", `vmovss xmm0{k1}{z}, ${M}`, `vmovss ${M}{k1}, xmm1`, `vmovsd xmm0{k1}, ${M}`],
  ...each(sized("vpcompress*", "d q"), "zmm0{k1}, zmm1", "ymm0{k1}{z}, ymm1", `${M}{k1}, zmm1`),
  ...each(sized("vpexpand*", "d q"), ...TWO),
  ...each("vpgatherdd vpgatherqq", "zmm0{k1}, [rdi+zmm18*4+264]").map((form) => `${INDEXES} ${form}`),
  ...["vgatherdpd zmm0{k1}, [rdi+ymm18*8+256]", "vpgatherqd xmm0{k1}, [rdi+ymm18*4+256]"].map(
    (form) => `${INDEXES} ${form}`,
  ),
  ...each("vpscatterdd vscatterqpd", "[rdi+zmm18*8+264]{k1}, zmm1").map((form) => `${INDEXES} ${form}`),
  "and r9d, 7; vpaddd zmm0, zmm1, [rdi+r9*8+320]",
  ...each(sized("kand* kandn* kor* kxor* kxnor* kadd*", "b w d q"), "k1, k1, k2"),
  ...each("kunpckbw kunpckwd kunpckdq", "k1, k1, k2"),
  ...each(sized("kshiftl* kshiftr*", "b w d q"), "k1, k2, 3"),
  ...each(sized("knot* kmov*", "b w d q"), "k1, k2"),
  ...each(sized("kortest* ktest*", "b w d q"), "k1, k2; setz al; setc ah", "k1, k1; setz al; setc ah"),
  ...each("kmovb kmovw kmovd", "eax, k1", "k1, r9d", `k1, ${M}`, `${M}, k2`),
];

const SMALL = "vpsrld zmm1, zmm1, 9; vcvtdq2ps zmm1, zmm1; vsqrtps zmm1, zmm1;";

export const FLOATS = [
  ...each("vaddps vmulpd vminps vfmadd132ps vfnmsub231pd", ...THREE),
  ...each("vaddss vdivsd vmaxsd vfmadd213ss vsqrtsd", "xmm0{k1}, xmm1, xmm18", `xmm18{k1}{z}, xmm1, ${M}`),
  ...[`vmulps zmm0, zmm1, ${M}{1to16}`, "vmaxps zmm0, zmm1, zmm18, {sae}", "vsqrtpd zmm0{k1}, zmm1"],
  ...each("vcmpltps vcmpneqpd vcmpgeps", "k2{k1}, zmm1, zmm0", `k2, ymm18, ${M}`),
  ...["vcmpnltsd k1, xmm1, xmm18", "vucomisd xmm18, xmm1; seta al", "vrndscalesd xmm0, xmm1, xmm18, 9"],
  ...[
    "vrndscaleps zmm0, zmm1, 0x1a",
    "vrndscaless xmm0, xmm1, xmm1, 10",
    "vfpclassps k1, zmm1, 0x19",
    "vfpclasspd k1, ymm1, 0xe6",
    "vfpclasssd k1, xmm1, 0x99",
  ],
  ...each("vcvtdq2ps vcvtudq2ps vcvtqq2pd vcvtuqq2pd", ...TWO),
  ...["vcvtps2pd zmm0{k1}, ymm1", "vcvtpd2ps ymm0{k1}, zmm1", `vcvtpd2ps xmm0, ${M}{1to4}`, "vcvtqq2ps ymm0, zmm1"],
  ...["vcvtusi2sd xmm0, xmm1, r9", "vcvtusi2ss xmm0, xmm1, eax", "vcvtph2ps zmm0, ymm1", "vcvtudq2pd zmm0, ymm1"],
  ...["vcvttps2udq zmm0, zmm1", "vcvtps2dq zmm0, zmm1, {ru-sae}", "vcvtps2qq zmm0, ymm1", "vcvtss2usi eax, xmm1"].map(
    (form) => `${SMALL} ${form}`,
  ),
  ...["dpps xmm0, xmm1, 0xf5", "vdppd xmm0, xmm1, xmm0, 0x31"],
  ...[0, 1, 2, 3].map((mode) => `vcvtps2ph xmm0, ymm1, ${mode}; vcvtph2ps ymm0, xmm0`),
];

export const SHA = [
  ...each("sha1nexte sha1msg1 sha1msg2 sha256msg1 sha256msg2", "xmm0, xmm1"),
  ...[0, 1, 2, 3].map((stage) => `sha1rnds4 xmm0, xmm1, ${stage}`),
  `sha256rnds2 xmm1, ${M}`,
];
