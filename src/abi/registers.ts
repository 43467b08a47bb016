import type { Varnode } from "../pcode/raw.ts";
import type { Language } from "../sleigh/language.ts";

/** The registers with these space-separated names, leaving out those that the language lacks. */
export function registersNamed(language: Language, names: string): Varnode[] {
  return names.split(" ").flatMap((name) => language.register(name) ?? []);
}

/** `prefix` followed by each number from `first` to `last`. */
export function registerRun(language: Language, prefix: string, first: number, last: number): Varnode[] {
  const names = Array.from({ length: last - first + 1 }, (_, index) => `${prefix}${first + index}`);
  return registersNamed(language, names.join(" "));
}

/** The least significant bytes of a register. */
export function lowPart(language: Language, register: Varnode, size: number): Varnode {
  if (size >= register.size) return register;
  const skipped = register.space.isBigEndian ? register.size - size : 0;
  return language.varnode(register.space, register.offset + BigInt(skipped), size);
}

/** The most significant bytes of a register. */
export function highPart(language: Language, register: Varnode, size: number): Varnode {
  if (size >= register.size) return register;
  const skipped = register.space.isBigEndian ? 0 : register.size - size;
  return language.varnode(register.space, register.offset + BigInt(skipped), size);
}
