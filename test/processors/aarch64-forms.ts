import { each, words } from "./lockstep.ts";

const CONDITIONS = words("eq ne cs cc mi pl vs vc hi ls ge lt gt le");

export const INTEGER = [
  ...CONDITIONS.map((condition) => `csel w0, w1, w2, ${condition}`),
  ...each("csel csinc csinv csneg", "x0, x1, x0, lt", "w0, wzr, w2, hi"),
  ...each("cinc cinv cneg", "x0, x1, ge", "w0, w0, mi"),
  ...each("cset csetm", "x0, le", "w0, ne"),
  ...each("ccmp ccmn", "w0, #3, #4, ne", "x0, x1, #11, gt"),
  ...each("sdiv udiv ror lsl lsr asr adc adcs sbc sbcs adds subs ands bics mul", "w0, w1, w2", "x0, x1, x2"),
  ...each("sdiv udiv", "w0, w1, wzr"),
  ...each("rev rev16 rbit clz cls neg negs ngc ngcs mvn cmp cmn tst", "w0, w1", "x0, x1"),
  ...each("ubfx sbfx ubfiz sbfiz bfi bfxil", "w0, w1, #3, #9", "x0, x1, #17, #33", "x0, x1, #0, #7"),
  ...each("ror lsl lsr asr", "w0, w1, #5", "x0, x1, #41"),
  ...each("add sub adds subs", "x0, x1, w2, sxtw #2", "w0, w1, w2, uxtb", "x0, x1, x2, asr #7", "w0, w1, #5, lsl #12"),
  ...each("and orr eor bic orn eon", "w0, w1, w2, ror #7", "x0, x1, x2, lsr #3"),
  ...each("smaddl umaddl smsubl umsubl", "x0, w1, w2, x3"),
  ...each("smulh umulh", "x0, x1, x2"),
  ...each("sxtb sxth uxtb uxth", "w0, w1"),
  ...each("extr", "x0, x1, x2, #13", "w0, w1, w2, #13"),
  "rev32 x0, x1",
];

export const FLOAT = [
  ...each("fcmp fcmpe", "d0, d1", "s0, #0.0", "d1, d1"),
  ...each("fccmp fccmpe", "d0, d1, #6, gt"),
  ...each("fcsel", "d0, d1, d0, mi", "s0, s1, s2, ne"),
  ...each("frinta frinti frintm frintn frintp frintx frintz fabs fneg fsqrt", "d0, d1", "s0, s1", "v0.4s, v1.4s"),
  ...each("fadd fsub fmul fdiv fabd fmax fmin fmaxnm fminnm", "d0, d1, d0", "s0, s1, s2", "v0.2d, v1.2d, v0.2d"),
  ...each("fmadd fmsub fnmadd fnmsub", "d0, d1, d2, d3", "s0, s1, s2, s0"),
  ...each("fmla fmls fmul", "v0.2d, v1.2d, v2.2d", "v0.4s, v1.4s, v2.s[3]", "d0, d1, v2.d[1]"),
  ...each("fcmeq fcmge fcmgt", "v0.4s, v1.4s, v2.4s", "d0, d1, #0.0"),
  ...each("fcmle fcmlt", "v0.2d, v1.2d, #0.0"),
  ...each("facge facgt", "v0.2d, v1.2d, v2.2d"),
  ...each("faddp fmaxnmp", "d0, v1.2d", "v0.4s, v1.4s, v2.4s"),
  ...each("fmaxnmv fminnmv", "s0, v1.4s"),
  ...each("scvtf ucvtf", "d0, w1", "s0, x1", "d0, d1", "v0.4s, v1.4s", "d0, w1, #5", "v0.2d, v1.2d, #9"),
  ...each("fmov", "v0.4s, #1.5", "v0.2d, #-0.25", "v0.2s, #31.0", "v0.d[1], x1", "x1, v0.d[1]", "s0, w1", "d0, #2.0"),
  ...["fcvt s0, d1", "fcvt d0, s1", "fnmul d0, d1, d2"],
  ...["fcvtl v0.2d, v0.2s", "fcvtl2 v0.2d, v1.4s", "fcvtn v0.2s, v1.2d", "fcvtn2 v0.4s, v1.2d"],
];

/** Defined only for values that fit, so each starts from a small number with a fraction. */
export const FLOAT_TO_INTEGER = [
  ...each("fcvtzs fcvtas fcvtms fcvtps fcvtns", "w0, d1", "x0, d1", "d0, d1").map(
    (form) => `sxtb w1, w1; scvtf d1, w1, #2; ${form}`,
  ),
  ...each("fcvtzu fcvtau fcvtmu fcvtpu fcvtnu", "w0, d1").map((form) => `ucvtf d1, w1, #1; ${form}`),
  "sxth w1, w1; scvtf d1, w1, #6; fcvtzs w0, d1, #3",
  "scvtf v1.4s, v1.4s, #8; fcvtzs v0.4s, v1.4s",
];

export const VECTOR = [
  ...each(
    `add sub mul mla mls smax smin umax umin sabd uabd saba uaba shadd uhadd srhadd urhadd shsub uhsub sqadd uqadd sqsub
     uqsub cmeq cmge cmgt cmhi cmhs cmtst sshl ushl addp smaxp uminp zip1 zip2 uzp1 uzp2 trn1 trn2`,
    "v0.4s, v1.4s, v0.4s",
    "v0.8b, v1.8b, v2.8b",
  ),
  ...each("add sub cmeq cmhi sshl ushl sqadd sqsub", "d0, d1, d2", "v0.2d, v1.2d, v2.2d"),
  ...each("and orr eor bic orn bsl bit bif", "v0.16b, v1.16b, v2.16b", "v0.8b, v1.8b, v2.8b"),
  ...each("mul mla mls", "v0.8h, v1.8h, v0.h[5]"),
  ...each("cmeq cmge cmgt cmle cmlt", "v0.8h, v1.8h, #0"),
  ...each("abs neg clz cls cnt mvn rbit rev16 rev32 rev64 mov", "v0.16b, v1.16b", "v0.8b, v0.8b"),
  ...each("shl sshr ushr ssra usra srshr urshr srsra ursra sli sri", "v0.4s, v1.4s, #5", "d0, d1, #37"),
  ...each("sshr ushr sri urshr", "v0.8h, v1.8h, #16"),
  ...each("saddl uaddl ssubl usubl smull umull smlal umlal smlsl umlsl sabdl uabdl sabal uabal", "v0.4s, v0.4h, v2.4h"),
  ...each("saddl2 usubl2 smull2 umlal2 uabdl2 sabal2", "v0.2d, v1.4s, v2.4s"),
  ...["smull v0.2d, v1.2s, v2.s[3]", "umlal2 v0.4s, v1.8h, v2.h[1]"],
  ...each("saddw uaddw ssubw usubw", "v0.8h, v1.8h, v2.8b"),
  ...each("saddw2 usubw2", "v0.8h, v1.8h, v2.16b"),
  ...each("sxtl uxtl", "v0.4s, v0.4h"),
  ...each("sxtl2 uxtl2", "v0.2d, v1.4s"),
  ...each("sshll ushll", "v0.8h, v1.8b, #3"),
  ...["shll v0.4s, v1.4h, #16", "shll2 v0.4s, v1.8h, #16", "xtn2 v0.8h, v0.4s", "shrn2 v0.16b, v1.8h, #3"],
  ...each("xtn sqxtn uqxtn sqxtun", "v0.4h, v1.4s"),
  ...each("shrn rshrn", "v0.2s, v1.2d, #7"),
  ...each("addhn subhn", "v0.4h, v1.4s, v2.4s"),
  ...each("saddlp uaddlp sadalp uadalp", "v0.4s, v1.8h"),
  ...each("addv smaxv sminv umaxv uminv", "b0, v1.16b", "s0, v0.4s"),
  ...each("saddlv uaddlv", "h0, v1.8b", "d0, v1.4s"),
  "addp d0, v1.2d",
  ...each("movi", "v0.16b, #0xa5", "v0.4h, #3, lsl 8", "v0.2d, #0xff0000ff00ffff00", "d0, #0xff", "v0.4s, #7, msl 16"),
  ...each("mvni orr bic", "v0.4s, #0x83, lsl 24", "v0.4h, #0x83, lsl 8"),
  ...each("dup", "v0.8h, w1", "v0.2d, x1", "v0.4s, v0.s[2]", "b0, v1.b[9]", "v0.2s, wzr"),
  ...each("mov", "v0.s[1], w1", "v0.h[7], v1.h[2]", "w0, v1.s[3]", "x0, v1.d[1]"),
  ...["umov w0, v1.b[9]", "smov w0, v1.h[5]", "smov x0, v1.s[1]"],
  ...each("ext", "v0.16b, v1.16b, v0.16b, #8", "v0.16b, v1.16b, v2.16b, #11", "v0.8b, v1.8b, v2.8b, #3"),
  ...each("tbl tbx", "v0.16b, {v1.16b}, v3.16b", "v0.8b, {v0.16b-v2.16b}, v3.8b").map(
    (form) => `ushr v3.16b, v3.16b, #2; ${form}`,
  ),
];

/** `x9` points at memory. */
export const MEMORY = [
  ...each("ldrsb ldrsh", "w0, [x9]", "x0, [x9, #2]!", "w0, [x9], #2"),
  ...each("ldursb ldursh ldurb ldurh sturb sturh", "w0, [x9, #3]"),
  ...each("ldursb ldursh ldursw", "x0, [x9, #3]"),
  ...each("ldr str", "b0, [x9]", "h0, [x9, #2]", "s0, [x9], #4", "q0, [x9, #16]!"),
  ...each("ldp stp ldnp", "q0, q1, [x9]", "s0, s1, [x9, #8]", "w0, w1, [x9, #4]"),
  "ldpsw x0, x1, [x9], #8",
  ...each("stlrb stlrh stlr ldarb ldarh ldar", "w0, [x9]"),
  ...each("ld1 st1", "{v0.16b}, [x9], #16", "{v0.2s, v1.2s}, [x9]", "{v0.h}[5], [x9], x1", "{v0.2d-v2.2d}, [x9]"),
  ...each("ld2 st2", "{v0.4s, v1.4s}, [x9], #32", "{v0.8b, v1.8b}, [x9]", "{v0.s, v1.s}[3], [x9]"),
  ...each("ld3 st3", "{v0.8h-v2.8h}, [x9]"),
  ...each("ld4 st4", "{v0.8b-v3.8b}, [x9], #32"),
  ...["ld1r {v0.4h}, [x9], #2", "ld2r {v0.2d, v1.2d}, [x9]"],
  ...each("ldadd ldclral ldseta ldeorl swpal casal", "x0, x1, [x9]", "w0, w0, [x9]"),
  ...each("ldaddalb swph casb", "w0, w1, [x9]"),
  ...each("stadd stclrlb", "w0, [x9]"),
  "ldr x0, [x9]; cas x0, x1, [x9]",
  "ldaxr w0, [x9]; stlxr w2, w1, [x9]",
  "ldxrb w0, [x9]; stxrb w2, w1, [x9]",
  "dmb ish; prfm pldl1keep, [x9]",
];

export const EXTENSIONS = [
  ...each("crc32b crc32h crc32w crc32cb crc32ch crc32cw", "w0, w1, w2"),
  ...each("crc32x crc32cx", "w0, w1, x2"),
  ...each("aese aesd aesmc aesimc", "v0.16b, v1.16b"),
  ...each("sha1c sha1m sha1p", "q0, s1, v2.4s"),
  ...each("sha256h sha256h2", "q0, q1, v2.4s"),
  ...each("sha1su0 sha256su1", "v0.4s, v1.4s, v2.4s"),
  ...each("sha1su1 sha256su0 sqabs sqneg", "v0.4s, v1.4s"),
  ...["sha1h s0, s1", "pmull v0.1q, v1.1d, v2.1d", "pmull2 v0.1q, v1.2d, v2.2d", "pmull2 v0.8h, v1.16b, v2.16b"],
  ...["pmul v0.8b, v1.8b, v2.8b", "rax1 v0.2d, v1.2d, v2.2d", "xar v0.2d, v1.2d, v2.2d, 13"],
  ...each("eor3 bcax", "v0.16b, v1.16b, v2.16b, v3.16b"),
  ...each("sdot udot usdot", "v0.4s, v1.16b, v2.16b", "v0.2s, v1.8b, v2.4b[1]", "v0.4s, v1.16b, v2.4b[2]"),
  ...each("sqdmulh sqrdmulh", "v0.4s, v1.4s, v2.4s", "v0.4h, v1.4h, v2.h[3]", "s0, s1, s2"),
  ...each("sqdmull sqdmlal sqdmlsl", "v0.2d, v1.2s, v2.2s", "v0.4s, v1.4h, v2.h[1]"),
  ...each("sqshrn uqshrn sqshrun sqrshrn uqrshrn sqrshrun", "v0.4h, v1.4s, 3"),
  ...["sqrshrn2 v0.16b, v1.8h, 8", "mrs x0, nzcv", "msr nzcv, x1"],
  ...each("sqshl uqshl srshl urshl sqrshl uqrshl", "v0.8b, v1.8b, v2.8b", "v0.2d, v1.2d, v2.2d"),
  ...each("sqshl uqshl sqshlu", "v0.4s, v1.4s, 5"),
  ...each("suqadd usqadd", "v0.16b, v1.16b", "d0, d1"),
  ...each("raddhn rsubhn", "v0.4h, v1.4s, v2.4s"),
  ...each("sha512h sha512h2", "q0, q1, v2.2d"),
  ...["sha512su0 v0.2d, v1.2d", "sha512su1 v0.2d, v1.2d, v2.2d", "bfcvt h0, s1", "bfcvtn2 v0.8h, v1.4s"],
  ...each("ldsmax ldumin", "w0, w1, [x9]", "x2, x0, [x9]"),
  ...["fneg h0, h1", "fabs v0.4h, v1.4h", "fcmp h0, h1", "scvtf h0, w1", "fcmgt v0.8h, v1.8h, v2.8h"],
];

/** Each half float is widened, so that a NaN can be told. */
export const FLOAT_EXTENSIONS = [
  ...each("fadd fsub fmul fdiv", "h0, h1, h2").map((form) => `${form}; fcvt s0, h0`),
  ...["fcvt h0, s1", "fcvt h0, d1", "fsqrt h0, h1", "fmadd h0, h1, h2, h3"].map((form) => `${form}; fcvt d0, h0`),
  ...each("frint32z frint64x", "v0.4s, v1.4s", "d0, d1"),
  ...each("fmlal fmlal2 fmlsl", "v0.4s, v1.4h, v2.4h", "v0.2s, v1.2h, v2.h[5]"),
  ...[90, 270].map((turn) => `fcadd v0.4s, v1.4s, v2.4s, ${turn}`),
  ...[0, 90, 180, 270].map((turn) => `fcmla v0.2d, v1.2d, v2.2d, ${turn}`),
];
