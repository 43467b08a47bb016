const run = (prefix, first, last) => Array.from({ length: last - first + 1 }, (_, at) => `${prefix}${first + at}`);

// `store` gives the instruction that saves a register at an offset from `saved`. The stack pointer comes first.
const x86_64 = {
  triple: "x86_64-linux-gnu",
  qemu: "qemu-x86_64",
  pair: ["x86:LE:64:default", "gcc"],
  registers: ["RSP", "RAX", "RDI", "RSI", "RDX", "RCX", "R8", "R9", ...run("XMM", 0, 7)],
  enter: "",
  store: (name, at) => `${name.startsWith("XMM") ? "movups" : "mov"} %${name}, saved+${at}(%rip)`,
  leave: "jmp report",
};

const i386 = {
  triple: "i686-linux-gnu",
  qemu: "qemu-i386",
  pair: ["x86:LE:32:default", "gcc"],
  registers: ["ESP", "EAX", "ECX", "EDX"],
  enter: "",
  store: (name, at) => `mov %${name}, saved+${at}`,
  leave: "jmp report",
};

const arm = {
  triple: "arm-linux-gnueabihf",
  qemu: "qemu-arm",
  flags: ["-marm"],
  pair: ["ARM:LE:32:v8", "default"],
  registers: ["sp", ...run("r", 0, 3), ...run("d", 0, 7)],
  enter: ".arm; movw ip, #:lower16:saved; movt ip, #:upper16:saved",
  store: (name, at) => `${name[0] === "d" ? "vstr" : "str"} ${name}, [ip, #${at}]`,
  leave: "b report",
};

const MIPS_NAMES = { a0: "4", a1: "5", a2: "6", a3: "7", v0: "2", v1: "3", sp: "29" };

const mips = {
  triple: "mips-linux-gnu",
  qemu: "qemu-mips",
  pair: ["MIPS:BE:32:default", "default"],
  registers: ["sp", "v0", "v1", ...run("a", 0, 3), "f0_1", "f12_13", "f14_15"],
  enter: "lui $8, %hi(saved); addiu $8, $8, %lo(saved)",
  store: (name, at) =>
    name[0] === "f" ? `sdc1 $${name.split("_")[0]}, ${at}($8)` : `sw $${MIPS_NAMES[name]}, ${at}($8)`,
  leave: "lui $25, %hi(report); addiu $25, $25, %lo(report); jr $25; nop",
};

const powerpc64 = {
  triple: "powerpc64le-linux-gnu",
  qemu: "qemu-ppc64le",
  pair: ["PowerPC:LE:64:A2ALT", "default"],
  registers: ["r1", ...run("r", 3, 10), ...run("f", 1, 13)],
  enter: "lis 11, saved@ha; addi 11, 11, saved@l",
  store: (name, at) => `${name[0] === "f" ? "stfd" : "std"} ${name.slice(1)}, ${at}(11)`,
  leave: "b report",
};

export const PROBE_TARGETS = {
  "x86-64": x86_64,
  "x86-64 ms_abi": { ...x86_64, convention: "MSABI" },
  i386,
  "i386 fastcall": { ...i386, convention: "__fastcall" },
  "i386 regparm": { ...i386, convention: "__regparm3" },
  aarch64: {
    triple: "aarch64-linux-gnu",
    qemu: "qemu-aarch64",
    pair: ["AARCH64:LE:64:v8A", "default"],
    registers: ["sp", ...run("x", 0, 8), ...run("q", 0, 7)],
    enter: "adrp x9, saved; add x9, x9, :lo12:saved; mov x10, sp",
    store: (name, at) => `str ${name === "sp" ? "x10" : name}, [x9, #${at}]`,
    leave: "b report",
  },
  arm,
  "arm softfp": { ...arm, convention: "__stdcall_softfp" },
  mips,
  mipsel: { ...mips, triple: "mipsel-linux-gnu", qemu: "qemu-mipsel", pair: ["MIPS:LE:32:default", "default"] },
  powerpc: {
    triple: "powerpc-linux-gnu",
    qemu: "qemu-ppc",
    pair: ["PowerPC:BE:32:default", "default"],
    registers: ["r1", ...run("r", 3, 10), ...run("f", 1, 8)],
    enter: "lis 11, saved@ha; addi 11, 11, saved@l",
    store: (name, at) => `${name[0] === "f" ? "stfd" : "stw"} ${name.slice(1)}, ${at}(11)`,
    leave: "b report",
  },
  powerpc64le: powerpc64,
  powerpc64: {
    ...powerpc64,
    triple: "powerpc64-linux-gnu",
    qemu: "qemu-ppc64",
    pair: ["PowerPC:BE:64:A2ALT", "default"],
    enter: `.pushsection .opd, \\"aw\\"; .balign 8; dump_descriptor: .quad 1f, .TOC.@tocbase, 0; .popsection; 1: ${powerpc64.enter}`,
    declaration: ' __asm__("dump_descriptor")',
  },
  mips64el: {
    triple: "mips64el-linux-gnuabi64",
    qemu: "qemu-mips64el",
    pair: ["MIPS:LE:64:default", "default"],
    registers: ["sp", "v0", "v1", ...run("a", 0, 3), ...run("t", 0, 3), ...run("f", 0, 2), ...run("f", 12, 19)],
    enter: ".option pic0; dla $12, saved",
    store: (name, at) =>
      name[0] === "f" ? `sdc1 $${name}, ${at}($12)` : `sd $${MIPS_NAMES[name] ?? 8 + Number(name[1])}, ${at}($12)`,
    leave: "dla $25, report; .option pic2; jr $25; nop",
  },
  riscv64: {
    triple: "riscv64-linux-gnu",
    qemu: "qemu-riscv64",
    pair: ["RISCV:LE:64:default", "gcc"],
    registers: ["sp", ...run("a", 0, 7), ...run("fa", 0, 7)],
    enter: "lla t0, saved",
    store: (name, at) => `${name[0] === "f" ? "fsd" : "sd"} ${name}, ${at}(t0)`,
    leave: "tail report",
  },
};
