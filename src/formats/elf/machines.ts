import type { Image } from "../image.ts";
import { chooseTarget, type FileTarget, type LoadOptions } from "../options.ts";
import type { ElfFile } from "./headers.ts";

export const Machine = {
  x86: 3,
  mips: 8,
  powerPc: 20,
  powerPc64: 21,
  arm: 40,
  x86_64: 62,
  aarch64: 183,
  riscV: 243,
} as const;

export function targetOf(file: ElfFile, options: LoadOptions): Pick<Image, "languageId" | "compilerSpec"> {
  return chooseTarget(languageOf(file), options, `e_machine is ${file.machine}`);
}

function languageOf({ machine, flags, reader }: ElfFile): FileTarget | null {
  const order = reader.isBigEndian ? "BE" : "LE";
  const bits = reader.wordSize * 8;
  switch (machine) {
    case Machine.x86:
      return ["x86:LE:32:default", "gcc"];
    case Machine.x86_64:
      return ["x86:LE:64:default", "gcc"];
    case Machine.aarch64:
      return [`AARCH64:${order}:${bits === 64 ? "64:v8A" : "32:ilp32"}`];
    case Machine.arm: {
      const hasLittleEndianCode = reader.isBigEndian && (flags & 0x800000) !== 0;
      return [hasLittleEndianCode ? "ARM:LEBE:32:v8LEInstruction" : `ARM:${order}:32:v8`];
    }
    case Machine.riscV:
      return [`RISCV:LE:${bits}:default`, "gcc"];
    case Machine.mips:
    case 10:
      return mipsLanguage(order, bits, flags);
    case Machine.powerPc:
      return [`PowerPC:${order}:32:default`];
    case Machine.powerPc64:
      return [`PowerPC:${order}:64:A2ALT`];
    case 2:
    case 18:
      return ["sparc:BE:32:default"];
    case 43:
      return ["sparc:BE:64:default"];
    case 4:
      return ["68000:BE:32:default"];
    case 15:
      return ["pa-risc:BE:32:default"];
    case 36:
    case 87:
      return ["V850:LE:32:default"];
    case 42:
      return [`SuperH4:${order}:32:default`];
    case 44:
      return ["tricore:LE:32:default"];
    case 53:
      return ["HCS-12X:BE:24:default"];
    case 71:
    case 72:
      return ["HCS08:BE:16:default"];
    case 83:
      return [avrLanguage(flags & 0x7f), "gcc"];
    case 94:
    case 43975:
      return [`Xtensa:${order}:32:default`];
    case 105:
      return [(flags & 0xff) === 45 ? "TI_MSP430X:LE:32:default" : "TI_MSP430:LE:16:default"];
    case 118:
      return ["dsPIC33F:LE:24:default"];
    case 161:
      return ["M8C:BE:16:default"];
    case 167:
      return [`NDS32:${order}:32:default`];
    case 177:
      return ["CR16C:LE:16:default"];
    case 185:
    case 6317:
      return ["avr32:BE:32:default"];
    case 247:
      return [`eBPF:${order}:64:default`];
    case 258:
      return [`Loongarch:LE:${bits}:${bits === 64 ? "lp64" : "ilp32"}${(flags & 7) === 2 ? "f" : "d"}`];
    default:
      return null;
  }
}

function avrLanguage(architecture: number): string {
  if (architecture >= 100) return "avr8:LE:24:xmega";
  if (architecture === 6) return "avr8:LE:16:atmega256";
  return architecture === 51 || architecture === 31 ? "avr8:LE:16:extended" : "avr8:LE:16:default";
}

function mipsLanguage(order: string, bits: number, flags: number): FileTarget {
  const isRelease6 = flags >>> 28 >= 9;
  const isMicro = (flags & 0x2000000) !== 0;
  const variant = isRelease6 ? "R6" : isMicro ? "micro" : "default";
  if (bits === 64) return [`MIPS:${order}:64:${variant}`];
  const abi = (flags >>> 12) & 0xf;
  const isN32 = (flags & 0x20) !== 0;
  if (isN32 || abi === 2) {
    const wideVariant = isRelease6 ? "64-32R6addr" : isMicro ? "micro64-32addr" : "64-32addr";
    return [`MIPS:${order}:64:${wideVariant}`, isN32 ? "n32" : "o64"];
  }
  return [`MIPS:${order}:32:${variant}`, abi === 3 && variant === "default" ? "eabi" : "default"];
}
