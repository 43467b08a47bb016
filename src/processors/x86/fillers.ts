import type { Instruction } from "../../sleigh/language.ts";

/** Assemblers for 32-bit code fill a gap with `lea esi, [esi + 0]`, which has forms of many lengths. */
export function isFillerLea({ mnemonic, operands }: Instruction): boolean {
  const isOntoItself = /^(\w+),\[\1[^\]]*\]$/.test(operands);
  return mnemonic === "LEA" && isOntoItself && !/0x[1-9a-f]/.test(operands);
}
