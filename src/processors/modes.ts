// For processors with a second, denser instruction set that one context bit selects.
import type { Context, Language } from "../sleigh/language.ts";
import type { Target } from "./target.ts";

/** Makes a test of a one-bit context variable. It is false in a language that has no such variable. */
export function contextFlag(language: Language, variable: string): (context: Context) => boolean {
  const [clear, set] = [0, 1].map((value) => language.withContext(language.defaultContext, variable, value)?.words);
  if (clear === undefined || set === undefined) return () => false;
  const at = set.findIndex((word, index) => word !== clear[index]);
  const mask = set[at] ^ clear[at];
  return ({ words }) => (words[at] & mask) !== 0;
}

/** An odd pointer selects the dense set. An even one keeps the mode, as the targets of jump tables must. */
export function modeInLowBit(language: Language, variable: string): Target["codeAt"] {
  return (pointer, context = language.defaultContext) => {
    const dense = pointer & 1n ? language.withContext(context, variable, 1) : undefined;
    return dense === undefined ? { address: pointer, context } : { address: pointer - 1n, context: dense };
  };
}
