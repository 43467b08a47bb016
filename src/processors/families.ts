import type { AbiVariant } from "../abi/variant.ts";
import type { Language } from "../sleigh/language.ts";
import { aarch64Abi } from "./aarch64/abi.ts";
import { aarch64Family } from "./aarch64/index.ts";
import { armAbi } from "./arm/abi.ts";
import { armFamily } from "./arm/index.ts";
import { avrAbi } from "./avr/abi.ts";
import { avrFamily } from "./avr/index.ts";
import { withMovedRegisters } from "./avr/registers.ts";
import type { AbiCorrection } from "./conventions.ts";
import type { Family } from "./family.ts";
import { m68kFamily } from "./m68k/index.ts";
import { mipsAbi } from "./mips/abi.ts";
import { mipsFamily } from "./mips/index.ts";
import { mos6502Family } from "./mos6502/index.ts";
import { msp430Abi } from "./msp430/abi.ts";
import { msp430Family } from "./msp430/index.ts";
import { powerpcAbi } from "./powerpc/abi.ts";
import { powerpcFamily } from "./powerpc/index.ts";
import { riscvAbi } from "./riscv/abi.ts";
import { riscvFamily } from "./riscv/index.ts";
import { sparcAbi } from "./sparc/abi.ts";
import { sparcFamily } from "./sparc/index.ts";
import { x86Abi } from "./x86/abi.ts";
import { x86Family } from "./x86/index.ts";
import { z80Abi } from "./z80/abi.ts";
import { z80Family } from "./z80/index.ts";

interface Corrections {
  readonly code?: (language: Language, compilerId: string, variant: AbiVariant) => Family;
  readonly abi?: AbiCorrection;
  /** The language as the other two, and all passes, see it. */
  readonly view?: (language: Language) => Language;
}

/** By the first part of the language id. */
const FAMILIES = new Map<string, Corrections>([
  ["x86", { code: x86Family, abi: x86Abi }],
  ["AARCH64", { code: aarch64Family, abi: aarch64Abi }],
  ["ARM", { code: armFamily, abi: armAbi }],
  ["MIPS", { code: mipsFamily, abi: mipsAbi }],
  ["PowerPC", { code: powerpcFamily, abi: powerpcAbi }],
  ["RISCV", { code: riscvFamily, abi: riscvAbi }],
  ["avr8", { code: avrFamily, abi: avrAbi, view: withMovedRegisters }],
  ["TI_MSP430", { code: msp430Family, abi: msp430Abi }],
  ["TI_MSP430X", { code: msp430Family }],
  ["68000", { code: m68kFamily }],
  ["6502", { code: mos6502Family }],
  ["65C02", { code: mos6502Family }],
  ["sparc", { code: sparcFamily, abi: sparcAbi }],
  ["z80", { code: z80Family, abi: z80Abi }],
  ["z180", { code: z80Family, abi: z80Abi }],
]);

export function correctionsFor(language: Language): Corrections {
  return FAMILIES.get(language.id.split(":")[0]) ?? {};
}
