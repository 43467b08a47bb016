// ELF files that are whole, and of which no right C can be made. Each is refused with its own reason.

import { DEBUG_ONLY, FormatError, LINK_TIME_CODE } from "../error.ts";
import type { LoadOptions } from "../options.ts";
import { type ElfFile, SectionFlag, type SectionHeader, SectionType } from "./headers.ts";
import { Machine } from "./machines.ts";

/** The ABIs that keep pointers of 32 bits in registers of 64. The engine takes a pointer to fill its register. */
const NARROW_ABIS: Readonly<Record<number, readonly [name: string, languageId: string]>> = {
  [Machine.x86_64]: ["x32", "x86:LE:64:default"],
  [Machine.aarch64]: ["AArch64's ILP32", "AARCH64:LE:32:ilp32"],
};

/** With a language named by the user, the file loads all the same: its symbols and instructions are right. */
export function refuseNarrowPointers({ machine, reader, warnings }: ElfFile, options: LoadOptions): void {
  const abi = reader.wordSize === 4 ? NARROW_ABIS[machine] : undefined;
  if (abi === undefined) return;
  const problem = `the file is for ${abi[0]}, an ABI with 32-bit pointers in 64-bit code, for which the C is wrong`;
  if (options.languageId === undefined)
    throw new FormatError(`${problem}; to list or disassemble its functions, give --language-id ${abi[1]}`);
  warnings.push(problem);
}

function isCode({ flags, size }: SectionHeader): boolean {
  return (flags & SectionFlag.execute) !== 0 && size > 0;
}

/** `file` has its section headers, whether or not they agree with its segments. */
export function refuseWithoutCode({ sections }: ElfFile): void {
  if (sections.some((section) => isCode(section) && section.type !== SectionType.noBits)) return;
  const has = (pattern: RegExp): boolean => sections.some(({ name }) => pattern.test(name));
  const hasData = sections.some(
    ({ type, flags, size }) => type === SectionType.bits && (flags & SectionFlag.allocate) !== 0 && size > 0,
  );
  if (hasData) return;
  if (has(/^\.gnu\.lto_/)) throw new FormatError(LINK_TIME_CODE);
  const takesMemory = sections.some(({ flags, size }) => (flags & SectionFlag.allocate) !== 0 && size > 0);
  // `objcopy --only-keep-debug` keeps the headers of all sections; `.dwo` files and those of `dwz` have no others.
  if (sections.some(isCode) || (!takesMemory && has(/^\.z?debug_(info|str)/) && !has(/^\.text$/)))
    throw new FormatError(DEBUG_ONLY);
}
