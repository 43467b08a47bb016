import { each, words } from "./lockstep.ts";

const typed = (mnemonics, types, operands) =>
  words(mnemonics).flatMap((name) => words(types).map((type) => `${name}.${type} ${operands}`));

/** `r12` points at memory. */
export const INTEGER = [
  ...each("adds adcs subs sbcs ands orrs eors bics rsbs", "r1, r1, r2", "r1, r2, r3, lsr #7", "r1, r2, #0xff000000"),
  ...each("adcs sbcs ands eors", "r1, r2, r3, asr #32", "r1, r2, #5", "r1, r2, r3, rrx", "r1, r2, r3, lsl #1"),
  ...each("lsls lsrs asrs rors", "r1, r1, r2", "r1, r2, r3", "r1, r2, #1", "r1, r2, #31"),
  ...each("lsrs asrs", "r1, r2, #32", "r12, r2, #3"),
  ...each("cmp cmn tst teq movs mvns", "r1, r2", "r1, #0x80000000", "r1, #3", "r1, r2, ror #9"),
  ...each("rrx rrxs rev rev16 revsh rbit clz negs sxtb sxth uxtb uxth uxtb16", "r1, r2"),
  ...each("mul sdiv udiv smulbb smultb smulwb smmul uxtab sxtah uxtah pkhbt", "r1, r2, r3"),
  ...each("uqsub8 uqsub16 uqadd8 uqadd16 qadd8 qsub16 qadd qsub", "r1, r2, r3"),
  ...each("mla mls smlabb smmla umull smull umlal smlal umaal smlalbb", "r1, r2, r3, r3"),
  ...each("usat ssat", "r1, #8, r2", "r1, #16, r2, asr #12"),
  ...each("ubfx sbfx bfi", "r1, r2, #3, #9"),
  ...["bfc r1, #3, #9", "movt r1, #0x8123", "uadd8 r1, r2, r3; sel r1, r2, r3", "pkhtb r1, r2, r3, asr #16"],
  ...["muls r1, r2, r1", "sxtb r1, r2, ror #8", "uxtab r1, r2, r3, ror #16"],
  ...each("addeq subshi sdivlt udivcs", "r1, r2, r3"),
  ...[
    "movlt r1, #1; movge r1, #0",
    "addhi r1, r1, #1; ldrls r2, [r12]; strhi r1, [r12]; subls r3, r3, r2",
    "cmpne r1, r2; addne r3, r3, #1; moveq r2, r1",
    "movcs r1, r2; addcc r1, r1, r3; bcs 1f; add r2, r2, #1; 1:",
    "tst r1, #1; bne 1f; cmp r1, r2; 1: movgt r2, #3; movle r3, #4",
    "ldrd r2, r3, 1f; ldr r1, 1f; vldr d0, 1f; b 2f; .balign 8; 1: .word 1, 2; 2: adr r12, 1b",
    "ldrh r1, 1f; ldrsb r2, 1f; ldrsh r3, 1f; b 2f; .balign 4; 1: .word 0x8182; 2:",
  ],
  ...["revmi r1, r2", "cmpne r1, r2", "lslsge r1, r2, #1"],
  ...each("ldr ldrb ldrsb ldrh ldrsh str strb strh", "r1, [r12, #4]!", "r1, [r12], #-4"),
  ...each("ldrd strd", "r2, r3, [r12, #8]!", "r2, r3, [r12], #8"),
  ...each("ldr ldrb ldrsh str strh", "r1, [r12, r2]").map((form) => `and r2, r2, #28; ${form}`),
  ...each("ldm stm ldmdb stmdb", "r12!, {r1, r2}"),
  ...["add r2, r12, #8; ldrd r2, r3, [r2]", "add r2, r12, #8; ldm r2, {r1, r2, r3}"],
  ...["ldrex r1, [r12]; strex r3, r2, [r12]", "ldrexb r1, [r12]; strexb r3, r2, [r12]; dmb ish; pld [r12]"],
  "ldrexd r2, r3, [r12]; adds r2, r2, r1; strexd r1, r2, r3, [r12]",
  ...each("vcmp.f64 vcmpe.f64", "d0, d1", "d0, #0").map((form) => `${form}; vmrs APSR_nzcv, fpscr`),
  "vcmp.f32 s0, s0; vcmpeq.f32 s0, s2; vmrs APSR_nzcv, fpscr",
  ...["vmov r1, r2, d1", "vmov d1, r1, r2", "vmov s1, r1", "vmov r1, r2, s1, s2", "vmov.f32 s1, #-1.5"],
  ...["vldmia r12!, {d0-d2}", "vstmdb r12!, {s1-s3}", "vldr s1, [r12, #4]", "vstr d1, [r12, #-8]"],
  ...[
    ...typed("vcvt vcvtr vcvta vcvtm vcvtn vcvtp", "s32.f64 u32.f64", "s0, d1"),
    ...typed("vcvt", "s32.f64 u32.f64", "d1, d1, #1"),
  ].map((form) => `uxth r1, r1; vmov s2, r1; vcvt.f64.s32 d1, d1, #2; ${form}`),
];

export const FLOAT = [
  ...typed("vadd vsub vmul vnmul vdiv vmla vmls vnmla vnmls vfma vfms vfnma vfnms vmaxnm vminnm", "f64", "d0, d1, d2"),
  ...typed("vmla vnmls vfma vfmagt vselgt vselge vseleq vselvs", "f32", "s1, s2, s5"),
  ...typed("vabs vneg vsqrt vrinta vrintm vrintn vrintp vrintr vrintx vrintz", "f64", "d0, d1"),
  ...typed("vcvt", "f64.s32 f64.u32 f64.f32", "d0, s3"),
  ...typed("vcvt", "f32.s32 f32.u32", "s1, s3"),
  ...typed("vcvt", "f32.s32 f32.u32 f32.s16", "s1, s1, #5"),
  "vcvt.f32.f64 s1, d1",
];

export const VECTOR = [
  ...typed("vadd vsub vmul vmla vmls vceq vtst", "i16", "q0, q1, q0"),
  ...typed("vhadd vrhadd vhsub vqadd vqsub vcgt vcge vshl vmax vmin vabd vaba vpmax vpmin", "s32 u8", "d0, d1, d2"),
  ...typed("vadd vsub vshl", "u64", "q0, q1, q2"),
  ...each("vand vbic vorr vorn veor vbsl vbit vbif", "q0, q1, q2"),
  ...typed("vaddl vsubl vabal vabdl vmlal vmlsl vmull", "s32 u8", "q0, d0, d3"),
  ...typed("vaddw vsubw", "s16 u8", "q0, q1, d4"),
  ...typed("vaddhn vsubhn", "i32", "d0, q1, q2"),
  ...typed("vmul vmla vmls", "i16 i32", "q0, q1, d4[1]"),
  ...typed("vmull vmlal", "s16 u32", "q0, d2, d4[1]"),
  ...typed("vshr vsra vrshr vrsra vshl vsli vsri", "s64 u8", "q0, q1, #5"),
  ...typed("vshrn vrshrn", "i32", "d0, q1, #7"),
  ...typed("vshll", "s16 u8", "q0, d1, #8"),
  ...typed("vmovl", "s32 u8", "q0, d0"),
  ...typed("vmovn vqmovn vqmovun", "s32", "d0, q1"),
  ...typed("vcls vclz vcnt vabs vneg vrev16 vrev32 vrev64 vpaddl vpadal vtrn vuzp vzip vmvn", "s8", "q0, q1"),
  ...typed("vrev64 vpaddl vtrn vuzp vzip", "u16", "d0, d3"),
  ...typed("vcgt vcge vceq vcle vclt", "s32", "q0, q1, #0"),
  ...typed("vmov vmvn vorr vbic", "i16 i32", "q0, #0x8300"),
  ...["vmov.i64 d1, #0xff00ff0000ff", "vmov.i8 q0, #0x83", "vmov.f32 q0, #1.5", "vswp d0, d3", "vqmovn.u16 d0, q1"],
  ...["vpadd.i32 d0, d1, d2", "vext.8 q0, q1, q0, #11", "vtbl.8 d0, {d1, d2}, d3", "vtbx.8 d0, {d1}, d3"],
  ...typed("vdup", "8 16 32", "q0, r1"),
  ...typed("vdup", "8 16 32", "q0, d1[1]"),
  ...typed("vmov", "8 16 32", "d1[1], r1"),
  ...typed("vmov", "s8 u16 32", "r1, d1[1]"),
  ...typed("vcvt", "f32.s32 f32.u32", "q0, q1"),
  ...each("vld1.32 vst1.16 vld2.16 vst2.32", "{d0, d1}, [r12]!", "{d0-d3}, [r12], r1"),
  ...each("vld3.8 vst3.16", "{d0, d2, d4}, [r12]!"),
  ...each("vld4.8 vst4.32", "{d0-d3}, [r12:64]"),
  ...each("vld1.32 vst1.8", "{d0[1]}, [r12]!"),
  ...["vld2.16 {d0[3], d2[3]}, [r12]", "vld1.16 {d0[], d1[]}, [r12]!", "vld2.32 {d0[], d2[]}, [r12]"],
];

export const CRYPTOGRAPHY = [
  ...each("crc32b crc32w crc32ch", "r1, r2, r3"),
  ...each("aese.8 aesd.8 aesmc.8 aesimc.8 sha1su1.32 sha256su0.32 sha1h.32", "q0, q1"),
  ...each("sha1c.32 sha1su0.32 sha256h.32 sha256h2.32 sha256su1.32", "q0, q1, q2"),
  ...["vmull.p64 q0, d2, d5", "vmull.p8 q0, d2, d5", "vmul.p8 d0, d2, d5"],
];
