// Written for 32-bit registers. `edi` points at the state, whose last 128 bytes are free to use as memory.
import { each, words } from "./lockstep.ts";

const M = "[edi+128]";
const store = (conditions) => words(conditions).map((condition, at) => `set${condition} [edi+${248 + at}]`);
const withFlags = (conditions, forms) => forms.map((form) => [form, ...store(conditions)].join("; "));
const CONDITIONS = "o no b ae e ne be a s ns p np l ge le g";
const SOME_COUNTS = ["eax, cl", "ax, cl", "ah, cl", "eax, 7", "eax, 0", `dword ptr ${M}, 3`];

export const INTEGER = [
  ...withFlags("c z s o p", [
    ...each("add adc sub sbb cmp and or xor test xadd xchg", "eax, ecx", "al, ah", `${M}, dx`, "eax, eax"),
    ...each("inc dec neg not", "eax", `byte ptr ${M}`),
    ...each("shl shr sar rol ror rcl rcr", "eax, 1", "dl, 1"),
    ...each("shld shrd", "eax, edx, 1"),
    ...each("cmpxchg", "ecx, edx", `${M}, edx`),
    ...each("popcnt", "eax, ecx"),
    ...["mov ah, cl; sahf", "cmp eax, ecx; lahf; and ah, 0xc5", "cmp eax, ecx; pushf; cmp eax, edx; popf"],
  ]),
  ...withFlags("z s p", each("shl shr sar", ...SOME_COUNTS)),
  ...withFlags("c", each("shl shr sar", "eax, cl", "eax, 7", "al, 5")),
  ...withFlags("c z", each("rol ror", ...SOME_COUNTS)),
  ...withFlags("c z s", each("shld shrd", "eax, edx, cl", "eax, edx, 9", `${M}, edx, cl`, "ax, dx, 3")),
  ...withFlags("c o", [...each("mul imul", "ecx", "cl", "cx"), ...each("imul", "eax, ecx", `eax, ${M}, -3`)]),
  ...withFlags("c", each("bt bts btr btc", "eax, ecx", "eax, 35", `dword ptr ${M}, 9`)),
  ...withFlags("c", each("bt bts btr", `${M}, ecx`)).map((form) => `movsx ecx, cl; ${form}`),
  ...withFlags("c z", [...each("tzcnt lzcnt", "eax, ecx", `ax, ${M}`), "bextr eax, ecx, edx"]),
  ...withFlags("z", each("bsf bsr", "eax, ecx")).map((form) => `or ecx, 64; ${form}`),
  // qemu 7.2 inverts the carry of blsi.
  ...withFlags("z s o", ["blsi eax, ecx"]),
  ...withFlags("c z s o", [...each("blsr blsmsk", "eax, ecx"), ...each("andn bzhi", "eax, ecx, edx")]),
  ...each("shlx shrx sarx pdep pext mulx", "eax, ecx, edx", "eax, eax, eax"),
  ...["rorx eax, ecx, 5", "bswap eax", `movbe eax, ${M}`, `movbe ${M}, cx`, "cdq", "cwde", "cbw", "cwd"],
  ...each("movsx movzx", "eax, ch", "eax, cx", "ax, cl"),
  ...each("div idiv", "ecx").map((form) => `shr ecx, 1; or ecx, 2; xor edx, edx; ${form}`),
  ...words(CONDITIONS).map((condition) => `cmp ecx, edx; cmov${condition} eax, ecx; set${condition} dl`),
  `cmp ecx, edx; cmovl eax, ${M}`,
  "lea eax, [ecx+edx*4-8]",
  "and ecx, 3; shl dword ptr [edi+ecx*8+136], 2; lea edx, [edi+200]; rol word ptr [edx+ecx*2-8], 3",
];

export const ATOMIC = withFlags("c z s o", [
  ...each("add sub and or xor xadd cmpxchg", `${M}, ecx`, `${M}, cl`).map((form) => `lock ${form}`),
  ...each("add sub and or", `dword ptr ${M}, 0`, `word ptr ${M}, -3`).map((form) => `lock ${form}`),
  ...each("inc dec not", `dword ptr ${M}`).map((form) => `lock ${form}`),
  ...[`mov ${M}, eax; lock cmpxchg ${M}, ecx`, `xchg ${M}, ecx`, `xchg ch, ${M}`, "mfence"],
]).concat(
  withFlags("c", each("bts btr btc", `dword ptr ${M}, 9`, `${M}, ecx`)).map((form) => `movsx ecx, cl; lock ${form}`),
  withFlags(
    "z",
    ["", `mov ${M}, eax; mov [edi+132], edx;`].map((before) => `${before} lock cmpxchg8b ${M}`),
  ),
);

export const STRINGS = withFlags(
  "c z",
  [
    ...each("rep", "movsb", "movsd", "stosb", "stosw"),
    ...["repe cmpsb", "repne scasb", "movsd", "cmpsd", "std; rep movsb; cld"],
  ].map(
    (form) =>
      `push edi; push esi; and ecx, 7; lea esi, [edi+160]; add edi, 163; ${form}; mov edx, edi; pop esi; pop edi`,
  ),
);

const bothForms = (names, ...rest) => [
  ...each(names, ["xmm0, xmm1", ...rest].join(", ")),
  ...each(names.replace(/\w+/g, "v$&"), [`ymm1, ymm1, ${M}`, ...rest].join(", ")),
];
const unary = (names, ...rest) => [
  ...each(names, ["xmm0, xmm0", ...rest].join(", ")),
  ...each(names.replace(/\w+/g, "v$&"), [`ymm0, ${M}`, ...rest].join(", ")),
];
const scalar = (names, ...rest) => [
  ...each(names, [`xmm0, ${M}`, ...rest].join(", ")),
  ...each(names.replace(/\w+/g, "v$&"), ["xmm0, xmm1, xmm0", ...rest].join(", ")),
];
const withAvx = (forms) => forms.flatMap((form) => [form, `v${form}`]);
const combined = (...lists) =>
  lists.reduce((all, list) => all.flatMap((start) => words(list).map((end) => start + end)), [""]).join(" ");

const SHIFTS = "psllw pslld psllq psrlw psrld psrlq psraw psrad";
const WIDENINGS = combined("pmovsx pmovzx", "bw bd bq wd wq dq");
const ALL_INTEGER_LANES = `${combined("padd psub pcmpeq pcmpgt", "b w d q")} ${combined("pmins pmaxs pminu pmaxu psign", "b w d")}
  ${combined("padds paddus psubs psubus pavg", "b w")} ${combined("phadd phsub", "w d sw")} pand pandn por pxor
  ${combined("and andn or xor unpckl unpckh", "ps pd")} ${combined("punpckl punpckh", "bw wd dq qdq")} pmullw pmulld
  pmulhw pmulhuw pmulhrsw pmuldq pmuludq pmaddwd pmaddubsw psadbw packsswb packssdw packuswb packusdw pshufb`;

export const VECTOR_INTEGER = [
  ...bothForms(ALL_INTEGER_LANES),
  ...unary("pabsb pabsw pabsd movddup movsldup movshdup movdqu movups"),
  ...unary("pshufd pshuflw pshufhw", "0x9c"),
  ...bothForms("shufps shufpd pblendw blendps blendpd", "0x96"),
  ...["3", "8", "20"].flatMap((count) => bothForms("palignr", count)),
  ...each(`${SHIFTS} pslldq psrldq`, "xmm0, 5", "xmm0, 36"),
  ...each(`${SHIFTS} pslldq psrldq`.replace(/\w+/g, "v$&"), "ymm0, ymm1, 12"),
  ...each(SHIFTS, "xmm0, xmm1").map((form) => `and ecx, 39; movd xmm1, ecx; ${form}`),
  ...each("vpsllvd vpsllvq vpsrlvd vpsrlvq vpsravd vpermd vpermps vpermilps vpermilpd", "ymm0, ymm1, ymm0"),
  ...each(WIDENINGS, "xmm0, xmm0"),
  ...each(WIDENINGS.replace(/\w+/g, "v$&"), `ymm0, ${M}`),
  ...each("pxor xorps pcmpeqd", "xmm0, xmm0"),
  ...each("vpxor vpcmpeqb vpaddd vpunpckhwd", "xmm0, xmm1, xmm1"),
  ...each("pblendvb blendvps blendvpd", "xmm1, xmm2"),
  ...each("vpblendvb vblendvps vblendvpd", "ymm0, ymm1, ymm2, ymm0"),
  ...each("vpermq vpermpd vpermilps vpermilpd", "ymm0, ymm0, 0x9c"),
  ...each("vperm2i128 vperm2f128 vpblendd", "ymm0, ymm0, ymm1, 0x21", `ymm0, ymm1, ${M}, 0x83`),
  ...each("vinserti128 vinsertf128", "ymm0, ymm1, xmm0, 1", `ymm0, ymm1, ${M}, 0`),
  ...each("vextracti128 vextractf128", "xmm0, ymm0, 1", `${M}, ymm1, 1`),
  ...each("vpbroadcastb vpbroadcastw vpbroadcastd vpbroadcastq vbroadcastss", "xmm0, xmm1", `ymm0, ${M}`),
  ...each("vbroadcastsd vbroadcastf128 vbroadcasti128", `ymm0, ${M}`),
  ...withAvx(each("pmovmskb movmskps movmskpd", "eax, xmm1")),
  ...each("vpmovmskb vmovmskps", "eax, ymm1"),
  ...withAvx(each("pextrb pextrw pextrd extractps", "eax, xmm1, 3", `${M}, xmm1, 1`)),
  ...each("pinsrb pinsrw pinsrd", "xmm0, eax, 3", `xmm0, ${M}, 1`),
  ...each("vpinsrb vpinsrw vpinsrd", "xmm0, xmm1, eax, 2"),
  ...scalar("insertps", "0x61"),
  ...scalar("movss movsd").filter((form) => form[0] === "v"),
  ...withAvx([...each("movd movq movss movsd", `xmm0, ${M}`, `${M}, xmm1`), "movd eax, xmm1", "movd xmm0, eax"]),
  ...withAvx([...each("movq movaps phminposuw", "xmm0, xmm1"), ...each("movlps movhpd movups", `${M}, xmm1`)]),
  ...each("movss movsd movhlps movlhps", "xmm0, xmm1"),
  ...each("vmovhlps vmovlhps", "xmm0, xmm1, xmm0"),
  ...[...each("movlpd movhps", `xmm0, ${M}`), ...each("vmovlps vmovhpd", `xmm0, xmm1, ${M}`), "vzeroupper"],
  ...withFlags("c z", [...each("ptest vtestps vtestpd", "xmm0, xmm1"), "vpxor ymm1, ymm1, ymm1; vptest ymm0, ymm1"]),
  ...each("vpmaskmovd vpmaskmovq vmaskmovps", `ymm0, ymm1, ${M}`, `${M}, xmm1, xmm2`),
  ...[
    ...each("vpgatherdd vgatherdps", "ymm0, [edi+ymm1*4+160], ymm2"),
    ...each("vpgatherdq vgatherdpd", "ymm0, [edi+xmm1*8+160], ymm2"),
  ].map((form) => `vpsrad ymm1, ymm1, 29; ${form}`),
  ...["vpgatherqd xmm0, [edi+ymm1*4+160], xmm2", "vgatherqpd ymm0, [edi+ymm1*8+160], ymm2"].map(
    (form) => `vpsrlq ymm1, ymm1, 61; ${form}`,
  ),
  ...each("paddsw packuswb punpcklbw pshufb psadbw", "mm0, mm1").map(
    (form) => `movq mm0, ${M}; movdq2q mm1, xmm1; ${form}; movq ${M}, mm0; movd eax, mm0; emms`,
  ),
  ...bothForms(combined("cmpeq cmplt cmple cmpunord cmpneq cmpnlt cmpnle cmpord", "ps")),
  ...scalar("cmpltsd cmpneqss"),
  ...[8, 9, 10, 11, 12, 13, 14, 15, 17, 29].map((predicate) => `vcmppd ymm0, ymm1, ymm2, ${predicate}`),
  ...withFlags("c z p", withAvx(each("comiss ucomisd", "xmm0, xmm1", `xmm0, ${M}`))),
  ...bothForms("minps maxps minpd maxpd"),
  ...scalar("minss maxss minsd maxsd"),
];

/** Quarters of small integers, which every conversion can hold. */
const QUARTERS = `vpsrad ymm1, ymm1, 26; vcvtdq2ps ymm1, ymm1; mov eax, 0x3e800000; vmovd xmm2, eax
  vbroadcastss ymm2, xmm2; vmulps ymm1, ymm1, ymm2; vcvtps2pd ymm2, xmm1`;

export const VECTOR_FLOAT = [
  ...bothForms(combined("add sub mul div hadd hsub addsub", "ps pd")),
  ...scalar(combined("add sub mul div sqrt", "ss sd")),
  ...unary("sqrtps sqrtpd cvtdq2ps"),
  ...["0", "9", "10", "11", "4"].flatMap((mode) => [...unary("roundps", mode), ...scalar("roundsd", mode)]),
  ...each(combined("vfmadd vfmsub vfnmadd vfnmsub", "132ss 213sd 231ps"), "xmm0, xmm1, xmm2"),
  ...each(combined("vfmadd vfmaddsub vfmsubadd", "132pd"), `ymm0, ymm1, ${M}`),
  ...scalar("cvtss2sd cvtsd2ss"),
  ...each("cvtps2pd cvtpd2ps cvtdq2pd vcvtps2pd vcvtpd2ps", "xmm0, xmm1"),
  ...["vcvtdq2pd ymm0, xmm0", `vcvtpd2ps xmm0, ymmword ptr ${M}`, `vcvtpd2ps xmm0, xmmword ptr ${M}`],
  ...["cvtsi2sd xmm0, eax", `cvtsi2ss xmm0, dword ptr ${M}`, "vcvtsi2sd xmm0, xmm1, eax"],
  ...[
    ...withAvx([...each("cvtps2dq cvttps2dq", "xmm0, xmm1"), ...each("cvtpd2dq cvttpd2dq", "xmm0, xmm2")]),
    ...withAvx([...each("cvtss2si cvttss2si", "eax, xmm1"), ...each("cvtsd2si cvttsd2si", "eax, xmm2")]),
    ...["vcvttpd2dq xmm0, ymm2", "vcvtps2ph xmm0, ymm1, 4; vcvtph2ps ymm2, xmm0"],
  ].map((form) => `${QUARTERS}; ${form}`),
];

const STATUS = "fnstsw ax; and eax, 0x4500";
const rounding = (mode, form) =>
  `sar eax, 26; mov ${M}, eax; fild dword ptr ${M}; mov dword ptr ${M}, 4; fidiv dword ptr ${M}
   fnstcw [edi+240]; mov word ptr [edi+242], ${0x37f + (mode << 10)}; fldcw [edi+242]; ${form}; fldcw [edi+240]`;

export const X87 = [
  ...each("fadd fsub fsubr fmul fdiv fdivr", "st, st(1)", "st(1), st", "dword ptr [edi+144]"),
  ...each("faddp fsubp fsubrp fmulp fdivp fdivrp", "st(1), st; fld1"),
  ...each("fiadd fisubr fimul", "dword ptr [edi+144]", "word ptr [edi+144]"),
  ...["fchs", "fabs", "fsqrt", "fxch", "fst st(1)", "fstp st(1); fldz", "ffreep st(0); fld st(0)"],
  ...each("fldpi fldl2t fldl2e fldlg2 fldln2", "; fstp tbyte ptr [edi+160]"),
  ...each("fild", "word ptr [edi+144]; faddp", "qword ptr [edi+144]; faddp"),
  ...each("fcom fucom ftst", `; ${STATUS}`),
  ...each("fcompp fucompp", `; ${STATUS}; fld1; fldz`),
  "1: fprem; fnstsw ax; test ah, 4; jnz 1b; mov eax, 0",
  "fstp st(0); fstp st(0); fldpi; fild dword ptr [edi]; fprem; fnstsw ax; and eax, 0x4700",
  "fxam; fnstsw ax; and eax, 0x4700",
  ...withFlags("c z p", [
    ...each("fcomi fucomi", "st, st(1)"),
    "fucomip st, st(1); fld1",
    "fucom; fnstsw ax; sahf; mov eax, 0",
  ]),
  ...words("b e be u nb ne nbe nu").map((condition) => `cmp eax, ecx; fcmov${condition} st, st(1)`),
  ...[0, 1, 2, 3].flatMap((mode) =>
    ["fistp dword ptr [edi+160]", "frndint; fstp st(1)"].map((form) => rounding(mode, form)),
  ),
  ...["word", "dword", "qword"].map((size) => rounding(0, `fisttp ${size} ptr [edi+160]`)),
].map(
  (form) => `fld qword ptr [edi]; fld qword ptr [edi+8]; ${form}; fstp qword ptr [edi+192]; fstp qword ptr [edi+200]`,
);

/** For 64-bit mode only. */
export const WIDE = [
  ...withFlags("c z", [...each("shl shr sar rol ror", "rax, cl", "rax, 37"), ...each("shld shrd", "rax, rdx, cl")]),
  ...withFlags("c z", [...each("tzcnt lzcnt blsr", "rax, rcx"), ...each("bzhi bextr", "rax, rcx, rdx")]),
  ...withFlags("c o", each("mul imul", "rcx")),
  ...withFlags("z", [`lock cmpxchg ${M}, rcx`, `lock cmpxchg16b ${M}`]),
  ...["mulx rax, rcx, rax", "rorx rax, rcx, 40", "bswap rax", "movsxd rax, ecx", "cqo", "cdqe", `xchg ${M}, rax`],
  ...withAvx(["movq rax, xmm1", "movq xmm0, rax", "pextrq rax, xmm1, 1"]),
  ...["pinsrq xmm0, rax, 1", "cvtsi2sd xmm0, rax", "sar rax, 1; vcvtsi2ss xmm0, xmm1, rax; cvttss2si rax, xmm0"],
  "movups xmm0, [rip+1f]; vpaddb ymm1, ymm1, [rip+1f]; 1:",
];

const STRING_MODES = [0x00, 0x01, 0x04, 0x07, 0x08, 0x0c, 0x0d, 0x12, 0x1a, 0x34, 0x3a, 0x40, 0x45, 0x78];

export const WITH_HELPERS = [
  ...each("crc32", "eax, cl", "eax, cx", "eax, ecx", `eax, byte ptr ${M}`),
  ...each("aesenc aesenclast aesdec aesdeclast aesimc", "xmm0, xmm1"),
  ...[`vaesenc xmm0, xmm1, ${M}`, "aeskeygenassist xmm0, xmm1, 0x36", "vpclmulqdq xmm0, xmm1, xmm2, 1"],
  ...[0, 0x10, 0x11, 0x23].map((choice) => `pclmulqdq xmm0, xmm1, ${choice}`),
  ...withFlags(
    "c z s o",
    STRING_MODES.flatMap((mode) => [
      ...each("pcmpistri pcmpistrm", `xmm1, xmm2, ${mode}`),
      ...each("pcmpestri vpcmpestrm", `xmm1, xmm2, ${mode}`).map((form) => `sar eax, 27; and edx, 15; ${form}`),
    ]),
  ),
  ...["mpsadbw xmm0, xmm1, 5", "vmpsadbw ymm0, ymm1, ymm2, 0x1e"],
  ...each("bsf bsr", "eax, ecx", "ax, cx").map((form) => `and ecx, 0x10001; ${form}; mov eax, eax`),
  ...[...each("add adc sub sbb cmp xadd", "ecx, edx", "cl, dh", `${M}, dx`), ...each("inc dec neg", "ecx")].map(
    (form) => `${form}; lahf`,
  ),
  ...[`lock xadd ${M}, ecx; lahf`, "mov ah, cl; sahf; lahf", "add cl, dl; pushf; cmp eax, eax; popf; lahf"],
];
