// The processors for which the C is compiled and run, with Debian's tools on an x86-64 machine.

export interface Target {
  /** The prefix of its GCC and binutils. */
  readonly triple: string;
  readonly packages: readonly string[];
  /** The words that go before a program to run it. */
  readonly emulator: readonly string[];
}

function crossTarget(triple: string, debianName: string, qemuName: string): Target {
  return {
    triple,
    packages: [`gcc-${triple}`, `libc6-dev-${debianName}-cross`, "qemu-user"],
    emulator: [`qemu-${qemuName}`, "-L", `/usr/${triple}`],
  };
}

export const TARGETS = {
  x86_64: { triple: "x86_64-linux-gnu", packages: ["gcc", "libc6-dev"], emulator: [] },
  i686: crossTarget("i686-linux-gnu", "i386", "i386"),
  aarch64: crossTarget("aarch64-linux-gnu", "arm64", "aarch64"),
  arm: crossTarget("arm-linux-gnueabihf", "armhf", "arm"),
  riscv64: crossTarget("riscv64-linux-gnu", "riscv64", "riscv64"),
  mipsel: crossTarget("mipsel-linux-gnu", "mipsel", "mipsel"),
  mips: crossTarget("mips-linux-gnu", "mips", "mips"),
  powerpc: crossTarget("powerpc-linux-gnu", "powerpc", "ppc"),
} satisfies Record<string, Target>;

export type TargetName = keyof typeof TARGETS;

/** The flags on which flatline's C relies. */
const SEMANTIC_FLAGS = ["-O2", "-fwrapv", "-fno-strict-aliasing", "-ffp-contract=off"];
/** GCC 12 only warns of these; newer compilers refuse them. */
const STRICT_FLAGS = [
  "-Werror=implicit-function-declaration",
  "-Werror=int-conversion",
  "-Werror=incompatible-pointer-types",
];

/** The start of a command that compiles flatline's C. */
export function recompiler({ triple }: Target): string[] {
  return [`${triple}-gcc`, ...SEMANTIC_FLAGS, ...STRICT_FLAGS];
}
