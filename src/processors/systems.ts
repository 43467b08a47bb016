import type { Language } from "../sleigh/language.ts";
import { aarch64System } from "./aarch64/system.ts";
import { armSystem } from "./arm/system.ts";
import { addAvrHelpers, addMsp430Helpers } from "./microcontrollers.ts";
import { mipsSystem } from "./mips/system.ts";
import { powerpcSystem } from "./powerpc/system.ts";
import { riscvSystem } from "./riscv/system.ts";
import type { System } from "./system.ts";
import { x86System } from "./x86/system.ts";

/** By the first part of the language id. */
const SYSTEMS = new Map<string, (language: Language, mayBeLinux: boolean) => System | undefined>([
  ["x86", x86System],
  ["AARCH64", aarch64System],
  ["ARM", armSystem],
  ["MIPS", mipsSystem],
  ["PowerPC", powerpcSystem],
  ["RISCV", riscvSystem],
  ["avr8", addAvrHelpers],
  ["TI_MSP430", addMsp430Helpers],
]);

export function systemFor(language: Language, compilerId: string): System | undefined {
  return SYSTEMS.get(language.id.split(":")[0])?.(language, !compilerId.endsWith("windows"));
}
