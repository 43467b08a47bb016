import type { Abi } from "../abi/convention.ts";
import { readCompilerSpec } from "../abi/spec/read.ts";
import type { Language } from "../sleigh/language.ts";
import type { XmlElement } from "../sleigh/xml.ts";
import { aarch64Abi } from "./aarch64/abi.ts";
import { armAbi } from "./arm/abi.ts";
import { mipsAbi } from "./mips/abi.ts";
import { powerpcAbi } from "./powerpc/abi.ts";
import { riscvAbi } from "./riscv/abi.ts";
import { x86Abi } from "./x86/abi.ts";

/** The platform's real ABI where its family knows it, and otherwise what the compiler spec says. */
export function createAbi(language: Language, spec: XmlElement, compilerId: string): Abi {
  switch (language.id.split(":")[0]) {
    case "x86":
      return x86Abi(language, spec, compilerId);
    case "AARCH64":
      return aarch64Abi(language, spec, compilerId);
    case "ARM":
      return armAbi(language, spec, compilerId);
    case "MIPS":
      return mipsAbi(language, spec, compilerId);
    case "PowerPC":
      return powerpcAbi(language, spec, compilerId);
    case "RISCV":
      return riscvAbi(language, spec, compilerId);
    default:
      return readCompilerSpec(language, spec, compilerId);
  }
}
