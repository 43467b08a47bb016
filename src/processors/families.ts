import type { Language } from "../sleigh/language.ts";
import { aarch64Family } from "./aarch64/index.ts";
import { armFamily } from "./arm/index.ts";
import type { Family } from "./family.ts";
import { mipsFamily } from "./mips/index.ts";
import { powerpcFamily } from "./powerpc/index.ts";
import { riscvFamily } from "./riscv/index.ts";
import { x86Family } from "./x86/index.ts";

/** By the first part of the language id. */
const FAMILIES = new Map<string, (language: Language) => Family>([
  ["x86", x86Family],
  ["AARCH64", aarch64Family],
  ["ARM", armFamily],
  ["MIPS", mipsFamily],
  ["PowerPC", powerpcFamily],
  ["RISCV", riscvFamily],
]);

export function familyOf(language: Language): Family {
  return FAMILIES.get(language.id.split(":")[0])?.(language) ?? {};
}
