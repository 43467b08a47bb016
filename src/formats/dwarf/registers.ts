import { Machine } from "../elf/machines.ts";

const numbered = (prefix: string, count: number, from = 0): string =>
  Array.from({ length: count }, (_, index) => `${prefix}${from + index}`).join(" ");

/** Runs of registers, by the DWARF number of the first. The numbers are from each processor's ABI supplement. */
function runsOf(machine: number): Record<number, string> {
  switch (machine) {
    case Machine.x86_64:
      return {
        0: `RAX RDX RCX RBX RSI RDI RBP RSP ${numbered("R", 8, 8)}`,
        17: `${numbered("XMM", 16)} ${numbered("ST", 8)}`,
      };
    case Machine.x86:
      return { 0: "EAX ECX EDX EBX ESP EBP ESI EDI", 11: numbered("ST", 8), 21: numbered("XMM", 8) };
    case Machine.aarch64:
      return { 0: `${numbered("x", 31)} sp`, 64: numbered("q", 32) };
    case Machine.arm:
      return { 0: `${numbered("r", 13)} sp lr pc`, 64: numbered("s", 32), 256: numbered("d", 32) };
    case Machine.riscV:
      return {
        0: `zero ra sp gp tp t0 t1 t2 s0 s1 ${numbered("a", 8)} ${numbered("s", 10, 2)} ${numbered("t", 4, 3)}`,
        32: `${numbered("ft", 8)} fs0 fs1 ${numbered("fa", 8)} ${numbered("fs", 10, 2)} ${numbered("ft", 4, 8)}`,
      };
    case Machine.mips:
      return {
        0: `zero at v0 v1 ${numbered("a", 4)} ${numbered("t", 8)} ${numbered("s", 8)} t8 t9 k0 k1 gp sp s8 ra`,
        32: numbered("f", 32),
      };
    case Machine.powerPc:
    case Machine.powerPc64:
      return { 0: `${numbered("r", 32)} ${numbered("f", 32)}` };
    default:
      return {};
  }
}

/** The language's names for the registers of an ELF machine, by DWARF number. */
export function registerNames(machine: number): Map<number, string> {
  const runs = Object.entries(runsOf(machine));
  return new Map(runs.flatMap(([first, run]) => run.split(" ").map((name, index) => [Number(first) + index, name])));
}
