// What the families' corrections of the compiler specs share.

import type { Abi, Convention } from "../abi/convention.ts";
import type { SpecCorrections } from "../abi/spec/read.ts";
import type { AbiVariant } from "../abi/variant.ts";
import type { Varnode } from "../pcode/raw.ts";
import type { Language } from "../sleigh/language.ts";

/** Gives what the compiler spec says. */
export type SpecReader = (corrections?: SpecCorrections) => Abi;
export type AbiCorrection = (language: Language, read: SpecReader, compilerId: string, variant: AbiVariant) => Abi;

/** Changes, in every convention, the registers that a call leaves alone. */
export function withPreserved(abi: Abi, change: (stated: readonly Varnode[]) => Varnode[]): Abi {
  const changed = (convention: Convention): Convention => ({ ...convention, preserved: change(convention.preserved) });
  const conventions = new Map([...abi.conventions].map(([name, convention]) => [name, changed(convention)]));
  const defaultConvention = conventions.get(abi.defaultConvention.name) ?? changed(abi.defaultConvention);
  return { ...abi, defaultConvention, conventions };
}

/** For conventions whose results come back where the first arguments went in. */
export function sharedRegisters(
  integerArguments: readonly Varnode[],
  floatArguments: readonly Varnode[],
  floatResultCount: number,
): Pick<Convention, "integerArguments" | "floatArguments" | "integerResults" | "floatResults"> {
  const integerResults = integerArguments.slice(0, 2);
  return { integerArguments, floatArguments, integerResults, floatResults: floatArguments.slice(0, floatResultCount) };
}
